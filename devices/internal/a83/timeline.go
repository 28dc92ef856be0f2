package a83

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

// preroll is the fields from a run key to the start of the run: one for the cue
// to go out, one for slaves to seek, and the longest roll delay.
const preroll = 2 + linc.MaxRollDelay

// timeline is the switcher's own transport. It runs only at play speed.
type timeline struct {
	Position  int
	Direction int           // 1 or -1 from the run key on, and 0 at rest
	RollsAt   devices.Field // the last field in which it stands still
	Unrolled  linc.Mask     // followers that have yet to be told to run
}

func checkLength(fields int) error {
	if fields < 1 || fields > linc.MaxField {
		return devices.BadInput("the timeline is from 1 to %d fields long, not %d", linc.MaxField, fields)
	}
	return nil
}

// speed is 0 during the preroll.
func (s *switcher) speed() int {
	if s.host.Field() < s.timeline.RollsAt {
		return 0
	}
	return s.timeline.Direction * linc.Play
}

func (s *switcher) follows(address int) bool {
	return s.isFieldBased(address) && s.memory.Setups[address].Follow
}

// roll cues the followers and starts the preroll. From the end that it runs
// towards, it starts again at the other.
func (s *switcher) roll(direction int) {
	t := &s.timeline
	if t.Direction == direction {
		return
	}
	s.halt()
	if t.Position == s.endOfRun(direction) {
		t.Position = s.endOfRun(-direction)
	}
	t.Direction, t.RollsAt, t.Unrolled = direction, s.host.Field()+preroll, where(s.follows)
	s.place(t.Unrolled, true)
}

func (s *switcher) endOfRun(direction int) int { return max(direction, 0) * s.memory.Length }

// park stops on a field, and takes the followers there.
func (s *switcher) park(field int) {
	s.halt()
	s.timeline.Position = min(max(field, 0), s.memory.Length)
	s.place(where(s.follows), false)
	s.host.Changed()
}

func (s *switcher) halt() {
	if t := &s.timeline; t.Direction != 0 {
		*t = timeline{Position: t.Position}
		s.orders.multicast(where(s.follows), linc.Command{Op: linc.RunWithOfst})
	}
}

// place sends slaves to the timeline's position. A slave may have lost its offset
// unnoticed, so the offsets go too, unless this only moves a seek that is still waiting.
func (s *switcher) place(slaves linc.Mask, cue bool) {
	n := len(s.orders)
	if n == 0 || s.orders[n-1].To != slaves || s.orders[n-1].Command.Op != linc.SeekWithOfst {
		s.sendOffsets(slaves)
	}
	s.sendSeek(slaves, cue)
}

func (s *switcher) sendSeek(slaves linc.Mask, cue bool) {
	s.orders.multicast(slaves, linc.Command{Op: linc.SeekWithOfst, Fields: s.timeline.Position, Cue: cue})
}

func (s *switcher) sendOffsets(slaves linc.Mask) {
	for slaves != 0 {
		offset := s.memory.Setups[slaves.First()].Offset
		alike := slaves & where(func(address int) bool { return s.memory.Setups[address].Offset == offset })
		s.orders.multicast(alike, linc.Command{Op: linc.SeekOffset, Fields: offset})
		slaves &^= alike
	}
}

// join brings a slave into a run that is under way. While the timeline is at rest
// it is left alone, since it may be working for someone else.
func (s *switcher) join(address int) {
	if s.timeline.Direction != 0 && s.follows(address) {
		s.realign(address)
	}
}

// realign puts one follower where the timeline and its offset say.
func (s *switcher) realign(address int) {
	running := s.timeline.Direction != 0
	s.sendOffsets(linc.Only(address))
	s.sendSeek(linc.Only(address), running)
	if running {
		s.timeline.Unrolled |= linc.Only(address)
	}
}

func (s *switcher) setLength(fields int) error {
	if err := checkLength(fields); err != nil {
		return err
	}
	m := s.memory
	m.Length = fields
	s.remember(m)
	if s.timeline.Position > fields || s.timeline.Position == fields && s.timeline.Direction > 0 {
		s.park(fields)
	}
	return nil
}

// advance moves the timeline on at the top of a field.
func (s *switcher) advance() {
	t := &s.timeline
	switch field := s.host.Field(); {
	case t.Direction == 0 || field < t.RollsAt:
	case field == t.RollsAt:
		s.host.Changed()
	default:
		if t.Position += t.Direction; t.Position == s.endOfRun(t.Direction) {
			s.park(t.Position)
		}
	}
}

// appendRuns appends RUN_W_OFST for each follower whose roll delay is all that is
// left of the preroll. It is worked out as it goes on the line, so that one which is
// late can follow a seek to where the timeline will be when the slave starts.
func (s *switcher) appendRuns(dst []devices.Symbol) []devices.Symbol {
	t, now := &s.timeline, s.host.Field()
	if t.Unrolled == 0 || s.orders.holdsMulticast() { // the cue must go first
		return dst
	}
	for delay := linc.MaxRollDelay; delay >= 0 && now+devices.Field(delay) >= t.RollsAt; delay-- {
		due := t.Unrolled & where(func(address int) bool {
			return s.follows(address) && s.memory.Setups[address].RollDelay == delay
		})
		if due == 0 {
			continue
		}
		dst, t.Unrolled = linc.AppendMulticast(dst, due), t.Unrolled&^due
		if starts := now + devices.Field(delay); starts > t.RollsAt {
			field := t.Position + t.Direction*int(starts-max(now, t.RollsAt))
			dst = linc.Command{Op: linc.SeekWithOfst, Fields: min(max(field, 0), s.memory.Length), Cue: true}.Append(dst)
		}
		dst = linc.Command{Op: linc.RunWithOfst, Speed: t.Direction * linc.Play}.Append(dst)
	}
	if now >= t.RollsAt {
		t.Unrolled = 0 // any that are left have stopped following
	}
	return dst
}
