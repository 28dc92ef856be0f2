package metrics

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
)

const switcher = `device = [{id = "sw", model = "vs2016", port = [{connector = "rs232", attach = "cable:a"}]}]`

type rig struct {
	t        *testing.T
	engine   *engine.Engine
	registry *Registry
}

func newRig(t *testing.T) rig {
	t.Helper()
	log := slog.New(slog.DiscardHandler)
	e := engine.New(engine.Options{Clock: &engine.SteppedClock{}, Storage: engine.Forgetful{}, Log: log})
	t.Cleanup(e.Close)
	return rig{t, e, New(e, func(id string) bool { return strings.HasPrefix(id, "practice") })}
}

func (r rig) start(id, devices string) *engine.Rack {
	r.t.Helper()
	spec, err := rackfile.Parse(fmt.Appendf(nil, "id = %q\n%s", id, devices), "/", catalog.Models())
	if err != nil {
		r.t.Fatal(err)
	}
	rack, err := r.engine.Apply(r.t.Context(), spec)
	if err != nil {
		r.t.Fatal(err)
	}
	return rack
}

func (r rig) selectInput(rack *engine.Rack) {
	r.t.Helper()
	if err := rack.Inject(r.t.Context(), "", "sw", "rs232", devices.ToUnit, []devices.Symbol{0x00, 0x84}); err != nil {
		r.t.Fatal(err)
	}
}

// expect scrapes, and fails unless each line is there.
func (r rig) expect(lines ...string) string {
	r.t.Helper()
	request, reply := httptest.NewRequest(http.MethodGet, "/metrics", nil), httptest.NewRecorder()
	_, err := r.registry.Route().Handle(&api.Request{Request: request, Writer: reply})
	for _, line := range lines {
		if err != nil || !strings.Contains(reply.Body.String(), "\n"+line+"\n") {
			r.t.Fatalf("no line %s (%v) in:\n%s", line, err, reply.Body)
		}
	}
	return reply.Body.String()
}

func TestASharedRackHasItsOwnSeries(t *testing.T) {
	r := newRig(t)
	r.selectInput(r.start("edit1", switcher))
	r.expect(
		`fieldrack_link_up{device="sw",mode="emulate",model="vs2016",rack="edit1"} 1`,
		`fieldrack_messages_total{connector="rs232",device="sw",outcome="obeyed",protocol="vs2016",rack="edit1"} 1`,
		`fieldrack_symbols_total{connector="rs232",device="sw",direction="sent",protocol="vs2016",rack="edit1"} 2`,
		`fieldrack_late_fields_total{rack="edit1"} 0`,
	)
}

func TestATapOnFourWiresIsOnePort(t *testing.T) {
	r := newRig(t)
	r.start("edit1", `device = [{id = "tap", model = "vs2016", mode = "tap", port = [
		{connector = "rs232", attach = "cable:a", direction = "to-unit"},
		{connector = "rs232", attach = "cable:b", direction = "from-unit"}]}]`)
	r.expect(`fieldrack_port_up{connector="rs232",device="tap",protocol="vs2016",rack="edit1"} 1`)
}

func TestPracticeRacksAreSummedAndTheSumNeverFalls(t *testing.T) {
	r := newRig(t)
	for i := range 200 {
		r.selectInput(r.start(fmt.Sprint("practice-", i), switcher))
	}
	text := r.expect("fieldrack_practice_racks 200", "fieldrack_practice_messages_total 200")
	if strings.Contains(text, "rack=") {
		t.Errorf("a practice rack has a series:\n%s", text)
	}
	r.engine.Remove("practice-7")
	r.expect("fieldrack_practice_racks 199", "fieldrack_practice_messages_total 200")
}
