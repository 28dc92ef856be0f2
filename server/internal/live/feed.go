package live

import (
	"context"
	"maps"
	"sync/atomic"
	"time"
)

const (
	// minInterval is the least time between two frames, so that thousands of
	// commands a second cost browsers no more than one update a field.
	minInterval = 16 * time.Millisecond
	// refreshInterval is how often everything is looked at, changed or not. It
	// corrects what browsers have animated, and tells them that the server lives.
	refreshInterval = time.Second
)

// feed makes the frames of one rack, once for all the browsers that watch it.
type feed struct {
	rack    Source
	latest  atomic.Pointer[frame]
	stop    context.CancelFunc
	clients int // guarded by the hub
}

func newFeed(rack Source) *feed {
	ctx, stop := context.WithCancel(context.Background())
	f := &feed{rack: rack, stop: stop}
	f.latest.Store(&frame{next: make(chan struct{})})
	go f.run(ctx)
	return f
}

func (f *feed) run(ctx context.Context) {
	watcher := f.rack.Watch()
	defer watcher.Close()
	refresh := time.NewTicker(refreshInterval)
	defer refresh.Stop()

	everything := true
	for {
		f.publish(watcher.Changed(), everything)
		time.Sleep(minInterval)
		select {
		case <-ctx.Done():
			return
		case <-watcher.News:
			everything = false
		case <-refresh.C:
			everything = true
		}
	}
}

func (f *feed) publish(changed []string, everything bool) {
	last := f.latest.Load()
	next := &frame{
		header: f.rack.Header(), offline: f.rack.Offline(), devices: maps.Clone(last.devices), next: make(chan struct{}),
	}
	if everything || next.header.Layout != last.header.Layout {
		changed, next.devices = f.rack.DeviceIDs(), map[string]*deviceFrame{}
	}
	for _, id := range changed {
		if device, err := f.rack.Device(id); err == nil {
			next.devices[id] = newDeviceFrame(&device, last.devices[id])
		}
	}
	f.latest.Store(next)
	close(last.next)
}
