package traffic

import (
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

const (
	// A verdict weighs the last maxEvidence messages of the last few seconds, or,
	// on a line that has fallen silent, its last burst.
	maxEvidence = 256
	lately      = 5 * time.Second
	burst       = 250 * time.Millisecond
	// grudge is how long a rejection is remembered while polls go well.
	grudge = 30 * time.Second
)

// evidence is what the device heard lately, and the requests of its own that failed.
type evidence struct {
	recent []*message
	// rejected is the last rejection to have left recent, unless a command has been obeyed since.
	rejected *message
	left     bool // the far end has gone, and the next one is judged afresh
}

func (e *evidence) add(m *message) {
	if m.kind != engine.Received && m.reported != devices.Unanswered {
		e.left = e.left || m.kind == 0
		return
	}
	if e.left {
		*e = evidence{}
	}
	if len(e.recent) == maxEvidence {
		e.rejected = lastRejection(e.rejected, e.recent[:1])
		e.recent = e.recent[1:]
	}
	e.recent = append(e.recent, m)
}

func lastRejection(before *message, messages []*message) *message {
	for _, m := range messages {
		switch m.outcome() {
		case devices.Refused, devices.Garbled:
			before = m
		case devices.Obeyed:
			before = nil
		}
	}
	return before
}

// tally is the messages that a verdict weighs.
type tally struct {
	all []*message
	by  map[devices.Outcome][]*message
}

func (e *evidence) weigh(now time.Duration, stalled []*message) tally {
	messages := slices.Concat(e.recent, slices.DeleteFunc(stalled, func(m *message) bool { return m.kind != engine.Received }))
	t := tally{by: map[devices.Outcome][]*message{}}
	if len(messages) == 0 {
		return t
	}
	newest := messages[len(messages)-1].end
	since := min(now-lately, newest-burst)
	t.all = slices.DeleteFunc(messages, func(m *message) bool { return m.end < since })
	if m := lastRejection(e.rejected, e.recent); m != nil && newest-m.end < grudge && !slices.Contains(t.all, m) {
		t.all = slices.Insert(t.all, 0, m)
	}
	for _, m := range t.all {
		t.by[m.outcome()] = append(t.by[m.outcome()], m)
	}
	return t
}

func (t tally) count(outcomes ...devices.Outcome) (n int) {
	for _, outcome := range outcomes {
		n += len(t.by[outcome])
	}
	return n
}

// latest returns the last message with an outcome, or nil.
func (t tally) latest(outcome devices.Outcome) *message {
	if messages := t.by[outcome]; len(messages) > 0 {
		return messages[len(messages)-1]
	}
	return nil
}

// symbols returns all that was heard, in order.
func (t tally) symbols() (symbols []devices.Symbol) {
	for _, m := range t.all {
		symbols = append(symbols, m.Symbols...)
	}
	return symbols
}
