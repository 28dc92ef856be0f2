package studer

import (
	"errors"
	"flag"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func TestAPunchInOverAnEarlierTake(t *testing.T) {
	b := newBench(t, "a820", nil)
	b.Press("all-ready", "record")
	b.seconds(30)
	b.Press("stop", "ready-1")
	b.Set("locate", "5")
	b.untilStopped()
	b.Press("play")
	b.seconds(5)
	b.Press("record")
	b.seconds(4)
	if s := b.state(); *s.Transport != "record" || *s.PunchedAt != 10 || b.Status().Summary != "Recording on track 2" {
		t.Fatalf("%s from %v: %s", *s.Transport, *s.PunchedAt, b.Status().Summary)
	}
	b.Press("play")
	b.expectRecorded(Region{1, 0, 30, 1}, Region{2, 0, 10, 1}, Region{2, 10, 14, 2}, Region{2, 14, 30, 1})

	b.Press("stop", "new-reel")
	b.Restart()
	b.expectRecorded()
}

func TestTracksJoinAndLeaveATake(t *testing.T) {
	b := newBench(t, "a827mch", nil)
	b.Press("ready-1", "ready-24", "record")
	b.seconds(1)
	b.Press("ready-1", "ready-2") // safe drops out at once; ready waits for a punch
	b.seconds(1)
	b.Press("record")
	b.seconds(1)
	b.Press("rewind")
	b.expectRecorded(Region{1, 0, 1, 1}, Region{2, 2, 3, 1}, Region{24, 0, 3, 1})
}

func TestWhatRecordsNothing(t *testing.T) {
	b := newBench(t, "a816", nil)
	if err := b.Try("record", devices.Press, nil); !errors.Is(err, errAllSafe) || *b.state().Transport != "stop" {
		t.Errorf("record with every track safe: %v", err)
	}
	b.Press("ready-2", "rehearse", "record")
	b.seconds(1)
	if s := b.state(); !slices.Equal(s.Rehearsing, []int{2}) || !slices.Equal(s.Input, []int{2}) {
		t.Errorf("rehearsing %v, on input %v", s.Rehearsing, s.Input)
	}
	b.Press("rehearse")
	b.expect("64", "02")
	b.seconds(1)
	b.Press("vertical-lifter")
	if err := b.Try("record", devices.Press, nil); !errors.Is(err, errLifted) {
		t.Errorf("record with the tape lifted: %v", err)
	}
	b.Press("stop")
	b.expectRecorded()
}

func TestRegionsAreBounded(t *testing.T) {
	b := newBench(t, "a812", nil)
	b.Press("ready-1")
	for range 50 {
		b.Press("record")
		b.seconds(1)
		b.Press("play")
		b.seconds(1)
	}
	got := b.state().Recorded
	if len(got) != 32 || got[0].From != 0 || got[31] != (Region{1, 98, 99, 50}) {
		t.Errorf("%d regions: %v", len(got), got)
	}
}

func TestWhatIsHeard(t *testing.T) {
	// Track 1 is recorded and track 2 is blank, but ready.
	for message, want := range map[string][]int{
		"41": {}, "43": {1}, "43 66 01": {}, "71 03": {1, 2}, "43 4B": {1, 2},
		"71 02": {}, "71 02 73 01": {1, 2}, "71 02 73 01 43": {1}, "71 02 73 02": {2},
		"61": {}, "61 67 01": {1}, "45 02 00 00": {1}, "46 02 00 00": {}, "43 3E 02 5F 01": {},
	} {
		b := newBench(t, "a816", nil)
		b.command("64 01 43 4B")
		b.seconds(10)
		b.command("64 02 4E 00 00 00 00 00 01 00")
		b.untilStopped()
		b.command(message)
		b.rig.Fields(5)
		if got := b.state().Signal; !slices.Equal(got, want) {
			t.Errorf("after %s tracks %v are heard, want %v", message, got, want)
		}
	}
}

// sample returns a value that a control takes.
func sample(c devices.Control) (devices.Action, any) {
	switch c.Kind {
	case devices.NumberKind:
		return devices.Set, c.Max
	case devices.ChoiceKind:
		return devices.Set, c.Choices[1]
	case devices.TextKind:
		return devices.Set, "0:07"
	default:
		return devices.Press, nil
	}
}

func TestLockoutLocksEveryControl(t *testing.T) {
	for name := range strings.FieldsSeq(every) {
		b := newBench(t, name, map[string]any{"expect_lockout": true})
		if !slices.Equal(alarms(b.Unit), []string{"local"}) {
			t.Errorf("the alarms are %v", alarms(b.Unit))
		}
		b.command("7A 01")
		before := b.state()
		for _, control := range b.Device().Controls() {
			action, value := sample(control)
			if err := b.Try(control.Name, action, value); !errors.Is(err, errLockedOut) {
				t.Errorf("%s on the %s: %v", control.Name, name, err)
			}
		}
		if !reflect.DeepEqual(b.state(), before) || alarms(b.Unit) != nil {
			t.Errorf("the %s changed, or has alarms %v", name, alarms(b.Unit))
		}
		b.Restart()
		b.Press("play")
	}
}

func TestStartControlIsLetGoOnlyByWhoeverHoldsIt(t *testing.T) {
	b := newBench(t, "a816", nil)
	b.Do("start-control", devices.Down, nil)
	b.seconds(2)
	b.command("7A 01")
	b.Do("start-control", devices.Up, nil)
	b.expect("3E 01 5D", "00")
	b.untilStopped()
	b.expectTimer("00:00:00.0")

	b.command("7A 00 3E 02 5D 01")
	b.Do("start-control", devices.Up, nil)
	b.expect("3E 01 5D", "01")
}

func TestEachModelHasOnlyItsOwnControls(t *testing.T) {
	for control, models := range map[string]string{
		"reverse": reversing, "timer-source": withCode, "leader-stop": "a816", "ready-2": every, "ready-24": multitrack,
	} {
		for name := range strings.FieldsSeq(every) {
			has := slices.Contains(newBench(t, name, nil).ControlNames(), control)
			if has != slices.Contains(strings.Fields(models), name) {
				t.Errorf("the %s has %s: %v", name, control, has)
			}
		}
	}
}

func TestARestartKeepsEverything(t *testing.T) {
	b := newBench(t, "a816", nil)
	b.command("59 30 64 01 49 01 66 01 67 01 71 02 73 02 3E 02 5B 10 3E 02 5E 01 60 46 00 01 00 00 00 00 00")
	b.Set("varispeed", 900)
	b.Press("record")
	b.seconds(3)
	b.Press("store-2")
	b.seconds(1.5)
	b.Press("stop")
	before := b.state()
	b.Restart()
	if after := b.state(); !reflect.DeepEqual(after, before) {
		t.Fatalf("%+v became %+v", before, after)
	}
	b.Press("locate-2")
	b.untilStopped()
	b.expectTimer("01:00:03.0")
	if err := b.Try("locate-1", devices.Press, nil); err == nil {
		t.Error("an empty locator was recalled")
	}
}

func TestAPowerCutWhileRecording(t *testing.T) {
	b := newBench(t, "a820", nil)
	b.Press("ready-1", "record")
	b.seconds(10.9)
	b.Restart()
	b.expect("61", "41 01")
	b.expectTimer("00:00:10.0")
	b.expectRecorded(Region{1, 0, 10, 1})
}

// Two recorders are worked alike, and one is swapped for its snapshot at every
// step. Afterwards a locate must still arrive exactly.
func TestSnapshotsChangeNothing(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "5", "rapid.checks": "25", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	talk := []string{
		"BREAK 82 80 02 02 22 46 96", "BREAK 82 81", "BREAK 82 80 09", "05", "09", "BREAK 82 80 02 01", "61 9E",
	}
	rapid.Check(t, func(r *rapid.T) {
		name := rapid.SampledFrom(strings.Fields(every)).Draw(r, "model")
		settings := map[string]any{"tape_metres": 60}
		plain, copied := newBench(t, name, settings), newBench(t, name, settings)
		controls := slices.DeleteFunc(plain.Device().Controls(), func(c devices.Control) bool {
			return strings.HasPrefix(c.Name, "ready-") && c.Name != "ready-1"
		})
		for range 60 {
			control := controls[rapid.IntRange(0, len(controls)-1).Draw(r, "control")]
			hex, fields := rapid.SampledFrom(talk).Draw(r, "talk"), rapid.IntRange(0, 80).Draw(r, "fields")
			action, value := sample(control)
			for _, b := range []*bench{plain, copied} {
				_ = b.Try(control.Name, action, value) // a refusal is a step like any other
				b.line.Send(hex)
				b.rig.Fields(fields)
			}
			copied.Resume()
			if !slices.Equal(plain.line.Take(), copied.line.Take()) || !reflect.DeepEqual(plain.state(), copied.state()) {
				r.Fatalf("they differ after %s and %s", control.Name, hex)
			}
		}
		copied.Press("stop")
		copied.untilStopped()
		copied.Press("new-reel", "forward")
		copied.rig.Fields(rapid.IntRange(0, 80).Draw(r, "run-up"))
		copied.Set("locate", "1.5")
		copied.untilStopped()
		copied.expectTimer("00:00:01.5")
	})
}

func FuzzRecorder(f *testing.F) {
	for _, row := range rows {
		f.Add(devicetest.FuzzSeed(f, row.message+" 22 "+row.tally), uint8(len(row.models)))
	}
	f.Fuzz(func(t *testing.T, message []byte, model uint8) {
		if len(message) == 0 || len(message) > 126 {
			return
		}
		b := newBench(t, specs[int(model)%len(specs)].name, nil)
		b.command(devices.FormatSymbols(devices.AppendBytes(nil, message...)))
		b.rig.Fields(20)
		if s := b.state(); s.Transport == nil || s.IPS == nil || s.Monitor == nil || b.Status().Summary == "" {
			t.Fatalf("the state is %+v", s)
		}
	})
}
