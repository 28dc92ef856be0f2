package engine

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"

	"fieldrack/devices"
	"fieldrack/server/internal/rackfile"
)

// unit is a device's place in a rack. It outlives a device that fails.
type unit struct {
	rack        *Rack
	spec        *rackfile.Device
	memory      Memory
	shownLabels map[string]string // nil when it must be made again
	ports       []*port

	device   devices.Device // nil before the start, and after a failure
	ticker   devices.Ticker
	controls []devices.Control
	failure  string

	link       bool
	tracked    map[string]any
	resume     map[string]json.RawMessage // set while starting from a snapshot
	later      chan error                 // set when the control in hand calls Later
	unanswered []chan error               // every such answer that the device still owes
	changedAt  uint64                     // the rack's revision
}

func newUnit(r *Rack, spec *rackfile.Device, memory Memory) *unit {
	return &unit{rack: r, spec: spec, memory: memory}
}

// wire gives each connector a port, keeping those whose description is the same.
func (u *unit) wire() {
	old := u.ports
	u.ports = nil
	for _, connector := range u.spec.Model.Connectors {
		specs := slices.DeleteFunc(slices.Clone(u.spec.Ports), func(p rackfile.Port) bool {
			return p.Connector != connector.Name
		})
		if len(specs) == 0 {
			continue
		}
		if i := slices.IndexFunc(old, func(p *port) bool { return samePorts(p.specs, specs) }); i >= 0 {
			u.ports = append(u.ports, old[i])
		} else {
			u.ports = append(u.ports, newPort(u, specs))
		}
	}
	for _, p := range old {
		if !slices.Contains(u.ports, p) {
			p.retire()
		}
	}
}

func samePorts(a, b []rackfile.Port) bool {
	return slices.EqualFunc(a, b, func(a, b rackfile.Port) bool {
		same := a.Protocol == b.Protocol
		a.Protocol, b.Protocol = nil, nil
		return same && reflect.DeepEqual(a, b)
	})
}

// unplug takes the unit out of the rack.
func (u *unit) unplug() {
	if stopper, ok := u.device.(devices.Stopper); ok {
		u.call(stopper.Stop)
	}
	for _, p := range u.ports {
		p.retire()
	}
	u.dropDevice()
}

// dropDevice ends the device, and answers those who were waiting for it.
func (u *unit) dropDevice() {
	for _, p := range u.ports {
		p.disconnect()
	}
	for _, answer := range u.unanswered {
		answer <- errors.New("the device was stopped or changed before the command was sent")
	}
	u.device, u.ticker, u.controls, u.unanswered = nil, nil, nil, nil
}

// start makes the device if there is none yet, and connects any new port.
func (u *unit) start() {
	if u.failure != "" {
		return
	}
	defer u.contain(len(u.rack.changes))
	fresh := u.device == nil
	if fresh {
		u.tracked, u.link = map[string]any{}, false
		device, err := u.spec.Model.Modes[u.spec.Mode]((*host)(u))
		if err != nil {
			u.fail(fmt.Sprintf("it could not start: %v", err))
			return
		}
		u.device = device
		u.ticker, _ = device.(devices.Ticker)
	}
	for _, p := range u.ports {
		if !p.connected {
			p.connect()
		}
	}
	if fresh {
		u.controls, u.resume = u.device.Controls(), nil
	}
}

// call runs the model's code, unless the device has failed.
func (u *unit) call(f func()) {
	if u.device != nil {
		defer u.contain(len(u.rack.changes))
		f()
	}
}

// contain, deferred, turns a panic into the failure of this device alone. What
// the call had saved is dropped, since it may be half of something.
func (u *unit) contain(savedBefore int) {
	problem := recover()
	if problem == nil {
		return
	}
	for _, change := range slices.Backward(u.rack.changes[savedBefore:]) {
		u.memory.put(change.Key, change.Label, change.before)
	}
	u.rack.changes = u.rack.changes[:savedBefore]
	u.fail(fmt.Sprintf("its model panicked: %.200s", fmt.Sprint(problem)), "stack", string(debug.Stack()))
}

func (u *unit) fail(reason string, detail ...any) {
	u.dropDevice()
	u.failure = reason
	u.touch()
	u.rack.event(Event{Device: u.spec.ID, Text: "Stopped: " + reason})
	detail = append([]any{"rack", u.rack.id, "device", u.spec.ID, "reason", reason}, detail...)
	go u.rack.options.Log.Error("a device has stopped", detail...) // a log can block, and the lock is held
}

// restart makes the device anew, from a given memory.
func (u *unit) restart(memory Memory) {
	u.dropDevice()
	u.failure, u.memory, u.shownLabels = "", memory, nil
	u.start()
	u.touch()
}

func (u *unit) tick() {
	if u.device == nil {
		return
	}
	defer u.contain(len(u.rack.changes))
	if u.ticker != nil {
		u.ticker.Field()
	}
	for _, p := range u.ports {
		if p.ticker != nil {
			p.ticker.Field()
		}
	}
}

func (u *unit) port(connector string) *port {
	for _, p := range u.ports {
		if p.config.Connector == connector {
			return p
		}
	}
	return nil
}

// linkFault says why the unit's link is down, or returns "" if it is up.
func (u *unit) linkFault() string {
	if u.failure != "" {
		return "the device has stopped: " + u.failure
	}
	for _, p := range u.ports {
		if reason := p.downBecause(); reason != "" {
			return p.config.Connector + ": " + reason
		}
	}
	if u.spec.Mode != devices.Emulate && !u.link {
		return "nothing is heard from the unit"
	}
	return ""
}
