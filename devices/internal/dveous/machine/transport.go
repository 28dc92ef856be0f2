package machine

import "fieldrack/devices/timecode"

// Speeds are in thousandths of play speed, and negative in reverse.
const (
	PlaySpeed = 1000
	WindSpeed = 30 * PlaySpeed // fast forward and rewind
	MaxSpeed  = 50 * PlaySpeed
)

// MaxTBar is the far end of the T-bar's travel.
const MaxTBar = 32000

// Motion is the transport's mode, as a deck would report it.
type Motion string

// The motions. Jog, Var and Shuttle last at speed 0 too, which is a still.
const (
	Stopped      Motion = "stop"
	Cued         Motion = "cued"     // parked by a cue
	Searched     Motion = "searched" // parked by a SMPTE search
	Playing      Motion = "play"
	ProgramSpeed Motion = "program-speed" // play, a little fast or slow: SMPTE's TSO
	FastForward  Motion = "fast-forward"
	Rewind       Motion = "rewind"
	Jog          Motion = "jog"
	Var          Motion = "var"
	Shuttle      Motion = "shuttle"
)

// Doing returns the words that go before "effect 3" in a summary.
func (m Motion) Doing() string {
	switch m {
	case Playing, ProgramSpeed, Var:
		return "Playing"
	case FastForward, Rewind:
		return "Winding"
	case Jog:
		return "Jogging"
	case Shuttle:
		return "Shuttling"
	case Cued, Searched:
		return "Cued in"
	default:
		return "Stopped in"
	}
}

// Reach is how far a run goes.
type Reach string

// The reaches.
const (
	Tape     Reach = "tape"   // on past both ends, while the picture holds
	ToEnds   Reach = "ends"   // to the effect's end or start
	ToBreaks Reach = "breaks" // the same, or to the next break while breaks are on
)

// transport counts in ticks of a thousandth of a field, so that a field at any
// speed is a whole number of them and nothing drifts.
type transport struct {
	Ticks   int64  `json:"ticks"`
	Speed   int    `json:"speed"`
	Motion  Motion `json:"motion"`
	Reverse bool   `json:"reverse"`
	Reach   Reach  `json:"reach"`
	Manual  bool   `json:"manual"`
	TBar    int    `json:"tbar"`
	Orders  uint64 `json:"orders"`
}

const ticksPerField = PlaySpeed

// Position returns the present field of the effect. It is negative before the start.
func (m *Machine) Position() int { return int((m.transport.Ticks - m.phase()) / ticksPerField) }

// phase returns the ticks since the present field began.
func (m *Machine) phase() int64 { return modulo(m.transport.Ticks, ticksPerField) }

func modulo(n, divisor int64) int64 { return (n%divisor + divisor) % divisor }

// Timecode returns the position as time code, which before zero counts back from midnight.
func (m *Machine) Timecode() timecode.Code { return m.rate.FieldCode(int64(m.Position())) }

// FieldOf returns the position that a time code names. 12:00:00:00 and later lie before zero.
func (m *Machine) FieldOf(code timecode.Code) int { return int(2 * m.rate.SignedFrame(code)) }

// Speed returns the present speed.
func (m *Machine) Speed() int { return m.transport.Speed }

// Motion returns the present mode.
func (m *Machine) Motion() Motion { return m.transport.Motion }

// Reverse reports whether the last run or step was backwards.
func (m *Machine) Reverse() bool { return m.transport.Reverse }

// Orders counts the orders that the transport has had, from any port or the panel.
// An adapter that holds a run back can tell from it that someone else has spoken.
func (m *Machine) Orders() uint64 { return m.transport.Orders }

// Run sets the transport going from the next field on, at no more than
// [MaxSpeed], and ends manual mode. Any reach but [Tape] first brings a position
// outside the effect to the nearer end, and stops at once if it has nowhere to go.
func (m *Machine) Run(motion Motion, speed int, reach Reach) {
	t := &m.transport
	t.Motion, t.Speed, t.Reach = motion, min(max(speed, -MaxSpeed), MaxSpeed), reach
	if speed != 0 {
		t.Reverse = speed < 0
	}
	if reach != Tape {
		t.Ticks = min(max(t.Ticks, 0), int64(m.Length())*ticksPerField)
	}
	if stop, stops := m.stopsAt(); stops && t.Ticks == int64(stop)*ticksPerField {
		t.Motion, t.Speed = Stopped, 0
	}
	m.SetManual(false)
	m.moved()
}

// Play is the panel's run key: play speed to the next break or the end. At the
// end already, it starts again from the other end.
func (m *Machine) Play(reverse bool) {
	switch {
	case !reverse && m.Position() >= m.Length():
		m.transport.Ticks = 0
	case reverse && m.Position() <= 0:
		m.transport.Ticks = int64(m.Length()) * ticksPerField
	}
	speed := PlaySpeed
	if reverse {
		speed = -PlaySpeed
	}
	m.Run(Playing, speed, ToBreaks)
}

// Stop stops on the present field.
func (m *Machine) Stop() { m.Seek(m.Position()) }

// Seek stops on any field, inside the effect or not.
func (m *Machine) Seek(field int) { m.Park(field, Stopped) }

// Park is Seek that leaves the transport in a motion such as [Cued], at speed 0.
func (m *Machine) Park(field int, motion Motion) {
	t := &m.transport
	t.Ticks, t.Motion, t.Speed = m.wrap(int64(field)*ticksPerField), motion, 0
	m.moved()
}

// Step moves by some fields and stops. Any reach but [Tape] keeps it in the effect.
func (m *Machine) Step(fields int, reach Reach) {
	field := m.Position() + fields
	if reach != Tape {
		field = m.Within(field)
	}
	if fields != 0 {
		m.transport.Reverse = fields < 0
	}
	m.Seek(field)
}

// Within returns the field of the effect that is nearest to the one given.
func (m *Machine) Within(field int) int { return min(max(field, 0), m.Length()) }

// wrap keeps a position within 12 hours of zero, as time code does.
func (m *Machine) wrap(ticks int64) int64 {
	halfDay := m.rate.FramesPerDay() * ticksPerField
	return modulo(ticks+halfDay, 2*halfDay) - halfDay
}

// moved follows every order to the transport. A trial pose belongs to the place
// where it was made, so it is dropped.
func (m *Machine) moved() {
	m.transport.Orders++
	if m.editor.Trial != nil {
		m.editor.Trial = nil
		m.running.Revision++
	}
	m.updateOnAir()
	m.host.Changed()
}

// stopsAt returns the field on which the present run will stop by itself.
func (m *Machine) stopsAt() (field int, stops bool) {
	t := &m.transport
	if t.Speed == 0 || t.Reach == Tape {
		return 0, false
	}
	from := m.Position()
	if t.Speed < 0 && m.phase() > 0 {
		from++ // the top of this field is still ahead
	}
	return m.workspace.Effect.NextStop(from, t.Speed < 0, t.Reach == ToBreaks && m.setup.Breaks), true
}

// Field moves the transport on by one video field.
func (m *Machine) Field() {
	t := &m.transport
	if t.Speed == 0 {
		return
	}
	stop, stops := m.stopsAt()
	next := t.Ticks + int64(t.Speed)
	if left := int64(stop)*ticksPerField - next; stops && left*int64(t.Speed) <= 0 {
		next, t.Motion, t.Speed = int64(stop)*ticksPerField, Stopped, 0
		m.host.Changed()
	}
	shown := m.Within(m.Position())
	t.Ticks = m.wrap(next)
	if m.Within(m.Position()) != shown {
		m.updateOnAir()
	}
}

// Breaks reports whether runs of reach [ToBreaks] stop at breaks.
func (m *Machine) Breaks() bool { return m.setup.Breaks }

// SetBreaks turns breaks on or off.
func (m *Machine) SetBreaks(on bool) { m.changeSetup(func(s *setup) { s.Breaks = on }) }

// Manual reports whether the T-bar has the effect.
func (m *Machine) Manual() bool { return m.transport.Manual }

// SetManual hands the effect to the T-bar, which takes it to the bar's place, or takes it back.
func (m *Machine) SetManual(on bool) {
	if on != m.transport.Manual {
		m.transport.Manual = on
		m.revise()
		m.SetTBar(m.transport.TBar)
	}
}

// TBar returns the place of the T-bar, from 0 to [MaxTBar].
func (m *Machine) TBar() int { return m.transport.TBar }

// SetTBar moves the T-bar, within its travel. The effect follows in manual mode.
func (m *Machine) SetTBar(place int) {
	m.transport.TBar = min(max(place, 0), MaxTBar)
	if m.transport.Manual {
		m.Seek((m.transport.TBar*m.Length() + MaxTBar/2) / MaxTBar)
	}
	m.host.Changed()
}
