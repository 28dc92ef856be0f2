package devices

import (
	"slices"
	"time"
)

// Protocol describes one wire protocol, apart from any device that speaks it.
type Protocol struct {
	Name  string // as written in a rack file: "sony"
	Title string // as shown to people: "Sony 9-pin"
	Line  Line   // the default settings

	// Address describes a party's address. It is nil if there are none, and then
	// two units cannot share a line.
	Address *Param
	// Settings are further keys of a [[device.port]] table.
	Settings []Param
	// Check refuses settings that are each in range but wrong together. It may be nil.
	Check func(settings Values) error

	// Reversed is set where a connector plays the opposite of its usual role, as
	// a DVEOUS does when it commands a switcher's aux bus.
	Reversed bool
	// NeedsBreak is set if messages start with a BREAK.
	NeedsBreak bool
	// NeedsMarks is set if bytes are told apart by parity. Such a line has no
	// BREAK, and cannot run on a port that does not carry parity.
	NeedsMarks bool

	// NewMonitor returns a reader of this protocol for the traffic view.
	NewMonitor func(*PortConfig) Monitor
	// Commands lists the messages that the send box offers.
	Commands []Command
	// Seal completes a message typed in hex by adding its checksum. It is nil for
	// a protocol that has none.
	Seal func([]Symbol) []Symbol
}

// SettingsIn returns the keys that a port of this protocol takes in a mode.
func (p *Protocol) SettingsIn(mode Mode) []Param {
	if mode != Remote {
		return p.Settings
	}
	return slices.Concat(p.Settings, []Param{
		{
			Name: "poll_ms", Help: "Milliseconds from one round of queries to the next.",
			Kind: NumberKind, Min: 10, Max: 1000, Default: 100,
		},
		{
			Name: "reply_timeout_ms", Help: "Milliseconds that the unit has to answer.",
			Kind: NumberKind, Min: 5, Max: 1000, Default: 100,
		},
	})
}

// Monitor cuts both sides of a conversation into messages and puts them into
// words. It runs apart from the wire, so it may allocate, but what it holds
// must be bounded. Every symbol ends up in exactly one message.
type Monitor interface {
	// Feed takes symbols seen at rack time t, and returns the messages that they
	// complete.
	Feed(t time.Duration, direction Direction, symbols []Symbol) []Message
	// Flush returns what is left over, once the line has fallen silent.
	Flush() []Message
}

// Message is one message seen on a line.
type Message struct {
	Direction Direction
	Symbols   []Symbol
	Text      string // "Cue up 00:00:15:12"
	// Routine marks a poll or its answer, which changes nothing and is repeated.
	Routine bool
	// Faulty marks noise, a broken frame or a bad checksum. Text says which.
	Faulty bool
}

// Command is a message that a person can pick from a list and fill in.
type Command struct {
	Name      string // "Cue up"
	Direction Direction
	Params    []Param
	// Build makes the whole message for the unit that a port describes, from a
	// value for each of Params.
	Build func(port *PortConfig, values Values) ([]Symbol, error)
}
