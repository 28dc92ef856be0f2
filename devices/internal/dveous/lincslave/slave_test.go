package lincslave

import (
	"fmt"
	"maps"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/linc"
)

// unit is a DVEOUS with no other connector.
type unit struct {
	*machine.Machine
	host devices.Host
}

func (u unit) Connect(port devices.Port) devices.Adapter { return New(u.host, port, u.Machine) }
func (u unit) State() any                                { return u.Machine.State() }

var model = &devices.Model{
	Name: "dveous",
	Connectors: []devices.Connector{{
		Name: "linc", Role: devices.Unit, Protocols: []*devices.Protocol{linc.Protocol}, Address: linc.SlaveAddress,
	}},
	Labels: machine.Labels(),
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
		devices.Emulate: func(host devices.Host) (devices.Device, error) {
			m, err := machine.New(host)
			return unit{m, host}, err
		},
	},
}

// bench is a slave at address 3, with the test as its master. Effect 1, which is
// 480 fields long, is loaded.
type bench struct {
	*devicetest.Rig
	t    *testing.T
	unit *devicetest.Unit
	line *devicetest.Line
}

func newBench(t *testing.T, keys map[string]any) *bench {
	t.Helper()
	all := map[string]any{"address": 3}
	maps.Copy(all, keys)
	rig := devicetest.NewRig(t, devicetest.NTSC)
	u := rig.Add(model, devicetest.Setup{Ports: []devicetest.Port{{Connector: "linc", Keys: all}}})
	return &bench{Rig: rig, t: t, unit: u, line: rig.Line("linc")}
}

func (b *bench) machine() *machine.Machine { return b.unit.Device().(unit).Machine }

// tell sends commands after a poll, within the present field.
func (b *bench) tell(hex string) { b.line.Send("*03 " + hex + " *41") }

// expectAt runs some fields and checks the position.
func (b *bench) expectAt(fields, position int) {
	b.t.Helper()
	if b.Fields(fields); b.machine().Position() != position {
		b.t.Fatalf("in field %d the position is %d, want %d", b.Field(), b.machine().Position(), position)
	}
}

func TestStatusComesAtTheNextPollInALaterField(t *testing.T) {
	b := newBench(t, nil)
	b.line.Exchange("*20 *03 04 01 2C 0A 00 0A 00", "")
	b.line.Exchange("*03 *41", "")
	b.line.Exchange("*21 *02 *04", "")
	b.line.Exchange("*03", "04 30 01 2C 00")
	b.line.Exchange("*41 *22 *03 *41", "") // requests do not queue
}

func TestStatusGivesIdentityAndDirection(t *testing.T) {
	b := newBench(t, map[string]any{"identity": 0x51})
	b.tell("04 01 00 05 03 E8 0A 00")
	b.Fields(2)
	b.line.Exchange("*22 *03 05 FC 18 0A 00 *41", "04 51 01 02 80")
	b.Fields(1)
	b.line.Exchange("*23 *03 *41", "04 51 01 01 40")
}

func TestMulticastMasksForEveryAddress(t *testing.T) {
	for address := range 32 {
		b := newBench(t, map[string]any{"address": address})
		mask := uint32(1) << address
		b.line.Send(fmt.Sprintf("*20 *40 %08X 04 00 0A *41", ^mask))
		b.expectAt(0, 0)
		b.line.Send(fmt.Sprintf("*21 *40 %08X 04 00 0A *41", mask))
		b.expectAt(0, 10)
		b.line.Exchange(fmt.Sprintf("*22 *%02X 0F 01 *41 *23 *%02[1]X *41", address), fmt.Sprintf("04 06 %02X 00 03", address))
	}
}

func TestLearnAndRecall(t *testing.T) {
	b := newBench(t, nil)
	b.unit.Set("recall", 5)
	b.line.Exchange("*20 *40 FF FF FF FF 0F 2A *03 0A 00 *41", "")
	b.line.Exchange("*21 *03 *41", "08 30 00 00 00 06 03 00 07")

	b.unit.Press("new")
	b.line.Exchange("*22 *03 0F 2B *41 *23 *03 *41", "04 06 03 00 01")

	b.line.Send("*24 *40 00 00 00 08 11 2A 00 07 *41")
	b.line.ExpectReport(devices.Obeyed, "Recall register 42")
	b.tell("11 2B 00 01")
	for _, data := range []string{"00 00", "00 66", "FF FF"} {
		b.tell("11 2A " + data)
		b.line.ExpectReport(devices.Refused, "no effect number")
	}
	if got := b.machine().Effect(); got != 5 {
		t.Errorf("effect %d is loaded, want 5", got)
	}
}

func TestALoneDataByteIsDropped(t *testing.T) {
	b := newBench(t, nil)
	b.line.Exchange("*20 *03 0A *04 *41 *21 *03 04 *41 *22 *03 00 10 *41", "")
	b.expectAt(0, 0)
}

func TestAnySplitIsObeyedAlike(t *testing.T) {
	symbols := devicetest.Symbols(t, "*20 *40 00 00 00 08 03 00 00 10 0D 00 20 *03 0A 00 *41 *21 *03 *41")
	for cut := range symbols {
		b := newBench(t, nil)
		b.line.SendSymbols(symbols[:cut])
		b.line.SendSymbols(symbols[cut:])
		b.line.Expect("04 30 00 30 00")
	}
}

func TestInLocalItAnswersButDoesNotObey(t *testing.T) {
	b := newBench(t, nil)
	b.unit.Set("local", true)
	for _, hex := range []string{"05 03 E8", "04 00 10", "11 01 00 05", "01 5C 80 00 00 00 00", "07 7F 00 00"} {
		b.tell(hex)
		b.line.ExpectReport(devices.Refused, "local")
	}
	b.tell("0A 00")
	b.Fields(5)
	b.line.Exchange("*25 *03 *41", "04 30 00 00 00")
}

func TestTheNextMasterGetsNothingThatTheLastAskedFor(t *testing.T) {
	b := newBench(t, nil)
	b.line.Send("*20 *03 0A 00 0B 00 0F 01 04 00")
	b.line.Hangup()
	b.line.Exchange("10 *21 *03 *41", "")
	b.expectAt(0, 0)
}

func FuzzSlave(f *testing.F) {
	f.Add(devicetest.FuzzSeed(f, "*03 0B 00 01 55 80 00 00 00 00 09 02 7F 01 5F 7F FF FF FF 00 *20 *03"))
	f.Add(devicetest.FuzzSeed(f, "*40 FF FF FF FF 03 80 00 00 0D FF FF 0E 80 00 0F 01 11 01 00 09 *21 *03"))
	f.Fuzz(func(t *testing.T, data []byte) {
		b := newBench(t, nil)
		b.line.SendSymbols(devicetest.FuzzSymbols(data))
		b.Fields(2)
		b.tell("0A 00")
		b.line.Clear()
		b.line.Send("*20 *03 *41")
		if got := b.line.Take(); len(got) < 5 || len(got) > 58 || int(got[0]) != len(got)-1 || got[1] != 0x30 {
			t.Errorf("after the noise, a status request was answered %s", devices.FormatSymbols(got))
		}
	})
}

func TestOnlyFaultsInItsOwnMessagesCountAgainstASlave(t *testing.T) {
	b := newBench(t, nil)
	b.line.Exchange("*20 *40 00 00 00 10 0C 00 *04 10 00 00 *05 04 00 *41", "")
	if len(b.line.Reports) != 0 {
		t.Errorf("messages for others were reported as %v", b.line.Reports)
	}
	b.tell("10 00")
	b.line.ExpectReport(devices.Garbled, "not defined")
	b.tell("04 00")
	b.line.ExpectReport(devices.Garbled, "cut a command short")
}
