package a53

import (
	"errors"
	"time"

	"fieldrack/devices"
)

// MaxCommands is the most commands in one message.
const MaxCommands = 64

// A message is dropped after a silence in it. The wait is short once it is known
// to be broken, so that noise does not cost the message that follows.
const (
	soundGap  = 500 * time.Millisecond
	brokenGap = 20 * time.Millisecond
)

// What can be wrong with a message.
var (
	ErrCode    = errors.New("a command's code must be f, t, n, r, q or 0B")
	ErrTooLong = errors.New("a message holds at most 64 commands")
	ErrCount   = errors.New("the count of the status message is not its length")
	ErrLine    = errors.New("a BREAK or a parity error came in place of a byte")
	ErrSilence = errors.New("the message stopped before its CR")
)

// Decoder cuts a stream into messages by the length of each command. A fault
// spoils the message up to the next CR. The zero value reads a host's messages.
type Decoder struct {
	// Status makes it read the unit's status messages.
	Status bool

	commands [MaxCommands]Command
	count    int // that a status message claims
	taken    int // bytes of this message
	fault    error
}

// Feed takes the next symbol, and reports whether it ended a message. The
// commands are good until the next call.
func (d *Decoder) Feed(s devices.Symbol) (commands []Command, ended bool, err error) {
	at := d.taken
	if d.Status {
		at -= countSize
	}
	n, part := at/commandSize, at%commandSize
	switch {
	case !s.IsPlain():
		d.fault = ErrLine
	case s == terminator && (d.fault != nil || at >= 0 && part == 0):
		return d.finish(n)
	case d.fault != nil:
	case at < 0:
		d.count |= int(s) << (8 * d.taken)
	case part > 0:
		d.commands[n].Value |= uint16(s) << (8 * (part - 1))
	case !Code(s).known():
		d.fault = ErrCode
	case n == MaxCommands:
		d.fault = ErrTooLong
	default:
		d.commands[n] = Command{Code: Code(s)}
	}
	if d.fault == nil {
		d.taken++
	}
	return nil, false, nil
}

func (d *Decoder) finish(n int) (commands []Command, ended bool, err error) {
	if err = d.fault; err == nil && d.Status && d.count != statusLength(n) {
		err = ErrCount
	}
	d.Reset()
	if err != nil {
		return nil, true, err
	}
	return d.commands[:n], true, nil
}

// Lapse tells the decoder how long the line has been silent, and returns the
// fault of a message that it drops for that.
func (d *Decoder) Lapse(silence time.Duration) (err error) {
	switch {
	case d.fault != nil && silence > brokenGap:
		err = d.fault
	case d.taken > 0 && silence > soundGap:
		err = ErrSilence
	default:
		return nil
	}
	d.Reset()
	return err
}

// Reset drops a message half received.
func (d *Decoder) Reset() { d.taken, d.count, d.fault = 0, 0, nil }
