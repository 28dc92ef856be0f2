// Package smartbox is the Economatics SmartBox, a control box for schools with
// an interpreter inside it. The language is in the packages below this one.
package smartbox

import (
	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// Models lists the family's models.
var Models = []*devices.Model{model}

var model = &devices.Model{
	Name:   "smartbox",
	Title:  "Economatics SmartBox",
	Family: "smartbox",
	Connectors: []devices.Connector{{
		Name:      "serial",
		Role:      devices.Unit,
		Protocols: []*devices.Protocol{wire.Protocol},
		Followed:  []*devices.Protocol{wire.Protocol},
	}},
	Labels: []devices.Label{{Name: "bench", Default: "BENCH 1"}},
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
		devices.Emulate: newBox,
		devices.Remote:  newRemote,
		devices.Tap:     newTap,
	},
}
