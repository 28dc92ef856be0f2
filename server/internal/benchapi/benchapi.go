// Package benchapi holds the routes of a port's traffic, send box and faults.
package benchapi

import (
	"net/http"
	"slices"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/sendbox"
	"fieldrack/server/internal/traffic"
)

// Routes returns the routes.
func Routes(watches *traffic.Watches) []api.Route {
	return slices.Concat(trafficRoutes(watches), sendRoutes(), faultRoutes())
}

func sendRoutes() []api.Route {
	return []api.Route{{
		Method: http.MethodGet, Path: api.PortPath + "/commands", Need: access.Watch, Reply: sendbox.Menu{},
		Summary: "The commands of the port's protocol, and the values that each takes.",
		Handle: func(r *api.Request) (any, error) {
			port, err := r.Rack.PortConfig(r.Param("device"), r.Param("connector"))
			if err != nil {
				return nil, err
			}
			return sendbox.MenuOf(port), nil
		},
	}, {
		Method: http.MethodPost, Path: api.PortPath + "/compose", Need: access.Work,
		Summary: "Makes a message as send does, and does not send it.", Body: sendbox.Order{}, Reply: sendbox.Message{},
		Handle: func(r *api.Request) (any, error) { return compose(r) },
	}, {
		Method: http.MethodPost, Path: api.PortPath + "/send", Need: access.Work,
		Summary: "Puts a command or hex on the port's line, as a controller or as a unit. The reply shows in its traffic.",
		Body:    sendbox.Order{}, Reply: sendbox.Message{},
		Handle: func(r *api.Request) (any, error) {
			m, err := compose(r)
			if err != nil {
				return nil, err
			}
			return m, r.Rack.Inject(r.Context(), r.Person.Name, r.Param("device"), r.Param("connector"), m.Direction, m.Symbols)
		},
	}}
}

func compose(r *api.Request) (sendbox.Message, error) {
	var order sendbox.Order
	port, err := r.Rack.PortConfig(r.Param("device"), r.Param("connector"))
	if err == nil {
		err = r.Decode(&order)
	}
	if err != nil {
		return sendbox.Message{}, err
	}
	return sendbox.Compose(port, order)
}

func faultRoutes() []api.Route {
	const path = api.PortPath + "/faults"
	return []api.Route{{
		Method: http.MethodGet, Path: path, Need: access.Watch, Reply: engine.Faults{},
		Summary: "What is wrong with the port on purpose.", Handle: faults,
	}, {
		Method: http.MethodPut, Path: path, Need: access.Work, Body: engine.Faults{}, Reply: engine.Faults{},
		Summary: "Replaces the port's faults, and starts their seed afresh. They last until the server stops.",
		Handle: func(r *api.Request) (any, error) {
			var wanted engine.Faults
			if err := r.Decode(&wanted); err != nil {
				return nil, err
			}
			if err := setFaults(r, wanted); err != nil {
				return nil, err
			}
			return faults(r)
		},
	}, {
		Method: http.MethodDelete, Path: path, Need: access.Work, Summary: "Clears the port's faults.",
		Handle: func(r *api.Request) (any, error) { return nil, setFaults(r, engine.Faults{}) },
	}}
}

func setFaults(r *api.Request, faults engine.Faults) error {
	return r.Rack.SetFaults(r.Context(), r.Person.Name, r.Param("device"), r.Param("connector"), faults)
}

func faults(r *api.Request) (any, error) {
	device, err := r.Rack.Device(r.Param("device"))
	if err != nil {
		return nil, err
	}
	switch i := slices.IndexFunc(device.Ports, func(p engine.PortView) bool { return p.Connector == r.Param("connector") }); {
	case i < 0:
		return nil, engine.NotFound("connector", r.Param("connector"))
	case device.Ports[i].Faults == nil:
		return engine.Faults{}, nil
	default:
		return device.Ports[i].Faults, nil
	}
}
