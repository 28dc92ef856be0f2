package dveous

import (
	"errors"
	"fmt"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/pbus"
)

// pbusName answers a Query.
var pbusName = pbus.Message{Kind: pbus.Name, Text: "DVEOUS"}.Append(nil)

var (
	errNothingToLearn = errors.New("no effect is loaded, so there is nothing to link the register to")
	errNoLink         = errors.New("the register was never learned, and no effect has so high a number")
	errIdleTrigger    = errors.New("the trigger map gives that trigger nothing to do")
)

// pbusAdapter makes the unit a peripheral of a switcher, on either version of the bus.
type pbusAdapter struct {
	wiring

	memory  *pbusMemory
	decoder pbus.Decoder
}

func (a *pbusAdapter) Hangup() { a.decoder = pbus.Decoder{} }

func (a *pbusAdapter) note() string {
	return fmt.Sprintf("Device %d", a.port.Config().Address)
}

func (a *pbusAdapter) Receive(_ devices.Direction, symbols []devices.Symbol) {
	for _, s := range symbols {
		if m, complete, err := a.decoder.Feed(s); err != nil {
			a.port.Report(devices.Garbled, err.Error())
		} else if complete {
			a.answer(m)
		}
	}
}

func (a *pbusAdapter) answer(m pbus.Message) {
	config := a.port.Config()
	switch {
	case !m.For(config.Address):
		a.port.Report(devices.Ignored, "it is for another device number")
	case config.Protocol == pbus.ProtocolI && m.Kind != pbus.Learn && m.Kind != pbus.Recall:
		a.port.Report(devices.Refused, "Peripheral Bus I has only Learn and Recall")
	case m.Kind == pbus.Read || m.Kind == pbus.Write:
		a.port.Report(devices.Refused, "a DVEOUS has no Read or Write")
	case m.Kind == pbus.Query:
		a.port.Report(devices.Answered, "")
		a.port.Send(pbusName)
	default:
		if words, err := a.obey(m); err != nil {
			a.port.Report(devices.Refused, err.Error())
		} else {
			a.port.Report(devices.Obeyed, words)
		}
	}
}

func (a *pbusAdapter) obey(m pbus.Message) (words string, err error) {
	switch {
	case a.machine.Local():
		return "", errLocal
	case m.Kind == pbus.Trigger:
		action := a.memory.setup.Triggers[m.Number]
		return fmt.Sprintf("Trigger %d: %s", m.Number, action), action.do(a.machine)
	case m.Kind == pbus.Learn:
		loaded := a.machine.Effect()
		if loaded == machine.NoEffect {
			return "", errNothingToLearn
		}
		return fmt.Sprintf("Learn register %d: effect %d", m.Number, loaded), a.memory.link(Link{m.Number, loaded})
	default:
		linked := a.memory.effectOf(m.Number)
		if linked >= machine.Registers {
			return "", errNoLink
		}
		return fmt.Sprintf("Recall register %d: effect %d", m.Number, linked), a.machine.Recall(linked)
	}
}
