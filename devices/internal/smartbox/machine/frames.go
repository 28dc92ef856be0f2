package machine

import (
	"fmt"

	"fieldrack/devices/internal/smartbox/syntax"
)

// program is a procedure as it was when it was called, so that one that is edited
// while it runs finishes as it began. A direct command has no name.
type program struct {
	Name  string   `json:"name"`
	Lines []string `json:"lines"`

	parsed bool
	code   []syntax.Instruction
	fault  *syntax.Error
}

// instructions parses the lines when they are first needed, which after a
// snapshot may be in mid-run.
func (p *program) instructions() []syntax.Instruction {
	if !p.parsed {
		p.code, p.fault = syntax.Parse(p.Lines)
		p.parsed = true
	}
	return p.code
}

// frame is one call of a program.
type frame struct {
	Program *program `json:"program"`
	Next    int      `json:"next"` // the instruction to do next
	At      int      `json:"at"`   // the one done last
	Base    int      `json:"base"` // the height of the stack at the call
}

func (f *frame) instruction() *syntax.Instruction { return &f.Program.instructions()[f.At] }

func (f *frame) ended() bool { return f.Next == len(f.Program.instructions()) }

func (f *frame) line() int {
	if len(f.Program.instructions()) == 0 {
		return 0
	}
	return f.instruction().Line
}

func (m *Machine) top() *frame { return &m.Frames[len(m.Frames)-1] }

// enter starts a program. One with a fault anywhere in it does not start, so
// that nothing is left half switched.
func (m *Machine) enter(p *program) {
	if p.instructions(); p.fault != nil {
		m.failIn(p, p.fault.Line, p.fault.Message)
		return
	}
	m.Frames = append(m.Frames, frame{Program: p, Base: len(m.Stack)})
}

func (m *Machine) leave() {
	m.Stack, m.Frames = m.Stack[:m.top().Base], m.Frames[:len(m.Frames)-1]
	if !m.Running() {
		m.finish()
	}
}

func (m *Machine) call(name string) error {
	if len(m.Frames) > MaxDepth {
		return fmt.Errorf("procedures are nested more than %d deep", MaxDepth)
	}
	procedure, found := m.space.Find(name)
	if !found {
		return fmt.Errorf("there is no command or procedure %.20s", name)
	}
	if m.Loaded == nil || m.Revision != m.space.Revision {
		m.Loaded, m.Revision = map[string]*program{}, m.space.Revision
	}
	if m.Loaded[procedure.Name] == nil {
		m.Steps -= len(procedure.Lines)
		m.Loaded[procedure.Name] = &program{Name: procedure.Name, Lines: syntax.Resolve(procedure.Lines, m.space.SourceOf)}
	}
	m.enter(m.Loaded[procedure.Name])
	return nil
}
