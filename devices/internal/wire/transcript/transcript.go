// Package transcript makes a [devices.Monitor] out of a protocol's decoder. It
// keeps the directions apart, and holds each message's symbols until it ends.
package transcript

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"fieldrack/devices"
)

// maxHeld bounds a run of symbols in which a reader finds no message.
const maxHeld = 512

// Reader takes the next symbol of one direction, and calls end for each message
// that it now knows to be over.
type Reader func(s devices.Symbol, end End)

// End closes a message. The last few symbols read, as many as later, belong to
// what follows it. The description needs no symbols, and may have no direction.
type End func(described devices.Message, later int)

// Fault describes a broken message.
func Fault(err error) devices.Message { return devices.Message{Text: err.Error(), Faulty: true} }

// New returns a monitor that starts with a new reader after a silence longer
// than gap. A gap of 0 is for a protocol in which silence means nothing.
func New(gap time.Duration, newReader func(devices.Direction) Reader) devices.Monitor {
	return &monitor{gap: gap, newReader: newReader, sides: map[devices.Direction]*side{}}
}

type monitor struct {
	gap       time.Duration
	newReader func(devices.Direction) Reader
	sides     map[devices.Direction]*side
}

type side struct {
	read Reader
	held []devices.Symbol
	last time.Duration
}

func (m *monitor) Feed(t time.Duration, direction devices.Direction, symbols []devices.Symbol) []devices.Message {
	var messages []devices.Message
	s := m.sides[direction]
	if s == nil {
		s = &side{read: m.newReader(direction)}
		m.sides[direction] = s
	}
	if m.gap > 0 && t-s.last > m.gap {
		messages = m.cutShort(messages, direction)
	}
	s.last = t
	end := func(message devices.Message, later int) {
		cut := len(s.held) - later
		message.Direction = cmp.Or(message.Direction, direction)
		message.Symbols, s.held = s.held[:cut:cut], s.held[cut:]
		messages = append(messages, message)
	}
	for _, symbol := range symbols {
		s.held = append(s.held, symbol)
		if s.read(symbol, end); len(s.held) == maxHeld {
			messages = m.cutShort(messages, direction)
		}
	}
	return messages
}

func (m *monitor) Flush() []devices.Message {
	var messages []devices.Message
	for _, direction := range slices.Sorted(maps.Keys(m.sides)) {
		messages = m.cutShort(messages, direction)
	}
	return messages
}

func (m *monitor) cutShort(messages []devices.Message, direction devices.Direction) []devices.Message {
	s := m.sides[direction]
	if len(s.held) == 0 {
		return messages
	}
	left := devices.Message{Direction: direction, Symbols: s.held, Text: "the message was left unfinished", Faulty: true}
	s.read, s.held = m.newReader(direction), nil
	return append(messages, left)
}
