package main

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// studerRack returns a PAL rack with one recorder, atr, whose port has these keys.
func studerRack(model, port string) string {
	return fmt.Sprintf(`
id = "studio"
standard = "pal"

[[device]]
id = "atr"
model = "studer-%s"
port = [{ connector = "remote", %s }]
`, model, port)
}

// startStuder returns a paused rack with a recorder on a plain pty.
func startStuder(t *testing.T, model string) (*harness.Server, harness.Rack, harness.Device) {
	t.Helper()
	server := harness.Start(t, studerRack(model, `attach = "pty:atr"`))
	rack := server.Rack("studio")
	rack.Pause()
	return server, rack, rack.Device("atr")
}

// studerStripShows is true once the strip has a colour at a share of its width and height.
func studerStripShows(across, down float64, rgb string) string {
	return fmt.Sprintf(`((strip) => String(strip.getContext("2d")
		.getImageData(strip.width * %v, strip.height * %v, 1, 1).data.slice(0, 3)) === %q)
		(document.querySelector(".studer .strip"))`, across, down, rgb)
}

func TestStuderWithAndWithoutBreak(t *testing.T) {
	t.Parallel()
	const (
		breakOnOff        = "FF FA 2C 05 05 FF F0 FF FA 2C 05 06 FF F0 "
		breakAcknowledged = "FF FA 2C 69 06 FF F0 "
	)
	for name, port := range map[string]struct{ keys, lineBreak, ff string }{
		"plain pty": {`attach = "pty:atr"`, "", "FF"},
		"marks":     {`attach = "pty:atr", marks = true`, "FF 00 00 ", "FF FF"},
		"RFC 2217":  {`attach = "rfc2217-listen:127.0.0.1:0"`, breakOnOff, "FF FF"},
	} {
		t.Run(name, func(t *testing.T) {
			atr := harness.Start(t, studerRack("a820", port.keys)).Rack("studio").Device("atr")
			wire := atr.Open("remote")
			// exchange begins with a BREAK, and skips what Telnet says up to its end.
			exchange := func(request, reply string) {
				t.Helper()
				wire.Send(port.lineBreak + request)
				for heard := ""; port.lineBreak == breakOnOff && !strings.HasSuffix(heard, breakAcknowledged); {
					heard += fmt.Sprintf("%02X ", wire.Take(1))
				}
				wire.Expect(reply)
			}
			if port.lineBreak != "" {
				wire.Send("82 81 82 80 02 01 61 9E") // unheeded, for want of a BREAK
			}
			exchange("82 81", "07")
			atr.Expect("state.transport", "stop")
			exchange("82 80 02 01 43 BD", "05")
			exchange("82 80 02 04 42 "+port.ff+" 00 00 BB", "04")
			wire.Exchange("02 02 22 62 7A", "04")
			exchange("82 81", "08")
			wire.Exchange("82 80 09", "02 05 23 62 "+port.ff+" 00 00 77")
			atr.Expect("state.transport", "reverse")
		})
	}
}

func TestStuderPunchInAtThePanel(t *testing.T) {
	t.Parallel()
	server, rack, atr := startStuder(t, "a820")
	page := server.Browse(harness.Tablet, "/")
	page.Tap(harness.Control("atr", "record"))
	page.AwaitRefusal("every track is safe")
	page.Tap(harness.Control("atr", "all-ready"))
	page.Click(harness.Control("atr", "record"))
	page.AwaitElement(`[data-lamp="record-2"][data-on]`)
	rack.Step(1500)
	page.Focus(harness.Control("atr", "ready-1"))
	page.Keys(" ")
	page.Fill(".studer .entry input", "0:10"+kb.Enter)
	page.AwaitText(".studer .lcd", "Locating")
	rack.Step(250)
	page.AwaitText(".studer .lcd", "Located")
	page.AwaitText(".studer [data-timer]", "00:00:10.0")
	page.Tap(harness.Control("atr", "store-1"))
	page.Tap(harness.Control("atr", "record"))
	atr.Await("state.transport", "record")
	rack.Step(400)
	page.AwaitElement(".studer .meter:first-child[data-heard]")
	page.Await(studerStripShows(0.48, 0.85, "255,74,54")) // the take in progress, just behind the heads on track 2
	page.Await(studerStripShows(0.58, 0.4, "88,183,232"))
	page.Screenshot("studer-punch")
	page.Tap(harness.Control("atr", "stop"))
	page.AwaitElement(`.studer .strip[aria-label*="track 2, 00:00:10.0 to 00:00:18.0"]`)
	page.Fill(`[data-label="track-2"]`, "VOCAL"+kb.Enter)
	harness.Eventually(t, "the label is stored", func() bool {
		return strings.Contains(server.Try(http.MethodGet, atr.Path+"/labels", nil).Body, "VOCAL")
	})

	server.Restart()
	atr.Expect("state.timer", "00:00:18.0")
	atr.Expect("state.locators.0.timer", "00:00:10.0")
	page.Visit("/")
	page.AwaitText(`[data-label="track-2"]`, "VOCAL")
	page.Click(harness.Control("atr", "new-reel"))
	page.AwaitText("body", "Press again")
	atr.Expect("state.recorded.2.take", 2)
	page.Click(harness.Control("atr", "new-reel"))
	page.AwaitElement(`.studer .strip[aria-label="Nothing is recorded"]`)
}

func TestStuderPanelFollowsItsController(t *testing.T) {
	t.Parallel()
	server, rack, atr := startStuder(t, "a827mch")
	wire, page := atr.Open("remote"), server.Browse(harness.Desktop, "/racks/studio/devices/atr")
	wire.Exchange("82 80 02 08 64 80 00 FF 43 4B 7A 01 0C", "04")
	rack.Step(1000)
	page.AwaitElement(`[data-lamp="record-24"][data-on]`)
	page.AwaitText(".studer .lcd", "Local lockout")
	page.Screenshot("studer-multitrack")
	page.Click(harness.Control("atr", "stop"))
	page.AwaitRefusal("local lockout")
	atr.Expect("state.transport", "record")

	wire.Exchange("02 03 7A 00 62 21", "04")
	rack.Step(1000)
	page.AwaitText(".studer .lcd", "Tape out")
	page.AwaitText(".studer [data-timer]", "-00:06:46.8")
	page.AwaitElement(`.studer .pack[cx="108"][r="92"]`)
	page.Screenshot("studer-out")
	page.Click(harness.Lit("atr", "thread"))
	page.AwaitElement(harness.Lit("atr", "stop"))
}

func TestStuderHeldControlsLetGo(t *testing.T) {
	t.Parallel()
	server, rack, atr := startStuder(t, "a816")
	page := server.Browse(harness.Tablet, "/")
	page.FingerDown(harness.Control("atr", "start-control"))
	atr.Await("state.transport", "play")
	rack.Step(100)
	page.FingerUp()
	atr.Await("state.transport", "locate")
	rack.Step(100)
	atr.Expect("state.timer", "00:00:00.0")

	rack.Resume()
	at := page.MouseDown(harness.Control("atr", "shuttle"))
	at.X += 20
	page.MouseMove(at)
	atr.Await("state.transport", "shuttle")
	page.Await(`document.querySelector(".studer .reel").style.rotate !== ""`)
	page.MouseUp(at)
	atr.Await("state.transport", "stop")
}

func TestStuderModelsShowOnlyWhatTheyHave(t *testing.T) {
	t.Parallel()
	own := map[string]string{
		"a812": "timer-source", "a816": "reverse leader-stop", "a820": "reverse timer-source",
		"a820mch": "reverse timer-source ready-24", "a827mch": "reverse timer-source ready-24",
	}
	file := `id = "studio"`
	for model := range own {
		file += fmt.Sprintf("\n[[device]]\nid = %q\nmodel = %q", model, "studer-"+model)
	}
	server := harness.Start(t, file)
	for _, screen := range []harness.Screen{harness.Tablet, harness.Phone} {
		page := server.Browse(screen, "/")
		for model, controls := range own {
			for _, control := range []string{"reverse", "timer-source", "leader-stop", "ready-24"} {
				if strings.Contains(controls, control) {
					page.AwaitElement(harness.Control(model, control))
				} else {
					page.AwaitGone(harness.Control(model, control))
				}
			}
		}
		page.Screenshot(fmt.Sprint("studer-models-", screen.Width))
		page.Await(`[...document.querySelectorAll(".studer")].every((face) =>
			face.scrollWidth <= face.clientWidth && face.scrollHeight <= face.clientHeight)`)
		page.Await(`document.querySelector(".studer .timer").offsetTop < document.querySelector(".studer .transport").offsetTop`)
	}
}

func TestStuderRemotePanelWorksARecorderOverRFC2217(t *testing.T) {
	t.Parallel()
	machine := harness.Start(t, studerRack("a816", `attach = "rfc2217-listen:127.0.0.1:0"`)).Rack("studio").Device("atr")
	address := strings.TrimPrefix(machine.Endpoint("remote"), "rfc2217://")
	file := studerRack("a816", fmt.Sprintf(`attach = "rfc2217:%s", reply_timeout_ms = 1000`, address)) + `mode = "remote"`
	server := harness.Start(t, file)
	server.Rack("studio").Device("atr").Await("state.identity", "STUDER A816 09/97")

	page := server.Browse(harness.Desktop, "/")
	page.Click(harness.Control("atr", "ready-2"))
	page.Click(harness.Control("atr", "record"))
	page.Click(harness.Control("atr", "lockout"))
	machine.Await("state.lockout", true)
	page.AwaitText(".studer .lcd", "Local lockout · Record")
	page.AwaitElement(`[data-lamp="record-2"][data-on]`)
	page.AwaitElement(`.studer .strip[aria-label="The recordings are not known"]`)
	page.AwaitText(".studer [data-metering]", "not reported")
	page.AwaitGone(".studer .meter i") // the needles
	page.Screenshot("studer-remote")
}
