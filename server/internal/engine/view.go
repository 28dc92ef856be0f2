package engine

import (
	"encoding/json"

	"fieldrack/devices"
	"fieldrack/server/internal/ports"
)

// Header is a rack at one moment, without its devices.
type Header struct {
	ID        string           `json:"id"`
	Name      string           `json:"name"`
	Standard  devices.Standard `json:"standard"`
	DropFrame bool             `json:"drop_frame"`
	Field     devices.Field    `json:"field" jsonschema:"The present field number."`
	Paused    bool             `json:"paused"`
	Recording bool             `json:"recording"`
	Layout    uint64           `json:"layout" jsonschema:"Goes up when the rack is edited."`

	LateFields uint64 `json:"late_fields" jsonschema:"Fields that ran a whole field late or more. None is lost."`
	Dropped    uint64 `json:"dropped" jsonschema:"Messages dropped inside the rack because devices would not stop."`
}

// RackView is a rack at one moment.
type RackView struct {
	Header

	Devices []DeviceView `json:"devices"`
}

// DeviceView is a device at one moment, without its state.
type DeviceView struct {
	ID       string       `json:"id"`
	Name     string       `json:"name"`
	Model    string       `json:"model"`
	Mode     devices.Mode `json:"mode"`
	ReadOnly bool         `json:"read_only"`

	Link       string `json:"link" jsonschema:"up or down."`
	LinkReason string `json:"link_reason,omitempty" jsonschema:"Why the link is down."`
	Failure    string `json:"failure,omitempty" jsonschema:"Why the device has stopped, if it has."`

	devices.Status

	Ports []PortView `json:"ports"`
}

// The values of DeviceView.Link.
const (
	LinkUp   = "up"
	LinkDown = "down"
)

// PortView is a connector at one moment.
type PortView struct {
	Connector string            `json:"connector"`
	Protocol  string            `json:"protocol"`
	Address   *int              `json:"address,omitempty"`
	Attach    string            `json:"attach"`
	Line      string            `json:"line" jsonschema:"Such as 38400 8O1."`
	Role      devices.Role      `json:"role"`
	Direction devices.Direction `json:"direction,omitempty"`

	ports.Status

	Faults   *Faults  `json:"faults,omitempty"`
	Counters Counters `json:"counters"`
	Silent   *int64   `json:"silent_ms,omitempty" jsonschema:"Milliseconds since anything was received, if ever."`
	Age      *int64   `json:"age_ms,omitempty" jsonschema:"The same for a sound message of this unit's own."`
}

// DeviceState is a device at one moment, with all that its panel shows.
type DeviceState struct {
	DeviceView

	Field devices.Field   `json:"field" jsonschema:"The field at which the state was taken."`
	State json.RawMessage `json:"state" jsonschema:"The model's own keys. Empty if the device has stopped."`
	// Labels and Controls are shared, and must not be changed or worked.
	Labels   map[string]string `json:"-"`
	Controls []devices.Control `json:"-"`
}

// Header returns the rack as it is now, without its devices.
func (r *Rack) Header() Header {
	r.enter()
	defer r.leave()
	return r.header()
}

func (r *Rack) header() Header {
	return Header{
		ID: r.id, Name: r.spec.Name, Standard: r.video.Standard, DropFrame: r.video.DropFrame,
		Field: r.field, Paused: r.paused, Recording: r.recording != nil, Layout: r.layout,
		LateFields: r.lateFields, Dropped: r.droppedHops,
	}
}

// View returns the rack as it is now.
func (r *Rack) View() RackView {
	r.enter()
	defer r.leave()
	view := RackView{Header: r.header(), Devices: make([]DeviceView, len(r.units))}
	for i, u := range r.units {
		view.Devices[i] = u.view()
	}
	return view
}

// Device returns one device as it is now.
func (r *Rack) Device(id string) (DeviceState, error) {
	r.enter()
	defer r.leave()
	u, err := r.unit(id)
	if err != nil {
		return DeviceState{}, err
	}
	state := DeviceState{Field: r.field, State: json.RawMessage("{}"), Labels: u.labels()}
	u.call(func() {
		// It is encoded under the lock, since it may point into the model.
		encoded, err := json.Marshal(u.device.State())
		if err != nil {
			panic(err)
		}
		state.State = encoded
	})
	state.DeviceView = u.view()
	if !u.spec.ReadOnly {
		state.Controls = u.controls
	}
	return state, nil
}

// labels returns the same map, which nobody changes, until a label is written.
func (u *unit) labels() map[string]string {
	if u.shownLabels != nil {
		return u.shownLabels
	}
	u.shownLabels = make(map[string]string, len(u.spec.Model.Labels))
	for _, label := range u.spec.Model.Labels {
		text, written := u.memory.Labels[label.Name]
		if !written {
			text = label.Default
		}
		u.shownLabels[label.Name] = text
	}
	return u.shownLabels
}

func (u *unit) view() DeviceView {
	view := DeviceView{
		ID: u.spec.ID, Name: u.spec.Name, Model: u.spec.Model.Name, Mode: u.spec.Mode, ReadOnly: u.spec.ReadOnly,
		Link: LinkUp, Status: devices.Status{Summary: "Stopped by a fault"}, Ports: []PortView{},
	}
	u.call(func() { view.Status = u.device.Status() })
	view.Failure = u.failure
	if view.LinkReason = u.linkFault(); view.LinkReason != "" {
		view.Link = LinkDown
	}
	for _, p := range u.ports {
		for i := range p.specs {
			view.Ports = append(view.Ports, p.view(i))
		}
	}
	return view
}

// view describes the port's place on the ith of its lines.
func (p *port) view(i int) PortView {
	spec := &p.specs[i]
	view := PortView{
		Connector: spec.Connector, Protocol: spec.Protocol.Name, Attach: spec.Attach.String(),
		Line: p.settings.String(), Role: p.role, Direction: spec.Direction,
		Status: p.lines[i].status(), Counters: p.counters,
	}
	if p.unit.spec.Model.Connector(spec.Connector).AddressIn(spec.Protocol) != nil {
		view.Address = new(spec.Address)
	}
	if p.faults != nil {
		view.Faults = new(p.faults.Faults)
		if p.faults.Unplugged {
			view.Up, view.Reason = false, p.downBecause()
		}
	}
	if p.counters.Answered+p.counters.Obeyed+p.counters.Refused > 0 {
		view.Age = new((p.unit.rack.now - p.understoodAt).Milliseconds())
	}
	if p.counters.Received > 0 {
		view.Silent = new((p.unit.rack.now - p.heardAt).Milliseconds())
	}
	return view
}
