package studer

import (
	"errors"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/studer"
)

// rampFields is how often browsers are told of a speed that is changing.
const rampFields = 6

var (
	errLockedOut = errors.New("local lockout: the controller on the ESbus has disabled this panel")
	errThreaded  = errors.New("the tape is already threaded")
	errMoving    = errors.New("stop the tape first")
)

// running is the state, apart from the transport's, that a power cut loses.
type running struct {
	Lockout int
	Punched int // the tracks in record, or in rehearsal
	Take    take
	Unsaved length // ticks of motion since the position was saved

	Previewing bool   // start control is pressed
	Mark       length // where it was pressed
	Misled     bool   // the sensor was told that magnetic tape is yellow
}

// recorder is an emulated tape recorder.
type recorder struct {
	*spec

	host  devices.Host
	panel *panel

	tape       transport
	run        running
	settings   settings
	recordings recordings

	savedSettings settings
	savedPlace    place
	shown         look
}

// look is what can change on the panel as the tape moves, besides its speed.
type look struct {
	motion, signal, colour, code int
}

func (s *spec) newRecorder(host devices.Host) (devices.Device, error) {
	r := &recorder{spec: s, host: host}
	r.tape = newTransport(s, host.Video().Standard, host.Settings().Int("tape_metres"))
	var err error
	if r.panel, err = newPanel(s, host, r); err != nil {
		return nil, err
	}
	return r, r.restore()
}

// Field implements [devices.Ticker].
func (r *recorder) Field() {
	if r.tape.Velocity == 0 && r.tape.result(r.course()) != wire.Trying && r.tape.wanted(r.course()) == 0 {
		return
	}
	before := r.tape.Velocity
	r.tape.advance(r.course())
	r.run.Unsaved += r.tape.ticks
	r.settle()

	ramping := r.tape.Velocity != before
	reached := r.tape.Velocity == r.tape.wanted(r.course()) && r.tape.Motion != wire.Locate
	if r.look() != r.shown || ramping && (reached || r.host.Field()%rampFields == 0) {
		r.shown = r.look()
		r.host.Changed()
	}
}

func (r *recorder) look() look {
	return look{r.motion(), r.signal(), r.colour(), r.internalCode()}
}

// settle draws the consequences of a command or of a field's motion.
func (r *recorder) settle() {
	r.tape.grip(r.course())
	if r.tape.onLeader() {
		r.run.Misled = false
	}
	r.followRecord()
	r.save()
}

func (r *recorder) course() course {
	c := course{speed: r.settings.Speed}
	if r.settings.LeaderStop != 0 {
		offset := length(r.settings.LeaderOffset) * metre / 100
		c.low, c.high = r.tape.head()-offset, r.tape.tail()+offset
	}
	return c
}

func (r *recorder) playingForward() bool { return r.tape.playing() && r.tape.wanted(r.course()) > 0 }

// atSpeed reports whether the capstan is driving the tape, either way.
func (r *recorder) atSpeed() bool {
	return r.tape.playing() && r.tape.Velocity == r.tape.wanted(r.course())
}

// followRecord drops tracks that can no longer record, and starts or ends a take
// to match those that are left.
func (r *recorder) followRecord() {
	run := &r.run
	run.Punched &= r.settings.Ready
	if !r.playingForward() || r.settings.VerticalLifter != 0 {
		run.Punched = 0
	}
	tracks := run.Punched
	if r.settings.Rehearse || !r.atSpeed() {
		tracks = 0
	}
	if tracks == run.Take.Tracks {
		return
	}
	if run.Take.Tracks == 0 {
		r.recordings.Takes++
	}
	from, to := max(run.Take.From, r.tape.head()), min(r.tape.Position, r.tape.tail())
	r.recordings.record(run.Take.Tracks, region{from, to, r.recordings.Takes})
	r.host.Save(recordingsKey, r.recordings)
	run.Take = take{Tracks: tracks, From: r.tape.Position}
	r.save()
}

// Controls implements [devices.Device].
func (r *recorder) Controls() []devices.Control {
	return append(r.panel.controls(),
		r.panel.key("thread", "Threads the tape again after it has run off a reel.", r.thread),
		r.panel.key("new-reel", "Takes the tape off and puts on a blank one: all recordings are lost.", r.newReel),
	)
}

func (r *recorder) thread() error {
	if r.tape.Threaded {
		return errThreaded
	}
	r.tape.thread()
	r.settle()
	return nil
}

func (r *recorder) newReel() error {
	if r.tape.Velocity != 0 {
		return errMoving
	}
	r.recordings = recordings{Tracks: make([][]region, r.tracks())}
	r.host.Save(recordingsKey, r.recordings)
	r.tape.Position, r.settings.Zero = r.freshPlace(), r.freshPlace()
	r.run.Previewing = false
	r.tape.thread()
	r.settle()
	return nil
}

// allow implements [deck].
func (r *recorder) allow() error {
	if r.run.Lockout != 0 {
		return errLockedOut
	}
	return nil
}

// send implements [deck].
func (r *recorder) send(items ...wire.Item) error {
	for _, item := range items {
		if err := r.obey(item); err != nil {
			return err
		}
	}
	return nil
}

// setting implements [deck].
func (r *recorder) setting(tally wire.Tally) (int, bool) { return r.tally(tally) }
