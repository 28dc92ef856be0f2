package main

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// testdata/version4.db is a backup made by the program at schema version 4, after
// something had been changed in every family and every table. It is never made
// again: each later version must open it whole.
func TestADatabaseOfVersion4OpensWhole(t *testing.T) {
	t.Parallel()
	backup, err := os.ReadFile("testdata/version4.db")
	if err != nil {
		t.Fatal(err)
	}
	server := harness.Start(t, switcherRack)
	server.Kill()
	if err := os.RemoveAll(server.Data); err != nil {
		t.Fatal(err)
	}
	expectRun(t, 0, "Restored", "restore", "--data", server.Data, harness.WriteFile(t, server.Dir, "old.db", string(backup)))
	server.Launch()

	signIn := server.Try(http.MethodPost, "/api/v1/session", `{"name": "keeper", "password": "fixture-password"}`)
	cookie, _, _ := strings.Cut(signIn.Header.Get("Set-Cookie"), ";")
	keeper := server.With("Cookie", cookie)
	rack := keeper.Rack("demo")
	for device, state := range map[string]map[string]any{
		"switcher": {"input": 7, "reply_switch": true},
		"dve": {
			"effect": 42, "registers.8": `{"number":42,"length":777}`, "sources.1B.front": 33,
			"pbus.links": `[{"register":6,"effect":42}]`,
		},
		"a83":           {"registers.9.slaves.3.data": 44},
		"a820":          {"ips": "7.5", "timer": "00:00:02.0", "locators.2.seconds": 2, "recorded.0.track": 2},
		"cctv-matrix":   {"titles.2": "LOBBY"},
		"cctv-camera-1": {"presets": "[1,2,3,4,9]"},
		"smartbox":      {"procedures.0.name": "Traffic"},
	} {
		for path, want := range state {
			rack.Device(device).Expect("state."+path, want)
		}
	}
	// The history is left out, since it expires.
	for path, want := range map[string]string{
		"/racks/demo/devices/switcher/labels": `"input-7":"Kamera Ü"`,
		"/racks/demo/devices/dve/labels":      `"effect-42":"LONG QUAD"`,
		"/tokens":                             "keeper",
		"/drills":                             "cue-the-weather",
		"/class/results.csv":                  "passed",
		"/racks/practice-dc4c2d1624111234":    "Practice rack",
	} {
		got := keeper.Try(http.MethodGet, "/api/v1"+path, nil)
		if got.Status != http.StatusOK || !strings.Contains(got.Body, want) {
			t.Errorf("%s lacks %q: %.300s", path, want, got.Body)
		}
	}
	if link := rack.Device("dve").Endpoint("editor"); link != filepath.Join(server.Data, "ports", "dveous-editor") {
		t.Errorf("the ptys did not follow the data to its new folder: %s", link)
	}
}
