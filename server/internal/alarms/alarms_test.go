package alarms

import (
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

// rig looks at one rack with one unit, on a stepped clock.
type rig struct {
	*Board

	t        *testing.T
	now      time.Time
	detector Detector
	rack     engine.RackView
	unit     *engine.DeviceView
	counters *engine.Counters
	steps    []string
}

func newRig(t *testing.T, standing ...Alarm) *rig {
	t.Helper()
	r := &rig{t: t, now: time.Date(2026, 3, 1, 9, 0, 0, 0, time.UTC), rack: engine.RackView{
		Header:  engine.Header{ID: "edit1"},
		Devices: []engine.DeviceView{{ID: "vtr", Link: engine.LinkUp, Ports: []engine.PortView{{Connector: "remote"}}}},
	}}
	r.unit = &r.rack.Devices[0]
	r.counters = &r.unit.Ports[0].Counters
	r.Board = NewBoard(standing, func(step Step, alarm Alarm) { r.steps = append(r.steps, string(step)+" "+alarm.Name) })
	r.run(checkInterval)
	return r
}

// run lets time pass, and does some things before each check.
func (r *rig) run(d time.Duration, each ...func()) {
	for range d / checkInterval {
		for _, do := range each {
			do()
		}
		r.now = r.now.Add(checkInterval)
		r.Update(r.now, r.detector.Check(r.now, []engine.RackView{r.rack}))
	}
}

func (r *rig) link(state string, d time.Duration) {
	r.unit.Link = state
	r.run(d)
}

// expect checks the steps since the last call.
func (r *rig) expect(steps ...string) {
	r.t.Helper()
	if !slices.Equal(r.steps, steps) {
		r.t.Fatalf("the steps were %q, want %q", r.steps, steps)
	}
	r.steps = nil
}

func TestALinkAlarmIsRaisedAcknowledgedAndClearsByItself(t *testing.T) {
	r := newRig(t)
	r.link(engine.LinkDown, time.Second)
	r.link(engine.LinkUp, time.Second)
	r.expect()
	r.link(engine.LinkDown, 3*time.Second)
	r.expect("Alarm link-down")

	id, at := r.Standing()[0].ID, r.now
	for _, who := range []string{"gallery", "dubbing"} {
		alarm, err := r.Acknowledge(r.now, id, who)
		if err != nil || alarm.AcknowledgedBy != "gallery" || !alarm.AcknowledgedAt.Equal(at) {
			t.Fatalf("%s got %+v, %v", who, alarm, err)
		}
		r.run(time.Hour)
	}
	r.expect("Acknowledged link-down")

	r.link(engine.LinkUp, 4*time.Second)
	r.expect("Cleared link-down")
	r.link(engine.LinkDown, 3*time.Second)
	if _, err := r.Acknowledge(r.now, id, "gallery"); err == nil || r.Standing()[0].AcknowledgedAt != nil {
		t.Error("an old acknowledgement covered a new alarm")
	}
}

func TestALinkThatIsSlowToComeUpAtTheStartRaisesNoAlarm(t *testing.T) {
	r := newRig(t)
	r.link(engine.LinkDown, 4*time.Second)
	r.link(engine.LinkUp, time.Minute)
	r.expect()

	r = newRig(t)
	r.link(engine.LinkDown, 6*time.Second)
	r.expect("Alarm link-down")
}

func TestAnIntermittentLinkSettlesIntoOneAlarm(t *testing.T) {
	r := newRig(t)
	r.run(settling)
	for range 100 {
		r.link(engine.LinkDown, 3*time.Second)
		r.link(engine.LinkUp, 10*time.Second)
	}
	r.expect("Alarm link-down", "Cleared link-down", "Alarm link-down", "Cleared link-down", "Alarm link-down")
	r.run(10 * time.Minute)
	r.expect("Cleared link-down")
	if len(r.watches) != 0 {
		t.Errorf("%d keys are still followed", len(r.watches))
	}
}

func TestErrorRate(t *testing.T) {
	r := newRig(t)
	r.run(time.Minute, func() { r.counters.Answered += 100; r.counters.Garbled++ })
	r.run(time.Minute, func() { r.counters.Refused += 10 })
	r.counters.Garbled += 4
	r.run(time.Minute)
	r.expect()

	r.run(time.Minute, func() { r.counters.Answered += 9; r.counters.Unanswered++ })
	r.expect("Alarm error-rate-remote")
	if text := r.Standing()[0].Text; !strings.Contains(text, "60 of 600 messages") {
		t.Errorf("the alarm says %q", text)
	}
	r.run(40 * time.Second)
	r.expect("Cleared error-rate-remote")

	*r.counters = engine.Counters{} // the port was set up anew
	r.run(time.Minute)
	r.expect()
}

func TestADeadUnitRaisesOneAlarmAndNotTwo(t *testing.T) {
	r := newRig(t)
	timeOut := func() { r.counters.Unanswered += 10 }
	r.run(3*time.Second, timeOut)
	r.unit.Link = engine.LinkDown
	r.run(time.Minute, timeOut)
	r.link(engine.LinkUp, time.Minute)
	r.expect("Alarm link-down", "Cleared link-down")

	r.unit.Failure = "index out of range"
	r.link(engine.LinkDown, time.Minute)
	r.expect("Alarm stopped")
}

func TestLateFields(t *testing.T) {
	r := newRig(t)
	r.rack.LateFields += 59
	r.run(time.Minute)
	r.expect()
	r.rack.LateFields += 60
	r.run(time.Minute)
	r.expect("Alarm late-fields", "Cleared late-fields")
}

func TestTheMostUrgentComesFirstAndAllClearWithTheirUnit(t *testing.T) {
	r := newRig(t)
	order := func(want ...string) {
		t.Helper()
		var names []string
		for _, alarm := range r.Standing() {
			names = append(names, alarm.Name)
		}
		if !slices.Equal(names, want) {
			t.Fatalf("the alarms are %q, want %q", names, want)
		}
	}
	r.link(engine.LinkDown, time.Minute)
	r.unit.Alarms = []devices.Alarm{{Name: "tape-end"}, {Name: "local"}}
	r.run(time.Second)
	order("link-down", "local", "tape-end")
	if _, err := r.Acknowledge(r.now, r.Standing()[0].ID, "gallery"); err != nil {
		t.Fatal(err)
	}
	order("local", "tape-end", "link-down")
	r.rack.Devices = nil
	r.run(4 * time.Second)
	order()
}

func TestAnAlarmFromTheLastRunClearsIfItsCauseHasGone(t *testing.T) {
	r := newRig(t, Alarm{ID: 7, Condition: Condition{Key: Key{Rack: "edit1", Device: "vtr", Name: "local"}}})
	r.run(3 * time.Second)
	r.expect()
	r.run(4 * time.Second)
	r.expect("Cleared local")
}
