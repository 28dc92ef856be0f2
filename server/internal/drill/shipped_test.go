package drill

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/rackfile"
)

var models = catalog.Models()

func allShipped(t testing.TB) []*Drill {
	t.Helper()
	drills, err := Shipped(models)
	if err != nil {
		t.Fatal(err)
	}
	return drills
}

var wrongScript = regexp.MustCompile(`(?ms)^wrong = \[.*?\]\n`)

// attempted plays some actions, or else the wrong attempt, and returns how the run stands then.
func attempted(t *testing.T, d *Drill, actions ...string) *Run {
	t.Helper()
	if len(actions) > 0 {
		d = mustParse(t, wrongScript.ReplaceAllLiteralString(d.File, "wrong = ['''"+strings.Join(actions, "''', '''")+"''']\n"))
	}
	stages := newRehearsal(d, models)
	defer stages.Close()
	var run *Run
	err := stages.try(t.Context(), 0, func(r *Run) error {
		run = r
		return r.attempt(t.Context(), d.wrong)
	})
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestEverySolutionPassesAndNeitherIdlenessNorTheWrongAttemptDoes(t *testing.T) {
	for _, d := range allShipped(t) {
		t.Run(d.ID, func(t *testing.T) {
			t.Parallel()
			if err := Prove(t.Context(), d, models); err != nil {
				t.Fatal(err)
			}
			if len(d.wrong) == 0 {
				t.Fatal("it has no wrong attempt")
			}
			if run := attempted(t, d); run.Passed() || len(run.Mistakes) == 0 {
				t.Errorf("the wrong attempt got to step %d with nothing explained", run.Step+1)
			}
		})
	}
}

func TestShippedDrillsAreGradedAndCoverEveryFamily(t *testing.T) {
	drills := allShipped(t)
	if !slices.IsSortedFunc(drills, func(a, b *Drill) int { return a.Level - b.Level }) || len(drills) < 14 {
		t.Errorf("there are %d drills, or they are out of order", len(drills))
	}
	for _, model := range models {
		ofFamily := func(d rackfile.Device) bool { return d.Model.Family == model.Family }
		if !slices.ContainsFunc(drills, func(d *Drill) bool { return slices.ContainsFunc(d.Rack.Devices, ofFamily) }) {
			t.Errorf("no drill has a %s", model.Family)
		}
	}
	for _, d := range drills {
		for i, step := range d.Steps {
			if step.Hint == "" || len(step.Lights) == 0 && step.Traffic == nil {
				t.Errorf("step %d of %s has no hint, or it points at nothing", i+1, d.ID)
			}
		}
	}
}

func TestAWrongAnswerStaysExplainedWhileTheTraineeThinks(t *testing.T) {
	drills := allShipped(t)
	d := drills[slices.IndexFunc(drills, func(d *Drill) bool { return d.ID == "wrong-address" })]
	if run := attempted(t, d, "choose 1", "wait 30"); !strings.Contains(run.Problem, "the cable is in") {
		t.Errorf("the coach says %q", run.Problem)
	}
}

const otherLights = `set box import Lamps
REPEAT
SWITCH OFF ALL: SWITCH ON 2: WAIT 4
SWITCH OFF 2: SWITCH ON 1: WAIT 1
SWITCH OFF 1: SWITCH ON 0: WAIT 2
SWITCH ON 1: WAIT 1
UNTIL 0`

func TestOtherAttempts(t *testing.T) {
	punch := func(in, out string, then ...string) []string {
		return append([]string{
			"set recorder locate 0:08", "until recorder.located", "press recorder ready-2 play",
			"until recorder.seconds >= " + in, "press recorder record", "until recorder.seconds >= " + out, "press recorder stop",
		}, then...)
	}
	lights := func(procedure string) []string {
		return []string{"press box output-0", procedure, "set box command Lamps", "wait 20", "press box reset"}
	}
	drills := allShipped(t)
	for _, test := range []struct {
		drill, name string
		actions     []string
		passes      bool
		explained   string
	}{
		{"punch-in", "out with STOP, a second off", punch("16", "21", "press recorder ready-2"), true, ""},
		{"punch-in", "early in", punch("12", "22", "press recorder all-safe"), false, "punched in early"},
		{"punch-in", "late out", punch("15", "25", "press recorder all-safe"), false, "ran on past"},
		{"punch-in", "late in", punch("18", "22", "press recorder all-safe"), false, "still there"},
		{"punch-in", "late in, then again", punch("18", "22",
			"set recorder locate 0:15", "until recorder.located",
			"press recorder record", "wait 6", "press recorder stop all-safe",
		), true, "still there"},
		{"traffic-lights", "beginning at green", lights(otherLights), true, ""},
		{"traffic-lights", "a short green", lights(strings.Replace(otherLights, "WAIT 4", "WAIT 3", 1)), false, "Green"},
		{"traffic-lights", "once round", lights(strings.Replace(otherLights, "UNTIL 0", "UNTIL 1", 1)), false, "not running"},
		{"traffic-lights", "red left on", lights(strings.Replace(otherLights, "OFF ALL", "OFF 1", 1)), false, "lit together"},
		{"build-a-fly-on", "from above", []string{
			"press dve new insert", "set dve y 1000", "press dve insert", "set dve y 0",
			"press dve play", "wait 2", "set dve save 20",
		}, true, ""},
		{"wrong-address", "changing the switcher", []string{
			"choose 2", "port switcher rs232 address=3", "wait 3", "press desk input-4",
		}, true, ""},
		{"wrong-address", "the switcher's own key", []string{
			"choose 2", "port desk rs232 address=5", "wait 3", "press switcher input-4",
		}, false, "own key"},
		{"learn-and-recall", "recalling on the DVEOUS", []string{
			"set dve recall 4", "set a83 learn 7", "set dve recall 6", "press a83 digit-4 key-recall",
		}, false, ""},
		{"route-a-source", "the next key", []string{"press switcher input-6 input-5 input-3 off"}, true, "another key"},
		{"route-a-source", "another source", []string{"press switcher input-5 input-4 input-3 off"}, true, "another source"},
		{"route-a-source", "a source for OFF", []string{"press switcher input-5 input-3 input-16"}, false, "carry nothing"},
		{"run-an-effect", "another effect", []string{"set dve recall 3"}, false, "another effect"},
		{"call-a-camera", "another camera", []string{"press keyboard digit-3 camera"}, false, "another camera"},
		{"noisy-line", "the switcher's own key", []string{"press switcher input-7"}, false, "own key"},
		{"noisy-line", "the next key", []string{"press desk input-8"}, false, "another source"},
		{"local-lockout", "RESET TIMER for ZERO LOC", []string{
			"choose 3", "send recorder remote BREAK 82 80 02 02 7A 00 84", "press recorder stop reset-timer",
		}, false, "moved no tape"},
		{"left-in-local", "a wrong answer", []string{"choose 2"}, false, "Not “Play had a bad checksum”. 20 01 21"},
		{"left-in-local", "Standby on by wire, then RUN", []string{
			"choose 3", "set dve local false", "send dve editor 20 05 25", "press dve play",
		}, false, "RUN key"},
		{"command-a-switcher", "a key before the question", []string{
			"press switcher input-3", "send switcher rs232 00 A0", "choose 2", "send switcher rs232 00 84",
		}, false, "only asks"},
		{"call-a-camera", "STORE for PRESET", []string{
			"press keyboard digit-2 camera digit-3 store-preset",
		}, false, "STORE has"},
	} {
		t.Run(test.drill+", "+test.name, func(t *testing.T) {
			t.Parallel()
			d := drills[slices.IndexFunc(drills, func(d *Drill) bool { return d.ID == test.drill })]
			run := attempted(t, d, test.actions...)
			explained := strings.Join(run.Mistakes, " ")
			asWanted := strings.Contains(explained, test.explained) && (explained == "") == (test.explained == "")
			if run.Passed() != test.passes || !asWanted {
				t.Errorf("at step %d, passed: %v, explained: %q", run.Step+1, run.Passed(), explained)
			}
		})
	}
}
