package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/ports"
)

// inTouch returns a rack whose remote switcher has reported input 5.
func inTouch(t *testing.T) *rig {
	t.Helper()
	r := newRig(t, device("sw", "vs2016", `attach = "pty:x"`, `mode = "remote"`))
	r.fields(1)
	r.send("x", "40 84")
	r.expectWrites("x", "00 A0")
	return r
}

func TestACommandIsRefusedAsSoonAsItsPortIsDown(t *testing.T) {
	r := inTouch(t)
	r.ends["x"].status = ports.Status{Reason: "unplugged"}
	r.refused(r.try("sw", "input-2", nil), "link to the unit is down")
	r.expectWrites("x")
}

func TestAKeyIsLetGoEvenWhileTheLinkIsDown(t *testing.T) {
	r := newRig(t, device("a", "unit", `attach = "pty:x"`, `mode = "remote"`))
	r.must(r.Control(t.Context(), "tester", "a", "hold", devices.Down, nil))
	r.work("a", "lose-touch", nil)
	r.must(r.Control(t.Context(), "tester", "a", "hold", devices.Up, nil))
	r.expectSeen("a", "down", "up")
}

func TestAUnitAtAnotherAddressInheritsNothingThatTheLastReported(t *testing.T) {
	r := inTouch(t)
	r.apply(device("sw", "vs2016", `attach = "pty:x", address = 2`, `mode = "remote"`))
	if view := r.view("sw"); view.Summary != "Not heard yet" {
		t.Errorf("machine 2 shows %q, %s", view.Summary, view.State)
	}
}

func TestDeadMachinesOnAChainNeitherStarveALiveOneNorEachOther(t *testing.T) {
	var chain strings.Builder
	for n := 1; n <= 16; n++ {
		keys := fmt.Sprintf(`attach = "cable:x", address = %d, reply_timeout_ms = 200`, n)
		chain.WriteString(device(fmt.Sprint("far", n), "vs2016", keys, `mode = "remote"`))
	}
	chain.WriteString(device("first", "vs2016", `attach = "cable:x", address = 1`))
	r := newRig(t, chain.String())
	r.fields(1)
	answered := func() uint64 { return r.view("far1").Ports[0].Counters.Answered }
	for half := range 20 {
		before := answered()
		r.fields(30)
		if link := r.view("far1").Link; link != engine.LinkUp || answered() == before {
			t.Fatalf("in half second %d the live machine was not polled, and its link is %s", half, link)
		}
	}

	r.apply(chain.String() + device("last", "vs2016", `attach = "cable:x", address = 16`))
	r.fields(4 * 60)
	if link := r.view("far16").Link; link != engine.LinkUp {
		t.Error("a machine that was switched on was not found")
	}
}
