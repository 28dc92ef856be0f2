package engine_test

import (
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/ports"
)

func TestUnitsHearOnlyControllersAndControllersOnlyUnits(t *testing.T) {
	r := newRig(t, device("boss", "controller", `attach = "cable:x"`)+
		device("a", "unit", `attach = "cable:x", address = 1`)+
		device("b", "unit", `attach = "cable:x", address = 2`)+
		device("elsewhere", "unit", `attach = "cable:y"`)+
		device("spy", "unit", `attach = "cable:x"`, `mode = "tap"`))
	r.work("boss", "say", "BREAK *03")
	r.work("a", "say", "FF")
	r.expectSeen("boss", "FF from-unit")
	r.expectSeen("a", "BREAK to-unit", "*03 to-unit")
	r.expectSeen("b", "BREAK to-unit", "*03 to-unit")
	r.expectSeen("elsewhere")
	r.expectSeen("spy", "BREAK to-unit", "*03 to-unit", "FF from-unit")
}

func TestPeersHearEveryoneButThemselves(t *testing.T) {
	r := newRig(t, device("a", "peer", `attach = "pty:bus", address = 1`)+
		device("b", "peer", `attach = "pty:bus", address = 2`))
	r.work("a", "say", "01")
	r.send("bus", "02")
	r.expectSeen("a", "02")
	r.expectSeen("b", "01", "02")
	r.expectWrites("bus", "01")
}

func TestTheFarEndIsAUnitWhenTheRackHasTheController(t *testing.T) {
	r := newRig(t, device("boss", "controller", `attach = "pty:x"`)+device("a", "unit", `attach = "pty:x"`))
	r.work("boss", "say", "01")
	r.work("a", "say", "02")
	r.send("x", "03")
	r.expectWrites("x", "01")
	r.expectSeen("a", "01 to-unit")
	r.expectSeen("boss", "02 from-unit", "03 from-unit")
}

func TestRequestsInOneReadAreAnsweredInTheirOrderEachInOneWrite(t *testing.T) {
	r := newRig(t, device("one", "vs2016", `attach = "pty:x"`)+device("two", "vs2016", `attach = "pty:x", address = 2`))
	r.send("x", "01 84 00 B0 01 A0")
	r.expectWrites("x", "41 84", "40 BA", "41 84")
}

func TestATapOnFourWiresHearsEachWayAndNeverSends(t *testing.T) {
	r := newRig(t, device("spy", "unit",
		`attach = "pty:to", direction = "to-unit"}, {attach = "pty:from", direction = "from-unit"`, `mode = "tap"`))
	r.send("to", "01")
	r.send("from", "02")
	r.expectSeen("spy", "01 to-unit", "02 from-unit")
	r.refused(r.try("spy", "say", "03"), "only listens")
	r.refused(r.Inject(t.Context(), "tester", "spy", "line", devices.ToUnit, r.symbols("03")), "never sends")
	r.expectWrites("to")
}

func TestDevicesThatAnswerEachOtherForEverAreCutShort(t *testing.T) {
	r := newRig(t, device("a", "controller", `attach = "cable:x"`)+device("b", "unit", `attach = "cable:x"`))
	r.work("a", "echo", nil)
	r.work("b", "echo", nil)
	r.work("a", "say", "01")
	if dropped := r.Header().Dropped; dropped != 1 {
		t.Errorf("%d messages were dropped, want 1", dropped)
	}
}

func TestAPortThatIsDownTakesTheLinkWithIt(t *testing.T) {
	r := newRig(t, device("a", "unit", `attach = "pty:x"`))
	watcher := r.Watch()
	defer watcher.Close()
	watcher.Changed()

	r.ends["x"].status = ports.Status{Reason: "unplugged"}
	r.ends["x"].handler.StatusChanged()
	<-watcher.C
	view := r.view("a")
	if view.Link != engine.LinkDown || view.LinkReason != "line: unplugged" || len(watcher.Changed()) != 1 {
		t.Errorf("the link is %s: %s", view.Link, view.LinkReason)
	}
}

func TestInjectedSymbolsReachTheUnitAndItsReplyGoesOut(t *testing.T) {
	r := newRig(t, device("sw", "vs2016", `attach = "pty:x"`))
	r.must(r.Inject(t.Context(), "tester", "sw", "rs232", devices.ToUnit, r.symbols("00 84")))
	r.must(r.Inject(t.Context(), "tester", "sw", "rs232", devices.FromUnit, r.symbols("40 90")))
	r.expectWrites("x", "40 84", "40 90")
}

func TestARemoteUnitIsRefusedWhileItsLinkIsDownOrItIsReadOnly(t *testing.T) {
	r := newRig(t, device("sw", "vs2016", `attach = "pty:x"`, `mode = "remote"`))
	r.refused(r.try("sw", "input-2", nil), "link to the unit is down")
	r.fields(1)
	r.expectWrites("x", "00 A0")
	r.send("x", "40 80")
	r.work("sw", "input-2", nil)
	r.expectWrites("x", "00 81")

	r.apply(device("sw", "vs2016", `attach = "pty:x"`, `mode = "remote"`, "read_only = true"))
	r.refused(r.try("sw", "input-3", nil), "read-only")
	r.refused(r.Inject(t.Context(), "tester", "sw", "rs232", devices.ToUnit, r.symbols("00 84")), "read-only")
	r.fields(30)
	for _, write := range r.ends["x"].writes {
		if write != "00 A0" {
			t.Errorf("a read-only unit sent %s", write)
		}
	}
}

func TestAPollAndAFieldAllocateNothing(t *testing.T) {
	r := newRig(t, device("far", "vs2016", `attach = "cable:x"`, `mode = "remote"`)+
		device("sw", "vs2016", `attach = "cable:x"`))
	r.must(r.Pause(true))
	r.must(r.Step(60))
	if n := testing.AllocsPerRun(10, func() { _ = r.Step(60) }); n != 0 {
		t.Errorf("%v allocations in a second of polling", n)
	}
}

func TestACommandThatWaitsForTheLineIsAnsweredOnceSentOrAtOnceWhenPaused(t *testing.T) {
	r := newRig(t, device("sw", "vs2016", `attach = "cable:x"`, `mode = "remote"`))
	reply := func() { r.must(r.Inject(t.Context(), "tester", "sw", "rs232", devices.FromUnit, r.symbols("40 80"))) }
	sent := func() uint64 { return r.view("sw").Ports[0].Counters.Sent }
	r.fields(1)
	reply()
	r.fields(7) // the second poll is in flight

	r.must(r.Pause(true))
	r.work("sw", "input-2", nil)
	if sent() != 4 {
		t.Fatalf("%d bytes were sent, want the two polls", sent())
	}
	reply() // and now the command is in flight
	r.must(r.Pause(false))

	answered := make(chan uint64)
	go func() {
		if err := r.try("sw", "input-3", nil); err != nil {
			t.Error(err)
		}
		answered <- sent()
	}()
	reply()
	if n := <-answered; n != 8 {
		t.Errorf("the control was answered when %d bytes had been sent, want 8", n)
	}
}

func TestAUnitsAgeIgnoresItsNeighbours(t *testing.T) {
	r := newRig(t, device("one", "vs2016", `attach = "pty:x"`)+device("two", "vs2016", `attach = "pty:x", address = 2`))
	r.send("x", "00 A0")
	r.clock.Jump(time.Second)
	if age := r.view("two").Ports[0].Age; age != nil {
		t.Errorf("a unit that was never addressed has the age %d", *age)
	}
	r.send("x", "01 A0")
	if port := r.view("one").Ports[0]; *port.Age != 1000 || *port.Silent != 0 {
		t.Errorf("its age is %d ms, and the line has been silent for %d", *port.Age, *port.Silent)
	}
}
