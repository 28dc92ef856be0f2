package racks

import (
	"log/slog"
	"slices"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
)

func TestTheDemoRackHasEveryModel(t *testing.T) {
	demo, err := Demo(t.TempDir(), catalog.Models())
	if err != nil {
		t.Fatal(err)
	}
	for _, model := range catalog.Models() {
		if !slices.ContainsFunc(demo.Devices, func(d rackfile.Device) bool { return d.Model == model }) {
			t.Errorf("it has no %s", model.Name)
		}
	}
}

func TestWithoutPtysEachLineOfTheDemoRackGetsALoopbackPort(t *testing.T) {
	demo, err := rackfile.Parse([]byte(onLoopback(demoFile)), t.TempDir(), catalog.Models())
	if err != nil {
		t.Fatal(err)
	}
	outside := demo.Outside()
	if len(outside) != 8 || outside[0].String() != "tcp-listen:127.0.0.1:4001" ||
		slices.ContainsFunc(outside, func(a ports.Address) bool { return a.Kind != ports.TCPListen }) {
		t.Errorf("it attaches %v", outside)
	}
}

func TestTheDemoRacksFieldsAllocateNothing(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	demo, err := Demo(t.TempDir(), catalog.Models())
	must(err)
	log := slog.New(slog.DiscardHandler)
	e := engine.New(engine.Options{Clock: &engine.SteppedClock{}, Storage: engine.Forgetful{}, Log: log})
	defer e.Close()
	rack, err := e.Apply(t.Context(), demo)
	must(err)
	must(rack.Pause(true))
	must(rack.Step(600)) // the A83 finds the DVEOUS, and is sent its menu

	for _, key := range []string{"stop", "play"} {
		must(rack.Control(t.Context(), "", "dve", key, devices.Press, nil))
		must(rack.Step(30))
		if n := testing.AllocsPerRun(5, func() { must(rack.Step(60)) }); n != 0 {
			t.Errorf("after %s, a second of fields makes %v allocations", key, n)
		}
	}
}
