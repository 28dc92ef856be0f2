package albertlink

import (
	"time"

	"fieldrack/devices"
)

const (
	// StallLimit is the silence after which an exchange that is open is over.
	StallLimit = 3 * time.Second
	// maxHeld is the most symbols in one message of the traffic view.
	maxHeld = 1024
)

// monitor puts each step of a conversation into words.
type monitor struct {
	talk      Conversation
	last      time.Duration
	host, box []devices.Symbol
}

func (m *monitor) Feed(t time.Duration, direction devices.Direction, symbols []devices.Symbol) []devices.Message {
	var messages []devices.Message
	if t-m.last > StallLimit && m.talk.Host.Kind != StartTerms {
		messages = m.Flush()
		m.talk.Abandon()
	}
	m.last = t
	held, feed := &m.host, m.talk.FromHost
	if direction == devices.FromUnit {
		held, feed = &m.box, m.talk.FromBox
	}
	for _, s := range symbols {
		*held = append(*held, s)
		message := devices.Message{Direction: direction, Symbols: *held}
		if !s.IsPlain() {
			message.Text, message.Faulty = "A BREAK or a parity error", true
			m.talk.Abandon()
		} else if step, complete := feed(s.Byte()); complete {
			message.Text, message.Routine, message.Faulty = step.String(), step.routine(), step.Kind == Stray
		} else if len(*held) == maxHeld {
			message.Text = "Part of a long message"
		} else {
			continue
		}
		messages, *held = append(messages, message), nil
	}
	return messages
}

// Flush leaves the exchange open: its sender may only be slow.
func (m *monitor) Flush() []devices.Message {
	var messages []devices.Message
	for _, rest := range []devices.Message{
		{Direction: devices.ToUnit, Symbols: m.host}, {Direction: devices.FromUnit, Symbols: m.box},
	} {
		if len(rest.Symbols) > 0 {
			rest.Text, rest.Faulty = "An unfinished message", true
			messages = append(messages, rest)
		}
	}
	m.host, m.box = nil, nil
	return messages
}

// routine reports whether the step is part of a poll.
func (s Step) routine() bool {
	switch s.Kind {
	case HostOpens, BoxAccepts, BoxAnswers:
		return HostEvent(s.Code) == HostGetPorts || HostEvent(s.Code) == HostGetPS
	case BoxOffers, HostAccepts, HostAnswers:
		return BoxEvent(s.Code) == BoxInkey && s.Payload.Byte(0) == 0
	case JobCall, JobResult:
		switch Job(s.Code) {
		case JobMultipleRead, JobReadInputs, JobReadBit, JobReadOutputs, JobReadMotors, JobReadADC, JobReadADCs:
			return true
		case JobMultipleServer:
			return s.Kind == JobResult
		}
	}
	return false
}
