package vs2016

import (
	"errors"

	"fieldrack/devices"
)

// What can be wrong with a stream.
var (
	ErrNoFirst  = errors.New("a second byte (bit 7 set) came with no first byte before it")
	ErrNoSecond = errors.New("a first byte was not followed by a second (bit 7 set)")
	ErrReserved = errors.New("bits 4 and 5 of the first byte must be 0")
	ErrLine     = errors.New("a BREAK or a parity error came in place of a byte")
)

// Decoder cuts a stream into messages. Bit 7 tells the two bytes apart, so one
// lost byte costs one message. The zero value is ready for use.
type Decoder struct {
	first byte
	half  bool
}

// Feed takes the next symbol, and reports whether it completed a message. After
// an error the decoder is still in step.
func (d *Decoder) Feed(s devices.Symbol) (m Message, complete bool, err error) {
	b, hadFirst := s.Byte(), d.half
	d.half = false
	switch {
	case !s.IsPlain():
		return m, false, ErrLine
	case b&secondBit == 0:
		d.first, d.half = b, true
		if hadFirst {
			return m, false, ErrNoSecond
		}
		return m, false, nil
	case !hadFirst:
		return m, false, ErrNoFirst
	case d.first&reservedBits != 0:
		return m, false, ErrReserved
	}
	return Message{
		Machine: int(d.first&nibbleMask) + 1,
		Reply:   d.first&destinationBit != 0,
		Command: Command(b >> commandShift & commandMask),
		Data:    b & nibbleMask,
	}, true, nil
}
