package engine

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fieldrack/devices"
)

// SteppedClock is a [Clock] that moves only when it is told to, for tests and
// replays. Its zero value is ready for use.
type SteppedClock struct {
	now atomic.Int64

	mu    sync.Mutex
	ticks map[*devices.Standard]func()
}

// Now implements [Clock].
func (c *SteppedClock) Now() time.Duration { return time.Duration(c.now.Load()) }

// EachField implements [Clock].
func (c *SteppedClock) EachField(standard devices.Standard, tick func()) func() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ticks == nil {
		c.ticks = map[*devices.Standard]func(){}
	}
	c.ticks[&standard] = tick
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.ticks, &standard)
	}
}

// NewAlarm implements [Clock]. No alarm is needed: every step ends with a tick,
// and a rack that catches up runs its wakes at their own times.
func (c *SteppedClock) NewAlarm(func()) func(time.Duration) { return func(time.Duration) {} }

// Jump moves the clock on at once, as if the machine had stalled, and returns
// when the racks have caught up.
func (c *SteppedClock) Jump(d time.Duration) {
	c.now.Add(int64(d))
	c.mu.Lock()
	ticks := slices.Collect(maps.Values(c.ticks))
	c.mu.Unlock()
	for _, tick := range ticks {
		tick()
	}
}

// Fields moves the clock on to the top of each of the next n fields in turn.
func (c *SteppedClock) Fields(standard devices.Standard, n int) {
	for range n {
		c.Jump(standard.Due(standard.FieldAt(c.Now())+1) - c.Now())
	}
}
