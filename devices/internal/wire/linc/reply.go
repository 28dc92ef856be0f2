package linc

import (
	"bytes"
	"errors"
	"iter"

	"fieldrack/devices"
)

// ReplyOp is the number of a command from a slave.
type ReplyOp byte

// What a slave can send, each with its bytes. Size counts the whole command.
const (
	BallLegend ReplyOp = 3    // 03 address legend (8)
	JoyLegend  ReplyOp = 4    // 04 address legend (8)
	PeriphData ReplyOp = 6    // 06 address data (2)
	SetKeys    ReplyOp = 22   // 16 size address spare softkeys…
	WriteText  ReplyOp = 23   // 17 size address column row text…
	StatusOp   ReplyOp = 0x80 // 80 identity, or: identity location (2) mode
)

const (
	// MaxPacket is the length of the longest packet, with its count.
	MaxPacket = 256
	// LegendLength is the width of the joystick's and the trackball's displays.
	LegendLength = 8
)

// The lengths of replies, or of what comes before their softkeys or text.
const (
	LegendSize       = 2 + LegendLength
	PeriphDataSize   = 4
	KeysHeader       = 4
	TextHeader       = 5
	plainStatusSize  = 2
	movingStatusSize = 4
)

// The mode bits of a status.
const (
	forwardBit = 0x80
	reverseBit = 0x40
)

// The faults in what a slave sends.
var (
	ErrShort        = errors.New("the packet ended before its byte count was reached")
	ErrOverrun      = errors.New("a reply runs past the packet's byte count")
	ErrUnknownReply = errors.New("the packet holds a command number that is not defined, or a status that is not first")
	ErrBadSize      = errors.New("a SOFTKEY or ABA_TTY gives a size that is less than its own header")
	ErrBadAddress   = errors.New("a command gives an address above 31")
	ErrParity       = errors.New("a slave sent a byte with the wrong parity")
)

// reservedIdentities could not be told from a command or from a short status.
var reservedIdentities = []int{
	int(BallLegend), int(JoyLegend), int(PeriphData), int(SetKeys), int(WriteText), int(StatusOp),
}

// Status is a slave's answer to [RequestStatus].
type Status struct {
	Identity   byte
	FieldBased bool // else it has no location and no direction
	Location   int  // 16 bits, of which a slave may use the highest as it likes
	Direction  int  // 1 forward, -1 reverse, 0 stopped
}

// Append appends the status, which must come first in its packet.
func (s Status) Append(dst []devices.Symbol) []devices.Symbol {
	if !s.FieldBased {
		return devices.AppendBytes(dst, byte(StatusOp), s.Identity)
	}
	mode := bitIf(s.Direction > 0, forwardBit) | bitIf(s.Direction < 0, reverseBit)
	return append(appendNumber(devices.AppendBytes(dst, s.Identity), s.Location, 2), devices.Symbol(mode))
}

// AppendLegend appends a [BallLegend] or a [JoyLegend]. An empty legend gives the
// control up.
func AppendLegend(dst []devices.Symbol, op ReplyOp, address int, legend string) []devices.Symbol {
	var text [LegendLength]byte
	copy(text[:], legend)
	return devices.AppendBytes(devices.AppendBytes(dst, byte(op), byte(address)), text[:]...)
}

// AppendPeriphData appends the answer to a [Learn]. The data must not be zero.
func AppendPeriphData(dst []devices.Symbol, address, data int) []devices.Symbol {
	return appendNumber(devices.AppendBytes(dst, byte(PeriphData), byte(address)), data, 2)
}

// Reply is one item of a slave's packet. It points into the packet.
type Reply struct {
	Op      ReplyOp
	Status  Status // if Op is StatusOp
	Address int    // of the sender; a status gives none
	body    []byte
}

// Data returns the 16 bits of a [PeriphData].
func (r Reply) Data() int { return word(r.body) }

// Legend returns the text of a [BallLegend] or a [JoyLegend].
func (r Reply) Legend() string {
	text, _, _ := bytes.Cut(r.body, []byte{0})
	return string(appendPrintable(make([]byte, 0, LegendLength), text))
}

// Packet is the byte count and replies of one slave's turn, found sound by [Cut].
type Packet []byte

// Cut returns the packet at the start of data. The error is [ErrShort] only if
// data is sound as far as it goes, so noise is known within a few bytes, whatever
// count it seems to give.
func Cut(data []byte) (Packet, error) {
	if len(data) == 0 {
		return nil, ErrShort
	}
	end := 1 + int(data[0])
	for at := 1; at < end; {
		size, err := replySize(data[at:], at == 1)
		switch {
		case err != nil:
			return nil, err
		case at+size > end:
			return nil, ErrOverrun
		case at+size > len(data):
			return nil, ErrShort
		}
		if err := parseReply(data[at : at+size]).check(); err != nil {
			return nil, err
		}
		at += size
	}
	return data[:end], nil
}

// Replies yields the packet's items in order.
func (p Packet) Replies() iter.Seq[Reply] {
	return func(yield func(Reply) bool) {
		for at := 1; at < len(p); {
			size, _ := replySize(p[at:], at == 1) // Cut found it sound
			if !yield(parseReply(p[at : at+size])) {
				return
			}
			at += size
		}
	}
}

// Senders returns the addresses that the packet's commands give. A status gives none.
func (p Packet) Senders() (named Mask) {
	for reply := range p.Replies() {
		if reply.Op != StatusOp {
			named |= Only(reply.Address)
		}
	}
	return named
}

// replySize returns the length of the reply that data starts with, or the least
// that it can be if its size byte has not come.
func replySize(data []byte, first bool) (int, error) {
	if len(data) == 0 {
		return 0, ErrShort
	}
	switch op := ReplyOp(data[0]); {
	case op == BallLegend || op == JoyLegend:
		return LegendSize, nil
	case op == PeriphData:
		return PeriphDataSize, nil
	case op == SetKeys:
		return statedSize(data, KeysHeader)
	case op == WriteText:
		return statedSize(data, TextHeader)
	case !first:
		return 0, ErrUnknownReply
	case op == StatusOp:
		return plainStatusSize, nil
	default:
		return movingStatusSize, nil
	}
}

func statedSize(data []byte, header int) (int, error) {
	switch {
	case len(data) < 2:
		return header, nil
	case int(data[1]) < header:
		return 0, ErrBadSize
	default:
		return int(data[1]), nil
	}
}

func parseReply(data []byte) Reply {
	switch op := ReplyOp(data[0]); op {
	case BallLegend, JoyLegend, PeriphData:
		return Reply{Op: op, Address: int(data[1]), body: data[2:]}
	case SetKeys:
		return Reply{Op: op, Address: int(data[2]), body: data[KeysHeader:]}
	case WriteText:
		return Reply{Op: op, Address: int(data[2]), body: data[3:]}
	case StatusOp:
		return Reply{Op: op, Status: Status{Identity: data[1]}}
	default:
		direction := bitIf(data[3]&forwardBit != 0, 1) - bitIf(data[3]&reverseBit != 0, 1)
		return Reply{
			Op: StatusOp, Status: Status{Identity: data[0], FieldBased: true, Location: word(data[1:]), Direction: direction},
		}
	}
}

func (r Reply) check() error {
	if r.Address >= Addresses {
		return ErrBadAddress
	}
	for rest := r.body; r.Op == SetKeys && len(rest) > 0; {
		size, err := softkeySize(rest)
		if err != nil {
			return err
		}
		rest = rest[size:]
	}
	return nil
}
