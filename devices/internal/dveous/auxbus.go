package dveous

import (
	"fmt"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/effect"
	"fieldrack/devices/internal/wire/auxbus"
)

const (
	// auxTries is how often a crosspoint is tried before it counts as a fault.
	auxTries = 3
	// auxPause is the time between further tries, for a switcher that is away.
	auxPause = time.Second
)

// auxStep is what the adapter is waiting for.
type auxStep uint8

const (
	auxIdle auxStep = iota
	auxSelecting
	auxWriting
	auxPausing
)

// auxBusAdapter has a switcher put each channel's front source on the aux bus
// that feeds it. One block is in flight at a time, and only a bus's newest source
// is sent.
type auxBusAdapter struct {
	wiring

	switcher auxbus.Switcher
	feeds    []auxbus.Bus // by channel
	decoder  auxbus.Decoder
	out      []devices.Symbol

	state struct {
		Sources  [effect.Channels]int // as last seen
		Owed     [effect.Channels]bool
		Rejected [effect.Channels]bool
		Selected bool
		Step     auxStep
		Channel  effect.Channel // of the block in flight
		Sent     int
		Failures int // in a row
		Away     bool
	}
}

func newAuxBusAdapter(w wiring) *auxBusAdapter {
	config := w.port.Config()
	a := &auxBusAdapter{wiring: w, switcher: auxbus.SwitcherOn(config)}
	if config.Attached {
		feeds := auxbus.Feeds(config)
		a.feeds = feeds[:min(len(feeds), int(effect.Channels))]
	}
	for c := range effect.Channels {
		a.state.Sources[c] = w.machine.Sources(c).Front
	}
	w.port.Track(&a.state)
	return a
}

func (a *auxBusAdapter) note() string {
	if len(a.feeds) < 2 {
		return a.switcher.Title
	}
	return fmt.Sprintf("%s: %s and up", a.switcher.Title, a.feeds[0].Name)
}

// fault is empty while all is well.
func (a *auxBusAdapter) fault() string {
	s, title := &a.state, a.switcher.Title
	switch c := effect.Channel(slices.Index(s.Rejected[:], true)); {
	case len(a.feeds) == 0:
		return fmt.Sprintf("The %s has no aux bus as high as first_bus.", title)
	case s.Away:
		return fmt.Sprintf("The %s switcher does not answer, so sources are not being switched.", title)
	case c >= 0:
		return fmt.Sprintf("The %s switcher rejects source %d for channel %s.", title, s.Sources[c], c)
	default:
		return ""
	}
}

func (a *auxBusAdapter) Hangup() { a.decoder, a.state.Selected = auxbus.Decoder{}, false }

// Field looks for sources that have changed, whoever changed them.
func (a *auxBusAdapter) Field() {
	s := &a.state
	for c := range effect.Channel(len(a.feeds)) {
		if source := a.machine.Sources(c).Front; source != s.Sources[c] {
			s.Sources[c], s.Owed[c], s.Rejected[c] = source, true, false
		}
	}
	if s.Step == auxIdle {
		a.next()
	}
}

func (a *auxBusAdapter) next() {
	s := &a.state
	switch owed := slices.Index(s.Owed[:], true); {
	case owed < 0:
		s.Step = auxIdle
	case !s.Selected:
		s.Step = auxSelecting
		a.send(auxbus.Message{Kind: auxbus.Select})
	default:
		s.Step, s.Channel, s.Sent = auxWriting, effect.Channel(owed), s.Sources[owed]
		a.send(a.crosspoint())
	}
}

func (a *auxBusAdapter) crosspoint() auxbus.Message {
	return auxbus.Message{Kind: auxbus.Crosspoint, Target: a.feeds[a.state.Channel].Target, Source: byte(a.state.Sent)}
}

func (a *auxBusAdapter) send(m auxbus.Message) {
	config := a.port.Config()
	a.decoder, a.out = auxbus.Decoder{}, m.Append(a.out[:0], config)
	a.port.WakeAt(a.host.Now() + auxbus.Timeout(config))
	a.port.Send(a.out)
}

func (a *auxBusAdapter) Receive(_ devices.Direction, symbols []devices.Symbol) {
	for _, s := range symbols {
		if m, complete, err := a.decoder.Feed(s); err != nil {
			a.port.Report(devices.Garbled, err.Error())
		} else if complete {
			a.hear(m.Kind)
		}
	}
}

func (a *auxBusAdapter) hear(kind auxbus.Kind) {
	s := &a.state
	switch {
	case kind == auxbus.Ready && s.Step == auxSelecting:
		s.Selected = true
		a.port.Report(devices.Answered, "")
		a.next()
	case kind == auxbus.Accepted && s.Step == auxWriting:
		a.port.Report(devices.Obeyed, a.crosspoint().Words(a.switcher))
		a.settle(false)
	case kind == auxbus.Rejected && s.Step == auxWriting:
		a.port.Report(devices.Refused, "the switcher rejected the crosspoint")
		if s.Failures++; s.Failures < auxTries {
			a.next()
		} else {
			a.settle(true)
		}
	case kind == auxbus.LineError:
		a.port.Report(devices.Garbled, "the switcher saw a line error, and must be selected again")
		if s.Selected = false; s.Step == auxSelecting || s.Step == auxWriting {
			a.retry()
		}
	default:
		a.port.Report(devices.Ignored, "the switcher was not asked for this")
	}
}

// settle ends the work on a crosspoint that the switcher has answered for good.
func (a *auxBusAdapter) settle(rejected bool) {
	s := &a.state
	if s.Sent == s.Sources[s.Channel] {
		s.Owed[s.Channel], s.Rejected[s.Channel] = false, rejected
	}
	s.Failures, s.Away = 0, false
	a.host.Changed()
	a.port.CancelWake()
	a.next()
}

// Wake ends a pause, or a wait for an answer.
func (a *auxBusAdapter) Wake() {
	if a.state.Step == auxPausing {
		a.next()
		return
	}
	a.port.Report(devices.Unanswered, "the switcher did not answer in time")
	a.state.Selected = false
	a.retry()
}

func (a *auxBusAdapter) retry() {
	s := &a.state
	if s.Failures = min(s.Failures+1, auxTries); s.Failures < auxTries {
		a.next()
		return
	}
	if !s.Away {
		s.Away = true
		a.host.Changed()
	}
	s.Step = auxPausing
	a.port.WakeAt(a.host.Now() + auxPause)
}
