package devices

import "time"

// Adapter speaks one protocol on one port for a device.
//
// It may also be a [Ticker], a [Waker] or a [Resetter].
type Adapter interface {
	// Receive takes symbols as they arrive, split anywhere. It must not keep the
	// slice. Only an adapter in tap mode needs to look at the direction.
	Receive(Direction, []Symbol)
}

// Waker is an [Adapter] that uses [Port.WakeAt] or [Port.Claim].
type Waker interface {
	Wake()
}

// Resetter is an [Adapter] that wants to know when the far end has gone, such
// as a program that closed a pty. It should drop a message half received, so
// that the next client starts clean, and keep everything else.
type Resetter interface {
	Hangup()
}

// Port is a device's end of a line.
type Port interface {
	// Config describes the port. It never changes.
	Config() *PortConfig

	// Send puts symbols on the line in one write. It never blocks, and does not
	// keep the slice. Others in the rack hear them once the present call returns.
	Send([]Symbol)
	// SetLine changes the line's settings, after what was already sent.
	SetLine(Line)

	// Report says what became of a message that was received: once for each
	// message, before its reply is sent. See [Outcome] for what the words hold.
	Report(outcome Outcome, words string)

	// WakeAt asks for one call of the adapter's Wake at rack time t, in place of
	// any asked for before. If t is now, the call comes once everything already
	// sent inside the rack has been heard and answered.
	WakeAt(t time.Duration)
	// CancelWake withdraws WakeAt.
	CancelWake()

	// Claim takes the line for one exchange, among the controllers in this rack
	// that share it. If another has it, Claim returns false, and Wake is called
	// when it is this port's turn: from then on, Claim succeeds. Ports that are
	// being answered wait behind at most one that last reported [Unanswered].
	Claim() bool
	// Release gives the line up.
	Release()

	// Track is [Host.Track] for an adapter's running state. Call it at most once,
	// from Connect.
	Track(state any)
}

// PortConfig is how a connector is set up.
type PortConfig struct {
	Connector string
	Protocol  *Protocol
	Address   int
	Line      Line
	Settings  Values // a value for each of [Protocol.SettingsIn]

	// ReadOnly is set for a remote unit that must send nothing but queries. Its
	// controls are never worked, so only what it sends unprompted needs care.
	ReadOnly bool
	// Attached is false for a connector that leads nowhere.
	Attached bool
	Medium   Medium
	// CarriesBreak is false where a BREAK cannot arrive, as on a pty without
	// marks. A protocol that needs BREAK must then do without it.
	CarriesBreak bool
}

// Outcome is what became of a message that a device received.
type Outcome uint8

// The outcomes. Polls can come thousands of times a second, so the words for
// all but Obeyed should be constants, which cost no allocation.
const (
	// Answered is a query, or the reply to one. It needs no words.
	Answered Outcome = iota + 1
	// Obeyed is a command that was carried out, or news of a change in a real
	// unit. The words say what it was, for the history: "Cue up 00:00:15:12".
	Obeyed
	// Refused is a sound message that was not carried out. The words say why.
	Refused
	// Ignored is a message for another address. The words say so.
	Ignored
	// Garbled is noise, a bad checksum or a broken frame. The words say which.
	Garbled
	// Unanswered is a request of ours that got no reply in time.
	Unanswered
)

var outcomeNames = [...]string{"", "answered", "obeyed", "refused", "ignored", "garbled", "unanswered"}

// String returns the outcome's name in lower case.
func (o Outcome) String() string { return outcomeNames[o] }
