package terminal

import (
	"cmp"
	"fmt"
	"strings"

	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// file serves an event that needs the disk.
func (t *Terminal) file(n wire.Notice) error {
	switch n.Event {
	case wire.BoxFile:
		if err := t.Disk.open(n.Byte(0), n.Text(0)); err != nil {
			return err
		}
		t.box.Tell(wire.Request{Event: wire.HostFileBack, Payload: wire.Bytes(1)})
	case wire.BoxStore:
		return t.Disk.store(n.Byte(0), wire.Unmark(n.Text(0)))
	case wire.BoxClose:
		t.Disk.close(n.Byte(0))
	case wire.BoxLoad:
		return t.load(n.Text(0))
	case wire.BoxSave:
		return t.save(cmp.Or(n.Text(0), defaultFile), n.Text(1))
	}
	return nil
}

// load looks on the disk, and then among the examples. With no name it lists both.
func (t *Terminal) load(name string) error {
	if name == "" {
		names := append([]string(nil), Examples...)
		for _, f := range t.Disk.Files {
			names = append(names, f.Name)
		}
		t.Say("", "LOAD one of: "+strings.Join(names, ", "))
		return nil
	}
	text, found := Example(name)
	if i := t.Disk.index(name); i >= 0 {
		text = t.Disk.Files[i].Text
	} else if !found {
		return fmt.Errorf("there is no file %.40q", name)
	}
	requests, err := t.Import(text)
	t.box.Tell(requests...)
	return err
}

// Import gives the box a procedure file, or returns the events that will.
func (t *Terminal) Import(text string) ([]wire.Request, error) {
	file, err := workspace.ReadFile(text)
	if err != nil {
		return nil, err
	}
	return t.box.Load(file)
}

func (t *Terminal) save(name, only string) error {
	contents := t.box.Portable()
	if only != "" {
		p, found := contents.Find(only)
		if !found {
			return workspace.Missing(only)
		}
		contents.Procedures = []workspace.Procedure{p}
	}
	return t.Disk.write(name, contents.File())
}
