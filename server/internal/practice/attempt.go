package practice

import (
	"time"

	"fieldrack/server/internal/drill"
	"fieldrack/store"
)

// attempt is one go at a drill. It may take several runs, since showing a step
// starts a fresh one.
type attempt struct {
	drill  *drill.Drill
	next   string // the id of the drill that follows
	record store.Attempt
	run    *drill.Run
	taken  int // how many of the run's mistakes are in the record

	// These are of the present step.
	stepBegan       time.Time
	earlierMistakes int
	hinted, showing bool
}

func (a *attempt) running() bool { return a.record.Outcome == Running }

// catchUp brings the record into line with the run, and reports whether it changed.
func (a *attempt) catchUp() (changed bool) {
	run, record := a.run, &a.record
	changed = len(run.Mistakes) > a.taken
	record.Mistakes, a.taken = append(record.Mistakes, run.Mistakes[a.taken:]...), len(run.Mistakes)

	// A step that is shown stays before the trainee until its solution has played out.
	if run.Showing() {
		return changed
	}
	if run.Step != record.StepsDone {
		record.StepsDone, changed = run.Step, true
		a.stepBegan, a.earlierMistakes, a.hinted, a.showing = time.Now(), len(record.Mistakes), false, false
	}
	switch {
	case run.Spoilt:
		record.Outcome = Failed
	case run.Passed() && record.Shown > 0:
		record.Outcome = Shown
	case run.Passed():
		record.Outcome = Passed
	}
	a.showing = a.showing && a.running()
	return changed || !a.running()
}
