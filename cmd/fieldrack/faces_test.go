package main

import (
	"fmt"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// browseDemo opens the demo rack, and waits until every panel has drawn its state.
func browseDemo(t *testing.T, screen harness.Screen) *harness.Page {
	t.Helper()
	page := harness.Start(t, "").Browse(screen, "/")
	page.AwaitText(`.a83 [data-display="right"]`, "HEADLINE SPIN")
	page.AwaitText(".smartbox [data-doing]", "Ready")
	return page
}

// expectNone fails if a function of an element is true of any that is shown and matches a selector.
func expectNone(t *testing.T, page *harness.Page, what, selector, function string) {
	t.Helper()
	found := harness.Eval[[]string](page, fmt.Sprintf(`[...document.querySelectorAll(%q)]
		.filter((e) => e.checkVisibility()).filter(%s)
		.map((e) => e.closest(".unit").id + ": " + (e.ariaLabel ?? e.textContent.trim().slice(0, 30)))`, selector, function))
	if len(found) > 0 {
		t.Errorf("%s: %q", what, found)
	}
}

func TestFacesOnATablet(t *testing.T) {
	t.Parallel()
	page := browseDemo(t, harness.Tablet)
	expectNone(t, page, "lettering under 9 pixels", ".front :not(svg *)", `(e) =>
		[...e.childNodes].some((node) => node instanceof Text && node.data.trim()) &&
		parseFloat(getComputedStyle(e).fontSize) < 8.9`)
	expectNone(t, page, "more than fits", ".front, .front .key", `(e) =>
		e.scrollWidth > e.clientWidth + 1 || e.scrollHeight > e.clientHeight + 1`)
	expectNone(t, page, "keys too small for a finger", ".dveous .key", `(e) => Math.min(e.offsetWidth, e.offsetHeight) < 22`)
	expectNone(t, page, "locator keys too low for a finger", ".studer .locator .key", `(e) => e.offsetHeight < 30`)
	expectNone(t, page, "under the unit's notice", ".vs2016 .key", `(e) => {
		const notice = e.closest(".unit").querySelector(".notice");
		notice.firstElementChild.textContent = "Link down";
		notice.hidden = false;
		return notice.getBoundingClientRect().bottom > e.getBoundingClientRect().top;
	}`)
	expectNone(t, page, "no help", ".front :is(button, input, select, textarea)", `(e) =>
		!e.closest("[data-help], [data-control]")`)
	expectNone(t, page, "a name that lacks the key's legend", ".dveous .registers .key, .studer .memory .key", `(e) =>
		e.ariaLabel && !e.ariaLabel.split(/[ ,:]/).includes(e.textContent)`)

	// The CCTV's monitors are left out, since their clocks never stop.
	page.Await(`(window.touched = new Set(), (async () => {
		const frame = () => new Promise(requestAnimationFrame);
		for (const face of document.querySelectorAll("#units .front")) {
			const watch = new MutationObserver((changes) => changes
				.filter(({target}) => !target.closest?.(".osd"))
				.forEach(() => touched.add(face.className)));
			face.scrollIntoView();
			await frame(), await frame();
			watch.observe(face, {subtree: true, attributes: true, childList: true, characterData: true});
			await frame(), await frame();
			watch.disconnect();
		}
		window.watched = true;
	})(), true)`)
	page.Await("window.watched === true")
	if faces := harness.Eval[[]string](page, "[...touched]"); len(faces) > 0 {
		t.Errorf("these panels change the page while nothing moves: %q", faces)
	}
}

func TestFacesOnAPhone(t *testing.T) {
	t.Parallel()
	page := browseDemo(t, harness.Phone)
	expectNone(t, page, "under the link that opens the unit", "#units .front :is(button, input, select)", `(e) =>
		e.getBoundingClientRect().top < e.closest(".unit").querySelector(".open").getBoundingClientRect().bottom`)
	expectNone(t, page, "fallen off its row", ".a83 .timeline .key, .smartbox .head .key", `(e) =>
		Math.abs(e.getBoundingClientRect().top -
			e.closest(".timeline, .head").querySelector(".key").getBoundingClientRect().top) > 4`)
}

func TestTheMonitorIsInSightOfTheFadersOnSmallScreens(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, effectsRack)
	for _, screen := range []harness.Screen{harness.Phone, {Width: 1366, Height: 650}} {
		page := server.Browse(screen, "/")
		page.Await(fmt.Sprintf(`((fader, monitor) => {
			fader.scrollIntoView({block: "center"});
			const picture = monitor.getBoundingClientRect();
			return scrollY > 300 && picture.top >= 0 && picture.bottom < fader.getBoundingClientRect().top;
		})(document.querySelector(%q), document.querySelector("#screen-program"))`, harness.Control("dve", "size")))
	}
}

func TestEveryKeypadTakesOneDigitForOnePress(t *testing.T) {
	t.Parallel()
	page := browseDemo(t, harness.Desktop)
	for device, entry := range map[string]string{
		"dve": dveWindow("entry"), "a83": ".a83 [data-entry]", "cctv-keyboard": `[data-line="entry"]`,
	} {
		// A 1 is held down, 2 is the browser's shortcut, and 3 is pressed.
		page.Await(fmt.Sprintf(`[{key: "1"}, {key: "1", repeat: true}, {key: "2", ctrlKey: true}, {key: "3"}].map((key) =>
			document.querySelector("#unit-%s .front button").dispatchEvent(new KeyboardEvent("keydown", {...key, bubbles: true}))
		).length > 0`, device))
		page.Await(fmt.Sprintf(`/^\D*13$/.test(document.querySelector(%q).textContent.trim())`, entry))
	}
}

func TestKeysThatNeedMoreAskForItBesideThemselves(t *testing.T) {
	t.Parallel()
	page := browseDemo(t, harness.Desktop)
	page.Click(harness.Control("dve", "save"))
	page.AwaitText(".bubble.help:popover-open", "Save to which?")
	page.AwaitElement(".dveous .registers[data-asking]")

	page.Click(harness.Control("a820", "locate"))
	page.AwaitRefusal("type a time here first")
	page.AwaitElement("#unit-a820 .entry input:focus")
}
