package main

import (
	"net/http"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// benchView is the part of a port's traffic that the tests look at.
type benchView struct {
	Verdict struct {
		State  string
		Causes []struct{ Code, Text string }
	}
	Rows []struct {
		Hex, Text, Outcome string
		Reply              *struct{ Hex string }
		ReplyUS            int64 `json:"reply_us"`
	}
	Dropped int
}

func benchLook(client *harness.Client, port string) (view benchView) {
	client.Do(http.MethodGet, port+"/traffic", nil, &view)
	return view
}

func TestBenchScriptSendsAndReadsTheReply(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	server.Do(http.MethodPost, benchTape+"/send", `{"command": "Play"}`, nil)
	view := benchLook(&server.Client, benchTape)
	if len(view.Rows) != 2 || view.Rows[1].Hex != "02 01 43 BC" || view.Rows[1].Reply.Hex != "04" ||
		view.Verdict.State != "accepted" {
		t.Errorf("got %+v", view)
	}
	csv := server.Try(http.MethodGet, benchTape+"/traffic.csv", nil)
	if !strings.Contains(csv.Header.Get("Content-Disposition"), "lab-tape-remote.csv") || strings.Count(csv.Body, "\n") != 4 {
		t.Errorf("got %+v", csv)
	}
}

func TestBenchRefusesBadRequests(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	for _, route := range []string{
		"GET /traffic", "GET /traffic.csv", "GET /commands", "GET /faults", "PUT /faults", "POST /send",
	} {
		method, path, _ := strings.Cut(route, " ")
		server.Refused(method, "/api/v1/racks/lab/devices/dve/ports/side"+path, nil, http.StatusNotFound, `"side"`)
	}
	for query, words := range map[string]string{
		"limit=-1": "limit must be", "limit=99999": "0 to 20000", "from=x": "from must be",
		"show=some":                          "all, commands or trouble",
		"filter=" + strings.Repeat("a", 201): "at most 200",
	} {
		server.Refused(http.MethodGet, benchEditor+"/traffic?"+query, nil, http.StatusBadRequest, words)
	}
	server.Refused(http.MethodPost, benchEditor+"/send", `{"hex": "2G"}`, http.StatusBadRequest, "not hex")
	server.Refused(http.MethodPut, benchEditor+"/faults", `{"delay": 5}`, http.StatusBadRequest, `"delay"`)
	server.Refused(http.MethodPut, benchEditor+"/faults", `{"delay_ms": 5001}`, http.StatusBadRequest, "0 to 5000")
}

func TestBenchSeededFaultsRepeat(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	wire := server.Rack("lab").Device("dve").Open("editor")
	replies := func(faults string) (all string) {
		server.Do(http.MethodPut, benchEditor+"/faults", faults, nil)
		for range 20 {
			wire.Send("00 11 11")
			all += string(wire.Take(5))
		}
		return all
	}
	const seven, eight = `{"corrupt_percent": 50, "seed": 7}`, `{"corrupt_percent": 50, "seed": 8}`
	if first := replies(seven); first != replies(seven) || first == replies(eight) {
		t.Error("the same seed must spoil the same bits, and another seed others")
	}

	server.Do(http.MethodPut, benchEditor+"/faults", `{"delay_ms": 30, "split_ms": 5, "pace": true}`, nil)
	wire.Exchange("20 00 20", "10 01 11")
	rows := benchLook(&server.Client, benchEditor).Rows
	if last := rows[len(rows)-1]; last.Text != "Stop" || last.ReplyUS < 30_000 {
		t.Errorf("got %+v", last)
	}
	server.Do(http.MethodDelete, benchEditor+"/faults", nil, nil)
	if left := server.Try(http.MethodGet, benchEditor+"/faults", nil).Body; left != "{}\n" {
		t.Errorf("the faults left are %s", left)
	}
}
