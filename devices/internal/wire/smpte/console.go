package smpte

import (
	"encoding/binary"
	"fmt"
)

// The manual gives no numbers for console keys or parameters. Those in this file
// are Fieldrack's own.

// Key is a key on the console.
type Key byte

// The keys.
const (
	KeyRun Key = iota + 1
	KeyRunReverse
	KeyStop
	KeyStart
	KeyEnd
	KeyNext
	KeyPrevious
	KeyInsert
	KeyModify
	KeyDelete
	KeyCopy
	KeyPaste
	KeyUndo
	KeyRedo
)

var keyNames = []string{
	"RUN>", "<RUN", "STOP", "START", "END", "NEXT", "PREVIOUS", "INSERT", "MODIFY", "DELETE", "COPY", "PASTE", "UNDO", "REDO",
}

// Key returns the arguments of Console.
func (c Command) Key() (key Key, down bool) { return Key(c.Args[0]), c.Args[1] != 0 }

func keyWords(c Command) string {
	key, down := c.Key()
	name := fmt.Sprintf("%02X", byte(key))
	if key >= KeyRun && key <= KeyRedo {
		name = keyNames[key-KeyRun]
	}
	if down {
		return name + " down"
	}
	return name + " up"
}

// Param is the number of a parameter.
type Param uint32

// The parameters. Those from ParamFront on are the first of a run.
const (
	ParamEffect Param = iota + 1
	ParamPosition
	ParamSpeed
	ParamTBar
	ParamManual
	ParamBreaks
	ParamChannel

	ParamFront Param = 0x10 // and one more for each channel
	ParamBack  Param = 0x20
	ParamPose  Param = 0x30 // of the selected channel
)

var paramNames = map[Param][]string{
	0:          {1: "effect", "position", "speed", "T-bar", "manual", "breaks", "channel"},
	ParamFront: {"front of 1A", "front of 1B", "front of 2A", "front of 2B"},
	ParamBack:  {"back of 1A", "back of 1B", "back of 2A", "back of 2B"},
	ParamPose:  {"x", "y", "size", "x rotation", "y rotation", "z rotation", "perspective", "opacity"},
}

// Run returns the first number of the run that p is in, and p's place in it.
func (p Param) Run() (first Param, index int) {
	const length = 0x10
	return p - p%length, int(p % length)
}

// Defined reports whether there is such a parameter.
func (p Param) Defined() bool {
	first, index := p.Run()
	return p != 0 && index < len(paramNames[first])
}

// Setting is the arguments of SetParam: a byte of flags, which have no known
// meaning, then four of number and four of value.
type Setting struct {
	Param Param
	Value int
}

// Setting returns the arguments of SetParam.
func (c Command) Setting() Setting {
	return Setting{Param(binary.BigEndian.Uint32(c.Args[1:])), int(int32(binary.BigEndian.Uint32(c.Args[5:])))}
}

// Command returns the SetParam that makes the setting.
func (s Setting) Command() Command {
	c := Command{Op: SetParam}
	binary.BigEndian.PutUint32(c.Args[1:], uint32(s.Param))
	binary.BigEndian.PutUint32(c.Args[5:], uint32(s.Value))
	return c
}

func (s Setting) String() string {
	if first, index := s.Param.Run(); s.Param.Defined() {
		return fmt.Sprintf("%s to %d", paramNames[first][index], s.Value)
	}
	return fmt.Sprintf("parameter %08X to %d", uint32(s.Param), s.Value)
}
