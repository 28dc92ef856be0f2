package smartbox

import (
	"slices"
	"time"

	wire "fieldrack/devices/internal/wire/albertlink"
)

const (
	// patience is how long a silent host can leave an offer unanswered before the
	// panel gets the events. The link stays up: a host that is showing a dialog
	// says nothing either, and has its events back with its next byte.
	patience = 5 * time.Second

	// A program waits while this many of its events are queued. Only the host's
	// own commands can add more, and beyond maxQueued they are dropped.
	crowd     = 8
	maxQueued = 64
)

func (l *link) crowded() bool { return l.Present && len(l.Queue) >= crowd }

// isOutput reports whether an event is worth passing on to the next host.
func isOutput(n wire.Notice) bool { return n.Event == wire.BoxPrint || n.Event == wire.BoxError }

func (l *link) queued(event wire.BoxEvent) int {
	return slices.IndexFunc(l.Queue, func(n wire.Notice) bool { return n.Event == event })
}

// takeOver makes the serial host the one that gets the events.
func (l *link) takeOver() {
	m := l.box.machine
	l.Present = true
	l.box.terminal.Dismiss()
	if !m.Running() && l.queued(wire.BoxCmd) < 0 {
		l.queue(wire.Notice{Event: wire.BoxCmd})
	} else if l.queued(m.Awaiting.Event) < 0 {
		m.AskAgain()
	}
}

func (l *link) queue(n wire.Notice) {
	l.queueAltered() // it comes first, so that a host is up to date when told Cmd
	if len(l.Queue) < maxQueued || n.Event == wire.BoxCmd && l.queued(wire.BoxCmd) < 0 {
		l.Queue = append(l.Queue, n)
	}
}

func (l *link) queueAltered() {
	altered := l.box.space.Altered
	if l.box.space.Altered = 0; altered == 0 || l.Talk.Flags&wire.ReportChanges == 0 {
		return
	}
	if i := l.queued(wire.BoxAltered); i >= 0 {
		l.Queue[i].Data[0] |= altered
	} else {
		l.Queue = append(l.Queue, wire.Notice{Event: wire.BoxAltered, Payload: wire.Bytes(altered)})
	}
}

// offer opens the next event if the line is free. An offer is never repeated on
// a timer, since a slow host would take the second for the payload; only one
// that the host overruled is made again.
func (l *link) offer() {
	if !l.Present {
		return
	}
	l.queueAltered()
	now := l.box.host.Now()
	if len(l.Queue) > 0 && l.Talk.Offer == 0 && l.Talk.Idle() && !l.Hushed && now >= l.CalmUntil {
		l.Offered = now
		l.sayByte(byte(l.Queue[0].Event))
	}
}

func (l *link) sendOffered() {
	n := l.Queue[0]
	l.Queue = slices.Delete(l.Queue, 0, 1)
	l.say(n.Event.Request(l.Talk.Flags), n.Payload)
}

// remove takes events out of the queue, but for one that is on offer.
func (l *link) remove(stale func(wire.Notice) bool) {
	kept := int(wire.Flag(l.Talk.Offer != 0))
	l.Queue = l.Queue[:kept+len(slices.DeleteFunc(l.Queue[kept:], stale))]
}

// withdraw removes the events that would mislead once a program has stopped, or
// gone on with another host: its questions, and readiness for a command.
func (l *link) withdraw() {
	l.remove(func(n wire.Notice) bool { return n.Event == wire.BoxCmd || n.Event == l.box.machine.Awaiting.Event })
}

// refit removes the events that a change of setup flags has ruled out.
func (l *link) refit() {
	m := l.box.machine
	asking := l.queued(m.Awaiting.Event) >= 0
	l.remove(func(n wire.Notice) bool { return !n.Fits(l.Talk.Flags) })
	if asking && l.queued(m.Awaiting.Event) < 0 {
		m.AskAgain()
	}
}
