package studer

import (
	"fmt"
	"math"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/studer"
)

// State is what the panel shows. A key is null if the model lacks it, or if a
// real recorder has not reported it or cannot. Times that are numbers are seconds
// on the tape timer.
type State struct {
	Features []string `json:"features"` // those of reverse, time-code and leader that the model has
	Identity *string  `json:"identity"` // "STUDER A820 09/97"

	// Transport is stop, play, record, reverse, forward, rewind, shuttle or locate.
	Transport *string  `json:"transport"`
	Result    *string  `json:"result"`  // of the motion: trying, successful or failure
	Located   *bool    `json:"located"` // the last motion was a locate, and it arrived
	Timer     *string  `json:"timer"`   // "-00:01:02.3"
	Seconds   *float64 `json:"seconds"`
	Speed     *int     `json:"speed"` // 1000 is play
	IPS       *string  `json:"ips"`   // the nominal speed: "15"

	Ready     []int `json:"ready"` // track numbers
	Recording []int `json:"recording"`
	Rehearse  *bool `json:"rehearse"`

	Monitor           *string `json:"monitor"`
	AutoInput         *string `json:"auto_input"`
	Mute              *bool   `json:"mute"`
	Lifter            *bool   `json:"lifter"`
	Lockout           *bool   `json:"lockout"`
	ExternalReference *bool   `json:"external_reference"`

	TimerSource  *string `json:"timer_source"`
	CodeValid    *bool   `json:"code_valid"`
	ExternalCode *bool   `json:"external_code"`
	CodeRate     *string `json:"code_rate"`

	LeaderStop     *bool `json:"leader_stop"`
	LeaderOffset   *int  `json:"leader_offset"`
	OnLeader       *bool `json:"on_leader"`
	StartControl   *bool `json:"start_control"`
	VerticalLifter *bool `json:"vertical_lifter"`

	// These belong to our panel, so a tap has none.
	Locators  []*Locator `json:"locators"` // null where a memory is empty
	Vari      *bool      `json:"vari"`
	Varispeed *int       `json:"varispeed"`

	// Only an emulated recorder can tell these.
	Tape       *Tape    `json:"tape"`
	Input      []int    `json:"input"`      // the tracks whose output is their input
	Signal     []int    `json:"signal"`     // the tracks with sound at their output
	Rehearsing []int    `json:"rehearsing"` // the tracks punched in under rehearse
	PunchedAt  *float64 `json:"punched_at"` // where the recording in progress began
	Recorded   []Region `json:"recorded"`   // by track, then in tape order
}

// Locator is what a locator memory holds.
type Locator struct {
	Timer   string  `json:"timer"`
	Seconds float64 `json:"seconds"`
}

// Tape is the reel that is on an emulated recorder.
type Tape struct {
	Threaded bool    `json:"threaded"`
	Start    float64 `json:"start"` // of the magnetic tape
	End      float64 `json:"end"`
	Leader   float64 `json:"leader"` // seconds of it beyond each of those
}

// Region is a stretch of a track that was recorded. Takes count up from 1.
type Region struct {
	Track int     `json:"track"`
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Take  int     `json:"take"`
}

// names gives the values of a setting the words that controls and state use.
type names []struct {
	value int
	name  string
}

var (
	speeds       = names{{wire.Speed3_75, "3.75"}, {wire.Speed7_5, "7.5"}, {wire.Speed15, "15"}, {wire.Speed30, "30"}}
	monitors     = names{{wire.Input, "input"}, {wire.Sync, "sync"}, {wire.Repro, "repro"}}
	autoInputs   = names{{wire.InputInRecord, "record"}, {wire.InputUnlessPlay, "a"}, {wire.InputWhenReady, "b"}}
	timerSources = names{{wire.FromTapeTimer, "timer"}, {wire.FromTimeCode, "code"}}
	codeRates    = names{{wire.Rate24, "24"}, {wire.Rate25, "25"}, {wire.Rate29_97, "29.97"}, {wire.Rate30, "30"}}
)

func (n names) name(value int) (string, bool) {
	for _, entry := range n {
		if entry.value == value {
			return entry.name, true
		}
	}
	return "", false
}

func (n names) value(name string) (int, bool) {
	for _, entry := range n {
		if entry.name == name {
			return entry.value, true
		}
	}
	return 0, false
}

// readings looks a tally up, and reports whether it is known.
type readings func(wire.Tally) (int, bool)

func (read readings) is(tally wire.Tally, value int) *bool {
	if got, known := read(tally); known {
		return new(got == value)
	}
	return nil
}

func (read readings) named(tally wire.Tally, n names) *string {
	value, known := read(tally)
	if name, listed := n.name(value); known && listed {
		return &name
	}
	return nil
}

func (read readings) tracks(tally wire.Tally) []int {
	if trackMap, known := read(tally); known {
		return wire.Tracks(trackMap)
	}
	return nil
}

// state returns all that the tallies of a model tell.
func (read readings) state(model *spec) State {
	s := State{
		Features:          model.featureNames(),
		IPS:               read.named(wire.Speed, speeds),
		Ready:             read.tracks(wire.Ready),
		Recording:         read.tracks(wire.Recording),
		Rehearse:          read.is(wire.Rehearse, wire.Rehearsing),
		Monitor:           read.named(wire.Monitor, monitors),
		AutoInput:         read.named(wire.AutoInput, autoInputs),
		Mute:              read.is(wire.Mute, 1),
		Lifter:            read.is(wire.Lifter, 1),
		Lockout:           read.is(wire.Lockout, 1),
		ExternalReference: read.is(wire.Capstan, 1),
		TimerSource:       read.named(wire.TimerSource, timerSources),
		CodeValid:         read.is(wire.InternalCode, wire.CodeValid),
		ExternalCode:      read.is(wire.ExternalCode, wire.CodeValid),
		CodeRate:          read.named(wire.CodeRate, codeRates),
		LeaderStop:        read.is(wire.LeaderStop, 1),
		OnLeader:          read.is(wire.TapeColour, wire.Yellow),
		StartControl:      read.is(wire.StartControl, 1),
		VerticalLifter:    read.is(wire.VerticalLifter, 1),
		Located:           read.is(wire.Motion, wire.MotionValue(wire.Locate, wire.Successful)),
	}
	if transport := read.transport(); transport != "" {
		s.Transport = &transport
	}
	if motion, known := read(wire.Motion); known {
		_, result := wire.SplitMotion(motion)
		s.Result = new(result.String())
	}
	if tenths, known := read(wire.Timer); known {
		s.Timer, s.Seconds = new(wire.Tenths(tenths).String()), new(float64(tenths)/10)
	}
	if rate, known := read(wire.Velocity); known {
		s.Speed = new(thousandths(float64(rate)))
	}
	if offset, known := read(wire.LeaderOffset); known {
		s.LeaderOffset = &offset
	}
	return s
}

func thousandths(rate float64) int { return int(math.Round(rate * 1000 / wire.PlayRate)) }

// transport names the motion in force, or returns "" if it is not known.
func (read readings) transport() string {
	value, known := read(wire.Motion)
	motion, result := wire.SplitMotion(value)
	recording, _ := read(wire.Recording)
	rate, _ := read(wire.Velocity)
	playing := motion == wire.Play || motion == wire.VariablePlay
	switch {
	case !known:
		return ""
	case result == wire.Failure, motion == wire.Locate && result == wire.Successful:
		return "stop"
	case playing && recording != 0, motion == wire.PunchIn:
		return "record"
	case motion == wire.VariablePlay && rate < 0 && result == wire.Successful:
		return "reverse"
	case playing:
		return "play"
	default:
		return otherMotions[motion]
	}
}

var otherMotions = map[wire.Keyword]string{
	wire.Stop: "stop", wire.Forward: "forward", wire.Rewind: "rewind",
	wire.Shuttle: "shuttle", wire.AudibleFast: "shuttle", wire.Locate: "locate",
}

var summaries = map[string]string{
	"stop": "Stopped", "play": "Playing", "record": "Recording", "reverse": "Playing in reverse",
	"forward": "Winding forward", "rewind": "Rewinding", "shuttle": "Shuttling", "locate": "Locating",
}

// status sums the tallies up. It raises "local" if the recorder's own keys work
// although they should be locked out.
func (read readings) status(shouldBeLocked bool) devices.Status {
	status := devices.Status{Summary: summaries[read.transport()]}
	value, known := read(wire.Motion)
	motion, result := wire.SplitMotion(value)
	switch recording, _ := read(wire.Recording); {
	case !known:
		status.Summary = "Not heard yet"
	case status.Summary == "":
		status.Summary = fmt.Sprintf("In an unknown motion (%02X)", uint16(motion))
	case result == wire.Failure && motion == wire.Locate:
		status.Summary = "Locate failed"
	case result == wire.Failure:
		status.Summary = "The tape cannot move"
		status.Alarms = []devices.Alarm{{Name: tapeEndAlarm, Text: "The transport has failed: the tape may have run out."}}
	case read.transport() == "record" && recording != 0:
		status.Summary += " on " + wire.TrackWords(recording)
	}
	if lockout, known := read(wire.Lockout); known && lockout == 0 && shouldBeLocked {
		alarm := devices.Alarm{Name: localAlarm, Text: "The recorder's own keys are not locked out."}
		status.Alarms = append(status.Alarms, alarm)
	}
	return status
}

const (
	tapeEndAlarm = "tape-end"
	localAlarm   = "local"
)
