package engine_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

func faultySwitcher(t *testing.T, faults engine.Faults) *rig {
	t.Helper()
	r := newRig(t, device("sw", "vs2016", `attach = "pty:x"`))
	r.must(r.SetFaults(t.Context(), "tester", "sw", "rs232", faults))
	return r
}

func TestUnplugged(t *testing.T) {
	r := faultySwitcher(t, engine.Faults{Unplugged: true})
	r.send("x", "00 84")
	r.work("sw", "input-2", nil)
	r.expectWrites("x")
	if view := r.view("sw"); view.Link != engine.LinkDown || view.Ports[0].Up || view.Ports[0].Faults == nil {
		t.Errorf("the device shows %+v", view.DeviceView)
	}
	r.must(r.SetFaults(t.Context(), "tester", "sw", "rs232", engine.Faults{}))
	r.send("x", "00 A0")
	r.expectWrites("x", "40 81")
}

func TestDelayAndSplit(t *testing.T) {
	r := faultySwitcher(t, engine.Faults{Delay: 30, Split: 12})
	r.send("x", "00 84")
	r.clock.Jump(30*time.Millisecond - 1)
	r.expectWrites("x")
	r.clock.Jump(1)
	r.expectWrites("x", "40")
	r.clock.Jump(12*time.Millisecond - 1)
	r.expectWrites("x")
	r.clock.Jump(1)
	r.expectWrites("x", "84")
}

func TestPacingTakesACharacterTimeForEachByte(t *testing.T) {
	r := faultySwitcher(t, engine.Faults{Pace: true})
	r.send("x", "00 84 00 B0")
	for _, want := range []string{"40", "84", "40", "BA"} {
		r.expectWrites("x")
		r.clock.Jump(1041667 * time.Nanosecond) // ten bits at 9600 baud
		r.expectWrites("x", want)
	}
}

func TestRandomFaultsRepeatWithTheirSeed(t *testing.T) {
	run := func(faults engine.Faults) []string {
		r := faultySwitcher(t, faults)
		r.send("x", strings.Repeat("00 B0 ", 200))
		return r.ends["x"].writes
	}
	faults := engine.Faults{Lose: 25, Corrupt: 25, Seed: 1}
	first := run(faults)
	sound := len(slices.DeleteFunc(slices.Clone(first), func(w string) bool { return w != "40 BA" }))
	if len(first) < 120 || len(first) > 180 || sound < 85 || sound > 140 {
		t.Errorf("of 200 replies, %d came and %d were sound", len(first), sound)
	}
	if !slices.Equal(run(faults), first) {
		t.Error("the same seed gave other faults")
	}
	if faults.Seed = 2; slices.Equal(run(faults), first) {
		t.Error("another seed gave the same faults")
	}
}

func TestAtAControllerRepliesSufferOnTheWayIn(t *testing.T) {
	r := newRig(t, device("boss", "controller", `attach = "pty:x"`))
	r.must(r.SetFaults(t.Context(), "tester", "boss", "line", engine.Faults{Lose: 100}))
	r.work("boss", "say", "01")
	r.send("x", "02")
	r.expectWrites("x", "01")
	r.expectSeen("boss")
}

func TestFaultsOutOfRangeAreRefused(t *testing.T) {
	r := faultySwitcher(t, engine.Faults{})
	for _, faults := range []engine.Faults{{Delay: 5001}, {Split: -1}, {Lose: 101}, {Noise: -1}} {
		if err := r.SetFaults(t.Context(), "tester", "sw", "rs232", faults); !errors.Is(err, devices.ErrBadInput) {
			t.Errorf("%+v gave %v", faults, err)
		}
	}
}
