package videowise

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"fieldrack/devices"
)

// maxHeld is the longest packet on the wire, with every byte doubled. A longer
// run of noise is cut into rows of this length.
const maxHeld = 2 * (headerLength + MaxData + 1)

// monitor reads a bus. A tapped four-wire line has a side for each direction.
type monitor struct {
	table   *Table
	timeout time.Duration
	sides   map[devices.Direction]*side
	asker   *Party // the sender of the last packet, if that was a query
}

type side struct {
	direction devices.Direction
	decoder   Decoder
	held      []devices.Symbol
	heard     time.Duration
	done      []devices.Message
}

func newMonitor(config *devices.PortConfig) devices.Monitor {
	return &monitor{table: NewTable(config), timeout: PacketTimeout(config), sides: map[devices.Direction]*side{}}
}

func (m *monitor) Feed(t time.Duration, direction devices.Direction, symbols []devices.Symbol) []devices.Message {
	s := m.sides[direction]
	if s == nil {
		s = &side{direction: direction}
		m.sides[direction] = s
	}
	if t-s.heard > m.timeout {
		s.silence()
	}
	s.heard = t
	for _, symbol := range symbols {
		m.feed(s, symbol)
	}
	return s.take()
}

func (m *monitor) feed(s *side, symbol devices.Symbol) {
	s.held = append(s.held, symbol)
	packet, err := s.decoder.Feed(symbol)
	switch began := s.decoder.count == 1 && !s.decoder.flagged; {
	case packet != nil:
		s.cut(len(s.held), m.describe(packet))
	case began && err != nil:
		s.fault(len(s.held)-2, err) // the flag and the address belong to the next
	case began:
		s.fault(len(s.held)-2, ErrNoise)
	case err != nil && !errors.Is(err, ErrNoise):
		s.fault(len(s.held), err)
	case len(s.held) >= maxHeld && !s.decoder.Busy():
		s.fault(len(s.held), ErrNoise)
	}
}

func (m *monitor) describe(p *Packet) devices.Message {
	message, err := m.table.Parse(p)
	words := fmt.Sprintf("Command %02X %02X with %d bytes of data", byte(p.Code>>8), byte(p.Code), len(p.Data))
	if err == nil {
		words = message.String()
	} else if message.Op != 0 {
		words = forms[message.Op].title + ", but " + err.Error()
	}
	query := err == nil && message.Op.IsQuery()
	answer := err == nil && m.asker != nil && *m.asker == p.To && message.Op.Reply() == 0 && message.Op != Nak
	if m.asker = nil; query {
		m.asker = new(p.From)
	}
	return devices.Message{
		Direction: directionOf(message.Op),
		Text:      fmt.Sprintf("%s (%s to %s)", words, m.table.Name(p.From), m.table.Name(p.To)),
		Routine:   query || answer,
	}
}

// directionOf lets the traffic view pair commands with their reports, though on
// a bus all travel the same wire.
func directionOf(op Op) devices.Direction {
	switch {
	case op == 0:
		return devices.EitherWay
	case op.Reply() == 0:
		return devices.FromUnit
	default:
		return devices.ToUnit
	}
}

func (m *monitor) Flush() []devices.Message {
	var messages []devices.Message
	for _, direction := range slices.Sorted(maps.Keys(m.sides)) {
		m.sides[direction].silence()
		messages = append(messages, m.sides[direction].take()...)
	}
	return messages
}

func (s *side) silence() {
	err := s.decoder.Silence()
	if err == nil {
		err = ErrNoise
	}
	s.fault(len(s.held), err)
}

func (s *side) fault(length int, err error) {
	if length > 0 {
		s.cut(length, devices.Message{Text: err.Error(), Faulty: true})
	}
}

// cut gives a message the first symbols of those held.
func (s *side) cut(length int, message devices.Message) {
	message.Direction, message.Symbols = cmp.Or(s.direction, message.Direction), s.held[:length:length]
	s.held, s.done = s.held[length:], append(s.done, message)
}

func (s *side) take() []devices.Message {
	done := s.done
	s.done = nil
	return done
}
