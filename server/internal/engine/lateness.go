package engine

import (
	"slices"
	"sync"
	"time"
)

// latenessWindow is how many of the latest ticks are remembered: about ten seconds.
const latenessWindow = 600

// Lateness is how long after their due times the clock's ticks have begun.
type Lateness struct {
	// Median and Worst are of the latest ticks.
	Median, Worst time.Duration
	// Count and Sum are of all.
	Count uint64
	Sum   time.Duration
}

type latenessLog struct {
	mu     sync.Mutex
	latest [latenessWindow]time.Duration
	count  uint64
	sum    time.Duration
}

func (l *latenessLog) add(late time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.latest[l.count%latenessWindow] = late
	l.count++
	l.sum += late
}

// Lateness tells how punctual the field clock is.
func (e *Engine) Lateness() Lateness {
	l := &e.lateness
	l.mu.Lock()
	result, latest := Lateness{Count: l.count, Sum: l.sum}, slices.Clone(l.latest[:min(l.count, latenessWindow)])
	l.mu.Unlock()
	if slices.Sort(latest); len(latest) > 0 {
		result.Median, result.Worst = latest[len(latest)/2], latest[len(latest)-1]
	}
	return result
}
