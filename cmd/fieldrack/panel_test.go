package main

import (
	"database/sql"
	"fmt"
	"net/http"
	"path/filepath"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// bareSwitcherRack has a switcher that is attached to nothing.
const bareSwitcherRack = `
id = "edit1"
device = [{ id = "sw", model = "vs2016" }]
`

// rewriteMemory replaces every record that the switcher has stored, as a person
// with an SQLite shell would.
func rewriteMemory(t *testing.T, server *harness.Server, record string) {
	t.Helper()
	db, err := sql.Open("sqlite", filepath.Join(server.Data, "fieldrack.db")+"?_pragma=busy_timeout(5000)")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	const update = "UPDATE memory SET value = ? WHERE device = 'sw' AND NOT label"
	if _, err := db.ExecContext(t.Context(), update, record); err != nil {
		t.Fatal(err)
	}
}

func TestAStoppedDeviceShowsItsCauseAndRestartBringsItBack(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editSuite)
	rack := server.Rack("edit1")
	rack.Device("sw").Press("input-4")
	server.Stop()
	rewriteMemory(t, server, `{"input": "four"}`)
	server.Launch()

	const unit, restart = `[data-device="sw"]`, `[data-device="sw"] [data-restart]`
	page := server.Browse(harness.Desktop, "/")
	page.AwaitText(unit+"[data-failed] .notice", `Stopped: it could not start: its stored "memory" cannot be read`)
	page.Screenshot("stopped")
	page.Click(harness.Control("dve", "play")) // the rest of the rack runs on
	page.AwaitElement(harness.Lit("dve", "play"))
	page.Click(restart)
	page.AwaitRefusal("stopped again")

	rewriteMemory(t, server, `{"input": 6}`)
	page.Click(restart)
	page.AwaitGone(unit + " .notice")
	page.AwaitElement(harness.Lit("sw", "input-6"))
	page.Click(harness.Control("sw", "input-2"))
	page.AwaitElement(harness.Lit("sw", "input-2"))
	rack.Device("sw").Open("rs232").Exchange("00 A0", "40 81")
}

// noteCommands keeps in window.commands the action of each command that the page sends from now on.
func noteCommands(page *harness.Page) {
	page.Await(`(window.commands = [], ((send) => WebSocket.prototype.send = function (text) {
		commands.push(JSON.parse(text).action);
		send.call(this, text);
	})(WebSocket.prototype.send))`)
}

func TestASpringingSliderIsLetGoAfterEveryMoveAndOnlyThen(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, studerRack("a820", ""))
	page, shuttle := server.Browse(harness.Tablet, "/"), harness.Control("atr", "shuttle")
	noteCommands(page)
	page.Focus(shuttle)
	page.Keys("\t")
	if sent := harness.Eval[[]string](page, "commands"); len(sent) > 0 {
		t.Errorf("passing it with Tab sent %q, which would stop another person's shuttle", sent)
	}

	at := page.MouseDown(shuttle)
	page.Await(`dispatchEvent(new Event("blur"))`) // lets go, though the button is still down
	at.X += 20
	page.MouseMove(at)
	atr := server.Rack("studio").Device("atr")
	atr.Await("state.transport", "shuttle")
	page.MouseUp(at)
	atr.Await("state.transport", "stop")
}

func TestASliderEndsUpShowingTheUnitAndNotTheHand(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, "id = \"lab\"\n[[device]]\nid = \"box\"\nmodel = \"smartbox\"")
	box := server.Rack("lab").Device("box")
	page, slider := server.Browse(harness.Desktop, "/"), harness.Control("box", "analogue-a")
	at := page.MouseDown(slider)
	harness.Eventually(t, "the slider is set", func() bool { return box.Get("state.analogue.0") == page.Text(slider) })
	box.Set("analogue-a", 7)
	box.Press("input-1")
	page.AwaitElement(harness.Lit("box", "input-1") + ", " + harness.Control("box", "input-1") + ":checked")
	page.MouseUp(at)
	page.Await(fmt.Sprintf(`document.querySelector(%q).value === "7"`, slider))
}

func TestALabelThatOnlyHasTheFocusStillFollowsOthers(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	const tape = `input[data-label="input-2"]`
	page := server.Browse(harness.Desktop, "/")
	page.Focus(tape)
	server.Do(http.MethodPut, server.Rack("edit1").Device("sw").Path+"/labels/input-2", `{"text": "Telecine"}`, nil)
	page.AwaitText(tape, "Telecine")
}

func TestAKeyIsLetGoWhenAnEditRedrawsItsUnit(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	page, key := server.Browse(harness.Desktop, "/"), harness.Control("sw", "input-2")
	noteCommands(page)
	page.Await(fmt.Sprintf(`(document.querySelector(%q)
		.dispatchEvent(new KeyboardEvent("keydown", {key: " ", bubbles: true})), 1)`, key))
	server.Do(http.MethodPatch, server.Rack("edit1").Device("sw").Path+"/ports/rs232", `{"address": 2}`, nil)
	page.Await(`commands.join() === "down,up"`)
}

func TestAUnitThatGoesAndComesBackAtOnceActsOnceForEachPress(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, bareSwitcherRack)
	page := server.Browse(harness.Desktop, "/")
	// The page learns that the unit has gone, but its fetch is held until the unit is back.
	page.Await(`((real) => window.fetch = async (...request) => {
		window.fetch = real;
		await new Promise((resolve) => (window.proceed = resolve));
		return real(...request);
	})(fetch.bind(window))`)
	server.Do(http.MethodPut, "/api/v1/racks/edit1/file", `id = "edit1"`, nil)
	page.Await("window.proceed !== undefined")
	server.Do(http.MethodPut, "/api/v1/racks/edit1/file", bareSwitcherRack, nil)
	page.Await("(proceed(), true)")
	server.Rack("edit1").Device("sw").Press("input-9")
	page.AwaitElement(harness.Lit("sw", "input-9"))

	noteCommands(page)
	page.Await(fmt.Sprintf("(document.querySelector(%q).click(), true)", harness.Control("sw", "input-2")))
	if sent := harness.Eval[[]string](page, "commands"); len(sent) != 1 {
		t.Errorf("one click sent %q", sent)
	}
}

func TestHoldingEnterOnAButtonIsOneGesture(t *testing.T) {
	t.Parallel()
	page := harness.Start(t, editSuite).Browse(harness.Desktop, "/")
	const repeats = `[...document.querySelectorAll("[data-device] .front button")].filter((button) =>
		button.dispatchEvent(
			new KeyboardEvent("keydown", {key: "Enter", repeat: true, bubbles: true, cancelable: true}))).length`
	if n := harness.Eval[int](page, repeats); n > 0 {
		t.Errorf("%d buttons are clicked again and again while Enter is down", n)
	}
}

func TestTheBackKeepsUpAfterAnAnswerThatIsAheadOfThePage(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, bareSwitcherRack)
	page, switcher := server.Browse(harness.Desktop, "/#back"), server.Rack("edit1").Device("sw")
	// The redrawing waits until the back has been told of a port that it does not show yet.
	page.Await(`((real, told) => window.fetch = async (path, ...rest) => {
		if (path === location.pathname) {
			await Promise.race([new Promise((resolve) => (told = resolve)), new Promise((resolve) => setTimeout(resolve, 1000))]);
			await new Promise((resolve) => setTimeout(resolve, 100));
		}
		return real(path, ...rest).finally(() => told?.());
	})(fetch.bind(window))`)
	server.Do(http.MethodPatch, switcher.Path+"/ports/rs232", `{"attach": "tcp-listen:127.0.0.1:0"}`, nil)
	page.AwaitElement(".connector [data-copy]")
	switcher.Open("rs232")
	page.AwaitText(".connector .condition", "Connected")
}
