package engine_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/racks"
	"fieldrack/store"
)

// puppet is a model that does what its controls say, and notes all that it sees.
type puppet struct {
	host devices.Host
	port devices.Port

	Fields int      `json:"fields"`
	Saved  int      `json:"saved"`
	Seen   []string `json:"seen"`
	// StoppedAt is how many fields it had counted when it was last stopped.
	StoppedAt int `json:"stopped_at"`

	echo, restless bool
	panicIn        string
}

var puppetProtocol = &devices.Protocol{
	Name: "puppet", Line: devices.Line{Baud: 10000, Parity: devices.NoParity},
	Address: &devices.Param{Kind: devices.NumberKind, Max: 99},
}

func puppetModel(name string, role devices.Role) *devices.Model {
	protocols := []*devices.Protocol{puppetProtocol}
	newPuppet := func(host devices.Host) (devices.Device, error) {
		p := &puppet{host: host}
		host.SetLink(true)
		_, _ = host.Load("fields", &p.StoppedAt)
		_, err := host.Load("saved", &p.Saved)
		return p, err
	}
	return &devices.Model{
		Name: name, Title: name,
		Connectors: []devices.Connector{{Name: "line", Role: role, Protocols: protocols, Followed: protocols}},
		Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
			devices.Emulate: newPuppet, devices.Remote: newPuppet, devices.Tap: newPuppet,
		},
	}
}

func (p *puppet) State() any             { p.trip("state"); return p }
func (p *puppet) Status() devices.Status { return devices.Status{Summary: "Dangling"} }
func (p *puppet) Field()                 { p.trip("field"); p.Fields++ }

func (p *puppet) Stop() {
	p.host.Save("fields", p.Fields)
	p.port.Send([]devices.Symbol{0x04})
}

func (p *puppet) Connect(port devices.Port) devices.Adapter {
	p.port = port
	return puppetAdapter{p}
}

func (p *puppet) trip(where string) {
	if p.panicIn == where {
		p.host.Save("saved", -1)
		panic("tripped in " + where)
	}
}

func (p *puppet) Controls() []devices.Control {
	return []devices.Control{
		devices.Text("say", "", 99, func(hex string) error {
			symbols, err := devices.ParseSymbols(hex)
			p.port.Send(symbols)
			return err
		}),
		devices.Number("save", "", 0, 99, func(n int) error { p.Saved = n; p.host.Save("saved", n); return nil }),
		devices.Number("wake-in", "", 0, 999, func(ms int) error {
			p.port.WakeAt(p.host.Now() + time.Duration(ms)*time.Millisecond)
			return nil
		}),
		devices.Text("panic-in", "", 99, func(where string) error { p.panicIn = where; p.trip("control"); return nil }),
		devices.Key("echo", "", func() error { p.echo = true; return nil }),
		devices.Key("fidget", "", func() error { p.restless = true; p.port.WakeAt(0); return nil }),
		devices.Number("baud", "", 0, 99999, func(baud int) error {
			p.port.SetLine(devices.Line{Baud: baud, Parity: devices.NoParity})
			return nil
		}),
		devices.HeldKey("hold", "",
			func() error { p.Seen = append(p.Seen, "down"); return nil }, func() { p.Seen = append(p.Seen, "up") }),
		devices.Key("dither", "", func() error { p.host.Later(); return nil }),
		devices.Key("lose-touch", "", func() error { p.host.SetLink(false); return nil }),
		devices.Key("sulk", "", func() error { return errors.New("not today") }),
	}
}

type puppetAdapter struct{ puppet *puppet }

func (a puppetAdapter) Receive(direction devices.Direction, symbols []devices.Symbol) {
	p := a.puppet
	p.trip("receive")
	if p.echo {
		p.port.Send(symbols)
		return
	}
	for _, s := range symbols {
		p.Seen = append(p.Seen, strings.TrimSpace(fmt.Sprint(s, " ", direction)))
	}
}

func (a puppetAdapter) Wake() {
	p := a.puppet
	p.trip("wake")
	if p.restless {
		p.port.WakeAt(p.host.Now())
		return
	}
	p.Seen = append(p.Seen, fmt.Sprintf("woken at %v in field %d", p.host.Now(), p.host.Field()))
}

var models = append(catalog.Models(),
	puppetModel("unit", devices.Unit), puppetModel("controller", devices.Controller), puppetModel("peer", devices.Peer))

// farEnd stands for a port, so that a test decides when each read happens. Real
// ptys and sockets are in the tests of the ports and of the whole program.
type farEnd struct {
	handler ports.Handler
	status  ports.Status
	line    devices.Line
	writes  []string
	closed  bool
}

func (f *farEnd) Send(symbols []devices.Symbol) {
	f.writes = append(f.writes, devices.FormatSymbols(symbols))
}
func (f *farEnd) SetLine(line devices.Line) { f.line = line }
func (f *farEnd) Status() ports.Status      { return f.status }
func (f *farEnd) Close() error              { f.closed = true; return nil }

// rig is an engine on a stepped clock and real SQLite, with one rack.
type rig struct {
	*engine.Rack

	t      *testing.T
	clock  *engine.SteppedClock
	engine *engine.Engine
	store  *store.Store
	ends   map[string]*farEnd
	events []engine.Event
}

func newRig(t *testing.T, file string) *rig {
	t.Helper()
	r := &rig{t: t, clock: &engine.SteppedClock{}, ends: map[string]*farEnd{}}
	var err error
	if r.store, err = store.Open(t.TempDir()); err != nil {
		t.Fatal(err)
	}
	r.engine = engine.New(engine.Options{
		Clock: r.clock, Storage: racks.Storage{Store: r.store}, Log: slog.New(slog.DiscardHandler),
		OnEvent: func(e engine.Event) { r.events = append(r.events, e) },
		Open: func(config ports.Config, handler ports.Handler) ports.Port {
			end := &farEnd{handler: handler, status: ports.Status{Up: true}, line: config.Line}
			r.ends[strings.TrimPrefix(config.Address.Target, "/")] = end
			return end
		},
	})
	t.Cleanup(func() {
		r.engine.Close()
		_ = r.store.Close() // a test of a failing disk has closed it already
	})
	r.apply(file)
	return r
}

// device writes a [[device]] table with one port.
func device(id, model, portKeys string, deviceKeys ...string) string {
	return fmt.Sprintf("[[device]]\nid = %q\nmodel = %q\n%s\nport = [{%s}]\n",
		id, model, strings.Join(deviceKeys, "\n"), portKeys)
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) apply(file string) {
	r.t.Helper()
	spec, err := rackfile.Parse([]byte("id = \"test\"\n"+file), "/", models)
	r.must(err)
	r.Rack, err = r.engine.Apply(r.t.Context(), spec)
	r.must(err)
}

func (r *rig) fields(n int) { r.clock.Fields(r.Spec().Video.Standard, n) }

func (r *rig) try(device, control string, value any) error {
	if value == nil {
		return r.Control(context.Background(), "tester", device, control, devices.Press, nil)
	}
	encoded, _ := json.Marshal(value)
	return r.Control(context.Background(), "tester", device, control, devices.Set, encoded)
}

func (r *rig) work(device, control string, value any) {
	r.t.Helper()
	r.must(r.try(device, control, value))
}

func (r *rig) refused(err error, words string) {
	r.t.Helper()
	if _, ok := errors.AsType[*engine.RefusedError](err); !ok || !strings.Contains(err.Error(), words) {
		r.t.Fatalf("got %v, want a refusal with %q", err, words)
	}
}

func (r *rig) view(device string) engine.DeviceState {
	r.t.Helper()
	state, err := r.Device(device)
	r.must(err)
	return state
}

func (r *rig) puppet(device string) (p puppet) {
	r.t.Helper()
	r.must(json.Unmarshal(r.view(device).State, &p))
	return p
}

func (r *rig) expectSeen(device string, want ...string) {
	r.t.Helper()
	if got := r.puppet(device).Seen; !slices.Equal(got, want) {
		r.t.Errorf("%s saw %q, want %q", device, got, want)
	}
}

func (r *rig) symbols(hex string) []devices.Symbol {
	r.t.Helper()
	symbols, err := devices.ParseSymbols(hex)
	r.must(err)
	return symbols
}

func (r *rig) send(pty, hex string) {
	r.t.Helper()
	r.ends[pty].handler.Receive(r.symbols(hex))
}

// expectWrites fails the test unless these are the writes since it last looked.
func (r *rig) expectWrites(pty string, want ...string) {
	r.t.Helper()
	if got := r.ends[pty].writes; !slices.Equal(got, want) {
		r.t.Fatalf("%s was written %q, want %q", pty, got, want)
	}
	r.ends[pty].writes = nil
}
