package devicetest

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"fieldrack/devices"
)

// Setup is a [[device]] table. Its zero value is an emulated unit with every
// connector on a line of the connector's own name, speaking its first protocol.
type Setup struct {
	Mode     devices.Mode
	ReadOnly bool
	Settings map[string]any
	Ports    []Port // only those that differ from the default
}

// Port is a [[device.port]] table.
type Port struct {
	Connector string
	Protocol  string
	Line      string         // the name to give [Rig.Line]; the connector's if empty
	Keys      map[string]any // "address", and the protocol's settings
	Medium    devices.Medium
	NoBreak   bool // like a pty without marks
}

// Unit is a device in a rig, and its [devices.Host].
type Unit struct {
	host

	model    *devices.Model
	setup    Setup
	device   devices.Device
	controls []devices.Control
	ports    []*port
}

// Add puts a new device into the rig.
func (r *Rig) Add(model *devices.Model, setup Setup) *Unit {
	r.t.Helper()
	setup.Mode = cmp.Or(setup.Mode, devices.Emulate)
	settings, err := devices.Resolve(model.Settings, setup.Settings)
	if err != nil {
		r.t.Fatal(err)
	}
	u := &Unit{model: model, setup: setup}
	u.host = host{rig: r, settings: settings, Saved: map[string]json.RawMessage{}, labels: map[string]string{}}
	for _, label := range model.Labels {
		u.labels[label.Name] = label.Default
	}
	r.units = append(r.units, u)
	u.Restart()
	return u
}

// Restart makes the device anew from what it saved, as after a power cut.
func (u *Unit) Restart() {
	u.rig.t.Helper()
	u.start(nil)
}

// Reboot is Restart after an orderly stop.
func (u *Unit) Reboot() {
	u.rig.t.Helper()
	if stopper, ok := u.device.(devices.Stopper); ok {
		stopper.Stop()
	}
	u.start(nil)
}

// Resume swaps the device for a copy made from a snapshot, as the replay of a
// capture does. Nothing that a test sees afterwards should differ.
func (u *Unit) Resume() {
	u.rig.t.Helper()
	snapshot := map[string]json.RawMessage{}
	for name, state := range u.tracked {
		snapshot[name] = u.encode(state)
	}
	old := u.ports
	u.start(snapshot)
	for i, p := range old {
		u.ports[i].waking, u.ports[i].wakeAt = p.waking, p.wakeAt
	}
}

func (u *Unit) start(snapshot map[string]json.RawMessage) {
	u.rig.t.Helper()
	for _, p := range u.ports {
		p.unplug()
	}
	u.ports, u.tracked, u.snapshot = nil, map[string]any{}, snapshot
	u.Link = u.setup.Mode == devices.Emulate

	var err error
	if u.device, err = u.model.Modes[u.setup.Mode](u); err != nil {
		u.rig.t.Fatal(err)
	}
	for _, connector := range u.model.Connectors {
		spec := Port{Connector: connector.Name}
		for _, given := range u.setup.Ports {
			if given.Connector == connector.Name {
				spec = given
			}
		}
		u.connect(spec)
	}
	u.controls, u.snapshot = u.device.Controls(), nil
}

// Reconnect gives a connector another port while the device runs.
func (u *Unit) Reconnect(spec Port) {
	u.rig.t.Helper()
	u.setup.Ports = append(slices.Clone(u.setup.Ports), spec)
	u.ports = slices.DeleteFunc(u.ports, func(p *port) bool {
		if p.config.Connector == spec.Connector {
			p.unplug()
		}
		return p.config.Connector == spec.Connector
	})
	u.connect(spec)
	u.rig.settle()
}

func (u *Unit) connect(spec Port) {
	u.rig.t.Helper()
	connector := u.model.Connector(spec.Connector)
	i := slices.IndexFunc(connector.Protocols, func(p *devices.Protocol) bool {
		return spec.Protocol == "" || p.Name == spec.Protocol
	})
	if i < 0 {
		u.rig.t.Fatalf("%s has no protocol %q", spec.Connector, spec.Protocol)
	}
	protocol := connector.Protocols[i]
	if u.setup.Mode != devices.Emulate && !slices.Contains(connector.Followed, protocol) {
		return
	}
	p := &port{
		unit: u, line: u.rig.Line(cmp.Or(spec.Line, spec.Connector)),
		role:   connector.RoleIn(u.setup.Mode, protocol),
		config: *configure(u.rig.t, protocol, connector.AddressIn(protocol), u.setup.Mode, spec.Keys),
	}
	p.config.Connector, p.config.Medium = spec.Connector, spec.Medium
	p.config.CarriesBreak, p.config.ReadOnly = !spec.NoBreak, u.setup.ReadOnly
	u.ports, p.line.ports = append(u.ports, p), append(p.line.ports, p)
	p.adapter = u.device.Connect(p)
}

// Device returns the model under test.
func (u *Unit) Device() devices.Device { return u.device }

// Status returns the device's summary and alarms.
func (u *Unit) Status() devices.Status { return u.device.Status() }

// Try works a control and returns its refusal, if any.
func (u *Unit) Try(control string, action devices.Action, value any) error {
	u.rig.t.Helper()
	i := slices.IndexFunc(u.controls, func(c devices.Control) bool { return c.Name == control })
	if i < 0 {
		u.rig.t.Fatalf("%s has no control %q", u.model.Name, control)
	}
	defer u.rig.settle()
	return u.controls[i].Work(action, u.encode(value))
}

// Do works a control, and fails the test if it is refused.
func (u *Unit) Do(control string, action devices.Action, value any) {
	u.rig.t.Helper()
	if err := u.Try(control, action, value); err != nil {
		u.rig.t.Fatalf("%s was refused: %v", control, err)
	}
}

// Press presses and releases keys, one after another.
func (u *Unit) Press(keys ...string) {
	u.rig.t.Helper()
	for _, key := range keys {
		u.Do(key, devices.Press, nil)
	}
}

// Set gives a control a value.
func (u *Unit) Set(control string, value any) {
	u.rig.t.Helper()
	u.Do(control, devices.Set, value)
}

// ControlNames lists the device's controls, sorted.
func (u *Unit) ControlNames() []string {
	names := map[string]bool{}
	for _, c := range u.controls {
		names[c.Name] = true
	}
	return slices.Sorted(maps.Keys(names))
}

// StateOf returns a unit's state as a browser would get it: through JSON.
func StateOf[T any](u *Unit) T {
	u.rig.t.Helper()
	var state T
	if err := json.Unmarshal(u.encode(u.device.State()), &state); err != nil {
		u.rig.t.Fatal(err)
	}
	return state
}
