package vs2016

import (
	"fmt"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func machine(number int, mode devices.Mode) devicetest.Setup {
	return devicetest.Setup{
		Mode:  mode,
		Ports: []devicetest.Port{{Connector: "rs232", Keys: map[string]any{"address": number}}},
	}
}

func oneSwitcher(t *testing.T) (*devicetest.Unit, *devicetest.Line) {
	t.Helper()
	rig := devicetest.NewRig(t, devicetest.NTSC)
	return rig.Add(model, devicetest.Setup{}), rig.Line("rs232")
}

func expectInput(t *testing.T, unit *devicetest.Unit, want int) {
	t.Helper()
	switch got := devicetest.StateOf[State](unit).Input; {
	case got == nil:
		t.Fatalf("the input is unknown, want %d", want)
	case *got != want:
		t.Fatalf("the input is %d, want %d", *got, want)
	}
}

func TestTheFourCommands(t *testing.T) {
	unit, line := oneSwitcher(t)
	line.Exchange("00 84", "40 84")
	expectInput(t, unit, 5)
	line.Exchange("00 A0", "40 84")
	line.Exchange("00 90", "40 90")
	expectInput(t, unit, 0)
	line.Exchange("00 A0", "40 90")
	line.Exchange("00 B0", "40 BA")
}

func TestDataThatDoesNotMatter(t *testing.T) {
	_, line := oneSwitcher(t)
	line.Exchange("00 A7", "40 80")
	line.Exchange("00 95", "40 95")
	line.Exchange("00 A7", "40 90")
	line.Exchange("00 B3", "40 BA")
}

func TestSilence(t *testing.T) {
	unit, line := oneSwitcher(t)
	for request, outcome := range map[string]devices.Outcome{
		"01 84": devices.Ignored,
		"40 84": devices.Refused,
		"00 C4": devices.Refused, "00 D4": devices.Refused, "00 E4": devices.Refused, "00 F4": devices.Refused,
		"10 84": devices.Garbled, "84": devices.Garbled,
	} {
		line.Exchange(request, "")
		line.ExpectReport(outcome, "")
	}
	expectInput(t, unit, 1)
}

func TestSplitAndJoinedCommands(t *testing.T) {
	_, line := oneSwitcher(t)
	line.Exchange("00", "")
	line.Exchange("82 00 A0 00", "40 82 40 82")
	line.Hangup()
	line.Exchange("85", "")
}

func TestSixteenMachinesOnOneLine(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.NTSC)
	var units []*devicetest.Unit
	for number := 1; number <= 16; number++ {
		units = append(units, rig.Add(model, machine(number, devices.Emulate)))
	}
	for i := range units {
		rig.Line("rs232").Exchange(fmt.Sprintf("0%X 8%X", i, 15-i), fmt.Sprintf("4%X 8%X", i, 15-i))
	}
	for i, unit := range units {
		expectInput(t, unit, 16-i)
	}
}

func TestReplySwitch(t *testing.T) {
	unit, line := oneSwitcher(t)
	unit.Press("input-16")
	line.Expect("40 8F")
	unit.Press("off")
	line.Expect("40 90")

	unit.Set("reply-switch", true)
	unit.Press("input-2")
	line.Expect("")
	line.Exchange("00 A0", "40 81")
}

func TestMemorySurvivesARestart(t *testing.T) {
	unit, line := oneSwitcher(t)
	unit.Press("reply-switch", "input-9")
	unit.Restart()
	expectInput(t, unit, 9)
	unit.Press("input-3")
	line.Expect("")
}

func TestAPollAllocatesNothing(t *testing.T) {
	_, line := oneSwitcher(t)
	poll := devicetest.Symbols(t, "00 A0")
	if n := testing.AllocsPerRun(100, func() { line.SendSymbols(poll); line.Clear() }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
