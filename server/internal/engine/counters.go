package engine

import (
	"time"

	"fieldrack/devices"
)

// ReplyBounds are the upper bounds of the buckets of [ReplyTimes]. Sony's limit
// of 9 ms is among them.
var ReplyBounds = [...]time.Duration{
	50 * time.Microsecond, 120 * time.Microsecond, 500 * time.Microsecond, 2 * time.Millisecond,
	9 * time.Millisecond, 20 * time.Millisecond, 50 * time.Millisecond, 200 * time.Millisecond, time.Second,
}

// Counters is what has crossed a port since it was set up.
type Counters struct {
	Received uint64 `json:"received"` // symbols
	Sent     uint64 `json:"sent"`

	Answered   uint64 `json:"answered"` // messages, by outcome
	Obeyed     uint64 `json:"obeyed"`
	Refused    uint64 `json:"refused"`
	Ignored    uint64 `json:"ignored"`
	Garbled    uint64 `json:"garbled"`
	Unanswered uint64 `json:"unanswered"`

	Replies ReplyTimes `json:"-"`
}

// ReplyTimes is a histogram of the time from a request to the start of its
// reply, on lines that lead outside.
type ReplyTimes struct {
	Buckets [len(ReplyBounds)]uint64 // not cumulative
	Count   uint64
	Sum     time.Duration
}

func (c *Counters) count(outcome devices.Outcome) {
	switch outcome {
	case devices.Answered:
		c.Answered++
	case devices.Obeyed:
		c.Obeyed++
	case devices.Refused:
		c.Refused++
	case devices.Ignored:
		c.Ignored++
	case devices.Garbled:
		c.Garbled++
	case devices.Unanswered:
		c.Unanswered++
	}
}

func (t *ReplyTimes) add(d time.Duration) {
	t.Count++
	t.Sum += d
	for i, bound := range ReplyBounds {
		if d <= bound {
			t.Buckets[i]++
			return
		}
	}
}
