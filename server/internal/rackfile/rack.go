// Package rackfile reads, checks and writes the description of a rack.
package rackfile

import (
	"fieldrack/devices"
	"fieldrack/server/internal/ports"
)

// Rack is a checked description, with every default filled in. It is not
// changed once made: an edit makes a new one.
type Rack struct {
	ID      string
	Name    string
	Video   devices.Video
	Devices []Device // from the top of the rack down
}

// Device is one [[device]] table.
type Device struct {
	ID       string
	Name     string // the model's title unless given
	Model    *devices.Model
	Mode     devices.Mode
	ReadOnly bool           // remote mode only: send nothing but queries
	Settings devices.Values // a value for each of the model's Settings

	// Ports holds one for each of the model's connectors, in the model's order,
	// whether the file lists it or not. In remote and tap mode it holds only the
	// connectors that can be followed, and a tap may have one twice.
	Ports []Port
}

// Port is one [[device.port]] table.
type Port struct {
	Connector string
	Protocol  *devices.Protocol
	Address   int
	Attach    ports.Address // a pty's path is absolute
	Line      devices.Line
	Marks     bool              // always set where the protocol needs marks and the port has that form
	Direction devices.Direction // tap mode only
	Settings  devices.Values    // a value for each of Protocol.SettingsIn
}

// Device returns the device with that id, or nil.
func (r *Rack) Device(id string) *Device {
	for i := range r.Devices {
		if r.Devices[i].ID == id {
			return &r.Devices[i]
		}
	}
	return nil
}

// Role returns the part that the device plays on one of its ports.
func (d *Device) Role(port *Port) devices.Role {
	return d.Model.Connector(port.Connector).RoleIn(d.Mode, port.Protocol)
}
