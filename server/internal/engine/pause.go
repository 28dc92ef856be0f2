package engine

import (
	"fieldrack/devices"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
)

// MaxStep is the most fields that one call of [Rack.Step] may run.
const MaxStep = 3600

// Pause stops or restarts the rack's time. Devices still give the answers that
// need no time to pass. A rack that touches real equipment cannot be paused.
func (r *Rack) Pause(paused bool) error {
	r.enter()
	defer r.leave()
	if paused && touchesEquipment(r.spec) {
		return refuse("a rack with a serial port, or a unit in remote or tap mode, cannot be paused")
	}
	r.setPaused(paused)
	return nil
}

func (r *Rack) setPaused(paused bool) {
	if r.paused && !paused {
		// The rack's fields must fall on the clock's own again.
		standard := r.video.Standard
		r.origin = standard.Due(standard.FieldAt(r.options.Clock.Now())) - standard.Due(r.field) - 1
		r.alarmAt = 0
	}
	r.paused = paused
	r.touchAll()
}

// Step runs a paused rack on by some fields.
func (r *Rack) Step(fields int) error {
	if fields < 1 || fields > MaxStep {
		return devices.BadInput("a step is 1 to %d fields, not %d", MaxStep, fields)
	}
	r.enter()
	defer r.leave()
	if !r.paused {
		return refuse("only a paused rack can be stepped")
	}
	r.advance(r.video.Standard.Due(r.field + devices.Field(fields)))
	r.touchAll()
	return nil
}

func touchesEquipment(spec *rackfile.Rack) bool {
	for _, device := range spec.Devices {
		for _, p := range device.Ports {
			if p.Attach.Kind == ports.Serial || device.Mode != devices.Emulate && p.Attach.Outside() {
				return true
			}
		}
	}
	return false
}
