// Package rackapi holds the routes that read racks and work their devices.
package rackapi

import (
	"encoding/json"
	"net/http"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/live"
	"fieldrack/server/internal/racks"
)

// RackSummary is a rack in the list.
type RackSummary struct {
	ID       string           `json:"id"`
	Name     string           `json:"name"`
	Standard devices.Standard `json:"standard"`
	Owner    string           `json:"owner,omitempty" jsonschema:"Set for a practice rack."`
}

// Device is a device with its state and controls.
type Device struct {
	engine.DeviceState

	Controls map[string]devices.Param `json:"controls" jsonschema:"What can be worked now, by name."`
}

// ControlRequest is what to do to a control. With no body, it is pressed and released.
type ControlRequest struct {
	Action devices.Action  `json:"action,omitempty" jsonschema:"down, up or set."`
	Value  json.RawMessage `json:"value,omitempty" jsonschema:"For set: a value of the control's kind."`
}

// Label is the text of a label.
type Label struct {
	Text *string `json:"text" jsonschema:"One line of at most 64 characters."`
}

// Routes returns the routes.
func Routes(manager *racks.Manager) []api.Route {
	return append([]api.Route{{
		Method: http.MethodGet, Path: api.Root + "/racks", Need: access.SignedIn, Reply: []RackSummary{},
		Summary: "The shared racks that you may see, and your own practice racks.",
		Handle:  func(r *api.Request) (any, error) { return list(manager, r.Person), nil },
	}, {
		Method: http.MethodGet, Path: api.RackPath, Need: access.Watch, Reply: engine.RackView{},
		Summary: "One rack, with its present field number, its devices and their ports.",
		Handle:  func(r *api.Request) (any, error) { return r.Rack.View(), nil },
	}, {
		Method: http.MethodGet, Path: api.DevicePath, Need: access.Watch, Reply: Device{},
		Summary: "One device, with its state and controls.", Handle: device,
	}, {
		Method: http.MethodPost, Path: api.DevicePath + "/controls/{control}", Need: access.Work,
		Summary: "Works a control. It has taken effect, or in remote mode been sent, when the answer comes.",
		Body:    ControlRequest{}, MaxBody: live.MaxMessage, Reply: Device{}, Handle: work,
	}, {
		Method: http.MethodGet, Path: api.DevicePath + "/labels", Need: access.Watch, Reply: map[string]string{},
		Summary: "A device's labels, by name.", Handle: labels,
	}, {
		Method: http.MethodPut, Path: api.DevicePath + "/labels/{name}", Need: access.Work,
		Summary: "Writes on a label.", Body: Label{}, Reply: Label{}, Handle: writeLabel,
	}, {
		Method: http.MethodPost, Path: api.DevicePath + "/restart", Need: access.Work, Reply: Device{},
		Summary: "Starts a device anew from what it has stored, as after a power cut.", Handle: restart,
	}, portRoute(manager)}, clockRoutes()...)
}

func list(manager *racks.Manager, person access.Person) []RackSummary {
	summaries := []RackSummary{}
	for _, rack := range manager.ListFor(person) {
		summaries = append(summaries, RackSummary{
			ID: rack.Spec.ID, Name: rack.Spec.Name, Standard: rack.Spec.Video.Standard, Owner: rack.Owner,
		})
	}
	return summaries
}

func device(r *api.Request) (any, error) {
	state, err := r.Rack.Device(r.Param("device"))
	if err != nil {
		return nil, err
	}
	controls := make(map[string]devices.Param, len(state.Controls))
	for _, control := range state.Controls {
		controls[control.Name] = control.Param
	}
	return Device{DeviceState: state, Controls: controls}, nil
}

func work(r *api.Request) (any, error) {
	var body ControlRequest
	if err := r.Decode(&body); err != nil {
		return nil, err
	}
	if body.Action == devices.Press && body.Value != nil {
		body.Action = devices.Set // nothing else could be meant
	}
	err := r.Rack.Control(r.Context(), r.Person.Name, r.Param("device"), r.Param("control"), body.Action, body.Value)
	if err != nil {
		return nil, err
	}
	return device(r)
}

func labels(r *api.Request) (any, error) {
	state, err := r.Rack.Device(r.Param("device"))
	return state.Labels, err
}

func writeLabel(r *api.Request) (any, error) {
	var body Label
	if err := r.Decode(&body); err != nil {
		return nil, err
	}
	if body.Text == nil {
		return nil, devices.BadInput(`the body must be {"text": "…"}`)
	}
	return body, r.Rack.SetLabel(r.Context(), r.Person.Name, r.Param("device"), r.Param("name"), *body.Text)
}

func restart(r *api.Request) (any, error) {
	if err := r.Rack.Restart(r.Context(), r.Person.Name, r.Param("device")); err != nil {
		return nil, err
	}
	return device(r)
}
