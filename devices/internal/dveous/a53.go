package dveous

import (
	"fmt"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/a53"
)

// a53Adapter takes commands from a computer on the RS-232 connector.
type a53Adapter struct {
	wiring

	decoder a53.Decoder
	heard   time.Duration
	out     []devices.Symbol

	status struct {
		Owed bool
		// LineFree is when the last status will have left a real port. At 9600 baud
		// one lasts longer than a field, and they must not pile up there.
		LineFree time.Duration
	}
}

func newA53Adapter(w wiring) *a53Adapter {
	a := &a53Adapter{wiring: w}
	w.port.Track(&a.status)
	return a
}

func (a *a53Adapter) Hangup() {
	a.decoder.Reset()
	a.status.Owed = false
}

func (a *a53Adapter) Receive(_ devices.Direction, symbols []devices.Symbol) {
	a.lapse()
	a.heard = a.host.Now()
	for _, s := range symbols {
		commands, ended, err := a.decoder.Feed(s)
		if !ended {
			continue
		}
		a.status.Owed = true
		if err != nil {
			a.port.Report(devices.Garbled, err.Error())
		} else {
			a.answer(commands)
		}
	}
}

func (a *a53Adapter) lapse() {
	if err := a.decoder.Lapse(a.host.Now() - a.heard - a.port.Config().Medium.Jitter()); err != nil {
		a.port.Report(devices.Garbled, err.Error())
	}
}

// answer carries out every command that it can, and reports the first that it cannot.
func (a *a53Adapter) answer(commands []a53.Command) {
	switch {
	case !slices.ContainsFunc(commands, isA53Order):
		a.port.Report(devices.Answered, "")
		return
	case a.machine.Local():
		a.port.Report(devices.Refused, errLocal.Error())
		return
	}
	outcome, words := devices.Obeyed, a53.Words(commands)
	for _, c := range commands {
		if !a.obey(c) && outcome == devices.Obeyed {
			outcome, words = devices.Refused, fmt.Sprintf("%s: the value is out of range", c)
		}
	}
	a.port.Report(outcome, words)
}

// isA53Order reports whether a command asks for any change. T-bar values are
// absolute here, so TRESET has no limits to learn.
func isA53Order(c a53.Command) bool {
	switch c.Code {
	case a53.Effect:
		return c.Value != a53.Workspace
	case a53.Run, a53.Break:
		return c.Switch() != a53.NoChange
	default:
		return c.Code != a53.TBarReset
	}
}

func (a *a53Adapter) obey(c a53.Command) (inRange bool) {
	switch {
	case !isA53Order(c):
	case c.Code == a53.Effect && c.Value <= a53.LastEffect:
		return a.machine.Recall(int(c.Value)) == nil
	case c.Code == a53.TBar && c.Value <= a53.FullTBar:
		a.machine.SetTBar(int(c.Value))
	case c.Code == a53.Manual && c.Value <= 1:
		a.machine.SetManual(c.Value == 1)
	case c.Code == a53.Run && c.Switch() == a53.Forward:
		return Run.do(a.machine) == nil
	case c.Code == a53.Run && c.Switch() == a53.Reverse:
		return RunReverse.do(a.machine) == nil
	case c.Code == a53.Break && c.Switch() <= a53.BreakOff:
		a.machine.SetBreaks(c.Switch() == a53.BreakOn)
	default:
		return false
	}
	return true
}

// Field sends the status that the last field's messages called for.
func (a *a53Adapter) Field() {
	a.lapse()
	if !a.status.Owed || a.host.Now() < a.status.LineFree {
		return
	}
	items := a53Status(a.machine)
	a.out, a.status.Owed = a53.AppendStatus(a.out[:0], items[:]...), false
	if config := a.port.Config(); config.Medium == devices.Serial {
		a.status.LineFree = a.host.Now() + config.Line.Duration(len(a.out))
	}
	a.port.Send(a.out)
}

func a53Status(m *machine.Machine) [6]a53.Command {
	var manual, run, breaks uint16 = 0, a53.NoChange, a53.BreakOff
	if m.Manual() {
		manual = 1
	}
	if m.Speed() > 0 {
		run = a53.Forward
	} else if m.Speed() < 0 {
		run = a53.Reverse
	}
	if m.Breaks() {
		breaks = a53.BreakOn
	}
	return [...]a53.Command{
		{Code: a53.Effect, Value: uint16(max(m.Effect(), a53.Workspace))},
		{Code: a53.TBarReset},
		{Code: a53.TBar, Value: uint16(m.TBar())},
		{Code: a53.Manual, Value: manual},
		{Code: a53.Run, Value: run},
		{Code: a53.Break, Value: breaks},
	}
}
