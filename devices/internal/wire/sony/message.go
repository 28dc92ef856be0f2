// Package sony is the Sony 9-pin protocol (P2), with which an edit controller
// works a tape deck or anything that poses as one.
package sony

import (
	"fieldrack/devices"
	"fieldrack/devices/timecode"
)

// A frame is the same in both directions, and has no marker at either end:
//
//	byte 0      group in the high half, count of data bytes in the low
//	byte 1      command within the group
//	then        0 to 15 data bytes
//	last        the sum of all the bytes before it
const (
	groupMask  = 0xF0
	countMask  = 0x0F
	headerSize = 2

	// MaxData is the most data bytes in a frame.
	MaxData = 15
	// MaxFrame is the length of the longest frame.
	MaxFrame = headerSize + MaxData + 1
)

// Message is a command or a reply. Data past Count is zero.
type Message struct {
	Code  Code
	Count int
	Data  [MaxData]byte
}

// New returns a message with at most [MaxData] bytes of data.
func New(code Code, data ...byte) Message {
	m := Message{Code: code}
	m.Count = copy(m.Data[:], data)
	return m
}

// Append appends the message's frame to dst.
func (m Message) Append(dst []devices.Symbol) []devices.Symbol {
	start := len(dst)
	dst = devices.AppendBytes(dst, byte(m.Code>>8)|byte(m.Count), byte(m.Code))
	dst = devices.AppendBytes(dst, m.Data[:m.Count]...)
	return append(dst, checksum(dst[start:]))
}

func checksum(symbols []devices.Symbol) devices.Symbol {
	var sum byte
	for _, s := range symbols {
		sum += s.Byte()
	}
	return devices.Symbol(sum)
}

// A time is four bytes of BCD: frames, seconds, minutes, hours. The bits above
// the digits are flags.
const (
	timeSize     = 4
	framesMask   = 0x3F
	secondsMask  = 0x7F
	minutesMask  = 0x7F
	hoursMask    = 0x3F
	dropFrameBit = 0x40

	// loadEffectHours, in a cue, makes a DVEOUS load an effect.
	loadEffectHours = 0xFF
	unitsMask       = 0x0F
)

// NewTime returns a message whose data is a time.
func NewTime(code Code, t timecode.Code, drop bool) Message {
	m := New(code, timecode.BCD(t.Frames), timecode.BCD(t.Seconds), timecode.BCD(t.Minutes), timecode.BCD(t.Hours))
	if drop {
		m.Data[0] |= dropFrameBit
	}
	return m
}

// Time reads the first four data bytes as a time, which may be out of range.
// A digit above 9 counts at its value, because some controllers send binary.
func (m Message) Time() (t timecode.Code, drop bool) {
	t.Frames, _ = timecode.FromBCD(m.Data[0] & framesMask)
	t.Seconds, _ = timecode.FromBCD(m.Data[1] & secondsMask)
	t.Minutes, _ = timecode.FromBCD(m.Data[2] & minutesMask)
	t.Hours, _ = timecode.FromBCD(m.Data[3] & hoursMask)
	return t, m.Data[0]&dropFrameBit != 0
}

// UserBits are the four spare bytes of a time code.
type UserBits [4]byte

// WithUserBits returns the message with user bits after its data.
func (m Message) WithUserBits(bits UserBits) Message {
	m.Count += copy(m.Data[m.Count:], bits[:])
	return m
}

// LoadEffect returns the cue with which a DVEOUS loads a register, 0 to 99.
func LoadEffect(register int) Message {
	return New(CueUp, 0, byte(register%10), byte(register/10), loadEffectHours)
}

// Effect is the reverse of LoadEffect. The register is -1 if its digits are not
// decimal.
func (m Message) Effect() (register int, loads bool) {
	if m.Code != CueUp || m.Data[3] != loadEffectHours {
		return 0, false
	}
	register, decimal := timecode.FromBCD(m.Data[2]<<4 | m.Data[1]&unitsMask)
	if !decimal {
		return -1, true
	}
	return register, true
}

// The bits of a CurrentTimeSense request. GeneratorSense uses the two for LTC.
const (
	WantLTC          = 0x01
	WantVITC         = 0x02
	WantTimer1       = 0x04
	WantTimer2       = 0x08
	WantLTCUserBits  = 0x10
	WantVITCUserBits = 0x20
)

// The data of TimerModeSelect.
const (
	ModeTimeCode = 0x00
	ModeTimer1   = 0x01
	ModeTimer2   = 0x02
	ModePanel    = 0xFF // as the deck's own panel is set
)

// IsPosition reports whether a reply tells where the deck is.
func (m Message) IsPosition() bool {
	switch m.Code {
	case Timer1Data, Timer2Data, LTCData, VITCData, CorrectedLTCData, HeldVITCData:
		return m.Defined()
	default:
		return false
	}
}

// WindowOf reads the data byte of a request for some bytes of a table.
func WindowOf(request byte) (first, count int) { return int(request >> 4), int(request & countMask) }

// Window answers such a request. Bytes past the end of the table are zero.
func Window(reply Code, request byte, table []byte) Message {
	first, count := WindowOf(request)
	m := Message{Code: reply, Count: count}
	copy(m.Data[:count], table[min(first, len(table)):])
	return m
}

// Answers reports whether a reply fits a request, other than one for user bits
// or the generator. ACK and NAK fit any.
func (m Message) Answers(request Message) bool {
	const replyBit = 0x1000 // turns a request's group into that of its reply
	switch {
	case m.Code == Ack || m.Code == Nak:
		return true
	case request.Code == CurrentTimeSense:
		return m.IsPosition() || m.Code == TimeMissing
	default:
		return request.Code.IsQuery() && m.Code == request.Code|replyBit
	}
}
