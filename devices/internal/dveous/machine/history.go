package machine

import (
	"errors"
	"slices"
	"time"

	"fieldrack/devices/internal/dveous/effect"
)

const (
	// MaxUndo is how many changes can be undone.
	MaxUndo = 50
	// gesturePause is the rest after which a knob or a drag begins a new change.
	gesturePause = time.Second
)

// history holds what can be undone and redone, the latest last.
type history struct {
	Undo []step `json:"undo"`
	Redo []step `json:"redo"`
	// Gesture names the knob or drag that made the latest change, until GestureEnds.
	Gesture     string        `json:"gesture"`
	GestureEnds time.Duration `json:"gesture_ends"`
}

// step is how things stood before a change: to one register, or else to the workspace.
type step struct {
	What      string        `json:"what"`
	Workspace workspace     `json:"workspace"`
	Position  int           `json:"position"`
	Register  int           `json:"register"` // or NoEffect
	Held      effect.Effect `json:"held"`
	Name      string        `json:"name"`
}

func (m *Machine) step(what string, register int) step {
	return step{
		What: what, Workspace: m.workspace, Position: m.Position(),
		Register: register, Held: m.Register(register), Name: m.Name(register),
	}
}

// remember is called before a change to a register, or with [NoEffect] to the workspace.
func (m *Machine) remember(what string, register int) {
	h := &m.history
	h.Undo = append(h.Undo, m.step(what, register))
	h.Undo = slices.Delete(h.Undo, 0, max(len(h.Undo)-MaxUndo, 0))
	h.Redo, h.Gesture = nil, ""
}

// rememberGesture makes one change of a stream of small ones to the same thing.
func (m *Machine) rememberGesture(what string) {
	if h := &m.history; h.Gesture != what || m.host.Now() >= h.GestureEnds {
		m.remember(what, NoEffect)
	}
	m.history.Gesture, m.history.GestureEnds = what, m.host.Now()+gesturePause
}

// Undo takes back a trial pose, or else the latest change to the workspace or a register.
func (m *Machine) Undo() error {
	if m.editor.Trial != nil {
		m.Stop()
		return nil
	}
	if len(m.history.Undo) == 0 {
		return errors.New("there is nothing to undo")
	}
	m.restore(&m.history.Undo, &m.history.Redo)
	return nil
}

// Redo makes again the change that was last undone.
func (m *Machine) Redo() error {
	if len(m.history.Redo) == 0 {
		return errors.New("there is nothing to redo")
	}
	m.restore(&m.history.Redo, &m.history.Undo)
	return nil
}

func (m *Machine) restore(from, to *[]step) {
	last := len(*from) - 1
	s := (*from)[last]
	*from, *to = (*from)[:last], append(*to, m.step(s.What, s.Register))
	m.history.Gesture = ""
	if s.Register == NoEffect {
		m.setWorkspace(s.Workspace)
		m.Seek(s.Position)
		return
	}
	m.setRegister(s.Register, s.Held, s.Name)
	// A save also renumbered the workspace. Another effect may have been recalled since.
	if m.workspace.Effect.Equal(s.Workspace.Effect) {
		m.setWorkspace(s.Workspace)
	}
}

func latest(steps []step) string {
	if len(steps) == 0 {
		return ""
	}
	return steps[len(steps)-1].What
}
