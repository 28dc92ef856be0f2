package main

import (
	"encoding/hex"
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const smartboxRack = `
id = "lab"
name = "Classroom"

[[device]]
id = "box"
model = "smartbox"
port = [{ connector = "serial", attach = "pty:box" }]
`

const (
	smartboxPage    = "/racks/lab/devices/box"
	smartboxCommand = "[data-command] input"
	smartboxConsole = "[data-console]"
	smartboxEditor  = "[data-editor]"
)

func smartboxText(text string) string { return " " + hex.EncodeToString([]byte(text)) + " " }

func TestSmartBoxServesAnExistingHostOnAPty(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, smartboxRack)
	rack := server.Rack("lab")
	box := rack.Device("box")
	rack.Pause()
	attach := func() *harness.Wire {
		probe := box.Open("serial")
		probe.Exchange("01", "12 08")
		probe.Close()
		wire := box.Open("serial")
		wire.Exchange("03"+smartboxText("AlbertLink\r"), "64")
		wire.Exchange("64", "0B 3F")
		wire.Send("01 02")
		return wire
	}

	wire := attach()
	wire.Expect("09")
	wire.Exchange("05", "00") // the box's Cmd is overruled
	wire.Exchange(smartboxText("Go\rSWITCH ON 2\rWAIT 1\rFORWARD B\rWAIT 99\r")+"FF", "00 09")
	wire.Exchange("00", "13")
	wire.Exchange("00", "01")
	wire.Exchange("08", "00")
	wire.Send(smartboxText("go\r"))
	wire.Exchange("09", "00 01 00 04 00 64 64 64 64 00 00 00 00")
	wire.Close() // with no Sleep, as when the host crashes
	box.Await("state.host", "panel")

	rack.Step(61)
	box.Press("input-7")
	wire = attach()
	wire.Exchange("09", "00 01 80 04 04 64 64 64 64 00 00 00 00")
	wire.Exchange("06", "00 06")
	wire.Exchange("00", smartboxText("Go\rEscape at line 4\r\x01WAIT\x02 99\r")+"09")

	server.Restart()
	box.Expect("state.procedures.0.lines.2", "FORWARD B")
}

func TestSmartBoxTraineeRunsAnExample(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, smartboxRack)
	rack := server.Rack("lab")
	rack.Pause()
	page := server.Browse(harness.Tablet, "/")
	page.AwaitElement("[data-welcome]")
	page.Screenshot("smartbox-new")
	page.Tap(`[data-example="traffic"]`)
	page.AwaitText(smartboxEditor, "SWITCH ON red")
	page.Tap("[data-run]")
	page.AwaitElement(harness.Lit("box", "output-0") + ".red")
	rack.Step(200)
	page.AwaitElement(harness.Lit("box", "output-1") + ".amber")
	page.AwaitText(`[data-mark="running"]`, "7")
	page.Tap(harness.Control("box", "input-3"))
	page.Tap(harness.Control("box", "motor-b") + `[data-value='"forward"']`)
	rack.Device("box").Await("state.motors.1", "forward")
	rack.Device("box").Expect("state.inputs.3", true)
	page.Screenshot("smartbox-tablet")
	for name, screen := range map[string]harness.Screen{"desktop": harness.Desktop, "phone": harness.Phone} {
		other := server.Browse(screen, smartboxPage)
		other.AwaitText("[data-doing]", "Running: Traffic, line 7")
		other.Await(`document.documentElement.scrollWidth <= innerWidth`)
		other.Screenshot("smartbox-" + name)
	}
	page.Tap(harness.Control("box", "escape"))
	page.AwaitText(smartboxConsole, "Traffic: Escape at line 7 (WAIT 1)")
}

func TestSmartBoxProcedureIsWrittenByKeyboard(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, smartboxRack)
	page := server.Browse(harness.Desktop, "/")
	page.Fill(smartboxCommand, "build Hello"+kb.Enter)
	page.Await(`document.activeElement.matches("[data-editor]")`)
	page.Keys(`ask "Who? ", n$` + kb.Enter + `p. "<b>"; n$; get` + kb.Enter + "p. 1/0")
	page.Visit("/") // a draft outlives the page
	page.AwaitText("[data-procedures] :checked", "Hello (not saved)")
	page.Choose("[data-procedures]", "Hello")
	page.Click("[data-run]")
	page.AwaitText(smartboxEditor, `PRINT "<b>"; n$; GET`)
	page.AwaitText("[data-prompt]", "Who?")
	page.Fill(smartboxCommand, "Lab"+kb.Enter)
	page.AwaitElement(`[placeholder="Keys go to the program"]`)
	page.Keys("A")
	page.AwaitText(smartboxConsole, "<b>Lab65")
	page.AwaitText(`[data-mark="error"]`, "3")
	page.Screenshot("smartbox-error")

	page.Fill(smartboxCommand, "repeat : forever"+kb.Enter)
	page.AwaitElement(`[data-lamp="run"][data-on]`)
	page.Keys(kb.Escape)
	page.AwaitGone(`[data-lamp="run"][data-on]`)
	page.Keys(kb.ArrowUp)
	page.AwaitText(smartboxCommand, "repeat : forever")

	page.Click("[data-delete]")
	page.AwaitText("[data-procedures] :checked", "Hello (not saved)")
	page.Choose("[data-procedures]", "")
	page.Fill("[data-new-name]", "Wait")
	page.Click("[data-save]")
	page.AwaitRefusal("Wait is a word of the language")
}

func TestSmartBoxImportsFromNotepadAndExports(t *testing.T) {
	t.Parallel()
	const file = "OUTPUT2=lamp\r\n\r\nGo\r\nPRINT \"20 °C\"\r\nSWITCH ON lamp\r\n\r\n"
	server := harness.Start(t, smartboxRack)
	box := server.Rack("lab").Device("box")
	page := server.Browse(harness.Desktop, smartboxPage)
	page.Click(`[data-tab="Files"]`)
	for _, bytes := range []string{
		`[0xEF, 0xBB, 0xBF, ...new TextEncoder().encode(text)]`,
		`[0xFF, 0xFE, ...[...text].flatMap((c) => [c.charCodeAt(0), 0])]`,
		`[...text].map((c) => c.charCodeAt(0))`,
	} {
		box.Set("command", "NEW")
		page.Await(fmt.Sprintf(`((text) => {
			const chooser = document.querySelector("[data-chooser]"), picked = new DataTransfer();
			picked.items.add(new File([new Uint8Array(%s)], "go.txt"));
			chooser.files = picked.files;
			return chooser.dispatchEvent(new Event("change"));
		})(%q)`, bytes, file))
		box.Await("state.procedure_file", file)
		page.Await(`document.querySelector("[data-chooser]").value === ""`)
	}

	page.Click(`[data-tab="Labels"]`)
	page.Fill(`[data-label-of="MOTORA"]`, "fan"+kb.Enter)
	page.AwaitText(`[data-source="MOTORA"]`, "fan")
	page.Screenshot("smartbox-labels")
	page.Fill(`[data-label-of="MOTORA"]`, kb.Backspace+kb.Enter)
	page.Await(`document.querySelector('[data-source="MOTORA"]').textContent === ""`)

	page.Click(`[data-tab="Files"]`)
	page.Await(`(URL.createObjectURL = (blob) => ((window.downloaded = blob), "#"), true)`)
	page.Click("[data-export]")
	if got := harness.Eval[string](page, `downloaded.text()`); got != file {
		t.Errorf("exported %q", got)
	}

	box.Set("command", `FILE 2,"/log" : STORE 2,7 : PRINTER "paper"`)
	page.AwaitText(`[data-file="/log"]`, "3 bytes")
	page.AwaitText("[data-printer]", "paper")
	page.Screenshot("smartbox-files")
	page.Click(`[aria-label="Download /log"]`)
	if got := harness.Eval[string](page, `downloaded.text()`); got != "7\r\n" {
		t.Errorf("downloaded %q", got)
	}
	page.Click(`[aria-label="Delete /log"]`)
	page.AwaitGone(`[data-file="/log"]`)
}

func TestSmartBoxTakesEveryLineOfItsCrib(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, smartboxRack)
	page := server.Browse(harness.Desktop, smartboxPage)
	page.Click(`[data-tab="Words"]`)
	page.Screenshot("smartbox-words")
	lines := harness.Eval[[]string](page, `[...document.querySelectorAll("[data-try]")].map((b) => b.textContent)`)
	for _, line := range lines {
		server.Rack("lab").Device("box").Set("command", line)
	}
	page.AwaitText(smartboxConsole, "> SWITCH OFF ALL")
	page.AwaitGone(`[data-kind="error"]`)
}

func TestSmartBoxRemotePanelIsTheHostOfAnotherServersBox(t *testing.T) {
	t.Parallel()
	box := harness.Start(t, smartboxRack).Rack("lab").Device("box")
	server := harness.Start(t, fmt.Sprintf(`
		id = "far"
		[[device]]
		id = "box"
		model = "smartbox"
		mode = "remote"
		port = [{ connector = "serial", attach = "serial:%s" }]`, box.Endpoint("serial")))
	server.Rack("far").Device("box").Await("link", "up")
	page := server.Browse(harness.Desktop, "/")
	page.AwaitElement(harness.Control("box", "input-0") + `[aria-disabled="true"]`)
	page.Click(`[data-example="carpark"]`)
	page.AwaitText(smartboxEditor, "WAIT UNTIL ticket IS ON")
	page.Click("[data-run]")
	page.AwaitText(smartboxConsole, "Spaces left: 3")
	box.Press("input-0")
	page.AwaitElement(harness.Lit("box", "input-0"))
	page.Click(harness.Control("box", "output-5"))
	box.Await("state.outputs.5", true)
	page.Screenshot("smartbox-remote")
}
