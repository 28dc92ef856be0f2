package api_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
)

type noRacks struct{}

func (noRacks) Owner(string) string { return "" }

func (noRacks) Get(_ context.Context, id string) (*engine.Rack, error) {
	return nil, engine.NotFound("rack", id)
}

// ask makes one request of a router that has one route, GET /api/things/{name}.
func ask(t *testing.T, method, path string, handle func(*api.Request) (any, error)) (status int, body, logged string) {
	t.Helper()
	var log strings.Builder
	router := api.NewRouter(api.Options{Racks: noRacks{}, Log: slog.New(slog.NewTextHandler(&log, nil))})
	router.Add(api.Route{Method: http.MethodGet, Path: "/api/things/{name}", Need: access.Anyone, Handle: handle})
	answer := httptest.NewRecorder()
	router.ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), method, path, nil))
	return answer.Code, strings.TrimSpace(answer.Body.String()), log.String()
}

func TestAPartOfAPathIsUnescapedOnceHoweverItWasWritten(t *testing.T) {
	for written, want := range map[string]string{
		"input-2": "input-2", "input%2D2": "input-2", "a%20b": "a b", "a%40b": "a@b", "a%2540b": "a%40b", "a%2Fb": "a/b",
	} {
		_, body, _ := ask(t, http.MethodGet, "/api/things/"+written, func(r *api.Request) (any, error) {
			return r.Param("name"), nil
		})
		if body != `"`+want+`"` {
			t.Errorf("%s was read as %s, want %q", written, body, want)
		}
	}
}

func TestAHandlerThatPanicsIsAnsweredAndLogged(t *testing.T) {
	status, body, logged := ask(t, http.MethodGet, "/api/things/a", func(*api.Request) (any, error) { panic("tripped") })
	if status != http.StatusInternalServerError || strings.Contains(body, "tripped") || !strings.Contains(logged, "tripped") {
		t.Errorf("it answered %d %s, and logged %q", status, body, logged)
	}
}

func TestAnUnknownMethodIsToldOfThoseThatWork(t *testing.T) {
	for path, want := range map[string]string{
		"/api/things/a%2Fb": "takes GET, not BREW", "/api/nothing": "nothing at this address",
	} {
		if _, body, _ := ask(t, "BREW", path, nil); !strings.Contains(body, want) {
			t.Errorf("%s answered %s", path, body)
		}
	}
}
