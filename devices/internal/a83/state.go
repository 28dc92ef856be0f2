package a83

import (
	"fmt"
	"maps"

	"fieldrack/devices/internal/wire/linc"
)

// State is what the panel shows.
type State struct {
	Menu     string `json:"menu"`     // "device" or "setup"
	Selected *int   `json:"selected"` // the address of a slave
	Entry    string `json:"entry"`    // what has been typed on the keypad

	// The displays. None of these changes unless its text does.
	StatusLine string                `json:"status_line"`
	Softkeys   [linc.Softkeys]Legend `json:"softkeys"`
	Left       [linc.Rows]string     `json:"left"`
	Right      [linc.Rows]string     `json:"right"`
	Joystick   string                `json:"joystick"`
	Trackball  string                `json:"trackball"`

	// The timeline.
	Position  int    `json:"position"`  // fields
	Speed     int    `json:"speed"`     // 1000 is play
	Direction int    `json:"direction"` // 1 or -1 from the run key on, through the preroll too
	Timecode  string `json:"timecode"`
	Length    int    `json:"length"`

	// By address.
	Slaves     map[int]SlaveState `json:"slaves"`     // those that are live or dead
	Transports map[int]Transport  `json:"transports"` // of those that are live and field-based

	Register  *int                  `json:"register"` // the one last learned or recalled
	Learned   *int                  `json:"learned"`  // the one last learned
	Recalled  *int                  `json:"recalled"` // the one last recalled
	Learning  bool                  `json:"learning"` // a slave has yet to send its data
	Registers map[int]RegisterState `json:"registers"`
}

// Legend is a softkey as it is shown: 12 characters, or none if it is erased.
type Legend struct {
	Text    string `json:"text"`
	Inverse bool   `json:"inverse"`
}

// SlaveState describes a slave that has been found.
type SlaveState struct {
	Name       string `json:"name"`
	Identity   int    `json:"identity"`
	FieldBased bool   `json:"field_based"`
	Live       bool   `json:"live"`
	Setup
}

// Transport is a slave's last status. That gives a direction and no speed, so
// Speed is play speed either way, or 0; it is also 0 while the slave is silent.
type Transport struct {
	Position int    `json:"position"`
	Speed    int    `json:"speed"`
	Timecode string `json:"timecode"`
}

// RegisterState describes a register that has been learned.
type RegisterState struct {
	Length int             `json:"length"`
	Slaves map[int]Learned `json:"slaves"`
}

func (s *switcher) State() any {
	p, t := &s.panel, &s.timeline
	shown := p.Screen
	if p.Menu == setupMenu {
		shown = s.setupScreen()
	}
	state := State{
		Menu: p.Menu, Selected: optional(p.Selected), Entry: string(p.Keypad), StatusLine: s.statusLine(),
		Left: shown.Rows[0], Right: shown.Rows[1], Joystick: shown.Joystick, Trackball: shown.Trackball,
		Position: t.Position, Speed: s.speed(), Direction: t.Direction, Length: s.memory.Length,
		Timecode: s.rate.FieldCode(int64(t.Position)).String(),
		Slaves:   map[int]SlaveState{}, Transports: map[int]Transport{}, Registers: map[int]RegisterState{},
		Register: optional(p.Register), Learned: optional(p.Learned), Recalled: optional(p.Recalled),
	}
	for n, key := range shown.Keys {
		state.Softkeys[n] = Legend{Text: key.Legend(s.rate.FPS), Inverse: key.Inverse}
	}
	for address := range s.slaves {
		s.describeSlave(&state, address)
	}
	for n, r := range s.registers {
		if r != nil {
			state.Registers[n] = RegisterState{Length: r.Length, Slaves: maps.Clone(r.Slaves)}
		}
	}
	return state
}

func (s *switcher) describeSlave(state *State, address int) {
	slave := &s.slaves[address]
	if slave.Life == absent {
		return
	}
	state.Learning = state.Learning || len(slave.Learning) > 0
	state.Slaves[address] = SlaveState{
		Name: slave.Kind.name(), Identity: int(slave.Kind.Identity), FieldBased: slave.Kind.FieldBased,
		Live: slave.Life == live, Setup: s.memory.Setups[address],
	}
	if s.isFieldBased(address) {
		at := slave.Motion.Location
		transport := Transport{Position: at, Timecode: s.rate.FieldCode(int64(at)).String()}
		if !slave.Doubted {
			transport.Speed = slave.Motion.Direction * linc.Play
		}
		state.Transports[address] = transport
	}
}

func (s *switcher) statusLine() string {
	switch address := s.panel.Selected; {
	case s.panel.Menu == setupMenu:
		return fmt.Sprintf("REMOTE SETUP   *MULTI-DROP*   %d LIVE", s.live().Count())
	case address == none:
		return "REMOTE DEVICE   NO SLAVE HAS ANSWERED"
	default:
		return fmt.Sprintf("REMOTE DEVICE %02d   %s   %s", address, s.slaves[address].Kind.name(), s.condition(address))
	}
}

func optional(n int) *int {
	if n == none {
		return nil
	}
	return &n
}
