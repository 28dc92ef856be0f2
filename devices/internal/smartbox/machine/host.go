package machine

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"fieldrack/devices/internal/smartbox/syntax"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// keyInterval is how often GET asks the host for a key.
const keyInterval = 50 * time.Millisecond

var errNoCustom = errors.New("the host takes no custom commands")

// hostActions are the keywords that need the host's screen, keyboard or files.
var hostActions = map[syntax.Keyword]action{
	syntax.Print:    send(wire.BoxPrint),
	syntax.Printer:  send(wire.BoxPrinter),
	syntax.Custom:   custom(wire.BoxCustom),
	syntax.Custom2:  custom(wire.BoxCustom2),
	syntax.Customfn: custom(wire.BoxCustomfn),
	syntax.Cls:      simple(func(m *Machine) { m.tell(wire.BoxPrint, wire.Texts(string(wire.ClearScreen))) }),
	syntax.Quit:     simple(func(m *Machine) { m.tell(wire.BoxQuit, wire.Payload{}) }),
	syntax.Inkey:    simple(func(m *Machine) { m.ask(wire.BoxInkey, wire.Payload{}) }),
	syntax.Get:      simple(func(m *Machine) { m.ask(wire.BoxInkey, wire.Payload{}) }),
	syntax.Rtc:      simple(func(m *Machine) { m.ask(wire.BoxRtc, wire.Payload{}) }),
	syntax.Prompt:   (*Machine).prompt,
	syntax.Trace:    (*Machine).setTrace,
	syntax.File:     (*Machine).openFile,
	syntax.Store:    (*Machine).store,
	syntax.Close:    (*Machine).closeFile,
	syntax.Ask: func(m *Machine, args []syntax.Value) error {
		m.ask(wire.BoxAsk, wire.Bytes(args[1].Text[0]).With(args[0].String()))
		return nil
	},
	syntax.Control: func(m *Machine, args []syntax.Value) error {
		parameter, err := whole(args[0], "a control", 0, 255)
		if err == nil {
			m.ask(wire.BoxControl, wire.Bytes(byte(parameter)))
		}
		return err
	},
}

// ask sends an event, and holds the program until the host answers.
func (m *Machine) ask(event wire.BoxEvent, payload wire.Payload) {
	m.tell(event, payload)
	m.Awaiting = m.Outbox[len(m.Outbox)-1]
}

// AskAgain repeats the question that the program is waiting on, for a host that
// has taken over from another.
func (m *Machine) AskAgain() {
	switch m.Held = false; m.Awaiting.Event {
	case 0:
	case wire.BoxTrace:
		m.Awaiting = wire.Notice{} // the new host may want the other kind
	case wire.BoxPrompt:
		_ = m.prompt([]syntax.Value{syntax.TextValue(m.Awaiting.Text(0))}) // it cannot fail
	default:
		if m.Awaiting.Fits(m.flags()) {
			m.ask(m.Awaiting.Event, m.Awaiting.Payload)
		} else {
			m.Fail(errNoCustom)
		}
	}
}

func joined(values []syntax.Value) string {
	var text strings.Builder
	for _, v := range values {
		text.WriteString(v.String())
	}
	return text.String()
}

func send(event wire.BoxEvent) action {
	return func(m *Machine, args []syntax.Value) error {
		m.tell(event, wire.Texts(joined(args)))
		return nil
	}
}

func custom(event wire.BoxEvent) action {
	return func(m *Machine, args []syntax.Value) error {
		switch {
		case m.flags()&wire.CustomCommands == 0:
			return errNoCustom
		case event == wire.BoxCustomfn:
			m.ask(event, wire.Texts(joined(args)))
		default:
			m.tell(event, wire.Texts(joined(args)))
		}
		return nil
	}
}

// prompt falls back on Ask for a host without prompts, so that the program
// still waits for a person.
func (m *Machine) prompt(args []syntax.Value) error {
	if m.flags()&wire.Prompts == 0 {
		m.ask(wire.BoxAsk, wire.Bytes(wire.AskString).With(joined(args)))
	} else {
		m.ask(wire.BoxPrompt, wire.Texts(joined(args)))
	}
	return nil
}

func (m *Machine) setTrace(args []syntax.Value) error {
	on, err := number(args[0])
	if err == nil && m.Tracing != (on != 0) {
		m.Tracing = on != 0
		m.tell(wire.BoxTraceFl, wire.Bytes(wire.Flag(m.Tracing)))
	}
	return err
}

// trace announces the line of a procedure that is about to run.
func (m *Machine) trace() {
	switch f := m.top(); {
	case !m.Tracing || f.Program.Name == "":
	case m.flags()&wire.NewTrace != 0:
		m.ask(wire.BoxTrace, wire.Bytes(wire.AppendWord(nil, f.line())...).With(f.Program.Name))
	default:
		m.tell(wire.BoxTrace, wire.Texts(m.show(f.Program, f.line())))
	}
}

func channelOf(v syntax.Value) (byte, error) {
	channel, err := whole(v, "a channel", 1, wire.Channels)
	return byte(channel), err
}

// openFile closes first a channel that an earlier program left open.
func (m *Machine) openFile(args []syntax.Value) error {
	channel, err := channelOf(args[0])
	if err == nil {
		m.closeChannel(channel)
		m.ask(wire.BoxFile, wire.Bytes(channel).With(args[1].String()))
	}
	return err
}

func (m *Machine) store(args []syntax.Value) error {
	channel, err := channelOf(args[0])
	if err == nil && !m.Open[channel-1] {
		err = fmt.Errorf("no file is open on channel %d", channel)
	}
	if err == nil {
		m.tell(wire.BoxStore, wire.Bytes(channel).With(joined(args[1:])))
	}
	return err
}

func (m *Machine) closeFile(args []syntax.Value) error {
	channel, err := channelOf(args[0])
	if err == nil {
		m.closeChannel(channel)
	}
	return err
}

func (m *Machine) closeChannel(channel byte) {
	if m.Open[channel-1] {
		m.Open[channel-1] = false
		m.tell(wire.BoxClose, wire.Bytes(channel))
	}
}
