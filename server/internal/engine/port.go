package engine

import (
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/rackfile"
)

// port is one connector of a unit, and the [devices.Port] of its adapter.
type port struct {
	unit   *unit
	specs  []rackfile.Port // two for a tap on a four-wire line
	lines  []*line         // one for each of specs
	config devices.PortConfig
	role   devices.Role
	place  int // among all the rack's ports

	connected bool
	adapter   devices.Adapter
	ticker    devices.Ticker
	settings  devices.Line // as the adapter last set them

	waking, listed bool
	wakeAt         time.Duration

	faults   *faulty
	traffic  trafficLog
	counters Counters
	// understoodAt is when the last sound message came that concerned this unit.
	understoodAt time.Duration
	// heardAt is when symbols last came, and unreported whether the adapter has
	// said nothing of them yet, as when a message is half received.
	heardAt    time.Duration
	unreported bool
	unheard    uint16 // of the symbols that came last, those that the adapter has yet to hear
	// asked is set while a request, which ended at askedAt, has had no reply.
	asked   bool
	askedAt time.Duration
	// answered is set from a sound message for this port until a request of its own times out.
	answered bool
}

func newPort(u *unit, specs []rackfile.Port) *port {
	spec := &specs[0]
	return &port{
		unit: u, specs: specs, role: u.spec.Role(spec), settings: spec.Line,
		traffic: newTrafficLog(spec.Attach.Outside()),
		config: devices.PortConfig{
			Connector: spec.Connector, Protocol: spec.Protocol, Address: spec.Address,
			Line: spec.Line, Settings: spec.Settings, ReadOnly: u.spec.ReadOnly,
			Attached: spec.Attach.Kind != "", Medium: spec.Attach.Medium(),
			CarriesBreak: !spec.Attach.Outside() || spec.Attach.CarriesBreak(spec.Marks),
		},
	}
}

func (p *port) connect() {
	p.connected = true
	p.adapter = p.unit.device.Connect(p)
	p.ticker, _ = p.adapter.(devices.Ticker)
}

// disconnect parts the port from its adapter, and leaves it on its line.
func (p *port) disconnect() {
	if len(p.lines) > 0 {
		l := p.lines[0]
		l.waiting = slices.DeleteFunc(l.waiting, func(other *port) bool { return other == p })
		p.Release()
		p.SetLine(p.config.Line)
	}
	delete(p.unit.tracked, p.trackName())
	p.connected, p.adapter, p.ticker, p.waking = false, nil, nil, false
}

// retire makes the port dead for good.
func (p *port) retire() {
	p.disconnect()
	p.lines, p.faults = nil, nil
}

func (p *port) isTap() bool       { return p.unit.spec.Mode == devices.Tap }
func (p *port) trackName() string { return "port " + p.config.Connector }

func (p *port) Config() *devices.PortConfig { return &p.config }
func (p *port) Track(state any)             { (*host)(p.unit).Track(p.trackName(), state) }
func (p *port) CancelWake()                 { p.waking = false }

func (p *port) Send(symbols []devices.Symbol) {
	if !p.connected || p.isTap() || len(symbols) == 0 {
		return
	}
	if p.faults != nil {
		p.faults.pass(outgoing, p.role.Direction(), symbols)
	} else {
		p.transmit(symbols)
	}
}

// transmit puts symbols on the line, past any faults.
func (p *port) transmit(symbols []devices.Symbol) {
	direction := p.role.Direction()
	p.lines[0].carry(p, direction, symbols)
	p.counters.Sent += uint64(len(symbols))
	p.observe(Sent, direction, symbols)
	p.unit.rack.record(&Entry{Kind: Said, Device: p.unit.spec.ID, Name: p.config.Connector, Symbols: symbols})
}

// noteArrival counts and logs symbols that the adapter is about to hear.
func (p *port) noteArrival(direction devices.Direction, symbols []devices.Symbol) {
	p.counters.Received += uint64(len(symbols))
	p.heardAt, p.unreported, p.unheard = p.unit.rack.now, true, uint16(len(symbols))
	p.observe(Received, direction, symbols)
}

// hear gives the adapter a symbol at a time, so that the log can tell which one
// drew each report and reply.
func (p *port) hear(direction devices.Direction, symbols []devices.Symbol) {
	if p.adapter != nil {
		p.unit.call(func() {
			for i := range symbols {
				p.unheard--
				p.adapter.Receive(direction, symbols[i:i+1])
			}
		})
	}
}

func (p *port) hangup() {
	p.unreported, p.asked = false, false
	if p.faults != nil {
		p.faults.held, p.faults.heldSymbols = nil, 0 // or the next client would get it
	}
	p.traffic.add(trafficEntry{at: p.unit.rack.now, kind: HungUp})
	if resetter, ok := p.adapter.(devices.Resetter); ok {
		p.unit.call(resetter.Hangup)
	}
}

func (p *port) SetLine(settings devices.Line) {
	if p.connected && settings != p.settings {
		p.settings = settings
		p.lines[0].setSpeed()
	}
}

func (p *port) Report(outcome devices.Outcome, words string) {
	r := p.unit.rack
	p.unreported = false
	if outcome != devices.Ignored && outcome != devices.Garbled {
		p.answered = outcome != devices.Unanswered
	}
	p.counters.count(outcome)
	if outcome == devices.Answered || outcome == devices.Obeyed || outcome == devices.Refused {
		p.understoodAt = r.now
	}
	p.traffic.add(trafficEntry{at: r.now, kind: Reported, unheard: p.unheard, outcome: outcome, words: words})
	if outcome == devices.Obeyed {
		p.unit.touch()
		r.event(Event{Device: p.unit.spec.ID, Port: p.config.Connector, Text: words})
	}
}

func (p *port) WakeAt(t time.Duration) {
	if p.connected {
		p.waking, p.wakeAt = true, t
		p.enlist()
	}
}

func (p *port) enlist() {
	if !p.listed {
		p.listed = true
		p.unit.rack.timed = append(p.unit.rack.timed, p)
	}
}

// due returns the next time at which the port has something to do.
func (p *port) due() (at time.Duration, waiting bool) {
	if held, holding := p.faults.due(); holding && (!p.waking || held <= p.wakeAt) {
		return held, true
	}
	return p.wakeAt, p.waking
}

func (p *port) fallDue() {
	if held, holding := p.faults.due(); holding && held <= p.unit.rack.now {
		p.faults.release()
		return
	}
	p.waking = false
	if waker, ok := p.adapter.(devices.Waker); ok {
		p.unit.call(waker.Wake)
	}
}

// postpone puts off whatever is due until t.
func (p *port) postpone(t time.Duration) {
	p.wakeAt = max(p.wakeAt, t)
	p.faults.postpone(t)
}

func (p *port) Claim() bool {
	if !p.connected {
		return false
	}
	l := p.lines[0]
	if l.holder == nil {
		l.holder = p
	}
	if l.holder != p && !slices.Contains(l.waiting, p) {
		l.waiting = append(l.waiting, p)
	}
	return l.holder == p
}

func (p *port) Release() {
	if len(p.lines) > 0 && p.lines[0].holder == p {
		p.lines[0].handOver()
	}
}

// downBecause says why the port is down, or returns "" if it is up.
func (p *port) downBecause() string {
	if p.faults != nil && p.faults.Unplugged {
		return "unplugged on purpose"
	}
	for _, l := range p.lines {
		if status := l.status(); !status.Up {
			return status.Reason
		}
	}
	return ""
}
