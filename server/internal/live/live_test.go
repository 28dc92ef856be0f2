package live

import (
	"context"
	"encoding/json"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/socket"
)

const rackFile = `id = "r"
device = [{id = "sw", model = "vs2016"}, {id = "dve", model = "dveous"}, {id = "horn", model = "horn"}]`

// horn sounds while its key is held.
type horn struct {
	Sounding bool `json:"sounding"`
}

func (h *horn) Connect(devices.Port) devices.Adapter { return nil }
func (h *horn) State() any                           { return h }
func (h *horn) Status() devices.Status               { return devices.Status{} }
func (h *horn) Controls() []devices.Control {
	blow := func() error { h.Sounding = true; return nil }
	return []devices.Control{devices.HeldKey("blow", "", blow, func() { h.Sounding = false })}
}

var models = append(catalog.Models(), &devices.Model{
	Name: "horn",
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
		devices.Emulate: func(devices.Host) (devices.Device, error) { return &horn{}, nil },
	},
})

type site struct {
	t      testing.TB
	clock  *engine.SteppedClock
	engine *engine.Engine
	rack   *engine.Rack
	hub    *Hub
}

func (s *site) Owner(string) string { return "" }

func (s *site) Get(_ context.Context, id string) (*engine.Rack, error) { return s.engine.Rack(id) }

func newSite(t testing.TB) *site {
	t.Helper()
	log := slog.New(slog.DiscardHandler)
	s := &site{t: t, clock: &engine.SteppedClock{}, hub: NewHub(log)}
	s.engine = engine.New(engine.Options{Clock: s.clock, Storage: engine.Forgetful{}, Log: log})
	t.Cleanup(s.engine.Close)
	s.apply(rackFile)
	return s
}

func (s *site) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) apply(file string) {
	s.t.Helper()
	spec, err := rackfile.Parse([]byte(file), "/", models)
	s.must(err)
	s.rack, err = s.engine.Apply(s.t.Context(), spec)
	s.must(err)
}

type browser struct {
	*site

	conn *socket.Conn
	ctx  context.Context
}

func (s *site) open(role access.Role) *browser {
	s.t.Helper()
	router := api.NewRouter(api.Options{Racks: s})
	router.Add(s.hub.Routes()...)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		router.ServeHTTP(w, r.WithContext(access.With(r.Context(), access.Person{Name: "tester", Role: role})))
	}))
	// With little room in the kernel, a browser that does not read soon blocks its writer.
	server.Config.ConnState = func(conn net.Conn, _ http.ConnState) {
		if tcp, ok := conn.(*net.TCPConn); ok {
			_ = tcp.SetWriteBuffer(1) // it fails once the connection has closed
		}
	}
	server.Start()
	s.t.Cleanup(server.Close)
	ctx, cancel := context.WithTimeout(s.t.Context(), time.Minute)
	s.t.Cleanup(cancel)
	conn, err := socket.Dial(ctx, server.URL+"/api/v1/racks/r/live", nil)
	s.must(err)
	s.t.Cleanup(conn.Close)
	return &browser{site: s, conn: conn, ctx: ctx}
}

// next returns the next message that holds some text.
func (b *browser) next(text string) (update Update, raw string) {
	b.t.Helper()
	for !strings.Contains(raw, text) {
		data, err := b.conn.Receive(b.ctx)
		b.must(err)
		raw = string(data)
	}
	b.must(json.Unmarshal([]byte(raw), &update))
	return update, raw
}

func (b *browser) command(command any) (refusal string) {
	b.t.Helper()
	b.must(b.conn.Send(b.ctx, command))
	_, raw := b.next(`"type":"answer"`)
	var answer Answer
	b.must(json.Unmarshal([]byte(raw), &answer))
	return answer.Error
}

func TestAFullStateThenOnlyChanges(t *testing.T) {
	s := newSite(t)
	b := s.open(access.Viewer)
	full, _ := b.next(`"type"`)
	if sw := full.Devices["sw"]; full.Type != "full" || string(sw.State["input"]) != "1" || sw.Labels["input-1"] != "BARS" {
		t.Fatalf("the first message is %+v", full)
	}

	s.must(s.rack.Control(t.Context(), "", "sw", "input-5", devices.Press, nil))
	change, raw := b.next(`"input"`)
	if sw := change.Devices["sw"]; change.Type != "change" || len(sw.State) != 1 || sw.About != nil || sw.Labels != nil {
		t.Errorf("the change is %s", raw)
	}

	s.apply(`id = "r"`)
	if edited, raw := b.next(`"type":"full"`); len(edited.Devices) != 0 || edited.Rack.Layout != 2 {
		t.Errorf("after an edit came %s", raw)
	}
}

func TestSteadyMotionIsNoNews(t *testing.T) {
	s := newSite(t)
	s.must(s.rack.Control(t.Context(), "", "dve", "play", devices.Press, nil))
	watcher := s.rack.Watch()
	defer watcher.Close()
	s.clock.Fields(devices.NTSC, 2)
	watcher.Changed()
	s.clock.Fields(devices.NTSC, 10)
	if changed := watcher.Changed(); len(changed) != 0 {
		t.Errorf("%v changed", changed)
	}
}

func TestASlowBrowserGetsTheNewestStateAndNoBacklog(t *testing.T) {
	s := newSite(t)
	b := s.open(access.Viewer)
	b.next(`"full"`)
	const presses = 5000
	for i := range presses {
		s.must(s.rack.Control(t.Context(), "", "sw", []string{"input-2", "input-3"}[i%2], devices.Press, nil))
	}
	s.must(s.rack.Control(t.Context(), "", "sw", "off", devices.Press, nil))
	for messages := 1; ; messages++ {
		if _, raw := b.next(`"input"`); strings.Contains(raw, `"input":0`) {
			return
		} else if messages > presses/2 {
			t.Fatal("nearly every press was sent")
		}
	}
}

func TestABrowserThatNeverReadsHoldsUpNobody(t *testing.T) {
	s := newSite(t)
	s.open(access.Viewer)
	reader := s.open(access.Viewer)
	for sent := 0; sent < 1<<20; { // far more than the deaf one's socket can hold
		s.apply(rackFile)
		_, raw := reader.next(`"full"`)
		sent += len(raw)
	}
	s.must(s.rack.Control(t.Context(), "", "sw", "off", devices.Press, nil))
	reader.next(`"input":0`)
}

func TestAKeyIsLetGoWhenItsBrowserGoes(t *testing.T) {
	s := newSite(t)
	holder, watcher := s.open(access.Operator), s.open(access.Viewer)
	if refusal := holder.command(Command{Device: "horn", Control: "blow", Action: devices.Down}); refusal != "" {
		t.Fatal(refusal)
	}
	watcher.next(`"sounding":true`)
	holder.conn.Close()
	watcher.next(`"sounding":false`)
}

func TestBadCommandsAreAnsweredAndTheSocketGoesOn(t *testing.T) {
	s := newSite(t)
	b := s.open(access.Operator)
	for want, command := range map[string]any{
		"no device":         Command{Device: "nobody"},
		"no control":        Command{Device: "sw", Control: "input-17"},
		"down, up or set":   Command{Device: "sw", Control: "off", Action: "twist"},
		"unknown field":     map[string]int{"devise": 1},
		"must be an object": []int{1},
	} {
		if refusal := b.command(command); !strings.Contains(refusal, want) {
			t.Errorf("%+v was answered %q, want %q", command, refusal, want)
		}
	}
	refusal := s.open(access.Viewer).command(Command{Device: "sw", Control: "off"})
	if !strings.Contains(refusal, "view-only") {
		t.Errorf("a viewer was answered %q", refusal)
	}
}

func TestAnOversizedMessageEndsTheSocket(t *testing.T) {
	b := newSite(t).open(access.Operator)
	_ = b.conn.Send(b.ctx, strings.Repeat("x", MaxMessage)) // the server may hang up before the end
	for {
		data, err := b.conn.Receive(b.ctx)
		if b.ctx.Err() != nil || strings.Contains(string(data), `"answer"`) {
			t.Fatal("the socket stayed open")
		} else if err != nil {
			return
		}
	}
}

func FuzzCommand(f *testing.F) {
	f.Add([]byte(`{"id": 1, "device": "dve", "control": "recall", "action": "set", "value": 3}`))
	f.Add([]byte(`{"device": "horn", "control": "blow", "action": "down"}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		s := newSite(t)
		c := &client{feed: &feed{rack: local{s.rack}}, log: s.hub.log, person: access.Local, held: map[heldKey]bool{}}
		if answer := c.answer(t.Context(), data); strings.Contains(answer.Error, "went wrong") {
			t.Errorf("the server took the blame for %q", data)
		}
		for _, device := range s.rack.View().Devices {
			if device.Failure != "" {
				t.Errorf("%q stopped %s: %s", data, device.ID, device.Failure)
			}
		}
	})
}
