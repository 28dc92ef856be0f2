package linc

import "fieldrack/devices"

// The names of the port settings. Each end reads only its own.
const (
	WaitSetting      = "wait_ms"
	IdentitySetting  = "identity"
	RollDelaySetting = "roll_delay"
)

// SlaveAddress is for the connector of a slave. The protocol has no address of its
// own, since a master has none.
var SlaveAddress = new(number("", "The slave's address.", 0, Addresses-1, 0))

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:       "linc",
	Title:      "Abekas LINC",
	Line:       devices.Line{Baud: 38400, Parity: devices.EvenParity},
	NeedsMarks: true,
	Settings: []devices.Param{
		number(WaitSetting, "Milliseconds that the master waits for a polled slave, except on a cable.", 1, 250, 2),
		identity(),
		number(RollDelaySetting, "Fields by which a slave delays a run from rest, to match slower ones.", 0, MaxRollDelay, 0),
	},
	NewMonitor: func(*devices.PortConfig) devices.Monitor { return &monitor{} },
	Commands:   append(masterOffers(), slaveOffers()...),
}

func number(name, help string, low, high, initial int) devices.Param {
	return devices.Param{Name: name, Help: help, Kind: devices.NumberKind, Min: low, Max: high, Default: initial}
}

func identity() devices.Param {
	p := number(IdentitySetting, "The device number that a slave gives in its status.", 1, 0xFF, DVEOUSIdentity)
	p.Hex, p.Except = true, reservedIdentities
	return p
}
