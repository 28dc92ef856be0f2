package machine

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/dveous/effect"
)

// bare is a machine with no connectors.
type bare struct{ *Machine }

func (bare) Connect(devices.Port) devices.Adapter { return nil }
func (b bare) State() any                         { return b.Machine.State() }

var model = &devices.Model{
	Name: "dveous", Labels: Labels(),
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
		devices.Emulate: func(host devices.Host) (devices.Device, error) {
			m, err := New(host)
			return bare{m}, err
		},
	},
}

// The samples that the tests lean on.
const (
	withBreak = 2 // 180 fields, with a break at 60
	cardFlip  = 4 // 150 fields, with keyframes of 1A at 0, 75 and 150
	unused    = 42
)

type bench struct {
	*devicetest.Unit
	t   *testing.T
	rig *devicetest.Rig
}

func newBench(t *testing.T, register int) bench {
	t.Helper()
	rig := devicetest.NewRig(t, devicetest.NTSC)
	b := bench{rig.Add(model, devicetest.Setup{}), t, rig}
	b.Set("recall", register)
	return b
}

func (b bench) machine() *Machine { return b.Device().(bare).Machine }

func (b bench) wantTransport(position, speed int, motion Motion) {
	b.t.Helper()
	state := devicetest.StateOf[State](b.Unit)
	if *state.Position != position || *state.Speed != speed || *state.Motion != motion {
		b.t.Fatalf("the transport is at %d, speed %d, %s; want %d, %d, %s",
			*state.Position, *state.Speed, *state.Motion, position, speed, motion)
	}
}

// wantRefusal presses a key, or sets a control if there is a value.
func (b bench) wantRefusal(control string, value any, cause string) {
	b.t.Helper()
	action := devices.Set
	if value == nil {
		action = devices.Press
	}
	before := b.stateJSON()
	if err := b.Try(control, action, value); err == nil || !strings.Contains(err.Error(), cause) {
		b.t.Errorf("%s gave %v, want %q", control, err, cause)
	}
	if after := b.stateJSON(); after != before {
		b.t.Errorf("%s was refused, yet the state went from\n%s to\n%s", control, before, after)
	}
}

func (b bench) stateJSON() string {
	text, _ := json.Marshal(b.Device().State())
	return string(text)
}

func TestANewUnit(t *testing.T) {
	u := devicetest.NewRig(t, devicetest.PAL).Add(model, devicetest.Setup{})
	state := devicetest.StateOf[State](u)
	if *state.Effect != 1 || *state.Timecode != "00:00:00:00" || state.Workspace.Name != "FLY AROUND" {
		t.Errorf("effect %d, %q, is at %s", *state.Effect, state.Workspace.Name, *state.Timecode)
	}
	if r := state.Registers; len(r) != 8 || r[0].Number != 1 || r[7].Number != 8 {
		t.Errorf("the registers in use are %v", r)
	}
	if got := u.Status().Summary; got != "Stopped in effect 1" {
		t.Errorf("the summary is %q", got)
	}
}

func TestAStateThatKnowsNothingIsAllNull(t *testing.T) {
	text, _ := json.Marshal(State{})
	if keys, nulls := strings.Count(string(text), ":"), strings.Count(string(text), ":null"); keys != nulls {
		t.Errorf("got %s", text)
	}
}

func TestLockAndLocal(t *testing.T) {
	b := newBench(t, cardFlip)
	b.machine().SetLocked(true)
	values := map[devices.Kind]any{devices.NumberKind: 1, devices.SwitchKind: true, devices.DataKind: struct{}{}}
	for _, control := range b.machine().Controls() {
		value := values[control.Kind]
		if control.Kind == devices.ChoiceKind {
			value = control.Choices[0]
		}
		if control.Name != "local" {
			b.wantRefusal(control.Name, value, "a controller has locked the panel")
		}
	}
	b.Press("local")
	b.machine().SetLocked(true)
	b.Press("play")
	if alarms := b.Status().Alarms; len(alarms) != 1 || alarms[0].Name != "local" {
		t.Errorf("the alarms are %v", alarms)
	}
}

func TestOnAirFollowsThePicture(t *testing.T) {
	b := newBench(t, cardFlip)
	b.Press("play")
	changes := b.Changes
	for _, want := range []struct {
		after int
		side  effect.Side
	}{{74, effect.Front}, {1, effect.Neither}, {1, effect.Back}} {
		b.rig.Fields(want.after)
		if got := devicetest.StateOf[State](b.Unit).OnAir; got[effect.Channel1A] != want.side || got[effect.Channel1B] != "" {
			t.Errorf("at field %d on air is %q, want 1A's %q", b.machine().Position(), got, want.side)
		}
	}
	if got := b.Changes - changes; got != 2 {
		t.Errorf("browsers were told %d times, want once for each change of side", got)
	}
}

func TestSources(t *testing.T) {
	b := newBench(t, cardFlip)
	revision := b.machine().Revision()
	b.Set("front-2b", 64)
	b.Set("back-2b", 0)
	if got := b.machine().Sources(effect.Channel2B); got != (Sources{64, 0}) || b.machine().Revision() == revision {
		t.Errorf("the sources are %v at revision %d", got, b.machine().Revision())
	}
	if err := b.machine().SetSource(effect.Channel1A, effect.Front, 65); !errors.Is(err, devices.ErrBadInput) {
		t.Errorf("source 65 gave %v", err)
	}
}

func TestWhatSurvivesARestart(t *testing.T) {
	b := newBench(t, cardFlip)
	b.Set("size", 400)
	b.Set("save", unused)
	b.Set("erase", withBreak)
	b.Set("x", 123)
	b.Set("back-1b", 33)
	b.Press("breaks", "play")
	b.Restart()

	m := b.machine()
	b.wantTransport(0, 0, Stopped)
	if m.Effect() != unused || m.Pose().X != 123 || !m.Edited() || m.Register(unused).At(0)[0].Size != 400 {
		t.Errorf("effect %d came back as %+v", m.Effect(), m.Pose())
	}
	if !m.Register(withBreak).Empty() || m.Breaks() || m.Sources(effect.Channel1B).Back != 33 {
		t.Errorf("a deleted sample, the breaks switch or a source was forgotten: %s", b.stateJSON())
	}
}

func TestDamagedStorageIsAnError(t *testing.T) {
	for key, stored := range map[string]string{
		"effect-7":  `{"1A": [{"field": 5}, {"field": 2}]}`,
		"workspace": `{"number": 100}`,
		"setup":     `[]`,
	} {
		b := newBench(t, cardFlip)
		b.Saved[key] = json.RawMessage(stored)
		if _, err := New(b.Unit); err == nil || !strings.Contains(err.Error(), "stored") {
			t.Errorf("%s gave %v", key, err)
		}
	}
}

func TestASnapshotGoesOnTheSame(t *testing.T) {
	play := func(resume bool) string {
		b := newBench(t, withBreak)
		b.Set("channel", "1B")
		b.Press("copy")
		b.Set("size", 700)
		b.machine().Run(Var, 333, ToBreaks)
		b.rig.Fields(10)
		if resume {
			b.Resume()
		}
		b.rig.Fields(10)
		running := b.stateJSON()
		b.Press("paste", "undo", "undo")
		return running + b.stateJSON()
	}
	if straight, resumed := play(false), play(true); straight != resumed {
		t.Errorf("got\n%s, want\n%s", resumed, straight)
	}
}
