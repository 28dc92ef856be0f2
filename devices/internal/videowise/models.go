// Package videowise is a VideoWise CCTV system: a video matrix, the receivers
// that drive its cameras, and the keyboard that works both. The devices share
// nothing but the packets on their bus.
package videowise

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/wire/pelcod"
	wire "fieldrack/devices/internal/wire/videowise"
)

const (
	family        = "videowise"
	domeConnector = "dome"
)

// Models lists the family's models.
var Models = []*devices.Model{keyboardModel, matrixModel, receiverModel}

var (
	busProtocols = []*devices.Protocol{wire.Protocol}
	bus          = devices.Connector{Name: "bus", Role: devices.Peer, Protocols: busProtocols, Followed: busProtocols}

	maxBaud = devices.Param{
		Name: "max_baud", Help: "The highest baud rate that the device can be switched to.",
		Kind: devices.NumberKind, Min: 1200, Max: 57600, Default: 57600,
	}
)

var keyboardModel = &devices.Model{
	Name:       "videowise-keyboard",
	Title:      "VideoWise keyboard",
	Family:     family,
	Connectors: []devices.Connector{{Name: bus.Name, Role: bus.Role, Protocols: busProtocols}},
	Settings: []devices.Param{
		maxBaud,
		{
			Name: "matrix", Help: "The address of the matrix that the keyboard works.",
			Kind: devices.NumberKind, Max: wire.MaxAddress, Hex: true, Default: 1,
		},
		{
			Name: "receivers", Help: "The highest address at which the baud rate search looks for a receiver.",
			Kind: devices.NumberKind, Max: wire.MaxAddress, Default: 24,
		},
	},
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){devices.Emulate: newKeyboard},
}

var matrixModel = &devices.Model{
	Name:       "videowise-matrix",
	Title:      "VideoWise matrix",
	Family:     family,
	Connectors: []devices.Connector{bus},
	Settings: []devices.Param{
		maxBaud,
		{
			Name: "size", Help: "Camera inputs by monitor outputs.",
			Kind: devices.ChoiceKind, Choices: []string{"24x8", "48x16", "56x16", "156x32"}, Default: "24x8",
		},
		{
			Name: "alarm_inputs", Help: "How many alarm inputs are fitted, in sixteens.",
			Kind: devices.NumberKind, Min: 16, Max: wire.MaxInputs, Step: 16, Default: 16,
		},
		{
			Name: "announce", Help: "Tells every keyboard, unasked, when an alarm or a sequence changes something.",
			Kind: devices.SwitchKind, Default: true,
		},
	},
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
		devices.Emulate: newMatrix,
		devices.Remote:  remoteOf(newMatrixMirror),
		devices.Tap:     tapOf(newMatrixMirror),
	},
}

var receiverModel = &devices.Model{
	Name:   "videowise-receiver",
	Title:  "VideoWise receiver",
	Family: family,
	Connectors: []devices.Connector{
		bus,
		{Name: domeConnector, Role: devices.Controller, Protocols: []*devices.Protocol{pelcod.Protocol}},
	},
	Settings: []devices.Param{maxBaud},
	Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
		devices.Emulate: newReceiver,
		devices.Remote:  remoteOf(newReceiverMirror),
		devices.Tap:     tapOf(newReceiverMirror),
	},
}
