package traffic

import (
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

const (
	// patience is how late a message from a unit can come and still be a reply.
	patience = time.Second
	// atOnce is how soon a reply comes that was made as its request was heard.
	atOnce = time.Millisecond
	// maxOpen bounds the requests that wait for a reply.
	maxOpen = 1024
)

// pairer puts each reply with its request. No protocol here numbers its
// requests, so a reply belongs to the last one that it could have answered.
type pairer struct {
	// lag is how long a fault is known to hold replies back.
	lag time.Duration
	// shared is set where a request may be for someone else.
	shared bool
	open   []exchange // oldest first
}

func (p *pairer) add(m *message) {
	if m.Direction == devices.FromUnit {
		i := p.requestOf(m, p.lag)
		if i < 0 && p.lag > 0 {
			i = p.requestOf(m, 0) // it came before the fault was set
		}
		if i >= 0 {
			p.open[i].reply = m
			return
		}
	}
	p.open = append(p.open, exchange{first: m})
}

// requestOf returns the place in open of the request that drew a reply, or -1.
func (p *pairer) requestOf(reply *message, lag time.Duration) int {
	i := len(p.open) - 1
	for i >= 0 && (p.open[i].first.kind == 0 || p.open[i].first.start > reply.start-lag) {
		i--
	}
	if i < 0 || !p.open[i].waits() {
		return -1
	}
	request := p.open[i].first
	delay := reply.start - request.end
	if delay > lag+patience || request.reported == devices.Ignored && reply.kind == engine.Sent {
		return -1
	}
	// Requests that came together, and were not answered at once, are answered in order.
	for delay >= atOnce && i > 0 && p.queued(p.open[i-1], request) && (p.open[i-1].first.Routine || !reply.Routine) {
		i--
	}
	return i
}

func (e exchange) waits() bool { return e.reply == nil && e.first.Direction == devices.ToUnit }

// queued reports whether a request came together with a later one, and is owed a reply too.
func (p *pairer) queued(e exchange, later *message) bool {
	owed := e.first.reported != devices.Ignored && (e.first.reported != 0 || !p.shared)
	return e.waits() && owed && e.first.end == later.end
}

// settle hands over the exchanges to which nothing more can happen.
func (p *pairer) settle(now time.Duration, done func(exchange)) {
	n := max(len(p.open)-maxOpen, 0)
	for i, e := range p.open {
		if e.reply != nil {
			n = max(n, i+1)
		}
	}
	for n < len(p.open) && p.over(n, now) {
		n++
	}
	for _, e := range p.open[:n] {
		done(e)
	}
	p.open = slices.Delete(p.open, 0, n)
}

func (p *pairer) over(i int, now time.Duration) bool {
	e := p.open[i]
	if !e.waits() || now-e.first.end > p.lag+patience {
		return true
	}
	for _, next := range p.open[i+1:] {
		if next.first.kind != 0 && !p.queued(e, next.first) {
			return next.first.start+p.lag <= now
		}
	}
	return false
}
