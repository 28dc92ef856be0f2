package engine

import (
	"encoding/json"
	"fmt"
	"maps"
	"time"

	"fieldrack/devices"
)

// Snapshot is the state of a rack at one moment, from which a copy can go on.
type Snapshot struct {
	Now   time.Duration           `json:"now"`
	Units map[string]UnitSnapshot `json:"units"`
}

// UnitSnapshot is the state of one device.
type UnitSnapshot struct {
	Memory

	Tracked map[string]json.RawMessage `json:"tracked,omitempty"`
	Link    bool                       `json:"link,omitempty"`
	Failure string                     `json:"failure,omitempty"`
	Ports   map[string]PortSnapshot    `json:"ports,omitempty"` // by connector
}

// PortSnapshot is what an adapter had asked of its port.
type PortSnapshot struct {
	WakeAt *time.Duration `json:"wake_at,omitempty"`
	Line   devices.Line   `json:"line"`
}

func (m Memory) clone() Memory {
	return Memory{Records: maps.Clone(m.Records), Labels: maps.Clone(m.Labels)}
}

func (r *Rack) snapshot() (*Snapshot, error) {
	snapshot := &Snapshot{Now: r.now, Units: map[string]UnitSnapshot{}}
	for _, u := range r.units {
		kept := UnitSnapshot{
			Memory: u.memory.clone(), Link: u.link, Failure: u.failure,
			Tracked: map[string]json.RawMessage{}, Ports: map[string]PortSnapshot{},
		}
		for name, state := range u.tracked {
			var err error
			if kept.Tracked[name], err = json.Marshal(state); err != nil {
				return nil, fmt.Errorf("taking a snapshot of %s of %s: %w", name, u.spec.ID, err)
			}
		}
		for _, p := range u.ports {
			port := PortSnapshot{Line: p.settings}
			if p.waking {
				port.WakeAt = new(p.wakeAt)
			}
			kept.Ports[p.config.Connector] = port
		}
		snapshot.Units[u.spec.ID] = kept
	}
	return snapshot, nil
}

// resumeFrom makes the device anew as it was in a snapshot.
func (u *unit) resumeFrom(kept UnitSnapshot) {
	u.resume = kept.Tracked
	u.restart(kept.clone())
	if kept.Failure != "" {
		u.fail(kept.Failure)
		return
	}
	u.link = kept.Link
	for _, p := range u.ports {
		port := kept.Ports[p.config.Connector]
		if p.CancelWake(); port.WakeAt != nil {
			p.WakeAt(*port.WakeAt)
		}
		if port.Line.Baud > 0 {
			p.SetLine(port.Line)
		}
	}
}
