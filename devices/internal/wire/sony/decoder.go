package sony

import (
	"slices"

	"fieldrack/devices"
)

// Fault is the reason for a NAK, as the bits of its data byte.
type Fault byte

// The faults.
const (
	Undefined     Fault = 0x01
	ChecksumError Fault = 0x04
	ParityError   Fault = 0x10
	FramingError  Fault = 0x40
	Timeout       Fault = 0x80
)

func (f Fault) String() string {
	return bitWords(byte(f),
		"undefined command", "software overrun", "checksum error", "", "parity error", "overrun", "framing error", "time-out")
}

// Nak returns the standard reply for a fault.
func (f Fault) Nak() Message { return New(Nak, byte(f)) }

// ManualNak is the NAK that the DVEOUS manual gives for every fault. It is not a
// frame: it lacks the leading 11, which the manual says may come or not.
var ManualNak = []devices.Symbol{0x12, 0x04, 0x16}

// Decoder cuts a stream into frames by their counts. Only timing shows where a
// frame starts after noise, which is the job of [Receiver]. The zero value is
// ready for use.
type Decoder struct {
	// Replies makes it read [ManualNak] as a NAK, as a controller should.
	Replies bool

	frame  [MaxFrame]devices.Symbol
	filled int
}

// Feed takes the next symbol, and reports whether it ended a frame. The message
// is good unless there is a fault.
func (d *Decoder) Feed(s devices.Symbol) (m Message, fault Fault, ended bool) {
	if s == devices.Break {
		d.filled = 0
		return m, FramingError, true
	}
	d.frame[d.filled] = s
	d.filled++
	frame := d.frame[:d.filled]
	if d.Replies && isManualNak(frame) {
		d.filled = 0
		return ChecksumError.Nak(), 0, true
	}
	count := int(frame[0] & countMask)
	if len(frame) <= headerSize+count {
		return m, 0, false
	}
	d.filled = 0
	switch {
	case slices.ContainsFunc(frame, devices.Symbol.IsMarked):
		return m, ParityError, true
	case s != checksum(frame[:len(frame)-1]):
		return m, ChecksumError, true
	}
	m = d.header()
	for i := range count {
		m.Data[i] = frame[headerSize+i].Byte()
	}
	return m, 0, true
}

// header returns the message that the first two bytes begin, without its data.
func (d *Decoder) header() Message {
	first, second := d.frame[0].Byte(), d.frame[1].Byte()
	return Message{Code: Code(first&groupMask)<<8 | Code(second), Count: int(first & countMask)}
}

func isManualNak(frame []devices.Symbol) bool {
	const nakLead = 0x11
	return slices.Equal(frame, ManualNak) || frame[0] == nakLead && slices.Equal(frame[1:], ManualNak)
}

// Partial reports whether a frame has begun and not ended.
func (d *Decoder) Partial() bool { return d.filled > 0 }

// promising reports whether an unfinished frame has a header that is defined.
func (d *Decoder) promising() bool { return d.filled >= headerSize && d.header().Defined() }

// unfinished returns the fault of a frame that has stopped short.
func (d *Decoder) unfinished() Fault {
	if slices.ContainsFunc(d.frame[:d.filled], devices.Symbol.IsMarked) {
		return ParityError // the count itself may be what was damaged
	}
	return Timeout
}
