package studer

import (
	"errors"

	wire "fieldrack/devices/internal/wire/studer"
)

var (
	errRunOut     = errors.New("the tape has run out: thread it first")
	errNoReverse  = errors.New("this model has no reverse play")
	errNoTimeCode = errors.New("this recorder has no time code channel")
	errNotPlaying = errors.New("a punch-in needs the tape to be playing forward")
	errAllSafe    = errors.New("every track is safe: make one ready first")
	errLifted     = errors.New("the vertical lifter holds the tape off the heads")
	errResponse   = errors.New("IFRE is a recorder's reply, not a command")
)

// obey carries out a keyword that the model has, from the port or from the panel.
func (r *recorder) obey(item wire.Item) error {
	defer r.settle()
	switch s := &r.settings; item.Keyword {
	case wire.VariablePlay:
		return r.variablePlay(item.Value)
	case wire.Stop, wire.Play, wire.Forward, wire.Rewind, wire.Shuttle, wire.AudibleFast:
		r.run.Punched = 0
		return r.move(item.Keyword, item.Value)
	case wire.Locate:
		return r.locate(s.Zero + length(item.Value)*tenth(s.Speed))
	case wire.SetStartControl:
		return r.startControl(item.Value != 0)
	case wire.PunchIn:
		return r.punchIn()
	case wire.PunchOut:
		r.run.Punched = 0
	case wire.SetRehearse:
		r.setRecordMode(item.Value)
	case wire.SetReady:
		if s.Ready != 0 && item.Value == 0 {
			s.Rehearse = false // a Studer cannot go on rehearsing with every track safe
		}
		s.Ready = item.Value
	case wire.Preset:
		s.Zero = r.tape.Position - length(item.Value)*tenth(s.Speed)
	case wire.CalibrateColour:
		r.run.Misled = true // until the sensor next sees real leader, which may be at once
	case wire.SetTimerSource:
		if item.Value == wire.FromTimeCode && !r.hasTimeCode() {
			return errNoTimeCode
		}
		s.TimerSource = item.Value
	case wire.Response:
		return errResponse
	default:
		*r.stored(wire.Tally(item.Keyword)) = item.Value
	}
	return nil
}

// stored returns the place of a setting that reads back just as it was set, or
// nil for any other tally.
func (r *recorder) stored(tally wire.Tally) *int {
	switch s := &r.settings; tally {
	case wire.Capstan:
		return &s.Capstan
	case wire.TimerSource:
		return &s.TimerSource
	case wire.Speed:
		return &s.Speed
	case wire.Ready:
		return &s.Ready
	case wire.Mute:
		return &s.Mute
	case wire.Lifter:
		return &s.Lifter
	case wire.Monitor:
		return &s.Monitor
	case wire.AutoInput:
		return &s.AutoInput
	case wire.Lockout:
		return &r.run.Lockout
	case wire.LeaderOffset:
		return &s.LeaderOffset
	case wire.LeaderStop:
		return &s.LeaderStop
	case wire.VerticalLifter:
		return &s.VerticalLifter
	default:
		return nil
	}
}

func (r *recorder) move(motion wire.Keyword, rate int) error {
	r.tape.start(motion, rate)
	r.run.Previewing = false
	r.panel.dropWheel()
	if !r.tape.Threaded && motion != wire.Stop {
		return errRunOut
	}
	return nil
}

// variablePlay leaves a recording running, so that it can be varied.
func (r *recorder) variablePlay(rate int) error {
	size := min(max(abs(rate), wire.SlowestPlay), wire.FastestPlay)
	switch {
	case rate == 0:
		return r.move(wire.Stop, 0)
	case rate > 0:
		return r.move(wire.VariablePlay, size)
	case r.features.Has(wire.ReversePlay):
		return r.move(wire.VariablePlay, -size)
	default:
		return errNoReverse
	}
}

func (r *recorder) locate(target length) error {
	r.tape.Target = target
	return r.move(wire.Locate, 0)
}

// startControl plays while its key is pressed, and then goes back to where it began.
func (r *recorder) startControl(pressed bool) error {
	switch {
	case pressed == r.run.Previewing:
		return nil
	case !pressed:
		return r.locate(r.run.Mark)
	}
	r.run.Punched = 0
	err := r.move(wire.Play, 0)
	r.run.Previewing, r.run.Mark = err == nil, r.tape.Position
	return err
}

func (r *recorder) punchIn() error {
	switch {
	case !r.playingForward():
		return errNotPlaying
	case r.settings.Ready == 0:
		return errAllSafe
	case r.settings.VerticalLifter != 0:
		return errLifted
	}
	r.run.Punched = r.settings.Ready
	return nil
}

// setRecordMode punches out when rehearse goes on or off, so that a rehearsal
// never turns into a recording.
func (r *recorder) setRecordMode(mode int) {
	s := &r.settings
	if rehearse := mode == wire.Rehearsing; rehearse != s.Rehearse {
		s.Rehearse, r.run.Punched = rehearse, 0
	}
	switch mode {
	case wire.AllSafe:
		s.Ready = 0
	case wire.AllReady:
		s.Ready = r.allTracks()
	}
}
