// Package devicetest runs device models in tests: on a stepped clock, with the
// test at the far end of every line.
package devicetest

import (
	"testing"
	"time"

	"fieldrack/devices"
)

// The video standards, for [NewRig].
var (
	NTSC      = devices.Video{Standard: devices.NTSC}
	DropFrame = devices.Video{Standard: devices.NTSC, DropFrame: true}
	PAL       = devices.Video{Standard: devices.PAL}
)

// maxHops bounds the deliveries and wakes of one instant, to catch devices that
// answer each other for ever.
const maxHops = 4096

// Rig is a rack in a test.
type Rig struct {
	t     testing.TB
	video devices.Video
	now   time.Duration
	field devices.Field
	units []*Unit
	lines map[string]*Line

	queue  []delivery
	buffer []devices.Symbol // holds the symbols of the queue
}

type delivery struct {
	line      *Line
	from      *port // nil for the far end
	direction devices.Direction
	symbols   []devices.Symbol
}

// NewRig returns an empty rack at field 0.
func NewRig(t testing.TB, video devices.Video) *Rig {
	t.Helper()
	return &Rig{t: t, video: video, lines: map[string]*Line{}}
}

// Now returns the rack's time.
func (r *Rig) Now() time.Duration { return r.now }

// Field returns the number of the present field.
func (r *Rig) Field() devices.Field { return r.field }

// Fields runs the clock to the top of the nth field from now.
func (r *Rig) Fields(n int) {
	r.Pass(r.video.Standard.Due(r.field+devices.Field(n)) - r.now)
}

// Pass runs the clock for a time, with every field and wake in it in order.
func (r *Rig) Pass(d time.Duration) {
	end := r.now + max(d, 0)
	for hops := 0; ; hops++ {
		before, top := r.now, r.video.Standard.Due(r.field+1)
		switch p := r.firstWake(); {
		case p != nil && p.wakeAt < top && p.wakeAt <= end:
			r.now = max(r.now, p.wakeAt)
			p.wake()
		case top <= end:
			r.now = top
			r.tick()
		default:
			r.now = end
			return
		}
		r.deliver()
		if r.now > before {
			hops = 0
		} else if hops > maxHops {
			r.t.Fatal("an adapter keeps asking to be woken at once")
		}
	}
}

func (r *Rig) tick() {
	r.field++
	for _, u := range r.units {
		if ticker, ok := u.device.(devices.Ticker); ok {
			ticker.Field()
		}
		for _, p := range u.ports {
			if ticker, ok := p.adapter.(devices.Ticker); ok {
				ticker.Field()
			}
		}
	}
}

func (r *Rig) firstWake() (first *port) {
	for _, u := range r.units {
		for _, p := range u.ports {
			if p.waking && (first == nil || p.wakeAt < first.wakeAt) {
				first = p
			}
		}
	}
	return first
}

// settle finishes everything that the last call set going at this instant.
func (r *Rig) settle() {
	r.deliver()
	r.Pass(0)
}

func (r *Rig) deliver() {
	for i := 0; i < len(r.queue); i++ { //nolint:intrange // answers join the queue meanwhile
		if i > maxHops {
			r.t.Fatal("devices keep answering each other")
		}
		d := r.queue[i]
		for n := range d.symbols { // as in a real rack, all hear each symbol before any hears the next
			for _, p := range d.line.ports {
				if p != d.from && p.adapter != nil && p.hears(d.direction) {
					p.adapter.Receive(d.direction, d.symbols[n:n+1])
				}
			}
		}
	}
	r.queue, r.buffer = r.queue[:0], r.buffer[:0]
}
