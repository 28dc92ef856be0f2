package sites

import (
	"maps"
	"net/http"
	"slices"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/live"
	"fieldrack/server/internal/overview"
	"fieldrack/server/internal/pages"
	"fieldrack/web"
)

// rackPath does not say {rack}, which the router would look for on this server.
const rackPath = "/sites/{site}/racks/{id}"

// Routes returns the pages and sockets of other sites' racks.
func (l *Link) Routes(site *pages.Site, hub *live.Hub) []api.Route {
	page := func(r *api.Request) (any, error) { return l.page(r, site) }
	return []api.Route{
		{Method: http.MethodGet, Path: rackPath, Need: access.Watch, Page: true, Handle: page},
		{Method: http.MethodGet, Path: rackPath + "/devices/{device}", Need: access.Watch, Page: true, Handle: page},
		{
			Method: http.MethodGet, Path: api.Root + rackPath + "/live", Need: access.Watch, Status: http.StatusSwitchingProtocols,
			Summary: "A WebSocket that follows a rack of another site, and refuses every control.",
			Handle: func(r *api.Request) (any, error) {
				rack, _, err := l.find(r.Param("site"), r.Param("id"))
				if err != nil {
					return nil, err
				}
				return hub.Serve(r, rack)
			},
		},
		{
			Method: http.MethodDelete, Path: api.Root + "/sites/{site}", Need: access.Administer, Handle: l.forget,
			Summary: "Clears an offline site from the broker, and so from every overview. It comes back if it runs again.",
		},
	}
}

func (d *Directory) find(site, id string) (*mirror, web.Rack, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	s := d.sites[site]
	if s == nil {
		return nil, web.Rack{}, engine.NotFound("site", site)
	}
	rack := s.racks[id]
	if rack == nil || rack.layout == nil {
		return nil, web.Rack{}, engine.NotFound("rack", id)
	}
	return rack, *rack.layout, nil
}

func (d *Directory) page(r *api.Request, site *pages.Site) (any, error) {
	_, rack, err := d.find(r.Param("site"), r.Param("id"))
	if err != nil {
		return nil, err
	}
	rack.Name, rack.Alone = rack.Name+" · "+r.Param("site")+" · read-only", r.Param("device")
	if rack.Alone != "" && !slices.ContainsFunc(rack.Units, func(u web.Unit) bool { return u.ID == rack.Alone }) {
		return nil, engine.NotFound("device", rack.Alone)
	}
	return pages.Render(r, web.RackPage(site.Frame(r.Request, rack.Name), rack))
}

func (l *Link) forget(r *api.Request) (any, error) {
	topics, err := l.topicsOfOffline(r.Param("site"))
	if err != nil {
		return nil, err
	}
	s := l.current()
	if s == nil {
		return nil, api.Errorf(http.StatusServiceUnavailable, "the broker is out of reach")
	}
	for _, t := range topics {
		if err := s.await(s.publish(t, nil)); err != nil {
			return nil, api.Errorf(http.StatusServiceUnavailable, "the broker did not take it: %v", err)
		}
		_ = l.take(t, nil, false) // clearing cannot fail
	}
	return nil, nil
}

func (d *Directory) topicsOfOffline(name string) ([]topic, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	s := d.sites[name]
	if s == nil {
		return nil, engine.NotFound("site", name)
	}
	if presence, _ := d.presence(s); presence != overview.Offline {
		return nil, &engine.RefusedError{Reason: "only a site that is offline can be forgotten"}
	}
	return slices.Collect(maps.Keys(s.sizes)), nil
}
