package devices

import (
	"fmt"
	"time"
)

// Parity is the parity of a line's ordinary bytes.
type Parity string

// The parities that a line can have.
const (
	NoParity   Parity = "none"
	OddParity  Parity = "odd"
	EvenParity Parity = "even"
)

// Line holds the settings of a serial line. Every protocol here has 8 data bits
// and 1 stop bit.
type Line struct {
	Baud   int    `json:"baud"`
	Parity Parity `json:"parity"`
}

// String gives the usual short form, such as "38400 8O1".
func (l Line) String() string {
	letter := 'N'
	switch l.Parity {
	case OddParity:
		letter = 'O'
	case EvenParity:
		letter = 'E'
	}
	return fmt.Sprintf("%d 8%c1", l.Baud, letter)
}

// Duration returns how long the line takes to carry so many characters.
func (l Line) Duration(characters int) time.Duration {
	bits := 11
	if l.Parity == NoParity {
		bits = 10
	}
	return time.Duration(characters*bits) * time.Second / time.Duration(l.Baud)
}

// Role is the part that a party plays on a line. Units hear only controllers,
// controllers hear only units, and peers hear each other. Nobody hears itself.
type Role string

// The roles on a line.
const (
	Unit       Role = "unit"
	Controller Role = "controller"
	Peer       Role = "peer"
)

// Opposite returns the role of those that r talks to.
func (r Role) Opposite() Role {
	switch r {
	case Unit:
		return Controller
	case Controller:
		return Unit
	default:
		return r
	}
}

// Direction returns the way that the words of a party in this role travel.
func (r Role) Direction() Direction {
	switch r {
	case Unit:
		return FromUnit
	case Controller:
		return ToUnit
	default:
		return EitherWay
	}
}

// Direction is the way that symbols travel on a line.
type Direction string

// The directions. EitherWay is that of a bus of peers, and of a tapped wire
// that carries both sides.
const (
	ToUnit    Direction = "to-unit"
	FromUnit  Direction = "from-unit"
	EitherWay Direction = ""
)

// Medium is what carries a line.
type Medium uint8

// The media. A connector with nothing attached counts as a Cable.
const (
	Cable   Medium = iota // inside the rack: delivery is instant
	Serial                // a real serial port
	Pty                   // a pseudo-terminal
	Network               // raw TCP or RFC 2217
)

// Jitter is how long the medium itself may hold a symbol back. An adapter adds
// it to the time-outs that its manual gives for a plain wire.
func (m Medium) Jitter() time.Duration {
	switch m {
	case Pty:
		return 15 * time.Millisecond // the sender is a process, and waits its turn to run
	case Network:
		return 45 * time.Millisecond // Nagle's algorithm waiting for a delayed ACK
	default:
		return 0
	}
}
