// Package albertlink is the serial protocol of the Economatics SmartBox: the
// jobs of its operating system, and the AlbertLink events that take their place
// once a host has started the language engine.
//
// Nothing on this line has a frame, a length or a checksum. What a byte means
// depends on all that came before it in both directions, so every party follows
// the line with a [Conversation].
package albertlink

import "fieldrack/devices"

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:       "albertlink",
	Title:      "SmartBox AlbertLink",
	Line:       devices.Line{Baud: 9600, Parity: devices.NoParity},
	NewMonitor: func(*devices.PortConfig) devices.Monitor { return &monitor{talk: NewConversation()} },
	Commands:   commands(),
}
