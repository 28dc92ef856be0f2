package rackapi

import (
	"net/http"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
)

// StepRequest says how far to step a paused rack.
type StepRequest struct {
	Fields int `json:"fields,omitempty" jsonschema:"1 to 3600. The default is 1."`
}

func clockRoutes() []api.Route {
	return []api.Route{{
		Method: http.MethodPost, Path: api.RackPath + "/pause", Need: access.Work, Reply: engine.Header{},
		Summary: "Stops the rack's time. Refused for a rack that touches real equipment.",
		Handle:  func(r *api.Request) (any, error) { return headerAfter(r, r.Rack.Pause(true)) },
	}, {
		Method: http.MethodPost, Path: api.RackPath + "/resume", Need: access.Work, Reply: engine.Header{},
		Summary: "Lets a paused rack run on.",
		Handle:  func(r *api.Request) (any, error) { return headerAfter(r, r.Rack.Pause(false)) },
	}, {
		Method: http.MethodPost, Path: api.RackPath + "/step", Need: access.Work, Reply: engine.Header{},
		Summary: "Runs a paused rack on by some fields.", Body: StepRequest{},
		Handle: func(r *api.Request) (any, error) {
			body := StepRequest{Fields: 1}
			if err := r.Decode(&body); err != nil {
				return nil, err
			}
			return headerAfter(r, r.Rack.Step(body.Fields))
		},
	}}
}

func headerAfter(r *api.Request, err error) (any, error) { return r.Rack.Header(), err }
