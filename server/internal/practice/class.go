package practice

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"fieldrack/store"
)

// A trainee is stuck after so long on one step, or so many mistakes in it.
const (
	stuckAfter    = 2 * time.Minute
	stuckMistakes = 2
)

// Roster holds each trainee's class, by name.
type Roster map[string]string

// Progress is a row of the instructor's page.
type Progress struct {
	Name   string `json:"name"`
	Class  string `json:"class"`
	Passed int    `json:"passed" jsonschema:"How many different drills."`
	// PracticeRack is empty until it has been opened.
	PracticeRack string `json:"practice_rack,omitempty"`

	Attempt     *Status `json:"attempt,omitempty" jsonschema:"The newest, if any."`
	StepSeconds int     `json:"step_seconds,omitempty" jsonschema:"Time on the present step, while it is running."`
	Stuck       bool    `json:"stuck"`
}

// Class returns the progress of everyone who is on a roster or has tried a
// drill, by class and name.
func (c *Coach) Class(ctx context.Context, roster Roster, now time.Time) ([]Progress, error) {
	last, err := c.manager.Store.LastAttempts(ctx)
	if err != nil {
		return nil, err
	}
	passed, err := c.manager.Store.DrillsPassed(ctx)
	if err != nil {
		return nil, err
	}
	people := map[string]Progress{}
	for name := range roster {
		people[name] = Progress{}
	}
	for _, record := range last {
		people[record.Person] = c.progress(&record, now)
	}
	rows := make([]Progress, 0, len(people))
	for name, row := range people {
		row.Name, row.Class, row.Passed = name, roster[name], passed[name]
		if id := rackID(practicePrefix, name, ""); c.manager.Owner(id) == name {
			row.PracticeRack = id
		}
		rows = append(rows, row)
	}
	slices.SortFunc(rows, func(a, b Progress) int {
		return cmp.Or(cmp.Compare(a.Class, b.Class), cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)))
	})
	return rows, nil
}

func (c *Coach) progress(record *store.Attempt, now time.Time) Progress {
	_, p := c.posted(DrillRackID(record.Person))
	if p == nil || p.Attempt != record.ID {
		return Progress{Attempt: new(statusOf(record))}
	}
	row := Progress{Attempt: &p.Status}
	if p.Outcome == Running {
		onStep := now.Sub(p.stepBegan)
		row.StepSeconds, row.Stuck = int(onStep.Seconds()), onStep >= stuckAfter || p.stepMistakes >= stuckMistakes
	}
	return row
}

// Best holds a person's best result at each drill, by its id: the fastest pass,
// or failing that the newest attempt.
func Best(attempts []store.Attempt) map[string]store.Attempt {
	best := map[string]store.Attempt{}
	for _, a := range attempts {
		if old := best[a.Drill]; old.Outcome != Passed || a.Outcome == Passed && a.Seconds < old.Seconds {
			best[a.Drill] = a
		}
	}
	return best
}

// Results returns a table of attempts, with a row of headings first.
func Results(attempts []store.Attempt, roster Roster) [][]string {
	rows := [][]string{{
		"trainee", "class", "drill", "name", "started", "outcome", "seconds", "steps_done", "steps",
		"hints", "shown", "mistakes", "explanations",
	}}
	for _, a := range attempts {
		rows = append(rows, []string{
			a.Person, roster[a.Person], a.Drill, a.DrillName, a.Started.UTC().Format(time.RFC3339), a.Outcome,
			strconv.Itoa(a.Seconds), strconv.Itoa(a.StepsDone), strconv.Itoa(a.Steps),
			strconv.Itoa(a.Hints), strconv.Itoa(a.Shown), strconv.Itoa(len(a.Mistakes)), strings.Join(a.Mistakes, " | "),
		})
	}
	return rows
}
