package esbus

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func TestAQueryFetchesEveryReply(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	unit, line := addParrot(rig, devices.Remote, 0x8280, false), rig.Line("bus")
	rig.Fields(1)
	line.Expect("BREAK 82 80" + read)
	line.Exchange("04", "BREAK 82 81")
	line.Exchange("07", "BREAK 82 81")
	line.Exchange("04", "BREAK 82 81") // the reply is not ready yet
	line.Exchange("08", "BREAK 82 80 09")
	line.Exchange("02 01 01 FE", "04 BREAK 82 81")
	line.Exchange("08", "BREAK 82 80 09")
	line.Exchange("02 01 02 FD", "04 BREAK 82 81")
	line.Exchange("04", "")
	expectHeard(t, unit, "< 01", "< 02")
	if !unit.Link {
		t.Error("the link is down")
	}
}

func TestAQueryGivesUp(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	unit, line := addParrot(rig, devices.Remote, 0x8280, true), rig.Line("bus")
	rig.Fields(1)
	line.Expect("82 80" + read)
	line.Exchange("04 08", "82 81 82 80 09")
	line.Exchange("02 01 01 FF", "05")
	line.ExpectReport(devices.Garbled, "checksum")
	expectHeard(t, unit)

	rig.Pass(120 * time.Millisecond) // into the next round
	line.Expect("82 80" + read)
	line.Exchange("04"+strings.Repeat(" 06", 12), strings.Repeat("82 81 ", 8))
}

func TestControllersShareALine(t *testing.T) {
	for _, noBreak := range []bool{false, true} {
		rig := devicetest.NewRig(t, devicetest.PAL)
		var controllers []*devicetest.Unit
		for _, address := range []int{0x8280, 0x8282, 0xF086} {
			controllers = append(controllers, addParrot(rig, devices.Remote, address, noBreak))
			addParrot(rig, devices.Emulate, address, noBreak)
		}
		rig.Fields(1)
		for _, unit := range controllers {
			expectHeard(t, unit, "< 22 61")
		}
	}
}

var overheard = []string{
	"> BREAK 82 81", "< 07", "> 82 80" + play, "< 04", "> 02 01 41 BE", "< 05",
	"> BREAK 82 82 02 01 61 9E", "< 04", "> 09", "< 02 01 02 FD", "> 04",
	"> BREAK 82 80" + read, "< 04", "> BREAK 82 81", "< 08", "> 82 80 09", "< 02 01 01 FE", "> 04",
}

func TestTap(t *testing.T) {
	for _, oneWire := range []bool{false, true} {
		rig := devicetest.NewRig(t, devicetest.PAL)
		unit, line := addParrot(rig, devices.Tap, 0x8280, false), rig.Line("bus")
		for _, step := range overheard {
			wire := map[byte]devices.Direction{'>': devices.ToUnit, '<': devices.FromUnit}[step[0]]
			if oneWire {
				wire = devices.EitherWay
			}
			line.SendAs(wire, step[1:])
		}
		expectHeard(t, unit, "> 43", "> 22 61", "< 01")
		for range 30 {
			line.SendAs(devices.ToUnit, "BREAK 82 83")
			line.SendAs(devices.FromUnit, "04")
			rig.Pass(100 * time.Millisecond)
		}
		if unit.Link {
			t.Error("another unit's answers kept the link up")
		}
	}
}

func TestOnlookersTakeZeroForBreakWhereNoneCanArrive(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	unit, line := addParrot(rig, devices.Tap, 0x8280, true), rig.Line("bus")
	line.SendAs(devices.EitherWay, "00 82 80 02 02 71 00 8D 04")
	expectHeard(t, unit, "> 71 00")
	if want := []devicetest.Report{{Outcome: devices.Answered}}; !slices.Equal(line.Reports, want) {
		t.Errorf("the tap reported %v", line.Reports)
	}

	for carriesBreak, want := range map[bool][]string{
		false: {"BREAK", "Poll 8280"}, true: {faultStray, faultStray, "Poll 8280"},
	} {
		config := devicetest.Config(t, protocol, nil)
		config.CarriesBreak = carriesBreak
		var got []string
		for _, m := range devicetest.Describe(t, config, "> 00 00 82 81") {
			got = append(got, m.Text)
		}
		if !slices.Equal(got, want) {
			t.Errorf("the monitor gave %q, want %q", got, want)
		}
	}
}

func TestMonitor(t *testing.T) {
	conversation := append(slices.Clone(overheard[:6]),
		"> BREAK BREAK 80 84 01 85", "> 02 01 43 BD", "> 02 02 22 BREAK 82 80"+read, "< 04", "> 09", "< 05", "> 82")
	want := []string{
		"to-unit routine: Poll 8280", "from-unit: RST: switched on or reset since the last poll",
		"to-unit routine: Select 8280", "to-unit: 43", "from-unit: ACK", "to-unit: 41",
		"from-unit: NAK: the block was not taken", "to-unit routine: BREAK", "to-unit routine: Select group 2",
		"to-unit: Join group 5", "to-unit faulty: " + faultChecksum, "to-unit faulty: " + faultBreak,
		"to-unit routine: Select 8280", "to-unit routine: 22 61", "from-unit routine: ACK",
		"to-unit routine: TEN: send the reply", "from-unit: NAK: no reply is waiting", "to-unit faulty: " + faultSilence,
	}
	var got []string
	for _, m := range devicetest.Describe(t, devicetest.Config(t, protocol, nil), conversation...) {
		flag := map[[2]bool]string{{true, false}: " routine", {false, true}: " faulty"}[[2]bool{m.Routine, m.Faulty}]
		got = append(got, fmt.Sprintf("%s%s: %s", m.Direction, flag, m.Text))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestSendBox(t *testing.T) {
	for typed, want := range map[string]string{
		"02 01 43": "02 01 43 BC", "BREAK 82 80 02 02 22 61": "BREAK 82 80 02 02 22 61 7B",
		"02 01 43 BC": "02 01 43 BC", "BREAK 82 81": "BREAK 82 81",
	} {
		if got := devices.FormatSymbols(Seal(devicetest.Symbols(t, typed))); got != want {
			t.Errorf("%s was sealed as %s", typed, got)
		}
	}
	config := devicetest.Config(t, protocol, map[string]any{"address": 0xF086})
	for name, want := range map[string]string{
		"Poll": "BREAK F0 87", "Fetch a reply (TEN)": "BREAK F0 86 09",
		"Join a group": "BREAK F0 86 01 81", "Leave a group": "BREAK F0 86 01 01",
	} {
		if got := devicetest.Build(t, config, name, nil); got != want {
			t.Errorf("%s built %s", name, got)
		}
	}
}
