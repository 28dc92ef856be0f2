package metrics

import (
	"sync"

	"fieldrack/server/internal/engine"
)

var (
	practiceRacks    = describe("practice_racks", "Practice racks that are awake.")
	practiceMessages = describe("practice_messages_total", "Messages at the ports of all practice racks.")
	practiceErrors   = describe("practice_errors_total", "Garbled and unanswered messages in all practice racks.")
	practiceLate     = describe("practice_late_fields_total", "Late fields in all practice racks.")
)

type tally struct{ messages, errors, late uint64 }

func tallyOf(rack engine.RackView) tally {
	sum := tally{late: rack.LateFields}
	for _, device := range rack.Devices {
		for _, port := range connectors(device.Ports) {
			c := &port.Counters
			sum.errors += c.Garbled + c.Unanswered
			sum.messages += c.Answered + c.Obeyed + c.Refused + c.Ignored + c.Garbled + c.Unanswered
		}
	}
	return sum
}

// practiceTotals sums the private racks. It adds what each has gained since the
// last scrape, since a counter must not fall when a rack goes to sleep.
type practiceTotals struct {
	mu    sync.Mutex
	total tally
	last  map[*engine.Rack]tally
}

func (p *practiceTotals) collect(out sink, racks []*engine.Rack) {
	p.mu.Lock()
	defer p.mu.Unlock()
	present := make(map[*engine.Rack]tally, len(racks))
	for _, rack := range racks {
		now, before := tallyOf(rack.View()), p.last[rack]
		p.total.messages += gain(now.messages, before.messages)
		p.total.errors += gain(now.errors, before.errors)
		p.total.late += gain(now.late, before.late)
		present[rack] = now
	}
	p.last = present

	out.gauge(practiceRacks, float64(len(racks)))
	out.counter(practiceMessages, p.total.messages)
	out.counter(practiceErrors, p.total.errors)
	out.counter(practiceLate, p.total.late)
}

// gain is zero for a sum that fell because a unit was taken out.
func gain(now, before uint64) uint64 { return max(now, before) - before }
