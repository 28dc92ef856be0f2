package machine

import (
	"fmt"

	"fieldrack/devices/internal/smartbox/syntax"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// workspaceActions are the keywords that look after procedures and labels.
var workspaceActions = map[syntax.Keyword]action{
	syntax.Build:  named((*Machine).build),
	syntax.Edit:   named((*Machine).edit),
	syntax.List:   named((*Machine).list),
	syntax.Delete: named(func(m *Machine, name string) error { return m.space.Delete(name) }),
	syntax.Save:   (*Machine).save,
	syntax.New: simple(func(m *Machine) {
		m.Steps -= workspaceCost
		m.space.Clear()
		clear(m.Variables)
	}),
	syntax.Load: named(func(m *Machine, file string) error {
		m.tell(wire.BoxLoad, wire.Texts(file))
		return nil
	}),
	syntax.Label: func(m *Machine, args []syntax.Value) error {
		return m.space.SetLabel(workspace.Label{Source: args[0].Text, Name: args[1].Text})
	},
	syntax.Lbls: func(m *Machine, args []syntax.Value) error {
		on, err := number(args[0])
		m.HideLabels = on == 0 && err == nil
		return err
	},
}

// named makes an action that takes a name, and may be a lot of work.
func named(do func(m *Machine, name string) error) action {
	return func(m *Machine, args []syntax.Value) error {
		m.Steps -= workspaceCost
		return do(m, args[0].String())
	}
}

// build refuses a name in use, since a host would start it again from nothing.
func (m *Machine) build(name string) error {
	if _, exists := m.space.Find(name); exists {
		return fmt.Errorf("there is already a procedure %s: use EDIT", name)
	}
	err := m.space.CheckName(name)
	if err == nil {
		m.tell(wire.BoxBuild, wire.Texts(name))
	}
	return err
}

func (m *Machine) edit(name string) error {
	procedure, exists := m.space.Find(name)
	if !exists {
		return workspace.Missing(name)
	}
	m.tell(wire.BoxEdit, wire.Texts(procedure.Name))
	return nil
}

// list prints a procedure, or with no name the names of them all.
func (m *Machine) list(name string) error {
	lines := m.space.Names()
	if procedure, exists := m.space.Find(name); exists {
		lines = m.space.List(procedure, m.Form(wire.LabelsAsSet)).Lines
	} else if name != "" {
		return workspace.Missing(name)
	}
	m.tell(wire.BoxPrint, wire.Texts(wire.Body(lines)))
	return nil
}

func (m *Machine) save(args []syntax.Value) error {
	m.Steps -= workspaceCost
	procedure, exists := m.space.Find(args[1].Text)
	if !exists && args[1].Text != "" {
		return workspace.Missing(args[1].Text)
	}
	m.tell(wire.BoxSave, wire.Texts(args[0].String(), procedure.Name))
	return nil
}
