package studer

import (
	"math"
	"slices"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func TestAnHourOfPlay(t *testing.T) {
	for video, fields := range map[devices.Video]int{devicetest.NTSC: 215785, devicetest.PAL: 180000} {
		b := benchIn(t, video, "a812", nil)
		b.command("59 30 43")
		b.rig.Fields(fields - 1)
		b.expectTimer("00:59:59.9")
		b.rig.Fields(1)
		b.expect("46", "00 01 00 00 00 00 00")
	}
}

func TestTheTimerMeasuresTape(t *testing.T) {
	b := newBench(t, "a820", nil)
	b.Press("play")
	b.seconds(10)
	b.Press("stop")
	for speed, want := range map[string]string{"30": "00:00:05.0", "15": "00:00:10.0", "3.75": "00:00:40.0"} {
		b.Set("speed", speed)
		b.expectTimer(want)
	}
	b.Set("preset", "-1:02.3")
	b.expectTimer("-00:01:02.3")
	b.Set("varispeed", 1250)
	b.Press("vari", "play")
	b.seconds(8)
	b.expectTimer("-00:00:52.3")
	b.Press("vari")
	b.expect("62", "01 00 00")
}

func TestWindingSpeedsUpAndBrakes(t *testing.T) {
	b := newBench(t, "a816", nil)
	b.Press("forward")
	var speeds []int
	for range 4 {
		b.seconds(1)
		speeds = append(speeds, *b.state().Speed/100)
	}
	if want := []int{131, 262, 393, 393}; !slices.Equal(speeds, want) { // 5 m/s more each second, up to 15
		t.Fatalf("the wind went %v, want %v", speeds, want)
	}
	b.command("41")
	b.seconds(1)
	b.expect("61", "41 00")
	b.command("4A 05 43 4B")
	b.expect("61", "43 00")
	b.expect("4B", "00")
	b.seconds(2)
	b.expect("61", "43 01")
	b.expect("4B", "03")
}

func TestALocateSlowsIntoItsTarget(t *testing.T) {
	b := newBench(t, "a827mch", nil)
	b.command("4E 00 00 01 00 00 00 00")
	var top, last int
	for s := b.state(); *s.Result == "trying"; s = b.state() {
		if *s.Seconds > 600 {
			t.Fatalf("it overshot to %s", *s.Timer)
		}
		top, last = max(top, *s.Speed), *s.Speed
		b.rig.Fields(1)
	}
	if top < 39000 || last > 2000 {
		t.Errorf("it reached %d and arrived at %d", top, last)
	}
	b.seconds(5)
	b.expect("61", "4E 01")
	b.expectTimer("00:10:00.0")
}

func TestALocateOffTheTapeFails(t *testing.T) {
	for _, target := range []string{"-1:00:00", "99:59:59.9"} {
		b := newBench(t, "a820", nil)
		b.Set("locate", target)
		b.expect("61", "4E 00")
		b.seconds(1)
		b.expect("61", "4E 02")
		b.expectTimer("00:00:00.0")
		if got := b.Status(); got.Summary != "Locate failed" || len(got.Alarms) > 0 {
			t.Errorf("the status is %+v", got)
		}
	}
}

func TestRunningOutAndThreading(t *testing.T) {
	for key, splice := range map[string]float64{"rewind": -10.498, "forward": 41.994, "play": 41.994} {
		b := newBench(t, "a820", map[string]any{"tape_metres": 20})
		b.Press(key)
		b.untilStopped()
		b.expect("61", "41 02")
		b.Restart()
		if b.state().Tape.Threaded || !slices.Equal(alarms(b.Unit), []string{"tape-end"}) {
			t.Fatalf("after %s: %+v", key, b.Status())
		}
		if err := b.Try("play", devices.Press, nil); err == nil || !strings.Contains(err.Error(), "thread") {
			t.Errorf("play without tape: %v", err)
		}
		b.expect("61", "43 02")

		b.Press("thread")
		b.expect("61", "41 01")
		if got := *b.state().Seconds; got != splice || alarms(b.Unit) != nil {
			t.Errorf("after %s it was threaded at %v, with %v", key, got, alarms(b.Unit))
		}
		b.Press("locate-zero")
		b.untilStopped()
		b.expectTimer("00:00:00.0")
	}
}

func TestLeaderStop(t *testing.T) {
	for _, key := range []string{"rewind", "reverse", "forward", "play"} {
		b := newBench(t, "a816", map[string]any{"tape_metres": 100})
		b.command("3E 01 5C 3E 02 5E 01 3E 02 5B 7F")
		for range 2 { // the second time it has nowhere to go
			b.Press(key)
			b.untilStopped()
			s := b.state()
			if beyond := max(s.Tape.Start-*s.Seconds, *s.Seconds-s.Tape.End); math.Abs(beyond-1.27/0.381) > 0.002 {
				t.Fatalf("%s stopped %v s into the leader", key, beyond)
			}
		}
		b.expect("3E 01 5C", "00")
		b.Press("locate-zero")
		b.untilStopped()
		b.expect("3E 01 5C", "01")
	}
}

func TestStartControlGoesBack(t *testing.T) {
	b := newBench(t, "a816", nil)
	b.Do("start-control", devices.Down, nil)
	b.seconds(3)
	b.expectTimer("00:00:03.0")
	b.Do("start-control", devices.Up, nil)
	b.untilStopped()
	b.expectTimer("00:00:00.0")

	b.Press("play")
	b.Do("start-control", devices.Up, nil)
	b.expect("61", "43 01")
}

func TestTheWheelStopsOnlyItsOwnMotion(t *testing.T) {
	b := newBench(t, "a820", nil)
	b.Set("shuttle", -100)
	b.seconds(3)
	b.expect("62", "D6 AA 00")
	b.command("7A 01")
	b.Do("shuttle", devices.Up, nil)
	b.expect("61", "41 00")

	b.command("7A 00")
	b.Set("shuttle", 20)
	b.command("61")
	b.Do("shuttle", devices.Up, nil)
	if got := *b.state().Transport; got != "forward" {
		t.Errorf("letting go turned the controller's wind into %s", got)
	}
}

func TestSteadyPlayIsCheap(t *testing.T) {
	b := newBench(t, "a827mch", nil)
	b.Press("all-ready", "record")
	b.rig.Fields(1)
	poll := devicetest.Symbols(t, "BREAK 82 80 02 02 22 46 96 BREAK 82 81 82 80 09 04")
	b.Changes = 0
	if n := testing.AllocsPerRun(40, func() { b.rig.Fields(1); b.line.SendSymbols(poll); b.line.Clear() }); n != 0 {
		t.Errorf("%v allocations", n)
	}
	b.seconds(10)
	if b.Changes > 12 {
		t.Errorf("%d saves and changes in 11 seconds", b.Changes)
	}
}

func BenchmarkField(b *testing.B) {
	bench := newBench(b, "a827mch", nil)
	bench.Press("all-ready", "record")
	for n := 0; b.Loop(); n++ {
		if n%50000 == 0 {
			bench.Press("stop", "new-reel", "record")
		}
		bench.rig.Fields(1)
	}
}

func TestASnapshotInMidLocateAndMidConversation(t *testing.T) {
	plain, copied := newBench(t, "a820", nil), newBench(t, "a820", nil)
	for _, b := range []*bench{plain, copied} {
		b.command("4E 00 00 00 02 00 00 00 22 61")
	}
	for field := range 400 {
		copied.Resume()
		plain.rig.Fields(1)
		copied.rig.Fields(1)
		if got, want := copied.Device().State().(State), plain.Device().State().(State); *got.Seconds != *want.Seconds {
			t.Fatalf("at field %d the copy is at %v, want %v", field, *got.Seconds, *want.Seconds)
		}
	}
	copied.line.Exchange("09 04", "02 04 23 61 4E 00 2A")
	copied.expect("61", "4E 01")
}
