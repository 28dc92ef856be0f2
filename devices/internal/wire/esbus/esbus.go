// Package esbus is the supervisory level of the EBU/SMPTE control bus: BREAK,
// addresses, polls and checked blocks. What a block holds is a dialect's affair.
//
// A unit speaks it through a [Tributary], and a device in remote mode through a
// [Controller]. A [Tap] and [NewMonitor] follow other people's conversations.
package esbus

import (
	"fmt"
	"time"

	"fieldrack/devices"
)

// The supervisory characters.
const (
	charGRP = 0x01 // group assign; one more byte follows
	charSTX = 0x02 // start of a block
	charESC = 0x03 // escape to a maker's own protocol
	charACK = 0x04
	charNAK = 0x05
	charBSY = 0x06
	charRST = 0x07
	charSVC = 0x08 // service request: a block is waiting
	charTEN = 0x09 // transmit enable
)

// MaxMessage is the longest message that a block can hold.
const MaxMessage = 256

// Line holds the standard's line settings.
var Line = devices.Line{Baud: 38400, Parity: devices.EvenParity}

// AddressParam describes a tributary's select address.
var AddressParam = &devices.Param{
	Help: "The select address: even, with bit 7 set in both bytes. The poll address is one more.",
	Kind: devices.NumberKind, Min: int(firstTributary), Max: 0xFFFE, Step: 2, Bits: int(allCall),
	Hex: true, Default: int(firstTributary),
}

// Settings are the keys that every ESbus port takes.
var Settings = []devices.Param{{
	Name: "timeout_ms", Help: "Milliseconds of silence after which a message half received is dropped.",
	Kind: devices.NumberKind, Min: 2, Max: 10000, Default: 100,
}}

func timeout(config *devices.PortConfig) time.Duration {
	return time.Duration(config.Settings.Int("timeout_ms"))*time.Millisecond + config.Medium.Jitter()
}

// address is two bytes, high first, each with bit 7 set. Bit 0 makes it a poll.
//
//	8080         all-call
//	8082 - 81FE  groups 1 to 127
//	8280 - FFFF  single tributaries
type address uint16

const (
	addressBit             = 0x80
	pollBit        address = 1
	allCall        address = 0x8080
	firstTributary address = 0x8280
)

func (a address) isPoll() bool  { return a&pollBit != 0 }
func (a address) isGroup() bool { return a < firstTributary && !a.isPoll() }

// group returns the number of the group that a selects, which is 0 for all-call.
func (a address) group() int { return int(a>>8&1)<<6 | int(a&0x7F)>>1 }

func (a address) append(dst []devices.Symbol) []devices.Symbol {
	return devices.AppendBytes(dst, byte(a>>8), byte(a))
}

func (a address) String() string {
	switch {
	case a == allCall:
		return "Select all"
	case a.isGroup():
		return fmt.Sprintf("Select group %d", a.group())
	case a.isPoll():
		return fmt.Sprintf("Poll %04X", uint16(a&^pollBit))
	default:
		return fmt.Sprintf("Select %04X", uint16(a))
	}
}

// The byte after GRP.
const (
	joinBit   = 0x80 // clear to leave
	groupMask = 0x7F // 0 is every group
)

// AppendBlock appends a message of 1 to [MaxMessage] bytes as a block:
//
//	STX  count  message…  checksum
//
// A count of 0 is 256. Count, message and checksum add up to 0.
func AppendBlock(dst []devices.Symbol, message []byte) []devices.Symbol {
	count := byte(len(message))
	dst = devices.AppendBytes(dst, charSTX, count)
	dst = devices.AppendBytes(dst, message...)
	return devices.AppendBytes(dst, -(count + sum(message)))
}

func messageLength(count byte) int { return int(count-1) + 1 }

func sum(data []byte) (total byte) {
	for _, b := range data {
		total += b
	}
	return total
}

// call appends a BREAK, where the port can carry one, and an address.
func call(dst []devices.Symbol, config *devices.PortConfig, a address) []devices.Symbol {
	if config.CarriesBreak {
		dst = append(dst, devices.Break)
	}
	return a.append(dst)
}

// Addressed returns all that a controller sends to give a port's unit one
// message: BREAK, the select address and the block.
func Addressed(config *devices.PortConfig, message []byte) []devices.Symbol {
	return AppendBlock(call(nil, config, address(config.Address)), message)
}

// Seal adds the checksum to symbols that end in a block without one, and leaves
// anything else as it is.
func Seal(symbols []devices.Symbol) []devices.Symbol {
	var d decoder
	for _, s := range symbols {
		d.feed(s)
	}
	if len(d.Held) < 2 {
		return symbols
	}
	return devices.AppendBytes(symbols, -sum(d.Held[1:]))
}

// Commands are the supervisory messages, for a dialect's send box.
var Commands = []devices.Command{
	{
		Name: "Poll", Direction: devices.ToUnit,
		Build: func(port *devices.PortConfig, _ devices.Values) ([]devices.Symbol, error) {
			return call(nil, port, address(port.Address)|pollBit), nil
		},
	},
	{
		Name: "Fetch a reply (TEN)", Direction: devices.ToUnit,
		Build: func(port *devices.PortConfig, _ devices.Values) ([]devices.Symbol, error) {
			return append(call(nil, port, address(port.Address)), charTEN), nil
		},
	},
	groupCommand("Join a group", joinBit),
	groupCommand("Leave a group", 0),
}

func groupCommand(name string, join byte) devices.Command {
	return devices.Command{
		Name: name, Direction: devices.ToUnit,
		Params: []devices.Param{{
			Name: "group", Help: "The group, or 0 for every group.", Kind: devices.NumberKind, Max: groupMask, Default: 1,
		}},
		Build: func(port *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
			return devices.AppendBytes(call(nil, port, address(port.Address)), charGRP, join|byte(values.Int("group"))), nil
		},
	}
}
