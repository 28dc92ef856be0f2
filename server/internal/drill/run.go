package drill

import (
	"context"
	"fmt"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/goal"
	"fieldrack/server/internal/rackfile"
)

const (
	// Interval is the most rack time that should pass between calls of [Run.Look].
	Interval = 100 * time.Millisecond
	// linger is how long a mistake is still explained once it is over, so that a brief one can be read.
	linger = 8 * time.Second
)

// Stage is a rack that is as a drill describes it, and has nothing stored.
type Stage struct {
	Rack *engine.Rack
	// Edit changes the rack's description while it runs.
	Edit func(func(rackfile.Document) error) error
}

// Run is one go at a drill. It is for one goroutine, and must be closed.
type Run struct {
	// Step is the one to do now, from 0. After the last it is len(Steps).
	Step int
	// Spoilt is set after a mistake that cannot be put right.
	Spoilt bool
	// Problem explains the mistake that lasts, or one that was made just now.
	Problem string
	// Mistakes lists what was explained, in order.
	Mistakes []string

	drill  *Drill
	stage  Stage
	sight  *sight
	checks map[*condition]*goal.Check

	// These are of the present step.
	sequence        sequence
	answered        bool // rightly
	earlierMistakes int
	problemUntil    time.Duration

	scene player // the steps' own scripts
	hand  player // stands in for the trainee
}

// Begin brings a stage to a drill's starting state, and then, by playing their
// solutions at full speed, past so many steps.
func Begin(ctx context.Context, d *Drill, stage Stage, skip int) (*Run, error) {
	r, err := beginPaused(ctx, d, stage, skip)
	if err != nil {
		return nil, err
	}
	return r, stage.Rack.Pause(false)
}

func beginPaused(ctx context.Context, d *Drill, stage Stage, skip int) (*Run, error) {
	if err := stage.Rack.Pause(true); err != nil {
		return nil, err
	}
	r := &Run{drill: d, stage: stage, sight: newSight(stage.Rack, d.taps())}
	r.scene, r.hand = player{run: r}, player{run: r, pace: pace, forgiving: true}
	err := r.setUp(ctx)
	for err == nil && r.Step < skip {
		err = r.solve(ctx)
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Run) setUp(ctx context.Context) error {
	r.follow()
	r.scene.play(slices.Concat(r.drill.setup, script{{verb: wait, length: settle}}))
	for r.scene.busy() {
		if err := r.tick(ctx); err != nil {
			return err
		}
		r.sight.refresh()
		if err := r.scene.advance(); err != nil {
			return err
		}
	}
	r.follow() // this is the state that start() speaks of
	for _, m := range r.drill.mistakes {
		r.checks[m.when].Begin()
	}
	return r.beginStep()
}

func (r *Run) follow() {
	r.sight.refresh()
	r.checks = map[*condition]*goal.Check{}
	for _, c := range r.drill.conditions {
		r.checks[c] = c.Follow(r.sight)
	}
}

// Close lets go of the rack.
func (r *Run) Close() { r.sight.close() }

// News holds a token when the rack has changed, and is worth a look.
func (r *Run) News() <-chan struct{} { return r.sight.watcher.C }

// Passed reports whether every step is done.
func (r *Run) Passed() bool { return r.Step == len(r.drill.Steps) }

// Over reports whether there is nothing more to look for.
func (r *Run) Over() bool { return (r.Passed() || r.Spoilt) && !r.hand.busy() }

func (r *Run) beginStep() error {
	step := &r.drill.Steps[r.Step]
	r.scene.play(step.begin)
	err := r.scene.advance()
	r.sequence, r.answered, r.earlierMistakes = sequence{phases: step.phases}, false, len(r.Mistakes)
	for _, p := range step.phases {
		r.checks[p.when].Begin()
	}
	for _, m := range step.mistakes {
		r.checks[m.when].Begin()
	}
	return err
}

// Look does what is due of any script, and checks the rack. An error is that of
// a script, which has then been dropped; the run can go on.
func (r *Run) Look() error {
	r.sight.refresh()
	if err := r.scene.advance(); err != nil {
		return err
	}
	if err := r.hand.advance(); err != nil {
		return err
	}
	if r.Passed() || r.Spoilt {
		return nil
	}
	if gone := r.missing(); gone != "" {
		r.explain(fmt.Sprintf("The unit “%s” has been taken out of the rack, and the drill needs it. Press Start again.", gone))
		return nil
	}
	step := &r.drill.Steps[r.Step]
	reached, mistaken := r.reached(step), r.mistaken(step)
	if !reached || mistaken || r.scene.busy() {
		return nil
	}
	r.Step, r.Problem = r.Step+1, ""
	if r.Passed() {
		return nil
	}
	return r.beginStep()
}

// missing returns the id of a unit of the drill that has left the rack, if any.
// Its state would read as null, which some goals would take for success.
func (r *Run) missing() string {
	spec := r.stage.Rack.Spec()
	for i := range r.drill.Rack.Devices {
		if id := r.drill.Rack.Devices[i].ID; spec.Device(id) == nil {
			return id
		}
	}
	return ""
}

func (r *Run) reached(step *Step) bool {
	if len(step.Choices) > 0 {
		return r.answered
	}
	holds := make([]bool, len(step.phases))
	for i, p := range step.phases {
		holds[i] = r.checks[p.when].Holds()
	}
	return r.sequence.advance(r.sight.now, holds)
}

// mistaken notes new mistakes, and reports whether any lasts.
func (r *Run) mistaken(step *Step) (lasts bool) {
	if r.sight.now > r.problemUntil && len(step.Choices) == 0 { // a wrong answer stands until the next
		r.Problem = ""
	}
	for _, m := range slices.Concat(step.mistakes, r.drill.mistakes) {
		if !r.checks[m.when].Holds() {
			continue
		}
		if !r.Spoilt && (!lasts || m.Spoils) {
			r.explain(m.Say)
		}
		lasts, r.Spoilt = true, r.Spoilt || m.Spoils
	}
	return lasts
}

// explain tells of a mistake, which counts once in each step however often it is made.
func (r *Run) explain(mistake string) {
	r.Problem, r.problemUntil = mistake, r.sight.now+linger
	if !slices.Contains(r.Mistakes[r.earlierMistakes:], mistake) {
		r.Mistakes = append(r.Mistakes, mistake)
	}
}

// Answer picks one of the present step's choices, from 0. The next look judges it.
func (r *Run) Answer(choice int) error {
	if r.Passed() || r.Spoilt || len(r.drill.Steps[r.Step].Choices) == 0 {
		return &engine.RefusedError{Reason: "this step asks no question"}
	}
	choices := r.drill.Steps[r.Step].Choices
	if choice < 0 || choice >= len(choices) {
		return devices.BadInput("the choices are 1 to %d", len(choices))
	}
	if r.answered = choices[choice].isRight(); !r.answered {
		r.explain(fmt.Sprintf("Not “%s”. %s", choices[choice].Text, choices[choice].why))
	}
	return nil
}

// Show plays the present step's solution at a pace that can be followed, with a
// pause before and after it.
func (r *Run) Show(pause time.Duration) {
	rest := script{{verb: wait, length: pause}}
	r.hand.play(slices.Concat(rest, r.drill.Steps[r.Step].solution, rest))
}

// Showing reports whether a solution is being played.
func (r *Run) Showing() bool { return r.hand.busy() }

// Shown returns what the solution touched last, and words for what a light cannot show.
func (r *Run) Shown() (touched []Target, caption string) {
	switch a := r.hand.last; {
	case a == nil:
		return nil, ""
	case a.verb == choose:
		return nil, "Answer: " + a.text
	case a.verb == send, a.verb == fault, a.verb == mend: // done in the traffic view
		return nil, a.caption()
	default:
		return []Target{a.target}, a.caption()
	}
}
