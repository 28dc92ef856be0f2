package main

import (
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

func TestTheBarShowsEveryLinkAndPauseStaysPut(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, watchedRack)
	for _, screen := range []harness.Screen{harness.Desktop, harness.Tablet} {
		page := server.Browse(screen, "/racks/edit1")
		page.AwaitElement("#record")
		before := page.Centre("#rack-pause")
		page.Click("#rack-pause")
		page.AwaitElement("#rack-step")
		if after := page.Centre("#rack-pause"); max(after.X-before.X, before.X-after.X) > 5 || after.Y != before.Y {
			t.Errorf("at %d pixels Pause moved from %v to %v", screen.Width, before, after)
		}
		page.Await(`(nav => nav.scrollWidth <= nav.clientWidth && getComputedStyle(nav).maskImage === "none")
			(document.querySelector(".bar nav"))`)
		// What sticks below the bar goes by this.
		page.Await(`(bar => bar.offsetHeight === parseInt(getComputedStyle(bar).getPropertyValue("--bar-height")))
			(document.querySelector(".bar"))`)
		page.Screenshot("bar")
		server.Rack("edit1").Resume()
	}
}

func TestTheBarFadesWhileThereAreMoreLinks(t *testing.T) {
	t.Parallel()
	page := harness.Start(t, watchedRack).Browse(harness.Phone, "/overview")
	const nav = `document.querySelector(".bar nav")`
	page.Await(`getComputedStyle(` + nav + `).maskImage !== "none"`)
	page.Await(`(` + nav + `.scrollLeft = 1000, getComputedStyle(` + nav + `).maskImage === "none")`)
}
