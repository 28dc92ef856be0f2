package server

import (
	"context"
	"net/http"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/live"
	"fieldrack/server/internal/pages"
	"fieldrack/server/internal/rackapi"
)

// health is the answer of /healthz.
type health struct {
	Status string `json:"status"`
}

// assemble starts each part of the server, and puts their routes together.
func (s *server) assemble(ctx context.Context) (http.Handler, error) {
	s.site = &pages.Site{Racks: s.racks}
	s.hub = live.NewHub(s.Log)
	s.router = api.NewRouter(api.Options{Racks: s.racks, Log: s.Log, Version: s.Version, ErrorPage: s.site.Error})
	s.router.Add(api.Route{
		Method: http.MethodGet, Path: "/healthz", Need: access.Anyone, Summary: "200 once the racks run.", Reply: health{},
		Handle: func(*api.Request) (any, error) { return health{Status: "ok"}, nil },
	})
	s.router.Add(s.site.Routes()...)
	s.router.Add(rackapi.Routes(s.racks)...)
	s.router.Add(s.hub.Routes()...)

	for _, add := range []func(context.Context) error{s.addTraining, s.addBench, s.addEditor, s.addMonitoring, s.addAccounts} {
		if err := add(ctx); err != nil {
			return nil, err
		}
	}
	guard := api.Guard{Names: s.Hosts, AnyAddress: !s.onLoopback()}
	return guard.Wrap(s.identify(s.router)), nil
}
