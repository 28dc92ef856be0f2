package vs2016

import (
	"errors"
	"maps"
	"slices"
	"time"

	"fieldrack/devices"
)

// monitor follows each direction of a line by itself.
type monitor map[devices.Direction]*side

type side struct {
	decoder Decoder
	held    []devices.Symbol
	asked   bool // a query went the other way, and has not been answered
}

func (m monitor) side(direction devices.Direction) *side {
	if m[direction] == nil {
		m[direction] = &side{}
	}
	return m[direction]
}

func (m monitor) Feed(_ time.Duration, direction devices.Direction, symbols []devices.Symbol) []devices.Message {
	var messages []devices.Message
	s := m.side(direction)
	for _, symbol := range symbols {
		message, complete, err := s.decoder.Feed(symbol)
		if errors.Is(err, ErrNoSecond) {
			messages, err = append(messages, s.fault(direction, err)), nil
		}
		s.held = append(s.held, symbol)
		if err != nil {
			messages = append(messages, s.fault(direction, err))
		} else if complete {
			messages = append(messages, m.describe(message, s.held))
			s.held = nil
		}
	}
	return messages
}

// describe goes by the destination bit, which tells the direction even on a
// wire that carries both.
func (m monitor) describe(message Message, symbols []devices.Symbol) devices.Message {
	described := devices.Message{Direction: devices.ToUnit, Symbols: symbols, Text: message.String()}
	replies := m.side(devices.FromUnit)
	if message.Reply {
		described.Direction, described.Routine = devices.FromUnit, replies.asked
		replies.asked = false
	} else {
		described.Routine = message.Command == GetStatus || message.Command == GetType
		replies.asked = described.Routine
	}
	return described
}

func (m monitor) Flush() []devices.Message {
	var messages []devices.Message
	for _, direction := range slices.Sorted(maps.Keys(m)) {
		if s := m[direction]; len(s.held) > 0 {
			messages = append(messages, s.fault(direction, ErrNoSecond))
			s.decoder = Decoder{}
		}
	}
	return messages
}

func (s *side) fault(direction devices.Direction, err error) devices.Message {
	symbols := s.held
	s.held = nil
	return devices.Message{Direction: direction, Symbols: symbols, Text: err.Error(), Faulty: true}
}
