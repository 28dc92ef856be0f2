package studer

import (
	"fmt"

	wire "fieldrack/devices/internal/wire/studer"
)

// What an emulated recorder keeps through a power cut is under three keys, so
// that the position, which is saved often, is small.
const (
	settingsKey   = "settings"
	placeKey      = "place"
	recordingsKey = "recordings"
)

// saveTicks is how often the position of moving tape is saved.
const saveTicks = ticksPerSecond

// settings holds each choice as the value of its keyword.
type settings struct {
	Speed       int    `json:"speed"`
	Zero        length `json:"zero"` // where the timer reads zero
	Ready       int    `json:"ready"`
	Rehearse    bool   `json:"rehearse"`
	Capstan     int    `json:"capstan"`
	TimerSource int    `json:"timer_source"`
	Mute        int    `json:"mute"`
	Lifter      int    `json:"lifter"`
	Monitor     int    `json:"monitor"`
	AutoInput   int    `json:"auto_input"`

	LeaderStop     int `json:"leader_stop"`
	LeaderOffset   int `json:"leader_offset"`
	VerticalLifter int `json:"vertical_lifter"`
}

// place is where the tape stands, and what was being recorded on the way there.
type place struct {
	Position length `json:"position"`
	Threaded bool   `json:"threaded"`
	Take     take   `json:"take"`
}

// take is a recording in progress. It is on no track if there is none.
type take struct {
	Tracks int    `json:"tracks"`
	From   length `json:"from"`
}

// freshPlace is where a new reel is parked, with the timer at zero: some way in,
// so that there is tape to rewind.
func (r *recorder) freshPlace() length {
	return r.tape.head() + min(150*metre, (r.tape.tail()-r.tape.head())/5)
}

// restore loads what was saved, and then the snapshot if there is one.
func (r *recorder) restore() error {
	r.settings = settings{Speed: wire.Speed15, Zero: r.freshPlace(), TimerSource: wire.FromTapeTimer, Monitor: wire.Repro}
	r.savedPlace = place{Position: r.freshPlace(), Threaded: true}
	if _, err := r.host.Load(settingsKey, &r.settings); err != nil {
		return err
	}
	if _, err := r.host.Load(placeKey, &r.savedPlace); err != nil {
		return err
	}
	if _, err := r.host.Load(recordingsKey, &r.recordings); err != nil {
		return err
	}
	if err := r.fitToModel(); err != nil {
		return err
	}
	r.savedSettings = r.settings

	r.tape.Position, r.tape.Threaded = r.savedPlace.Position, r.savedPlace.Threaded
	if r.tape.Position > r.tape.total { // the rack file has been given a shorter tape
		r.tape.Position = r.tape.tail()
	}
	r.tape.start(wire.Stop, 0)
	r.run.Take = r.savedPlace.Take
	r.host.Track("tape", &r.tape.travel)
	r.host.Track("run", &r.run)
	r.followRecord() // a take that a power cut interrupted ends where it was last saved
	r.shown = r.look()
	return nil
}

// fitToModel checks what was loaded, which another of the models may have saved.
func (r *recorder) fitToModel() error {
	s := &r.settings
	if _, known := speeds.name(s.Speed); !known {
		return fmt.Errorf("the stored speed %02X does not exist", s.Speed)
	}
	s.Ready &= r.allTracks()
	if !r.hasTimeCode() {
		s.TimerSource = wire.FromTapeTimer
	}
	if !r.features.Has(wire.LeaderSensor) {
		s.LeaderStop, s.VerticalLifter = 0, 0
	}
	for len(r.recordings.Tracks) < r.tracks() {
		r.recordings.Tracks = append(r.recordings.Tracks, nil)
	}
	return nil
}

// save stores what has changed. While the tape moves, its position alone is not
// reason enough until saveTicks have passed.
func (r *recorder) save() {
	if r.settings != r.savedSettings {
		r.savedSettings = r.settings
		r.host.Save(settingsKey, r.settings)
	}
	now := place{r.tape.Position, r.tape.Threaded, r.run.Take}
	due := r.tape.Velocity == 0 || r.run.Unsaved >= saveTicks || now.Take != r.savedPlace.Take
	if due && now != r.savedPlace {
		r.savedPlace, r.run.Unsaved = now, 0
		r.host.Save(placeKey, now)
	}
}

// Stop implements [devices.Stopper].
func (r *recorder) Stop() {
	r.run.Unsaved = saveTicks
	r.save()
}
