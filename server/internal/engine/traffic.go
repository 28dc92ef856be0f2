package engine

import (
	"slices"
	"time"

	"fieldrack/devices"
)

// How many entries a port remembers. The oldest are overwritten, and a probe
// that had not read them counts them as dropped.
const (
	cableEntries   = 128
	outsideEntries = 1024
	probedEntries  = 16384
)

// TrafficKind is what a [Traffic] event tells of.
type TrafficKind uint8

// The kinds of event at a port.
const (
	Received TrafficKind = iota + 1 // symbols that the device heard
	Sent                            // symbols that it sent
	Passed                          // symbols on its line that it cannot hear, such as another unit's reply
	Reported                        // what the device made of a message
	HungUp                          // the far end left
)

// Traffic is one event at a port. A long run of symbols may come as several.
type Traffic struct {
	Kind      TrafficKind
	At        time.Duration // rack time
	Direction devices.Direction
	Symbols   []devices.Symbol
	Outcome   devices.Outcome
	Words     string
	// Unheard is how many of the last symbols Received the device had yet to hear
	// when it Sent or Reported this. It ties the event to one message of several.
	Unheard int
}

// trafficEntry holds its symbols in place, so that logging allocates nothing.
type trafficEntry struct {
	at        time.Duration
	words     string
	symbols   [17]devices.Symbol
	unheard   uint16
	count     uint8
	kind      TrafficKind
	outcome   devices.Outcome
	direction uint8 // an index into directions
}

var directions = []devices.Direction{devices.EitherWay, devices.ToUnit, devices.FromUnit}

// trafficLog is a ring of the latest entries. It takes no room until the first.
type trafficLog struct {
	entries     []trafficEntry
	first, next uint64 // the entries held are numbered from first to before next
	usualSize   int
	probes      int
}

func newTrafficLog(outside bool) trafficLog {
	if outside {
		return trafficLog{usualSize: outsideEntries}
	}
	return trafficLog{usualSize: cableEntries}
}

func (t *trafficLog) add(entry trafficEntry) {
	if t.entries == nil {
		t.resize(t.usualSize)
	}
	size := uint64(len(t.entries))
	t.entries[t.next%size] = entry
	t.next++
	t.first = max(t.first, t.next-min(t.next, size))
}

func (t *trafficLog) resize(size int) {
	entries := make([]trafficEntry, size)
	t.first = max(t.first, t.next-min(t.next, uint64(size)))
	for n := t.first; n < t.next; n++ {
		entries[n%uint64(size)] = t.entries[n%uint64(len(t.entries))]
	}
	t.entries = entries
}

// observe logs symbols at the port, and times the replies among them.
func (p *port) observe(kind TrafficKind, direction devices.Direction, symbols []devices.Symbol) {
	r := p.unit.rack
	at := r.now
	if p.config.Medium != devices.Cable {
		if kind == Sent {
			at = r.instant()
		}
		p.timeReply(kind, direction, at)
	}
	for piece := range slices.Chunk(symbols, len(trafficEntry{}.symbols)) {
		entry := trafficEntry{at: at, kind: kind, unheard: p.unheard, direction: uint8(slices.Index(directions, direction))}
		entry.count = uint8(copy(entry.symbols[:], piece))
		p.traffic.add(entry)
	}
}

func (p *port) timeReply(kind TrafficKind, direction devices.Direction, at time.Duration) {
	switch {
	case direction == devices.ToUnit || direction == devices.EitherWay && kind == Received:
		p.asked, p.askedAt = true, at
	case p.asked:
		// Later than the last bound, it is news of the unit's own and no reply.
		if d := at - p.askedAt; kind != Passed && d <= ReplyBounds[len(ReplyBounds)-1] {
			p.counters.Replies.add(max(d, 0))
		}
		p.asked = false
	}
}

// Probe reads the traffic of one port, starting with what the port remembers.
// It is for one goroutine.
type Probe struct {
	rack    *Rack
	port    *port
	next    uint64
	entries []trafficEntry
}

// Probe starts reading a port's traffic. The probe must be closed.
func (r *Rack) Probe(device, connector string) (*Probe, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	p, err := r.port(device, connector)
	if err != nil {
		return nil, err
	}
	if p.traffic.probes++; p.traffic.probes == 1 {
		p.traffic.resize(probedEntries)
	}
	return &Probe{rack: r, port: p, next: p.traffic.first}, nil
}

// Config describes the port, for its protocol's monitor.
func (p *Probe) Config() *devices.PortConfig { return &p.port.config }

// PortConfig describes a port. It must not be changed.
func (r *Rack) PortConfig(device, connector string) (*devices.PortConfig, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	p, err := r.port(device, connector)
	if err != nil {
		return nil, err
	}
	return &p.config, nil
}

// Reading is what a probe found.
type Reading struct {
	Events  []Traffic
	Dropped uint64        // events overwritten before they were read
	Now     time.Duration // rack time
	// Ended is set once the port has been replaced or removed.
	Ended bool
}

// Read returns what has happened since the last call. The symbols in it are
// good until the next.
func (p *Probe) Read() Reading {
	p.rack.mu.Lock()
	log := &p.port.traffic
	reading := Reading{Now: p.rack.instant(), Ended: p.port.lines == nil, Dropped: max(log.first, p.next) - p.next}
	p.entries = p.entries[:0]
	for p.next += reading.Dropped; p.next < log.next; p.next++ {
		p.entries = append(p.entries, log.entries[p.next%uint64(len(log.entries))])
	}
	p.rack.mu.Unlock()

	reading.Events = make([]Traffic, len(p.entries))
	for i := range p.entries {
		e := &p.entries[i]
		reading.Events[i] = Traffic{
			Kind: e.kind, At: e.at, Direction: directions[e.direction], Symbols: e.symbols[:e.count],
			Outcome: e.outcome, Words: e.words, Unheard: int(e.unheard),
		}
	}
	return reading
}

// Close ends the reading.
func (p *Probe) Close() {
	p.rack.mu.Lock()
	defer p.rack.mu.Unlock()
	log := &p.port.traffic
	if log.probes--; log.probes == 0 {
		log.resize(log.usualSize)
	}
}
