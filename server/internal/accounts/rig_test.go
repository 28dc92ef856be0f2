package accounts

import (
	"context"
	"encoding/json"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/store"
)

const password = "correct horse"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type noRacks struct{}

func (noRacks) Owner(string) string { return "" }

func (noRacks) Get(context.Context, string) (*engine.Rack, error) { return nil, engine.ErrNotFound }

// rig is a gate and its API, with a stepped clock, cheap hashes and the administrator "admin".
type rig struct {
	*Gate

	t       testing.TB
	clock   time.Time
	handler http.Handler
}

func newRig(t testing.TB) *rig {
	t.Helper()
	opened, err := store.Open(t.TempDir())
	must(t, err)
	t.Cleanup(func() { must(t, opened.Close()) })
	log := slog.New(slog.DiscardHandler)
	gate, err := NewGate(t.Context(), Options{
		Store: opened, Log: log, Departed: func(context.Context, string) error { return nil },
	})
	must(t, err)
	router := api.NewRouter(api.Options{Racks: noRacks{}, Log: log})
	router.Add(gate.Routes()...)

	r := &rig{Gate: gate, t: t, clock: time.Date(2030, 1, 1, 9, 0, 0, 0, time.UTC), handler: gate.Identify(router)}
	gate.now, gate.hasher.cost = func() time.Time { return r.clock }, bcrypt.MinCost
	r.user("admin", access.Administrator)
	return r
}

func (r *rig) pass(d time.Duration) { r.clock = r.clock.Add(d) }

// user makes an account, and returns a browser that is signed in to it.
func (r *rig) user(name string, role access.Role) client {
	r.t.Helper()
	_, err := r.AddUser(r.t.Context(), name, password, role)
	must(r.t, err)
	return r.browser(name)
}

func (r *rig) browser(name string) client {
	r.t.Helper()
	return r.stranger().cookieFrom(r.stranger().signIn(name, password))
}

// client makes requests with one header, which says who it is or where it is from.
type client struct {
	*rig

	header, value string
}

func (r *rig) stranger() client           { return r.from("192.0.2.1") }
func (r *rig) from(address string) client { return client{r, "X-Forwarded-For", address} }
func (r *rig) bearer(token string) client { return client{r, "Authorization", "Bearer " + token} }

func (c client) cookieFrom(response *httptest.ResponseRecorder) client {
	c.t.Helper()
	c.want(response, 0, "")
	cookie, _, _ := strings.Cut(response.Header().Get("Set-Cookie"), ";")
	return client{c.rig, "Cookie", cookie}
}

// try makes a request, given as "METHOD /path" below the API's root.
func (c client) try(request string, body any) *httptest.ResponseRecorder {
	content, _ := json.Marshal(body)
	method, path, _ := strings.Cut(request, " ")
	r, response := httptest.NewRequest(method, api.Root+path, strings.NewReader(string(content))), httptest.NewRecorder()
	r.RemoteAddr = "127.0.0.1:5000"
	r.Header.Set(c.header, c.value)
	c.handler.ServeHTTP(response, r)
	return response
}

func (c client) signIn(name, password string) *httptest.ResponseRecorder {
	return c.try("POST /session", SignIn{Name: name, Password: password})
}

// want checks an answer's status, where 0 is any success, and some of its words.
func (r *rig) want(response *httptest.ResponseRecorder, status int, words string) {
	r.t.Helper()
	if response.Code != status && (status != 0 || response.Code/100 != 2) || !strings.Contains(response.Body.String(), words) {
		r.t.Fatalf("got %d %s, want %d with %q", response.Code, response.Body, status, words)
	}
}

// get makes a request that must succeed, and returns its answer.
func get[Reply any](c client, request string, body any) (reply Reply) {
	c.t.Helper()
	response := c.try(request, body)
	c.want(response, 0, "")
	must(c.t, json.Unmarshal(response.Body.Bytes(), &reply))
	return reply
}

func (c client) mustBe(name string) {
	c.t.Helper()
	c.want(c.try("GET /session", nil), http.StatusOK, `"name":"`+name+`"`)
}

func (c client) mustBeStranger() {
	c.t.Helper()
	c.want(c.try("GET /session", nil), http.StatusUnauthorized, "sign in")
}

// together makes n requests at once, and counts their statuses.
func together(n int, request func(i int) *httptest.ResponseRecorder) map[int]int {
	statuses := make(chan int)
	for i := range n {
		go func() { statuses <- request(i).Code }()
	}
	counts := map[int]int{}
	for range n {
		counts[<-statuses]++
	}
	return counts
}
