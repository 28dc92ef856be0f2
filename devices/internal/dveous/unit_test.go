package dveous

import (
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// bench is an emulated unit in a rig, with the test on one of its lines.
type bench struct {
	*devicetest.Line

	t    *testing.T
	rig  *devicetest.Rig
	unit *devicetest.Unit
}

// newBench puts the test on the first of the ports, which default to the editor's.
func newBench(t *testing.T, video devices.Video, mode devices.Mode, ports ...devicetest.Port) *bench {
	t.Helper()
	for i := range ports {
		if ports[i].Connector == "" {
			ports[i].Connector = "editor"
		}
	}
	rig := devicetest.NewRig(t, video)
	unit := rig.Add(model, devicetest.Setup{Mode: mode, Ports: ports})
	return &bench{Line: rig.Line(ports[0].Connector), t: t, rig: rig, unit: unit}
}

// speaking returns an NTSC unit with a protocol on its editor connector.
func speaking(t *testing.T, protocol string, keys map[string]any) *bench {
	t.Helper()
	return newBench(t, devicetest.NTSC, devices.Emulate, devicetest.Port{Protocol: protocol, Keys: keys})
}

func (b *bench) state() State { return devicetest.StateOf[State](b.unit) }

func (b *bench) expectMotion(position, speed int) {
	b.t.Helper()
	if s := b.state(); *s.Position != position || *s.Speed != speed {
		b.t.Fatalf("the transport is at field %d with speed %d, want %d and %d", *s.Position, *s.Speed, position, speed)
	}
}

func (b *bench) expectEffect(want int) {
	b.t.Helper()
	if got := *b.state().Effect; got != want {
		b.t.Fatalf("the effect is %d, want %d", got, want)
	}
}

// expectNoAllocations runs one turn of a steady conversation many times.
func (b *bench) expectNoAllocations(hex string) {
	b.t.Helper()
	symbols := devicetest.Symbols(b.t, hex)
	if n := testing.AllocsPerRun(50, func() {
		b.SendSymbols(symbols)
		b.rig.Fields(1)
		b.Clear()
	}); n != 0 {
		b.t.Errorf("%s costs %v allocations a field", hex, n)
	}
}
