// Package vs2016 is the two-byte RS-232 protocol of the Kramer VS-2016 switcher.
package vs2016

import (
	"fmt"

	"fieldrack/devices"
)

// A message is two bytes, the same in both directions:
//
//	bit     7   6   5   4   3   2   1   0
//	first   0   D   0   0   machine - 1
//	second  1   command     data
//
// D, the destination bit, is set in what a switcher sends.
const (
	secondBit      = 0x80
	destinationBit = 0x40
	reservedBits   = 0x30
	commandShift   = 4
	commandMask    = 0x07
	nibbleMask     = 0x0F
)

const (
	// Machines is how many switchers can share a line.
	Machines = 16
	// Inputs is how many inputs each has.
	Inputs = 16
	// MachineType is the data of a VS-2016's answer to GetType.
	MachineType = 0x0A
)

// Command is what a message asks for, or answers.
type Command uint8

// The commands. Codes 4 to 7 are not defined.
const (
	SetInput  Command = 0 // the data is the input less one
	SetOff    Command = 1
	GetStatus Command = 2 // answered as SetInput or SetOff
	GetType   Command = 3
)

// Message is a command to a switcher, or its reply.
type Message struct {
	Machine int // 1 to 16
	Reply   bool
	Command Command
	Data    byte // 0 to 15
}

// Route returns the message that connects an input, or turns the output off if
// input is 0.
func Route(machine, input int) Message {
	if input == 0 {
		return Message{Machine: machine, Command: SetOff}
	}
	return Message{Machine: machine, Command: SetInput, Data: byte(input - 1)}
}

// Input is the reverse of Route. It reports false for other commands.
func (m Message) Input() (input int, ok bool) {
	if m.Command == SetInput {
		return int(m.Data) + 1, true
	}
	return 0, m.Command == SetOff
}

// Append appends the message's two bytes to dst.
func (m Message) Append(dst []devices.Symbol) []devices.Symbol {
	first := byte(m.Machine-1) & nibbleMask
	if m.Reply {
		first |= destinationBit
	}
	return devices.AppendBytes(dst, first, secondBit|byte(m.Command)<<commandShift|m.Data&nibbleMask)
}

// String puts the message into words.
func (m Message) String() string {
	return fmt.Sprintf("Machine %d: %s", m.Machine, m.meaning())
}

func (m Message) meaning() string {
	switch {
	case m.Command == SetInput && m.Reply:
		return fmt.Sprintf("input %d is on", m.Data+1)
	case m.Command == SetInput:
		return fmt.Sprintf("select input %d", m.Data+1)
	case m.Command == SetOff && m.Reply:
		return "the output is off"
	case m.Command == SetOff:
		return "turn the output off"
	case m.Command == GetStatus && !m.Reply:
		return "get status"
	case m.Command == GetType && m.Reply:
		return fmt.Sprintf("the machine type is %02X", m.Data)
	case m.Command == GetType:
		return "get machine type"
	default:
		return fmt.Sprintf("undefined command %d", m.Command)
	}
}
