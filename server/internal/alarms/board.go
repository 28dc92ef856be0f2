// Package alarms finds what needs a person's attention, and keeps it on a board
// until it has passed. The board is in memory, so it works while the disk does not.
package alarms

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	"fieldrack/server/internal/api"
)

const (
	// An alarm clears once its condition has been gone for clearAfter. If it comes
	// back within relapse, it must be gone twice as long next time, up to
	// maxClearAfter: so an intermittent fault settles into one alarm.
	clearAfter    = 3 * time.Second
	maxClearAfter = 2 * time.Minute
	relapse       = 5 * time.Minute

	// maxCleared is how many alarms stay in sight after they have cleared.
	maxCleared = 5
)

// Severity says how bad an alarm is.
type Severity string

// The severities.
const (
	Critical Severity = "critical" // something is out of reach, or is being lost
	Warning  Severity = "warning"
)

// Key says what an alarm is about. One with no rack or site is about the server.
type Key struct {
	Site   string `json:"site,omitempty" jsonschema:"The other site that it is about, if any."`
	Rack   string `json:"rack,omitempty"`
	Device string `json:"device,omitempty"`
	Name   string `json:"name" jsonschema:"Such as link-down or tape-end."`
}

// Condition is something that is wrong now.
type Condition struct {
	Key

	Severity Severity `json:"severity" jsonschema:"critical or warning."`
	Text     string   `json:"text"`
	Detail   string   `json:"detail,omitempty" jsonschema:"May name paths and addresses, so it is not sent to other sites."`
	// Hold is how long it must last before it is an alarm.
	Hold time.Duration `json:"-"`
}

// Alarm is a condition that has lasted.
type Alarm struct {
	ID int64 `json:"id" jsonschema:"A condition that returns has a new one."`
	Condition

	Since          time.Time  `json:"since"`
	Clearing       bool       `json:"clearing,omitempty" jsonschema:"The condition has gone, and must stay gone a while."`
	AcknowledgedBy string     `json:"acknowledged_by,omitempty"`
	AcknowledgedAt *time.Time `json:"acknowledged_at,omitempty"`
	ClearedAt      *time.Time `json:"cleared_at,omitempty"`
}

// Compare puts first what is most urgent: not acknowledged, then critical, then new.
func Compare(a, b *Alarm) int {
	rank := func(alarm *Alarm) (n int) {
		if alarm.AcknowledgedAt != nil {
			n += 2
		}
		if alarm.Severity != Critical {
			n++
		}
		return n
	}
	return cmp.Or(rank(a)-rank(b), cmp.Compare(b.ID, a.ID))
}

// Step is something that happened to an alarm.
type Step string

// The steps.
const (
	Raised       Step = "Alarm"
	Acknowledged Step = "Acknowledged"
	Cleared      Step = "Cleared"
)

// Listener is told of each step. It is called under the board's lock.
type Listener func(Step, Alarm)

// watch follows one key, from when its condition is first seen until well after
// its alarm has cleared.
type watch struct {
	alarm      *Alarm // nil unless it stands
	present    bool
	changedAt  time.Time // when present last changed
	clearAfter time.Duration
	clearedAt  time.Time
}

// Board holds the alarms. Its methods may be called from any goroutine.
type Board struct {
	listener Listener

	mu      sync.Mutex
	watches map[Key]*watch
	cleared []Alarm // newest first
	lastID  int64
}

// NewBoard returns a board with the alarms that stood when the server last ran.
// They clear in the usual way if their conditions are not found again.
func NewBoard(standing []Alarm, listener Listener) *Board {
	b := &Board{listener: listener, watches: map[Key]*watch{}}
	for _, alarm := range standing {
		b.watches[alarm.Key] = &watch{alarm: &alarm, present: true, clearAfter: 2 * clearAfter}
		b.lastID = max(b.lastID, alarm.ID)
	}
	return b
}

// Update takes all that is wrong now, and raises and clears alarms to match.
func (b *Board) Update(now time.Time, conditions []Condition) {
	b.mu.Lock()
	defer b.mu.Unlock()
	found := make(map[Key]bool, len(conditions))
	for _, condition := range conditions {
		found[condition.Key] = true
		b.present(now, condition)
	}
	for key, w := range b.watches {
		if !found[key] {
			b.absent(now, w)
		}
	}
	maps.DeleteFunc(b.watches, func(_ Key, w *watch) bool {
		return w.alarm == nil && !w.present && now.Sub(w.clearedAt) > relapse
	})
}

func (b *Board) present(now time.Time, condition Condition) {
	w := b.watches[condition.Key]
	if w == nil {
		w = &watch{}
		b.watches[condition.Key] = w
	}
	if !w.present {
		w.present, w.changedAt = true, now
	}
	switch {
	case w.alarm != nil:
		w.alarm.Condition, w.alarm.Clearing = condition, false
	case now.Sub(w.changedAt) >= condition.Hold:
		// An id is a time, so that none is used again after a restart.
		b.lastID = max(b.lastID+1, now.UnixMilli())
		w.alarm = &Alarm{ID: b.lastID, Condition: condition, Since: stamp(w.changedAt)}
		w.clearAfter = min(max(2*w.clearAfter, clearAfter), maxClearAfter)
		b.listener(Raised, *w.alarm)
	}
}

func (b *Board) absent(now time.Time, w *watch) {
	if w.present {
		w.present, w.changedAt = false, now
	}
	if w.alarm == nil {
		return
	}
	if w.alarm.Clearing = now.Sub(w.changedAt) < w.clearAfter; w.alarm.Clearing {
		return
	}
	alarm := *w.alarm
	alarm.ClearedAt = new(stamp(w.changedAt))
	w.alarm, w.clearedAt = nil, now
	b.cleared = append([]Alarm{alarm}, b.cleared[:min(len(b.cleared), maxCleared-1)]...)
	b.listener(Cleared, alarm)
}

func stamp(t time.Time) time.Time { return t.UTC().Truncate(time.Millisecond) }

// Acknowledge says that someone knows of an alarm. It stands until it clears, and
// keeps the name of the first to say so.
func (b *Board) Acknowledge(now time.Time, id int64, who string) (Alarm, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, w := range b.watches {
		if w.alarm == nil || w.alarm.ID != id {
			continue
		}
		if w.alarm.AcknowledgedAt == nil {
			w.alarm.AcknowledgedBy, w.alarm.AcknowledgedAt = who, new(stamp(now))
			b.listener(Acknowledged, *w.alarm)
		}
		return *w.alarm, nil
	}
	return Alarm{}, api.Errorf(http.StatusNotFound, "there is no such alarm: it may have cleared")
}

// Standing returns the alarms, the most urgent first.
func (b *Board) Standing() []Alarm {
	b.mu.Lock()
	defer b.mu.Unlock()
	list := []Alarm{}
	for _, w := range b.watches {
		if w.alarm != nil {
			list = append(list, *w.alarm)
		}
	}
	slices.SortFunc(list, func(a, b Alarm) int { return Compare(&a, &b) })
	return list
}

// Cleared returns the last few alarms that cleared, newest first.
func (b *Board) Cleared() []Alarm {
	b.mu.Lock()
	defer b.mu.Unlock()
	return append([]Alarm{}, b.cleared...)
}
