package sony

import (
	"time"

	"fieldrack/devices"
)

// serialTail is how long the rest of a damaged frame can take to trickle in on a
// serial port. Elsewhere it comes in the same read, or not at all.
const serialTail = 6 * time.Millisecond

// Receiver is a [Decoder] that knows the time, so that a bad frame never costs
// the next good one.
//
// Half a frame hard on the heels of a bad one is its tail. That is usually the
// rest of the damage, and what comes later is a fresh start. But it may begin a
// message that was sent without waiting for the reply. So the stream is read both
// ways, until one of them gives a message that is sound and defined.
type Receiver struct {
	gap, tailTime time.Duration

	frame     Decoder
	tail      Decoder // once it has been set aside
	heard     time.Duration
	tailUntil time.Duration
}

// NewReceiver returns a receiver for what travels one way on a port.
func NewReceiver(port *devices.PortConfig, direction devices.Direction) *Receiver {
	r := &Receiver{gap: gap(port), tailTime: time.Nanosecond, frame: Decoder{Replies: direction != devices.ToUnit}}
	if port.Medium == devices.Serial {
		r.tailTime = serialTail
	}
	return r
}

// Feed is [Decoder.Feed] for a symbol that came at a time.
func (r *Receiver) Feed(now time.Duration, s devices.Symbol) (m Message, fault Fault, ended bool) {
	if r.inTail() && now >= r.tailUntil {
		r.tail, r.frame.filled = r.frame, 0
	}
	r.heard = now
	if r.tail.Partial() {
		if m, fault, ended = r.tail.Feed(s); ended && fault == 0 && m.Defined() {
			r.Reset()
			return m, 0, true
		}
	}
	switch m, fault, ended = r.frame.Feed(s); {
	case !ended:
	case fault == 0 && m.Defined():
		r.Reset()
	case r.tail.promising():
		r.frame, r.tail.filled = r.tail, 0
		return Message{}, 0, false
	default:
		r.tail.filled, r.tailUntil = 0, now+r.tailTime
	}
	return m, fault, ended
}

func (r *Receiver) inTail() bool { return r.heard < r.tailUntil }

// Deadline returns when to give up on the frame that has begun, if one has.
func (r *Receiver) Deadline() (at time.Duration, waiting bool) {
	return r.heard + r.gap, r.frame.Partial()
}

// Abandon drops the frame whose deadline has come, and returns its fault. A tail
// has none of its own.
func (r *Receiver) Abandon() (fault Fault) {
	if r.frame.Partial() && !r.inTail() {
		fault = r.frame.unfinished()
	}
	r.Reset()
	return fault
}

// Reset drops all that is held.
func (r *Receiver) Reset() { r.frame.filled, r.tail.filled, r.tailUntil = 0, 0, 0 }
