package practice

import (
	"slices"

	"fieldrack/server/internal/drill"
	"fieldrack/store"
)

// The outcomes of an attempt.
const (
	Running = "running"
	Passed  = "passed"
	Shown   = "shown"  // it reached the end, but the coach played a step
	Failed  = "failed" // a mistake could not be put right
	Left    = "left"   // it was given up, or its rack stopped
)

// Status is what the coach says of a person's newest attempt.
type Status struct {
	Revision int64  `json:"revision" jsonschema:"Changes whenever the rest does."`
	Attempt  int64  `json:"attempt"`
	Person   string `json:"person"`
	Rack     string `json:"rack"`
	Drill    string `json:"drill"`
	Name     string `json:"name"`
	Outcome  string `json:"outcome" jsonschema:"running, passed, shown, failed or left."`
	Step     int    `json:"step" jsonschema:"The step to do now, from 1. After the last it is steps + 1."`
	Steps    int    `json:"steps"`
	Seconds  int    `json:"seconds" jsonschema:"From the start to the last step, hint or mistake."`
	Hints    int    `json:"hints"`
	Shown    int    `json:"shown" jsonschema:"How often the coach has played a solution."`
	Mistakes int    `json:"mistakes"`

	Say     string         `json:"say,omitempty" jsonschema:"The instruction, or the closing words."`
	Place   *drill.Target  `json:"place,omitempty" jsonschema:"What should be in sight as the step begins."`
	Choices []string       `json:"choices,omitempty"`
	Traffic *drill.Target  `json:"traffic,omitempty" jsonschema:"The port whose traffic the step needs."`
	HasHint bool           `json:"has_hint,omitempty"`
	Hint    string         `json:"hint,omitempty" jsonschema:"Only once it has been asked for."`
	Lights  []drill.Target `json:"lights,omitempty" jsonschema:"What the hint points at, or what the coach has just worked."`
	Problem string         `json:"problem,omitempty" jsonschema:"The explanation of a mistake."`
	Showing bool           `json:"showing,omitempty" jsonschema:"The coach is playing the step's solution."`
	Doing   string         `json:"doing,omitempty" jsonschema:"What it has just typed or sent."`
	Next    string         `json:"next,omitempty" jsonschema:"The drill that follows this one."`
}

func statusOf(record *store.Attempt) Status {
	return Status{
		Attempt: record.ID, Person: record.Person, Rack: DrillRackID(record.Person),
		Drill: record.Drill, Name: record.DrillName,
		Outcome: record.Outcome, Step: record.StepsDone + 1, Steps: record.Steps, Seconds: record.Seconds,
		Hints: record.Hints, Shown: record.Shown, Mistakes: len(record.Mistakes),
	}
}

func (a *attempt) status() Status {
	status := statusOf(&a.record)
	status.Next = a.next
	switch status.Outcome {
	case Passed, Shown:
		status.Say = a.drill.Done
		return status
	case Left:
		return status
	}
	step := &a.drill.Steps[a.record.StepsDone]
	status.Say, status.Traffic, status.Problem = step.Say, step.Traffic, a.run.Problem
	status.Place, status.HasHint = step.Place(), step.Hint != "" || len(step.Lights) > 0 || step.Tool() != nil
	for _, choice := range step.Choices {
		status.Choices = append(status.Choices, choice.Text)
	}
	if a.hinted {
		status.Hint, status.Lights = step.Hint, step.Lights
		if tool := step.Tool(); tool != nil {
			status.Lights = append(slices.Clone(step.Lights), *tool)
		}
	}
	if a.showing {
		status.Showing, status.Hint = true, step.Hint
		status.Lights, status.Doing = a.run.Shown()
	}
	return status
}
