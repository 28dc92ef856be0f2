package traffic

import (
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

// How long a line must be silent before the monitor is made to give up what it
// holds. Where the device is still waiting too, someone may be typing by hand.
const (
	judgedSilence  = 300 * time.Millisecond
	waitingSilence = 6 * time.Second
)

// reader cuts a port's events into messages, and joins each of the device's
// reports to the message that drew it.
type reader struct {
	monitor devices.Monitor
	emit    func(*message)
	epoch   time.Time // when rack time was zero

	// arrival is symbols that came together, and that the device has yet to hear.
	// They are fed to the monitor in step with its reports and replies.
	arrival engine.Traffic
	// held is, for each wire, the symbols that the monitor has not yet given back.
	held  [len(wires)][]heldSymbol
	fedAt time.Duration

	heardWire   int      // of the last symbol that the device heard
	lastHeard   *message // the last whole message that it heard
	unexplained *message // a broken one that it has said nothing of
}

var wires = [...]devices.Direction{devices.ToUnit, devices.FromUnit, devices.EitherWay}

type heldSymbol struct {
	symbol  devices.Symbol
	kind    engine.TrafficKind
	at      time.Duration
	reports []report // made when the device heard this symbol
}

type report struct {
	outcome devices.Outcome
	words   string
}

// read takes events, which must not end between an arrival and its reports.
func (r *reader) read(events []engine.Traffic) {
	for i := range events {
		switch event := &events[i]; event.Kind {
		case engine.Received:
			r.arrive(event)
		case engine.Reported:
			r.hear(event.Unheard)
			r.report(event)
		case engine.Sent:
			r.hear(event.Unheard)
			r.feed(event, event.Symbols)
		case engine.Passed:
			r.hear(0)
			r.feed(event, event.Symbols)
		case engine.HungUp:
			r.hear(0)
			r.flush()
			r.emit(r.news(event.At, hungUp))
		}
	}
	r.hear(0)
}

const hungUp = "The far end left"

func (r *reader) news(at time.Duration, text string) *message {
	return &message{Message: devices.Message{Text: text}, start: at, end: at, wall: r.epoch.Add(at)}
}

func (r *reader) arrive(event *engine.Traffic) {
	if event.At != r.arrival.At || event.Direction != r.arrival.Direction {
		r.hear(0)
	}
	symbols := append(r.arrival.Symbols, event.Symbols...) //nolint:gocritic // it is put back below
	r.arrival = *event
	r.arrival.Symbols = symbols
}

// hear feeds the monitor what has arrived, but for the last few symbols.
func (r *reader) hear(but int) {
	if n := len(r.arrival.Symbols) - but; n > 0 {
		r.heardWire = slices.Index(wires[:], r.arrival.Direction)
		r.feed(&r.arrival, r.arrival.Symbols[:n])
		r.arrival.Symbols = r.arrival.Symbols[n:]
	}
}

func (r *reader) feed(event *engine.Traffic, symbols []devices.Symbol) {
	r.expire(event.At)
	held := &r.held[slices.Index(wires[:], event.Direction)]
	for _, s := range symbols {
		*held = append(*held, heldSymbol{symbol: s, kind: event.Kind, at: event.At})
	}
	r.fedAt = event.At
	r.cut(r.monitor.Feed(event.At, event.Direction, symbols))
}

func (r *reader) flush() { r.cut(r.monitor.Flush()) }

// expire gives up half a message once the line has been silent for long enough.
func (r *reader) expire(now time.Duration) {
	if silence := now - r.fedAt; silence >= waitingSilence || silence >= judgedSilence && r.holdsReports() {
		r.flush()
	}
}

func (r *reader) holdsReports() bool {
	return slices.ContainsFunc(r.held[r.heardWire], func(h heldSymbol) bool { return h.reports != nil })
}

// cut gives each of the monitor's messages the times and reports of its symbols.
func (r *reader) cut(found []devices.Message) {
	for _, described := range found {
		wire := r.wireOf(described)
		if wire < 0 {
			continue
		}
		n := len(described.Symbols)
		m := r.assemble(described, wire, r.held[wire][:n])
		r.held[wire] = slices.Delete(r.held[wire], 0, n)
		if m.kind == engine.Received {
			if r.lastHeard = m; m.Faulty && m.reported == 0 {
				r.unexplained = m
			}
		}
		r.emit(m)
	}
}

func (r *reader) assemble(described devices.Message, wire int, held []heldSymbol) *message {
	first, last := held[0], held[len(held)-1]
	m := &message{Message: described, kind: first.kind, start: first.at, end: last.at, wall: r.epoch.Add(first.at)}
	m.Symbols = slices.Clone(m.Symbols) // or a row would keep the monitor's whole buffer alive
	if wires[wire] != devices.EitherWay {
		m.Direction = wires[wire]
	}
	for _, h := range held {
		for _, said := range h.reports {
			m.report(said.outcome, said.words)
		}
	}
	return m
}

// wireOf finds the wire whose oldest symbols are a message's. A monitor names the
// direction that a message claims, which need not be the one that it came from.
func (r *reader) wireOf(described devices.Message) int {
	n, found := len(described.Symbols), -1
	for wire, held := range r.held {
		fits := n > 0 && len(held) >= n &&
			slices.EqualFunc(held[:n], described.Symbols, func(h heldSymbol, s devices.Symbol) bool { return h.symbol == s })
		if fits && (found < 0 || wires[wire] == described.Direction) {
			found = wire
		}
	}
	return found
}

func (r *reader) report(event *engine.Traffic) {
	last := r.lastHeld()
	if last != nil && event.Outcome == devices.Garbled && event.At > last.at {
		r.flush() // the device has given up waiting for the rest
		last = r.lastHeld()
	}
	broken := r.unexplained
	r.unexplained = nil
	switch {
	case event.Outcome == devices.Unanswered:
		m := r.news(event.At, "No reply")
		m.Routine = true
		m.report(event.Outcome, event.Words)
		r.emit(m)
	case event.Outcome == devices.Garbled && broken != nil:
		broken.report(event.Outcome, event.Words) // only the symbol after it showed that it was broken
	case last != nil:
		if len(last.reports) < maxReasons {
			last.reports = append(last.reports, report{event.Outcome, event.Words})
		}
	case r.lastHeard != nil:
		r.lastHeard.report(event.Outcome, event.Words)
	}
}

// lastHeld returns the last symbol that the device heard, if its message has not ended.
func (r *reader) lastHeld() *heldSymbol {
	if held := r.held[r.heardWire]; len(held) > 0 && held[len(held)-1].kind == engine.Received {
		return &held[len(held)-1]
	}
	return nil
}

// unfinished returns the start of each message that has not ended.
func (r *reader) unfinished() (messages []*message) {
	for wire, held := range r.held {
		if len(held) == 0 {
			continue
		}
		described := devices.Message{Text: "Part of a message, waiting for the rest"}
		for _, h := range held {
			described.Symbols = append(described.Symbols, h.symbol)
		}
		messages = append(messages, r.assemble(described, wire, held))
	}
	return messages
}

// settledAt returns the time before which no reply is still being read.
func (r *reader) settledAt(now time.Duration) time.Duration {
	for wire, held := range r.held {
		if len(held) > 0 && wires[wire] != devices.ToUnit {
			now = min(now, held[0].at)
		}
	}
	return now
}
