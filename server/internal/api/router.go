package api

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/engine"
)

// bodyTimeout bounds how long a client may take to send a body.
const bodyTimeout = time.Minute

// Racks finds the rack that a path names.
type Racks interface {
	// Owner returns the owner of a private rack, and "" for any other id.
	Owner(id string) string
	Get(ctx context.Context, id string) (*engine.Rack, error)
}

// Options is what a router works with.
type Options struct {
	Racks   Racks
	Log     *slog.Logger
	Version string
	// ErrorPage answers a browser that asked for a page and cannot have it.
	ErrorPage func(w http.ResponseWriter, r *http.Request, status int, text string)
}

// Router serves routes. It expects each request's context to carry its person.
type Router struct {
	options Options
	mux     *chi.Mux
	routes  []Route
}

// NewRouter returns a router that has only the OpenAPI document.
func NewRouter(options Options) *Router {
	router := &Router{options: options, mux: chi.NewRouter()}
	router.mux.NotFound(router.notFound)
	router.mux.MethodNotAllowed(router.wrongMethod)
	router.Add(router.openAPIRoute())
	return router
}

// Add adds routes. It must be done before the first request.
func (router *Router) Add(routes ...Route) {
	for _, route := range routes {
		if route.Need == 0 {
			panic(fmt.Sprintf("%s %s does not say who may use it", route.Method, route.Path))
		}
		router.routes = append(router.routes, route)
		handler := func(w http.ResponseWriter, r *http.Request) {
			defer router.contain(w, r, route.Page)
			if err := router.serve(&route, w, r); err != nil {
				router.fail(w, r, route.Page, err)
			}
		}
		router.mux.MethodFunc(route.Method, route.Path, handler)
		if route.Method == http.MethodGet {
			router.mux.MethodFunc(http.MethodHead, route.Path, handler)
		}
	}
}

// Routes lists every route.
func (router *Router) Routes() []Route { return slices.Clone(router.routes) }

func (router *Router) ServeHTTP(w http.ResponseWriter, r *http.Request) { router.mux.ServeHTTP(w, r) }

func (router *Router) serve(route *Route, w http.ResponseWriter, r *http.Request) error {
	request := &Request{Request: r, Writer: w, Person: access.From(r.Context())}
	id := request.Param("rack")
	request.Owner = router.options.Racks.Owner(id)
	err := request.Person.May(route.Need, request.Owner)
	if err != nil {
		return err
	}
	if strings.Contains(route.Path, "{rack}") {
		if request.Rack, err = router.options.Racks.Get(r.Context(), id); err != nil {
			return err
		}
	}
	if err := limitBody(w, r, cmp.Or(route.MaxBody, DefaultMaxBody)); err != nil {
		return err
	}
	reply, err := route.Handle(request)
	switch {
	case err != nil:
		return err
	case reply == nil:
		w.WriteHeader(http.StatusNoContent)
	case reply != any(Written):
		return writeJSON(w, cmp.Or(route.Status, http.StatusOK), reply)
	}
	return nil
}

// contain, deferred, answers and logs a handler's panic as any other failure of ours.
func (router *Router) contain(w http.ResponseWriter, r *http.Request, page bool) {
	problem := recover()
	if err, ok := problem.(error); ok && errors.Is(err, http.ErrAbortHandler) {
		panic(problem) // it asks for the connection to be dropped
	}
	if problem != nil {
		router.fail(w, r, page, fmt.Errorf("panic: %v\n%s", problem, debug.Stack()))
	}
}

func limitBody(w http.ResponseWriter, r *http.Request, limit int64) error {
	if r.ContentLength > limit {
		return errTooLarge(limit)
	}
	if r.ContentLength != 0 {
		_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(bodyTimeout)) // not every writer has one
	}
	r.Body = http.MaxBytesReader(w, r.Body, limit)
	return nil
}

func (router *Router) notFound(w http.ResponseWriter, r *http.Request) {
	err := Errorf(http.StatusNotFound, "there is nothing at this address")
	router.fail(w, r, !strings.HasPrefix(r.URL.Path, "/api/"), err)
}

func (router *Router) wrongMethod(w http.ResponseWriter, r *http.Request) {
	methods := []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}
	allowed := strings.Join(slices.DeleteFunc(methods, func(method string) bool {
		return !router.mux.Match(chi.NewRouteContext(), method, cmp.Or(r.URL.RawPath, r.URL.Path))
	}), ", ")
	if allowed == "" { // chi refuses a method that it does not know before it looks at the path
		router.notFound(w, r)
		return
	}
	w.Header().Set("Allow", allowed)
	router.fail(w, r, false, Errorf(http.StatusMethodNotAllowed, "this address takes %s, not %.20s", allowed, r.Method))
}

func (router *Router) fail(w http.ResponseWriter, r *http.Request, page bool, err error) {
	status, text := Explain(err)
	if status == http.StatusInternalServerError && r.Context().Err() == nil {
		router.options.Log.Error("a request failed", "method", r.Method, "path", r.URL.Path, "error", err)
	}
	if page {
		router.options.ErrorPage(w, r, status, text)
	} else {
		WriteError(w, status, text)
	}
}

// WriteError sends a [Problem].
func WriteError(w http.ResponseWriter, status int, text string) {
	_ = writeJSON(w, status, Problem{Error: text}) // a string always encodes
}

func writeJSON(w http.ResponseWriter, status int, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = w.Write(append(body, '\n')) // a client that has gone needs no answer
	return nil
}
