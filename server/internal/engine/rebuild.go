package engine

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"fieldrack/devices"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
)

// recall reads, outside any rack's lock, the memory of each device that is not
// running in old, which may be nil. One that is made again takes over its
// predecessor's, which can change up to the moment that it stops.
func (e *Engine) recall(ctx context.Context, spec *rackfile.Rack, old *Rack) (map[string]Memory, error) {
	memories := map[string]Memory{}
	for _, device := range spec.Devices {
		if old != nil {
			if running := old.Spec().Device(device.ID); running != nil && running.Model == device.Model {
				continue
			}
		}
		memory, err := e.options.Storage.Recall(ctx, spec.ID, device.ID, device.Model.Name)
		if err != nil {
			return nil, fmt.Errorf("reading what %s has stored: %w", device.ID, err)
		}
		memories[device.ID] = memory
	}
	return memories, nil
}

// rebuild makes the rack match a description. Ports are closed and opened
// outside the lock, since either can be slow and both call back.
func (r *Rack) rebuild(spec *rackfile.Rack, memories map[string]Memory) {
	r.enter()
	r.endRecording("the rack was edited")
	stale := r.arrange(spec, memories)
	r.spec = spec
	r.layout++
	if r.paused && touchesEquipment(spec) {
		r.setPaused(false)
	}
	r.touchAll()
	var fresh []*line
	for _, l := range r.lines {
		if l.config.Address.Outside() && l.outside == nil {
			fresh = append(fresh, l)
		}
	}
	r.leave()

	for _, outside := range stale {
		if err := outside.Close(); err != nil {
			r.options.Log.Warn("closing a port", "rack", r.id, "error", err)
		}
	}
	for _, l := range fresh {
		l.open()
	}
}

// arrange makes the units and lines match a description, and returns the
// outside ports that are left over. Units that go do so first, while they still
// have a line for their last words.
func (r *Rack) arrange(spec *rackfile.Rack, memories map[string]Memory) (stale []ports.Port) {
	r.placeUnits(spec, memories)
	stale = r.layLines(spec)
	for _, u := range r.units {
		u.wire()
	}
	r.joinLines()
	for _, u := range r.units {
		u.start()
	}
	return stale
}

// layLines keeps the lines that a description still has, and returns the
// outside ports of the rest. A change of speed alone keeps the port open.
func (r *Rack) layLines(spec *rackfile.Rack) (stale []ports.Port) {
	old := r.lines
	r.lines = map[string]*line{}
	for _, device := range spec.Devices {
		for _, p := range device.Ports {
			attach := p.Attach.String()
			if attach == "" || r.lines[attach] != nil {
				continue
			}
			config := portConfig(&device, &p)
			if l := old[attach]; l != nil && l.retune(config) {
				r.lines[attach] = l
				delete(old, attach)
			} else {
				r.lines[attach] = &line{rack: r, config: config}
			}
		}
	}
	for _, l := range old {
		if l.outside != nil {
			stale = append(stale, l.outside)
		}
		l.outside, l.plugs = nil, nil
	}
	return stale
}

func (r *Rack) placeUnits(spec *rackfile.Rack, memories map[string]Memory) {
	old := r.units
	r.units = make([]*unit, len(spec.Devices))
	for i := range spec.Devices {
		device := &spec.Devices[i]
		at := slices.IndexFunc(old, func(u *unit) bool { return u.spec.ID == device.ID && u.spec.Model == device.Model })
		switch {
		case at < 0:
			r.units[i] = newUnit(r, device, memories[device.ID])
		case !sameDevice(old[at].spec, device):
			old[at].unplug() // first, so that its successor has what it saves on stopping
			r.units[i] = newUnit(r, device, old[at].memory)
		default:
			r.units[i], old[at].spec = old[at], device
		}
	}
	for _, u := range old {
		if !slices.Contains(r.units, u) {
			u.unplug()
		}
	}
}

// sameDevice reports whether a running device can serve a new description. One
// that becomes read-only cannot, since it may still be retrying a command. Nor can
// one that follows a real unit on other ports, where another unit may be.
func sameDevice(a, b *rackfile.Device) bool {
	return a.Mode == b.Mode && a.ReadOnly == b.ReadOnly && reflect.DeepEqual(a.Settings, b.Settings) &&
		(a.Mode == devices.Emulate || samePorts(a.Ports, b.Ports))
}

// joinLines lists the ports on each line, in the order of the rack.
func (r *Rack) joinLines() {
	for _, l := range r.lines {
		l.plugs = nil
	}
	place := 0
	for _, u := range r.units {
		for _, p := range u.ports {
			p.place, p.lines = place, nil
			place++
			for _, spec := range p.specs {
				l := r.lines[spec.Attach.String()]
				if l == nil {
					l = &line{rack: r} // a connector that leads nowhere has a line to itself
				}
				l.plugs = append(l.plugs, plug{port: p, only: spec.Direction})
				p.lines = append(p.lines, l)
			}
		}
	}
}
