package pbus

import (
	"errors"
	"strings"

	"fieldrack/devices"
)

// What can be wrong with a stream.
var (
	ErrNoKey  = errors.New("a message must start with L, R, T, Q, S or W")
	ErrCut    = errors.New("a key letter came before the CR of the message before")
	ErrDigits = errors.New("the fields must be upper-case hex digits, as many as the key letter needs")
	ErrLine   = errors.New("a BREAK or a parity error came in place of a character")
)

const (
	keyLetters = "LRTQSW"
	maxLine    = 1 + deviceDigits + registerDigits + maxText
)

// Decoder cuts a stream into messages. No key letter is a hex digit, so each
// starts a new message whatever came before, except in text. The zero value is
// ready for use.
type Decoder struct {
	// Names makes it read the answers to Query, in which any letter may come.
	Names bool

	line   [maxLine + 1]byte // one more, so that a line that is too long stays so
	filled int
}

// Idle reports whether the decoder is between messages.
func (d *Decoder) Idle() bool { return d.filled == 0 }

// Feed takes the next symbol, and reports whether it completed a message. With
// ErrCut, the symbol has begun the next one.
func (d *Decoder) Feed(s devices.Symbol) (m Message, complete bool, err error) {
	c, line := s.Byte(), d.line[:d.filled]
	switch {
	case !s.IsPlain():
		d.filled = 0
		return m, false, ErrLine
	case c == ' ' || c == '\n' || c == terminator && d.Idle():
		return m, false, nil
	case c == terminator:
		d.filled = 0
		m, err = d.parse(line)
		return m, err == nil, err
	case strings.IndexByte(keyLetters, c) >= 0 && !d.inText():
		if !d.Idle() {
			err = ErrCut
		}
		d.filled = 0
	}
	if d.filled < len(d.line) {
		d.line[d.filled] = c
		d.filled++
	}
	return m, false, err
}

// inText reports whether the next character belongs to a name or to a Write's data.
func (d *Decoder) inText() bool {
	switch kind := Kind(d.line[0]); {
	case d.Idle():
		return false
	case kind == Write:
		f := fields{rest: d.line[1:d.filled]}
		f.hex(deviceDigits + registerDigits)
		return !f.bad && len(f.rest) < maxText
	default:
		return d.Names && kind == Query && d.filled <= maxText
	}
}

func (d *Decoder) parse(line []byte) (Message, error) {
	m, f := Message{Kind: Kind(line[0])}, fields{rest: line[1:]}
	if m.Kind == Recall && len(f.rest) == deviceDigits+registerDigits {
		m.Kind = Read
	}
	switch m.Kind {
	case Learn, Recall:
		m.Map, m.Number = uint32(f.hex(mapDigits)), f.hex(registerDigits)
	case Trigger:
		m.Map, m.Number = uint32(f.hex(mapDigits)), f.hex(functionDigits)
	case Query:
		if m.Device = f.hex(deviceDigits); d.Names && !f.sound() && len(line) <= 1+maxText {
			return Message{Kind: Name, Text: string(line[1:])}, nil
		}
	case Read, Write:
		m.Device, m.Number = f.hex(deviceDigits), f.hex(registerDigits)
		if m.Kind == Write && len(f.rest) <= maxText {
			m.Text, f.rest = string(f.rest), nil
		}
	default:
		return Message{}, ErrNoKey
	}
	if !f.sound() {
		return Message{}, ErrDigits
	}
	return m, nil
}

// fields reads the numbers of a line, and remembers whether one was bad.
type fields struct {
	rest []byte
	bad  bool
}

func (f *fields) sound() bool { return !f.bad && len(f.rest) == 0 }

func (f *fields) hex(digits int) (n int) {
	if len(f.rest) < digits {
		f.bad = true
		return 0
	}
	for _, c := range f.rest[:digits] {
		digit := strings.IndexByte(hexDigits, c)
		n, f.bad = n<<4|digit, f.bad || digit < 0
	}
	f.rest = f.rest[digits:]
	return n
}
