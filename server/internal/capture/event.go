package capture

import (
	"fmt"
	"strings"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

// event is a line of a capture's body.
type event struct {
	engine.Entry // its Kind is zero for an end or a cut, and a cut's reason is its Text

	word string
}

func (w *wiring) parseEvent(line string, standard devices.Standard) (event, error) {
	in := &words{rest: line}
	var e event
	e.At = in.time()
	given, field := in.word("the field number"), fmt.Sprint(standard.FieldAt(e.At))
	if given != anyField && given != field {
		in.failf("the time is in field %s, not %.20q: write that number, or %s", field, given, anyField)
	}
	e.word = strings.ToLower(in.word("the event"))
	action, isAction := actions[e.word]
	switch {
	case e.word == wordEnd:
	case e.word == wordCut:
		e.Text = in.word("the reason")
	case e.word == wordLabel:
		e.Kind = engine.Labelled
		e.readTarget(in, "label", func(n name) bool { return w.labels[n] })
		e.Text = in.word("the text")
	case isAction:
		e.Kind, e.Action = engine.Worked, action
		e.readTarget(in, "control", func(n name) bool { return w.controls[n] })
		if action == devices.Set {
			in.json("the value", &e.Value)
		}
	default:
		w.parsePortEvent(in, &e)
	}
	return e, in.done()
}

func (e *event) readTarget(in *words, what string, exists func(name) bool) {
	e.Device, e.Name = in.word("the device"), in.word("the "+what)
	if !exists(name{e.Device, e.Name}) {
		in.failf("the rack has no device %.64q with a %s %.64q", e.Device, what, e.Name)
	}
}

var portEvents = map[string]engine.EntryKind{
	wordIn: engine.Arrived, wordHangup: engine.Left, wordOut: engine.Said,
	wordInject: engine.Injected, wordFaults: engine.Faulted,
}

func (w *wiring) parsePortEvent(in *words, e *event) {
	if e.Kind = portEvents[e.word]; e.Kind == 0 {
		in.failf("%.40q is not an event: write in, out, hangup, press, down, up, set, label, inject, faults, end or cut", e.word)
	}
	if e.readTarget(in, "connector", func(n name) bool { return w.sockets[n] != nil }); in.err != nil {
		return
	}
	on := w.sockets[name{e.Device, e.Name}]
	e.Name = on.config.Connector
	switch e.Kind {
	case engine.Said:
		e.Symbols = in.symbols(maxLine)
	case engine.Faulted:
		in.json("the list of faults", &e.Faults)
	case engine.Injected:
		e.Direction = readDirection(in)
		e.Symbols = in.symbols(engine.MaxInjected)
	default:
		if on.attach == "" {
			in.failf("nothing is attached to the %s connector of %s: give it an attach in the rack", e.Name, e.Device)
		}
		if e.Name = on.attach; e.Kind == engine.Arrived {
			e.Symbols = in.symbols(maxArrival)
		}
	}
}

func readDirection(in *words) devices.Direction {
	switch direction := devices.Direction(strings.ToLower(in.word("the direction"))); direction {
	case devices.ToUnit, devices.FromUnit:
		return direction
	case eitherWay:
	default:
		in.failf("the direction must be %s, %s or %s", devices.ToUnit, devices.FromUnit, eitherWay)
	}
	return devices.EitherWay
}
