package practice

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/racks"
	"fieldrack/store"
)

// school is all of training, on a real store and a stepped clock.
type school struct {
	*Coach

	t     testing.TB
	clock *engine.SteppedClock
	racks *Racks
}

func openSchool(t testing.TB, folders ...string) *school {
	t.Helper()
	s, log, dir := &school{t: t, clock: &engine.SteppedClock{}}, slog.New(slog.DiscardHandler), t.TempDir()
	data := must(store.Open(dir))
	running := engine.New(engine.Options{Clock: s.clock, Storage: racks.Storage{Store: data}, Log: log})
	shared := must(rackfile.Parse([]byte(`id = "shared"`), dir, nil))
	options := racks.Options{Engine: running, Store: data, Models: catalog.Models(), Dir: dir, Log: log}
	manager := must(racks.Start(t.Context(), options, []*rackfile.Rack{shared}))
	s.racks = must(NewRacks(manager))
	s.Coach = must(NewCoach(t.Context(), manager, must(OpenLibrary(t.Context(), data, options.Models, folders))))
	t.Cleanup(func() {
		s.Close()
		running.Close()
		data.Close()
	})
	return s
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s *school) press(rack, key string) {
	s.t.Helper()
	ctx := s.t.Context()
	if err := must(s.manager.Get(ctx, rack)).Control(ctx, "", "switcher", key, devices.Press, nil); err != nil {
		s.t.Fatal(err)
	}
}

func (s *school) input(rack string) string {
	return must(must(s.manager.Get(s.t.Context(), rack)).Device("switcher")).Summary
}

// await moves the clock on until the trainee's status is as wanted.
func (s *school) await(wanted func(Status) bool) Status {
	s.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(breather) {
		status := must(s.Status(s.t.Context(), "trainee-1", -1))
		if wanted(status) {
			return status
		}
		if time.Now().After(deadline) {
			s.t.Fatalf("the status stays %+v", status)
		}
		s.clock.Fields(devices.NTSC, 20)
	}
}

func onStep(n int) func(Status) bool { return func(s Status) bool { return s.Step == n } }

func (s *school) row(after time.Duration) Progress {
	return must(s.Class(s.t.Context(), nil, time.Now().Add(after)))[0]
}

func TestAPracticeRackKeepsItsWorkThroughSleepAndDrillsUntilItIsReset(t *testing.T) {
	s := openSchool(t)
	id := must(s.racks.Open(t.Context(), "trainee-1", "")).ID()
	s.press(id, "input-7")
	s.press(must(s.Start(t.Context(), "trainee-1", "route-a-source")).Rack, "input-5")

	s.manager.Sleep(0, s.KeepsAwake)
	if _, err := s.manager.Engine.Rack(id); err == nil {
		t.Error("it is awake")
	}
	if again := must(s.racks.Open(t.Context(), "trainee-1", "")).ID(); again != id || s.input(id) != "Input 7" {
		t.Errorf("the second visit found %s at %s", again, s.input(again))
	}
	if other := must(s.racks.Open(t.Context(), "trainee-2", "")).ID(); s.input(other) != "Input 1" {
		t.Error("one trainee has another's work")
	}
	if must(s.racks.Reset(t.Context(), id)); s.input(id) != "Input 1" {
		t.Error("the reset kept the input")
	}
	for _, other := range []string{"shared", DrillRackID("trainee-1")} {
		if _, err := s.racks.Reset(t.Context(), other); err == nil {
			t.Errorf("%s was reset", other)
		}
	}
	if status := s.await(onStep(2)); status.Outcome != Running {
		t.Errorf("the drill did not outlast the sleep: %+v", status)
	}
}

func TestThePracticeRackHasEveryFamilyOnCables(t *testing.T) {
	spec := must(rackfile.Parse(practiceFile, ".", catalog.Models()))
	for _, model := range catalog.Models() {
		if !slices.ContainsFunc(spec.Devices, func(d rackfile.Device) bool { return d.Model.Family == model.Family }) {
			t.Errorf("it has no %s", model.Family)
		}
	}
	if outside := spec.Outside(); len(outside) > 0 {
		t.Errorf("it reaches %v", outside)
	}
}

func TestTheLimitHoldsForRequestsAtOnce(t *testing.T) {
	s := openSchool(t)
	s.racks.limit = 3
	var requests sync.WaitGroup
	for i := range 10 {
		requests.Go(func() {
			_, err := s.racks.Open(t.Context(), "trainee-1", fmt.Sprint(i/2))
			if err != nil && !strings.Contains(err.Error(), "limit of 3") {
				t.Error(err)
			}
		})
	}
	requests.Wait()
	if must(s.Start(t.Context(), "trainee-1", "route-a-source")); s.racks.count() != 3 {
		t.Errorf("there are %d", s.racks.count())
	}
}

func TestTimeHintsAndMistakesAreStored(t *testing.T) {
	s := openSchool(t)
	status := must(s.Start(t.Context(), "trainee-1", "route-a-source"))
	if status.Hint != "" || status.Lights != nil {
		t.Errorf("the hint came unasked: %+v", status)
	}
	must(s.Hint("trainee-1"))
	if status = must(s.Hint("trainee-1")); status.Hints != 1 || status.Lights[0].Name != "input-5" {
		t.Errorf("got %+v", status)
	}
	if s.row(0).Stuck || !s.row(stuckAfter).Stuck {
		t.Error("being stuck does not go by the time on the step")
	}
	s.press(status.Rack, "input-5")
	s.await(onStep(2))
	s.press(status.Rack, "input-2")
	s.await(func(s Status) bool { return strings.Contains(s.Problem, "CAM 1") })
	s.press(status.Rack, "input-3")
	s.await(onStep(3))
	s.press(status.Rack, "off")
	s.await(func(s Status) bool { return s.Outcome == Passed && s.Next == "run-an-effect" })

	got := must(s.manager.Store.Attempts(t.Context(), "trainee-1"))[0]
	if got.Outcome != Passed || got.StepsDone != 3 || got.Hints != 1 || len(got.Mistakes) != 1 || s.row(0).Passed != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestBeingShownIsNoPass(t *testing.T) {
	s := openSchool(t)
	rack := must(s.Start(t.Context(), "trainee-1", "route-a-source")).Rack
	s.press(rack, "input-5")
	s.await(onStep(2))
	s.press(rack, "input-16")
	if status := must(s.Show("trainee-1")); !status.Showing || status.Step != 2 || s.input(rack) != "Input 5" {
		t.Errorf("it shows from %s: %+v", s.input(rack), status)
	}
	if status := s.await(onStep(3)); status.Showing || s.input(rack) != "Input 3" {
		t.Errorf("it left %s: %+v", s.input(rack), status)
	}
	s.press(rack, "off")
	if status := s.await(onStep(4)); status.Outcome != Shown || s.row(0).Passed != 0 {
		t.Errorf("got %+v", status)
	}
}

func TestWrongAnswersMakeATraineeStuck(t *testing.T) {
	s := openSchool(t)
	must(s.Start(t.Context(), "trainee-1", "wrong-address"))
	if _, err := s.Answer("trainee-1", 4); err == nil {
		t.Error("there is a fourth choice")
	}
	must(s.Answer("trainee-1", 1))
	if status := must(s.Answer("trainee-1", 3)); status.Step != 1 || !s.row(0).Stuck {
		t.Errorf("got %+v", status)
	}
	if status := must(s.Answer("trainee-1", 2)); status.Step != 2 || s.row(0).Stuck {
		t.Errorf("got %+v", status)
	}
}

func TestAnAttemptIsLeftForAnotherOrWithItsRack(t *testing.T) {
	s := openSchool(t)
	must(s.Start(t.Context(), "trainee-1", "run-an-effect"))
	first := must(s.Start(t.Context(), "trainee-1", "route-a-source"))
	s.manager.Sleep(0, func(*engine.Rack) bool { return false })
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	must(s.Status(ctx, "trainee-1", first.Revision))
	for _, attempt := range must(s.manager.Store.Attempts(t.Context(), "trainee-1")) {
		if attempt.Outcome != Left {
			t.Errorf("got %+v", attempt)
		}
	}
	if _, err := s.Hint("trainee-1"); err == nil {
		t.Error("it still gives hints")
	}
}

func TestAFolderAddsItsSoundDrills(t *testing.T) {
	folder, pattern := t.TempDir(), must(os.ReadFile("../drill/shipped/101-route-a-source.toml"))
	mine := strings.Replace(string(pattern), "route-a-source", "mine", 1)
	for name, text := range map[string]string{
		"copy.toml": string(pattern), "mine.TOML": mine, "notes.txt": "?",
		"slip.toml": strings.Replace(mine, "level", "lever", 1),
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	library := openSchool(t, folder).library
	faults := strings.Join(library.Faults, "\n")
	if len(library.Faults) != 2 || !strings.Contains(faults, "copy.toml, the id") ||
		!strings.Contains(faults, "slip.toml, line 4") {
		t.Errorf("got %s", faults)
	}
	if must(library.Get("mine")).Origin != Folder || library.Delete(t.Context(), "mine") == nil {
		t.Error("it is taken for an upload")
	}
}

func BenchmarkOpenARack(b *testing.B) {
	s := openSchool(b)
	s.racks.limit = 1 << 30
	for i := 0; b.Loop(); i++ {
		must(s.racks.Open(b.Context(), "trainee-1", fmt.Sprint(i)))
	}
}
