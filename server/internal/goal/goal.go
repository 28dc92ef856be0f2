// Package goal is the language in which a drill says what must be true of a rack.
//
// A goal is one expression, in Go's syntax, over the JSON of the units' states:
//
//	dve.effect == 4 && held(dve.speed == 0) > 1
//
// It has no side effects and cannot fail: a key that is not there is null, and
// whatever makes no sense is null too, which does not count as true.
package goal

import (
	"time"
)

// The limits of an expression.
const (
	MaxLength = 1000 // characters

	maxNodes = 2000   // once its names are spelt out
	maxWork  = 50_000 // list items visited in one look; past it, the goal does not hold
)

// Rack is what goals look at. Its values are as encoding/json decodes them.
type Rack interface {
	Now() time.Duration
	State(device string) any
	Link(device string) string
	Label(device, name string) string
	Port(device, connector string) any
	// Messages counts those that a tap has matched so far.
	Messages(Tap) int
}

// Tap picks the messages on a port whose description holds some words.
type Tap struct{ Device, Connector, Words string }

// Key is a top-level key of a unit's state.
type Key struct{ Device, Name string }

// Expr is a checked expression. It may be shared.
type Expr struct {
	// Taps and Keys list what it needs of a rack.
	Taps []Tap
	Keys []Key

	root     eval
	memories []memory // inner ones first
}

type eval func(*Check) any

// memory is a part of an expression that depends on the past.
type memory struct {
	kind    memoryKind
	operand eval
}

type memoryKind uint8

const (
	atStart memoryKind = iota // the value when the drill began
	atStep                    // the value when the step began
	ever                      // whether it has been true during the step
	held                      // the seconds for which it has been true without a break
)

// Check follows one expression through one run of a drill.
type Check struct {
	expr       *Expr
	rack       Rack
	remembered []any
	since      []time.Duration // when each held operand became true

	it   any // the item that any, all or count has got to
	work int
}

const never time.Duration = -1

// Follow starts following an expression, at the start of a drill.
func (e *Expr) Follow(rack Rack) *Check {
	c := &Check{expr: e, rack: rack, remembered: make([]any, len(e.memories)), since: make([]time.Duration, len(e.memories))}
	for i, m := range e.memories {
		if m.kind == atStart {
			c.remembered[i] = m.operand(c)
		}
	}
	return c
}

// Begin marks the start of the expression's step.
func (c *Check) Begin() {
	c.work = 0
	for i, m := range c.expr.memories {
		switch m.kind {
		case atStep:
			c.remembered[i] = m.operand(c)
		case ever:
			c.remembered[i] = false
		case held:
			c.remembered[i], c.since[i] = 0.0, never
		}
	}
}

// Holds looks at the rack, and reports whether the expression is true now.
func (c *Check) Holds() bool {
	c.work = 0
	for i, m := range c.expr.memories {
		switch m.kind {
		case ever:
			c.remembered[i] = isTrue(c.remembered[i]) || isTrue(m.operand(c))
		case held:
			c.remembered[i] = c.time(i, isTrue(m.operand(c)))
		}
	}
	return isTrue(c.expr.root(c)) && c.work <= maxWork
}

func (c *Check) time(i int, holds bool) (seconds float64) {
	if !holds {
		c.since[i] = never
		return 0
	}
	if c.since[i] == never {
		c.since[i] = c.rack.Now()
	}
	return (c.rack.Now() - c.since[i]).Seconds()
}

// spend reports whether there is time to visit one more item.
func (c *Check) spend() bool {
	c.work++
	return c.work <= maxWork
}

func isTrue(value any) bool {
	on, _ := value.(bool)
	return on
}
