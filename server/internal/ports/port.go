// Package ports connects a rack's lines to the world outside: real serial
// ports, pseudo-terminals, raw TCP and RFC 2217.
package ports

import "fieldrack/devices"

// Config is what a port is opened with.
type Config struct {
	Address Address
	Line    devices.Line
	// Marks makes a pty or raw TCP carry BREAK and parity, in PARMRK form.
	Marks bool
	// NoBreak is set for a line that has no BREAK, such as LINC. There, FF 00 00
	// is the byte 00 with the opposite parity.
	NoBreak bool
	// ReceiveOnly is set for a tap. Send then does nothing.
	ReceiveOnly bool
}

// Handler is told what happens on a port. Calls come one at a time, from the
// port's own goroutines, and never from inside a method of [Port]. A handler
// may call any method of the port but Close.
type Handler interface {
	// Receive is given what arrived. It must not keep the slice.
	Receive([]devices.Symbol)
	// Hangup says that the far end has gone, after the last of its symbols.
	Hangup()
	// StatusChanged says that Status would now give something else, counters apart.
	StatusChanged()
}

// Port is one open attachment. It looks after itself: when it is missing,
// unplugged or dropped it goes down, says why, and keeps trying.
type Port interface {
	// Send writes symbols whole and in order, and never blocks. What the system
	// does not take at once waits in a bounded queue; what does not fit there is
	// dropped whole and counted. With nobody at the far end, it is discarded.
	Send([]devices.Symbol)
	// SetLine changes the line's settings, after what was already sent.
	SetLine(devices.Line)
	// Status never blocks.
	Status() Status
	// Close ends the port, and returns once its handler will be called no more.
	// What was sent before is given a moment to arrive.
	Close() error
}

// Status is the condition of a port.
type Status struct {
	// Up is true when the port is open. A pty or a listener is up without a client.
	Up bool `json:"up"`
	// Reason says why it is down.
	Reason string `json:"reason,omitempty"`
	// Endpoint is what another program opens or dials to reach the port, with any
	// port number 0 filled in: "/tmp/editor", "127.0.0.1:4001",
	// "rfc2217://127.0.0.1:4002". For a port that dials or is real, it is the target.
	Endpoint string `json:"endpoint,omitempty"`
	// Peer names the far end, where one is known to be there.
	Peer string `json:"peer,omitempty"`
	// Hint warns of something that is probably wrong, such as a client set to
	// another baud rate.
	Hint string `json:"hint,omitempty"`
	// Dropped counts symbols lost because the far end was not reading.
	Dropped uint64 `json:"dropped"`
}
