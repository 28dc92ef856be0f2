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

// Decoder cuts a stream into frames by their counts. Only silence shows where a
// frame starts after noise, so its user calls Abandon when the line goes quiet.
// The zero value is ready for use.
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
	m = Message{Code: Code(frame[0]&groupMask)<<8 | Code(frame[1]), Count: count}
	for i := range count {
		m.Data[i] = frame[headerSize+i].Byte()
	}
	return m, 0, true
}

func isManualNak(frame []devices.Symbol) bool {
	const nakLead = 0x11
	return slices.Equal(frame, ManualNak) || frame[0] == nakLead && slices.Equal(frame[1:], ManualNak)
}

// Partial reports whether a frame has begun and not ended.
func (d *Decoder) Partial() bool { return d.filled > 0 }

// Abandon drops a frame that was left unfinished, and returns its fault.
func (d *Decoder) Abandon() Fault {
	frame := d.frame[:d.filled]
	d.filled = 0
	if slices.ContainsFunc(frame, devices.Symbol.IsMarked) {
		return ParityError // the count itself may be what was damaged
	}
	return Timeout
}
