package main

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const effectsRack = `
id = "edit1"
name = "Edit suite 1"

[[device]]
id = "sw"
model = "vs2016"

[[device]]
id = "dve"
model = "dveous"
port = [{ connector = "editor", protocol = "sony", attach = "pty:dve" }]
`

// effectsBench is a DVEOUS in a paused rack, with a person at its panel.
type effectsBench struct {
	*harness.Page

	server *harness.Server
	rack   harness.Rack
	dve    harness.Device
}

func newEffectsBench(t *testing.T, screen harness.Screen) effectsBench {
	t.Helper()
	server := harness.Start(t, effectsRack)
	rack := server.Rack("edit1")
	rack.Pause()
	return effectsBench{server.Browse(screen, "/"), server, rack, rack.Device("dve")}
}

func (b effectsBench) press(controls ...string) {
	for _, control := range controls {
		b.Click("#unit-dve button" + dveControl(control))
	}
}

// enter types a number on the keypad, and presses the key that it is for.
func (b effectsBench) enter(digits, control string) {
	for _, digit := range digits {
		b.Click(fmt.Sprintf(`[data-digit="%c"]`, digit))
	}
	b.Click(".keypad " + dveControl(control))
}

func dveControl(name string) string { return fmt.Sprintf("[data-control=%q]", name) }
func dveWindow(name string) string  { return fmt.Sprintf("#unit-dve [data-show=%q]", name) }
func dveRegister(n int) string      { return fmt.Sprintf(`#unit-dve .register [data-value="%d"]`, n) }

func TestDVEOUSRollsInEveryBrowserOnSonyPlay(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, effectsRack)
	pages := []*harness.Page{
		server.Browse(harness.Desktop, "/"),
		server.Browse(harness.Tablet, "/"),
		server.Browse(harness.Phone, "/racks/edit1/devices/dve"),
	}
	wire := server.Rack("edit1").Device("dve").Open("editor")
	for i, page := range pages {
		page.AwaitText(dveWindow("name"), "FLY AROUND")
		page.Screenshot(fmt.Sprint("dveous-", i))
	}
	wire.Exchange("20 01 21", "10 01 11")
	for _, page := range pages {
		page.AwaitElement(harness.Lit("dve", "play"))
		page.Await(`document.querySelector(".ruler").ariaValueNow > 10`)
	}
	wire.Exchange("24 31 00 03 00 FF 57  24 31 12 02 00 00 69", "10 01 11  10 01 11")
	for _, page := range pages {
		page.AwaitText(dveWindow("name"), "QUAD SPLIT")
		page.AwaitText(dveWindow("timecode"), "00:00:02:12")
		page.AwaitElement(`[data-lamp="on-air-2B"][data-on]`)
	}
}

func TestDVEOUSPanelKeysShowOnThePty(t *testing.T) {
	t.Parallel()
	b := newEffectsBench(t, harness.Desktop)
	wire := b.dve.Open("editor")
	b.Click(dveRegister(2))
	b.press("play")
	b.AwaitElement(harness.Lit("dve", "play"))
	wire.Exchange("61 20 03 84", "73 20 00 81 80 94")
	b.rack.Step(100)
	b.AwaitText(dveWindow("prompt"), "At a break")
	wire.Exchange("61 0C 01 6E", "74 04 00 01 00 00 79")

	wire.Exchange("00 0C 0C", "10 01 11")
	b.AwaitElement(`[data-lamp="locked"][data-on]`)
	b.press("play")
	b.AwaitRefusal("a controller has locked the panel")
	b.press("local")
	b.AwaitGone(`[data-lamp="locked"][data-on]`)
	wire.Exchange("61 20 01 82", "71 20 01 92")
}

func TestDVEOUSIsMovedByEveryMeans(t *testing.T) {
	t.Parallel()
	b := newEffectsBench(t, harness.Tablet)
	b.Tap(".ruler")
	b.dve.Await("state.timecode", "00:00:04:15") // the middle of nine seconds
	b.Focus(".ruler")
	b.Keys(kb.Home)
	b.AwaitText(dveWindow("timecode"), "00:00:00:00")
	b.Keys(kb.PageUp)
	b.dve.Await("state.position", 10)
	b.Drag(dveControl("jog"), 20, 0)
	b.dve.Await("state.position", 15)
	b.enter("215", "position")
	b.dve.Await("state.position", 150)
	b.enter("45", "position")
	b.AwaitRefusal("45 is not a time")
	b.Drag(dveControl("tbar"), 0, -200)
	b.dve.Await("state.position", 480)
	b.AwaitElement(harness.Lit("dve", "manual"))
	b.enter("100", "recall")
	b.AwaitRefusal("from 0 to 99")
}

func TestDVEOUSEffectIsBuiltSavedAndNamedOnThePanel(t *testing.T) {
	t.Parallel()
	const second = "state.workspace.channels.1A.1."
	b := newEffectsBench(t, harness.Desktop)
	b.press("new", "insert", "insert", "break")
	b.AwaitText(dveWindow("keyframe"), "2 of 2")
	b.Fill(dveControl("size")+" + input", "40.5"+kb.Enter)
	b.dve.Await(second+"size", 405)
	b.Focus(dveControl("rotate-y"))
	b.Keys(kb.ArrowRight)
	b.dve.Await(second+"rotate_y", 50)
	b.Click(dveControl("motion") + `[data-value*="linear"]`)
	b.dve.Await(second+"motion", "linear")

	quarter := harness.Eval[float64](b.Page, `document.querySelector(".scale").getBoundingClientRect().width / 4`)
	b.Drag(`.mark[data-keyframe="2"]`, quarter, 0)
	b.dve.Await(second+"field", 120)
	b.Keys(kb.ArrowLeft)
	b.dve.Await(second+"field", 119)

	b.enter("", "save")
	b.Click(`[data-bank="4"]`)
	b.Click(dveRegister(42))
	b.AwaitText(dveWindow("effect"), "42")
	b.Fill(`[data-label="effect-42"]`, "<b>MINE</b>"+kb.Enter)
	b.AwaitText(dveWindow("name"), "<b>MINE</b>")
	b.enter("42", "erase")
	b.AwaitElement(dveRegister(42) + `[aria-label$="empty"]`)
	b.press("undo")
	b.AwaitText(`[data-label="effect-42"]`, "MINE")

	b.server.Restart()
	b.dve.Expect("state.workspace.name", "<b>MINE</b>")
	b.dve.Expect("state.registers.8", `{"number":42,"length":119}`)
	b.dve.Set("recall", 8)
	b.dve.Expect("state.workspace.name", "HEADLINE SPIN")
}

func TestDVEOUSTrialPoseShowsUntilItIsKept(t *testing.T) {
	t.Parallel()
	b := newEffectsBench(t, harness.Desktop)
	b.Click(dveRegister(6))
	b.AwaitText(dveWindow("name"), "PUSH")
	b.Click(`[data-track="2A"]`)
	b.AwaitText(dveWindow("prompt"), "INSERT gives 2A its first keyframe")
	b.Fill(dveControl("size")+" + input", "900"+kb.Enter)
	b.AwaitRefusal("type a number from 0 to 400")
	b.Fill(dveControl("size")+" + input", "50"+kb.Enter)
	b.AwaitText(dveWindow("prompt"), "Trial pose, but 2A is out of sight")
	b.AwaitElement(`.plane[data-channel="2A"]`)
	b.press("insert")
	b.dve.Await("state.workspace.channels.2A.0.size", 500)
	b.AwaitElement(`[data-track="2A"] .mark[aria-current]`)
}

func TestDVEOUSFliesTheSwitchersPictureAndItsSources(t *testing.T) {
	t.Parallel()
	const flown = `#screen-program [data-channel="1A"] `
	b := newEffectsBench(t, harness.Desktop)
	b.Click(harness.Control("sw", "input-5"))
	b.AwaitElement(flown + `[data-source="5"]`)
	b.Choose(dveControl("back-1a"), "33")
	b.Click(dveRegister(4))
	b.press("end")
	b.AwaitText(flown+".source", "33")
	b.AwaitElement(`[data-bus="1A"] [data-side="back"][data-seen]`)
}

func TestDVEOUSOnTheMonitorIsTheOneOpenedOrLastTouched(t *testing.T) {
	t.Parallel()
	const onlyInQuadSplit = `.plane[data-channel="2B"]`
	server := harness.Start(t, effectsRack+"[[device]]\nid = 'other'\nmodel = 'dveous'")
	server.Rack("edit1").Device("dve").Set("recall", 3)
	page := server.Browse(harness.Desktop, "/racks/edit1/devices/dve")
	page.AwaitElement(onlyInQuadSplit)
	page.Visit("/")
	page.Click(harness.Control("dve", "stop"))
	page.AwaitElement(onlyInQuadSplit)
	page.Click(harness.Control("other", "stop"))
	page.AwaitGone(onlyInQuadSplit)
}

func TestDVEOUSPanelOfARealUnitShowsOnlyWhatItReports(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, `
		id = "far"

		[[device]]
		id = "deck"
		model = "dveous"
		port = [{ connector = "editor", attach = "cable:nine-pin" }]

		[[device]]
		id = "dve"
		model = "dveous"
		mode = "remote"
		port = [{ connector = "editor", attach = "cable:nine-pin" }]`)
	deck := server.Rack("far").Device("deck")
	b := effectsBench{Page: server.Browse(harness.Desktop, "/racks/far/devices/dve")}
	deck.Set("position", 84)
	b.AwaitText(dveWindow("timecode"), "00:00:01:12")
	b.AwaitText(dveWindow("effect"), "--")
	for _, greyed := range []string{".faders > [inert]", ".sources > [inert]", ".unreported", ".minor [aria-disabled]"} {
		b.AwaitElement("#unit-dve " + greyed)
	}
	if name := b.Text(`#unit-dve [data-label="effect-1"]`); name != "" {
		t.Errorf("the real unit's register 1 is guessed to be %q", name)
	}
	b.Screenshot("dveous-remote")
	b.press("save")
	b.AwaitRefusal("the protocol cannot do this")
	b.Click("#unit-dve .keyframe")
	b.AwaitRefusal("A real unit does not report this")
	b.Click("#help")
	b.Hover("#unit-dve .faders")
	b.AwaitText(".bubble.help:popover-open", "A real unit does not report this")
	b.Click(dveRegister(7))
	deck.Await("state.effect", 7)
	b.press("play")
	b.AwaitElement(harness.Lit("dve", "play"))
}
