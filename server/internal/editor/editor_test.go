package editor_test

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/editor"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackapi"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/racks"
	"fieldrack/store"
)

// user makes requests of a server that has the demo rack, and opens no ports.
type user struct {
	*testing.T

	person access.Person
	router *api.Router
}

// newServer returns an administrator. The trainee "bay1" has the practice rack "own".
func newServer(t *testing.T) user {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	dir, log := t.TempDir(), slog.New(slog.DiscardHandler)
	stored, err := store.Open(dir)
	must(err)
	running := engine.New(engine.Options{Clock: &engine.SteppedClock{}, Storage: racks.Storage{Store: stored}, Log: log})
	t.Cleanup(func() {
		running.Close()
		must(stored.Close())
	})
	options := racks.Options{Engine: running, Store: stored, Models: catalog.Models(), Dir: dir, Log: log}
	manager, err := racks.Start(t.Context(), options, nil)
	must(err)
	own, err := rackfile.Parse([]byte(`id = "own"`), dir, options.Models)
	must(err)
	_, err = manager.Create(t.Context(), access.Local, own, "bay1")
	must(err)
	router := api.NewRouter(api.Options{Racks: manager, Log: log})
	router.Add(append(editor.Routes(manager), rackapi.Routes(manager)...)...)
	return user{t, access.Local, router}
}

func (u user) as(name string, role access.Role) user {
	u.person = access.Person{Name: name, Role: role}
	return u
}

// expect makes a request such as "GET /racks", and returns its answer.
func (u user) expect(request, body string, status int, words string) string {
	u.Helper()
	method, path, _ := strings.Cut(request, " ")
	answer := httptest.NewRecorder()
	ctx := access.With(u.Context(), u.person)
	u.router.ServeHTTP(answer, httptest.NewRequestWithContext(ctx, method, api.Root+path, strings.NewReader(body)))
	if answer.Code != status || !strings.Contains(answer.Body.String(), words) {
		u.Fatalf("%s: got %d %.300s, want %d %q", request, answer.Code, answer.Body, status, words)
	}
	return answer.Body.String()
}

func (u user) get(path string) string {
	u.Helper()
	return u.expect("GET "+path, "", http.StatusOK, "")
}

// switchers returns a rack file with a VS-2016 for each id.
func switchers(ids ...string) string {
	file := "id = \"bay\"\n"
	for _, id := range ids {
		file += fmt.Sprintf("[[device]]\nid = %q\nmodel = \"vs2016\"\n", id)
	}
	return file
}

func TestARoundTripLosesNothing(t *testing.T) {
	admin := newServer(t)
	admin.expect("PATCH /racks/demo/devices/dve/ports/editor", `{"baud": 9600, "marks": true, "gap_ms": 20}`, 200, "")
	file, description := admin.get("/racks/demo/file"), admin.get("/racks/demo/description")
	admin.expect("PUT /racks/demo/description", description, 200, description)
	admin.expect("PUT /racks/demo/file", switchers("a"), 200, `"id":"demo"`)
	admin.expect("PUT /racks/demo/file", "\uFEFF"+strings.ReplaceAll(file, "\n", "\r\n"), 200, description)

	elsewhere := newServer(t)
	elsewhere.expect("POST /rack-files", file, 409, "already a rack")
	elsewhere.expect("POST /rack-files?id=copy", file, 400, "already has")
	elsewhere.expect("POST /racks", `{"id": "spare"}`, 201, "")
	elsewhere.expect("DELETE /racks/demo", "", 204, "")
	elsewhere.expect("POST /rack-files", file, 201, "")
	if again := elsewhere.get("/racks/demo/file"); again != file || !strings.Contains(file, `"pty:ports/dveous-editor"`) {
		t.Errorf("exported\n%s\nand then\n%s", file, again)
	}
}

func TestTheSecondOfTwoEditsFromOneRevisionIsRefused(t *testing.T) {
	admin := newServer(t)
	before := admin.get("/racks/demo/description")
	admin.expect("PUT /racks/demo/description", strings.Replace(before, "Demo rack", "First", 1), 200, "First")
	admin.expect("PUT /racks/demo/description", strings.Replace(before, "Demo rack", "Second", 1), 412, "someone else")
	admin.expect("PUT /racks/demo/file?revision=old", switchers(), 412, "someone else")
	admin.expect("PUT /racks/demo/description", `{"rack": {"id": "demo"}}`, 400, "revision")
	admin.expect("GET /racks/demo", "", 200, `"name":"First"`)
}

func TestARefusedEditNamesItsCauseAndChangesNothing(t *testing.T) {
	admin := newServer(t)
	before := admin.get("/racks/demo/description")
	clash := strings.Replace(before, `"address":33410`, `"address":33408`, 1)
	admin.expect("PUT /racks/demo/description", clash, 400, `"device[4].port[0].address: a816.remote shares`)
	otherID := strings.Replace(before, `"id":"demo"`, `"id":"x"`, 1)
	admin.expect("PUT /racks/demo/description", otherID, 400, "cannot be changed")
	admin.expect("PUT /racks/demo/file", switchers("a", "a"), 400, "line 6")
	admin.expect("PUT /racks/demo/file", strings.Repeat("#", rackfile.MaxSize+1), 413, "limit")
	admin.expect("POST /rack-files?id=../x", switchers(), 400, "web address")
	admin.expect("POST /racks", "", 400, "no id")
	admin.expect("DELETE /racks/demo", "", 409, "only shared rack")
	admin.expect("GET /racks/demo/description", "", 200, before)
}

func TestRemovedDataIsKeptUntilItsDeletionIsConfirmed(t *testing.T) {
	admin := newServer(t)
	const label, kept = "/racks/bay/devices/a/labels", "/racks/bay/kept/a/vs2016"
	admin.expect("POST /rack-files", switchers("a"), 201, "")
	admin.expect("PUT "+label+"/input-1", `{"text": "VTR 1"}`, 200, "")
	admin.expect("DELETE "+kept+"?confirm=a", "", 409, "remove the unit first")
	admin.expect("PUT /racks/bay/file", switchers(), 200, "")
	admin.expect("GET /racks/bay/kept", "", 200, `"device":"a","model":"vs2016"`)
	admin.expect("DELETE "+kept, "", 400, "?confirm=a")
	admin.expect("DELETE /racks/bay", "", 204, "")
	admin.expect("GET /deleted-racks/kept", "", 200, `"rack":"bay"`)
	admin.expect("POST /rack-files", switchers("a"), 201, "")
	admin.expect("GET "+label, "", 200, "VTR 1")

	admin.expect("DELETE /racks/bay", "", 204, "")
	admin.expect("DELETE /deleted-racks/bay/kept/a/vs2016?confirm=a", "", 204, "")
	admin.expect("POST /rack-files", switchers("a"), 201, "")
	if strings.Contains(admin.get(label), "VTR 1") {
		t.Error("the label outlived its deletion")
	}
	admin.expect("DELETE /racks/bay/kept/b/vs2016?confirm=b", "", 404, "no kept data")
}

func TestEachRoleEditsOnlyWhatItMay(t *testing.T) {
	admin := newServer(t)
	operator, viewer := admin.as("studio", access.Operator), admin.as("wall", access.Viewer)
	bay1, bay2 := admin.as("bay1", access.Trainee), admin.as("bay2", access.Trainee)
	onPty, onCable := switchers("a")+`port = [{ attach = "pty:a" }]`, switchers("a")+`port = [{ attach = "cable:a" }]`

	admin.expect("GET /serial-ports", "", 200, "[")
	operator.expect("GET /serial-ports", "", 403, "administrator")
	operator.expect("POST /rack-files", onPty, 403, "administrator")
	operator.expect("POST /rack-files", onCable, 201, "")
	operator.expect("DELETE /racks/own", "", 409, "practice rack")
	bay1.expect("PUT /racks/own/file", onCable, 200, "")
	bay1.expect("PUT /racks/own/file", onPty, 403, "cables only")
	bay2.expect("PUT /racks/own/file", onCable, 403, "someone else's")
	for _, who := range []user{viewer, bay1} {
		for _, request := range []string{
			"POST /racks", "POST /rack-files", "DELETE /racks/bay", "PUT /racks/bay/file", "PUT /racks/bay/description",
			"DELETE /racks/bay/kept/a/vs2016", "GET /deleted-racks/kept", "DELETE /deleted-racks/own/kept/a/vs2016",
		} {
			who.expect(request, "", 403, "")
		}
	}
}

func TestAPracticeRackIsBounded(t *testing.T) {
	bay1 := newServer(t).as("bay1", access.Trainee)
	ids := strings.Split("abcdefghijklmnopqrstuvwxy", "")
	bay1.expect("PUT /racks/own/file", switchers(ids...), 409, "at most 24 units")
	bay1.expect("PUT /racks/own/file", switchers(ids[1:]...), 200, "")
	for _, id := range ids[1:] {
		bay1.expect("PUT /racks/own/devices/"+id+"/labels/input-1", `{"text": "x"}`, 200, "")
	}
	bay1.expect("PUT /racks/own/file", switchers(), 200, "")
	bay1.expect("PUT /racks/own/file", switchers("a"), 409, "24 removed units")
	bay1.expect("PUT /racks/own/file", switchers("b"), 200, "")
}

func TestEveryProtocolOfTheCatalogMakesARack(t *testing.T) {
	admin := newServer(t)
	var offered editor.Catalog
	err := json.Unmarshal([]byte(admin.get("/catalog")), &offered)
	if err != nil || len(offered.Models) != len(catalog.Models()) {
		t.Fatalf("%d models, %v", len(offered.Models), err)
	}
	file := switchers()
	for _, model := range offered.Models {
		for _, mode := range model.Modes {
			for _, connector := range mode.Connectors {
				for _, protocol := range connector.Protocols {
					file += fmt.Sprintf("[[device]]\nid = \"u%d\"\nmodel = %q\nmode = %q\n", len(file), model.Name, mode.Name)
					file += fmt.Sprintf("port = [{ connector = %q, protocol = %q }]\n", connector.Name, protocol.Name)
				}
			}
		}
	}
	admin.expect("POST /rack-files", file, 201, `"protocol":"pbus2"`)
}
