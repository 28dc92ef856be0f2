package engine

import (
	"sync"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/rackfile"
)

// maxHops bounds the deliveries, and the wakes, of one instant. It stops devices
// that answer each other for ever from holding the rack.
const maxHops = 4096

// Rack is a running rack. Its methods may be called from any goroutine.
type Rack struct {
	id      string
	video   devices.Video
	options *Options
	done    chan struct{}

	mu     sync.Mutex
	spec   *rackfile.Rack
	units  []*unit
	lines  map[string]*line // by attach
	layout uint64           // counts changes of spec

	origin   time.Duration // the clock's time at rack time 0
	now      time.Duration
	field    devices.Field
	paused   bool
	stopped  bool
	timed    []*port // those with a wake or held-back symbols
	setAlarm func(time.Duration)
	alarmAt  time.Duration

	queue   []delivery
	buffer  []devices.Symbol // holds the symbols of the queue
	hearers []*port          // of the delivery in hand

	changes []Change // of the present step
	saved   bool     // it saved something, even if that was no change
	ticket  Ticket   // of the last step that stored anything

	revision, announced uint64
	watchers            map[*Watcher]struct{}
	recording           *Recording

	lateFields, droppedHops uint64
}

func newRack(options *Options, spec *rackfile.Rack) *Rack {
	standard := spec.Video.Standard
	r := &Rack{
		id: spec.ID, video: spec.Video, options: options, spec: spec,
		done: make(chan struct{}), watchers: map[*Watcher]struct{}{},
		origin: standard.Due(standard.FieldAt(options.Clock.Now())),
	}
	r.setAlarm = options.Clock.NewAlarm(r.catchUp)
	return r
}

// ID returns the rack's id.
func (r *Rack) ID() string { return r.id }

// Spec returns the rack's description.
func (r *Rack) Spec() *rackfile.Rack {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.spec
}

// Done is closed when the rack has stopped for good.
func (r *Rack) Done() <-chan struct{} { return r.done }

// enter begins a step: it takes the lock and brings the rack up to the present,
// so that whatever follows sees every field and wake that was due before it.
func (r *Rack) enter() {
	r.mu.Lock()
	if r.paused {
		return
	}
	now := r.options.Clock.Now() - r.origin
	if behind := r.video.Standard.FieldAt(now) - r.field; behind > 1 {
		r.lateFields += uint64(behind - 1)
	}
	r.advance(now)
}

// leave ends a step, and hands on what it left for the disk and for browsers.
// It returns the ticket of the last changes, and whether this step relies on them.
func (r *Rack) leave() (ticket Ticket, saved bool) {
	r.deliver()
	r.advance(r.now)
	if len(r.changes) > 0 {
		r.ticket = r.options.Storage.Keep(r.id, r.changes)
		clear(r.changes)
		r.changes = r.changes[:0]
	}
	r.announce()
	r.armAlarm()
	ticket, saved, r.saved = r.ticket, r.saved, false
	r.mu.Unlock()
	return ticket, saved
}

func (r *Rack) catchUp() {
	r.enter()
	r.leave()
}

// advance runs every field and wake up to a time, each at its own time, so that
// a late rack does exactly what a punctual one would have done.
func (r *Rack) advance(end time.Duration) {
	end = max(end, r.now)
	for hops := 0; ; hops++ {
		before, top := r.now, r.video.Standard.Due(r.field+1)
		p, due := r.firstDue()
		switch {
		case p != nil && due < top && due <= end && hops > maxHops:
			p.postpone(top)
			r.droppedHops++
		case p != nil && due < top && due <= end:
			r.now = max(r.now, due)
			p.fallDue()
		case top <= end:
			r.now = top
			r.field++
			for _, u := range r.units {
				u.tick()
			}
		default:
			r.now = end
			return
		}
		r.deliver()
		if r.now > before {
			hops = 0
		}
	}
}

// firstDue returns the port whose time comes first, and forgets those that have
// nothing left to wait for. A tie goes by place in the rack, so replays agree.
func (r *Rack) firstDue() (first *port, firstAt time.Duration) {
	kept := r.timed[:0]
	for _, p := range r.timed {
		at, waiting := p.due()
		if p.listed = waiting; !waiting {
			continue
		}
		kept = append(kept, p)
		if first == nil || at < firstAt || at == firstAt && p.place < first.place {
			first, firstAt = p, at
		}
	}
	r.timed = kept
	return first, firstAt
}

// armAlarm asks to be run between fields, if something is due before the next.
func (r *Rack) armAlarm() {
	p, due := r.firstDue()
	if p == nil || r.paused || due >= r.video.Standard.Due(r.field+1) || due == r.alarmAt {
		return
	}
	r.alarmAt = due
	r.setAlarm(r.origin + due)
}

// instant is the rack's time to the nanosecond, where now stands still.
func (r *Rack) instant() time.Duration {
	if r.paused {
		return r.now
	}
	return r.options.Clock.Now() - r.origin
}

func (r *Rack) unit(id string) (*unit, error) {
	for _, u := range r.units {
		if u.spec.ID == id {
			return u, nil
		}
	}
	return nil, NotFound("device", id)
}

func (r *Rack) port(device, connector string) (*port, error) {
	u, err := r.unit(device)
	if err != nil {
		return nil, err
	}
	if p := u.port(connector); p != nil {
		return p, nil
	}
	return nil, NotFound("connector", connector)
}

func (r *Rack) event(e Event) {
	if r.options.OnEvent != nil {
		e.Rack = r.id
		r.options.OnEvent(e)
	}
}

// close returns the units that it has stopped.
func (r *Rack) close() []*unit {
	r.enter()
	units := r.units
	r.stopped = true
	r.endRecording("the rack was stopped")
	r.leave()
	r.rebuild(&rackfile.Rack{ID: r.id, Video: r.video}, nil)
	close(r.done)
	return units
}
