package esbus

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/remote"
)

// Listener is told what a [Tap] overhears of one unit. It must not keep the slices.
type Listener interface {
	// Command takes a message that the unit has acknowledged.
	Command(message []byte)
	// Reply takes a message that the unit sent, and reports it to the port.
	Reply(message []byte)
}

// TapState is all that a [Tap] remembers, for [devices.Port.Track].
type TapState struct {
	Decoders     [len(wires)]decoder
	Conversation conversation
	Offered      []byte // the controller's block, until the unit answers it
}

// Tap follows the unit at a port's address in someone else's conversation, and
// keeps the host's link. It is a [devices.Adapter], a [devices.Ticker] and a
// [devices.Resetter].
//
// Replies carry no address. Until the tap has heard one from the controller, as
// when it has only the units' pair of wires, it takes every reply for its unit's.
type Tap struct {
	*remote.Watch

	host     devices.Host
	port     devices.Port
	listener Listener
	state    TapState
}

// NewTap returns a tap. The caller gives [Tap.State] to the port to track.
func NewTap(host devices.Host, port devices.Port, listener Listener) *Tap {
	return &Tap{Watch: remote.NewWatch(host), host: host, port: port, listener: listener}
}

// State returns the running state.
func (t *Tap) State() *TapState { return &t.state }

// Hangup implements [devices.Resetter].
func (t *Tap) Hangup() {
	for i := range t.state.Decoders {
		t.state.Decoders[i].drop()
	}
}

// Receive implements [devices.Adapter].
func (t *Tap) Receive(wire devices.Direction, symbols []devices.Symbol) {
	d := &t.state.Decoders[wireIndex(wire)]
	if d.lapse(t.host.Now(), timeout(t.port.Config())) {
		t.port.Report(devices.Garbled, faultSilence)
	}
	for _, s := range symbols {
		got := d.feed(d.read(s, t.port.Config()))
		if got.cut != "" {
			t.port.Report(devices.Garbled, got.cut)
		}
		if got.kind != nothingYet && got.kind != countToken {
			t.take(wire, got)
		}
	}
}

func (t *Tap) take(wire devices.Direction, got token) {
	s := &t.state
	direction, was := s.Conversation.follow(wire, got)
	offered := s.Offered
	s.Offered = s.Offered[:0]
	switch called := s.Conversation.Address; {
	case got.fault != "":
		t.port.Report(devices.Garbled, got.fault)
	case direction == devices.ToUnit:
		s.Offered = append(s.Offered, got.message...)
	case called != 0 && called&^pollBit != address(t.port.Config().Address):
		t.port.Report(devices.Ignored, "it is from another address")
	case got.kind == blockToken:
		t.Heard()
		t.listener.Reply(got.message)
	case got.kind == charToken:
		t.Heard()
		reportStatus(t.port, got.value)
		if was == receiptDue && got.value == charACK && len(offered) > 0 {
			t.listener.Command(offered)
		}
	}
}
