package studer

import (
	"slices"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/studer"
)

// State implements [devices.Device]. To the tallies it adds what only an
// emulation knows.
func (r *recorder) State() any {
	s := readings(r.tally).state(r.spec)
	r.panel.show(&s)
	s.Identity = new(wire.Identity(r.equipmentType()))
	s.Seconds = new(r.seconds(r.tape.Position))
	s.Speed = new(thousandths(float64(r.tape.Velocity) / float64(multiple(r.settings.Speed))))
	if r.tape.playing() && r.tape.Rate < 0 {
		s.Transport = new("reverse") // the tallies tell only once the tape has turned
	}
	s.Tape = &Tape{
		Threaded: r.tape.Threaded,
		Start:    r.seconds(r.tape.head()),
		End:      r.seconds(r.tape.tail()),
		Leader:   r.seconds(r.settings.Zero + leaderLength),
	}
	s.Input, s.Signal = wire.Tracks(r.onInput()), wire.Tracks(r.signal())
	s.Rehearsing = wire.Tracks(r.run.Punched * bit(r.settings.Rehearse))
	if r.run.Take.Tracks != 0 {
		s.PunchedAt = new(r.seconds(r.run.Take.From))
	}
	s.Recorded = []Region{}
	for i, regions := range r.recordings.Tracks[:r.tracks()] {
		for _, region := range regions {
			s.Recorded = append(s.Recorded, Region{i + 1, r.seconds(region.From), r.seconds(region.To), region.Take})
		}
	}
	return s
}

// seconds returns the timer's reading at a place, cut to a millisecond.
func (r *recorder) seconds(place length) float64 {
	milliseconds := (place - r.settings.Zero) / (tenth(r.settings.Speed) / 100)
	return float64(milliseconds) / 1000
}

// Status implements [devices.Device].
func (r *recorder) Status() devices.Status {
	status := readings(r.tally).status(r.host.Settings().Bool("expect_lockout"))
	if !r.tape.Threaded {
		status.Summary = "Tape out"
		status.Alarms = slices.DeleteFunc(status.Alarms, func(a devices.Alarm) bool { return a.Name == tapeEndAlarm })
		status.Alarms = append(status.Alarms, devices.Alarm{Name: tapeEndAlarm, Text: "The tape has run off its reel."})
	}
	return status
}
