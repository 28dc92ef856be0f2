package dveous

import (
	"slices"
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

func TestTwoPortsAndThePanelDriveOneTransport(t *testing.T) {
	b := newBench(t, devicetest.NTSC, devices.Emulate, devicetest.Port{}, devicetest.Port{Connector: "aux", Protocol: "pbus2"})
	switcher, computer := b.rig.Line("aux"), b.rig.Line("rs232")

	switcher.Send("52 30 30 30 30 30 31 30 30 33 0D") // R000001003
	b.order("20 01 21")
	b.rig.Fields(30)
	b.unit.Press("reverse")
	b.Exchange("61 20 12 93", "72 20 80 0C 1E")
	computer.Send("0D")
	b.rig.Fields(10)
	computer.Expect("15 00 66 03 00 0B 00 00 74 00 00 6E 00 00 72 02 00 71 01 00 0D")
	switcher.Send("54 30 30 30 30 30 31 31 0D") // T0000011
	b.Exchange("61 0C 01 6E", "74 04 10 00 00 00 88")
	b.expectMotion(20, 0)
}

func TestProtocolsChangeWhileTheEffectRuns(t *testing.T) {
	b := speaking(t, "sony", nil)
	b.order("20 01 21")
	b.Send("24 31")
	for _, protocol := range []string{"cpl", "auxbus", "pbus1", "pbus2", "smpte"} {
		b.unit.Reconnect(devicetest.Port{Connector: "editor", Protocol: protocol})
		b.rig.Fields(2)
		if ports := b.state().Ports; len(ports) != len(model.Connectors) || ports[0].Protocol != protocol {
			t.Fatalf("after the change to %s the ports are %v", protocol, ports)
		}
	}
	b.query("01", "00 00 00 05 01 02")
}

// FuzzAdapters seals what the fuzzer makes, so that it gets past the checksums,
// and gives it to every adapter in every mode.
func FuzzAdapters(f *testing.F) {
	for _, hex := range []string{
		"24 31 12 15 00 00", "7A 20 00 80 24 00 00 00 00 00 00 00", "61 20 FF", "66 03 00 72 01 00",
		"BREAK 82 80 02 0A 80 00 00 00 00 02 7F FF FF FF", "BREAK 82 80 02 0C 03 00 00 00 01 26 0D 07 00 00 00 00",
		"02 06 00 00 15 12 01 0D", "4C 30 30 30 30 30 31 30 30 36", "0D 08 01 02 03 6B 00 00 00 00 80 00 00 00", "84 01 40",
	} {
		f.Add(devicetest.FuzzSeed(f, hex))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		try := func(mode devices.Mode, connector string, protocol *devices.Protocol) {
			b := newBench(t, devicetest.DropFrame, mode, devicetest.Port{Connector: connector, Protocol: protocol.Name})
			symbols := devicetest.FuzzSymbols(data)
			if protocol.Seal != nil {
				symbols = protocol.Seal(symbols)
			}
			if b.rig.Fields(1); protocol.Name == "cpl" {
				b.Send(online)
			}
			if mode == devices.Tap {
				b.SendAs(devices.EitherWay, devices.FormatSymbols(symbols))
			} else {
				b.SendSymbols(symbols)
			}
			b.rig.Fields(8)
			silent := func(r devicetest.Report) bool { return r.Outcome != devices.Answered && r.Words == "" }
			if slices.ContainsFunc(b.Reports, silent) || b.unit.Status().Summary == "" {
				t.Fatalf("%s in %s mode gave no reason: %v", protocol.Name, mode, b.Reports)
			}
		}
		for _, protocol := range rs422Protocols {
			try(devices.Emulate, "editor", protocol)
		}
		try(devices.Emulate, "rs232", model.Connector("rs232").Protocols[0])
		for _, protocol := range followed {
			try(devices.Remote, "editor", protocol)
			try(devices.Tap, "editor", protocol)
		}
	})
}
