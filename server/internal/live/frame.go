package live

import (
	"bytes"
	"encoding/json"
	"reflect"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

// frame is all that browsers are told of a rack at one moment. It is never
// changed, so that each browser can keep the last one that it was sent.
type frame struct {
	header  engine.Header
	offline string
	devices map[string]*deviceFrame
	next    chan struct{} // closed when there is a newer frame
}

type deviceFrame struct {
	field  devices.Field
	about  About
	labels map[string]string
	raw    json.RawMessage
	state  map[string]json.RawMessage // raw, by top-level key
}

// About is what is known of a device, beside its state and labels.
type About struct {
	Model      string       `json:"model"`
	Mode       devices.Mode `json:"mode"`
	Link       string       `json:"link"`
	LinkReason string       `json:"link_reason"`
	Failure    string       `json:"failure"`
	// Faulty is set while a port has a fault on it on purpose.
	Faulty bool `json:"faulty"`
	// Controls maps the name of each control that can be worked to its help.
	Controls map[string]string `json:"controls"`
}

// Update is a message to a browser. The first has the type "full" and holds
// everything. Each later one has the type "change", and holds only what differs.
type Update struct {
	Type    string                  `json:"type"`
	Field   devices.Field           `json:"field"`
	Rack    *engine.Header          `json:"rack,omitempty"`
	Devices map[string]DeviceUpdate `json:"devices,omitempty"`
	// Offline is in every update for as long as another site's rack is not heard,
	// and says why, and how old the panels are.
	Offline string `json:"offline,omitempty"`
}

// DeviceUpdate is one device's part of an [Update].
type DeviceUpdate struct {
	// Field is when State was true.
	Field  devices.Field     `json:"field"`
	About  *About            `json:"about,omitempty"`
	Labels map[string]string `json:"labels,omitempty"`
	// State holds top-level keys, each whole. A key that has gone is null.
	State map[string]json.RawMessage `json:"state,omitempty"`
}

// newDeviceFrame shares with the last frame whatever has not changed.
func newDeviceFrame(device *engine.DeviceState, last *deviceFrame) *deviceFrame {
	f := &deviceFrame{
		field: device.Field, labels: device.Labels, raw: device.State,
		about: About{
			Model: device.Model, Mode: device.Mode, Link: device.Link, LinkReason: device.LinkReason, Failure: device.Failure,
		},
	}
	for _, port := range device.Ports {
		f.about.Faulty = f.about.Faulty || port.Faults != nil
	}
	if last != nil && sameControls(last.about.Controls, device.Controls) {
		f.about.Controls = last.about.Controls
	} else {
		f.about.Controls = make(map[string]string, len(device.Controls))
		for _, control := range device.Controls {
			f.about.Controls[control.Name] = control.Help
		}
	}
	if last != nil && bytes.Equal(last.raw, f.raw) {
		f.raw, f.state = last.raw, last.state
	} else {
		f.state = members(f.raw)
	}
	return f
}

func sameControls(help map[string]string, controls []devices.Control) bool {
	for i := range controls {
		if help[controls[i].Name] != controls[i].Help {
			return false
		}
	}
	return len(help) == len(controls)
}

// since returns the update that turns an earlier frame into f. With no earlier
// frame, or one from before the rack was edited, it is a full update.
func (f *frame) since(earlier *frame) Update {
	update := Update{Type: "change", Field: f.header.Field, Devices: map[string]DeviceUpdate{}, Offline: f.offline}
	if earlier == nil || earlier.header.Layout != f.header.Layout {
		update.Type, earlier = "full", &frame{}
	}
	before := earlier.header
	if before.Field = f.header.Field; before != f.header {
		update.Rack = &f.header
	}
	for id, device := range f.devices {
		if last := earlier.devices[id]; last != device {
			update.Devices[id] = device.since(last)
		}
	}
	return update
}

func (f *deviceFrame) since(earlier *deviceFrame) DeviceUpdate {
	if earlier == nil {
		return DeviceUpdate{Field: f.field, About: &f.about, Labels: f.labels, State: f.state}
	}
	update := DeviceUpdate{Field: f.field, Labels: map[string]string{}, State: map[string]json.RawMessage{}}
	if !reflect.DeepEqual(&f.about, &earlier.about) {
		update.About = &f.about
	}
	if !reflect.DeepEqual(f.labels, earlier.labels) { // at once if they are one map, as they mostly are
		for name, text := range f.labels {
			if earlier.labels[name] != text {
				update.Labels[name] = text
			}
		}
	}
	for key, value := range f.state {
		if !bytes.Equal(value, earlier.state[key]) {
			update.State[key] = value
		}
	}
	for key := range earlier.state {
		if f.state[key] == nil {
			update.State[key] = json.RawMessage("null")
		}
	}
	return update
}
