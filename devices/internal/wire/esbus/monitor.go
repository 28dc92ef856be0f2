package esbus

import (
	"fmt"
	"time"

	"fieldrack/devices"
)

// Describer puts the message of a sound block into words, and says whether it is
// routine: a query or its reply. It is called in the order of the conversation.
type Describer func(direction devices.Direction, message []byte) (words string, routine bool)

// NewMonitor returns a monitor for the traffic view.
func NewMonitor(config *devices.PortConfig, describe Describer) devices.Monitor {
	return &monitor{config: config, describe: describe}
}

type monitor struct {
	config   *devices.PortConfig
	describe Describer

	sides        [len(wires)]side
	conversation conversation
	routine      bool // the last block was, and so is its receipt
	found        []devices.Message
}

// side is one wire. A BREAK is held, to be shown with the address after it.
type side struct {
	decoder decoder
	held    []devices.Symbol
}

func (m *monitor) Feed(t time.Duration, wire devices.Direction, symbols []devices.Symbol) []devices.Message {
	m.found = nil
	s := &m.sides[wireIndex(wire)]
	if s.decoder.lapse(t, timeout(m.config)) {
		m.cut(s, wire, faultSilence)
	}
	for _, symbol := range symbols {
		got := s.decoder.feed(s.decoder.read(symbol, m.config))
		if got.cut != "" {
			m.cut(s, wire, got.cut)
		} else if s.holdsOnlyBreak() && (!symbol.IsPlain() || symbol&addressBit == 0) {
			m.cut(s, wire, "")
		}
		s.held = append(s.held, symbol)
		if got.kind != nothingYet && got.kind != countToken && got.kind != breakToken {
			m.complete(s, wire, got)
		}
	}
	return m.found
}

func (m *monitor) Flush() []devices.Message {
	m.found = nil
	for i, wire := range wires {
		if s := &m.sides[i]; len(s.held) > 0 {
			s.decoder.drop()
			m.cut(s, wire, faultSilence)
		}
	}
	return m.found
}

// holdsOnlyBreak also takes a 00, which is held only where it stands for a BREAK.
func (s *side) holdsOnlyBreak() bool {
	return len(s.held) == 1 && (s.held[0] == devices.Break || s.held[0] == 0)
}

// cut gives up what a side holds: a BREAK with no address, or a broken message.
func (m *monitor) cut(s *side, wire devices.Direction, fault string) {
	message := devices.Message{Direction: wire, Symbols: s.held, Text: fault, Faulty: true}
	if s.holdsOnlyBreak() {
		message.Text, message.Faulty, message.Routine = "BREAK", false, true
	}
	m.found, s.held = append(m.found, message), nil
}

func (m *monitor) complete(s *side, wire devices.Direction, got token) {
	direction, was := m.conversation.follow(wire, got)
	message := devices.Message{Direction: direction, Symbols: s.held}
	switch got.kind {
	case addressToken:
		message.Text, message.Routine = got.address.String(), true
	case groupToken:
		message.Text, m.routine = describeAssignment(got.value), false
	case blockToken:
		message.Text, m.routine = m.describe(direction, got.message)
		message.Routine = m.routine
	case charToken:
		message.Text, message.Routine = m.describeCharacter(got.value, was)
	default:
		message.Text, message.Faulty = got.fault, true
	}
	m.found, s.held = append(m.found, message), nil
}

func (m *monitor) describeCharacter(c byte, was turn) (words string, routine bool) {
	switch {
	case c == charACK && was == statusDue:
		return "ACK: nothing to report", true
	case c == charACK:
		return "ACK", m.routine
	case c == charNAK && was == statusDue:
		return "NAK: there was an error since the last poll", false
	case c == charNAK && was == blockDue:
		return "NAK: no reply is waiting", false
	case c == charNAK:
		return "NAK: the block was not taken", false
	case c == charBSY:
		return "BSY: busy", false
	case c == charRST:
		return "RST: switched on or reset since the last poll", false
	case c == charSVC:
		return "SVC: a reply is waiting", true
	case c == charTEN:
		return "TEN: send the reply", true
	default:
		m.routine = false
		return "ESC: change to the maker's own protocol", false
	}
}

func describeAssignment(value byte) string {
	verb := "Leave"
	if value&joinBit != 0 {
		verb = "Join"
	}
	if value&groupMask == 0 {
		return verb + " every group"
	}
	return fmt.Sprintf("%s group %d", verb, value&groupMask)
}
