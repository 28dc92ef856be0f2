package machine

import (
	"encoding/json"
	"strings"
	"testing"

	"fieldrack/devices/internal/devicetest"
)

func (b bench) wantRegister(n, length int, name string) {
	b.t.Helper()
	if m := b.machine(); m.Register(n).Length() != length || m.Name(n) != name {
		b.t.Fatalf("register %d is %q, %d fields; want %q, %d", n, m.Name(n), m.Register(n).Length(), name, length)
	}
}

func TestRecall(t *testing.T) {
	b := newBench(t, cardFlip)
	b.Press("play")
	b.rig.Fields(9)
	b.Set("recall", 99)
	b.wantTransport(0, 0, Stopped)
	if m := b.machine(); m.Effect() != 99 || !m.Workspace().Empty() {
		t.Errorf("the empty register gave effect %d", m.Effect())
	}
	b.wantRefusal("recall", 100, "from 0 to 99, got 100")
	b.wantRefusal("save", 3, "no keyframes to save")
	b.wantRefusal("erase", 99, "register 99 is empty already")
	for _, n := range []int{-1, 100} {
		if err := b.machine().Recall(n); err == nil || !strings.Contains(err.Error(), "they are 0 to 99") {
			t.Errorf("register %d gave %v", n, err)
		}
	}
}

func TestOverwritingAndDeletingCanBeUndone(t *testing.T) {
	b := newBench(t, cardFlip)
	b.Set("save", withBreak)
	b.wantRegister(withBreak, 150, "OVER SHOULDER")
	b.Set("erase", withBreak)
	b.wantRegister(withBreak, 0, "")
	b.Press("undo", "undo")
	if b.machine().Effect() != cardFlip {
		t.Errorf("effect %d is loaded", b.machine().Effect())
	}
	b.Restart()
	b.wantRegister(withBreak, 180, "OVER SHOULDER")
}

func TestUndoingASaveLeavesAnEffectRecalledSince(t *testing.T) {
	b := newBench(t, cardFlip)
	b.Set("save", unused)
	b.wantRegister(unused, 150, "CARD FLIP")
	b.Set("recall", withBreak)
	b.Press("undo")
	b.wantRegister(unused, 0, "")
	if b.machine().Effect() != withBreak {
		t.Errorf("effect %d is loaded", b.machine().Effect())
	}
}

func TestUndoBringsBackWorkThatARecallReplaced(t *testing.T) {
	b := newBench(t, cardFlip)
	b.Set("x", 77)
	b.Set("recall", withBreak)
	b.Press("undo")
	if m := b.machine(); m.Effect() != cardFlip || m.Pose().X != 77 {
		t.Errorf("effect %d has pose %+v", m.Effect(), m.Pose())
	}
}

func TestExportAndImport(t *testing.T) {
	exported := devicetest.StateOf[struct{ Workspace json.RawMessage }](newBench(t, withBreak).Unit).Workspace
	for _, value := range []any{exported, "\uFEFF" + string(exported), map[string][]byte{"base64": exported}} {
		b := newBench(t, cardFlip)
		b.Set("import", value)
		if m := b.machine(); m.Effect() != NoEffect || !m.Workspace().Equal(m.Register(withBreak)) {
			t.Errorf("the import gave %s", b.stateJSON())
		}
		b.Set("save", cardFlip)
		b.wantRegister(cardFlip, 180, "OVER SHOULDER")
		b.wantRefusal("import", strings.Replace(string(exported), `"size":400`, `"size":-4`, 1),
			"nothing was imported: channel 1A: keyframe 2: size must be from 0 to 4000, not -4")
	}
}
