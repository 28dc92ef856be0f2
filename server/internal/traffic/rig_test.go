package traffic

import (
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
)

// rig is a real rack on a stepped clock, watched at the first port of its first device.
type rig struct {
	t       testing.TB
	clock   engine.SteppedClock
	engine  *engine.Engine
	rack    *engine.Rack
	watches *Watches

	device, connector string
}

// unit describes a device with one port, given the rest of that port's keys.
func unit(id, model, connector, keys string) string {
	return fmt.Sprintf("[[device]]\nid = %q\nmodel = %q\n[[device.port]]\nconnector = %q\n%s\n", id, model, connector, keys)
}

func inMode(mode, unit string) string {
	return strings.Replace(unit, "[[device.port]]", fmt.Sprintf("mode = %q\n[[device.port]]", mode), 1)
}

var (
	sonyDeck = unit("dve", "dveous", "editor", `attach = "cable:edit"`)
	recorder = unit("tape", "studer-a820", "remote", `attach = "cable:bus"`)
	switcher = unit("sw", "vs2016", "rs232", `attach = "cable:sw"`)
	lincLine = unit("dve", "dveous", "linc", "attach = \"cable:linc\"\naddress = 3") +
		unit("a83", "a83", "linc", `attach = "cable:linc"`)
)

func newRig(t testing.TB, units string) *rig {
	t.Helper()
	quiet := slog.New(slog.DiscardHandler)
	r := &rig{t: t, watches: NewWatches(catalog.Models(), quiet)}
	r.engine = engine.New(engine.Options{Clock: &r.clock, Storage: engine.Forgetful{}, Open: ports.Open, Log: quiet})
	t.Cleanup(r.engine.Close)
	r.apply(units)
	device := r.rack.Spec().Devices[0]
	r.device = device.ID
	attached := slices.IndexFunc(device.Ports, func(p rackfile.Port) bool { return p.Attach.Kind != "" })
	r.connector = device.Ports[max(attached, 0)].Connector
	r.wait(time.Second)
	return r
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) apply(units string) {
	r.t.Helper()
	spec, err := rackfile.Parse([]byte("id = \"test\"\n"+units), r.t.TempDir(), catalog.Models())
	r.must(err)
	r.rack, err = r.engine.Apply(r.t.Context(), spec)
	r.must(err)
}

func (r *rig) wait(d time.Duration) {
	r.clock.Jump(d)
	r.watches.sweep(time.Now())
}

func (r *rig) inject(direction devices.Direction, hex string) {
	r.t.Helper()
	symbols, err := devices.ParseSymbols(hex)
	r.must(err)
	r.must(r.rack.Inject(r.t.Context(), "test", r.device, r.connector, direction, symbols))
}

// send plays a controller. Each piece comes in one read, 20 ms after the last.
func (r *rig) send(pieces ...string) {
	r.t.Helper()
	for _, hex := range pieces {
		r.inject(devices.ToUnit, hex)
		r.wait(20 * time.Millisecond)
	}
}

func (r *rig) fault(faults engine.Faults) {
	r.t.Helper()
	r.must(r.rack.SetFaults(r.t.Context(), "test", r.device, r.connector, faults))
}

func (r *rig) query(query Query) View {
	r.t.Helper()
	view, err := r.watches.Look(r.rack, r.device, r.connector, query)
	r.must(err)
	return view
}

func (r *rig) look() View { return r.query(Query{Limit: 2 * MaxRows}) }

// sketch gives a row as "request (outcome) > reply xCount".
func sketch(row Row) string {
	text := row.Hex
	if text == "" {
		text = row.Text
	}
	if row.Outcome != "" {
		text += " (" + row.Outcome + ")"
	}
	if row.Reply != nil {
		text += " > " + row.Reply.Hex
	}
	if row.Count > 1 {
		text += fmt.Sprintf(" x%d", row.Count)
	}
	return text
}

func sketches(rows []Row) string {
	var lines []string
	for _, row := range rows {
		lines = append(lines, sketch(row))
	}
	return strings.Join(lines, "\n")
}

func (r *rig) expectRows(want ...string) []Row {
	r.t.Helper()
	rows := r.look().Rows
	if got := sketches(rows); got != strings.Join(want, "\n") {
		r.t.Fatalf("the rows are\n%s\nwant\n%s", got, strings.Join(want, "\n"))
	}
	return rows
}

// expectVerdict checks the state, and that the first cause has a code and some words.
func (r *rig) expectVerdict(state State, code string, words ...string) {
	r.t.Helper()
	verdict := r.look().Verdict
	var first Cause
	if len(verdict.Causes) > 0 {
		first = verdict.Causes[0]
	}
	lacks := func(word string) bool { return !strings.Contains(first.Text, word) }
	if verdict.State != state || first.Code != code || slices.ContainsFunc(words, lacks) {
		r.t.Errorf("the verdict is %+v, want %s because of %q %q", verdict, state, code, words)
	}
}
