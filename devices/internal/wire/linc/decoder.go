package linc

import (
	"errors"

	"fieldrack/devices"
)

// The faults in what a master sends. After each, data is dropped until the next
// control byte.
var (
	ErrLoneByte       = errors.New("a lone data byte, such as an aborted poll leaves, is dropped")
	ErrCutCommand     = errors.New("a control byte cut a command short")
	ErrCutMask        = errors.New("a control byte cut a multicast mask short")
	ErrUnknownCommand = errors.New("the command number is not defined, so the rest of the message is dropped")
	ErrUnknownControl = errors.New("control bytes above 41 are not defined")
	ErrStrayData      = errors.New("data came with no poll or multicast before it")
)

// EventKind says what a symbol from the master completed.
type EventKind uint8

// The kinds of event.
const (
	Nothing EventKind = iota
	Clocked
	Polled
	Commanded
	Ended
)

// Event is something that the master has finished saying.
type Event struct {
	Kind    EventKind
	To      Mask    // who was polled or commanded
	Command Command // if Commanded
}

type phase uint8

const (
	skipping phase = iota // first, as a new listener may join in the middle of a message
	between
	inMask
	inData
)

// Decoder reads what a master sends, for every address. Its zero value is ready.
type Decoder struct {
	phase phase
	to    Mask
	seen  int // bytes of the mask, or of the data; the latter stops counting at 2
	held  int
	data  [longestOp]byte
}

// Concerns reports whether the message under way may be for an address. Ask before
// [Decoder.Feed], to know whether its error is that slave's affair.
func (d *Decoder) Concerns(address int) bool { return d.phase != inData || d.to.Has(address) }

// Feed takes one symbol. A control byte can give both an error, about the
// message that it ends, and an event of its own.
func (d *Decoder) Feed(s devices.Symbol) (Event, error) {
	if s.IsPlain() {
		return d.dataByte(s.Byte())
	}
	err := d.unfinished()
	*d = Decoder{phase: between}
	// A BREAK reads as control byte 00: under marks the two are written alike.
	switch b := s.Byte(); {
	case b < Addresses:
		d.phase, d.to = inData, Only(int(b))
		return Event{Kind: Polled, To: d.to}, err
	case b < multicastByte:
		return Event{Kind: Clocked}, err
	case b == multicastByte:
		d.phase = inMask
		return Event{}, err
	case b == etxByte:
		return Event{Kind: Ended}, err
	default:
		d.phase = skipping
		return Event{}, ErrUnknownControl
	}
}

// unfinished returns what would be wrong with the message if it ended here.
func (d *Decoder) unfinished() error {
	switch {
	case d.phase == inMask:
		return ErrCutMask
	case d.phase != inData || d.held == 0:
		return nil
	case d.seen == 1:
		return ErrLoneByte
	default:
		return ErrCutCommand
	}
}

func (d *Decoder) dataByte(b byte) (Event, error) {
	switch d.phase {
	case between:
		d.phase = skipping
		return Event{}, ErrStrayData
	case inMask:
		d.to = d.to<<8 | Mask(b)
		if d.seen++; d.seen == maskLength {
			d.phase, d.seen = inData, 0
		}
	case inData:
		return d.commandByte(b)
	}
	return Event{}, nil
}

// commandByte judges a command's number only at its second byte, since a lone
// byte may be anything.
func (d *Decoder) commandByte(b byte) (Event, error) {
	d.data[d.held] = b
	d.held, d.seen = d.held+1, min(d.seen+1, 2)
	switch length := int(commandLengths[d.data[0]]); {
	case d.held == length:
		d.held = 0
		return Event{Kind: Commanded, To: d.to, Command: parseCommand(d.data[:length])}, nil
	case length == 0 && d.held > 1:
		d.phase = skipping
		return Event{}, ErrUnknownCommand
	default:
		return Event{}, nil
	}
}
