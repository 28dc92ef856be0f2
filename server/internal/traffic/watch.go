package traffic

import (
	"context"
	"crypto/rand"
	"log/slog"
	"slices"
	"sync"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

const (
	// readEvery keeps each copy from the port's ring, which is made under the rack's lock, short.
	readEvery = 40 * time.Millisecond
	// linger is how long a port is decoded after the last look. A tab in the
	// background looks once a minute.
	linger = 90 * time.Second
	// maxWatched is how many ports are decoded at once. One more ends the watch
	// that was looked at longest ago.
	maxWatched = 64
)

// View is a port's traffic at one moment.
type View struct {
	Log     string          `json:"log" jsonschema:"Changes when the log starts afresh, and its rows are numbered anew."`
	Verdict Verdict         `json:"verdict"`
	Port    engine.PortView `json:"port"`

	Page
}

// Watches decodes the ports that people are looking at. All who look at one port
// share its log.
type Watches struct {
	protocols []*devices.Protocol
	logger    *slog.Logger
	looked    chan struct{} // holds a token once a port is watched

	mu      sync.Mutex
	watches []*watch // the one looked at last comes last
}

type place struct {
	rack              *engine.Rack
	device, connector string
}

type watch struct {
	place

	id       string
	lookedAt time.Time // under the lock of Watches

	mu    sync.Mutex
	probe *engine.Probe // nil once the watch has ended
	log   *log
}

// NewWatches returns a set of watches, which knows the protocols of some models.
func NewWatches(models []*devices.Model, logger *slog.Logger) *Watches {
	w := &Watches{logger: logger, looked: make(chan struct{}, 1)}
	for _, model := range models {
		for _, connector := range model.Connectors {
			for _, protocol := range connector.Protocols {
				if !slices.Contains(w.protocols, protocol) {
					w.protocols = append(w.protocols, protocol)
				}
			}
		}
	}
	return w
}

// Run keeps up with the watched ports until ctx ends. With none, it sleeps.
func (ws *Watches) Run(ctx context.Context) {
	var due <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-ws.looked:
			if due == nil {
				due = time.After(readEvery)
			}
		case now := <-due:
			if due = nil; ws.sweep(now) {
				due = time.After(time.Until(now.Add(readEvery)))
			}
		}
	}
}

// sweep reads each watched port, and reports whether there is any.
func (ws *Watches) sweep(now time.Time) bool {
	ws.mu.Lock()
	for len(ws.watches) > 0 && now.Sub(ws.watches[0].lookedAt) > linger {
		ws.endOldest()
	}
	watches := slices.Clone(ws.watches)
	ws.mu.Unlock()

	for _, w := range watches {
		w.mu.Lock()
		w.catchUp(ws.logger)
		w.mu.Unlock()
	}
	return len(watches) > 0
}

func (ws *Watches) endOldest() {
	w := ws.watches[0]
	ws.watches = slices.Delete(ws.watches, 0, 1)
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.probe != nil {
		w.probe.Close()
		w.probe = nil
	}
}

// Look returns a port's verdict and some of its rows, up to this moment. The
// first look starts from what the port remembers.
func (ws *Watches) Look(rack *engine.Rack, device, connector string, query Query) (View, error) {
	rackView := rack.View()
	q, err := newInquest(&rackView, device, connector)
	if err != nil {
		return View{}, err
	}
	w := ws.find(place{rack, device, connector})
	defer w.mu.Unlock()
	if w.probe == nil {
		if w.probe, err = rack.Probe(device, connector); err != nil {
			return View{}, err
		}
		w.id, w.log = rand.Text(), newLog(rackView.Standard, w.probe.Config(), &q.port().Counters)
	}
	w.log.pairer.lag = q.lag()
	w.catchUp(ws.logger)

	stalled := w.log.stalled()
	q.config, q.protocols, q.stalled = w.log.config, ws.protocols, len(stalled) > 0
	q.tally = w.log.evidence.weigh(w.log.now, stalled)
	return View{Log: w.id, Verdict: q.verdict(), Port: *q.port(), Page: w.log.page(query)}, nil
}

func newInquest(rack *engine.RackView, device, connector string) (*inquest, error) {
	i := slices.IndexFunc(rack.Devices, func(d engine.DeviceView) bool { return d.ID == device })
	if i < 0 {
		return nil, engine.NotFound("device", device)
	}
	q := &inquest{rack: rack, device: &rack.Devices[i]}
	q.ports = slices.DeleteFunc(slices.Clone(q.device.Ports), func(p engine.PortView) bool { return p.Connector != connector })
	if len(q.ports) == 0 {
		return nil, engine.NotFound("connector", connector)
	}
	return q, nil
}

// find returns the watch of a place, locked.
func (ws *Watches) find(at place) *watch {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	select {
	case ws.looked <- struct{}{}:
	default:
	}
	w := &watch{place: at}
	if i := slices.IndexFunc(ws.watches, func(w *watch) bool { return w.place == at }); i >= 0 {
		w = ws.watches[i]
		ws.watches = slices.Delete(ws.watches, i, i+1)
	} else if len(ws.watches) == maxWatched {
		ws.endOldest()
	}
	w.lookedAt = time.Now()
	ws.watches = append(ws.watches, w)
	w.mu.Lock()
	return w
}

// catchUp decodes what is new, and moves over to a port that has replaced its own.
func (w *watch) catchUp(logger *slog.Logger) {
	defer func() {
		// A fault in a monitor must not take the racks down with it.
		if cause := recover(); cause != nil {
			logger.Error("a protocol's monitor failed", "protocol", w.log.config.Protocol.Name, "cause", cause)
			w.log.interrupt("Some traffic could not be decoded", w.log.config)
		}
	}()
	for w.probe != nil {
		reading := w.probe.Read()
		w.log.read(reading, time.Now())
		if !reading.Ended {
			return
		}
		old := w.probe
		old.Close()
		// If the port has gone, the next look says so. If the rack has, it still lists its dead ports.
		if w.probe, _ = w.rack.Probe(w.device, w.connector); w.probe == nil {
			return
		}
		config := w.probe.Config()
		if config == old.Config() {
			w.probe.Close()
			w.probe = nil
			return
		}
		w.log.interrupt("The port was set up anew: "+config.Protocol.Title+", "+config.Line.String(), config)
		w.log.evidence = evidence{}
	}
}
