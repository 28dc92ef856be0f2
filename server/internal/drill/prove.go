package drill

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/goal"
	"fieldrack/server/internal/rackfile"
)

const (
	// idleTime is how long doing nothing is given to pass a step.
	idleTime = 10 * time.Second
	// wrongTime is how long the wrong attempt is given to pass, once it has been played.
	wrongTime = 30 * time.Second
)

// tick runs a paused rack on by about an [Interval].
func (r *Run) tick(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return r.stage.Rack.Step(int(r.drill.Rack.Video.Standard.FieldAt(Interval)))
}

// hurry runs a paused rack until a condition holds, or until a time has passed
// since the hand last had anything to do.
func (r *Run) hurry(ctx context.Context, patience time.Duration, done func() bool) error {
	for idleSince := r.sight.now; r.sight.now-idleSince < patience; {
		if err := r.tick(ctx); err != nil {
			return err
		}
		if err := r.Look(); err != nil {
			return err
		}
		if r.hand.busy() || r.scene.busy() {
			idleSince = r.sight.now
		} else if done() || r.Over() {
			break
		}
	}
	return nil
}

// solve plays the present step's solution at full speed.
func (r *Run) solve(ctx context.Context) error {
	number, mistakes := r.Step, len(r.Mistakes)
	line := r.drill.Steps[number].line
	r.hand.refusal = nil
	r.Show(0)
	err := r.hurry(ctx, maxWait, func() bool { return r.Step > number })
	switch {
	case err != nil:
		return err
	case len(r.Mistakes) > mistakes:
		return faultAt(line, "Correct the solution, or the mistake's condition.",
			"the solution of step %d makes the mistake %.80q", number+1, r.Mistakes[mistakes])
	case r.Step == number && r.hand.refusal != nil:
		return r.hand.refusal
	case r.Step == number:
		return faultAt(line, "Compare the goal with the unit's state after the solution.",
			"the solution of step %d does not reach its goal", number+1)
	default:
		return nil
	}
}

// Prove tries a drill on racks of its own, at full speed. Its controls and keys
// must exist, its solution must pass with no mistake, no step may pass by
// itself, and its wrong attempt must not pass. A flaw is a [*rackfile.Fault].
func Prove(ctx context.Context, d *Drill, models []*devices.Model) error {
	stages := newRehearsal(d, models)
	defer stages.Close()
	err := stages.try(ctx, 0, func(r *Run) error {
		for !r.Passed() {
			if err := r.solve(ctx); err != nil {
				return err
			}
		}
		return nil
	})
	for number := 0; err == nil && number < len(d.Steps); number++ {
		err = stages.try(ctx, number, func(r *Run) error { return r.refuseIdleness(ctx, number) })
	}
	if err != nil || len(d.wrong) == 0 {
		return err
	}
	return stages.try(ctx, 0, func(r *Run) error {
		if err := r.attempt(ctx, d.wrong); err != nil || !r.Passed() {
			return err
		}
		return faultAt(d.wrong[0].line, "Tighten a goal, or add a mistake.", "the wrong attempt passes")
	})
}

func (r *Run) refuseIdleness(ctx context.Context, number int) error {
	if err := r.hurry(ctx, idleTime, func() bool { return r.Step > number }); err != nil || r.Step == number {
		return err
	}
	return faultAt(r.drill.Steps[number].line, "Tighten its goal, or join it to the step before.",
		"step %d passes when nothing is done", number+1)
}

// attempt plays a script as a trainee's whole attempt.
func (r *Run) attempt(ctx context.Context, s script) error {
	r.hand.play(s)
	return r.hurry(ctx, wrongTime, r.Passed)
}

// rehearsal is an engine for one drill, with no ports, no storage, and a clock
// that stands still.
type rehearsal struct {
	*engine.Engine

	drill  *Drill
	models []*devices.Model
}

func newRehearsal(d *Drill, models []*devices.Model) rehearsal {
	options := engine.Options{Clock: &engine.SteppedClock{}, Storage: engine.Forgetful{}, Log: slog.New(slog.DiscardHandler)}
	return rehearsal{Engine: engine.New(options), drill: d, models: models}
}

// try calls back with a fresh run that has got past so many steps.
func (h rehearsal) try(ctx context.Context, skip int, use func(*Run) error) error {
	h.Remove(h.drill.Rack.ID)
	rack, err := h.Apply(ctx, h.drill.Rack)
	if err != nil {
		return err
	}
	if fault := h.drill.checkNames(rack); fault != nil {
		return fault
	}
	edit := func(change func(rackfile.Document) error) error { return h.edit(ctx, rack, change) }
	r, err := beginPaused(ctx, h.drill, Stage{Rack: rack, Edit: edit}, skip)
	if err != nil {
		return err
	}
	defer r.Close()
	return use(r)
}

func (h rehearsal) edit(ctx context.Context, rack *engine.Rack, change func(rackfile.Document) error) error {
	document := rack.Spec().Document()
	if err := change(document); err != nil {
		return err
	}
	spec, err := rackfile.FromDocument(document, ".", h.models)
	if err != nil {
		return err
	}
	if len(spec.Outside()) > 0 {
		return faultAt(0, "Write attach=cable:NAME.", cablesOnly)
	}
	_, err = h.Apply(ctx, spec)
	return err
}

// checkNames looks for the controls and keys that the file names, in the running units.
func (d *Drill) checkNames(rack *engine.Rack) *rackfile.Fault {
	s := newSight(rack, nil)
	defer s.close()
	for _, m := range d.controls {
		controls := s.unit(m.Device).Controls
		fault := goal.CheckPart(m.Device, "control", m.Name, controls, func(c devices.Control) string { return c.Name })
		if fault != nil {
			fault.Line = m.line
			return fault
		}
	}
	for _, c := range d.conditions {
		for _, key := range c.Keys {
			state, _ := s.State(key.Device).(map[string]any)
			known := slices.Sorted(maps.Keys(state))
			fault := goal.CheckPart(key.Device, "state key", key.Name, known, func(k string) string { return k })
			if fault != nil {
				fault.Line = c.line
				return fault
			}
		}
	}
	return nil
}
