package vs2016

import (
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// inTouch returns a remote VS-2016 whose first poll was answered with input 5.
func inTouch(t *testing.T) (*devicetest.Rig, *devicetest.Unit, *devicetest.Line) {
	t.Helper()
	rig := devicetest.NewRig(t, devicetest.PAL)
	unit, line := rig.Add(model, machine(1, devices.Remote)), rig.Line("rs232")
	if input := devicetest.StateOf[State](unit).Input; input != nil || unit.Link {
		t.Fatalf("before any reply the input is %v and the link is %v", input, unit.Link)
	}
	rig.Fields(1)
	line.Expect("00 A0")
	line.Exchange("40 84", "")
	return rig, unit, line
}

func TestRemoteShowsOnlyWhatWasReported(t *testing.T) {
	_, unit, line := inTouch(t)
	unit.Press("input-7")
	line.Expect("00 86")
	expectInput(t, unit, 5)
	line.Send("40 86")
	expectInput(t, unit, 7)

	line.Send("41 82 40 90") // keys pressed on another machine, then on this one
	expectInput(t, unit, 0)
}

func TestRemoteCommandWaitsForThePollInFlight(t *testing.T) {
	rig, unit, line := inTouch(t)
	rig.Fields(5)
	line.Expect("00 A0")
	unit.Press("off")
	line.Expect("")
	if len(unit.Answers) != 0 {
		t.Fatal("the control was answered before its command was sent")
	}
	line.Exchange("40 84", "00 90")
	if len(unit.Answers) != 1 || unit.Answers[0] != nil {
		t.Fatalf("the control was answered %v", unit.Answers)
	}
}

func TestRemoteTriesThreeTimes(t *testing.T) {
	rig, unit, line := inTouch(t)
	unit.Press("input-2")
	rig.Pass(350 * time.Millisecond)
	line.Expect("00 81 00 81 00 81 00 A0")
	line.ExpectReport(devices.Unanswered, "no reply")
}

func TestRemoteLinkFallsAndComesBack(t *testing.T) {
	rig, unit, line := inTouch(t)
	rig.Pass(3 * time.Second)
	if unit.Link {
		t.Fatal("the link is up after 3 seconds of silence")
	}
	rig.Add(model, machine(1, devices.Emulate))
	line.Clear()
	rig.Pass(1100 * time.Millisecond)
	if !unit.Link {
		t.Fatal("the link did not come back")
	}
	expectInput(t, unit, 1)
}

func TestRemoteChainTakesTurns(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	first, second := rig.Add(model, machine(1, devices.Remote)), rig.Add(model, machine(2, devices.Remote))
	line := rig.Line("rs232")
	rig.Fields(1)
	line.Expect("00 A0")
	line.Exchange("40 82", "01 A0")
	line.Exchange("41 8F", "")
	expectInput(t, first, 3)
	expectInput(t, second, 16)
}

func TestTapBelievesRepliesAlone(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.NTSC)
	unit, line := rig.Add(model, machine(1, devices.Tap)), rig.Line("rs232")
	line.SendAs(devices.FromUnit, "40 84")
	line.SendAs(devices.ToUnit, "00 86")
	unit.Resume()
	expectInput(t, unit, 5)
	line.SendAs(devices.EitherWay, "00 87 40 87")
	expectInput(t, unit, 8)
	if !unit.Link {
		t.Error("the link is down")
	}
	rig.Pass(3 * time.Second)
	if unit.Link {
		t.Error("the link is up after 3 seconds of silence")
	}
}

func TestRemoteStillPollsUnderAStreamOfCommands(t *testing.T) {
	rig, unit, line := inTouch(t)
	unit.Press("input-2")
	rig.Fields(4)
	line.Expect("00 81")
	for range 5 {
		unit.Press("input-2")
	}
	line.Exchange("40 81", "00 81")
	rig.Fields(2) // a poll falls due
	unit.Press("input-2")
	for range 4 {
		line.Exchange("40 81", "00 81")
	}
	line.Exchange("40 81", "00 A0")
	line.Exchange("40 81", "00 81")
}
