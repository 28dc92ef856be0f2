package drill

import (
	"encoding/json"
	"strings"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/goal"
)

// stale is the age at which a unit is read again though it has told of no
// change. Steady motion tells of none.
const stale = 250 * time.Millisecond

// sight is a rack as goals see it. It reads only the units that they ask about.
type sight struct {
	rack    *engine.Rack
	watcher *engine.Watcher
	now     time.Duration
	units   map[string]*glance
	taps    map[goal.Tap]*tap
}

// glance is a unit at one moment.
type glance struct {
	engine.DeviceState

	at    time.Duration
	state any
	ports []any
}

func newSight(rack *engine.Rack, taps []goal.Tap) *sight {
	s := &sight{rack: rack, watcher: rack.Watch(), units: map[string]*glance{}, taps: map[goal.Tap]*tap{}}
	for _, t := range taps {
		s.taps[t] = &tap{Tap: t}
	}
	return s
}

// refresh brings the sight up to the rack's present time.
func (s *sight) refresh() {
	header := s.rack.Header()
	s.now = header.Standard.Due(header.Field)
	for _, id := range s.watcher.Changed() {
		delete(s.units, id)
	}
	for _, t := range s.taps {
		t.read(s.rack)
	}
}

func (s *sight) close() {
	s.watcher.Close()
	for _, t := range s.taps {
		t.close()
	}
}

// unit returns an empty glance for a device that the trainee has taken out.
func (s *sight) unit(id string) *glance {
	if g := s.units[id]; g != nil && s.now-g.at < stale {
		return g
	}
	g := &glance{at: s.now}
	g.DeviceState, _ = s.rack.Device(id)
	_ = json.Unmarshal(g.State, &g.state) // a unit that has stopped has no state, which is null
	s.units[id] = g
	return g
}

func (s *sight) Now() time.Duration               { return s.now }
func (s *sight) State(device string) any          { return s.unit(device).state }
func (s *sight) Link(device string) string        { return s.unit(device).Link }
func (s *sight) Label(device, name string) string { return s.unit(device).Labels[name] }
func (s *sight) Messages(t goal.Tap) int          { return s.taps[t].count }

func (s *sight) Port(device, connector string) any {
	g := s.unit(device)
	if g.ports == nil {
		encoded, _ := json.Marshal(g.Ports) // plain data, which always encodes
		_ = json.Unmarshal(encoded, &g.ports)
	}
	for i, port := range g.Ports {
		if port.Connector == connector {
			return g.ports[i]
		}
	}
	return nil
}

// tap counts messages on a port, in the words of the traffic view.
type tap struct {
	goal.Tap

	probe   *engine.Probe
	monitor devices.Monitor
	count   int
}

func (t *tap) read(rack *engine.Rack) {
	if t.probe == nil {
		var err error
		if t.probe, err = rack.Probe(t.Device, t.Connector); err != nil {
			return // the unit may come back
		}
		t.monitor = t.probe.Config().Protocol.NewMonitor(t.probe.Config())
	}
	reading := t.probe.Read()
	for _, event := range reading.Events {
		if len(event.Symbols) == 0 {
			continue
		}
		for _, message := range t.monitor.Feed(event.At, event.Direction, event.Symbols) {
			if strings.Contains(strings.ToLower(message.Text), strings.ToLower(t.Words)) {
				t.count++
			}
		}
	}
	if reading.Ended {
		t.close()
	}
}

func (t *tap) close() {
	if t.probe != nil {
		t.probe.Close()
		t.probe = nil
	}
}
