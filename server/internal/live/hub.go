// Package live keeps browsers up to date with racks over WebSockets, and takes
// their controls.
package live

import (
	"log/slog"
	"net/http"
	"sync"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/socket"
)

const (
	// MaxClients is the most sockets that the hub keeps open.
	MaxClients = 2000
	// MaxMessage is the largest message from a browser. An import is the largest kind.
	MaxMessage = 2 << 20
)

// Hub holds every open socket.
type Hub struct {
	log *slog.Logger

	mu      sync.Mutex
	feeds   map[Source]*feed
	clients int
}

// NewHub returns a hub with no sockets.
func NewHub(log *slog.Logger) *Hub { return &Hub{log: log, feeds: map[Source]*feed{}} }

// Routes returns the hub's route.
func (h *Hub) Routes() []api.Route {
	return []api.Route{{
		Method: http.MethodGet, Path: api.RackPath + "/live", Need: access.Watch,
		Handle:  func(r *api.Request) (any, error) { return h.Serve(r, local{r.Rack}) },
		Summary: "A WebSocket that sends the rack's full state, then changes, and takes controls.",
		Status:  http.StatusSwitchingProtocols,
	}}
}

// Clients counts the open sockets.
func (h *Hub) Clients() int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.clients
}

// Watchers counts the sockets that are open on one rack.
func (h *Hub) Watchers(rack *engine.Rack) int {
	h.mu.Lock()
	defer h.mu.Unlock()
	if f := h.feeds[local{rack}]; f != nil {
		return f.clients
	}
	return 0
}

// Serve makes a request a socket that follows a source, as a route's handler.
func (h *Hub) Serve(r *api.Request, source Source) (any, error) {
	if !socket.IsUpgrade(r.Request) {
		return nil, api.Errorf(http.StatusUpgradeRequired, "this address is a WebSocket")
	}
	feed, err := h.join(source)
	if err != nil {
		return nil, err
	}
	defer h.leave(feed)
	if conn, err := socket.Accept(r.Writer, r.Request, MaxMessage); err == nil {
		defer conn.Close()
		c := &client{conn: conn, feed: feed, log: h.log, person: r.Person, owner: r.Owner, held: map[heldKey]bool{}}
		c.run(r.Context())
	}
	return api.Written, nil
}

func (h *Hub) join(rack Source) (*feed, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.clients == MaxClients {
		return nil, api.Errorf(http.StatusServiceUnavailable, "the server has its limit of %d open pages", MaxClients)
	}
	if h.feeds[rack] == nil {
		h.feeds[rack] = newFeed(rack)
	}
	h.clients++
	h.feeds[rack].clients++
	return h.feeds[rack], nil
}

func (h *Hub) leave(f *feed) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.clients--
	if f.clients--; f.clients == 0 {
		f.stop()
		delete(h.feeds, f.rack)
	}
}
