package devicetest

import (
	"slices"
	"strings"
	"time"

	"fieldrack/devices"
)

// Line is a wire in a rig. The test sits at its far end, where it plays the
// unit if a controller is on the line, and otherwise the controller.
type Line struct {
	rig   *Rig
	ports []*port

	holder  *port
	waiting []*port

	// Reports lists what devices said of the messages they received.
	Reports []Report
	// Writes counts the calls of Send that the far end heard.
	Writes int
	// Settings is what a device last gave SetLine.
	Settings devices.Line

	heard []devices.Symbol
}

// Report is one call of [devices.Port.Report].
type Report struct {
	Outcome devices.Outcome
	Words   string
}

// Line returns the line of that name.
func (r *Rig) Line(name string) *Line {
	if r.lines[name] == nil {
		r.lines[name] = &Line{rig: r}
	}
	return r.lines[name]
}

// Send puts hex on the line from the far end, in one read.
func (l *Line) Send(hex string) {
	l.rig.t.Helper()
	l.SendSymbols(Symbols(l.rig.t, hex))
}

// SendSymbols is Send for symbols.
func (l *Line) SendSymbols(symbols []devices.Symbol) {
	l.carry(nil, l.farRole().Direction(), symbols)
	l.rig.settle()
}

// SendAs puts hex on the line as travelling one way, for a tap to overhear.
func (l *Line) SendAs(direction devices.Direction, hex string) {
	l.rig.t.Helper()
	l.carry(nil, direction, Symbols(l.rig.t, hex))
	l.rig.settle()
}

// Hangup tells the adapters that the far end has gone.
func (l *Line) Hangup() {
	for _, p := range l.ports {
		if resetter, ok := p.adapter.(devices.Resetter); ok {
			resetter.Hangup()
		}
	}
	l.heard = l.heard[:0]
}

// Take returns what the far end has heard since it last looked. The slice is
// good until the rig runs again.
func (l *Line) Take() []devices.Symbol {
	heard := l.heard
	l.heard = l.heard[:0]
	return heard
}

// Expect fails the test unless exactly this hex has come since the last look.
func (l *Line) Expect(hex string) {
	l.rig.t.Helper()
	if got := l.Take(); !slices.Equal(got, Symbols(l.rig.t, hex)) {
		l.rig.t.Fatalf("at field %d the line carried %q, want %q", l.rig.field, devices.FormatSymbols(got), hex)
	}
}

// Exchange sends a request and expects its reply at once. "" is silence.
func (l *Line) Exchange(request, reply string) {
	l.rig.t.Helper()
	l.Send(request)
	if got := l.Take(); !slices.Equal(got, Symbols(l.rig.t, reply)) {
		l.rig.t.Fatalf("%s was answered %q, want %q", request, devices.FormatSymbols(got), reply)
	}
}

// ExpectReport fails the test unless some report since the last look has this
// outcome and holds these words.
func (l *Line) ExpectReport(outcome devices.Outcome, words string) {
	l.rig.t.Helper()
	if !slices.ContainsFunc(l.Reports, func(r Report) bool {
		return r.Outcome == outcome && strings.Contains(r.Words, words)
	}) {
		l.rig.t.Fatalf("the reports were %v, want %v with %q", l.Reports, outcome, words)
	}
	l.Reports = l.Reports[:0]
}

// Clear forgets what was heard and reported, keeping the room that it took, so
// that a test of allocations or a long run can call it each time round.
func (l *Line) Clear() {
	l.heard, l.Reports = l.heard[:0], l.Reports[:0]
}

func (l *Line) farRole() devices.Role {
	role := devices.Controller
	for _, p := range l.ports {
		if p.role != devices.Unit {
			role = p.role.Opposite()
		}
	}
	return role
}

func (l *Line) carry(from *port, direction devices.Direction, symbols []devices.Symbol) {
	r := l.rig
	r.buffer = append(r.buffer, symbols...)
	symbols = r.buffer[len(r.buffer)-len(symbols):]
	if from == nil || len(l.ports) > 1 {
		r.queue = append(r.queue, delivery{l, from, direction, symbols})
	}
	if from != nil && l.farRole().Opposite() == from.role {
		l.heard = append(l.heard, symbols...)
		l.Writes++
	}
}

// port implements [devices.Port].
type port struct {
	unit    *Unit
	line    *Line
	role    devices.Role
	config  devices.PortConfig
	adapter devices.Adapter

	waking   bool
	wakeAt   time.Duration
	answered bool // from a sound message for it until a request of its own times out
}

func (p *port) Config() *devices.PortConfig { return &p.config }
func (p *port) SetLine(line devices.Line)   { p.line.Settings = line }
func (p *port) WakeAt(t time.Duration)      { p.waking, p.wakeAt = true, t }
func (p *port) CancelWake()                 { p.waking = false }
func (p *port) Track(state any)             { p.unit.Track("port "+p.config.Connector, state) }

func (p *port) hears(direction devices.Direction) bool {
	return p.unit.setup.Mode == devices.Tap || p.role.Opposite().Direction() == direction
}

func (p *port) Send(symbols []devices.Symbol) {
	if p.unit.setup.Mode == devices.Tap {
		p.unit.rig.t.Fatalf("a tap sent %s", devices.FormatSymbols(symbols))
	}
	if slices.Contains(p.unit.ports, p) {
		p.line.carry(p, p.role.Direction(), symbols)
	}
}

func (p *port) Report(outcome devices.Outcome, words string) {
	p.line.Reports = append(p.line.Reports, Report{outcome, words})
	if outcome != devices.Ignored && outcome != devices.Garbled {
		p.answered = outcome != devices.Unanswered
	}
	if outcome == devices.Obeyed {
		p.unit.Changed()
	}
}

func (p *port) Claim() bool {
	l := p.line
	if l.holder == nil {
		l.holder = p
	}
	if l.holder != p && !slices.Contains(l.waiting, p) {
		l.waiting = append(l.waiting, p)
	}
	return l.holder == p
}

func (p *port) Release() {
	l := p.line
	if l.holder != p {
		return
	}
	if !p.answered {
		// As in a real rack, those that are being answered go ahead of the rest.
		rest := slices.DeleteFunc(slices.Clone(l.waiting), func(other *port) bool { return other.answered })
		l.waiting = append(slices.DeleteFunc(l.waiting, func(other *port) bool { return !other.answered }), rest...)
	}
	l.holder = nil
	if len(l.waiting) > 0 {
		l.holder = l.waiting[0]
		l.waiting = slices.Delete(l.waiting, 0, 1)
		l.holder.WakeAt(l.rig.now)
	}
}

func (p *port) wake() {
	p.waking = false
	waker, ok := p.adapter.(devices.Waker)
	if !ok {
		p.unit.rig.t.Fatalf("%T asked to be woken, but has no Wake", p.adapter)
	}
	waker.Wake()
}

// unplug takes the port off its line.
func (p *port) unplug() {
	is := func(other *port) bool { return other == p }
	p.line.waiting = slices.DeleteFunc(p.line.waiting, is)
	p.Release()
	p.line.ports = slices.DeleteFunc(p.line.ports, is)
	p.adapter = nil
}
