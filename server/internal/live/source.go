package live

import (
	"context"
	"encoding/json"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

// Source is a rack that browsers can follow: one that runs here, or the copy of
// one at another site. Sources that are equal share a feed. Methods that
// [engine.Rack] has too mean what they do there.
type Source interface {
	Header() engine.Header
	DeviceIDs() []string
	Device(id string) (engine.DeviceState, error)
	// Offline says why the source is out of date, or is empty if it is not.
	Offline() string
	Watch() Watcher
	Done() <-chan struct{}

	Holds(device, control string) bool
	Control(ctx context.Context, who, device, control string, action devices.Action, value json.RawMessage) error
}

// Watcher tells of changes in a [Source].
type Watcher struct {
	// News holds a token when Changed has something to list.
	News    <-chan struct{}
	Changed func() []string
	Close   func()
}

// local is a rack that runs on this server.
type local struct{ *engine.Rack }

func (l local) DeviceIDs() []string {
	var ids []string
	for _, device := range l.Spec().Devices {
		ids = append(ids, device.ID)
	}
	return ids
}

func (l local) Offline() string { return "" }

func (l local) Watch() Watcher {
	w := l.Rack.Watch()
	return Watcher{News: w.C, Changed: w.Changed, Close: w.Close}
}
