package engine_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/store"
)

func TestAPanicStopsOneDeviceWhichCanBeRestarted(t *testing.T) {
	for _, where := range []string{"control", "field", "receive", "wake", "state"} {
		t.Run(where, func(t *testing.T) {
			r := newRig(t, device("a", "unit", `attach = "pty:x", address = 1`)+
				device("b", "unit", `attach = "pty:x", address = 2`))
			r.work("a", "save", 7)
			r.work("a", "wake-in", 5)
			_ = r.try("a", "panic-in", where) // refused if the control itself panics
			r.send("x", "01")
			r.fields(2)

			view := r.view("a")
			if !strings.Contains(view.Failure, "tripped in "+where) || view.Link != engine.LinkDown || string(view.State) != "{}" {
				t.Fatalf("the device shows %+v", view)
			}
			r.refused(r.try("a", "save", 1), "must be restarted")
			if other := r.puppet("b"); other.Fields != 2 || len(other.Seen) != 1 {
				t.Errorf("the other device has %+v", other)
			}

			r.must(r.Restart(t.Context(), "tester", "a"))
			r.send("x", "02")
			r.expectSeen("a", "02 to-unit")
			if saved := r.puppet("a").Saved; saved != 7 {
				t.Errorf("it came back with %d, want what it saved before the call that panicked", saved)
			}
		})
	}
}

func TestADeviceWhoseStoredDataIsUnreadableStopsAndKeepsIt(t *testing.T) {
	r := newRig(t, "")
	unit := store.Unit{Rack: "test", Device: "a", Model: "unit"}
	r.must(r.store.Wait(t.Context(), r.store.Queue(store.Change{Unit: unit, Key: "saved", Value: []byte(`"seven"`)})))
	r.apply(device("a", "unit", ""))
	memory, err := r.store.Memory(t.Context(), unit)
	r.must(err)
	failure := r.view("a").Failure
	if !strings.Contains(failure, `stored "saved"`) || string(memory.Records["saved"]) != `"seven"` {
		t.Errorf("the failure is %q, and the memory %s", failure, memory.Records)
	}
}

func TestErrorsOfControlsHaveTheirKinds(t *testing.T) {
	r := newRig(t, device("a", "unit", ""))
	r.refused(r.try("a", "sulk", nil), "not today")
	for want, err := range map[error]error{
		engine.ErrNotFound:  r.try("a", "dance", nil),
		devices.ErrBadInput: r.try("a", "save", 100),
	} {
		if !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestEventsNameWhoOrWhichPortButLeaveOutPolls(t *testing.T) {
	r := newRig(t, device("sw", "vs2016", `attach = "pty:x"`))
	r.work("sw", "input-2", nil)
	r.send("x", "00 A0 00 84")
	r.must(r.SetLabel(t.Context(), "tester", "sw", "input-1", "A"))
	want := []engine.Event{
		{Rack: "test", Device: "sw", Who: "tester", Text: "Pressed input-2"},
		{Rack: "test", Device: "sw", Port: "rs232", Text: "Input 5"},
		{Rack: "test", Device: "sw", Who: "tester", Text: `Labelled input-1 "A"`},
	}
	if !slices.Equal(r.events, want) {
		t.Errorf("got %+v", r.events)
	}
}

func TestAnEditLeavesTheRestRunning(t *testing.T) {
	kept := device("a", "unit", `attach = "pty:a"`)
	r := newRig(t, kept+device("b", "unit", `attach = "pty:b"`))
	first := r.ends["a"]
	r.work("b", "save", 5)
	r.fields(3)

	r.apply(device("c", "unit", `attach = "pty:c"`) + kept)
	r.fields(1)
	if a, c := r.puppet("a").Fields, r.puppet("c").Fields; a != 4 || c != 1 {
		t.Errorf("the devices have had %d and %d fields, want 4 and 1", a, c)
	}
	if r.ends["a"] != first || first.closed || !r.ends["b"].closed {
		t.Error("the wrong ports were closed")
	}

	r.apply(kept + device("b", "unit", ""))
	if saved := r.puppet("b").Saved; saved != 5 {
		t.Errorf("a device that came back has %d, want what it had saved", saved)
	}
}

func TestAChangeOfAddressOrSpeedKeepsTheDeviceAndItsClient(t *testing.T) {
	r := newRig(t, device("sw", "vs2016", `attach = "pty:x"`))
	end := r.ends["x"]
	r.send("x", "00 84")
	r.apply(device("sw", "vs2016", `attach = "pty:x", address = 2, baud = 19200`))
	r.send("x", "00 A0 01 A0")
	r.expectWrites("x", "40 84", "41 84")
	if r.ends["x"] != end || end.line.Baud != 19200 {
		t.Errorf("the port was reopened, or runs at %d", end.line.Baud)
	}
}

func TestAChangeOfStandardRestartsTheRack(t *testing.T) {
	r := newRig(t, device("a", "unit", ""))
	old := r.Rack
	r.work("a", "save", 5)
	r.apply("standard = \"pal\"\n" + device("a", "unit", ""))
	<-old.Done()
	if len(r.engine.Racks()) != 1 || r.puppet("a").Saved != 5 {
		t.Errorf("there are %d racks, and the device has %+v", len(r.engine.Racks()), r.puppet("a"))
	}
}

func TestADeviceSavesOnceMoreWhenItsRackStops(t *testing.T) {
	r := newRig(t, device("a", "unit", ""))
	r.fields(9)
	r.engine.Remove("test")
	memory, err := r.store.Memory(t.Context(), store.Unit{Rack: "test", Device: "a", Model: "unit"})
	if got := string(memory.Records["fields"]); err != nil || got != "9" {
		t.Errorf("it saved %q, %v", got, err)
	}
}
