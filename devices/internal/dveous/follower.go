package dveous

import (
	"cmp"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/sony"
	"fieldrack/devices/timecode"
)

// maybe is a value that a real unit may not have reported.
type maybe[T any] struct {
	Known bool
	Value T
}

func known[T any](value T) maybe[T] { return maybe[T]{Known: true, Value: value} }

func (m maybe[T]) orNull() *T {
	if !m.Known {
		return nil
	}
	return new(m.Value)
}

// reported is what a real unit has said of itself, in either protocol.
type reported struct {
	Condition condition
	Speed     maybe[int]
	Time      maybe[timecode.Code]
	Position  maybe[int]
	Rate      timecode.Rate // of the last time
	Deck      Deck
}

// condition changes only when something happens.
type condition struct {
	Doing  string // "Playing"
	Motion maybe[machine.Motion]
	Local  maybe[bool]
	Alarms uint8 // bit n is deckAlarms[n]
}

// deckAlarms are the alarms that a Sony status can raise.
var deckAlarms = []struct {
	flag  sony.Flag
	alarm devices.Alarm
}{
	{sony.Local, machine.LocalAlarm},
	{sony.TapeEnd, devices.Alarm{Name: "tape-end", Text: "The deck is at the end of its tape."}},
	{sony.ServoAlarm, devices.Alarm{Name: "servo", Text: "The deck reports a servo alarm."}},
	{sony.SystemAlarm, devices.Alarm{Name: "system", Text: "The deck reports a system alarm."}},
}

func (c condition) summary() string {
	summary := cmp.Or(c.Doing, "Motion not reported")
	if c.Local.Value {
		summary += ", in local"
	}
	return summary
}

// follower is a real unit in remote or tap mode. It follows the first connector
// that is attached.
type follower struct {
	host  devices.Host
	adapt func(devices.Port) devices.Adapter

	port     devices.Port // nil while none is attached
	sockets  sockets
	reported reported
}

func newFollower(host devices.Host) *follower {
	f := &follower{host: host}
	host.Track("reported", &f.reported)
	return f
}

func newTap(host devices.Host) (devices.Device, error) {
	f := newFollower(host)
	f.adapt = func(port devices.Port) devices.Adapter {
		if port.Config().Protocol == sony.Protocol {
			return newSonyTap(f)
		}
		return newSMPTETap(f)
	}
	return f, nil
}

func (f *follower) Connect(port devices.Port) devices.Adapter {
	config := port.Config()
	if f.port != nil && f.port.Config().Connector == config.Connector {
		f.port, f.reported = nil, reported{}
		f.host.SetLink(false)
		f.host.Changed()
	}
	f.sockets.plug(socket{config: config})
	if f.port != nil || !config.Attached {
		return nil
	}
	f.port = port
	return f.adapt(port)
}

func (f *follower) Controls() []devices.Control { return nil }

func (f *follower) State() any {
	r := &f.reported
	state := State{Deck: new(r.Deck), State: machine.State{
		Position: r.Position.orNull(), Speed: r.Speed.orNull(),
		Motion: r.Condition.Motion.orNull(), Local: r.Condition.Local.orNull(),
	}}
	if r.Time.Known {
		state.Timecode = new(r.Time.Value.String())
	}
	for _, s := range f.sockets {
		config := s.config
		port := PortState{Connector: config.Connector, Protocol: config.Protocol.Name}
		if config.Attached && (f.port == nil || f.port.Config() != config) {
			port.Note = "Not in use: a real unit is followed on one connector"
		}
		state.Ports = append(state.Ports, port)
	}
	return state
}

func (f *follower) Status() devices.Status {
	if f.reported == (reported{}) {
		return devices.Status{Summary: "Not heard yet"}
	}
	status := devices.Status{Summary: f.reported.Condition.summary()}
	for i, a := range deckAlarms {
		if f.reported.Condition.Alarms>>i&1 != 0 {
			status.Alarms = append(status.Alarms, a.alarm)
		}
	}
	return status
}

// rate returns the unit's way of counting, or the rack's until it has told a time.
func (f *follower) rate() timecode.Rate {
	video := f.host.Video()
	return cmp.Or(f.reported.Rate, timecode.Rate{FPS: video.Standard.FramesPerSecond(), Drop: video.DropFrame})
}

// setTime takes a reported time code. One that does not exist at its rate, as
// from a deck of the other standard, is shown but gives no position.
func (r *reported) setTime(code timecode.Code, rate timecode.Rate) {
	r.Time, r.Position, r.Rate = known(code), maybe[int]{}, rate
	if rate.Valid(code) {
		r.Position = known(fieldsPerFrame * int(rate.SignedFrame(code)))
	}
}

func (r *reported) loseTime() { r.Time, r.Position = maybe[timecode.Code]{}, maybe[int]{} }

// setMotion takes a reported motion, and the speed that it implies, if any. The
// motion is empty for a passing state such as cueing.
func (r *reported) setMotion(doing string, motion machine.Motion) {
	r.Condition.Doing, r.Condition.Motion = doing, maybe[machine.Motion]{Known: motion != "", Value: motion}
	switch motion {
	case machine.Stopped, machine.Cued, machine.Searched:
		r.Speed = known(0)
	case machine.Playing:
		r.Speed = known(machine.PlaySpeed)
	default:
		r.Speed = maybe[int]{}
	}
}

// publish reports a reply, given what was known before it. Only a new condition
// is history, but the panel has no course to go by, and needs every new time.
func (f *follower) publish(before reported) {
	if f.reported.Condition != before.Condition {
		f.port.Report(devices.Obeyed, f.reported.Condition.summary())
		return
	}
	f.port.Report(devices.Answered, "")
	if f.reported != before {
		f.host.Changed()
	}
}
