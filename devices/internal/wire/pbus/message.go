// Package pbus is the Grass Valley Peripheral Bus, on which a switcher makes
// other equipment learn and recall along with its own registers.
package pbus

import (
	"fmt"
	"strconv"
	"strings"

	"fieldrack/devices"
)

// A message is a key letter, fields of upper-case hex digits, and CR:
//
//	Learn    L  map(6)     register(3)
//	Recall   R  map(6)     register(3)
//	Trigger  T  map(6)     function(1)
//	Query    Q  device(2)
//	Name     Q  up to 16 characters, from a device
//	Read     S  device(2)  register(3)       R in place of S is also in use
//	Write    W  device(2)  register(3)  up to 16 characters
//
// Bit n of a map stands for device n.
const (
	mapDigits      = 6
	deviceDigits   = 2
	registerDigits = 3
	functionDigits = 1
	maxText        = 16
	terminator     = '\r'
)

// How many there are of each.
const (
	Devices   = 24
	Registers = 1 << (4 * registerDigits)
	Functions = 1 << (4 * functionDigits)
)

// Kind is the type of a message. Its value is the key letter, except for Name.
type Kind byte

// The kinds.
const (
	Learn   Kind = 'L'
	Recall  Kind = 'R'
	Trigger Kind = 'T'
	Query   Kind = 'Q'
	Read    Kind = 'S'
	Write   Kind = 'W'
	Name    Kind = 'N'
)

// Message is one line on the bus.
type Message struct {
	Kind   Kind
	Map    uint32 // of a Learn, Recall or Trigger
	Device int    // of a Query, Read or Write
	Number int    // a register, or the function of a Trigger
	Text   string // of a Name or Write
}

// For reports whether a device is among those that the message addresses.
func (m Message) For(device int) bool {
	if m.Kind == Learn || m.Kind == Recall || m.Kind == Trigger {
		return m.Map>>device&1 != 0
	}
	return m.Kind != Name && m.Device == device
}

// Append appends the message's line to dst.
func (m Message) Append(dst []devices.Symbol) []devices.Symbol {
	switch m.Kind {
	case Learn, Recall:
		dst = appendHex(appendHex(append(dst, devices.Symbol(m.Kind)), int(m.Map), mapDigits), m.Number, registerDigits)
	case Trigger:
		dst = appendHex(appendHex(append(dst, devices.Symbol(m.Kind)), int(m.Map), mapDigits), m.Number, functionDigits)
	case Query:
		dst = appendHex(append(dst, devices.Symbol(m.Kind)), m.Device, deviceDigits)
	case Read, Write:
		dst = appendHex(appendHex(append(dst, devices.Symbol(m.Kind)), m.Device, deviceDigits), m.Number, registerDigits)
	case Name:
		dst = append(dst, devices.Symbol(Query))
	}
	return append(devices.AppendBytes(dst, []byte(m.Text)...), terminator)
}

const hexDigits = "0123456789ABCDEF"

func appendHex(dst []devices.Symbol, n, digits int) []devices.Symbol {
	for i := digits - 1; i >= 0; i-- {
		dst = append(dst, devices.Symbol(hexDigits[n>>(4*i)&0xF]))
	}
	return dst
}

// String puts the message into words, with numbers in decimal.
func (m Message) String() string {
	switch m.Kind {
	case Learn:
		return fmt.Sprintf("Learn register %d on %s", m.Number, mapWords(m.Map))
	case Recall:
		return fmt.Sprintf("Recall register %d on %s", m.Number, mapWords(m.Map))
	case Trigger:
		return fmt.Sprintf("Trigger %d on %s", m.Number, mapWords(m.Map))
	case Query:
		return fmt.Sprintf("Query device %d", m.Device)
	case Read:
		return fmt.Sprintf("Read register %d of device %d", m.Number, m.Device)
	case Write:
		return fmt.Sprintf("Write %q to register %d of device %d", m.Text, m.Number, m.Device)
	default:
		return fmt.Sprintf("The device is %q", m.Text)
	}
}

func mapWords(bits uint32) string {
	var numbers []string
	for device := range Devices {
		if bits>>device&1 != 0 {
			numbers = append(numbers, strconv.Itoa(device))
		}
	}
	switch len(numbers) {
	case 0:
		return "no device"
	case 1:
		return "device " + numbers[0]
	case Devices:
		return "every device"
	default:
		return "devices " + strings.Join(numbers, ", ")
	}
}
