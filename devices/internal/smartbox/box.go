package smartbox

import (
	"slices"

	"fieldrack/devices"
	"fieldrack/devices/internal/smartbox/board"
	"fieldrack/devices/internal/smartbox/machine"
	"fieldrack/devices/internal/smartbox/terminal"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

const (
	workspaceKey = "workspace"
	sensorsKey   = "sensors"

	engineVersion = "Fieldrack AlbertLink 11"
)

// box is an emulated SmartBox.
type box struct {
	desk

	board   board.Board
	memory  memory
	space   workspace.Workspace
	machine *machine.Machine
	link    *link

	savedRevision int // of the workspace
	listings      struct {
		revision        int
		shown, portable *workspace.Contents
	}
	answer []byte // room for the bytes of an answer
}

func newBox(host devices.Host) (devices.Device, error) {
	b := &box{memory: newMemory()}
	for socket := range board.Sockets {
		b.board.Sensors[socket], b.board.Analogue[socket] = board.Sensors[1+socket].IDs[0], 100
	}
	if _, err := host.Load(sensorsKey, &b.board.Sensors); err != nil {
		return nil, err
	}
	if _, err := host.Load(workspaceKey, &b.space.Contents); err != nil {
		return nil, err
	}
	b.machine = machine.New(&b.board, &b.space, host.Now, b.hostFlags)
	host.Track("workspace", &b.space)
	host.Track("saved", &b.savedRevision)
	host.Track("board", &b.board)
	host.Track("memory", &b.memory)
	host.Track("machine", &b.machine.State)
	return b, b.open(host, b)
}

func (b *box) Connect(port devices.Port) devices.Adapter {
	old := b.link
	b.link = newLink(b, port)
	if old != nil && old.Present {
		b.handToPanel(old.Queue)
	}
	return b.link
}

func (b *box) Field() {
	b.machine.Field()
	b.link.watch()
	b.run()
	if !b.machine.Running() || b.maySave() {
		b.store()
	}
	s := sight{Ports: b.ports(), Pulsing: b.board.Pulsing()}
	_, _, line := b.machine.Where()
	if b.machine.Resting() {
		s.Line = line // the line of a busy loop is of no use to anyone
	}
	s.Marks[0], s.Marks[1] = int(wire.Flag(b.board.Clock.Running)), int(wire.Flag(b.machine.Tracing))
	for _, power := range b.board.Powers {
		s.Marks[2] = s.Marks[2]<<7 | power.Percent()
	}
	b.show(s)
}

// Stop implements [devices.Stopper].
func (b *box) Stop() { b.store() }

func (b *box) ports() wire.Ports { return b.board.Ports(b.host.Now(), b.machine.Running()) }

// run advances the program, and tells the serial host what there is to tell.
func (b *box) run() {
	b.advance()
	b.link.offer()
	b.link.flush()
}

// advance lets the program go as far as it can, and passes its events on.
func (b *box) advance() {
	for b.deliver(); !b.link.crowded(); b.deliver() {
		if b.machine.Run(); len(b.machine.Outbox) == 0 {
			return
		}
	}
}

func (b *box) deliver() {
	for m := b.machine; len(m.Outbox) > 0; {
		n := m.Outbox[0]
		m.Outbox = slices.Delete(m.Outbox, 0, 1)
		if b.link.Present && !b.forPanelsFile(n) {
			b.link.queue(n)
		} else if answer := b.terminal.Hear(n); n.Event.Answer(terminal.Flags) != "" {
			m.Answer(n.Event, answer)
		}
	}
}

// forPanelsFile reports whether an event is for a file that the panel opened,
// which a serial host that came later knows nothing of.
func (b *box) forPanelsFile(n wire.Notice) bool {
	return (n.Event == wire.BoxStore || n.Event == wire.BoxClose) && b.terminal.Disk.IsOpen(n.Byte(0))
}

// hostFlags returns the setup flags of the host that events go to. The panel
// drops custom commands, so that a program outlives the host that they are for.
func (b *box) hostFlags() wire.Flags {
	if b.link.Present {
		return b.link.Talk.Flags
	}
	return terminal.Flags | wire.CustomCommands
}

// handToPanel makes the panel the host, and shows what the last one never took.
func (b *box) handToPanel(untaken []wire.Notice) {
	for _, n := range untaken {
		if isOutput(n) {
			b.terminal.Show(n)
		}
	}
	b.terminal.Dismiss()
	b.machine.AskAgain()
}

// store saves whatever has changed.
func (b *box) store() {
	if b.savedRevision != b.space.Revision {
		b.savedRevision = b.space.Revision
		b.save(workspaceKey, b.space.Contents)
	}
	b.saveFiles()
}

// reset is the button on the back.
func (b *box) reset() {
	b.board.Reset()
	b.machine.State = machine.State{}
	b.memory.reset()
	clear(b.terminal.Disk.Channels[:])
	b.terminal.Dismiss()
	b.terminal.Stepping = false
}

// do serves the panel's controls.
func (b *box) do(requests ...wire.Request) error {
	defer b.store()
	defer b.run()
	for _, r := range requests {
		b.terminal.Sent(r)
		answer, err := b.serve(r)
		switch {
		case err != nil:
			return err
		case r.Event == wire.HostSteadyLine:
			b.terminal.Echo(answer.Text(0))
		case r.Event == wire.HostPut:
			b.space.Altered |= wire.AlteredProcedures // a serial host has no other way to know
		}
	}
	return nil
}

// Tell implements [terminal.Box].
func (b *box) Tell(requests ...wire.Request) {
	for _, r := range requests {
		b.terminal.Sent(r)
		_, _ = b.serve(r) // a program that has moved on needs no answer
	}
}

// Load implements [terminal.Box].
func (b *box) Load(file workspace.Contents) ([]wire.Request, error) {
	b.machine.Steps -= machine.StepsPerField
	return nil, b.space.Merge(file)
}

// Listing implements [terminal.Box].
func (b *box) Listing() workspace.Contents {
	if l := &b.listings; l.shown == nil || l.revision != b.space.Revision {
		l.revision = b.space.Revision
		l.shown, l.portable = new(b.space.Listing(workspace.Labelled)), new(b.space.Listing(workspace.HardLabels))
	}
	return *b.listings.shown
}

// Portable implements [terminal.Box]. A file does not keep soft labels, so its
// procedures must not need them.
func (b *box) Portable() workspace.Contents {
	b.Listing()
	return *b.listings.portable
}

func (b *box) State() any {
	s := b.state()
	s.showPorts(b.ports(), b.board.Clock.Running)
	s.showSensors(b.board.Sensors[:])
	s.Program, s.Procedure, s.Line = b.machine.Where()
	s.Pulsing, s.Tracing = bits(b.board.Pulsing()), new(b.machine.Tracing)
	s.Free, s.Version = new(b.space.Free()), engineVersion
	for _, power := range b.board.Powers {
		s.Power = append(s.Power, power.Percent())
	}
	if b.link.Present {
		s.Host = serialHost
	}
	return s
}

func (b *box) Status() devices.Status {
	program, _, _ := b.machine.Where()
	return devices.Status{Summary: summary(b.machine.Running(), program)}
}
