package engine

import (
	"math/rand/v2"
	"slices"
	"time"

	"fieldrack/devices"
)

const (
	// MaxFaultDelay is the longest delay or gap that a fault can add, in milliseconds.
	MaxFaultDelay = 5000
	// maxHeld is the most symbols that faults hold back on one port. More are lost.
	maxHeld = 4096
)

// Faults is what is wrong with a port on purpose. The zero value is nothing.
//
// A reply is what a unit sends: so it leaves an emulated unit's port, and
// arrives at a controller's.
type Faults struct {
	Unplugged bool `json:"unplugged,omitempty" jsonschema:"Nothing passes in either direction."`
	Delay     int  `json:"delay_ms,omitempty" jsonschema:"Milliseconds that each reply is held back."`
	Lose      int  `json:"lose_percent,omitempty" jsonschema:"The share of replies that are lost."`
	Corrupt   int  `json:"corrupt_percent,omitempty" jsonschema:"The share of replies that have one bit wrong."`
	Noise     int  `json:"noise_percent,omitempty" jsonschema:"The share of requests that have one bit wrong."`
	Split     int  `json:"split_ms,omitempty" jsonschema:"Milliseconds of silence in the middle of each reply."`
	Pace      bool `json:"pace,omitempty" jsonschema:"Replies take as long as they would at the line's baud rate."`
	// Seed makes the same replies suffer each time that the faults are set.
	Seed uint64 `json:"seed,omitempty" jsonschema:"The same seed picks the same replies."`
}

// Any reports whether anything is wrong.
func (f Faults) Any() bool { return f != Faults{Seed: f.Seed} }

func (f Faults) check() error {
	switch {
	case min(f.Delay, f.Split) < 0 || max(f.Delay, f.Split) > MaxFaultDelay:
		return devices.BadInput("delay_ms and split_ms must be from 0 to %d", MaxFaultDelay)
	case min(f.Lose, f.Corrupt, f.Noise) < 0 || max(f.Lose, f.Corrupt, f.Noise) > 100:
		return devices.BadInput("lose_percent, corrupt_percent and noise_percent must be from 0 to 100")
	default:
		return nil
	}
}

// way is which way symbols cross a port.
type way bool

const (
	outgoing way = true
	incoming way = false
)

// faulty stands between a port and its line.
type faulty struct {
	Faults

	port        *port
	random      *rand.Rand
	held        []heldSymbols // in order of time
	heldSymbols int
}

type heldSymbols struct {
	at        time.Duration
	way       way
	direction devices.Direction
	symbols   []devices.Symbol
}

// setFaults starts afresh, and drops whatever the last faults were holding back.
func (p *port) setFaults(faults Faults) {
	p.faults = nil
	if faults.Any() {
		p.faults = &faulty{Faults: faults, port: p, random: rand.New(rand.NewPCG(faults.Seed, 0))}
	}
	p.unit.touch()
}

func (f *faulty) pass(w way, direction devices.Direction, symbols []devices.Symbol) {
	isReply := direction == devices.FromUnit || direction == devices.EitherWay && w == outgoing
	switch {
	case f.Unplugged:
	case !isReply:
		f.forward(w, direction, f.damage(symbols, f.Noise))
	case f.chance(f.Lose):
	case f.Delay > 0 || f.Split > 0 || f.Pace:
		f.holdBack(w, direction, slices.Clone(f.damage(symbols, f.Corrupt)))
	default:
		f.forward(w, direction, f.damage(symbols, f.Corrupt))
	}
}

func (f *faulty) chance(percent int) bool { return percent > 0 && f.random.IntN(100) < percent }

func (f *faulty) damage(symbols []devices.Symbol, percent int) []devices.Symbol {
	if !f.chance(percent) {
		return symbols
	}
	symbols = slices.Clone(symbols)
	if i := f.random.IntN(len(symbols)); symbols[i] == devices.Break {
		symbols[i] = 0 // a BREAK that is cut short reads as a zero byte
	} else {
		symbols[i] ^= 1 << f.random.IntN(8)
	}
	return symbols
}

func (f *faulty) holdBack(w way, direction devices.Direction, symbols []devices.Symbol) {
	if f.heldSymbols+len(symbols) > maxHeld {
		f.port.unit.rack.droppedHops++
		return
	}
	f.heldSymbols += len(symbols)
	at := f.port.unit.rack.now + time.Duration(f.Delay)*time.Millisecond
	if len(f.held) > 0 {
		at = max(at, f.held[len(f.held)-1].at)
	}
	parts := [][]devices.Symbol{symbols}
	if half := len(symbols) / 2; f.Split > 0 && half > 0 {
		parts = [][]devices.Symbol{symbols[:half], symbols[half:]}
	}
	for _, part := range parts {
		size, spacing := len(part), time.Duration(0)
		if f.Pace {
			size, spacing = 1, f.port.settings.Duration(1)
		}
		for piece := range slices.Chunk(part, size) {
			at += spacing
			f.held = append(f.held, heldSymbols{at: at, way: w, direction: direction, symbols: piece})
		}
		at += time.Duration(f.Split) * time.Millisecond
	}
	f.port.enlist()
}

func (f *faulty) forward(w way, direction devices.Direction, symbols []devices.Symbol) {
	if w == outgoing {
		f.port.transmit(symbols)
	} else {
		f.port.noteArrival(direction, symbols)
		f.port.hear(direction, symbols)
	}
}

// due returns when the next held symbols are to go on. A nil f holds none.
func (f *faulty) due() (at time.Duration, holding bool) {
	if f == nil || len(f.held) == 0 {
		return 0, false
	}
	return f.held[0].at, true
}

func (f *faulty) release() {
	next := f.held[0]
	f.held = f.held[1:]
	f.heldSymbols -= len(next.symbols)
	f.forward(next.way, next.direction, next.symbols)
}

func (f *faulty) postpone(t time.Duration) {
	if _, holding := f.due(); holding {
		f.held[0].at = max(f.held[0].at, t)
	}
}
