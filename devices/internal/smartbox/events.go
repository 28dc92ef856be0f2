package smartbox

import (
	"errors"
	"fmt"

	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

var errNotAsked = errors.New("the program is not waiting for it")

// queries are the host's events that change nothing.
var queries = map[wire.HostEvent]func(b *box, r wire.Request) wire.Payload{
	wire.HostGetPorts: func(b *box, _ wire.Request) wire.Payload { return b.bytes(b.ports().Append(b.answer[:0])) },
	wire.HostGetPS: func(b *box, _ wire.Request) wire.Payload {
		return b.bytes(append(b.ports().Append(b.answer[:0]), b.board.Sensors[:]...))
	},
	wire.HostCheckSensors: func(b *box, _ wire.Request) wire.Payload { return wire.Bytes(b.board.Sensors[:]...) },
	wire.HostVersion:      func(*box, wire.Request) wire.Payload { return wire.Texts(engineVersion) },
	wire.HostFreeMem:      func(b *box, _ wire.Request) wire.Payload { return b.word(b.space.Free()) },
	wire.HostList:         func(b *box, _ wire.Request) wire.Payload { return wire.Texts(b.space.Names()...) },
	wire.HostGet:          (*box).get,
	wire.HostReadLabels:   (*box).readLabels,
	wire.HostSteadyLine: func(b *box, r wire.Request) wire.Payload {
		line := wire.Unmark(r.Text(0))
		if workspace.CheckLine(line) != nil {
			return wire.Texts(line) // Cmd and Put will say what is wrong with it
		}
		return wire.Texts(b.space.Write(line, b.machine.Form(r.Byte(0))))
	},
}

// bytes returns an answer that was built in b.answer, and keeps the room.
func (b *box) bytes(data []byte) wire.Payload {
	b.answer = data
	return wire.Bytes(data...)
}

func (b *box) word(n int) wire.Payload { return b.bytes(wire.AppendWord(b.answer[:0], n)) }

// serve carries out an event of the serial host or of the panel. An event that
// is refused still has its answer.
func (b *box) serve(r wire.Request) (wire.Payload, error) {
	if query := queries[r.Event]; query != nil {
		return query(b, r), nil
	}
	m := b.machine
	switch r.Event {
	case wire.HostPut:
		return result(b.space.Put(r.Text(0), r.Text(1)))
	case wire.HostWriteLabel:
		return result(b.space.SetLabel(workspace.Label{Source: r.Text(0), Name: r.Text(1), Soft: r.Byte(0) != 0}))
	case wire.HostCmd:
		b.link.withdraw()
		m.Command(r.Text(0))
	case wire.HostEscape:
		b.link.withdraw()
		m.Escape()
	case wire.HostError:
		b.link.withdraw()
		m.Fail(fmt.Errorf("%.*s", workspace.MaxLine, r.Text(0)))
	case wire.HostQuit:
		m.Halt()
	case wire.HostTraceFl:
		m.Tracing = r.Byte(0) != 0
	case wire.HostSetPort:
		b.board.SetOutputs(r.Byte(0), r.Byte(1))
	case wire.HostClock:
		return wire.Payload{}, b.setClock(r.Byte(0))
	case wire.HostAskBack:
		return awaited(m.Answer(wire.BoxAsk, r.Payload))
	case wire.HostPromptBack:
		return awaited(m.Answer(wire.BoxPrompt, r.Payload))
	case wire.HostFileBack:
		return awaited(m.Answer(wire.BoxFile, r.Payload))
	case wire.HostTraceCont:
		held := m.Held
		m.Held = false
		return awaited(held)
	}
	return wire.Payload{}, nil
}

func result(err error) (wire.Payload, error) {
	if refusal, refused := errors.AsType[*workspace.RefusedError](err); refused {
		return wire.Bytes(refusal.Code), err
	}
	return wire.Bytes(0), err
}

func awaited(was bool) (wire.Payload, error) {
	if !was {
		return wire.Payload{}, errNotAsked
	}
	return wire.Payload{}, nil
}

func (b *box) setClock(action byte) error {
	switch action {
	case wire.ClockStop, wire.ClockStart:
		b.board.Clock.Run(b.host.Now(), action == wire.ClockStart)
	case wire.ClockReset:
		b.board.Clock.Reset(b.host.Now())
	default:
		return errors.New("the clock takes 0, 1 or 2")
	}
	return nil
}

// get answers in a form that suits the old layout and the new.
func (b *box) get(r wire.Request) wire.Payload {
	p, found := b.space.Find(r.Text(0))
	if !found {
		return wire.Payload{}
	}
	lines := b.space.List(p, b.machine.Form(r.Byte(0))).Lines
	return wire.Bytes(wire.AppendWord([]byte{1}, len(lines))...).With(wire.Body(lines))
}

func (b *box) readLabels(wire.Request) (list wire.Payload) {
	for _, label := range b.space.Labels {
		list.Texts = append(list.Texts, label.Source, label.Name)
		list.Data = append(list.Data, wire.Flag(label.Soft)*wire.SoftLabel)
	}
	return list
}
