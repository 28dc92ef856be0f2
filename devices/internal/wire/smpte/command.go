// Package smpte is the DVEOUS's dialect of the Ampex VPR-3 command set, which
// travels in ESbus blocks.
package smpte

import (
	"encoding/binary"
	"errors"
	"fmt"

	"fieldrack/devices/timecode"
)

// A block holds one or more commands:
//
//	code  arguments                         most commands
//	26    sub-code  arguments               Transport
//	30    sub-code  arguments               Effect
//	03    hh mm ss ff  a Transport or Effect command, deferred
//
// Times are BCD, hours first. Other numbers are signed, high byte first.
const (
	deferCode     = 0x03
	transportCode = 0x26
	effectCode    = 0x30

	timeSize = 4
	maxArgs  = 9
)

// What can be wrong with a block.
var (
	ErrUnknown  = errors.New("the block holds a command that a DVEOUS does not have")
	ErrShort    = errors.New("the block ends before the last command's arguments do")
	ErrDeferred = errors.New("only a Transport or an Effect command can be deferred")
)

// Op is a command's code in the high byte, and any sub-code in the low.
type Op uint16

func (op Op) hasSubCode() bool { return op>>8 == transportCode || op>>8 == effectCode }

// Time is a time code as it is sent.
type Time [timeSize]byte

// NewTime packs a time code.
func NewTime(c timecode.Code) Time {
	return Time{timecode.BCD(c.Hours), timecode.BCD(c.Minutes), timecode.BCD(c.Seconds), timecode.BCD(c.Frames)}
}

// Code unpacks a time, and reports whether it exists at a rate.
func (t Time) Code(rate timecode.Rate) (timecode.Code, bool) {
	var parts [timeSize]int
	decimal := true
	for i, b := range t {
		n, ok := timecode.FromBCD(b)
		parts[i], decimal = n, decimal && ok
	}
	c := timecode.Code{Hours: parts[0], Minutes: parts[1], Seconds: parts[2], Frames: parts[3]}
	return c, decimal && rate.Valid(c)
}

// Command is one command. Args past those that its Op takes are zero.
type Command struct {
	Op       Op
	Args     [maxArgs]byte
	Deferred bool
	At       Time // on the timeline, if Deferred
}

// New returns a command with these arguments.
func New(op Op, args ...byte) Command {
	c := Command{Op: op}
	copy(c.Args[:], args)
	return c
}

// NewTimed returns a command whose argument is a time.
func NewTimed(op Op, code timecode.Code) Command {
	t := NewTime(code)
	return New(op, t[:]...)
}

// NewSpeed returns a command whose argument is a magnitude of speed.
func NewSpeed(op Op, magnitude int) Command { return New(op, byte(magnitude>>8), byte(magnitude)) }

// Time returns the argument as a time.
func (c Command) Time() Time { return Time(c.Args[:]) }

// Magnitude returns the argument as a speed, on the scale of its mode.
func (c Command) Magnitude() int { return int(int16(binary.BigEndian.Uint16(c.Args[:]))) }

// Frames returns the argument of a Slew.
func (c Command) Frames() int { return int(int8(c.Args[0])) }

// StillMode is how much of a frame a still shows.
type StillMode byte

// The modes of Still.
const (
	FieldStill StillMode = iota
	FrameStill
)

func (m StillMode) String() string {
	if m > FrameStill {
		return fmt.Sprintf("mode %02X, which is undefined", byte(m))
	}
	return [...]string{"field mode", "frame mode"}[m]
}

// StillMode returns the argument of a Still.
func (c Command) StillMode() StillMode { return StillMode(c.Args[0]) }

// The magnitudes of play speed. That of TSO is 0, and TSOLimit is a quarter more.
const (
	VarPlaySpeed     = 511
	ShuttlePlaySpeed = 50
	TSOLimit         = 500
)

// Speed returns a magnitude in thousandths of play speed, on the scale of a
// mode: TSO, Shuttle, or else VarPlay.
func Speed(mode Op, magnitude int) int {
	const play = 1000
	switch mode {
	case TSO:
		return play + min(max(magnitude, -TSOLimit), TSOLimit)*(play/4)/TSOLimit
	case Shuttle:
		return magnitude * play / ShuttlePlaySpeed
	default:
		return magnitude * play / VarPlaySpeed
	}
}

// Append appends the command's bytes to the message of a block.
func (c Command) Append(dst []byte) []byte {
	if c.Deferred {
		dst = append(append(dst, deferCode), c.At[:]...)
	}
	dst = append(dst, byte(c.Op>>8))
	if c.Op.hasSubCode() {
		dst = append(dst, byte(c.Op))
	}
	return append(dst, c.Args[:vocabulary[c.Op].size]...)
}

// Parse appends the commands in the message of a block to dst.
func Parse(dst []Command, message []byte) ([]Command, error) {
	for len(message) > 0 {
		c, rest, err := parseOne(message)
		if err != nil {
			return dst, err
		}
		dst, message = append(dst, c), rest
	}
	return dst, nil
}

func parseOne(message []byte) (c Command, rest []byte, err error) {
	if message[0] == deferCode {
		if len(message) <= 1+timeSize {
			return c, nil, ErrShort
		}
		c.Deferred, c.At, message = true, Time(message[1:]), message[1+timeSize:]
	}
	c.Op, message = Op(message[0])<<8, message[1:]
	switch {
	case c.Op.hasSubCode() && len(message) == 0:
		return c, nil, ErrShort
	case c.Op.hasSubCode():
		c.Op, message = c.Op|Op(message[0]), message[1:]
	case c.Deferred:
		return c, nil, ErrDeferred
	}
	term, known := vocabulary[c.Op]
	switch {
	case !known:
		return c, nil, ErrUnknown
	case len(message) < term.size:
		return c, nil, ErrShort
	}
	copy(c.Args[:], message[:term.size])
	return c, message[term.size:], nil
}
