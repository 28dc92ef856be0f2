package studer

import (
	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/studer"
)

// tally returns the value of a tally other than the equipment type, and reports
// whether the model has it.
func (r *recorder) tally(tally wire.Tally) (value int, has bool) {
	if !r.features.Tells(tally) {
		return 0, false
	}
	switch s := &r.settings; tally {
	case wire.MachineType:
		value = wire.AudioRecorder
	case wire.Motion:
		value = r.motion()
	case wire.Timer:
		value = int((r.tape.Position - s.Zero) / tenth(s.Speed) % length(wire.Rollover))
	case wire.Velocity:
		value = min(max(int(r.tape.Velocity/multiple(s.Speed)), wire.LowestRate), wire.HighestRate)
	case wire.Recording:
		value = r.run.Take.Tracks
	case wire.Rehearse:
		value = r.recordMode()
	case wire.InternalCode:
		value = r.internalCode()
	case wire.ExternalCode:
		value = validity(r.hasTimeCode() && s.Monitor == wire.Input)
	case wire.CodeRate:
		value = r.codeRate()
	case wire.TapeColour:
		value = r.colour()
	case wire.StartControl:
		value = bit(r.run.Previewing)
	case wire.EquipmentType:
	default:
		value = *r.stored(tally)
	}
	return value, true
}

func (r *recorder) motion() int {
	if r.run.Take.Tracks != 0 {
		return wire.MotionValue(wire.Play, wire.Successful)
	}
	return wire.MotionValue(r.tape.Motion, r.tape.result(r.course()))
}

func (r *recorder) recordMode() int {
	switch {
	case r.settings.Rehearse:
		return wire.Rehearsing
	case r.settings.Ready != 0:
		return wire.AllReady
	default:
		return wire.AllSafe
	}
}

func (r *recorder) colour() int {
	if r.tape.onLeader() || r.run.Misled {
		return wire.Yellow
	}
	return wire.Magnetic
}

func (r *recorder) hasTimeCode() bool { return r.host.Settings().Bool("time_code") }

// internalCode follows the manual on a multitrack, where code counts as valid
// once a channel is assigned to it. A two-track has to be reading it.
func (r *recorder) internalCode() int {
	reading := r.onHeads() && !r.tape.onLeader()
	return validity(r.hasTimeCode() && (reading || r.features.Has(wire.Multitrack)))
}

func validity(valid bool) int {
	if valid {
		return wire.CodeValid
	}
	return wire.CodeInvalid
}

func (r *recorder) codeRate() int {
	if rate, set := codeRates.value(r.host.Settings().Text("time_code_rate")); set {
		return rate
	}
	if r.host.Video().Standard == devices.PAL {
		return wire.Rate25
	}
	return wire.Rate29_97
}

// onHeads reports whether tape is moving against the heads. The lifters hold it
// clear in a wind or a locate unless they are defeated.
func (r *recorder) onHeads() bool {
	shuttling := r.tape.Motion == wire.Shuttle || r.tape.Motion == wire.AudibleFast
	return r.tape.Velocity != 0 && r.settings.VerticalLifter == 0 && (r.atSpeed() || shuttling || r.settings.Lifter != 0)
}

// onInput returns the map of the tracks whose output is their input.
func (r *recorder) onInput() int {
	s := &r.settings
	switch {
	case s.Monitor == wire.Input:
		return r.allTracks()
	case s.Monitor == wire.Repro && s.Rehearse:
		return r.run.Punched // there is no new recording to listen to
	case s.Monitor == wire.Repro:
		return 0
	case s.AutoInput == wire.InputUnlessPlay && !r.tape.playing():
		return r.allTracks()
	case s.AutoInput == wire.InputWhenReady:
		return s.Ready
	default:
		return r.run.Punched
	}
}

// signal returns the map of the tracks that have sound at their output. Every
// input carries line-up tone, so that is also what a recording holds.
func (r *recorder) signal() int {
	if r.settings.Mute != 0 {
		return 0
	}
	tracks := r.onInput()
	if r.onHeads() && r.tape.Motion != wire.Shuttle && !r.tape.onLeader() {
		tracks |= r.run.Take.Tracks | r.recordings.at(r.tape.Position)
	}
	return tracks & r.allTracks()
}
