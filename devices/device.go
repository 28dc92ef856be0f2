package devices

import "time"

// Device is one running unit.
//
// A device that moves with time also implements [Ticker], and may be a [Stopper].
type Device interface {
	// Connect returns the adapter that speaks a port's protocol. It is called
	// once for every connector, attached or not, before anything else; and again
	// whenever a connector is given another port. The port that it replaces goes
	// dead: what is sent there is dropped, and its adapter is called no more.
	//
	// Connect may return nil for a connector that has nothing to say or hear. In
	// remote and tap mode it is called only for protocols that are Followed.
	Connect(Port) Adapter

	// Controls lists what a person can work. It is called once.
	Controls() []Control

	// State returns what the panel draws, as a struct that encodes to a JSON
	// object. Browsers are sent the top-level keys that changed, so keep what is
	// large apart from what changes often. It must change nothing.
	State() any

	// Status sums the unit up for overviews, history and alarms. It must change
	// nothing.
	Status() Status
}

// Ticker is a [Device] or an [Adapter] that acts at the top of each field. A
// device ticks before its adapters, and the whole rack ticks before anything sent
// from a tick is heard. A tick allocates nothing while all is steady.
type Ticker interface {
	Field()
}

// Stopper is a [Device] that saves some things only now and then, such as the
// position of moving tape. Stop is its last call before an orderly end, and its
// chance to save them, or to send a last message. A crash gives no such warning.
type Stopper interface {
	Stop()
}

// Status is a unit at a glance.
type Status struct {
	// Summary is a few words that change only when something happens: "Playing
	// effect 3", but not the time code.
	Summary string `json:"summary"`
	// Alarms lists what needs a person's attention now.
	Alarms []Alarm `json:"alarms,omitempty"`
}

// Alarm is a condition of a unit that needs attention.
type Alarm struct {
	Name string `json:"name"` // the same for as long as it lasts: "tape-end", "local"
	Text string `json:"text"`
}

// Host is the world of one device.
type Host interface {
	// Video returns the rack's video standard.
	Video() Video
	// Settings holds a value for each of the model's Settings.
	Settings() Values

	// Now returns the rack's time, which began at field 0 and stands still
	// during a call.
	Now() time.Duration
	// Field returns the number of the field that began last.
	Field() Field

	// Changed asks for the state to be sent to browsers. Controls, saves and
	// [Obeyed] reports imply it. Browsers work out steady motion for themselves
	// and are brought up to date each second, so do not call it for that.
	Changed()

	// Load decodes what was last saved under key into value, and reports whether
	// there was anything. Call it from the constructor.
	Load(key string, value any) (found bool, err error)
	// Save stores value, as JSON, without waiting for the disk. What one call
	// from the host saves, forgets and labels is stored all together or not at
	// all. Stored JSON must stay readable by every later release.
	Save(key string, value any)
	// Forget removes what was saved under key.
	Forget(key string)

	// Track registers a pointer to running state that is not saved, such as the
	// motion of a transport. A snapshot takes it as JSON, and when the device is
	// made from a snapshot, Track fills it in. So call it in the constructor,
	// after setting the defaults. Together with what is saved and what the ports
	// track, it must be enough for a copy to behave the same from then on; only a
	// message half received may be left out.
	Track(name string, state any)

	// Label returns the text of one of the model's Labels.
	Label(name string) string
	// SetLabel writes one, cut to [MaxLabelLength].
	SetLabel(name, text string)

	// SetLink says whether the real unit is in touch. A device in remote or tap
	// mode starts out of touch. While it is, its controls can only be let go.
	SetLink(up bool)
	// Later, called from a control, holds back the answer to the person who
	// worked it until done is called. A remote device uses it for a command that
	// must wait for the line. If the device ends first, the host refuses the command.
	Later() (done func(error))
}
