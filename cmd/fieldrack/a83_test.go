package main

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const a83Rack = `
id = "edit1"

[[device]]
id = "a83"
model = "a83"
port = [{ connector = "linc", attach = "cable:linc" }]

[[device]]
id = "dve"
model = "dveous"
port = [{ connector = "linc", address = 3, attach = "cable:linc" }]

[[device]]
id = "dve2"
model = "dveous"
port = [{ connector = "linc", address = 4, attach = "cable:linc" }]
`

// browseA83 opens the A83 alone, once both of its slaves are found.
func browseA83(t *testing.T, screen harness.Screen) (*harness.Page, harness.Rack) {
	t.Helper()
	server := harness.Start(t, a83Rack)
	page := server.Browse(screen, "/racks/edit1/devices/a83")
	page.AwaitElement(`[data-slave="4"]`)
	page.AwaitText(`[data-display="right"]`, "HEADLINE SPIN")
	return page, server.Rack("edit1")
}

func onA83(control string) string { return harness.Control("a83", control) }

func TestA83SoftkeyIsAnsweredOnTheDisplay(t *testing.T) {
	t.Parallel()
	page, rack := browseA83(t, harness.Tablet)
	page.Tap(onA83("digit-4"))
	page.AwaitText("[data-entry]", "4")
	page.Tap(onA83("softkey-13"))
	page.AwaitText(`[data-display="left"]`, "EFFECT 04  CARD FLIP")

	page.Click(`[data-over="softkey-2"]`)
	page.AwaitText(`[data-over="softkey-2"][data-inverse]`, "PICTURE")
	page.Focus(`[aria-label="Softkey 14: SIZE 1.000"]`)
	page.Keys(".5" + kb.Enter)
	page.AwaitText(`[data-over="softkey-14"]`, "SIZE   0.500")
	page.Screenshot("a83-tablet")

	page.Keys("20")
	page.Click(onA83("key-save"))
	page.AwaitText(`[data-display="left"]`, "Saved in register 20.")
	rack.Device("dve").Expect("state.effect", 20)
}

func TestA83SoftpotsJoystickAndTrackballMoveThePicture(t *testing.T) {
	t.Parallel()
	page, rack := browseA83(t, harness.Desktop)
	pose := func(param string) string { return "state.workspace.channels.1A.0." + param }
	dve := rack.Device("dve")
	rack.Device("a83").Press("key-norm", "softkey-2")
	page.AwaitText(`[data-legend="joystick"]`, "X Y SIZE")

	page.Drag(onA83("softpot-2"), 0, 40)
	dve.Await(pose("size"), 900)
	page.Focus(onA83("softpot-5"))
	page.Keys(kb.ArrowUp)
	dve.Await(pose("rotate_z"), 10)
	page.Drag(onA83("trackball"), 20, 0)
	dve.Await(pose("rotate_y"), 100)

	at := page.MouseDown(onA83("joystick"))
	page.MouseMove(harness.Point{X: at.X + 200, Y: at.Y})
	harness.Eventually(t, "the picture moves", func() bool { return dve.Get(pose("x")) != "0" })
	page.MouseUp(at)
	page.Screenshot("a83-desktop")
}

func TestA83EditIsSeenOnTheDemoRacksMonitor(t *testing.T) {
	t.Parallel()
	page := harness.Start(t, "").Browse(harness.Desktop, "/racks/demo/devices/a83")
	page.AwaitText(`[data-over="softkey-2"]`, "PICTURE")
	page.Click(onA83("softkey-2"))
	page.Keys(".25")
	page.Click(onA83("softkey-14"))
	page.AwaitElement(`#screen-program [data-channel="1A"][style*="scale(0.25)"]`)
}

func TestA83TimelineRegistersAndPeripherals(t *testing.T) {
	t.Parallel()
	page, rack := browseA83(t, harness.Phone)
	page.Tap(onA83("enter-recall"))
	page.AwaitRefusal("type a number")
	for _, key := range []string{"digit-1", "digit-5", "enter-length", "digit-7", "enter-learn", "play"} {
		page.Tap(onA83(key))
	}
	page.AwaitText("[data-learned]", "03=0003 04=0003")
	page.AwaitText("[data-timecode]", "00:00:00:15")
	page.AwaitText(`[data-slave="4"] .display`, "00:00:00:15")

	page.Tap(`[data-slave="4"] button`)
	page.AwaitText("[data-status]", "REMOTE DEVICE 04")
	page.Focus(onA83("peripheral-jog"))
	page.Keys(kb.PageUp)
	page.AwaitText("[data-status-time]", "00:00:00:20")
	rack.Device("dve").Expect("state.position", 30)

	page.Tap(`[data-stored] [data-value="7"]`)
	rack.Device("dve2").Await("state.position", 0)
	page.Screenshot("a83-phone")
}

func TestA83DisplaysFitAndLineUpWithTheirKeys(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, a83Rack)
	server.Rack("edit1").Device("a83").Set("menu", "setup")
	for _, screen := range []harness.Screen{harness.Desktop, harness.Tablet} {
		page := server.Browse(screen, "/")
		page.AwaitText(`[data-display="left"]`, "04 DVEOUS LIVE")
		page.Screenshot(fmt.Sprint("a83-setup-", screen.Width))
		faults := harness.Eval[[]string](page, `(() => {
			const all = (selector) => [...document.querySelectorAll(selector)];
			const middle = (e) => e.getBoundingClientRect().left + e.getBoundingClientRect().width / 2;
			const key = (caption) => document.querySelector('.a83 [data-control="' + caption.dataset.over + '"]');
			return [
				...all(".a83 .caption").filter((e) => Math.abs(middle(e) - middle(key(e))) > 1).map((e) => e.dataset.over),
				...all(".a83 .el").filter((e) => parseFloat(getComputedStyle(e).fontSize) < 9.5).map(() => "small type"),
				...all(".a83, .a83 .el").filter((e) => e.scrollWidth > e.clientWidth || e.scrollHeight > e.clientHeight + 1)
					.map((e) => e.className + " overflows"),
			];
		})()`)
		if len(faults) > 0 {
			t.Errorf("at %d pixels: %q", screen.Width, faults)
		}
	}
}
