package linc

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"fieldrack/devices"
)

// longestMessage bounds what the monitor holds of the master's side.
const longestMessage = 512

// monitorFPS is the frame rate at which time numbers are described, since a
// monitor is not told the video standard.
const monitorFPS = 30

// monitor makes one message of each control byte with its data, and one of each
// packet.
type monitor struct {
	done []devices.Message

	decoder Decoder
	said    devices.Message // the master's message so far
	words   []string
	polled  Mask // whose turn it is, or was last

	packet  []byte
	garbage devices.Message
	answers []devices.Message
}

func (m *monitor) Feed(_ time.Duration, direction devices.Direction, symbols []devices.Symbol) []devices.Message {
	for _, s := range symbols {
		if direction == devices.FromUnit {
			m.fromSlave(s)
		} else {
			m.fromMaster(s)
		}
	}
	return m.take()
}

func (m *monitor) Flush() []devices.Message {
	if err := m.decoder.unfinished(); err != nil {
		m.fault(err)
		m.decoder = Decoder{}
	}
	m.closeMaster()
	m.closeSlave()
	return m.take()
}

func (m *monitor) take() []devices.Message {
	done := m.done
	m.done = nil
	return done
}

func (m *monitor) fromMaster(s devices.Symbol) {
	if !s.IsPlain() {
		if err := m.decoder.unfinished(); err != nil {
			m.fault(err)
		}
		m.closeMaster()
		if s.Byte() < Addresses {
			m.closeSlave()
		}
	}
	wasMask := m.decoder.phase == inMask
	event, err := m.decoder.Feed(s)
	m.said.Symbols = append(m.said.Symbols, s)
	if err != nil && (s.IsPlain() || errors.Is(err, ErrUnknownControl)) {
		m.fault(err)
	}
	switch event.Kind {
	case Clocked:
		m.said.Text, m.said.Routine = fmt.Sprintf("Clock %d", s.Byte()&clockMask), true
	case Ended:
		m.said.Text, m.said.Routine = "ETX", true
	case Polled:
		m.said.Text, m.said.Routine, m.polled = "Poll "+event.To.String(), true, event.To
	case Commanded:
		m.words = append(m.words, event.Command.String())
		m.said.Routine = m.said.Routine && event.Command.Op == RequestStatus
	case Nothing:
		if wasMask && m.decoder.phase == inData {
			m.said.Text = "Multicast to " + m.decoder.to.String()
		}
	}
	if event.Kind == Clocked || event.Kind == Ended || len(m.said.Symbols) >= longestMessage {
		m.closeMaster()
	}
}

func (m *monitor) fault(err error) {
	m.words = append(m.words, err.Error())
	if !errors.Is(err, ErrLoneByte) { // a real master leaves one whenever a slave answers
		m.said.Faulty, m.said.Routine = true, false
	}
}

func (m *monitor) closeMaster() {
	said, words := m.said, strings.Join(m.words, "; ")
	m.said, m.words = devices.Message{}, m.words[:0]
	switch {
	case len(said.Symbols) == 0:
		return
	case said.Text != "" && words != "":
		said.Text += ": " + words
	case words != "":
		said.Text = words
	case said.Text == "":
		said.Text, said.Faulty = ErrStrayData.Error(), true
	}
	said.Direction = devices.ToUnit
	m.done = append(m.done, said)
	m.listAnswers()
}

func (m *monitor) fromSlave(s devices.Symbol) {
	switch {
	case len(m.garbage.Symbols) > 0:
		if m.garbage.Symbols = append(m.garbage.Symbols, s); len(m.garbage.Symbols) >= longestMessage {
			m.closeSlave()
		}
	case !s.IsPlain():
		m.spoil(ErrParity)
		m.garbage.Symbols = append(m.garbage.Symbols, s)
	default:
		m.packet = append(m.packet, s.Byte())
		if packet, err := Cut(m.packet); err == nil {
			m.answer(m.describe(packet))
			m.packet = m.packet[:0]
		} else if !errors.Is(err, ErrShort) {
			m.spoil(err)
		}
	}
}

// spoil starts a run of garbage, which lasts until the next poll.
func (m *monitor) spoil(err error) {
	m.garbage = devices.Message{
		Direction: devices.FromUnit, Symbols: devices.AppendBytes(nil, m.packet...), Text: err.Error(), Faulty: true,
	}
	m.packet = m.packet[:0]
}

func (m *monitor) closeSlave() {
	if len(m.packet) > 0 {
		m.spoil(ErrShort)
	}
	if len(m.garbage.Symbols) > 0 {
		m.answer(m.garbage)
		m.garbage = devices.Message{}
	}
}

// answer lists a slave's message after its poll. The master may still be sending
// the data that goes with that poll.
func (m *monitor) answer(message devices.Message) {
	const mostAnswers = 8
	m.answers = append(m.answers, message)
	if len(m.said.Symbols) == 0 || len(m.answers) == mostAnswers {
		m.listAnswers()
	}
}

func (m *monitor) listAnswers() { m.done, m.answers = append(m.done, m.answers...), nil }

func (m *monitor) describe(packet Packet) devices.Message {
	message := devices.Message{Direction: devices.FromUnit, Symbols: devices.AppendBytes(nil, packet...), Routine: true}
	var words []string
	for reply := range packet.Replies() {
		words = append(words, reply.String())
		message.Routine = message.Routine && reply.Op == StatusOp
	}
	if len(words) == 0 {
		words = []string{"Nothing to say"}
	}
	message.Text = strings.Join(words, "; ")
	if m.polled != 0 {
		message.Text = "Slave " + m.polled.String() + ": " + message.Text
	}
	return message
}

// String puts the reply into words.
func (r Reply) String() string {
	switch r.Op {
	case BallLegend:
		return fmt.Sprintf("Trackball legend %q", r.Legend())
	case JoyLegend:
		return fmt.Sprintf("Joystick legend %q", r.Legend())
	case PeriphData:
		return fmt.Sprintf("Learned data %04X", r.Data())
	case SetKeys:
		return r.keysWords()
	case WriteText:
		column, row := r.Place()
		return fmt.Sprintf("Text at %s, %s: %q", placeWords("row", row), placeWords("column", column), r.Expand(nil, monitorFPS))
	default:
		return r.Status.String()
	}
}

func (r Reply) keysWords() string {
	var keys []string
	for n, key := range r.Softkeys() {
		words := fmt.Sprintf("%d %q", n, strings.Join(strings.Fields(key.Legend(monitorFPS)), " "))
		if key.Text == "" {
			words = fmt.Sprintf("%d erased", n)
		} else if key.Inverse {
			words += " inverse"
		}
		keys = append(keys, words)
	}
	return strings.TrimSpace("Softkeys " + strings.Join(keys, ", "))
}

func placeWords(part string, n int) string {
	if n < 0 {
		return "the same " + part
	}
	return fmt.Sprintf("%s %d", part, n)
}

// String puts the status into words.
func (s Status) String() string {
	if !s.FieldBased {
		return fmt.Sprintf("Status of identity %02X, not field-based", s.Identity)
	}
	motion := [...]string{"in reverse", "stopped", "running"}[s.Direction+1]
	return fmt.Sprintf("Status of identity %02X, %s at field %d", s.Identity, motion, s.Location)
}
