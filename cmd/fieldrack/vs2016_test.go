package main

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const switcherRack = `
id = "edit1"
name = "Edit suite 1"

[[device]]
id = "sw"
model = "vs2016"
port = [{ connector = "rs232", attach = "pty:sw" }]
`

func TestVS2016KeysReachThePtyByMouseTouchAndKeyboard(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	wire := server.Rack("edit1").Device("sw").Open("rs232")
	page := server.Browse(harness.Tablet, "/")

	// Each report is the next thing on the wire, so no gesture acted twice.
	page.Click(harness.Control("sw", "input-5"))
	wire.Expect("40 84")
	page.Tap(harness.Control("sw", "input-16"))
	wire.Expect("40 8F")
	page.Focus(harness.Control("sw", "off"))
	page.Keys(kb.Enter)
	wire.Expect("40 90")
	page.Focus(harness.Control("sw", "input-2"))
	page.Keys(" ")
	wire.Expect("40 81")
	page.Await(`(document.querySelector('[data-control="input-3"]').click(), true)`) // as a screen reader does
	wire.Expect("40 82")
	wire.Exchange("00 B0", "40 BA")
}

func TestVS2016BytesOnThePtyReachEveryBrowser(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	pages := []*harness.Page{
		server.Browse(harness.Desktop, "/"), server.Browse(harness.Phone, "/racks/edit1/devices/sw"),
	}
	server.Rack("edit1").Device("sw").Open("rs232").Exchange("00 88", "40 88")
	for i, page := range pages {
		page.AwaitElement(harness.Lit("sw", "input-9"))
		page.AwaitGone(harness.Lit("sw", "input-1"))
		page.AwaitElement(`#screen-source [data-source="9"]`)
		page.Screenshot(fmt.Sprint("vs2016-", i))
	}
}

func TestVS2016ReplySwitchIsAtTheBack(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	switcher := server.Rack("edit1").Device("sw")
	wire := switcher.Open("rs232")
	page := server.Browse(harness.Desktop, "/")
	page.Click("#turn")
	page.AwaitText(".connector .endpoint", switcher.Endpoint("rs232"))
	page.Click(harness.Control("sw", "reply-switch"))
	switcher.Await("state.reply_switch", true)
	page.Screenshot("vs2016-back")

	switcher.Press("input-4")
	wire.Exchange("00 B0", "40 BA")
}

func TestVS2016LabelIsWrittenInPlaceAndStaysText(t *testing.T) {
	t.Parallel()
	const text = `<img src=x onerror="alert(1)">'; --`
	server := harness.Start(t, switcherRack)
	writer, reader := server.Browse(harness.Desktop, "/"), server.Browse(harness.Desktop, "/")
	writer.Fill(`[data-label="input-3"]`, text+kb.Enter)
	reader.AwaitText(`[data-label="input-3"]`, text)

	server.Restart()
	var labels map[string]string
	server.Do(http.MethodGet, server.Rack("edit1").Device("sw").Path+"/labels", nil, &labels)
	if labels["input-3"] != text || labels["input-1"] != "BARS" {
		t.Errorf("after a restart the labels are %q", labels)
	}
}

func TestSixteenVS2016sShareOnePty(t *testing.T) {
	t.Parallel()
	var file strings.Builder
	file.WriteString(`id = "chain"`)
	for number := 1; number <= 16; number++ {
		fmt.Fprintf(&file, `
			[[device]]
			id = "sw%d"
			model = "vs2016"
			port = [{ connector = "rs232", address = %[1]d, attach = "pty:chain" }]`, number)
	}
	rack := harness.Start(t, file.String()).Rack("chain")
	wire := rack.Device("sw1").Open("rs232")
	wire.Exchange("0F 84  07 90  00 A0", "4F 84  47 90  40 80")
	rack.Device("sw16").Expect("state.input", 5)
	rack.Device("sw8").Expect("state.input", 0)
	rack.Device("sw2").Expect("state.input", 1)
}
