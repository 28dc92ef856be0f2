// Package practiceapi holds the routes and pages of training.
package practiceapi

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/pages"
	"fieldrack/server/internal/practice"
	"fieldrack/store"
)

// School is what the routes work with.
type School struct {
	Racks   *practice.Racks
	Library *practice.Library
	Coach   *practice.Coach
	Store   *store.Store
	Site    *pages.Site
	Roster  func(context.Context) (practice.Roster, error)
}

// Routes returns every route and page.
func (s *School) Routes() []api.Route {
	return slices.Concat(s.rackRoutes(), s.drillRoutes(), s.coachRoutes(), s.classRoutes(), s.pages())
}

// practiceWish is the body that asks for a further practice rack.
type practiceWish struct {
	Name string `json:"name,omitempty" jsonschema:"Each name stands for a further rack. For operators."`
}

// practiceRack is the answer about a practice rack.
type practiceRack struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Path string `json:"path" jsonschema:"Of its page."`
}

func describeRack(rack *engine.Rack, err error) (any, error) {
	if err != nil {
		return nil, err
	}
	return practiceRack{ID: rack.ID(), Name: rack.Spec().Name, Path: "/racks/" + rack.ID()}, nil
}

func (s *School) rackRoutes() []api.Route {
	return []api.Route{{
		Method: http.MethodPost, Path: api.Root + "/practice", Need: access.Practise,
		Body: practiceWish{}, Reply: practiceRack{}, Summary: "Your practice rack, which is made the first time.",
		Handle: func(r *api.Request) (any, error) {
			var wish practiceWish
			if err := r.Decode(&wish); err != nil {
				return nil, err
			}
			name := strings.TrimSpace(wish.Name)
			if name != "" && r.Person.May(access.Operate, "") != nil {
				return nil, &access.DeniedError{Reason: "a trainee has one practice rack: leave the name out"}
			}
			return describeRack(s.Racks.Open(r.Context(), r.Person.Name, name))
		},
	}, {
		Method: http.MethodPost, Path: api.RackPath + "/reset", Need: access.Work, Reply: practiceRack{},
		Summary: "Makes a practice rack as it was when new. All that was stored in it is lost.",
		Handle:  func(r *api.Request) (any, error) { return describeRack(s.Racks.Reset(r.Context(), r.Rack.ID())) },
	}}
}
