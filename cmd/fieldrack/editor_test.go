package main

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const editorRack = `id = "bay"
name = "Bay 1"
[[device]]
id = "sw"
model = "vs2016"
port = [{ attach = "pty:sw" }]
[[device]]
id = "dve"
model = "dveous"
[[device]]
id = "a83"
model = "a83"
[[device]]
id = "sw2"
model = "vs2016"
port = [{ address = 2 }]
`

const editorSubmit = "dialog:last-of-type [type=submit]"

func editorTool(device, tool string) string {
	return fmt.Sprintf(`[data-device=%q] [data-unit-tool=%q]`, device, tool)
}

func editorJack(device, connector string) string {
	return fmt.Sprintf(`[data-device=%q] [data-connector=%q] .jack`, device, connector)
}

// editorField returns the selector of a key's input, or of its refusal with ".fault".
func editorField(port int, key, part string) string {
	if port < 0 {
		return fmt.Sprintf(`dialog [data-key=%q] %s`, key, part)
	}
	return fmt.Sprintf(`dialog [data-port="%d"] [data-key=%q] %s`, port, key, part)
}

func editorSave(page *harness.Page) {
	page.Click(editorSubmit)
	page.AwaitGone("dialog")
}

func editorAwaitOrder(page *harness.Page, ids string) {
	page.Await(fmt.Sprintf(`[...document.querySelectorAll("[data-device]")].map((u) => u.dataset.device).join() === %q`, ids))
}

func editorFile(rack harness.Rack) string {
	return rack.Try(http.MethodGet, rack.Path+"/file", nil).Body
}

func TestEditorAddsMovesAndRenamesAUnitWhileTheOthersRun(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editorRack)
	rack := server.Rack("bay")
	wire := rack.Device("sw").Open("rs232")
	page := server.Browse(harness.Desktop, "/")
	page.AwaitGone("#editor-bar")
	page.Click("#turn")

	page.Click("[data-tool=add]")
	page.Fill(editorField(-1, "id", "input"), "SW")
	page.Click(editorSubmit)
	page.AwaitText(editorField(-1, "id", ".fault"), `already a device "sw"`)
	page.Fill(editorField(-1, "id", "input"), "third")
	page.Choose(editorField(0, "kind", "select"), "serial")
	page.AwaitElement(editorField(0, "serial", "select"))
	page.Choose(editorField(0, "kind", "select"), "pty")
	page.Fill(editorField(0, "attach", "input"), server.Dir+"/sw")
	page.Click("dialog summary")
	page.Fill(editorField(0, "baud", "input"), "1200")
	page.Click(editorSubmit)
	page.AwaitText(editorField(0, "baud", ".fault"), "line settings differ")
	page.Fill(editorField(0, "baud", "input"), kb.Backspace)
	page.Click(editorSubmit)
	page.AwaitText(editorField(0, "address", ".fault"), "both have address 1")
	page.Screenshot("editor-clash")
	page.Fill(editorField(0, "address", "input"), "3")
	editorSave(page)
	wire.Exchange("02 88", "42 88") // the new unit answers, on the pty that was open all along

	page.AwaitElement(editorTool("third", "edit") + ":focus")
	page.Keys(kb.Tab + kb.Enter)
	editorAwaitOrder(page, "sw,dve,a83,third,sw2")
	page.Keys(kb.Enter)
	editorAwaitOrder(page, "sw,dve,third,a83,sw2")

	// The server finds this clash at the lower unit, and the form shows it at its own field.
	page.Click(editorTool("sw", "edit"))
	page.Fill(editorField(0, "address", "input"), "3"+kb.Enter)
	page.AwaitText(editorField(0, "address", ".fault"), "both have address 3")
	page.Fill(editorField(0, "address", "input"), "1")
	page.Fill(editorField(-1, "name", "input"), "<b>Preview</b>")
	editorSave(page)
	page.AwaitText(`[data-device="sw"] .rating`, "<b>Preview</b>")
	wire.Exchange("00 88", "40 88")
	page.Screenshot("editor-back")

	page.Click(editorTool("sw", "edit"))
	page.Click("dialog summary")
	page.Fill(editorField(0, "baud", "input"), "1200")
	page.Click(editorField(0, "whole", "input"))
	editorSave(page)
	rack.Device("third").Expect("ports.0.line", "1200 8N1")
}

func TestEditorChangesModeProtocolAndSettings(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editorRack)
	rack, page := server.Rack("bay"), server.Browse(harness.Tablet, "/#back")
	page.Tap(editorTool("dve", "edit"))
	page.Choose(editorField(1, "protocol", "select"), "smpte")
	page.Fill(editorField(1, "address", "input"), "0x8282")
	page.Choose(editorField(0, "kind", "select"), "tcp-listen")
	page.Fill(editorField(0, "attach", "input"), "127.0.0.1:0")
	page.Screenshot("editor-form")
	editorSave(page)
	rack.Device("dve").Open("editor").Exchange("20 01 21", "10 01 11")
	page.AwaitText(`[data-device="dve"] [data-connector="aux"]`, "address 0x8282")

	page.Tap(editorTool("sw2", "edit"))
	page.Choose(editorField(-1, "mode", "select"), "tap")
	page.Choose(editorField(0, "direction", "select"), "both")
	editorSave(page)
	page.AwaitElement(`[data-device="sw2"] [data-direction="from-unit"]`)

	page.Tap("[data-tool=add]")
	page.Choose(editorField(-1, "model", "select"), "videowise-matrix")
	page.Tap("dialog fieldset > details > summary")
	page.Fill(editorField(0, "accept", "input"), "0x10, 17")
	editorSave(page)
	if file := editorFile(rack); !strings.Contains(file, "accept = [0x10, 0x11]") {
		t.Errorf("the rack is\n%s", file)
	}
}

func TestEditorSavesEveryUnitOfTheDemoRackUnchanged(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, "")
	before, page := editorFile(server.Rack("demo")), server.Browse(harness.Phone, "/#back")
	for _, device := range []string{"dve", "a83", "a820", "cctv-matrix", "cctv-camera-1", "smartbox"} {
		page.Tap(editorTool(device, "edit"))
		page.AwaitElement(editorSubmit)
		editorSave(page)
	}
	if after := editorFile(server.Rack("demo")); after != before {
		t.Errorf("the rack was\n%s\nand is\n%s", before, after)
	}
	if harness.Eval[bool](page, "document.documentElement.scrollWidth > innerWidth") {
		t.Error("the page is wider than a phone")
	}
}

func TestEditorPatchesByMouseTouchAndKeyboard(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editorRack)
	rack, page := server.Rack("bay"), server.Browse(harness.Tablet, "/#back")
	page.Click(editorJack("a83", "linc"))
	page.AwaitElement(editorJack("dve", "linc") + "[data-fits]")
	page.Click(editorJack("dve", "editor"))
	page.AwaitRefusal("protocols differ")
	page.Screenshot("editor-patching")
	page.Click(editorJack("dve", "linc"))
	page.AwaitElement("#cables path")
	rack.Device("a83").Expect("ports.0.attach", "cable:a83-dve")
	harness.Eventually(t, "the A83 polls the DVEOUS", func() bool {
		return rack.Device("dve").Get("ports.2.counters.sent") != "0"
	})

	page.Focus(editorJack("a83", "linc"))
	page.Keys(kb.Enter + kb.Delete)
	page.AwaitGone("#cables path")
	page.Await(`document.activeElement.matches('[data-attach=""] .jack')`)
	page.Keys(kb.Enter + kb.ArrowUp + kb.ArrowUp + kb.Enter)
	page.AwaitElement("#cables path")

	wire := rack.Device("sw").Open("rs232")
	page.Tap(editorJack("sw2", "rs232"))
	page.Tap(editorJack("sw", "rs232"))
	page.AwaitElement(`[data-device="sw2"] .endpoint`)
	wire.Exchange("01 88", "41 88")
	page.Tap(editorJack("sw2", "rs232"))
	page.Tap("#patching [data-unplug]")
	page.AwaitText("dialog", "Only an administrator can put it back")
	editorSave(page)
	rack.Device("sw2").Expect("ports.0.attach", "")
}

func TestEditorLetsNoOneUndoAnotherUnawares(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editorRack)
	rack, page := server.Rack("bay"), server.Browse(harness.Desktop, "/#back")
	readdress := func(device string) {
		rack.Do(http.MethodPatch, rack.Device(device).Path+"/ports/rs232", `{"address": 9}`, nil)
	}
	page.Click(editorTool("sw2", "edit"))
	page.Fill(editorField(-1, "name", "input"), "Mine")
	readdress("sw2")
	page.Click(editorSubmit)
	page.AwaitText("dialog .fault", "someone else has changed sw2")
	page.Click("dialog [data-reload]")
	page.Await(`document.querySelector('dialog [data-key="address"] input').value === "9"`)

	page.Fill(editorField(-1, "name", "input"), "Mine")
	readdress("sw")
	editorSave(page)
	rack.Device("sw2").Expect("name", "Mine")
	rack.Device("sw2").Expect("ports.0.address", 9)
	rack.Device("sw").Expect("ports.0.address", 9)
}

func TestEditorKeepsARemovedUnitsDataUntilItIsDeleted(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editorRack)
	sw2, page := server.Rack("bay").Device("sw2"), server.Browse(harness.Desktop, "/#back")
	sw2.Press("input-7")
	remove := func() {
		page.Click(editorTool("sw2", "remove"))
		page.AwaitText("dialog", "are kept")
		editorSave(page)
		editorAwaitOrder(page, "sw,dve,a83")
		page.Click("[data-tool=kept]")
	}
	remove()
	page.AwaitText("dialog", "1 record")
	page.Screenshot("editor-kept")
	page.Click("dialog [data-return]")
	editorAwaitOrder(page, "sw,dve,a83,sw2")
	sw2.Expect("state.input", 7)

	remove()
	page.Click("dialog [data-delete]")
	page.Click(editorSubmit)
	page.AwaitText("dialog", "No removed unit has left any data")
}

func TestEditorMakesImportsRetimesAndDeletesARack(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editorRack)
	page := server.Browse(harness.Desktop, "/#back")
	exported := harness.Eval[string](page, `fetch(document.querySelector("#editor-bar [download]").href)
		.then((r) => r.text())`)
	importFile := func(text string) {
		page.Await(fmt.Sprintf(`((files) => (files.items.add(new File([%q], "bay.toml")),
			document.querySelector("dialog [type=file]").files = files.files))(new DataTransfer())`, text))
		page.Click(editorSubmit)
	}
	page.Click("[data-tool=new]")
	page.Fill(editorField(-1, "name", "input"), "Studio B"+kb.Enter)
	page.AwaitElement(`[data-rack="studio-b"][data-ready][data-back]`)

	page.Click("[data-tool=import]")
	page.AwaitElement("dialog")
	page.Choose(editorField(-1, "into", "select"), "this")
	importFile("id = \"x\"\ntitle = 1")
	page.AwaitText("dialog .fault", "line 2")
	importFile(exported)
	page.AwaitText("dialog .fault", `rack "bay" already has`)
	server.Do(http.MethodDelete, "/api/v1/racks/bay", nil, nil)
	importFile(exported)
	editorAwaitOrder(page, "sw,dve,a83,sw2")
	if file := editorFile(server.Rack("studio-b")); file != strings.Replace(exported, `"bay"`, `"studio-b"`, 1) {
		t.Errorf("exported\n%s\nand imported\n%s", exported, file)
	}

	page.Click("[data-tool=rack]")
	page.Fill(editorField(-1, "name", "input"), "Europe")
	page.Choose(editorField(-1, "standard", "select"), "pal")
	editorSave(page)
	page.AwaitText(".crown", "Europe")
	page.AwaitText(".generator", "625")

	server.Do(http.MethodPost, "/api/v1/racks", `{"id": "spare"}`, nil)
	page.Click("[data-tool=rack]")
	page.Click("dialog [data-delete]")
	// The answer is held back, so that the page learns from its socket first that the rack has gone.
	page.Await(`window.fetch = ((fetch) => async (path, options) => {
		const response = await fetch(path, options);
		return options?.method === "DELETE" ? new Promise((resolve) => setTimeout(resolve, 1000, response)) : response;
	})(fetch)`)
	page.Click(editorSubmit)
	page.AwaitElement(`[data-rack="spare"]`)
}
