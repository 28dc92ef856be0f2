package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/pelletier/go-toml/v2"

	"fieldrack/cmd/fieldrack/internal/harness"
)

func trainingOnStep(page *harness.Page, step int) {
	page.AwaitElement(fmt.Sprintf(`#coach[data-step="%d"]`, step))
}

// trainingTabTo presses Tab until the keyboard is on an element.
func trainingTabTo(t *testing.T, page *harness.Page, selector string) {
	t.Helper()
	for range 150 {
		if harness.Eval[bool](page, fmt.Sprintf("document.activeElement.matches(%q)", selector)) {
			return
		}
		page.Keys(kb.Tab)
	}
	t.Fatalf("the keyboard never reaches %s", selector)
}

func TestTrainingDrillByKeyboardAlone(t *testing.T) {
	t.Parallel()
	page := harness.Start(t, trainingRack).Browse(harness.Desktop, "/")
	trainingTabTo(t, page, `[href="/practise"]`)
	page.Keys(kb.Enter)
	page.Await(`document.readyState === "complete" && document.activeElement.id === "start-next"`)
	page.Screenshot("practise-desktop")
	page.Keys(kb.Enter)

	page.Await(`document.activeElement.id === "coach-words"`)
	page.Keys(kb.F2)
	trainingTabTo(t, page, harness.Control("switcher", "input-5"))
	page.Keys(" ")
	trainingOnStep(page, 2)

	page.Keys(kb.F2)
	trainingTabTo(t, page, `[data-coach="hint"]`)
	page.Keys(kb.Enter)
	page.Await(`document.activeElement.matches('[data-control="input-3"][data-coach-lit]')`)
	page.Screenshot("coach-desktop")
	page.Keys(kb.Enter)
	trainingOnStep(page, 3)

	trainingTabTo(t, page, harness.Control("switcher", "off"))
	page.Keys(kb.Enter)
	page.AwaitText("#coach-verdict", "with 1 hint and 0 mistakes")
	page.Keys(kb.Tab + kb.Enter)
	page.AwaitText("#coach-say", "CARD FLIP")
}

func TestTrainingDrillByTouch(t *testing.T) {
	t.Parallel()
	page := harness.Start(t, "").Browse(harness.Tablet, "/")
	page.Screenshot("first-page-tablet")
	page.Tap(`[href="/practise"]`)
	page.Await(`location.pathname === "/practise" && document.readyState === "complete"`)
	page.Tap(`.drill[data-start="answer-an-alarm"]`)
	for step, keys := range [][]string{{"digit-2", "camera"}, {"answer"}, {"digit-7", "answer"}, {"answer"}} {
		trainingOnStep(page, step+1)
		if step == 2 {
			page.Await(`document.querySelector('[data-line="foot"]').textContent.includes("3")`)
		}
		for _, key := range keys {
			page.Tap(harness.Control("keyboard", key))
		}
	}
	page.AwaitText("#coach-verdict", "Passed")
	page.Screenshot("passed-tablet")
	page.Tap("#coach-leave")
	page.AwaitText(`.drill[data-start="answer-an-alarm"]`, "Passed in")
}

func TestTrainingShowMePlaysOnThePanelAndIsNoPass(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	page := server.Browse(harness.Tablet, "/racks/"+trainingStart(&server.Client, "route-a-source"))
	page.Tap(harness.Control("switcher", "input-5"))
	trainingOnStep(page, 2)
	page.Tap(harness.Control("switcher", "input-2"))
	page.AwaitText("#coach-problem", "CAM 1")
	page.Screenshot("mistake-tablet")

	page.Tap("#rack-pause")
	page.AwaitElement("#coach-paused")
	page.AwaitText(`[data-coach="show"]`, "no pass")
	page.Tap(`[data-coach="show"]`)
	page.AwaitText("#coach-count", "Step 3 of 3, for practice only")
	page.AwaitElement(harness.Lit("switcher", "input-3"))
	page.Tap(harness.Control("switcher", "off"))
	page.AwaitText("#coach-verdict", "do every step yourself")
	page.Tap(`[data-coach="again"]`)
	trainingOnStep(page, 1)
}

func TestTrainingFaultFindingInTheTrafficView(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	page := server.Browse(harness.Tablet, "/racks/"+trainingStart(&server.Client, "local-lockout"))
	page.AwaitText("#bench-rows", "lockout")
	page.Screenshot("lockout-tablet")
	page.Tap(`#coach-choices [value="1"]`)
	page.AwaitText("#coach-problem", "only once")
	page.Tap(`#coach-choices [value="3"]`)
	trainingOnStep(page, 2)

	page.Tap("#bench-close")
	page.Tap(`[data-coach="hint"]`)
	page.AwaitElement("#bench:not([hidden])")
	page.Tap("#bench-show-send[data-coach-lit]")
	page.Choose("#bench-command", harness.Eval[string](page,
		`[...document.querySelector("#bench-command").options].find((option) => /lockout/i.test(option.text)).value`))
	page.Screenshot("lockout-send-tablet")
	page.Tap("#bench-transmit")
	trainingOnStep(page, 3)
	page.AwaitGone("[data-coach-lit]")
	page.Tap(harness.Control("recorder", "locate-zero"))
	page.AwaitText("#coach-verdict", "1 mistake")
}

func TestTrainingAnAddressIsMendedInTheEditor(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	page := server.Browse(harness.Tablet, "/racks/"+trainingStart(&server.Client, "wrong-address"))
	page.Tap(`#coach-choices [value="2"]`)
	trainingOnStep(page, 2)
	page.Tap(`[data-coach="hint"]`)
	page.AwaitElement(`[data-device="desk"] [data-connector][data-coach-lit]`)
	page.Await(`document.querySelector("#rack").getAnimations().length === 0`)
	page.Screenshot("address-back-tablet")
	page.Tap(`[data-device="desk"] [data-unit-tool="edit"][data-coach-lit]`)
	page.Fill(editorField(0, "address", "input"), "5")
	page.Screenshot("address-edit-tablet")
	page.Keys(kb.Enter)
	trainingOnStep(page, 3)
	page.Await(`document.querySelector("#rack:not([data-back], .turning)")?.getAnimations().length === 0`)
	page.Tap(harness.Control("desk", "input-4"))
	page.AwaitText("#coach-verdict", "Passed")
}

// trainingLights returns the units of a drill's file, and what its hints light.
func trainingLights(t *testing.T, file string) (units string, targets []map[string]string) {
	t.Helper()
	var drill struct {
		ID     string
		Device []struct{ ID, Model, Mode string }
		Step   []struct{ Light []string }
	}
	if err := toml.Unmarshal([]byte(file), &drill); err != nil {
		t.Fatal(err)
	}
	for _, step := range drill.Step {
		for _, light := range step.Light {
			words := append(strings.Fields(light), "")
			target := map[string]string{
				"drill": drill.ID, "device": words[0], "kind": "control", "name": words[1], "value": words[2],
			}
			if words[1] == "port" || words[1] == "tape" {
				target["kind"], target["name"], target["value"] = words[1], words[2], ""
			}
			targets = append(targets, target)
		}
	}
	return fmt.Sprint(drill.Device), targets
}

// Drills with the same units share a page, since loading one takes most of the time.
func TestTrainingEveryHintLightsAControlThatIsOnItsPanel(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	var drills []struct{ ID string }
	server.Do(http.MethodGet, "/api/v1/drills", nil, &drills)
	lights, drillWith := map[string][]map[string]string{}, map[string]string{}
	for _, drill := range drills {
		server.Do(http.MethodPost, "/api/v1/racks/"+trainingStart(&server.Client, drill.ID)+"/coach/hint", nil, nil)
		units, targets := trainingLights(t, server.Try(http.MethodGet, "/api/v1/drills/"+drill.ID, nil).Body)
		lights[units], drillWith[units] = append(lights[units], targets...), drill.ID
	}

	page := server.Browse(harness.Tablet, "/practise")
	for _, units := range slices.Sorted(maps.Keys(lights)) {
		page.Do(chromedp.Navigate("about:blank")) // away from the rack that is about to be replaced
		page.Visit("/racks/" + trainingStart(&server.Client, drillWith[units]))
		trainingOnStep(page, 1)
		page.Tap(`[data-coach="hint"]`)
		page.AwaitElement("#coach-hint")
		page.Screenshot("drill-" + drillWith[units])
		targets, _ := json.Marshal(lights[units])
		missing := harness.Eval[[]map[string]string](page, `(async () => {
			const { pointAt } = await import("/assets/js/training/lights.js");
			const missing = [];
			for (const target of `+string(targets)+`) {
				const lit = await pointAt({ root: document.querySelector("#rack") }, [target]);
				if (!lit || (target.value && lit.dataset.value !== target.value)) missing.push(target);
			}
			return missing;
		})()`)
		if len(missing) > 0 {
			t.Errorf("cannot light %v", missing)
		}
	}
}

func TestTrainingPracticeRackIsOpenedAndReset(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	switcher := server.Rack(trainingPractice(&server.Client, nil)).Device("switcher")
	switcher.Press("input-7")
	page := server.Browse(harness.Phone, "/practise")
	page.Tap("#open-rack")
	page.AwaitElement(harness.Lit("switcher", "input-7"))
	page.Visit("/practise")
	page.Await(`document.readyState === "complete"`)
	page.Tap("#ask-reset")
	page.Screenshot("reset-phone")
	page.Tap("#do-reset")
	page.AwaitText("#reset-done", "as new")
	switcher.Expect("state.input", 1)
}

func TestTrainingInstructorInvitesWatchesAndDropsAFault(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	instructor := trainingUser(t, server, "instructor", "administrator")
	class := server.Browse(harness.Tablet, "/class")
	accountsType(class, "form", "name", "instructor", "password", accountsPassword)
	class.AwaitText("#class-summary", "Nobody")
	class.Fill("#invite [name=class]", "Monday <i>")
	class.Tap("#invite button")
	class.AwaitText("#invite-link", "/join?key=")
	_, key, _ := strings.Cut(class.Text("#invite-link"), "key=")
	join := func(name string) int {
		form := map[string]string{"key": key, "name": name, "password": accountsPassword}
		return server.Try(http.MethodPost, "/api/v1/join", form).Status
	}
	if status := join("trainee-1"); status >= 300 {
		t.Fatalf("joining answered %d", status)
	}
	class.AwaitText(`[data-trainee="trainee-1"]`, "Monday <i>")

	first := server.With("Authorization", "Bearer "+accountsRun(t, server, "token", "add", "trainee-1"))
	rack := trainingStart(first, "wrong-address")
	for _, choice := range []string{"1", "3"} {
		first.Do(http.MethodPost, "/api/v1/racks/"+rack+"/coach/answer", `{"choice": `+choice+`}`, nil)
	}
	class.AwaitText(`[data-trainee="trainee-1"][data-stuck]`, "Stuck on step 1 of 3")
	class.Screenshot("class-tablet")

	class.Tap(`[data-trainee="trainee-1"] [data-fault]`)
	class.Tap("#fault-drop:enabled")
	class.AwaitText("#fault-result", "Done")
	instructor.Rack(rack).Device("switcher").Expect("ports.0.faults.unplugged", true)
	class.Keys(kb.Escape)

	class.Tap("[data-withdraw]")
	class.AwaitGone("[data-withdraw]")
	if status := join("trainee-2"); status < 400 {
		t.Errorf("the withdrawn link answered %d", status)
	}

	class.Tap(`[data-trainee="trainee-1"] [data-watch]`)
	class.AwaitText("#coach-name", "Watching trainee-1")
	first.Do(http.MethodPost, "/api/v1/racks/"+rack+"/coach/answer", `{"choice": 2}`, nil)
	trainingOnStep(class, 2)
}

func TestTrainingInstructorUploadsADrill(t *testing.T) {
	t.Parallel()
	page := harness.Start(t, trainingRack).Browse(harness.Desktop, "/class")
	page.AwaitText("#class-summary", "Nobody")
	upload := func(text string) {
		harness.Eval[bool](page, fmt.Sprintf(`(() => {
			const chooser = document.querySelector("#upload-file"), files = new DataTransfer();
			files.items.add(new File([%q], "mine.toml"));
			chooser.files = files.files;
			return chooser.dispatchEvent(new Event("change"));
		})()`, text))
	}
	upload(strings.Replace(trainingDrill, "switcher.input", "switcher.imput", 1))
	page.AwaitText("#upload-result", `line 7: switcher has no state key "imput"`)
	upload(trainingDrill)
	page.AwaitText("#library", "=SUM(1) <b>")
	page.Click("[data-delete]")
	page.Click("dialog[open] .danger")
	page.AwaitGone("[data-delete]")
}
