// Package a83 is the part of an Abekas A83 switcher that is master of a LINC line:
// its timeline and registers, its peripheral keys, and the two EL displays that
// it lends to slaves.
package a83

import (
	"strconv"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

// Models lists the family's models.
var Models = []*devices.Model{model}

var model = &devices.Model{
	Name:   "a83",
	Title:  "Abekas A83",
	Family: "a83",
	Connectors: []devices.Connector{{
		Name: "linc", Role: devices.Controller, Protocols: []*devices.Protocol{linc.Protocol},
	}},
	Labels: slaveLabels(),
	Modes:  map[devices.Mode]func(devices.Host) (devices.Device, error){devices.Emulate: newSwitcher},
}

func slaveLabels() []devices.Label {
	labels := make([]devices.Label, linc.Addresses)
	for address := range labels {
		labels[address].Name = "slave-" + strconv.Itoa(address)
	}
	return labels
}
