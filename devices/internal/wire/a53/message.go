// Package a53 is the part of the Abekas A53's RS-232 command set that a DVEOUS
// takes.
package a53

import (
	"fmt"
	"strings"

	"fieldrack/devices"
)

// A host's message is any number of commands, then CR. A command is a code and
// a value of two bytes, low first, either of which may be 0D.
//
// The unit's status is the same after two more bytes, low first, which count
// the whole of it.
const (
	commandSize = 3
	countSize   = 2
	terminator  = 0x0D
)

// Code names a command.
type Code byte

// The codes, in the order of a status message.
const (
	Effect    Code = 'f'
	TBarReset Code = 0x0B
	TBar      Code = 't'
	Manual    Code = 'n'
	Run       Code = 'r'
	Break     Code = 'q'
)

// The values of commands. Run and Break use only their first byte.
const (
	Workspace  = 0 // of Effect
	LastEffect = 24
	FullTBar   = 32000

	NoChange = 0
	Forward  = 1 // of Run
	Reverse  = 2
	BreakOn  = 1
	BreakOff = 2
)

// Command is one command, or one item of the status.
type Command struct {
	Code  Code
	Value uint16
}

// Switch returns the first byte of the value.
func (c Command) Switch() byte { return byte(c.Value) }

func (c Code) known() bool {
	return c == Effect || c == TBarReset || c == TBar || c == Manual || c == Run || c == Break
}

// AppendMessage appends a host's message to dst.
func AppendMessage(dst []devices.Symbol, commands ...Command) []devices.Symbol {
	for _, c := range commands {
		dst = devices.AppendBytes(dst, byte(c.Code), byte(c.Value), byte(c.Value>>8))
	}
	return append(dst, terminator)
}

// AppendStatus appends a status message to dst.
func AppendStatus(dst []devices.Symbol, items ...Command) []devices.Symbol {
	count := statusLength(len(items))
	return AppendMessage(devices.AppendBytes(dst, byte(count), byte(count>>8)), items...)
}

func statusLength(items int) int { return countSize + items*commandSize + 1 }

// String puts a command into words.
func (c Command) String() string {
	switch c.Code {
	case Effect:
		if c.Value == Workspace {
			return "Effect: the workspace"
		}
		return fmt.Sprintf("Effect %d", c.Value)
	case TBarReset:
		return "T-bar reset"
	case TBar:
		return fmt.Sprintf("T-bar %d", c.Value)
	case Manual:
		return "Manual " + choose(int(c.Value), "off", "on")
	case Run:
		return "Run " + choose(int(c.Switch()), "unchanged", "forward", "reverse")
	default:
		return "Break " + choose(int(c.Switch()), "unchanged", "on", "off")
	}
}

func choose(n int, words ...string) string {
	if n < len(words) {
		return words[n]
	}
	return fmt.Sprintf("%d, which is undefined", n)
}

// Words puts a host's message into words.
func Words(commands []Command) string {
	if len(commands) == 0 {
		return "No command, only a call for the status"
	}
	words := make([]string, len(commands))
	for i, c := range commands {
		words[i] = c.String()
	}
	return strings.Join(words, "; ")
}

func statusWords(items []Command) string {
	var words []string
	for _, c := range items {
		if c.Code == Run && c.Switch() == NoChange {
			words = append(words, "Not running")
		} else if c.Code != TBarReset {
			words = append(words, c.String())
		}
	}
	return "Status: " + strings.Join(words, "; ")
}
