package main

import (
	"net/http"
	"regexp"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// The main job: no arguments, a printed port, Sony PLAY, and every browser rolls.
func TestPlayOnAPrintedPortRollsTheDemoRackInEveryBrowser(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, "")
	printed := regexp.MustCompile(`sony .* (/\S+)`).FindStringSubmatch(server.Output.String())
	if printed == nil {
		t.Fatalf("no Sony port was printed:\n%s", server.Output)
	}
	rack := server.Rack("demo")
	rack.Pause()
	pages := []*harness.Page{server.Browse(harness.Desktop, "/"), server.Browse(harness.Tablet, "/")}
	harness.Open(t, printed[1]).Exchange("20 01 21", "10 01 11")
	rack.Step(84)
	for i, page := range pages {
		page.AwaitElement(harness.Lit("dve", "play"))
		page.AwaitText(`[data-device="dve"]`, "00:00:01:12")
		if harness.Eval[bool](page, "document.documentElement.scrollWidth > innerWidth") {
			t.Error("the page is wider than its screen")
		}
		page.Screenshot([]string{"demo-desktop", "demo-tablet"}[i])
	}
	pages[0].Click("#turn")
	pages[0].AwaitElement("#cables path")
	pages[0].Screenshot("demo-back")
}

func TestEveryControlOfTheDemoRackExistsAndHasANameAndHelp(t *testing.T) {
	t.Parallel()
	page := harness.Start(t, "").Browse(harness.Phone, "/")
	faults := harness.Eval[[]string](page, `(async () => {
		const faults = [];
		for (const unit of document.querySelectorAll("[data-device]")) {
			const {controls} = await (await fetch("/api/v1/racks/demo/devices/" + unit.dataset.device)).json();
			for (const e of unit.querySelectorAll(".front :is(button, input, select, textarea, [tabindex='0'])")) {
				const name = e.ariaLabel || e.textContent.trim() || e.labels?.[0]?.textContent.trim() ||
					e.hasAttribute("aria-labelledby");
				const owner = e.closest("[data-help], [data-control]");
				const control = e.dataset.control;
				if (e.checkVisibility() && (!name || !owner || (control && !controls[control]))) {
					faults.push(unit.dataset.device + ": " + e.outerHTML.slice(0, 160));
				}
			}
		}
		return faults;
	})()`)
	for _, fault := range faults {
		t.Error(fault)
	}
	if harness.Eval[bool](page, "document.documentElement.scrollWidth > innerWidth") {
		t.Error("the page is wider than a phone")
	}
}

func TestALostConnectionShowsAndHeals(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	page := server.Browse(harness.Desktop, "/")
	server.Kill()
	page.AwaitElement("#rack[data-offline]")
	page.AwaitText("#offline", " s old")
	page.Click(harness.Control("sw", "input-2"))
	page.AwaitRefusal("connection")
	page.Screenshot("offline")

	server.Launch()
	server.Rack("edit1").Device("sw").Expect("state.input", 1) // the press was not kept for later
	server.Rack("edit1").Device("sw").Press("input-8")
	page.AwaitGone("#offline")
	page.AwaitElement(harness.Lit("sw", "input-8"))
}

func TestAHeldKeyStaysDownUntilTheHandLeaves(t *testing.T) {
	t.Parallel()
	page := harness.Start(t, switcherRack).Browse(harness.Tablet, "/")
	key := harness.Control("sw", "input-2")

	page.FingerDown(key)
	page.AwaitElement(harness.Lit("sw", "input-2") + "[data-down]")
	page.FingerUp()
	page.AwaitGone("[data-down]")

	at := page.MouseDown(key)
	page.AwaitElement(key + "[data-down]")
	page.MouseMove(harness.Point{X: at.X, Y: at.Y + 200})
	page.AwaitGone("[data-down]")
	page.MouseUp(at)

	page.FingerDown(key)
	page.AwaitElement(key + "[data-down]")
	page.Await(`Object.defineProperty(document, "hidden", {value: true}).dispatchEvent(new Event("visibilitychange"))`)
	page.AwaitGone("[data-down]")
}

func TestHelpModeExplainsByPointerFocusAndTouch(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	page := server.Browse(harness.Tablet, "/")
	const bubble = ".bubble.help:popover-open"
	page.Click("#help")
	page.Hover(harness.Control("sw", "input-3"))
	page.AwaitText(bubble, "Connects input 3")
	page.Focus(harness.Control("sw", "off"))
	page.AwaitText(bubble, "Disconnects every input")
	page.Tap(harness.Control("sw", "input-9"))
	page.AwaitText(bubble, "Connects input 9")

	wire := server.Rack("edit1").Device("sw").Open("rs232")
	wire.Exchange("00 A0", "40 80") // the touch only explained
}

func TestAPortThatIsDownShowsItsReasonAndTheBackShowsTraffic(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	switcher := server.Rack("edit1").Device("sw")
	page := server.Browse(harness.Desktop, "/#back")
	page.AwaitElement(`.connector [data-lamp="up"][data-on]`)
	wire := switcher.Open("rs232")
	harness.Eventually(t, "the lamp flashes", func() bool {
		wire.Exchange("00 A0", "40 80")
		return harness.Eval[bool](page, `Boolean(document.querySelector('[data-lamp="rx"][data-on]'))`)
	})

	missing := map[string]string{"attach": "serial:" + server.Dir + "/no-such-adapter"}
	server.Do(http.MethodPatch, switcher.Path+"/ports/rs232", missing, nil)
	page.AwaitText(".connector .condition", "Down: ")
	page.AwaitText(".notice", "Link down: rs232")
	switcher.Expect("link", "down")
}

func TestATallRackScrollsToAUnit(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, "")
	page := server.Browse(harness.Desktop, "/")
	page.AwaitText(`[data-device="a827mch"]`, "00:00:00.0") // drawn, though far out of sight

	server.Do(http.MethodPatch, server.Rack("demo").Device("dve").Path+"/ports/editor", `{"baud": 19200}`, nil)
	page.AwaitElement(`#rack[data-layout="2"]`)
	if chosen := harness.Eval[string](page, `document.querySelector("#jump").value`); chosen != "" {
		t.Errorf("after an edit the list has chosen %s by itself", chosen)
	}
	page.Choose("#jump", "unit-smartbox")
	page.Await(`document.querySelector("#unit-smartbox").getBoundingClientRect().top < innerHeight / 2`)
}
