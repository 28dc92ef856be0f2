package main

import (
	"encoding/csv"
	"net/http"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const trainingRack = `
id = "studio"
device = [{ id = "switcher", model = "vs2016" }]
`

const trainingDrill = `id = "mine"
name = "=SUM(1) <b>"
device = [{ id = "switcher", model = "vs2016" }]

[[step]]
say = "Press 9."
goal = "switcher.input == 9"
solution = ["press switcher input-9"]
`

// trainingStatus is a part of what the coach says.
type trainingStatus struct {
	Rack, Outcome, Problem string
	Step                   int
}

func trainingStart(client *harness.Client, drill string) (rack string) {
	var status trainingStatus
	client.Do(http.MethodPost, "/api/v1/drills/"+drill+"/start", nil, &status)
	return status.Rack
}

func trainingAwait(t *testing.T, client *harness.Client, rack, outcome string) {
	t.Helper()
	harness.Eventually(t, "the attempt is "+outcome, func() bool {
		var status trainingStatus
		client.Do(http.MethodGet, "/api/v1/racks/"+rack+"/coach", nil, &status)
		return status.Outcome == outcome
	})
}

func trainingPractice(client *harness.Client, body any) (id string) {
	var rack struct{ ID string }
	client.Do(http.MethodPost, "/api/v1/practice", body, &rack)
	return rack.ID
}

func trainingUser(t *testing.T, server *harness.Server, name, role string) *harness.Client {
	t.Helper()
	accountsRun(t, server, "user", "add", name, "--role", role)
	client := server.With("Authorization", "Bearer "+accountsRun(t, server, "token", "add", name))
	accountsAwaitStatus(t, client, "/api/v1/drills", http.StatusOK)
	accountsAwaitStatus(t, &server.Client, "/api/v1/drills", http.StatusUnauthorized)
	return client
}

func TestTrainingRacksUploadsAndResultsOutlastAKill(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	own := trainingPractice(&server.Client, nil)
	server.Rack(own).Device("switcher").Press("input-7")
	if further := trainingPractice(&server.Client, `{"name": "Spare"}`); further == own {
		t.Error("a name gave no further rack")
	}
	server.Refused(http.MethodPost, "/api/v1/drills", strings.Replace(trainingDrill, "input-9", "input-99", 1), 400, "line 8")
	server.Refused(http.MethodPost, "/api/v1/drills", strings.Replace(trainingDrill, "mine", "punch-in", 1), 409, "another")
	server.Do(http.MethodPost, "/api/v1/drills", trainingDrill, nil)
	rack := trainingStart(&server.Client, "mine")
	server.Rack(rack).Device("switcher").Press("input-9")
	trainingAwait(t, &server.Client, rack, "passed")
	trainingStart(&server.Client, "mine")

	server.Kill()
	server.Launch()
	server.Rack(trainingPractice(&server.Client, nil)).Device("switcher").Expect("state.input", 7)
	trainingAwait(t, &server.Client, rack, "left")
	if file := server.Try(http.MethodGet, "/api/v1/drills/mine", nil).Body; file != trainingDrill {
		t.Errorf("the drill came back as %s", file)
	}
	server.Do(http.MethodDelete, "/api/v1/drills/mine", nil, nil)
	server.Refused(http.MethodPost, "/api/v1/drills/mine/start", nil, 404, "no drill")

	text := server.Try(http.MethodGet, "/api/v1/class/results.csv", nil).Body
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) != 3 || rows[1][3] != "'=SUM(1) <b>" || rows[1][5] != "passed" || rows[2][5] != "left" {
		t.Errorf("got %s: %v", text, err)
	}
}

func TestTrainingRacksArePrivateAndLeaveWithTheirOwner(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	instructor := trainingUser(t, server, "instructor", "administrator")
	first, second := trainingUser(t, server, "trainee-1", "trainee"), trainingUser(t, server, "trainee-2", "trainee")
	own, rack := "/api/v1/racks/"+trainingPractice(first, nil), trainingStart(first, "route-a-source")

	second.Refused(http.MethodPost, own+"/reset", nil, 403, "someone else's")
	second.Refused(http.MethodGet, "/api/v1/racks/"+rack+"/coach", nil, 403, "someone else's")
	first.Refused(http.MethodPost, "/api/v1/practice", `{"name": "more"}`, 403, "one practice rack")
	first.Refused(http.MethodGet, own+"/coach", nil, 404, "not a drill")
	instructor.Refused(http.MethodPatch, own+"/devices/switcher/ports/rs232", `{"attach": "pty:out"}`, 403, "cables only")
	instructor.Refused(http.MethodPost, "/api/v1/racks/studio/reset", nil, 409, "only a practice rack")
	instructor.Refused(http.MethodPost, "/api/v1/racks/"+rack+"/coach/show", nil, 409, "trainee-1's results")

	instructor.Do(http.MethodDelete, "/api/v1/users/trainee-1", nil, nil)
	accountsAwaitStatus(t, instructor, own, http.StatusNotFound)
	results := instructor.Try(http.MethodGet, "/api/v1/class/results.csv", nil).Body
	if strings.Contains(results, "trainee-1") {
		t.Errorf("a newcomer of that name would inherit %s", results)
	}
}

func TestTrainingADrillInAFolderIsCheckedAndOffered(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	sound := harness.WriteFile(t, folder, "sound.toml", trainingDrill)
	faulty := harness.WriteFile(t, folder, "faulty.toml", strings.Replace(trainingDrill, "== 9", "== 8", 1))
	if output, status := harness.Run(t, "", "check", sound); status != 0 || !strings.Contains(output, "1. Press 9.") {
		t.Errorf("status %d: %s", status, output)
	}
	const fault = "faulty.toml, line 5: the solution of step 1 does not reach its goal"
	if output, status := harness.Run(t, "", "check", faulty); status != 1 || !strings.Contains(output, fault) {
		t.Errorf("status %d: %s", status, output)
	}
	server := harness.Start(t, trainingRack, "--drills", folder)
	trainingStart(&server.Client, "mine")
	if page := server.Try(http.MethodGet, "/class", nil).Body; !strings.Contains(page, fault) {
		t.Error("the instructor is not told of the faulty drill")
	}
}

func TestTrainingTakingAUnitOutIsExplainedAndPassesNothing(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	id := trainingStart(&server.Client, "left-in-local")
	rack := "/api/v1/racks/" + id
	server.Do(http.MethodPost, rack+"/coach/answer", `{"choice": 3}`, nil)
	// With no DVEOUS, the goal !dve.local reads as true.
	server.Do(http.MethodPut, rack+"/file", strings.Replace(trainingRack, "studio", id, 1), nil)
	var status trainingStatus
	harness.Eventually(t, "the coach misses the unit", func() bool {
		server.Do(http.MethodGet, rack+"/coach", nil, &status)
		return strings.Contains(status.Problem, "taken out of the rack")
	})
	if status.Step != 2 {
		t.Errorf("the attempt is on step %d", status.Step)
	}
}

func TestTrainingCoachHasWordsBeforeItsScriptRuns(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, trainingRack)
	page := server.Try(http.MethodGet, "/racks/"+trainingStart(&server.Client, "route-a-source"), nil).Body
	if !strings.Contains(page, "Setting up the equipment") {
		t.Error("the coach is blank while the page loads")
	}
}
