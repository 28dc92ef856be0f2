package cpl

import (
	"encoding/binary"
	"errors"
	"time"

	"fieldrack/devices"
)

// What can be wrong with a stream.
var (
	ErrNoise    = errors.New("these bytes start neither SPCL_ONLINE nor SPCL_SET")
	ErrChecksum = errors.New("the checksum is wrong")
	ErrLine     = errors.New("a BREAK or a parity error came in place of a byte")
)

const (
	maxCount = 254
	minSet   = 1 + subDataAt
	// maxDoubtful is the highest count that is believed without a known sub-token.
	// It limits how long noise can keep the host's messages waiting.
	maxDoubtful = 32
	dataAt      = 2
)

// Gap returns the silence after which a port drops half a frame.
func Gap(port *devices.PortConfig) time.Duration { return 50*time.Millisecond + port.Medium.Jitter() }

// Decoder cuts a stream into frames. A live link is never silent for long, so
// after a fault it searches what it holds for the next thing that looks like a
// frame. The zero value reads a host's messages.
type Decoder struct {
	// Reports makes it read the unit's SPCL_SET too.
	Reports bool

	held   [maxCount + 2]byte
	filled int
	broken bool
}

// Feed takes the next symbol. Call Next until it has nothing before feeding more.
func (d *Decoder) Feed(s devices.Symbol) {
	d.held[d.filled], d.broken = s.Byte(), !s.IsPlain()
	d.filled++
}

// Held returns how many symbols are waiting for the rest of their frame.
func (d *Decoder) Held() int { return d.filled }

// Next returns a message or a fault, if found.
func (d *Decoder) Next() (m Message, found bool, err error) {
	held := d.held[:d.filled]
	switch {
	case d.broken:
		d.filled, d.broken = 0, false
		return m, true, ErrLine
	case !plausible(held):
		d.resync()
		return m, true, ErrNoise
	case len(held) == 0 || len(held) < int(held[0])+2:
		return m, false, nil
	}
	last := int(held[0]) + 1
	if checksum(held[:last]) != devices.Symbol(held[last]) {
		d.resync()
		return m, true, ErrChecksum
	}
	if data := held[dataAt:last]; held[1] == tokenSet {
		if m = parseSet(data); d.Reports && m.Kind == Unknown && len(data) == reportSize {
			m = parseReport(data)
		}
	}
	d.drop(last + 1)
	return m, true, nil
}

func (d *Decoder) resync() {
	skip := 1
	for !plausible(d.held[skip:d.filled]) {
		skip++
	}
	d.drop(skip)
}

func (d *Decoder) drop(n int) { d.filled = copy(d.held[:], d.held[n:d.filled]) }

// plausible reports whether a frame could start with these bytes.
func plausible(start []byte) bool {
	switch {
	case len(start) == 0:
		return true
	case start[0] == 1:
		return len(start) == 1 || start[1] == tokenOnline
	case start[0] < minSet || start[0] > maxCount || len(start) > 1 && start[1] != tokenSet:
		return false
	case start[0] <= maxDoubtful || len(start) < dataAt+subDataAt:
		return true
	}
	pid := binary.BigEndian.Uint16(start[dataAt+pidAt:])
	return pid == pidPosition || pid == pidLoad || pid == pidSideA || pid == pidSideB
}
