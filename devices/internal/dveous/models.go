// Package dveous is the Abekas DVEOUS, a digital video effects unit. It joins the
// machine to an adapter for each protocol, and follows a real unit from afar.
package dveous

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/a53"
	"fieldrack/devices/internal/wire/auxbus"
	"fieldrack/devices/internal/wire/cpl"
	"fieldrack/devices/internal/wire/pbus"
	"fieldrack/devices/internal/wire/sony"
)

// Models lists the family's models.
var Models = []*devices.Model{model}

var model = &devices.Model{
	Name:   "dveous",
	Title:  "Abekas DVEOUS",
	Family: "dveous",
	Connectors: []devices.Connector{
		{Name: "editor", Role: devices.Unit, Protocols: rs422Protocols},
		{Name: "aux", Role: devices.Unit, Protocols: rs422Protocols},
		{Name: "rs232", Role: devices.Unit, Protocols: []*devices.Protocol{a53.Protocol}},
	},
	Labels: machine.Labels(),
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
		devices.Emulate: newUnit,
	},
}

var rs422Protocols = []*devices.Protocol{sony.Protocol, pbus.ProtocolII, pbus.ProtocolI, auxbus.Protocol, cpl.Protocol}

// State is what the panel shows.
type State struct {
	machine.State

	Ports []PortState `json:"ports"`
	// PBus is null for a real unit, which cannot report it.
	PBus *PBusSetup `json:"pbus"`
}

// PortState is what a connector is doing.
type PortState struct {
	Connector string `json:"connector"`
	Protocol  string `json:"protocol"`
	// Note says in a few words how the conversation stands.
	Note string `json:"note"`
	// Fault is empty while all is well.
	Fault string `json:"fault"`
}
