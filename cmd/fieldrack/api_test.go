package main

import (
	"net/http"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const editSuite = switcherRack + `
[[device]]
id = "dve"
model = "dveous"
port = [
  { connector = "editor", protocol = "sony", attach = "pty:dve-editor" },
  { connector = "aux", protocol = "sony", attach = "tcp-listen:127.0.0.1:0" },
]
`

func TestAPIShowsRacksAndDevices(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editSuite)
	server.Do(http.MethodGet, "/healthz", nil, nil)
	var list []struct{ ID, Name string }
	server.Do(http.MethodGet, "/api/v1/racks", nil, &list)
	if len(list) != 1 || list[0].ID != "edit1" || list[0].Name != "Edit suite 1" {
		t.Errorf("the racks are %+v", list)
	}

	rack := server.Rack("edit1")
	var before, after struct {
		Field   int
		Devices []struct {
			Ports []struct{ Connector, Attach string }
		}
	}
	rack.Pause()
	rack.Do(http.MethodGet, rack.Path, nil, &before)
	rack.Step(50)
	rack.Do(http.MethodGet, rack.Path, nil, &after)
	if after.Field != before.Field+50 || len(after.Devices) != 2 || after.Devices[1].Ports[0].Connector != "editor" {
		t.Errorf("the rack went from %+v to %+v", before, after)
	}

	for path, want := range map[string]any{
		"id": "dve", "model": "dveous", "mode": "emulate", "link": "up", "controls.recall.kind": "number",
		"state.effect": 1, "state.position": 0, "state.speed": 0, "state.timecode": "00:00:00:00",
	} {
		rack.Device("dve").Expect(path, want)
	}
}

func TestAPIErrorsNameTheirCause(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editSuite)
	const sw, dve = "/api/v1/racks/edit1/devices/sw", "/api/v1/racks/edit1/devices/dve"
	for _, row := range []struct {
		method, path string
		body         any
		status       int
		words        string
	}{
		{"GET", "/api/v1/nothing", nil, 404, "nothing at this address"},
		{"GET", "/api/v1/racks/edit2", nil, 404, `no rack "edit2"`},
		{"GET", "/api/v1/racks/edit1/devices/vtr", nil, 404, `no device "vtr"`},
		{"GET", "/api/v1/racks/edit1/live", nil, 426, "WebSocket"},
		{"GET", sw + "/controls/off", nil, 405, "takes POST"},
		{"POST", sw + "/controls/input-17", nil, 404, `no control "input-17"`},
		{"POST", sw + "/controls/off", `{"action": "set", "value": 1}`, 400, "takes no value"},
		{"POST", sw + "/controls/off", `{"action": 1}`, 400, `"action" cannot be a JSON number`},
		{"POST", sw + "/controls/off", `{"acton": "up"}`, 400, `unknown field "acton"`},
		{"POST", sw + "/controls/off", `{} {}`, 400, "followed by"},
		{"POST", sw + "/controls/off", `{`, 400, "cannot be read"},
		{"POST", dve + "/controls/recall", nil, 400, "not a key"},
		{"POST", dve + "/controls/recall", `{"action": "set", "value": 100}`, 400, "0 to 99"},
		{"PUT", sw + "/labels/input-17", `{"text": ""}`, 404, "no label"},
		{"PUT", sw + "/labels/input-1", `{}`, 400, `{"text"`},
		{"PUT", sw + "/labels/input-1", `{"text": "a\nb"}`, 400, "one line"},
		{"PUT", sw + "/labels/input-1", `{"text": "` + strings.Repeat("é", 65) + `"}`, 400, "at most 64"},
		{"PUT", sw + "/labels/input-1", strings.Repeat(" ", 70000), 413, "limit"},
		{"POST", "/api/v1/racks/edit1/step", nil, 409, "paused"},
		{"PATCH", dve + "/ports/editor", `{"protocol": "linc"}`, 400, "linc"},
		{"PATCH", dve + "/ports/front", `{}`, 404, "connector"},
	} {
		server.Refused(row.method, row.path, row.body, row.status, row.words)
	}
	if page := server.Try(http.MethodGet, "/racks/edit2", nil); page.Status != 404 || !strings.Contains(page.Body, "no rack") {
		t.Errorf("a missing rack's page is %d", page.Status)
	}
}

func TestForeignOriginsAndHostNamesAreRefused(t *testing.T) {
	t.Parallel()
	started := harness.Start(t, editSuite, "--host", "rack.example")
	accountsRun(t, started, "user", "add", "admin") // with a host name, everyone must sign in
	server := started.With("Authorization", "Bearer "+accountsRun(t, started, "token", "add", "admin"))
	const press = "/api/v1/racks/edit1/devices/sw/controls/off"
	for _, origin := range []string{"http://other.example", "null", "http://127.0.0.1:1", server.URL + ".other.example"} {
		server.With("Origin", origin).Refused(http.MethodPost, press, nil, 403, "other web sites")
		server.With("Origin", origin).Refused(http.MethodGet, "/api/v1/racks/edit1/live", nil, 403, "other web sites")
	}
	server.With("Sec-Fetch-Site", "cross-site").Refused(http.MethodGet, "/api/v1/racks", nil, 403, "other web sites")
	for _, host := range []string{"other.example", "localhost.other.example:8080", "192.0.2.1"} {
		server.With("Host", host).Refused(http.MethodGet, "/api/v1/racks", nil, 403, "--host")
	}
	server.Rack("edit1").Device("sw").Expect("state.input", 1)

	server.With("Origin", server.URL).Do(http.MethodPost, press, nil, nil)
	server.With("Origin", "https://rack.example").Do(http.MethodPost, press, nil, nil)
	for _, host := range []string{"localhost:8080", "[::1]:8080", "RACK.example"} {
		server.With("Host", host).Do(http.MethodGet, "/", nil, nil)
	}
}

func TestOpenAPIDescribesTheRoutes(t *testing.T) {
	t.Parallel()
	var document struct {
		OpenAPI string
		Paths   map[string]map[string]struct {
			Summary   string
			Responses map[string]any
		}
	}
	harness.Start(t, switcherRack).Do(http.MethodGet, "/api/v1/openapi.json", nil, &document)
	const device = "/api/v1/racks/{rack}/devices/{device}"
	for path, method := range map[string]string{
		"/healthz": "get", "/api/v1/racks": "get", "/api/v1/racks/{rack}": "get", "/api/v1/racks/{rack}/live": "get",
		device: "get", device + "/controls/{control}": "post", device + "/labels": "get", device + "/labels/{name}": "put",
	} {
		if _, found := document.Paths[path][method]; !found {
			t.Errorf("OpenAPI %s lacks %s %s", document.OpenAPI, method, path)
		}
	}
	for path, methods := range document.Paths {
		for method, operation := range methods {
			if operation.Summary == "" || len(operation.Responses) != 2 {
				t.Errorf("%s %s is described as %+v", method, path, operation)
			}
		}
	}
}

func TestAProtocolIsSwitchedWhileTheUnitRuns(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editSuite)
	rack := server.Rack("edit1")
	dve := rack.Device("dve")
	editor, aux := dve.Open("editor"), dve.Open("aux")
	rack.Pause()
	editor.Exchange("20 01 21", "10 01 11")

	dve.Do(http.MethodPatch, dve.Path+"/ports/aux", `{"protocol": "pbus2"}`, nil)
	aux.Exchange("51 30 30 0D", "51 44 56 45 4F 55 53 0D")
	rack.Step(30)
	editor.Exchange("61 0C 01 6E", "74 04 15 00 00 00 8D")

	server.Restart()
	dve.Expect("ports.1.protocol", "pbus2")
}
