// Package dveous is the Abekas DVEOUS, a digital video effects unit. It joins the
// machine to an adapter for each protocol, and follows a real unit from afar.
package dveous

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/a53"
	"fieldrack/devices/internal/wire/auxbus"
	"fieldrack/devices/internal/wire/cpl"
	"fieldrack/devices/internal/wire/linc"
	"fieldrack/devices/internal/wire/pbus"
	"fieldrack/devices/internal/wire/smpte"
	"fieldrack/devices/internal/wire/sony"
)

// Models lists the family's models.
var Models = []*devices.Model{model}

var model = &devices.Model{
	Name:   "dveous",
	Title:  "Abekas DVEOUS",
	Family: "dveous",
	Connectors: []devices.Connector{
		{Name: "editor", Role: devices.Unit, Protocols: rs422Protocols, Followed: followed},
		{Name: "aux", Role: devices.Unit, Protocols: rs422Protocols, Followed: followed},
		{Name: "linc", Role: devices.Unit, Protocols: []*devices.Protocol{linc.Protocol}, Address: linc.SlaveAddress},
		{Name: "rs232", Role: devices.Unit, Protocols: []*devices.Protocol{a53.Protocol}},
	},
	Labels: machine.Labels(),
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
		devices.Emulate: newUnit,
		devices.Remote:  newRemote,
		devices.Tap:     newTap,
	},
}

var (
	rs422Protocols = []*devices.Protocol{
		sony.Protocol, smpte.Protocol, pbus.ProtocolII, pbus.ProtocolI, auxbus.Protocol, cpl.Protocol,
	}
	// followed lists the protocols in which a unit tells what it is doing.
	followed = []*devices.Protocol{sony.Protocol, smpte.Protocol}
)

// State is what the panel shows.
type State struct {
	machine.State

	Ports []PortState `json:"ports"`
	// PBus is null for a real unit, which cannot report it.
	PBus *PBusState `json:"pbus"`
	// Deck is null for an emulated unit.
	Deck *Deck `json:"deck"`
}

// Deck is the rest of what a real unit has reported, in words.
type Deck struct {
	Type   string `json:"type"`   // "Device type F0 06"
	Status string `json:"status"` // "play, standby, servo lock"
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
