package machine

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/effect"
)

func (b bench) wantKeyframesAt(fields ...int) {
	b.t.Helper()
	var got []int
	for _, k := range b.machine().Track() {
		got = append(got, k.Field)
	}
	if !slices.Equal(got, fields) {
		b.t.Fatalf("the keyframes are at %v, want %v", got, fields)
	}
}

func TestBuildingAnEffect(t *testing.T) {
	b := newBench(t, unused)
	b.Press("insert")
	b.Set("motion", "linear")
	b.Press("insert", "break")
	for control, value := range map[string]int{
		"x": 100, "y": -200, "size": 500, "rotate-x": 300, "rotate-y": 600, "rotate-z": -900, "perspective": 0, "opacity": 800,
	} {
		b.Set(control, value)
	}
	b.wantKeyframesAt(0, 60)
	b.Set("position", 30)
	want := effect.Pose{X: 50, Y: -100, Size: 750, RotateX: 150, RotateY: 300, RotateZ: -450, Perspective: 250, Opacity: 900}
	if m := b.machine(); m.Picture() != (effect.Picture{want}) || !m.Track()[1].Break {
		t.Errorf("halfway through %+v the picture is %+v", m.Track(), m.Picture())
	}
}

func TestTiming(t *testing.T) {
	b := newBench(t, cardFlip)
	b.Press("insert")
	b.wantKeyframesAt(0, 60, 135, 210)
	b.Set("duration", 40)
	b.wantKeyframesAt(0, 60, 100, 175)
	b.Set("move", map[string]any{"channel": "1A", "keyframe": 3, "by": -10})
	b.wantKeyframesAt(0, 60, 90, 175)
	b.Set("move", map[string]any{"channel": "1A", "keyframe": 3, "field": 999})
	b.wantKeyframesAt(0, 60, 174, 175)
	b.Press("previous", "delete")
	b.Set("length", 350)
	b.wantKeyframesAt(0, 348, 350)
	b.Press("next")
	b.wantTransport(348, 0, Stopped)
}

func TestATrialPoseWaitsForInsertOrModify(t *testing.T) {
	b := newBench(t, cardFlip)
	m := b.machine()
	try := func(x int) {
		t.Helper()
		b.Set("position", 100)
		b.Set("x", x)
		if !m.Trying() || m.Picture()[0].X != x || m.Workspace().At(100)[0].X == x {
			t.Fatalf("x = %d is not a trial: %s", x, b.stateJSON())
		}
	}
	for _, key := range []string{"play", "undo"} {
		try(111)
		if b.Press(key); m.Trying() || m.Edited() {
			t.Errorf("%s kept the trial", key)
		}
	}
	try(222)
	b.Press("modify")
	try(333)
	b.Press("insert", "auto-modify", "normal")
	b.wantKeyframesAt(0, 75, 100, 150)
	if track := m.Track(); track[1].X != 222 || track[2].X != 333 || !m.Trying() {
		t.Errorf("got %+v", track)
	}
}

func TestCopyingBetweenChannels(t *testing.T) {
	b := newBench(t, cardFlip)
	b.Set("select", map[string]any{"channel": "1A", "keyframe": 2})
	b.Press("copy")
	b.Set("channel", "2b")
	b.Set("position", 400)
	b.Press("paste")
	b.wantKeyframesAt(400)
	if e := b.machine().Workspace(); e[effect.Channel2B][0].Pose != e[effect.Channel1A][1].Pose {
		t.Errorf("got %+v", e)
	}
}

func TestEditsThatAreRefused(t *testing.T) {
	b := newBench(t, unused)
	for _, key := range []string{"modify", "copy", "delete", "break"} {
		b.wantRefusal(key, nil, "channel 1A has no keyframes")
	}
	b.wantRefusal("paste", nil, "nothing to paste")
	b.wantRefusal("undo", nil, "nothing to undo")
	b.wantRefusal("redo", nil, "nothing to redo")
	b.wantRefusal("next", nil, "no later keyframe")
	b.wantRefusal("previous", nil, "no earlier keyframe")
	b.wantRefusal("length", 100, "needs a keyframe after its start")
	b.wantRefusal("select", map[string]any{"channel": "2A", "keyframe": 1}, "there is no keyframe 1")
	b.wantRefusal("select", map[string]any{"channel": "9Z", "keyframe": 1}, `not "9Z"`)
	b.wantRefusal("size", 4001, "from 0 to 4000")
	for range effect.MaxKeyframes {
		b.Press("insert")
	}
	b.wantRefusal("insert", nil, "64 keyframes at most")
	b.wantRefusal("duration", 5, "the last keyframe has no duration")
	b.wantRefusal("move", map[string]any{"channel": "1A", "keyframe": 1}, `needs a "field"`)
	b.Press("start")
	b.wantRefusal("duration", effect.MaxLength, "to 18000 at most")
}

func TestOneTurnOfAKnobIsOneUndo(t *testing.T) {
	b := newBench(t, cardFlip)
	for _, rest := range []int{1, 1, 120} {
		b.Set("size", b.machine().Pose().Size-100)
		b.rig.Fields(rest)
	}
	b.Set("size", 10)
	for _, want := range []int{700, 1000} {
		if b.Press("undo"); b.machine().Pose().Size != want {
			t.Errorf("undo gave size %d, want %d", b.machine().Pose().Size, want)
		}
	}
}

func TestUndoKeepsTheLatestChanges(t *testing.T) {
	b := newBench(t, unused)
	for range MaxUndo + 2 {
		b.Press("insert")
	}
	for range MaxUndo {
		b.Press("undo")
	}
	b.wantKeyframesAt(0, 60)
	b.wantRefusal("undo", nil, "nothing to undo")
}

func TestAnyEditsCanBeUndoneAndRedone(t *testing.T) {
	keys := []string{"insert", "modify", "copy", "paste", "delete", "break", "next", "previous", "normal", "new", "play"}
	numbers := []string{"position", "x", "duration", "length", "save", "erase"}
	rapid.Check(t, func(r *rapid.T) {
		b := newBench(t, withBreak)
		m := b.machine()
		for range rapid.IntRange(1, 20).Draw(r, "edits") {
			if rapid.Bool().Draw(r, "key") {
				_ = b.Try(rapid.SampledFrom(keys).Draw(r, "name"), devices.Press, nil) // a refusal is fair
			} else {
				_ = b.Try(rapid.SampledFrom(numbers).Draw(r, "name"), devices.Set, rapid.IntRange(0, 99).Draw(r, "value"))
			}
			b.rig.Fields(3)
		}
		edited, stored := m.Workspace(), m.registers
		if err := edited.Check(); err != nil {
			r.Fatal(err)
		}
		holds := func(workspace effect.Effect, registers [Registers]effect.Effect) bool {
			return m.Workspace().Equal(workspace) && slices.EqualFunc(m.registers[:], registers[:], effect.Effect.Equal)
		}
		for m.Undo() == nil {
			continue
		}
		fresh := newBench(t, withBreak).machine()
		if !holds(fresh.Workspace(), fresh.registers) {
			r.Fatalf("undo left %s", b.stateJSON())
		}
		for m.Redo() == nil {
			continue
		}
		if !holds(edited, stored) {
			r.Fatalf("redo left %s", b.stateJSON())
		}
	})
}
