package racks

import (
	"slices"
	"testing"

	"fieldrack/devices/catalog"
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
