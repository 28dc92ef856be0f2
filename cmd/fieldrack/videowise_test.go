package main

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const cctvRack = `
id = "cctv"
name = "Security desk"

[[device]]
id = "matrix"
model = "videowise-matrix"
port = [{ connector = "bus", attach = "pty:bus" }]

[[device]]
id = "keys"
model = "videowise-keyboard"
receivers = 2
port = [{ connector = "bus", attach = "pty:bus" }]

[[device]]
id = "cam"
model = "videowise-receiver"
max_baud = 19200
port = [{ connector = "bus", address = 2, attach = "pty:bus" }, { connector = "dome", attach = "pty:dome" }]
`

const (
	cctvScreen  = "#unit-matrix .crt:first-child"
	cctvDisplay = "#unit-keys .lcd"
)

// awaitView waits until the first screen looks at a bearing, with the lens wide.
func awaitView(page *harness.Page, bearing int) {
	page.Await(fmt.Sprintf(`document.querySelector(%q).viewBox.baseVal.x === %d`, cctvScreen+" svg", bearing-40))
}

func TestVideoWiseBusOnAPty(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, cctvRack)
	rack := server.Rack("cctv")
	bus, dome := rack.Device("matrix").Open("bus"), rack.Device("cam").Open("dome")
	bus.Exchange("FE 01 00 21 00 00 00 47 55 FE 01 00 21 00 00 00 46", "FE 00 01 12 00 01 00 12")
	bus.Exchange("FE 01 00 21 11 02 04 03 42 41 52 56", "FE 00 01 12 19 04 04 03 42 41 52 A7")
	bus.Send("FE 02 00 31 20 01 03 FE FE 00 00 BA")
	dome.Expect("FF 01 00 04 02 00 07")

	server.Restart()
	rack.Device("matrix").Expect("state.titles.3", "BAR")
}

func TestVideoWiseKeyHasTakenEffectWhenItIsAnswered(t *testing.T) {
	t.Parallel()
	rack := harness.Start(t, cctvRack).Rack("cctv")
	keys := rack.Device("keys")
	keys.Press("digit-7", "camera", "next")
	rack.Device("matrix").Expect("state.monitors.0.camera", 8)
	keys.Press("digit-9", "digit-9")
	rack.Refused(http.MethodPost, keys.Path+"/controls/camera", nil, http.StatusConflict, "no such camera")

	keys.Press("baud-search")
	keys.Await("state.searching", false)
	rack.Device("matrix").Expect("state.baud", 19200)
}

func TestVideoWiseKeysOnAPausedRackActWhenItSteps(t *testing.T) {
	t.Parallel()
	rack := harness.Start(t, cctvRack).Rack("cctv")
	rack.Pause()
	rack.Device("keys").Press("digit-7", "camera", "next")
	rack.Step(5)
	rack.Device("matrix").Expect("state.monitors.0.camera", 8)
}

func TestVideoWiseOrderlyStopKeepsAMovingCamera(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, cctvRack)
	rack := server.Rack("cctv")
	rack.Pause()
	rack.Device("cam").Set("joystick", map[string]int{"tilt": 60})
	rack.Step(60)
	server.Restart()
	rack.Device("cam").Expect("state.position.tilt", 4500)
}

func TestVideoWiseTraineeWorksTheDesk(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, cctvRack)
	rack := server.Rack("cctv")
	bus, dome := rack.Device("matrix").Open("bus"), rack.Device("cam").Open("dome")
	page := server.Browse(harness.Tablet, "/")
	page.Tap(harness.Control("keys", "camera"))
	page.AwaitRefusal("key the number first")
	page.Tap(harness.Control("keys", "digit-2"))
	page.Click(harness.Control("keys", "camera"))
	bus.Expect("FE 01 01 21 10 01 02 01 02 57 FE 01 01 12 19 02 04 01 02 00 00 68")
	page.AwaitText(cctvScreen, "02 LOBBY")

	page.Focus(harness.Control("keys", "joystick"))
	page.Keys(kb.ArrowRight)
	dome.Expect("FF 01 00 02 14 00 17  FF 01 00 00 00 00 01")
	page.Keys("3p")
	dome.Expect("FF 01 00 07 00 03 0B")
	awaitView(page, -180)

	page.Tap(harness.Control("matrix", "contact-4"))
	page.AwaitText(cctvScreen, "ALARM 4")
	page.AwaitText(cctvDisplay, "ALARM 4")
	awaitView(page, 0)
	page.Screenshot("videowise-alarm")
	page.Tap(harness.Lit("keys", "answer"))
	page.AwaitText(cctvScreen, "02 LOBBY")
	rack.Device("matrix").Expect("state.alarms.3", "answered")
}

func TestVideoWiseMatrixIsSetUpFromItsPanel(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, cctvRack)
	matrix := server.Rack("cctv").Device("matrix")
	page := server.Browse(harness.Desktop, "/racks/cctv/devices/matrix")
	page.Fill(harness.Control("matrix", "title"), "<b>GATE</b>"+kb.Enter)
	page.AwaitText(cctvScreen+" .top", "01 <b>GATE</b>")
	page.Fill("#unit-matrix .timing input", "2001-02-03 04:05"+kb.Enter)
	page.AwaitText(cctvScreen, "2001-02-03 04:0")

	steps := harness.Control("matrix", "sequence")
	page.Fill(steps, "5:9, 99"+kb.Enter)
	page.AwaitRefusal("no such camera")
	page.AwaitText(steps, "5:9, 99")
	page.Fill(steps, "5 : 200, 6"+kb.Enter)
	matrix.Await("state.sequences.1.1.number", 6)
	page.Choose(cctvScreen+" .feed", "sequence 1")
	page.AwaitText(cctvScreen+" .top", "05 MAIN GATE")
	page.Screenshot("videowise-matrix")

	page.Choose(`[data-pick="input"]`, "7")
	page.Choose(`[data-part="contact"]`, "normally-closed")
	page.AwaitText(cctvScreen, "ALARM 7")
}

func TestVideoWiseReceiverOnAPhone(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, cctvRack)
	camera := server.Rack("cctv").Device("cam")
	dome := camera.Open("dome")
	page := server.Browse(harness.Phone, "/")
	page.FingerDown(harness.Control("cam", "zoom-in"))
	dome.Expect("FF 01 00 20 00 00 21")
	page.AwaitText(`[data-axis="zoom"]`, "×8.0")
	page.FingerUp()
	dome.Expect("FF 01 00 00 00 00 01")
	page.Choose(`[data-pick="preset"]`, "9")
	page.Tap(harness.Control("cam", "store-preset"))
	dome.Expect("FF 01 00 03 00 09 0D")
	page.Tap(harness.Control("cam", "aux-1"))
	page.AwaitElement("#unit-cam .glass[data-lit]")
	page.Await(`(([name, model]) => model.left - name.right > 2)(
		[...document.querySelectorAll("#unit-cam .badge > *")].map((part) => part.getBoundingClientRect()))`)
	page.Screenshot("videowise-phone")
}

func TestVideoWiseRemoteMatrixOverTCP(t *testing.T) {
	t.Parallel()
	const file = `
		id = "cctv"
		[[device]]
		id = "matrix"
		model = "videowise-matrix"
		mode = %q
		port = [{ connector = "bus", attach = %q }]`
	actual := harness.Start(t, fmt.Sprintf(file, "emulate", "tcp-listen:127.0.0.1:0")).Rack("cctv").Device("matrix")
	server := harness.Start(t, fmt.Sprintf(file, "remote", "tcp:"+actual.Endpoint("bus")))
	page := server.Browse(harness.Desktop, "/")
	actual.Press("contact-2")
	page.AwaitText(cctvScreen, "ALARM 2")
	page.AwaitText(cctvScreen+" .top", "02 LOBBY")
	page.Screenshot("videowise-remote")
	page.Click(harness.Lit("matrix", "answer"))
	actual.Await("state.answered", 1)
}

func TestVideoWiseCodesThatClashAreRefused(t *testing.T) {
	t.Parallel()
	file := strings.Replace(cctvRack, `address = 2,`, `address = 2, codes = { stop = 0x2001 },`, 1)
	output, status := harness.Run(t, "", "check", harness.WriteFile(t, t.TempDir(), "rack.toml", file))
	if status != 1 || !strings.Contains(output, "move and stop are both 0x2001") {
		t.Errorf("check exited %d, and said: %s", status, output)
	}
}

func TestVideoWiseKeyboardAloneHasAMonitor(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, cctvRack)
	camera := server.Rack("cctv").Device("cam")
	page := server.Browse(harness.Desktop, "/racks/cctv/devices/keys")
	page.Click(harness.Control("keys", "next"))
	page.AwaitText("#unit-keys .glass", "02 LOBBY")
	page.Screenshot("videowise-keyboard")

	at := page.MouseDown(harness.Control("keys", "joystick"))
	at.X += 200
	page.MouseMove(at)
	camera.Await("state.travel.pan.speed", 6000)
	page.Await(`document.querySelector("#unit-keys .glass svg").viewBox.baseVal.x > 0`)
	page.MouseUp(at)
	camera.Await("state.moving", false)
}
