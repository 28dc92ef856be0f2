package server

import (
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

// handler puts every route together.
func (s *server) handler() http.Handler {
	site := &pages.Site{Racks: s.racks}
	hub := live.NewHub(s.Log)

	router := api.NewRouter(api.Options{Racks: s.racks, Log: s.Log, Version: s.Version, ErrorPage: site.Error})
	router.Add(api.Route{
		Method: http.MethodGet, Path: "/healthz", Need: access.Anyone, Summary: "200 once the racks run.", Reply: health{},
		Handle: func(*api.Request) (any, error) { return health{Status: "ok"}, nil },
	})
	router.Add(site.Routes()...)
	router.Add(rackapi.Routes(s.racks)...)
	router.Add(hub.Routes()...)

	guard := api.Guard{Names: s.Hosts, AnyAddress: !s.onLoopback()}
	return guard.Wrap(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.onLoopback() {
			r = r.WithContext(access.With(r.Context(), access.Local))
		}
		router.ServeHTTP(w, r)
	}))
}
