package dveous

import (
	"errors"
	"slices"

	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/smpte"
	"fieldrack/devices/timecode"
)

// maxEvents is the most commands that can be deferred on one port.
const maxEvents = 128

var (
	errTimelineFull  = errors.New("the timeline is full: it holds 128 deferred commands")
	errTimelineEmpty = errors.New("the timeline has no event to cue to")
)

// timeline is the controller's clock, which is apart from the effect's own time.
type timeline struct {
	Running bool
	Now     int     // fields since midnight
	Events  []event // in the order that they came
}

type event struct {
	At      int
	Command smpte.Command
}

func (a *smpteAdapter) postpone(c smpte.Command) error {
	t := &a.state.Timeline
	at, exists := c.At.Code(a.machine.Rate())
	switch {
	case !exists:
		return errBadTime
	case len(t.Events) == maxEvents:
		return errTimelineFull
	}
	c.Deferred = false
	t.Events = append(t.Events, event{At: a.fieldsIn(at), Command: c})
	a.fire()
	return nil
}

func (a *smpteAdapter) runTimeline(from timecode.Code) {
	a.state.Timeline.Running, a.state.Timeline.Now = true, a.fieldsIn(from)
	a.fire()
}

func (a *smpteAdapter) cueTimeline() error {
	events := a.state.Timeline.Events
	if len(events) == 0 {
		return errTimelineEmpty
	}
	a.machine.Park(events[a.firstEvent()].At, machine.Cued)
	return nil
}

// Field moves the timeline on. An event fires at the top of its frame's first field.
func (a *smpteAdapter) Field() {
	if t := &a.state.Timeline; t.Running {
		t.Now = (t.Now + 1) % a.fieldsPerDay()
		a.fire()
	}
}

// fire carries out the events that the timeline has reached, earliest first.
// Their blocks were acknowledged long ago, so there is nobody to refuse.
func (a *smpteAdapter) fire() {
	for t := &a.state.Timeline; t.Running && len(t.Events) > 0; {
		i := a.firstEvent()
		due := t.Events[i]
		if a.interval(t.Now, due.At) > 0 {
			return
		}
		t.Events = slices.Delete(t.Events, i, i+1)
		_ = a.obey(due.Command)
		a.host.Changed()
	}
}

func (a *smpteAdapter) firstEvent() (first int) {
	events := a.state.Timeline.Events
	for i, e := range events {
		if a.interval(events[first].At, e.At) < 0 {
			first = i
		}
	}
	return first
}

// interval returns the fields from one time of day to another, the short way
// round the clock, so that an edit can run through midnight.
func (a *smpteAdapter) interval(from, to int) int {
	day := a.fieldsPerDay()
	return (to-from+day+day/2)%day - day/2
}

func (a *smpteAdapter) fieldsPerDay() int {
	return fieldsPerFrame * int(a.machine.Rate().FramesPerDay())
}
