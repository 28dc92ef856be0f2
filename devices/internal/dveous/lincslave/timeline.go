package lincslave

import (
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/linc"
)

// timeline is where the master believes the unit to be. That may be outside the
// effect, while the transport waits at the nearer end.
type timeline struct {
	Offset int
	Place  int64 // in thousandths of a field, so that it moves by Speed each field
	Speed  int   // of a run with offset

	Delayed   linc.Command `json:",omitzero"` // a run that is waiting out the roll delay
	Countdown int

	// Orders is the transport's count after our last order. Any other count means
	// that the panel or another port has taken over.
	Orders uint64
}

// command obeys a recall or one of the five timeline commands.
func (s *slave) command(c linc.Command) error {
	if s.machine.Local() {
		return errLocal
	}
	s.yield()
	t := &s.Timeline
	switch c.Op {
	case linc.Recall:
		return s.recall(c.Data)
	case linc.SeekOffset:
		t.Offset = c.Fields
	case linc.SeekWithOfst:
		s.seek(c.Fields+t.Offset, c.Cue)
	case linc.SeekField:
		if c.Relative {
			c.Fields += s.machine.Position()
		}
		s.seek(c.Fields, false)
	default:
		s.roll(c)
	}
	t.Orders = s.machine.Orders()
	return nil
}

// yield forgets the master's plans if someone else has moved the transport.
func (s *slave) yield() {
	if t := &s.Timeline; t.Orders != s.machine.Orders() {
		*t = timeline{Offset: t.Offset, Orders: s.machine.Orders()}
	}
}

func (s *slave) seek(field int, cue bool) {
	s.Timeline = timeline{Offset: s.Timeline.Offset, Place: int64(field) * linc.Play}
	motion := machine.Stopped
	if cue {
		motion = machine.Cued
	}
	s.machine.Park(s.machine.Within(field), motion)
}

// roll starts a run, after the roll delay if the unit is at rest.
func (s *slave) roll(c linc.Command) {
	t := &s.Timeline
	switch atRest := s.machine.Speed() == 0 && t.Speed == 0; {
	case c.Speed == 0 || !atRest || s.rollDelay == 0:
		t.Countdown = 0
		s.run(c)
	case t.Countdown == 0:
		t.Delayed, t.Countdown = c, s.rollDelay
	default:
		t.Delayed = c
	}
}

func (s *slave) run(c linc.Command) {
	t := &s.Timeline
	if c.Op == linc.Run {
		t.Place, t.Speed = 0, 0
		s.drive(c.Speed)
		return
	}
	if t.Speed = c.Speed; s.side() == 0 {
		s.drive(c.Speed)
		t.Place = int64(s.machine.Position()) * linc.Play
	}
}

// side returns -1 while the place is before the effect, 1 after it, and else 0.
func (s *slave) side() int {
	switch place := s.Timeline.Place; {
	case place < 0:
		return -1
	case place > int64(s.machine.Length())*linc.Play:
		return 1
	default:
		return 0
	}
}

func (s *slave) drive(speed int) {
	switch speed {
	case 0:
		s.machine.Stop()
	case linc.Play, -linc.Play:
		s.machine.Run(machine.Playing, speed, machine.ToEnds)
	default:
		s.machine.Run(machine.Var, speed, machine.ToEnds)
	}
}

// follow moves the place on by a field, after the transport has moved, and sets
// the transport going when the place reaches the effect.
func (s *slave) follow() {
	t := &s.Timeline
	if t.Speed == 0 && t.Countdown == 0 {
		return
	}
	if s.machine.Local() {
		*t = timeline{Offset: t.Offset}
	}
	s.yield()
	if t.Countdown > 0 {
		if t.Countdown--; t.Countdown == 0 {
			s.run(t.Delayed)
		}
	} else {
		was := s.side()
		if t.Place += int64(t.Speed); was != 0 && s.side() != was {
			s.machine.Seek(s.machine.Within(int(t.Place / linc.Play)))
			s.drive(t.Speed)
		}
	}
	t.Orders = s.machine.Orders()
}
