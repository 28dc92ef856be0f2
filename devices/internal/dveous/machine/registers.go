package machine

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/effect"
)

// The registers are numbered from 0.
const (
	Registers   = 100
	NoEffect    = -1 // the current effect, when the workspace came from no register
	firstSample = 1
)

const workspaceKey = "workspace"

// workspace is the effect that runs and is edited.
type workspace struct {
	Number int           `json:"number"` // the register last recalled or saved
	Effect effect.Effect `json:"channels"`
	// Name came with an imported file, and goes to the register that it is saved in.
	Name string `json:"name,omitempty"`
}

// registerKeys names both what is saved for each register, and its label.
var registerKeys = func() (keys [Registers]string) {
	for n := range keys {
		keys[n] = "effect-" + strconv.Itoa(n)
	}
	return keys
}()

// Labels lists the model's labels, which are the names of the effects.
func Labels() []devices.Label {
	labels := make([]devices.Label, Registers)
	for n, key := range registerKeys {
		labels[n].Name = key
	}
	return labels
}

// installSamples fills a new unit. The names are not the labels' defaults, or the
// panel of a real unit would show them too.
func (m *Machine) installSamples() {
	for i, sample := range effect.Samples() {
		n := firstSample + i
		m.setRegister(n, sample.Channels, cmp.Or(m.Name(n), sample.Name))
	}
	m.setWorkspace(workspace{Number: firstSample, Effect: m.registers[firstSample]})
}

func (m *Machine) loadRegisters() error {
	for n, key := range registerKeys {
		if _, err := m.host.Load(key, &m.registers[n]); err != nil {
			return fmt.Errorf("stored register %d: %w", n, err)
		}
	}
	return nil
}

func checkRegister(n int) error {
	if n < 0 || n >= Registers {
		return devices.BadInput("there is no register %d: they are 0 to %d", n, Registers-1)
	}
	return nil
}

// Effect returns the number of the current effect, or [NoEffect].
func (m *Machine) Effect() int { return m.workspace.Number }

// Workspace returns the effect that runs and is edited. Do not change its tracks.
func (m *Machine) Workspace() effect.Effect { return m.workspace.Effect }

// Length returns the workspace's length in fields.
func (m *Machine) Length() int { return m.workspace.Effect.Length() }

// Register returns what a register holds: the empty effect if there is no such register.
func (m *Machine) Register(n int) effect.Effect {
	if checkRegister(n) != nil {
		return effect.Effect{}
	}
	return m.registers[n]
}

// Name returns the name of a register, or nothing if there is no such register.
func (m *Machine) Name(n int) string {
	if checkRegister(n) != nil {
		return ""
	}
	return m.host.Label(registerKeys[n])
}

// Edited reports whether the workspace differs from the register that it came from.
func (m *Machine) Edited() bool { return !m.workspace.Effect.Equal(m.Register(m.workspace.Number)) }

// Recall loads a register, an empty one too, and parks at its start. Undo brings
// back any unsaved work that it replaced.
func (m *Machine) Recall(n int) error {
	if err := checkRegister(n); err != nil {
		return err
	}
	if m.Edited() {
		m.remember(fmt.Sprintf("recall of effect %d", n), NoEffect)
	}
	m.open(workspace{Number: n, Effect: m.registers[n]})
	return nil
}

// Clear empties the workspace, and leaves [NoEffect] loaded.
func (m *Machine) Clear() {
	if !m.workspace.Effect.Empty() {
		m.remember("clearing of the workspace", NoEffect)
	}
	m.open(workspace{Number: NoEffect})
}

// Import puts the effect in a file into the workspace, and touches no register.
func (m *Machine) Import(data []byte) error {
	file, err := effect.Parse(data)
	if err != nil {
		return devices.BadInput("nothing was imported: %v", err)
	}
	m.remember("import", NoEffect)
	m.open(workspace{Number: NoEffect, Effect: file.Channels, Name: file.Name})
	return nil
}

// Export returns the workspace as a file.
func (m *Machine) Export() effect.File {
	if m.workspace.Number == NoEffect {
		return effect.NewFile(m.workspace.Name, m.workspace.Effect)
	}
	return effect.NewFile(m.Name(m.workspace.Number), m.workspace.Effect)
}

// Save stores the workspace in a register, which becomes the current effect. The
// effect takes its name along, if it has one and the register has none or the
// effect was imported.
func (m *Machine) Save(n int) error {
	if err := checkRegister(n); err != nil {
		return err
	}
	if m.workspace.Effect.Empty() {
		return errors.New("the workspace has no keyframes to save")
	}
	name := m.Name(n)
	if name == "" || m.workspace.Name != "" {
		name = m.Export().Name
	}
	m.remember(fmt.Sprintf("save to register %d", n), n)
	m.setRegister(n, m.workspace.Effect, name)
	m.setWorkspace(workspace{Number: n, Effect: m.workspace.Effect})
	return nil
}

// Delete empties a register and wipes its name. The workspace keeps what it has.
func (m *Machine) Delete(n int) error {
	if err := checkRegister(n); err != nil {
		return err
	}
	if m.registers[n].Empty() && m.Name(n) == "" {
		return fmt.Errorf("register %d is empty already", n)
	}
	m.remember(fmt.Sprintf("deletion of register %d", n), n)
	m.setRegister(n, effect.Effect{}, "")
	return nil
}

func (m *Machine) open(w workspace) {
	m.setWorkspace(w)
	m.transport.Reverse = false
	m.Seek(0)
}

func (m *Machine) setWorkspace(w workspace) {
	was := m.workspace
	m.workspace = w
	if w.Number != was.Number || w.Name != was.Name || !w.Effect.Equal(was.Effect) {
		m.host.Save(workspaceKey, w)
	}
	m.revise()
}

func (m *Machine) setRegister(n int, e effect.Effect, name string) {
	m.registers[n] = e
	m.host.Save(registerKeys[n], e)
	if name != m.Name(n) {
		m.host.SetLabel(registerKeys[n], name)
	}
	m.revise()
}
