package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// The ordinary run keeps these tests short.
var (
	kills = flag.Int("kills", 6, "how often the server is killed during saves")
	soak  = flag.Duration("soak", 0, "how long to go on connecting, disconnecting and editing")
)

func dialLive(t *testing.T, server *harness.Server, rack string) *websocket.Conn {
	t.Helper()
	url := strings.Replace(server.URL, "http", "ws", 1) + "/api/v1/racks/" + rack + "/live"
	socket, _, err := websocket.DefaultDialer.Dial(url, nil) //nolint:bodyclose // the socket owns it
	if err != nil {
		t.Fatal(err)
	}
	return socket
}

// A save writes the register, and marks the workspace as saved there. If it were
// halved, the two would disagree.
func TestKill9DuringSavesLosesNothingConfirmedAndHalvesNothing(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editSuite)
	dve := server.Rack("edit1").Device("dve")
	random := rand.New(rand.NewPCG(1, 2))
	post := func(control string, value any) bool {
		body := fmt.Sprintf(`{"action": "set", "value": %v}`, value)
		response, err := http.Post(server.URL+dve.Path+"/controls/"+control, "application/json", strings.NewReader(body))
		if err != nil {
			return false
		}
		defer response.Body.Close()
		return response.StatusCode == http.StatusOK
	}
	// Take n is an effect that is n fields long.
	saveTake := func(n int) bool { return post("length", n) && post("save", 20) }
	confirmed := 1000
	if !saveTake(confirmed) {
		t.Fatal("the first save failed")
	}
	for range *kills {
		done := make(chan int)
		go func() {
			n := confirmed
			for saveTake(n + 1) {
				n++
			}
			done <- n
		}()
		time.Sleep(time.Duration(random.IntN(40_000)) * time.Microsecond)
		server.Kill()
		confirmed = <-done
		server.Launch()

		workspace, saved := dve.Get("state.workspace"), dve.Get("state.editor.edited") == "false"
		length, _ := strconv.Atoi(dve.Get("state.registers.8.length")) // after the eight samples
		if length != confirmed && length != confirmed+1 {
			t.Fatalf("take %d was confirmed, and the register holds take %d", confirmed, length)
		}
		if dve.Set("recall", 20); saved != (dve.Get("state.workspace") == workspace) {
			t.Fatalf("after take %d the workspace was marked saved: %v, and the register says otherwise", length, saved)
		}
		confirmed = length
	}
}

func TestAPeerThatNeverReadsHoldsUpNobody(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editSuite)
	dve := server.Rack("edit1").Device("dve")
	flood, polls := dve.Open("editor"), strings.Repeat("61 20 0A 8B ", 1000)
	for dve.Get("ports.0.dropped") == "0" {
		flood.Send(polls)
	}
	dve.Open("aux").Exchange("24 31 12 15 00 00 7C", "10 01 11")
	server.Browse(harness.Desktop, "/").AwaitText(`[data-device="dve"]`, "00:00:15:12")
}

// holdings is what the server holds.
type holdings struct{ goroutines, descriptors, heap float64 }

func holdingsOf(server *harness.Server) holdings {
	metrics := server.Try(http.MethodGet, "/metrics", nil).Body
	read := func(name string) float64 {
		value, _ := strconv.ParseFloat(regexp.MustCompile(`(?m)^` + name + ` (\S+)`).FindStringSubmatch(metrics)[1], 64)
		return value
	}
	// The collector aims at twice the live heap, so its next goal follows that.
	return holdings{read("go_goroutines"), read("process_open_fds"), read("go_memstats_next_gc_bytes")}
}

func TestNothingLeaksThroughConnectsDisconnectsAndEdits(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editSuite)
	dve := server.Rack("edit1").Device("dve")
	churn := func(round int) {
		socket := dialLive(t, server, "edit1")
		defer socket.Close()
		attach := []string{"pty:" + server.Dir + "/spare", "rfc2217-listen:127.0.0.1:0", "cable:x", "tcp-listen:127.0.0.1:0"}
		for _, next := range attach[round%3:] {
			server.Do(http.MethodPatch, dve.Path+"/ports/aux", map[string]string{"attach": next}, nil)
		}
		for _, connector := range []string{"editor", "aux"} {
			wire := harness.Open(t, dve.Endpoint(connector))
			wire.Exchange("00 11 11", "12 11 F0 06 19")
			wire.Close()
		}
		server.Do(http.MethodPost, dve.Path+"/restart", nil, nil)
	}
	const warmUp, least = 10, 30
	for round := range warmUp {
		churn(round)
	}
	before, rounds := holdingsOf(server), 0
	for end := time.Now().Add(*soak); rounds < least || time.Now().Before(end); rounds++ {
		churn(rounds)
	}
	var after holdings
	defer func() { t.Logf("over %d rounds, %+v became %+v", rounds, before, after) }()
	harness.Eventually(t, "the server holds no more than it did", func() bool {
		after = holdingsOf(server)
		return after.goroutines <= before.goroutines+2 && after.descriptors <= before.descriptors+2 &&
			after.heap <= 2*before.heap
	})
}
