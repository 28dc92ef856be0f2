package dveous

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/esbus"
	"fieldrack/devices/internal/wire/smpte"
)

var smpteModes = map[smpte.Mode]struct {
	doing  string
	motion machine.Motion
}{
	smpte.Stopped:        {"Stopped", machine.Stopped},
	smpte.Stopping:       {"Stopping", ""},
	smpte.Playing:        {"Playing", machine.Playing},
	smpte.Overriding:     {"Playing off speed", machine.ProgramSpeed},
	smpte.Shuttling:      {"Shuttling", machine.Shuttle},
	smpte.FastForwarding: {"Winding forward", machine.FastForward},
	smpte.Rewinding:      {"Rewinding", machine.Rewind},
	smpte.Syncing:        {"Synchronizing", ""},
	smpte.SourceSyncing:  {"Synchronizing as a source", ""},
	smpte.Cueing:         {"Cueing", ""},
	smpte.Cued:           {"Cued", machine.Cued},
	smpte.Searching:      {"Searching", ""},
	smpte.SearchComplete: {"Search complete", machine.Searched},
}

// smpteReader turns a unit's replies into what is known of it. It is an
// [esbus.Listener].
type smpteReader struct {
	*follower
}

// Command learns nothing: a unit in local acknowledges what it does not do.
func (smpteReader) Command([]byte) {}

func (r smpteReader) Reply(message []byte) {
	before := r.reported
	if identity, ok := smpte.ParseIdentity(message); ok {
		r.reported.Deck.Type = identity.String()
	}
	if status, ok := smpte.ParseStatus(message); ok {
		mode := smpteModes[status.Mode]
		r.reported.setMotion(mode.doing, mode.motion)
		if code, exists := status.Time.Code(status.Rate); exists && !status.Unavailable {
			r.reported.setTime(code, status.Rate)
		} else {
			r.reported.loseTime()
		}
	}
	r.publish(before)
}

func newSMPTETap(f *follower) devices.Adapter {
	tap := esbus.NewTap(f.host, f.port, smpteReader{f})
	f.port.Track(tap.State())
	return tap
}
