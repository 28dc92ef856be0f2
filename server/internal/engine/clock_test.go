package engine_test

import (
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

func TestFieldsAreCaughtUpAndCountedNeverLost(t *testing.T) {
	for standard, want := range map[string]int{"ntsc": 60000, "pal": 50050} {
		r := newRig(t, `standard = "`+standard+"\"\n"+device("a", "unit", ""))
		r.fields(10)
		if late := r.Header().LateFields; late != 0 {
			t.Errorf("%s: %d punctual fields were counted late", standard, late)
		}
		r.clock.Jump(1001*time.Second - r.clock.Now())
		header := r.Header()
		if got := r.puppet("a").Fields; got != want || int(header.Field) != want || int(header.LateFields) != want-11 {
			t.Errorf("%s: after 1001 s the device had %d fields, and the rack %+v", standard, got, header)
		}
	}
}

func TestARackThatStartsLaterKeepsItsOwnCountOnTheSameClock(t *testing.T) {
	r := newRig(t, device("a", "unit", ""))
	r.fields(7)
	r.clock.Jump(5 * time.Millisecond)
	r.engine.Remove("test")
	r.apply(device("a", "unit", ""))
	for want := range 7 {
		if got := r.puppet("a").Fields; got != want {
			t.Fatalf("the device has had %d fields, want %d", got, want)
		}
		r.fields(1)
	}
}

func TestAWakeComesAtItsOwnTimeEvenWhenTheRackIsLate(t *testing.T) {
	r := newRig(t, "standard = \"pal\"\n"+device("a", "unit", ""))
	r.work("a", "wake-in", 90)
	r.work("a", "wake-in", 45) // in place of the first
	r.clock.Jump(time.Second)
	r.expectSeen("a", "woken at 45ms in field 2")
}

func TestAnAdapterThatNeverRestsCannotHoldTheRack(t *testing.T) {
	r := newRig(t, device("a", "unit", ""))
	r.work("a", "fidget", nil)
	r.fields(3)
	if header := r.Header(); header.Field != 3 || header.Dropped == 0 {
		t.Errorf("the rack is at %+v", header)
	}
}

func TestPauseAndStep(t *testing.T) {
	r := newRig(t, device("a", "unit", "")+device("sw", "vs2016", `attach = "pty:sw"`))
	r.refused(r.Step(1), "only a paused rack")
	r.fields(4)
	r.must(r.Pause(true))
	r.fields(100)
	r.send("sw", "00 B0")
	r.expectWrites("sw", "40 BA")
	r.must(r.Step(3))
	r.must(r.Pause(false))
	for want := 7; want < 14; want++ {
		if header := r.Header(); r.puppet("a").Fields != want || header.LateFields != 0 {
			t.Fatalf("the rack is at %+v, want field %d and none late", header, want)
		}
		r.fields(1)
	}
}

func TestARackOnRealEquipmentNeverPauses(t *testing.T) {
	r := newRig(t, device("sw", "vs2016", ""))
	r.must(r.Pause(true))
	r.apply(device("sw", "vs2016", `attach = "pty:sw"`, `mode = "remote"`))
	if r.Header().Paused {
		t.Error("it stayed paused")
	}
	r.refused(r.Pause(true), "cannot be paused")
}

func TestTheRealClockNeverTicksEarlyAndStops(t *testing.T) {
	clock := engine.NewClock()
	ticks := make(chan devices.Field, 1000)
	stop := clock.EachField(devices.NTSC, func() { ticks <- devices.NTSC.FieldAt(clock.Now()) })
	var last devices.Field
	for range 5 {
		field := <-ticks
		if field <= last {
			t.Fatalf("a tick came in field %d, after one in field %d", field, last)
		}
		last = field
	}
	stop()

	fired := make(chan time.Duration, 1)
	at := clock.Now() + time.Millisecond
	clock.NewAlarm(func() { fired <- clock.Now() })(at)
	if when := <-fired; when < at {
		t.Errorf("the alarm for %v fired at %v", at, when)
	}
}

func TestLatenessIsMeasuredFromTheFieldThatWasDue(t *testing.T) {
	r := newRig(t, `standard = "pal"`)
	for _, at := range []time.Duration{21, 42, 110} {
		r.clock.Jump(at*time.Millisecond - r.clock.Now())
	}
	want := engine.Lateness{Median: 2 * time.Millisecond, Worst: 50 * time.Millisecond, Count: 3, Sum: 53 * time.Millisecond}
	if got := r.engine.Lateness(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
