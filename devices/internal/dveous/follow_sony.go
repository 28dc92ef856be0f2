package dveous

import (
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/remote"
	"fieldrack/devices/internal/wire/sony"
	"fieldrack/devices/timecode"
)

// timeCodeLife is how long a time code outranks the tape timers, for controllers
// that ask for both in turn.
const timeCodeLife = 2 * time.Second

// sonyReader turns a deck's replies into what is known of it.
type sonyReader struct {
	*follower

	state struct {
		Window   byte // of the last status request
		Status   sony.Status
		Heard    uint32 // bit n is set once status byte n has been reported
		Type     sony.Message
		Speed    maybe[int] // as commanded, without direction
		CodeTill time.Duration
	}
}

func newSonyReader(f *follower) *sonyReader {
	r := &sonyReader{follower: f}
	f.host.Track("sony", &r.state)
	return r
}

// ask notes a request on its way to the deck.
func (r *sonyReader) ask(m sony.Message) {
	if m.Code == sony.StatusSense {
		r.state.Window = m.Data[0]
	} else if m.Code.Group() == sony.TransportGroup {
		r.state.Speed = maybe[int]{}
	}
}

// read takes a reply, and reports it.
func (r *sonyReader) read(m sony.Message) {
	before, s := r.reported, &r.state
	switch {
	case m.Code == sony.Nak:
		r.port.Report(devices.Refused, "the deck answered "+m.String())
		return
	case !m.Defined():
	case m.Code == sony.StatusData:
		r.readStatus(m)
	case m.Code == sony.SpeedData:
		s.Speed = known(m.Speed())
		r.readMotion()
	case m.Code == sony.DeviceType && m != s.Type:
		s.Type, r.reported.Deck.Type = m, m.String()
	case m.Code == sony.TimeMissing && r.hasTimeCode():
		s.CodeTill = 0
		r.reported.loseTime()
	case m.IsPosition():
		r.readTime(m)
	}
	r.publish(before)
}

func (r *sonyReader) hasTimeCode() bool { return r.host.Now() < r.state.CodeTill }

func (r *sonyReader) readTime(m sony.Message) {
	if m.Code != sony.Timer1Data && m.Code != sony.Timer2Data {
		r.state.CodeTill = r.host.Now() + timeCodeLife
	} else if r.hasTimeCode() {
		return
	}
	code, drop := m.Time()
	standard := r.host.Video().Standard
	r.reported.setTime(code, timecode.Rate{FPS: standard.FramesPerSecond(), Drop: drop && standard == devices.NTSC})
}

// readStatus needs the request to know which bytes it has, unless it has them all.
func (r *sonyReader) readStatus(m sony.Message) {
	s := &r.state
	first, count := sony.WindowOf(s.Window)
	if count != m.Count {
		if first = 0; m.Count < sony.StatusSize {
			return
		}
	}
	was := s.Status
	s.Status.Update(first, m)
	s.Heard |= (1<<m.Count - 1) << first
	if s.Status != was {
		s.Speed, r.reported.Deck.Status = maybe[int]{}, s.Status.String()
	}
	c := &r.reported.Condition
	c.Local, c.Alarms = maybe[bool]{Known: r.heard(sony.Local), Value: s.Status.Has(sony.Local)}, 0
	for i, a := range deckAlarms {
		if s.Status.Has(a.flag) {
			c.Alarms |= 1 << i
		}
	}
	r.readMotion()
}

func (r *sonyReader) heard(f sony.Flag) bool { return r.state.Heard>>f.Byte()&1 != 0 }

// sonyMotions is in order of precedence: Play, for one, is set while recording
// too, and some decks set it whenever they move.
var sonyMotions = []struct {
	flag   sony.Flag
	doing  string
	motion machine.Motion
}{
	{sony.CassetteOut, "No cassette", ""},
	{sony.Ejecting, "Ejecting", ""},
	{sony.Cueing, "Cueing", ""},
	{sony.Recording, "Recording", machine.Playing},
	{sony.Forwarding, "Winding forward", machine.FastForward},
	{sony.Rewinding, "Rewinding", machine.Rewind},
	{sony.Override, "Playing off speed", machine.ProgramSpeed},
	{sony.Var, "Playing at variable speed", machine.Var},
	{sony.CueComplete, "Cued", machine.Cued},
	{sony.Shuttle, "Shuttling", machine.Shuttle},
	{sony.Jog, "Jogging", machine.Jog},
	{sony.Playing, "Playing", machine.Playing},
	{sony.Stopped, "Stopped", machine.Stopped},
	{sony.Still, "Still", machine.Stopped},
}

func (r *sonyReader) readMotion() {
	if !r.heard(sony.Playing) {
		return
	}
	status := &r.state.Status
	r.reported.setMotion("", "")
	for _, row := range sonyMotions {
		// Some decks hold Cue Complete for ever, so it counts only at rest.
		if status.Has(row.flag) && (row.flag != sony.CueComplete || status.Has(sony.Stopped) || status.Has(sony.Still)) {
			r.reported.setMotion(row.doing, row.motion)
			break
		}
	}
	switch speed := r.state.Speed; {
	case status.Has(sony.Still):
		r.reported.Speed = known(0)
	case r.reported.Condition.Motion.Value == machine.Playing && status.Has(sony.Reverse):
		r.reported.Speed = known(-machine.PlaySpeed)
	case r.needsSpeed() && speed.Known && status.Has(sony.Reverse):
		r.reported.Speed = known(-speed.Value)
	case r.needsSpeed():
		r.reported.Speed = speed
	}
}

// needsSpeed reports whether the deck moves at a speed that only SpeedSense tells.
func (r *sonyReader) needsSpeed() bool {
	motion := r.reported.Condition.Motion.Value
	return (motion == machine.Jog || motion == machine.Var || motion == machine.Shuttle) && !r.state.Status.Has(sony.Still)
}

// sonyTap follows someone else's controller and deck.
type sonyTap struct {
	*sonyReader
	*remote.Watch

	commands, replies *sony.Receiver // the second also serves a wire that carries both
}

func newSonyTap(f *follower) *sonyTap {
	config := f.port.Config()
	return &sonyTap{
		sonyReader: newSonyReader(f), Watch: remote.NewWatch(f.host),
		commands: sony.NewReceiver(config, devices.ToUnit), replies: sony.NewReceiver(config, devices.FromUnit),
	}
}

func (t *sonyTap) Hangup() {
	t.commands.Reset()
	t.replies.Reset()
}

func (t *sonyTap) Receive(direction devices.Direction, symbols []devices.Symbol) {
	wire, now := t.replies, t.host.Now()
	if direction == devices.ToUnit {
		wire = t.commands
	}
	if deadline, waiting := wire.Deadline(); waiting && now > deadline {
		if fault := wire.Abandon(); fault != 0 {
			t.port.Report(devices.Garbled, sonyFaultWords[fault])
		}
	}
	for _, s := range symbols {
		switch m, fault, ended := wire.Feed(now, s); {
		case !ended:
		case fault != 0:
			t.port.Report(devices.Garbled, sonyFaultWords[fault])
		case m.Code.IsReply():
			t.Heard()
			t.read(m)
		default:
			t.ask(m)
		}
	}
}
