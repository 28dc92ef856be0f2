package machine

import (
	"math"

	"fieldrack/devices/internal/dveous/effect"
)

// State is what the panel shows. Every key is null where it is not known, so for
// a real unit begin with the zero value and fill in what it has reported.
type State struct {
	Effect   *int    `json:"effect"`   // 0 to 99, or -1
	Position *int    `json:"position"` // fields
	Speed    *int    `json:"speed"`    // 1000 is play
	Timecode *string `json:"timecode"`
	Motion   *Motion `json:"motion"`
	Local    *bool   `json:"local"`

	// Course lets a browser work out the position between updates. Without it,
	// the panel shows the reported position and never runs ahead.
	Course *Course `json:"course"`

	Locked *bool `json:"locked"`
	Breaks *bool `json:"breaks"`
	Manual *bool `json:"manual"`
	TBar   *int  `json:"tbar"`

	// Workspace is a whole effect file: to export it, write it out as it is.
	Workspace *effect.File                   `json:"workspace"`
	Editor    *EditorState                   `json:"editor"`
	Registers []RegisterState                `json:"registers"` // those in use
	Sources   map[effect.Channel]Sources     `json:"sources"`
	OnAir     map[effect.Channel]effect.Side `json:"on_air"` // "front", "back" or ""
	// Picture is the output at Position, for scripts. The panel works it out for every field.
	Picture map[effect.Channel]PictureState `json:"picture"`
}

// PictureState is where one channel is on the screen.
type PictureState struct {
	effect.Pose
	// Corners holds x and y, in the units of the pose, from the top left clockwise.
	Corners [4][2]int `json:"corners"`
}

// Course is the rest of the transport's motion, beside position and speed.
type Course struct {
	Phase   int  `json:"phase"`    // thousandths of a field past the position
	StopsAt *int `json:"stops_at"` // where the run will stop by itself, if it will
}

// EditorState is what the editing keys show.
type EditorState struct {
	Channel    effect.Channel `json:"channel"`
	Trial      *effect.Pose   `json:"trial"`
	AutoModify bool           `json:"auto_modify"`
	Edited     bool           `json:"edited"`
	CanPaste   bool           `json:"can_paste"`
	Undo       string         `json:"undo"` // the change that undo takes back, if any
	Redo       string         `json:"redo"`
}

// RegisterState describes a register that holds an effect.
type RegisterState struct {
	Number int `json:"number"`
	Length int `json:"length"`
}

// State returns what the panel shows.
func (m *Machine) State() State {
	state := State{
		Effect: new(m.Effect()), Position: new(m.Position()), Speed: new(m.Speed()),
		Timecode: new(m.Timecode().String()), Motion: new(m.Motion()), Local: new(m.Local()),
		Course: &Course{Phase: int(m.phase())},
		Locked: new(m.Locked()), Breaks: new(m.Breaks()), Manual: new(m.Manual()), TBar: new(m.TBar()),
		Workspace: new(m.Export()),
		Editor: &EditorState{
			Channel: m.editor.Channel, Trial: m.editor.Trial, AutoModify: m.AutoModify(), Edited: m.Edited(),
			CanPaste: m.editor.Clipboard != nil, Undo: latest(m.history.Undo), Redo: latest(m.history.Redo),
		},
		Registers: []RegisterState{},
		Sources:   map[effect.Channel]Sources{},
		OnAir:     map[effect.Channel]effect.Side{},
		Picture:   describe(m.Picture()),
	}
	if stop, stops := m.stopsAt(); stops {
		state.Course.StopsAt = &stop
	}
	for n, e := range m.registers {
		if !e.Empty() {
			state.Registers = append(state.Registers, RegisterState{Number: n, Length: e.Length()})
		}
	}
	for c := range effect.Channels {
		state.Sources[c], state.OnAir[c] = m.Sources(c), m.Visible(c)
	}
	return state
}

// describe leaves out the channels that have nothing to show.
func describe(picture effect.Picture) map[effect.Channel]PictureState {
	described := map[effect.Channel]PictureState{}
	for c, pose := range picture {
		if pose.Facing() == effect.Neither {
			continue
		}
		state := PictureState{Pose: pose}
		for i, corner := range pose.Corners() {
			state.Corners[i] = [2]int{int(math.Round(corner.X * effect.Whole)), int(math.Round(-corner.Y * effect.Whole))}
		}
		described[effect.Channel(c)] = state
	}
	return described
}
