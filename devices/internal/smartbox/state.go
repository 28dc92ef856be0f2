package smartbox

import (
	"fieldrack/devices/internal/smartbox/board"
	"fieldrack/devices/internal/smartbox/terminal"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// State is what the panel shows. What a real box has not reported, or cannot, is
// null or empty.
type State struct {
	Inputs   []bool   `json:"inputs"`
	Outputs  []bool   `json:"outputs"` // at this instant, so a pulsing one comes and goes
	Pulsing  []bool   `json:"pulsing"`
	Motors   []string `json:"motors"` // "halted", "forward" or "backward"
	Power    []int    `json:"power"`  // percent
	Analogue []int    `json:"analogue"`
	Sensors  []string `json:"sensors"`
	Clock    *Clock   `json:"clock"`

	Running *bool `json:"running"`
	// Program is the procedure that the command called, and Procedure the one
	// that it has got to, at Line.
	Program   string `json:"program"`
	Procedure string `json:"procedure"`
	Line      int    `json:"line"`
	Tracing   *bool  `json:"tracing"`

	Procedures    []workspace.Procedure `json:"procedures"`
	Labels        []workspace.Label     `json:"labels"`
	ProcedureFile string                `json:"procedure_file"`
	Free          *int                  `json:"free"`
	Version       string                `json:"version"`

	// Host is who gets the box's events: "panel" or "serial".
	Host      string             `json:"host"`
	Console   terminal.Screen    `json:"console"`
	Printer   terminal.Screen    `json:"printer"`
	Question  *terminal.Question `json:"question"`
	Editing   terminal.Editing   `json:"editing"`
	WantsKeys bool               `json:"wants_keys"`
	Stepping  bool               `json:"stepping"`
	Held      bool               `json:"held"`
	Files     []terminal.File    `json:"files"`
}

// Clock is the box's stopwatch.
type Clock struct {
	Running      bool `json:"running"`
	Centiseconds int  `json:"centiseconds"`
}

// The values of [State.Host].
const (
	panelHost  = "panel"
	serialHost = "serial"
)

func bits(b byte) []bool {
	lines := make([]bool, board.Lines)
	for i := range lines {
		lines[i] = b>>i&1 != 0
	}
	return lines
}

func (s *State) showPorts(ports wire.Ports, clockRunning bool) {
	s.Running, s.Inputs, s.Outputs = new(ports.Running), bits(ports.Inputs), bits(ports.Outputs)
	s.Clock = &Clock{Running: clockRunning, Centiseconds: int(ports.Clock / wire.Centisecond)}
	for motor := range board.Motors {
		s.Motors = append(s.Motors, board.DirectionOf(ports.Motors, motor).String())
	}
	for _, reading := range ports.Analogue {
		s.Analogue = append(s.Analogue, int(reading))
	}
}

func (s *State) showSensors(ids []byte) {
	for _, id := range ids {
		s.Sensors = append(s.Sensors, board.SensorName(id))
	}
}

func summary(running bool, program string) string {
	switch {
	case !running:
		return "Ready"
	case program == "":
		return "Running"
	default:
		return "Running " + program
	}
}
