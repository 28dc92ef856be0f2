package studer

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func addAt(rig *devicetest.Rig, name string, mode devices.Mode, address int) *devicetest.Unit {
	return rig.Add(modelNamed(name), devicetest.Setup{Mode: mode, Ports: []devicetest.Port{
		{Connector: "remote", Keys: map[string]any{"address": address}},
	}})
}

// answerRead plays a recorder that has just been sent a READ.
func answerRead(line *devicetest.Line, reply, nextRequest string) {
	line.Exchange("04", "BREAK 82 81")
	line.Exchange("08", "BREAK 82 80 09")
	line.Exchange(reply, "04 BREAK 82 81")
	line.Exchange("04", nextRequest)
}

// scripted returns a remote A820 whose first READ is in flight.
func scripted(t *testing.T) (*devicetest.Rig, *devicetest.Unit, *devicetest.Line) {
	t.Helper()
	rig := devicetest.NewRig(t, devicetest.PAL)
	unit, line := addAt(rig, "a820", devices.Remote, 0x8280), rig.Line("remote")
	rig.Fields(1)
	line.Expect("BREAK 82 80 02 02 22 61 7B")
	return rig, unit, line
}

func TestRemoteShowsOnlyWhatWasReported(t *testing.T) {
	_, unit, line := scripted(t)
	answerRead(line, "02 04 23 61 43 01 34", "BREAK 82 80 02 02 22 46 96")
	unit.Press("stop")
	line.Expect("")
	answerRead(line, "02 09 23 46 80 00 00 01 00 02 03 08", "BREAK 82 80 02 01 41 BE")
	line.Exchange("04", "BREAK 82 80 02 02 22 62 7A")
	answerRead(line, "02 03 23 59 60 21", "BREAK 82 80 02 02 22 4B 91")
	line.ExpectReport(devices.Garbled, "FIST")

	want := State{
		Features:  []string{"reverse", "time-code"},
		Transport: new("play"), Result: new("successful"), Located: new(false), Timer: new("-00:01:02.3"), Seconds: new(-62.3),
		Locators: make([]*Locator, 5), Vari: new(false), Varispeed: new(1000),
	}
	if got := devicetest.StateOf[State](unit); !reflect.DeepEqual(got, want) || !unit.Link {
		t.Errorf("the state is %+v", got)
	}
	if err := unit.Try("ready-1", devices.Press, nil); err == nil {
		t.Error("a track map was sent before the recorder's own was known")
	}
}

func TestRemoteRepeatsOnlyWhatIsSafe(t *testing.T) {
	for key, want := range map[string]string{
		"stop":        strings.Repeat("BREAK 82 80 02 01 41 BE ", 3),
		"record":      "BREAK 82 80 02 02 43 4B 70",
		"reset-timer": "BREAK 82 80 02 09 60 46 00 00 00 00 00 00 00 51",
	} {
		rig, unit, line := scripted(t)
		unit.Press(key)
		line.Exchange("04 08 02 04 23 61 41 01 36", "BREAK 82 81 BREAK 82 80 09 04 BREAK 82 81")
		line.Send("04")
		rig.Pass(310 * time.Millisecond)
		got, _, _ := strings.Cut(devices.FormatSymbols(line.Take()), " BREAK 82 80 02 02 22")
		if got != strings.TrimSpace(want) {
			t.Errorf("%s sent %s", key, got)
		}
	}
}

func TestADraggedWheelNeverCrowdsOutItsStop(t *testing.T) {
	_, unit, line := scripted(t)
	for position := range 50 {
		unit.Set("shuttle", position)
	}
	unit.Do("shuttle", devices.Up, nil)
	answerRead(line, "02 04 23 61 41 01 36", "BREAK 82 80 02 01 41 BE")
	line.Exchange("04", "BREAK 82 80 02 02 22 46 96")
}

// reported strips from an emulation's state what no tally carries.
func reported(s State) State {
	s.Tape, s.Input, s.Signal, s.Rehearsing, s.PunchedAt, s.Recorded = nil, nil, nil, nil, nil, nil
	s.Seconds, s.Locators, s.Vari, s.Varispeed = nil, nil, nil, nil
	return s
}

func TestRemotesAndTapsFollowFiveMachinesOnOneLine(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	var machines, remotes, taps []*devicetest.Unit
	for i, s := range specs {
		machines = append(machines, addAt(rig, s.name, devices.Emulate, 0x8280+2*i))
		remotes = append(remotes, addAt(rig, s.name, devices.Remote, 0x8280+2*i))
		taps = append(taps, addAt(rig, s.name, devices.Tap, 0x8280+2*i))
	}
	rig.Pass(time.Second)
	for i, remote := range remotes {
		remote.Press("ready-1", "ready-2", "rehearse", "rehearse", "ready-1", "mute", "lockout")
		remote.Set("locate", strings.Repeat("1", 1+i%2))
	}
	rig.Pass(6 * time.Second)
	for i, machine := range machines {
		want := reported(devicetest.StateOf[State](machine))
		if !*want.Located || !slices.Equal(want.Ready, []int{2}) || *want.Rehearse || !*want.Lockout {
			t.Errorf("the %s was left at %+v", specs[i].name, want)
		}
		for _, follower := range []*devicetest.Unit{remotes[i], taps[i]} {
			follower.Resume()
			if got := reported(devicetest.StateOf[State](follower)); !reflect.DeepEqual(got, want) || !follower.Link {
				t.Errorf("the %s was followed as %+v, want %+v", specs[i].name, got, want)
			}
		}
	}
}

func TestAlarmsOfARealRecorder(t *testing.T) {
	b := newBench(t, "a812", map[string]any{"tape_metres": 10})
	remote, tap := addAt(b.rig, "a812", devices.Remote, 0x8280), addAt(b.rig, "a812", devices.Tap, 0x8280)
	expect := func(want ...string) {
		t.Helper()
		b.seconds(5)
		if !slices.Equal(alarms(remote), want) || !slices.Equal(alarms(tap), want) {
			t.Fatalf("the alarms are %v and %v, want %v", alarms(remote), alarms(tap), want)
		}
	}
	expect()
	remote.Press("lockout")
	expect()
	b.Restart()
	expect("local")
	remote.Set("lockout", false)
	remote.Press("rewind")
	expect("tape-end")
	b.Press("thread")
	expect()
}

func TestATapBelievesRepliesAlone(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	unit, line := addAt(rig, "a827mch", devices.Tap, 0x8280), rig.Line("remote")
	line.SendAs(devices.EitherWay, "BREAK 82 80 02 01 43 BC 04")
	if s := devicetest.StateOf[State](unit); s.Transport != nil || !unit.Link {
		t.Fatalf("after a command alone the state is %+v", s)
	}
	line.SendAs(devices.EitherWay, "09 02 09 23 61 43 01 23 4B 80 00 01 40 04")
	if got := unit.Status().Summary; got != "Recording on tracks 1, 24" {
		t.Errorf("the summary is %q", got)
	}
	rig.Pass(3 * time.Second)
	if unit.Link {
		t.Error("the link is up after 3 seconds of silence")
	}
}

func TestRemoteLinkIsUpWhileTheRecorderAnswersAnyStep(t *testing.T) {
	_, unit, line := scripted(t)
	line.Exchange("04", "BREAK 82 81")
	if !unit.Link {
		t.Error("the link is down, though the recorder has acknowledged a block")
	}
}
