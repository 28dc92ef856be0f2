package capture_test

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
	"fieldrack/server/internal/capture"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
)

const rigRack = `id = "r"
[[device]]
id = "dve"
model = "dveous"
port = [{ connector = "editor", attach = "pty:editor" }, { connector = "aux", attach = "cable:aux" }]
[[device]]
id = "panel"
model = "dveous"
mode = "remote"
port = [{ connector = "editor", attach = "cable:aux" }]
[[device]]
id = "tap"
model = "vs2016"
mode = "tap"
port = [{ direction = "to-unit", attach = "pty:there" }, { direction = "from-unit", attach = "pty:back" }]
`

// nowhere is a port whose far end is played by the test.
type nowhere struct{ ports.Port }

func (nowhere) Send([]devices.Symbol) {}
func (nowhere) SetLine(devices.Line)  {}
func (nowhere) Status() ports.Status  { return ports.Status{Up: true} }
func (nowhere) Close() error          { return nil }

type rig struct {
	testing.TB

	clock  engine.SteppedClock
	rack   *engine.Rack
	shelf  *capture.Shelf
	inlets map[string]ports.Handler
}

func newRig(tb testing.TB, limits capture.Limits) *rig {
	tb.Helper()
	r, dir, log := &rig{TB: tb, inlets: map[string]ports.Handler{}}, tb.TempDir(), slog.New(slog.DiscardHandler)
	racks := engine.New(engine.Options{
		Clock: &r.clock, Storage: engine.Forgetful{}, Log: log,
		Open: func(config ports.Config, handler ports.Handler) ports.Port {
			r.inlets[filepath.Base(config.Address.Target)] = handler
			return nowhere{}
		},
	})
	tb.Cleanup(racks.Close)
	spec, err := rackfile.Parse([]byte(rigRack), dir, catalog.Models())
	r.must(err)
	r.rack, err = racks.Apply(tb.Context(), spec)
	r.must(err)
	var tasks sync.WaitGroup
	tb.Cleanup(tasks.Wait)
	r.shelf = &capture.Shelf{
		Dir: filepath.Join(dir, "captures"), Data: dir, Limits: limits, Log: log,
		Go: func(task func(context.Context)) { tasks.Go(func() { task(tb.Context()) }) },
	}
	r.fields(30)
	return r
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) refused(err error, words string) {
	r.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		r.Errorf("got %v, want %q", err, words)
	}
}

func (r *rig) fields(n int) { r.clock.Fields(devices.NTSC, n) }

func (r *rig) send(inlet, hex string) {
	symbols, err := devices.ParseSymbols(hex)
	r.must(err)
	r.inlets[inlet].Receive(symbols)
}

func (r *rig) start() (name string) {
	r.Helper()
	info, err := r.shelf.Start(r.Context(), r.rack)
	r.must(err)
	return info.Name
}

func (r *rig) stop(name string) (text string) {
	r.Helper()
	_, err := r.shelf.Stop("r")
	r.must(err)
	return r.read(name)
}

func (r *rig) read(name string) string {
	r.Helper()
	file, err := r.shelf.Open("r", name)
	r.must(err)
	defer file.Close()
	text, err := io.ReadAll(file)
	r.must(err)
	return string(text)
}

// awaitEnd waits for the one capture to end by itself.
func (r *rig) awaitEnd() capture.Info {
	r.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		list, err := r.shelf.List("r")
		if r.must(err); !list[0].Recording {
			return list[0]
		}
	}
	r.Fatal("the capture did not end")
	return capture.Info{}
}

func TestEveryKindOfEventIsWrittenAndReplays(t *testing.T) {
	r, ctx := newRig(t, capture.SharedLimits), t.Context()
	r.send("editor", "20 01 21")
	r.must(r.rack.SetFaults(ctx, "", "dve", "editor", engine.Faults{Corrupt: 30, Split: 3, Seed: 7}))
	name := r.start()
	for range 20 {
		r.send("editor", "61 0C 01 6E")
		r.clock.Jump(7 * time.Millisecond)
	}
	r.send("there", "00 88")
	r.send("back", "40 88")
	r.inlets["editor"].Hangup()
	r.must(r.rack.Control(ctx, "", "dve", "recall", devices.Set, json.RawMessage("\n3 ")))
	r.must(r.rack.Control(ctx, "", "dve", "play", devices.Down, nil))
	r.must(r.rack.SetLabel(ctx, "", "dve", "effect-3", `"A" # é`))
	r.must(r.rack.Inject(ctx, "", "dve", "editor", devices.ToUnit, []devices.Symbol{devices.Break, devices.Marked(3)}))
	r.refused(r.rack.Control(ctx, "", "dve", "no\nsuch", devices.Press, nil), "no control")
	r.refused(r.rack.Control(ctx, "", "dve", "play", "twist", nil), "the action")
	r.refused(r.rack.SetLabel(ctx, "", "dve", "effect-3", "two\nlines"), "one line")
	r.fields(30)

	text := r.stop(name)
	for _, want := range []string{
		`rack attach = "pty:editor"`, "\nstart 0.500500000\n", "\nlinked panel\n", " 30 in dve editor 61 0C 01 6E  # ",
		` faults dve editor {"corrupt_percent":30,"split_ms":3,"seed":7}`, " in tap rs232/to-unit 00 88",
		" in tap rs232/from-unit 40 88", " hangup dve editor\n", " set dve recall 3\n", " down dve play\n",
		` label dve effect-3 "\"A\" # é"`, " inject dve editor to-unit BREAK *03", " out panel editor ", " end\n",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the capture lacks %q", want)
		}
	}
	if result := mustReplay(t, text); result.Outputs < 40 || result.Inputs != 29 || result.Cut != "" {
		t.Error(result)
	}
	_, err := replay(t, strings.Replace(text, `"seed":7`, `"seed":8`, 1))
	r.refused(err, "first difference")
}

func TestACaptureThatEndsByItselfSaysWhyAndReplays(t *testing.T) {
	small, brief := capture.SharedLimits, capture.SharedLimits
	small.Size, brief.Span = 100_000, 2*time.Minute
	for want, c := range map[string]struct {
		limits capture.Limits
		spoil  func(*rig)
	}{
		"limit of 100000 bytes": {small, func(r *rig) { r.fields(3000) }},
		"limit of 2 minutes":    {brief, func(r *rig) { r.fields(7300) }},
		"a device was restarted": {capture.SharedLimits, func(r *rig) {
			r.fields(30)
			r.must(r.rack.Restart(t.Context(), "", "dve"))
		}},
	} {
		r := newRig(t, c.limits)
		r.start()
		c.spoil(r)
		info := r.awaitEnd()
		result := mustReplay(t, r.read(info.Name))
		if !strings.Contains(info.Cut, want) || result.Cut != info.Cut || result.Outputs == 0 || info.Bytes > c.limits.Size {
			t.Errorf("%s: %+v replays as %v", want, info, result)
		}
		if r.rack.Header().Recording {
			t.Errorf("%s: the rack is still being recorded", want)
		}
	}
}

func TestAFullShelfRefusesAndDeletesNothing(t *testing.T) {
	r := newRig(t, capture.Limits{Size: 1 << 20, Span: time.Hour, Count: 2, Total: 2 << 20})
	first := r.start()
	r.refused(r.shelf.Delete("r", first), "stop it first")
	_, err := r.shelf.Start(t.Context(), r.rack)
	r.refused(err, "already")
	r.stop(first)
	r.stop(r.start())

	_, err = r.shelf.Start(t.Context(), r.rack)
	r.refused(err, "limit of 2 captures")
	r.must(r.shelf.Delete("r", first))
	r.shelf.Limits.Total = 1 << 20
	_, err = r.shelf.Start(t.Context(), r.rack)
	r.refused(err, "limit of 1 MB")
	r.shelf.Limits.Size = 1000
	_, err = r.shelf.Start(t.Context(), r.rack)
	r.refused(err, "what the units have stored")
	_, err = r.shelf.Stop("r")
	r.refused(err, "not being recorded")
	r.refused(r.shelf.Delete("r", "../r/"+first), "there is no capture")

	for left, exists := range []bool{true, false} {
		r.shelf.Sweep(func(string) bool { return exists })
		if list, _ := r.shelf.List("r"); len(list) != 1-left || r.rack.Header().Recording {
			t.Errorf("after a sweep the shelf holds %+v", list)
		}
	}
}
