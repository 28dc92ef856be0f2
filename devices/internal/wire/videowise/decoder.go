package videowise

import (
	"errors"

	"fieldrack/devices"
)

// The ways in which symbols fail to make a packet.
var (
	ErrNoise   = errors.New("bytes outside a packet")
	ErrCut     = errors.New("a packet was cut short by the flag of the next")
	ErrCRC     = errors.New("the CRC is wrong")
	ErrLine    = errors.New("a BREAK or a parity error")
	ErrStalled = errors.New("a packet stalled before its end")
)

// Decoder finds packets in a stream of symbols. Its zero value is ready.
type Decoder struct {
	bytes   [headerLength + MaxData + 1]byte
	count   int  // 0 between packets
	flagged bool // the last symbol was a flag whose meaning the next will tell
	noisy   bool // this run of noise has been reported
	packet  Packet
}

// Feed takes one symbol, and returns the packet that it completes, which is good
// until the next call. A run of noise gives one error, at its start.
func (d *Decoder) Feed(s devices.Symbol) (*Packet, error) {
	switch {
	case !s.IsPlain():
		d.count, d.flagged, d.noisy = 0, false, true
		return nil, ErrLine
	case s == Flag && !d.flagged:
		d.flagged = true
		return nil, nil
	case s != Flag && d.flagged:
		return nil, d.begin(s.Byte())
	}
	d.flagged = false
	if d.count == 0 {
		if d.noisy {
			return nil, nil
		}
		d.noisy = true
		return nil, ErrNoise
	}
	d.bytes[d.count] = s.Byte()
	d.count++
	if d.count <= headerLength+int(d.bytes[atLength]) {
		return nil, nil
	}
	return d.finish()
}

func (d *Decoder) begin(destination byte) error {
	cut := d.count > 0
	d.bytes[atDestination], d.count, d.flagged, d.noisy = destination, 1, false, false
	if cut {
		return ErrCut
	}
	return nil
}

func (d *Decoder) finish() (*Packet, error) {
	b := d.bytes[:d.count]
	d.count = 0
	if crc(0, b...) != 0 {
		return nil, ErrCRC
	}
	d.packet = Packet{
		To:   Party{Address: b[atDestination], Type: b[atTypes] >> 4},
		From: Party{Address: b[atSource], Type: b[atTypes] & MaxType},
		Code: Code(b[atPrimary])<<8 | Code(b[atSecondary]),
		Data: b[headerLength : len(b)-1],
	}
	return &d.packet, nil
}

// Busy reports whether a packet has begun and not ended.
func (d *Decoder) Busy() bool { return d.count > 0 || d.flagged }

// BusyFor reports whether a packet for this address has begun and not ended.
func (d *Decoder) BusyFor(address byte) bool {
	return d.count > 0 && d.bytes[atDestination] == address
}

// Silence tells the decoder that nothing has come for longer than the packet
// time-out. It returns [ErrStalled] if that loses part of a packet.
func (d *Decoder) Silence() error {
	stalled := d.Busy()
	d.count, d.flagged, d.noisy = 0, false, false
	if stalled {
		return ErrStalled
	}
	return nil
}
