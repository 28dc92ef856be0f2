// Package vs2016 is the Kramer VS-2016, a video switcher with sixteen inputs
// and one output.
package vs2016

import (
	"fmt"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/vs2016"
)

// Models lists the family's models.
var Models = []*devices.Model{model}

var model = &devices.Model{
	Name:   "vs2016",
	Title:  "Kramer VS-2016",
	Family: "vs2016",
	Connectors: []devices.Connector{{
		Name:      "rs232",
		Role:      devices.Unit,
		Protocols: []*devices.Protocol{wire.Protocol},
		Followed:  []*devices.Protocol{wire.Protocol},
	}},
	Labels: inputLabels(),
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
		devices.Emulate: newSwitcher,
		devices.Remote:  newRemote,
		devices.Tap:     newTap,
	},
}

// State is what the panel shows.
type State struct {
	// Input is 1 to 16, or 0 when the output is off. It is null until a real
	// unit has reported it.
	Input   *int `json:"input"`
	Machine int  `json:"machine"`
	// ReplySwitch is DIP switch 5 of bank 2. It is null for a real unit, which
	// cannot report it.
	ReplySwitch *bool `json:"reply_switch"`
}

// inputLabels names the inputs after the test pictures that the monitor draws.
func inputLabels() []devices.Label {
	sources := [wire.Inputs]string{
		"BARS", "CAM 1", "CAM 2", "CAM 3", "VT A", "VT B", "CLOCK", "CAPTION",
		"WEATHER", "SPORT", "TEST CARD", "GRID", "RAMP", "BURST", "ZONE", "IDENT",
	}
	labels := make([]devices.Label, len(sources))
	for i, source := range sources {
		labels[i] = devices.Label{Name: inputName(i + 1), Default: source}
	}
	return labels
}

func inputName(input int) string { return fmt.Sprintf("input-%d", input) }

// frontKeys returns the sixteen input keys and OFF, which routes input 0.
func frontKeys(route func(input int) error) []devices.Control {
	keys := make([]devices.Control, 0, wire.Inputs+1)
	for input := 1; input <= wire.Inputs; input++ {
		help := fmt.Sprintf("Connects input %d to the output.", input)
		keys = append(keys, devices.Key(inputName(input), help, func() error { return route(input) }))
	}
	return append(keys, devices.Key("off", "Disconnects every input from the output.", func() error { return route(0) }))
}

func summary(input int) string {
	if input == 0 {
		return "Output off"
	}
	return fmt.Sprintf("Input %d", input)
}
