package esbus

import (
	"slices"
	"time"

	"fieldrack/devices"
)

// MaxWaiting is the most replies that a tributary holds for the controller.
const MaxWaiting = 128

// Why a tributary did nothing.
const (
	whyElsewhere   = "it is for another address"
	whyNoBreak     = "the address came with no BREAK before it"
	whyNotSelected = "the unit is not selected: send BREAK and its select address first"
	whyTooLong     = "the block is longer than this unit takes"
	whyNoReply     = "TEN came with no reply waiting"
	whyInGroup     = "a group is selected, and a group takes only blocks"
	whyUndefined   = "a selected unit takes only a block, TEN, GRP or ESC"
	whyEscape      = "ESC starts a maker's own protocol, and this unit has none: it is idle until BREAK"
)

// Dialect is the language that a tributary's blocks are in.
type Dialect interface {
	// Obey takes the message of a sound block, just before it is acknowledged. It
	// reports the outcome to the port, and gives replies to [Tributary.Queue]. It
	// must not keep the slice.
	Obey(message []byte)
}

// phase is one of the standard's states. The fifth, POLL, lasts only while the
// status byte is sent.
type phase uint8

const (
	idle phase = iota
	active
	selected
	groupSelected
)

// TributaryState is all that a [Tributary] remembers, for [devices.Port.Track].
type TributaryState struct {
	Decoder   decoder
	Phase     phase
	Elsewhere bool // the last address was someone else's
	Polled    bool // RST has been sent
	Erred     bool // the next poll gets NAK, unless a good block comes first
	Groups    [2]uint64

	Waiting []byte // replies, oldest first, each after its count
	Count   int    // of the replies in Waiting
	Sent    []byte // the count and reply just sent, until the controller's next word
}

// Tributary is a unit's side of the bus. It is a [devices.Adapter] and a
// [devices.Resetter], and needs no wakes.
type Tributary struct {
	host    devices.Host
	port    devices.Port
	dialect Dialect

	address address
	longest int
	timeout time.Duration

	state TributaryState
	out   []devices.Symbol
}

// NewTributary returns an idle tributary that takes messages of up to longest
// bytes. The caller gives [Tributary.State] to the port to track.
func NewTributary(host devices.Host, port devices.Port, longest int, dialect Dialect) *Tributary {
	config := port.Config()
	return &Tributary{
		host: host, port: port, dialect: dialect,
		address: address(config.Address), longest: longest, timeout: timeout(config),
	}
}

// State returns the running state.
func (t *Tributary) State() *TributaryState { return &t.state }

// Queue keeps a reply of 1 to [MaxMessage] bytes until the controller fetches
// it. It reports false, and drops this reply, if [MaxWaiting] are waiting.
func (t *Tributary) Queue(reply []byte) bool {
	s := &t.state
	if s.Count >= MaxWaiting {
		return false
	}
	s.Waiting = append(append(s.Waiting, byte(len(reply))), reply...)
	s.Count++
	return true
}

// Hangup implements [devices.Resetter].
func (t *Tributary) Hangup() { t.state.Decoder.drop() }

// Receive implements [devices.Adapter].
func (t *Tributary) Receive(_ devices.Direction, symbols []devices.Symbol) {
	d := &t.state.Decoder
	if d.lapse(t.host.Now(), t.timeout) {
		t.fail(faultSilence)
	}
	for _, s := range symbols {
		t.take(d.feed(d.read(s, t.port.Config())))
	}
}

func (t *Tributary) take(got token) {
	s := &t.state
	if got.kind == breakToken {
		if got.cut != "" && s.Phase != idle {
			t.port.Report(devices.Garbled, got.cut)
		}
		s.Phase, s.Elsewhere, s.Sent = active, false, s.Sent[:0]
		return
	}
	if got.cut != "" {
		t.fail(got.cut)
	}
	switch got.kind {
	case nothingYet:
		return
	case addressToken:
		t.addressed(got.address)
	case countToken:
		if t.listening() && messageLength(got.value) > t.longest {
			t.reject(whyTooLong)
		}
	case badBlock:
		t.reject(got.fault)
	case noise:
		t.fail(got.fault)
	default:
		if t.converse(got) {
			return
		}
	}
	s.Sent = s.Sent[:0]
}

func (t *Tributary) listening() bool {
	return t.state.Phase == selected || t.state.Phase == groupSelected
}

func (t *Tributary) addressed(a address) {
	s := &t.state
	s.Elsewhere = a&^pollBit != t.address && !t.belongsTo(a)
	heeded := s.Phase == active || !t.port.Config().CarriesBreak
	s.Phase = idle
	if heeded && a.isPoll() {
		s.Phase = active
	}
	switch {
	case s.Elsewhere:
		t.port.Report(devices.Ignored, whyElsewhere)
	case !heeded:
		t.port.Report(devices.Refused, whyNoBreak)
	case a.isPoll():
		t.port.Report(devices.Answered, "")
		t.say(t.status())
	case a.isGroup():
		s.Phase = groupSelected
	default:
		s.Phase = selected
	}
}

func (t *Tributary) belongsTo(a address) bool {
	group := a.group()
	return a == allCall || a.isGroup() && t.state.Groups[group/64]>>(group%64)&1 != 0
}

// status returns the answer to a poll. RST and NAK are each given once.
func (t *Tributary) status() byte {
	switch s := &t.state; {
	case !s.Polled:
		s.Polled, s.Erred = true, false
		return charRST
	case s.Erred:
		s.Erred = false
		return charNAK
	case s.Count > 0:
		return charSVC
	default:
		return charACK
	}
}

// converse takes a block, GRP or a lone character, and reports whether it sent
// a reply in a block.
func (t *Tributary) converse(got token) (sentBlock bool) {
	switch s := &t.state; {
	case !t.listening() && s.Elsewhere:
		s.Phase = idle
		t.port.Report(devices.Ignored, whyElsewhere)
	case !t.listening():
		s.Phase = idle
		t.port.Report(devices.Refused, whyNotSelected)
	case got.kind == blockToken:
		s.Erred = false
		t.dialect.Obey(got.message)
		if s.Phase == selected {
			t.say(charACK)
		}
	case s.Phase == groupSelected:
		t.port.Report(devices.Refused, whyInGroup)
	case got.kind == groupToken:
		t.assign(got.value)
	case got.value == charTEN:
		return t.transmit()
	default:
		t.character(got.value)
	}
	return false
}

func (t *Tributary) character(c byte) {
	switch s := &t.state; c {
	case charACK: // the reply was taken off the queue when it was sent
	case charNAK:
		if len(s.Sent) > 0 {
			s.Waiting = slices.Insert(s.Waiting, 0, s.Sent...)
			s.Count++
		}
	case charESC:
		s.Phase = idle
		t.port.Report(devices.Refused, whyEscape)
		t.say(charACK)
	default:
		t.fail(whyUndefined)
	}
}

func (t *Tributary) assign(value byte) {
	group := int(value & groupMask)
	members := [2]uint64{^uint64(0), ^uint64(0)}
	if group != 0 {
		members = [2]uint64{}
		members[group/64] = 1 << (group % 64)
	}
	for i, bits := range members {
		if value&joinBit != 0 {
			t.state.Groups[i] |= bits
		} else {
			t.state.Groups[i] &^= bits
		}
	}
	t.port.Report(devices.Obeyed, describeAssignment(value))
	t.say(charACK)
}

func (t *Tributary) transmit() bool {
	s := &t.state
	if s.Count == 0 {
		t.port.Report(devices.Refused, whyNoReply)
		t.say(charNAK)
		return false
	}
	end := 1 + messageLength(s.Waiting[0])
	s.Sent = append(s.Sent[:0], s.Waiting[:end]...)
	s.Waiting = slices.Delete(s.Waiting, 0, end)
	s.Count--
	t.port.Report(devices.Answered, "")
	t.out = AppendBlock(t.out[:0], s.Sent[1:])
	t.port.Send(t.out)
	return true
}

// reject ends a bad block. Members of a group keep silent, or they would collide.
func (t *Tributary) reject(why string) {
	alone := t.state.Phase == selected
	t.fail(why)
	if alone {
		t.say(charNAK)
	}
}

func (t *Tributary) fail(why string) {
	s := &t.state
	s.Erred = s.Erred || t.listening()
	s.Phase = idle
	if s.Elsewhere {
		t.port.Report(devices.Ignored, whyElsewhere)
	} else {
		t.port.Report(devices.Garbled, why)
	}
}

func (t *Tributary) say(c byte) {
	t.out = devices.AppendBytes(t.out[:0], c)
	t.port.Send(t.out)
}
