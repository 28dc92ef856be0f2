package machine

import (
	"testing"

	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/dveous/effect"
	"fieldrack/devices/timecode"
)

func TestRunKeysStopAtBreaksAndEnds(t *testing.T) {
	b := newBench(t, withBreak)
	b.Press("play")
	b.rig.Fields(59)
	b.wantTransport(59, 1000, Playing)
	if stop := devicetest.StateOf[State](b.Unit).Course.StopsAt; stop == nil || *stop != 60 {
		t.Errorf("browsers are not told of the break: %s", b.stateJSON())
	}
	for _, run := range []struct {
		keys []string
		stop int
	}{
		{nil, 60}, {[]string{"play"}, 180}, {[]string{"reverse"}, 60}, {[]string{"reverse"}, 0},
		{[]string{"forward"}, 180}, {[]string{"play"}, 60}, {[]string{"rewind"}, 0}, {[]string{"breaks", "play"}, 180},
		{[]string{"start"}, 0}, {[]string{"end"}, 180},
	} {
		b.Press(run.keys...)
		b.rig.Fields(200)
		b.wantTransport(run.stop, 0, Stopped)
	}
}

func TestASlowRunStopsOnABreakFromEitherSide(t *testing.T) {
	b := newBench(t, withBreak)
	for from, speed := range map[int]int{58: 300, 62: -300} {
		b.Set("position", from)
		b.machine().Run(Var, speed, ToBreaks)
		b.rig.Fields(20)
		b.wantTransport(60, 0, Stopped)
	}
}

func TestTapeRunsPastBothEndsWhileThePictureHolds(t *testing.T) {
	b := newBench(t, withBreak)
	m := b.machine()
	m.Park(m.FieldOf(timecode.Code{Hours: 23, Minutes: 59, Seconds: 55}), Cued)
	b.wantTransport(-300, 0, Cued)
	m.Run(Playing, PlaySpeed, Tape)
	b.rig.Fields(299)
	if m.Timecode().String() != "23:59:59:29" || m.Picture() != m.Workspace().At(0) {
		t.Errorf("at %s the picture is %+v", m.Timecode(), m.Picture())
	}
	b.rig.Fields(601)
	b.wantTransport(600, 1000, Playing)

	b.Set("jog", -2)
	b.wantTransport(598, 0, Stopped)
	b.Set("jog", 2)
	b.wantTransport(598, 0, Stopped)
	m.Run(Playing, PlaySpeed, ToEnds)
	b.wantTransport(180, 0, Stopped)
}

func TestPositionDoesNotDrift(t *testing.T) {
	const hour = 216000
	for speed, want := range map[int]int{1001: 216216, -11: -2376, 1: 216} {
		b := newBench(t, unused)
		b.machine().Run(Var, speed, Tape)
		for range hour {
			b.machine().Field()
		}
		b.wantTransport(want, speed, Var)
	}
}

func TestTapeWrapsAtNoonAsTimeCodeDoes(t *testing.T) {
	b := newBench(t, unused)
	m := b.machine()
	m.Seek(m.FieldOf(timecode.Code{Hours: 11, Minutes: 59, Seconds: 59, Frames: 29}))
	m.Run(Shuttle, 1<<30, Tape)
	b.rig.Fields(1)
	if m.Timecode().String() != "12:00:00:24" || m.Position() != m.FieldOf(m.Timecode()) || m.Speed() != MaxSpeed {
		t.Errorf("at %s the position is %d and the speed %d", m.Timecode(), m.Position(), m.Speed())
	}
}

func TestAStillKeepsItsMotionAndDirection(t *testing.T) {
	b := newBench(t, cardFlip)
	b.machine().Run(Shuttle, -2000, Tape)
	b.rig.Fields(2)
	b.machine().Run(Shuttle, 0, Tape)
	b.rig.Fields(5)
	b.wantTransport(-4, 0, Shuttle)
	if !b.machine().Reverse() {
		t.Error("the direction was forgotten")
	}
}

func TestStoppingByItselfIsNoOrder(t *testing.T) {
	b := newBench(t, cardFlip)
	b.Press("play")
	orders := b.machine().Orders()
	b.rig.Fields(200)
	b.Press("stop")
	if got := b.machine().Orders() - orders; got != 1 {
		t.Errorf("counted %d orders, want the stop key alone", got)
	}
}

func TestTBar(t *testing.T) {
	b := newBench(t, cardFlip)
	b.machine().SetTBar(MaxTBar / 3)
	b.wantTransport(0, 0, Stopped)
	b.Press("manual")
	b.wantTransport(50, 0, Stopped)
	b.Press("play")
	if b.machine().Manual() {
		t.Error("a run left the unit in manual mode")
	}
	b.Set("tbar", MaxTBar)
	b.wantTransport(150, 0, Stopped)
}

func TestAFieldAllocatesNothing(t *testing.T) {
	m := newBench(t, 7).machine()
	m.Play(false)
	allocations := testing.AllocsPerRun(300, func() {
		m.Field()
		m.Timecode()
		m.OnAir(effect.Channel1B)
		m.Pose()
		m.Name(m.Effect())
	})
	if allocations != 0 || m.Position() != 301 {
		t.Errorf("%v allocations a field, up to field %d", allocations, m.Position())
	}
}
