package studer

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/wire/esbus"
	wire "fieldrack/devices/internal/wire/studer"
)

// follower is what is known of a real recorder, from its replies alone.
type follower struct {
	*spec

	host  devices.Host
	port  devices.Port
	items []wire.Item
	known struct {
		Tallies   map[wire.Tally]int
		Equipment []byte
		// Locked is set once the recorder has reported local lockout, until a
		// controller lifts it.
		Locked bool
	}
}

func (f *follower) follow(s *spec, host devices.Host) {
	f.spec, f.host = s, host
	f.known.Tallies = map[wire.Tally]int{}
	host.Track("known", &f.known)
}

func (f *follower) tally(tally wire.Tally) (int, bool) {
	value, known := f.known.Tallies[tally]
	return value, known
}

func (f *follower) state() State {
	s := readings(f.tally).state(f.spec)
	if len(f.known.Equipment) > 0 {
		s.Identity = new(wire.Identity(f.known.Equipment))
	}
	return s
}

// Status implements [devices.Device].
func (f *follower) Status() devices.Status {
	return readings(f.tally).status(f.known.Locked || f.host.Settings().Bool("expect_lockout"))
}

// Command implements [esbus.Listener]. A command proves nothing about the
// recorder; but a lockout that was lifted on purpose is no cause for alarm.
func (f *follower) Command(message []byte) {
	f.items, _ = wire.Parse(f.items[:0], message, f.features) // what came before a fault is still good
	for _, item := range f.items {
		if item.Keyword == wire.SetLockout && item.Value == 0 {
			f.known.Locked = false
		}
	}
}

// Reply implements [esbus.Listener].
func (f *follower) Reply(message []byte) {
	var err error
	if f.items, err = wire.Parse(f.items[:0], message, f.features); err != nil {
		f.items = f.items[:0]
		f.port.Report(devices.Garbled, "the reply does not fit this model: "+err.Error())
	}
	for _, item := range f.items {
		switch {
		case item.Keyword != wire.Response:
			f.port.Report(devices.Garbled, "the recorder sent something other than IFRE")
		case item.Fault != nil:
			f.port.Report(devices.Garbled, item.String())
		case f.learn(item):
			f.port.Report(devices.Obeyed, item.String())
		default:
			f.port.Report(devices.Answered, "")
		}
	}
}

// learn keeps a tally, and reports whether it is news for the history: a change
// of anything but the timer and the velocity, or the first word of the motion.
func (f *follower) learn(item wire.Item) bool {
	known := &f.known
	before, had := known.Tallies[item.Tally]
	changed := !had || before != item.Value
	known.Tallies[item.Tally] = item.Value
	switch item.Tally {
	case wire.EquipmentType:
		changed = string(known.Equipment) != string(item.Text)
		known.Equipment = append(known.Equipment[:0], item.Text...)
	case wire.Lockout:
		known.Locked = known.Locked || item.Value != 0
	}
	if changed {
		f.host.Changed()
	}
	return changed && (had || item.Tally == wire.Motion) && item.Tally != wire.Timer && item.Tally != wire.Velocity
}

// tap follows a recorder that someone else controls.
type tap struct{ follower }

func (s *spec) newTap(host devices.Host) (devices.Device, error) {
	t := &tap{}
	t.follow(s, host)
	return t, nil
}

func (t *tap) Controls() []devices.Control { return nil }
func (t *tap) State() any                  { return t.state() }

func (t *tap) Connect(port devices.Port) devices.Adapter {
	t.port = port
	adapter := esbus.NewTap(t.host, port, t)
	port.Track(adapter.State())
	return adapter
}
