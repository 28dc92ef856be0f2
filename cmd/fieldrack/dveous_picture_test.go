package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// flownPicture is a pose and its corners, for each channel that shows.
type flownPicture map[string]flownChannel

type flownChannel struct {
	flownPose
	Corners [4][2]float64 `json:"corners"`
}

type flownPose struct {
	X, Y, Size, Perspective, Opacity int

	RotateX int `json:"rotate_x"`
	RotateY int `json:"rotate_y"`
	RotateZ int `json:"rotate_z"`
}

func (b effectsBench) serversPicture() flownPicture {
	var device struct {
		State struct{ Picture flownPicture }
	}
	b.dve.Do(http.MethodGet, b.dve.Path, nil, &device)
	return device.State.Picture
}

// wildEffect uses every channel, both motions, breaks, and the whole range of rotation.
func wildEffect() map[string]any {
	random := rand.New(rand.NewPCG(1, 2))
	within := func(low, high int) int { return low + random.IntN(high-low+1) }
	channels := map[string][]map[string]any{}
	for _, channel := range []string{"1A", "1B", "2A", "2B"} {
		for field := within(0, 20); field < 240; field += within(1, 45) {
			channels[channel] = append(channels[channel], map[string]any{
				"field": field, "x": within(-900, 900), "y": within(-900, 900), "size": within(0, 1500),
				"rotate_x": within(-7200, 7200), "rotate_y": within(-7200, 7200), "rotate_z": within(-7200, 7200),
				"perspective": within(0, 1000), "opacity": within(0, 1000),
				"motion": []string{"linear", "smooth", "smooth"}[within(0, 2)], "break": within(0, 5) == 0,
			})
		}
	}
	return map[string]any{"format": "fieldrack-dveous-effect", "version": 1, "name": "WILD", "channels": channels}
}

func TestDVEOUSServerAndBrowserAgreeOnThePoseAtEveryField(t *testing.T) {
	t.Parallel()
	b := newEffectsBench(t, harness.Desktop)
	b.dve.Set("import", wildEffect())
	browsers := harness.Eval[[]flownPicture](b.Page, fmt.Sprintf(`
		import("/assets/js/panels/dveous/effect.js").then(({pictureAt, facing}) =>
			Array.from({length: 250}, (_, field) =>
				Object.fromEntries(Object.entries(pictureAt(%s, field)).filter(([, pose]) => facing(pose)))))`,
		b.dve.Get("state.workspace.channels")))
	if len(browsers) != 250 {
		t.Fatalf("the browser gave %d pictures", len(browsers))
	}
	samePose := func(a, b flownChannel) bool { return a.flownPose == b.flownPose }
	for field, browser := range browsers {
		b.dve.Set("position", field)
		if server := b.serversPicture(); !maps.EqualFunc(server, browser, samePose) {
			t.Fatalf("at field %d the server has\n%v, and the browser\n%v", field, server, browser)
		}
	}
}

// cornersOnTheMonitor pins a point to each corner of each plane, and asks the browser where it drew them.
const cornersOnTheMonitor = `new Promise(requestAnimationFrame).then(() => {
	const screen = document.querySelector(".dveous-stage").getBoundingClientRect();
	const planes = [...document.querySelectorAll(".plane:not([hidden])")];
	return Object.fromEntries(planes.map((plane) => [plane.dataset.channel, {
		corners: [[0, 0], [100, 0], [100, 100], [0, 100]].map(([left, top]) => {
			const pin = plane.appendChild(document.createElement("i"));
			Object.assign(pin.style, {position: "absolute", left: left + "%", top: top + "%"});
			pin.style.width = pin.style.height = "0.02px";
			const {x, y} = pin.getBoundingClientRect();
			pin.remove();
			return [1000 * (x - screen.x) / screen.width - 500, 500 - 1000 * (y - screen.y) / screen.height];
		}),
	}]));
})`

func TestDVEOUSMonitorDrawsTheCornersWhereTheServerHasThem(t *testing.T) {
	t.Parallel()
	b := newEffectsBench(t, harness.Desktop)
	b.dve.Set("import", wildEffect())
	b.dve.Press("breaks", "play")
	near := func(a, b flownChannel) bool {
		const tolerance = 3 // thousandths of the screen: under a pixel
		for i, corner := range a.Corners {
			if math.Hypot(corner[0]-b.Corners[i][0], corner[1]-b.Corners[i][1]) > tolerance {
				return false
			}
		}
		return true
	}
	for field := 23; field < 200; field += 23 {
		b.rack.Step(23)
		b.AwaitElement(fmt.Sprintf(`.ruler[aria-valuenow="%d"]`, field))
		server, drawn := b.serversPicture(), harness.Eval[flownPicture](b.Page, cornersOnTheMonitor)
		if len(server) == 0 || !maps.EqualFunc(server, drawn, near) {
			t.Fatalf("at field %d the server has\n%v, and the monitor\n%v", field, server, drawn)
		}
	}
}

func TestDVEOUSBrowserKeepsStepBetweenUpdates(t *testing.T) {
	t.Parallel()
	b := newEffectsBench(t, harness.Desktop)
	wire := b.dve.Open("editor")
	for _, start := range []func(){
		func() { wire.Exchange("21 22 36 79", "10 01 11") }, // 0.487 times in reverse, past zero
		func() { b.dve.Set("recall", 2); b.dve.Press("play") },
		func() { b.dve.Press("end", "reverse") },
	} {
		start()
		b.rack.Step(3)
		state, done := b.dve.Get("state"), 0
		for _, elapsed := range []int{1, 2, 50, 200} {
			b.rack.Step(elapsed - done)
			done = elapsed
			b.dve.Expect("state.position", harness.Eval[int](b.Page, fmt.Sprintf(
				`import("/assets/js/panels/dveous/state.js").then((m) => m.positionAfter(%s, %d.9))`, state, elapsed)))
		}
	}
}

func TestDVEOUSEffectIsExportedAndImportedOnThePanel(t *testing.T) {
	t.Parallel()
	b := newEffectsBench(t, harness.Desktop)
	b.Await(`(HTMLAnchorElement.prototype.click = function () { window.download = this; })`)
	b.Await(`(URL.createObjectURL = (blob) => (blob.text().then((text) => (window.exported = text)), ""))`)
	b.Click("[data-export]")
	b.Await(`window.download?.download === "fly-around.dveous.json" && "exported" in window`)
	exported := harness.Eval[string](b.Page, "exported")
	original := b.dve.Get("state.workspace")
	if !json.Valid([]byte(exported)) {
		t.Fatalf("the export is %s", exported)
	}

	path := filepath.Join(t.TempDir(), "effect.json")
	upload := func(text string) {
		t.Helper()
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		b.Do(chromedp.SetUploadFiles(chromedp.CSS(".files input"), []string{path}))
	}
	b.press("new")
	upload(strings.Replace(exported, `"size": 380`, `"size": "big"`, 1))
	b.AwaitRefusal("channel 1A: keyframe 2: size: want a whole number")
	upload(strings.Repeat(" ", 256<<10) + exported)
	b.AwaitRefusal("256 KiB at most")
	b.AwaitText(dveWindow("name"), "Empty")
	upload("\uFEFF" + exported + strings.Repeat(" ", 250<<10))
	b.AwaitText(dveWindow("name"), "FLY AROUND")
	b.dve.Expect("state.workspace", original)
}
