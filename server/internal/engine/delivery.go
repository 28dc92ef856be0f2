package engine

import "fieldrack/devices"

// delivery is symbols on their way along a line, inside the rack.
type delivery struct {
	line      *line
	from      *port // nil if they came from outside
	direction devices.Direction
	symbols   []devices.Symbol
}

func (l *line) carryInside(from *port, direction devices.Direction, symbols []devices.Symbol) {
	if from != nil && len(l.plugs) == 1 {
		return
	}
	r := l.rack
	r.buffer = append(r.buffer, symbols...)
	r.queue = append(r.queue, delivery{l, from, direction, r.buffer[len(r.buffer)-len(symbols):]})
}

// deliver empties the queue, answers to answers included.
func (r *Rack) deliver() {
	for i := 0; i < len(r.queue); i++ { //nolint:intrange // answers join the queue meanwhile
		if i == maxHops {
			r.droppedHops += uint64(len(r.queue) - i)
			break
		}
		r.deliverOne(r.queue[i])
	}
	r.queue, r.buffer = r.queue[:0], r.buffer[:0]
}

func (r *Rack) deliverOne(d delivery) {
	r.hearers = r.hearers[:0]
	for _, plug := range d.line.plugs {
		switch p := plug.port; {
		case p == d.from || plug.only != devices.EitherWay && plug.only != d.direction:
		case !p.isTap() && p.role.Opposite().Direction() != d.direction:
			p.observe(Passed, d.direction, d.symbols)
		case p.faults != nil:
			p.faults.pass(incoming, d.direction, d.symbols)
		default:
			p.noteArrival(d.direction, d.symbols)
			r.hearers = append(r.hearers, p)
		}
	}
	if len(r.hearers) == 1 {
		r.hearers[0].hear(d.direction, d.symbols)
		return
	}
	// On a real line all hear each symbol together. So requests to several units
	// that come in one read are answered in their own order, not in the rack's.
	for i := range d.symbols {
		for _, p := range r.hearers {
			p.hear(d.direction, d.symbols[i:i+1])
		}
	}
}
