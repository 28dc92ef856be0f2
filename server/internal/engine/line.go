package engine

import (
	"slices"

	"fieldrack/devices"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
)

// line joins the ports that have the same attach, and the world outside if the
// attach is not a cable.
type line struct {
	rack    *Rack
	config  ports.Config
	outside ports.Port
	plugs   []plug

	holder  *port // has claimed the line
	waiting []*port
}

// plug is a port's place on a line.
type plug struct {
	port *port
	only devices.Direction // for a tap on one pair of a four-wire line
}

func portConfig(device *rackfile.Device, p *rackfile.Port) ports.Config {
	return ports.Config{
		Address: p.Attach, Line: p.Line, Marks: p.Marks,
		NoBreak: p.Protocol.NeedsMarks, ReceiveOnly: device.Mode == devices.Tap,
	}
}

// retune changes the line's settings, and reports false if more than those differ.
func (l *line) retune(config ports.Config) bool {
	retuned := l.config
	retuned.Line = config.Line
	if retuned != config {
		return false
	}
	l.config = config
	l.setSpeed()
	return true
}

// setSpeed gives the outside the line's own settings, unless a device on it has
// chosen others.
func (l *line) setSpeed() {
	if l.outside == nil {
		return
	}
	settings := l.config.Line
	for _, plug := range l.plugs {
		if p := plug.port; p.settings != p.config.Line {
			settings = p.settings
		}
	}
	l.outside.SetLine(settings)
}

// open is called without the lock.
func (l *line) open() {
	if l.rack.options.Open == nil {
		return // a replay has no outside
	}
	handler := &lineHandler{line: l, opened: make(chan struct{})}
	outside := l.rack.options.Open(l.config, handler)
	l.rack.enter()
	l.outside = outside
	l.setSpeed()
	l.touch()
	l.rack.leave()
	close(handler.opened)
}

func (l *line) status() ports.Status {
	switch {
	case l.outside != nil:
		return l.outside.Status()
	case l.config.Address.Outside() && l.rack.options.Open != nil:
		return ports.Status{Reason: "not open yet"}
	default:
		return ports.Status{Up: true}
	}
}

func (l *line) touch() {
	for _, plug := range l.plugs {
		plug.port.unit.touch()
	}
}

// inward returns the way that symbols from outside travel. The far end is a unit
// if the rack has a controller on the line, and otherwise a controller.
func (l *line) inward() devices.Direction {
	direction := devices.ToUnit
	for _, plug := range l.plugs {
		if plug.port.isTap() {
			return plug.only
		}
		if plug.port.role != devices.Unit {
			direction = plug.port.role.Opposite().Direction()
		}
	}
	return direction
}

// carry takes symbols to everyone on the line but their sender. The outside gets
// them at once, and the rack's own ports when the present call has returned.
func (l *line) carry(from *port, direction devices.Direction, symbols []devices.Symbol) {
	if l.outside != nil && (direction != l.inward() || direction == devices.EitherWay) {
		l.outside.Send(symbols)
	}
	l.carryInside(from, direction, symbols)
}

// arrive takes symbols from outside.
func (l *line) arrive(symbols []devices.Symbol) {
	l.carryInside(nil, l.inward(), symbols)
}

// handOver gives the line to the next port that is waiting for it. A port whose
// unit did not answer lets all the others go ahead of any more like itself. So
// dead units on a chain cost a live one a single time-out, and are still tried in turn.
func (l *line) handOver() {
	if !l.holder.answered {
		ahead := 0
		for i, p := range l.waiting {
			if p.answered {
				l.waiting = slices.Insert(slices.Delete(l.waiting, i, i+1), ahead, p)
				ahead++
			}
		}
	}
	l.holder = nil
	if len(l.waiting) > 0 {
		l.holder = l.waiting[0]
		l.waiting = slices.Delete(l.waiting, 0, 1)
		l.holder.WakeAt(l.rack.now)
	}
}

func (l *line) hangup() {
	for _, plug := range l.plugs {
		plug.port.hangup()
	}
}

// lineHandler is a line's [ports.Handler].
type lineHandler struct {
	line   *line
	opened chan struct{} // closed once the line has its port, so that no reply is lost
}

func (h *lineHandler) Receive(symbols []devices.Symbol) {
	<-h.opened
	r := h.line.rack
	r.enter()
	if r.recording != nil {
		r.record(&Entry{Kind: Arrived, Name: h.line.config.Address.String(), Symbols: symbols})
	}
	h.line.arrive(symbols)
	r.leave()
}

func (h *lineHandler) Hangup() {
	<-h.opened
	r := h.line.rack
	r.enter()
	r.record(&Entry{Kind: Left, Name: h.line.config.Address.String()})
	h.line.hangup()
	r.leave()
}

func (h *lineHandler) StatusChanged() {
	<-h.opened
	h.line.rack.enter()
	h.line.touch()
	h.line.rack.leave()
}
