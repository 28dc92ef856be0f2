package server

import (
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fieldrack/server/internal/access"
)

// These lists say who may do what without looking at any route's Need, so that
// a new route whose Need is too weak fails the test. An entry is "METHOD /path",
// in which * stands for any text.
var (
	public = []string{
		"GET /healthz", "GET /assets/*", "GET /api/v1/openapi.json",
		"GET /login", "POST /api/v1/session", "GET /setup", "POST /api/v1/setup", "GET /join", "POST /api/v1/join",
	}
	// Everyone who has signed in. The first two show only what the person may see.
	ownAccount = []string{
		"GET /", "GET /api/v1/racks", "GET /account", "* /api/v1/session*", "* /api/v1/tokens*",
	}
	// Everyone who has signed in, too: these are the same on every server.
	reference = []string{"GET /api/v1/catalog"}
	// Trainees and those above them, but not viewers.
	practising = []string{"GET /practise", "POST /api/v1/practice", "GET /api/v1/drills", "POST /api/v1/drills/{drill}/start"}
	// What a viewer may read, beside the shared racks.
	facility = []string{
		"GET /metrics", "GET /overview", "GET /history", "GET /sites/*",
		"GET /api/v1/overview", "GET /api/v1/alarms", "GET /api/v1/history*", "GET /api/v1/sites/*",
	}
	// Operators and administrators, beside all of every rack.
	operating = []string{
		"GET /class", "GET /api/v1/class*", "* /api/v1/drills*",
		"* /api/v1/invitations*", "GET /api/v1/trainees", "POST /api/v1/alarms/*/acknowledge",
		"POST /api/v1/racks", "POST /api/v1/rack-files", "* /api/v1/deleted-racks/*",
	}
	// Routes of a rack that are closed even to the trainee who owns it.
	notForOwners = []string{"DELETE /api/v1/racks/{rack}"}
	// Any other route is for administrators alone.
)

func listed(route string, lists ...[]string) bool {
	return slices.ContainsFunc(slices.Concat(lists...), func(entry string) bool {
		return regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(entry), `\*`, ".*") + "$").MatchString(route)
	})
}

// allowed says whether a role may use a route. Rack is "" if the route names
// none, "own" for the trainee's practice rack, "other" for someone else's, or "shared".
func allowed(role access.Role, route, rack string) bool {
	if listed(route, public) || role != "" && listed(route, ownAccount, reference) {
		return true
	}
	switch role {
	case access.Viewer:
		return strings.HasPrefix(route, "GET ") && (rack == "shared" && !listed(route, practising) || listed(route, facility))
	case access.Trainee:
		return rack == "own" && !listed(route, notForOwners) || rack == "" && listed(route, practising)
	case access.Operator:
		return rack != "" || listed(route, practising, facility, operating)
	default:
		return role == access.Administrator
	}
}

func startWithEveryRole(t *testing.T) (running, map[access.Role]visitor) {
	t.Helper()
	s := startServer(t, Config{}, net.Listen)
	people := map[access.Role]visitor{"": visit(t, s.url())}
	for _, role := range []access.Role{access.Administrator, access.Operator, access.Trainee, access.Viewer} {
		people[role] = s.addUser(string(role), role)
	}
	s.addPracticeRack("own", string(access.Trainee))
	s.addPracticeRack("other", "someone")
	return s, people
}

// letsIn reports whether a request gets past the check of its person. It claims
// a body too large for any route, so that no handler runs and changes anything.
func (s running) letsIn(v visitor, method, path string) bool {
	s.t.Helper()
	request, response := httptest.NewRequest(method, path, nil), httptest.NewRecorder()
	maps.Copy(request.Header, v.header)
	request.ContentLength = 1 << 40
	s.identify(s.router).ServeHTTP(response, request)

	toSignIn := response.Code == http.StatusUnauthorized ||
		strings.HasPrefix(response.Header().Get("Location"), "/login?next=")
	stranger := v.header.Get("Authorization") == ""
	if stranger && toSignIn || !stranger && response.Code == http.StatusForbidden {
		return false
	}
	if response.Code != http.StatusRequestEntityTooLarge {
		s.t.Errorf("%s %s answered %d, which is neither a refusal nor the limit on bodies", method, path, response.Code)
	}
	return true
}

func TestEveryRouteForEveryRole(t *testing.T) {
	s, people := startWithEveryRole(t)
	parameter := regexp.MustCompile(`\{\w+\}|\*`)
	for _, route := range s.router.Routes() {
		name, racks := route.Method+" "+route.Path, []string{""}
		if strings.Contains(route.Path, "{rack}") {
			racks = []string{"shared", "own", "other"}
		}
		for _, rack := range racks {
			path := parameter.ReplaceAllString(strings.Replace(route.Path, "{rack}", rack, 1), "x")
			for role, person := range people {
				got := s.letsIn(person, route.Method, path)
				if want := allowed(role, name, rack); got != want {
					t.Errorf("%s, rack %q, role %q: let in is %t, want %t. Mend its Need, or the lists in this file.",
						name, rack, role, got, want)
				}
				if route.Method == http.MethodGet && s.letsIn(person, http.MethodHead, path) != got {
					t.Errorf("%s, role %q: HEAD is not checked as GET is", name, role)
				}
			}
		}
	}
}

func TestTheListsOfRoutesNameRealOnes(t *testing.T) {
	var routes []string
	for _, route := range startServer(t, Config{}, net.Listen).router.Routes() {
		routes = append(routes, route.Method+" "+route.Path)
	}
	for _, entry := range slices.Concat(public, ownAccount, reference, facility, operating, notForOwners) {
		if !slices.ContainsFunc(routes, func(route string) bool { return listed(route, []string{entry}) }) {
			t.Errorf("there is no route %s", entry)
		}
	}
}

func TestRolesHoldOnSocketsListsAndTheHost(t *testing.T) {
	s, people := startWithEveryRole(t)
	if refusal := people[access.Viewer].watch("shared").press(); !strings.Contains(refusal, "view-only") {
		t.Errorf("a viewer's control got %q", refusal)
	}
	people[access.Trainee].watch("own").mustWork()
	people[access.Operator].watch("shared").mustWork()
	people[access.Operator].watch("other").mustWork()

	for role, want := range map[access.Role]string{access.Viewer: "shared", access.Trainee: "own"} {
		_, list := people[role].expect(http.StatusOK, "GET /api/v1/racks", "")
		if strings.Count(list, `"id"`) != 1 || !strings.Contains(list, `"id":"`+want+`"`) {
			t.Errorf("a %s has the racks %s, want only %q", role, list, want)
		}
	}

	const port, listen = "/devices/sw/ports/rs232", `{"attach": "tcp-listen:127.0.0.1:0"}`
	for _, attach := range []string{listen, `{"attach": "pty:sw"}`, `{"attach": "serial:` + s.Data + `/none"}`} {
		people[access.Operator].expect(http.StatusForbidden, "PATCH /api/v1/racks/shared"+port, attach)
		people[access.Trainee].expect(http.StatusForbidden, "PATCH /api/v1/racks/own"+port, attach)
	}
	people[access.Administrator].expect(http.StatusOK, "PATCH /api/v1/racks/shared"+port, listen)
}
