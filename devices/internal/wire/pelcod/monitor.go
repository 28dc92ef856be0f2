package pelcod

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"fieldrack/devices"
)

const (
	// GeneralLength is the length of the reply to an ordinary command:
	//
	//	FF  address  alarms  the command's sum + alarms
	GeneralLength = 4
	// identityLength is that of the reply to identify:
	//
	//	FF  address  15 bytes of part number  the command's sum + all after FF
	identityLength = 18

	maxNoise      = 64 // symbols in one row of the traffic view
	maxUnanswered = 16 // commands whose replies are still looked for
)

// monitor slides along each direction until the sync byte and a sum fit.
type monitor struct {
	sides      map[devices.Direction]*side
	unanswered []command // the sum of a reply depends on its command
}

type command struct {
	frame Frame
	sum   byte
}

type side struct {
	noise, held []devices.Symbol
}

func (m *monitor) Feed(_ time.Duration, direction devices.Direction, symbols []devices.Symbol) []devices.Message {
	if m.sides[direction] == nil {
		m.sides[direction] = &side{}
	}
	m.sides[direction].held = append(m.sides[direction].held, symbols...)
	return m.scan(direction, false)
}

func (m *monitor) Flush() (messages []devices.Message) {
	for _, direction := range slices.Sorted(maps.Keys(m.sides)) {
		messages = append(messages, m.scan(direction, true)...)
		messages = m.sides[direction].endNoise(messages, direction)
	}
	return messages
}

// scan takes what it can from the front of a side; everything, if no more is to come.
func (m *monitor) scan(direction devices.Direction, final bool) (messages []devices.Message) {
	s := m.sides[direction]
	for len(s.held) > 0 {
		message, mayGrow := m.match(direction, s.held)
		if length := len(message.Symbols); length > 0 {
			messages, s.held = append(s.endNoise(messages, direction), message), s.held[length:]
			continue
		}
		if mayGrow && !final {
			break
		}
		if s.noise, s.held = append(s.noise, s.held[0]), s.held[1:]; len(s.noise) == maxNoise {
			messages = s.endNoise(messages, direction)
		}
	}
	return messages
}

func (s *side) endNoise(messages []devices.Message, direction devices.Direction) []devices.Message {
	if len(s.noise) == 0 {
		return messages
	}
	noise := s.noise
	s.noise = nil
	return append(messages, devices.Message{
		Direction: direction, Symbols: noise, Text: "noise, or a frame whose sum is wrong", Faulty: true,
	})
}

// match returns the message at the front of held, or whether more symbols might make one.
func (m *monitor) match(direction devices.Direction, held []devices.Symbol) (message devices.Message, mayGrow bool) {
	if held[0] != Sync {
		return message, false
	}
	if direction != devices.ToUnit {
		for i, c := range m.unanswered {
			words, length := c.reply(held)
			if words != "" {
				m.unanswered = m.unanswered[i+1:]
				return devices.Message{
					Direction: devices.FromUnit, Symbols: held[:length:length], Text: words, Routine: c.frame.isQuery(),
				}, false
			}
			mayGrow = mayGrow || len(held) < length
		}
	}
	frame, sound := parse(held)
	if !sound {
		return message, mayGrow || len(held) < FrameLength
	}
	if direction != devices.FromUnit {
		direction = devices.ToUnit
		m.unanswered = append(m.unanswered, command{frame, held[FrameLength-1].Byte()})
		m.unanswered = m.unanswered[max(len(m.unanswered)-maxUnanswered, 0):]
	}
	return devices.Message{
		Direction: direction, Symbols: held[:FrameLength:FrameLength], Text: frame.String(), Routine: frame.isQuery(),
	}, false
}

func parse(s []devices.Symbol) (frame Frame, sound bool) {
	if !whole(s, FrameLength) || sum(s[1:6]) != s[6].Byte() {
		return frame, false
	}
	return Frame{Address: s[1].Byte(), Command: uint16(s[2]<<8 | s[3]), Data: uint16(s[4]<<8 | s[5])}, true
}

func whole(s []devices.Symbol, length int) bool {
	return len(s) >= length && slices.Max(s[:length]).IsPlain()
}

// reply returns the length of the command's reply, and its words if s starts with it.
func (c command) reply(s []devices.Symbol) (words string, length int) {
	switch {
	case c.frame.isQuery():
		if frame, sound := parse(s); sound && frame.Address == c.frame.Address && !frame.isQuery() && !frame.IsMotion() {
			words = frame.String()
		}
		return words, FrameLength
	case c.frame.Command == identify:
		if last := identityLength - 1; whole(s, identityLength) && c.sum+sum(s[1:last]) == s[last].Byte() {
			var part []byte
			for _, symbol := range s[2:last] {
				part = append(part, symbol.Byte())
			}
			words = fmt.Sprintf("Dome %d: part number %q", s[1].Byte(), strings.Trim(string(part), " \x00"))
		}
		return words, identityLength
	default:
		if whole(s, GeneralLength) && s[1].Byte() == c.frame.Address && c.sum+s[2].Byte() == s[3].Byte() {
			words = fmt.Sprintf("Dome %d: done", c.frame.Address)
			if alarms := s[2].Byte(); alarms != 0 {
				words += fmt.Sprintf(", with alarm bits %02X", alarms)
			}
		}
		return words, GeneralLength
	}
}
