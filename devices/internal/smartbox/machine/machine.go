// Package machine runs the SmartBox's control language. It is a stack machine
// that can stop after any instruction, and all that it is doing is in its
// [State], which can be kept as JSON.
package machine

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"fieldrack/devices/internal/smartbox/board"
	"fieldrack/devices/internal/smartbox/syntax"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// The limits.
const (
	StepsPerField = 1000
	MaxDepth      = 64 // procedures within procedures
	MaxVariables  = 200
	MaxText       = 255 // characters in a value

	// workspaceCost is the steps charged for reading or changing a whole
	// procedure, which is far more work than any other instruction.
	workspaceCost = StepsPerField / 2
	// eventCost is the steps charged for an event, with one more for each
	// character. It holds a program to a few events in a field.
	eventCost = StepsPerField / 5
	// commandSteps is the least that a new command starts with, so that a short
	// one is over before the host can send the next.
	commandSteps = StepsPerField / 5

	// nextField is the end of a wait that lasts for the rest of this field.
	nextField = time.Duration(1 << 62)
)

var errEscape = errors.New("escape")

// State is everything that a machine is doing.
type State struct {
	Frames    []frame                 `json:"frames,omitempty"` // the command, then the procedures that it is in
	Stack     []syntax.Value          `json:"stack,omitempty"`
	Variables map[string]syntax.Value `json:"variables,omitempty"`

	Steps int           `json:"steps"` // left in this field
	Until time.Duration `json:"until"` // the end of a WAIT, or 0
	Late  time.Duration `json:"late"`  // how long ago the last WAIT ended, if in this field
	// Awaiting is the event whose answer the program needs, if its Event is not 0.
	Awaiting wire.Notice `json:"awaiting"`
	Held     bool        `json:"held"` // by the trace, until TraceCont
	// Outbox holds events for the host. The program does not go on until its
	// owner has emptied it.
	Outbox []wire.Notice `json:"outbox,omitempty"`

	Tracing    bool                `json:"tracing"`
	HideLabels bool                `json:"hide_labels"` // LBLS OFF
	Open       [wire.Channels]bool `json:"open"`
	Seed       uint32              `json:"seed"`
	// Loaded holds the procedures that have been parsed, as of a revision of the
	// workspace. Parsing costs steps, so this is part of the state.
	Loaded   map[string]*program `json:"loaded,omitempty"`
	Revision int                 `json:"revision"`
}

// Machine is the language engine of one box.
type Machine struct {
	State

	board *board.Board
	space *workspace.Workspace
	now   func() time.Duration
	flags func() wire.Flags // of the host that events go to
}

// New returns an idle machine.
func New(b *board.Board, space *workspace.Workspace, now func() time.Duration, flags func() wire.Flags) *Machine {
	return &Machine{State: State{Steps: StepsPerField}, board: b, space: space, now: now, flags: flags}
}

// Running reports whether a command has yet to end.
func (m *Machine) Running() bool { return len(m.Frames) > 0 }

// Resting reports whether the program is waiting for time to pass or for the host.
func (m *Machine) Resting() bool { return m.Until != 0 || m.Awaiting.Event != 0 || m.Held }

// Where returns the procedure that the command called, and the one that is
// running now with its line. They are empty in a direct command.
func (m *Machine) Where() (outermost, innermost string, line int) {
	if len(m.Frames) < 2 {
		return "", "", 0
	}
	return m.Frames[1].Program.Name, m.top().Program.Name, m.top().line()
}

// Form returns the way to write lines for a host, in one of the link's label modes.
func (m *Machine) Form(mode byte) workspace.Form {
	if mode == wire.WithoutLabels || mode == wire.LabelsAsSet && m.HideLabels {
		return workspace.Marked
	}
	return workspace.Marked | workspace.Labelled
}

// Field gives the machine its steps for a new field.
func (m *Machine) Field() {
	m.Steps, m.Late = min(m.Steps, 0)+StepsPerField, 0
	if m.Until == nextField {
		m.Until = 0
	}
}

// Command starts a direct command, in place of whatever is running.
func (m *Machine) Command(line string) {
	m.Halt()
	m.Steps, m.Late = max(m.Steps, commandSteps), 0
	line = strings.TrimSpace(wire.Unmark(line))
	if err := workspace.CheckLine(line); err != nil {
		m.Fail(err)
		return
	}
	m.enter(&program{Lines: syntax.Resolve([]string{line}, m.space.SourceOf)})
}

// Halt stops the program without a word. Outputs and motors stay as they are.
func (m *Machine) Halt() {
	m.Frames, m.Stack = m.Frames[:0], m.Stack[:0]
	m.Until, m.Awaiting, m.Held = 0, wire.Notice{}, false
}

// Escape stops the program, and says where.
func (m *Machine) Escape() {
	if m.Running() {
		m.Fail(errEscape)
	} else {
		m.finish()
	}
}

// Fail stops the program with an error at its present line.
func (m *Machine) Fail(err error) {
	if m.Running() {
		m.failIn(m.top().Program, m.top().line(), err.Error())
	} else {
		m.failIn(&program{}, 0, err.Error())
	}
}

func (m *Machine) failIn(p *program, line int, message string) {
	text := ""
	if message != "" && message[0] >= 'a' && message[0] <= 'z' {
		message = strings.ToUpper(message[:1]) + message[1:]
	}
	if p.Name != "" && line > 0 {
		message, text = fmt.Sprintf("%s at line %d", message, line), m.show(p, line)
	}
	m.tell(wire.BoxError, wire.Texts(p.Name, message, text))
	m.finish()
}

// show writes a line for a host.
func (m *Machine) show(p *program, line int) string {
	return m.space.Write(strings.TrimSpace(p.Lines[line-1]), m.Form(wire.LabelsAsSet))
}

func (m *Machine) finish() {
	m.Halt()
	m.tell(wire.BoxCmd, wire.Payload{})
}

func (m *Machine) tell(event wire.BoxEvent, payload wire.Payload) {
	m.Steps -= eventCost + len(payload.Text(0))
	m.Outbox = append(m.Outbox, wire.Notice{Event: event, Payload: payload})
}

// Run goes on until the program has an event for the host, has to wait, has
// used this field's steps, or ends.
func (m *Machine) Run() {
	if now := m.now(); m.Until != 0 && now >= m.Until {
		m.Until, m.Late = 0, now-m.Until
	}
	for m.Running() && (m.Steps > 0 || m.top().ended()) && len(m.Outbox) == 0 && !m.Resting() {
		m.Steps--
		if err := m.step(); err != nil {
			m.Fail(err)
		}
	}
}
