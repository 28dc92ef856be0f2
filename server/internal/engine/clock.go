package engine

import (
	"sync"
	"time"

	"fieldrack/devices"
)

// Clock is the engine's only source of time.
type Clock interface {
	// Now returns the time since the clock was made. Field n of every standard
	// is due at Standard.Due(n) on this scale.
	Now() time.Duration
	// EachField calls tick as each field falls due, until stopped. Calls may be
	// skipped when the machine is busy: racks catch up by Now, not by counting.
	EachField(standard devices.Standard, tick func()) (stop func())
	// NewAlarm returns a function that sets the one time at which fire is called.
	NewAlarm(fire func()) (set func(at time.Duration))
}

// NewClock returns a clock that follows real time.
func NewClock() Clock { return realClock{start: time.Now()} }

type realClock struct{ start time.Time }

func (c realClock) Now() time.Duration { return time.Since(c.start) }

func (c realClock) EachField(standard devices.Standard, tick func()) func() {
	sleeper := newSleeper(c)
	var running sync.WaitGroup
	running.Go(func() {
		for sleeper.sleepUntil(standard.Due(standard.FieldAt(c.Now()) + 1)) {
			tick()
		}
	})
	return func() {
		sleeper.stop()
		running.Wait()
	}
}

func (c realClock) NewAlarm(fire func()) func(time.Duration) {
	timer := time.AfterFunc(time.Hour, fire)
	timer.Stop()
	return func(at time.Duration) { timer.Reset(at - c.Now()) }
}

// sleeper waits for absolute times, so that lateness never adds up.
type sleeper interface {
	// sleepUntil returns false once stop has been called.
	sleepUntil(t time.Duration) bool
	stop()
}

// timerSleeper works everywhere, and wakes up to a millisecond late.
type timerSleeper struct {
	clock   realClock
	timer   *time.Timer
	stopped chan struct{}
}

func newTimerSleeper(clock realClock) sleeper {
	return &timerSleeper{clock: clock, timer: time.NewTimer(time.Hour), stopped: make(chan struct{})}
}

func (s *timerSleeper) stop() { close(s.stopped) }

func (s *timerSleeper) sleepUntil(t time.Duration) bool {
	s.timer.Reset(t - s.clock.Now())
	select {
	case <-s.timer.C:
		return true
	case <-s.stopped:
		return false
	}
}
