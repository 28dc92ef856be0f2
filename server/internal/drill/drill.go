// Package drill reads drills from their files, and runs them on a rack.
//
// A drill brings its own rack, so that it shows only the units that it needs and
// starts the same way each time.
package drill

import (
	"time"

	"fieldrack/server/internal/goal"
	"fieldrack/server/internal/rackfile"
)

// The limits of a drill.
const (
	MaxSize    = 64 << 10 // bytes in its file
	MaxDevices = 16
	MaxSteps   = 20
	MaxActions = 100 // in one script
	MaxItems   = 16  // phases, choices, mistakes or lights of one step
	MaxText    = 600 // characters that a trainee is to read

	maxTaps = 8 // different uses of traffic(), each of which keeps a port's log open
	// maxWait bounds a wait, a phase, and the time that a condition may take to come true.
	maxWait = 2 * time.Minute
	// maxScript bounds the waits of one script together.
	maxScript = 5 * time.Minute
)

// Levels names the grades of drills, from level 1.
var Levels = []string{"First steps", "Everyday work", "Programming", "Fault-finding"}

// Drill is a checked file. It is not changed once made.
type Drill struct {
	ID, Name, Summary string
	Level, Minutes    int
	// File is the text that it was read from.
	File string

	Rack  *rackfile.Rack
	Steps []Step
	// Done is what the trainee is told at the end.
	Done string

	setup    script
	mistakes []Mistake // of every step
	wrong    script    // an attempt that must not pass

	// These are all that the file has, wherever they stand.
	conditions []*condition
	controls   []mention
}

// Step is one thing to do.
type Step struct {
	Say, Hint string
	Lights    []Target
	// Traffic is the port whose traffic view the step needs, if any.
	Traffic *Target
	Choices []Choice

	// A step with no choices is done when the rack has gone through its phases.
	phases   []phase
	mistakes []Mistake
	begin    script // done to the rack as the step begins
	solution script
	line     int
}

// Place returns where on a unit's front the step begins, or nil.
func (s *Step) Place() *Target {
	if len(s.Lights) == 0 || s.Lights[0].Kind == portTarget {
		return nil
	}
	return &s.Lights[0]
}

// Tool returns the button of the page, rather than of a panel, with which the
// step's solution begins, or nil.
func (s *Step) Tool() *Target {
	for _, a := range s.solution {
		if name := tools[a.verb]; name != "" {
			return &Target{Device: a.target.Device, Kind: toolTarget, Name: name}
		}
		if a.verb != wait && a.verb != until {
			break
		}
	}
	return nil
}

// tools names the button behind which a person does an action.
var tools = map[verb]string{send: "send", fault: "faults", mend: "faults", rewire: "edit"}

// Target is something on a unit that the coach can light.
type Target struct {
	Device string `json:"device"`
	Kind   string `json:"kind" jsonschema:"control, port, tape or tool."`
	Name   string `json:"name"`
	Value  string `json:"value,omitempty" jsonschema:"Picks one of a control's keys."`
}

// The kinds of [Target].
const (
	controlTarget = "control"
	portTarget    = "port"
	tapeTarget    = "tape"
	toolTarget    = "tool"
)

// Choice is one answer to a step's question.
type Choice struct {
	Text string
	// why says what is wrong with it, and is empty for the right one.
	why string
}

// Mistake is something that trainees often get wrong. While it lasts, the step
// is not done.
type Mistake struct {
	Say string
	// Spoils is set if it cannot be put right, and so ends the attempt.
	Spoils bool

	when *condition
}

// condition is an expression and its place in the file.
type condition struct {
	*goal.Expr

	line int
}

// mention is a control and the line that names it.
type mention struct {
	Target

	line int
}
