package remote

import (
	"time"

	"fieldrack/devices"
)

// silenceLimit is how long a unit may say nothing before its link is down.
const silenceLimit = 2500 * time.Millisecond

// Watch keeps a device's link up for as long as its unit is heard. A tap embeds
// one in its adapter, which makes the adapter a [devices.Ticker].
type Watch struct {
	host  devices.Host
	state struct {
		Up    bool
		Heard time.Duration
	}
}

// NewWatch returns a watch on a unit that has not been heard yet.
func NewWatch(host devices.Host) *Watch {
	w := &Watch{host: host}
	host.Track("link", &w.state)
	host.SetLink(w.state.Up)
	return w
}

// Heard notes a sound message from the unit.
func (w *Watch) Heard() {
	w.state.Heard = w.host.Now()
	w.set(true)
}

// Up reports whether the unit was heard lately.
func (w *Watch) Up() bool { return w.state.Up }

// Field implements [devices.Ticker].
func (w *Watch) Field() {
	if w.host.Now()-w.state.Heard > silenceLimit {
		w.set(false)
	}
}

func (w *Watch) set(up bool) {
	if w.state.Up != up {
		w.state.Up = up
		w.host.SetLink(up)
	}
}
