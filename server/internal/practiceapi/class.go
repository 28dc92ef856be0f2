package practiceapi

import (
	"net/http"
	"slices"
	"time"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/practice"
	"fieldrack/store"
)

func (s *School) classRoutes() []api.Route {
	return []api.Route{{
		Method: http.MethodGet, Path: api.Root + "/class", Need: access.Operate, Reply: []practice.Progress{}, Handle: s.class,
		Summary: "Who is on which step of which drill, and who is stuck.",
	}, {
		Method: http.MethodGet, Path: api.Root + "/class/results.csv", Need: access.Operate, Handle: s.results,
		Summary: "A line for each attempt at a drill.", Reply: api.Media("text/csv"),
		Query: map[string]string{"class": "Only this class."},
	}}
}

func (s *School) class(r *api.Request) (any, error) {
	roster, err := s.Roster(r.Context())
	if err != nil {
		return nil, err
	}
	return s.Coach.Class(r.Context(), roster, time.Now())
}

func (s *School) results(r *api.Request) (any, error) {
	roster, err := s.Roster(r.Context())
	if err != nil {
		return nil, err
	}
	attempts, err := s.Store.Attempts(r.Context(), "")
	if err != nil {
		return nil, err
	}
	if class := r.URL.Query().Get("class"); class != "" {
		attempts = slices.DeleteFunc(attempts, func(a store.Attempt) bool { return roster[a.Person] != class })
	}
	return r.SendCSV("results.csv", practice.Results(attempts, roster))
}
