package main

import (
	"net/http"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// captureReplay runs fieldrack replay on a capture's text, and expects a status and some words.
func captureReplay(t *testing.T, text string, status int, words ...string) {
	t.Helper()
	output, got := harness.Run(t, "", "replay", harness.WriteFile(t, t.TempDir(), "a.capture", text))
	for _, want := range words {
		if got != status || !strings.Contains(output, want) {
			t.Fatalf("status %d, want %d and %q:\n%s", got, status, want, output)
		}
	}
}

func captureStart(rack harness.Rack) (path string) {
	var started struct{ Name string }
	rack.Do(http.MethodPost, rack.Path+"/recording", nil, &started)
	return rack.Path + "/captures/" + started.Name
}

func TestCaptureOfTheBusyDemoRackReplaysWithNoDifference(t *testing.T) {
	t.Parallel()
	far := harness.Start(t, `id = "far"
[[device]]
id = "dve"
model = "dveous"
port = [{ connector = "editor", attach = "tcp-listen:127.0.0.1:0" }]`).Rack("far").Device("dve")
	server := harness.Start(t, "")
	rack := server.Rack("demo")
	rack.Do(http.MethodPut, rack.Path+"/file", rack.Try(http.MethodGet, rack.Path+"/file", nil).Body+`
[[device]]
id = "afar"
model = "dveous"
mode = "remote"
port = [{ connector = "editor", reply_timeout_ms = 1000, attach = "tcp:`+far.Endpoint("editor")+`" }]`, nil)
	dve, afar, tape := rack.Device("dve"), rack.Device("afar"), rack.Device("a812")
	afar.Await("link", "up")
	editor, esbus, box := dve.Open("editor"), tape.Open("remote"), rack.Device("smartbox").Open("serial")
	faults := `{"corrupt_percent": 20, "split_ms": 2, "seed": 5}`
	dve.Do(http.MethodPut, dve.Path+"/ports/editor/faults", faults, nil)
	poll := func(times int) {
		for range times {
			editor.Send("61 0C 01 6E")
			editor.Take(7)
			esbus.Send("82 80 02 02 22 62 7A 82 80 09")
			box.Exchange("01", "12 08")
		}
	}
	tape.Press("rewind")
	rack.Device("a820").Press("play")
	far.Press("play")
	dve.Press("play")
	poll(10)

	path := captureStart(rack)
	poll(60)
	afar.Press("stop")
	tape.Press("play")
	rack.Device("switcher").Press("input-7")
	dve.Set("recall", 3)
	poll(60)
	rack.Do(http.MethodDelete, rack.Path+"/recording", nil, nil)
	text := rack.Try(http.MethodGet, path, nil).Body
	server.Stop()

	for _, want := range []string{"faults dve", "in afar editor", "out afar editor 20 00 20", "out a83 linc", "out a812"} {
		if !strings.Contains(text, want) {
			t.Errorf("the capture lacks %q", want)
		}
	}
	if strings.Contains(text, server.Data) {
		t.Error("the capture names the data folder")
	}
	captureReplay(t, text, 0, "No difference")
	wrong := strings.Replace(text, "out afar editor 20 00 20", "out afar editor 20 01 21", 1)
	captureReplay(t, wrong, 1, "device afar, connector editor", "expected  20 01 21  Play", "got       20 00 20  Stop")
}

func TestCaptureOutlivesTheServer(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	rack := server.Rack("edit1")
	for why, end := range map[string]func(){"the server was killed": server.Kill, "the server was stopped": server.Stop} {
		path := captureStart(rack)
		rack.Device("sw").Open("rs232").Exchange("00 88", "40 88")
		harness.Eventually(t, "the reply is in the file", func() bool {
			return strings.Contains(rack.Try(http.MethodGet, path, nil).Body, "out sw rs232 40 88")
		})
		end()
		server.Launch()
		if list := rack.Try(http.MethodGet, rack.Path+"/captures", nil).Body; !strings.Contains(list, why) {
			t.Errorf("%s, and the list is %s", why, list)
		}
		captureReplay(t, rack.Try(http.MethodGet, path, nil).Body, 0, "outputs compared: 1.", "stops short")
	}
}

func TestCaptureIsRecordedDownloadedAndDeletedOnThePage(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	page, other := server.Browse(harness.Desktop, "/"), server.Browse(harness.Tablet, "/#back")
	page.Click("#record")
	other.AwaitElement("#record[data-recording]")
	page.AwaitText("#record", "Stop recording")
	wire := server.Rack("edit1").Device("sw").Open("rs232")
	page.Click(harness.Control("sw", "input-5"))
	wire.Expect("40 84")
	other.Screenshot("capture-recording")

	page.Click("#record")
	page.AwaitElement("dialog a[download]")
	other.AwaitRefusal("the recording has ended")
	page.Screenshot("capture-list")
	text := harness.Eval[string](page, `fetch(document.querySelector("dialog a[download]").href).then((r) => r.text())`)
	captureReplay(t, text, 0, "outputs compared: 1.")

	other.Tap("[data-tool=captures]")
	other.Tap("dialog [data-delete]")
	other.Tap("dialog [type=submit]")
	page.AwaitText("dialog", "None yet")
}
