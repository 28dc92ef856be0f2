package main

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const dveousPortsRack = `
id = "edit1"
name = "Edit suite 1"

[[device]]
id = "dve"
model = "dveous"
port = [
  { connector = "editor", attach = "pty:editor" },
  { connector = "aux", protocol = "pbus2", attach = "tcp-listen:127.0.0.1:0" },
  { connector = "rs232", attach = "pty:rs232" },
]
`

const dveousPortsPage = "/racks/edit1/devices/dve"

func dveousPortsText(text string) string { return fmt.Sprintf("% X", text) }

func TestDVEOUSPortsAndThePanelDriveOneTransport(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, dveousPortsRack)
	rack := server.Rack("edit1")
	dve := rack.Device("dve")
	editor, switcher, computer := dve.Open("editor"), dve.Open("aux"), dve.Open("rs232")
	page := server.Browse(harness.Desktop, dveousPortsPage)
	rack.Pause()

	switcher.Exchange(dveousPortsText("R000001003\rQ00\r"), dveousPortsText("QDVEOUS\r"))
	editor.Exchange("20 01 21", "10 01 11")
	page.AwaitElement(harness.Lit("dve", "play"))
	rack.Step(30)
	page.Click(harness.Control("dve", "stop"))
	dve.Await("state.speed", 0)
	editor.Exchange("61 0C 01 6E 61 20 11 92", "74 04 15 00 00 00 8D 71 20 A0 31")

	rack.Resume()
	computer.Exchange("0D", "15 00 66 03 00 0B 00 00 74 00 00 6E 00 00 72 00 00 71 01 00 0D")
}

func TestDVEOUSPortsLinksAndTriggersAreEditedOnThePanel(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, dveousPortsRack)
	dve := server.Rack("edit1").Device("dve")
	switcher := dve.Open("aux")
	page := server.Browse(harness.Desktop, dveousPortsPage)

	switcher.Send(dveousPortsText("L000001006\r"))
	page.AwaitText("[data-links]", "6 → 1 FLY AROUND")
	page.Click(".dve-pbus summary")
	page.Fill("[data-link-form] [name=register]", "16")
	page.Fill("[data-link-form] [name=effect]", "4")
	page.Keys(kb.Enter)
	page.AwaitText("[data-links]", "16 → 4 CARD FLIP")
	page.Choose(harness.Control("dve", "pbus-trigger-9"), "next-keyframe")
	dve.Await("state.pbus.triggers.9", "next-keyframe")
	page.Screenshot("dveous-pbus")
	page.Click(harness.Control("dve", "pbus-unlink"))
	dve.Await("state.pbus.links.0.register", 16)

	server.Restart()
	dve.Open("aux").Send(dveousPortsText("R000001010\rT0000019\r"))
	dve.Await("state.effect", 4)
	harness.Eventually(t, "trigger 9 moves the transport", func() bool { return dve.Get("state.position") != "0" })
}

func TestDVEOUSPortsChangeProtocolAndShowAFault(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, dveousPortsRack)
	dve := server.Rack("edit1").Device("dve")
	page := server.Browse(harness.Tablet, dveousPortsPage)
	choose := func(protocol, note string) {
		page.Choose("[data-protocol-of=editor]", protocol)
		redrawn := fmt.Sprintf("[data-socket=editor]:has([value=%s][selected])", protocol)
		page.AwaitText(redrawn, note)
	}

	choose("smpte", "timeline stopped")
	line := dve.Open("editor")
	line.Exchange("82 80 02 01 02 FD 09", "04 02 04 03 00 36 00 C3")
	if err := line.Close(); err != nil {
		t.Fatal(err)
	}

	choose("auxbus", "GVG 3000")
	dve.Set("front-1a", 5)
	page.AwaitText("[data-port-fault]", "does not answer")
	page.AwaitElement("[data-lamp=fault-editor][data-on]")
	page.Screenshot("dveous-fault")

	phone := server.Browse(harness.Phone, dveousPortsPage)
	phone.Tap(".dve-pbus summary")
	phone.AwaitElement(harness.Control("dve", "pbus-trigger-15"))
	phone.Screenshot("dveous-ports-phone")
}

func TestDVEOUSPortsRemotePanelWorksADeck(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, `
id = "edit1"

[[device]]
id = "deck"
model = "dveous"
port = [{ connector = "editor", attach = "cable:line" }]

[[device]]
id = "dve"
model = "dveous"
mode = "remote"
port = [{ connector = "aux", attach = "cable:line" }]
`)
	deck := server.Rack("edit1").Device("deck")
	page := server.Browse(harness.Desktop, dveousPortsPage)
	page.AwaitText("[data-deck]", "Device type F0 06")

	page.Fill("[data-cue-form] input", "15:12")
	page.Keys(kb.Enter)
	deck.Await("state.timecode", "00:00:15:12")
	page.AwaitText("[data-deck]", "cue complete")
	page.Screenshot("dveous-remote")
	page.Click(harness.Control("dve", "shuttle"))
	server.Rack("edit1").Device("dve").Await("state.speed", -10000)
}
