package linc

import (
	"fmt"
	"math"

	"fieldrack/devices"
)

// Op is the number of a command from the master. Slaves number theirs apart: see
// [ReplyOp].
type Op byte

// The master's commands, each with the bytes that follow its number.
const (
	KeyPress      Op = 1  // key, value (4), decimal places
	KeyRelease    Op = 2  // the same
	SeekOffset    Op = 3  // fields (3)
	SeekField     Op = 4  // field (2); bit 14 makes it relative
	Run           Op = 5  // speed (2)
	JoyMove       Op = 7  // x, y, z
	BallMove      Op = 8  // x, y
	PotMove       Op = 9  // softpot, clicks
	RequestStatus Op = 10 // spare
	RequestKeys   Op = 11 // spare
	SeekWithOfst  Op = 13 // field (2); bit 15 marks a cue
	RunWithOfst   Op = 14 // speed (2)
	Learn         Op = 15 // register
	Recall        Op = 17 // register, data (2)
)

// The ranges of a command's numbers.
const (
	Play        = 1000      // the speed of normal forward play
	MaxField    = 0x7FFF    // of SeekWithOfst
	MaxSeek     = 0x3FFF    // of SeekField, either way
	MaxOffset   = 1<<23 - 1 // either way
	MaxValue    = 0x7FFFFFF // typed before a key, either way
	MaxDelta    = math.MaxInt8
	Softpots    = 11
	longestOp   = 7
	relativeBit = 0x4000
	cueBit      = 0x8000
	noValue     = math.MinInt32
)

// commandLengths counts the number too. It is 0 for a number that is not defined.
var commandLengths = [256]uint8{
	KeyPress: 7, KeyRelease: 7, SeekOffset: 4, SeekField: 3, Run: 3, JoyMove: 4, BallMove: 3, PotMove: 3,
	RequestStatus: 2, RequestKeys: 2, SeekWithOfst: 3, RunWithOfst: 3, Learn: 2, Recall: 4,
}

// Command is one command from the master. Each Op uses only its own members.
type Command struct {
	Op Op

	Key   Key   `json:",omitzero"`
	Entry Entry `json:",omitzero"`

	Fields   int  `json:",omitzero"` // an offset, a place, or a distance if Relative
	Relative bool `json:",omitzero"`
	Cue      bool `json:",omitzero"` // a run is about to follow
	Speed    int  `json:",omitzero"`

	Pot     int `json:",omitzero"`
	X, Y, Z int `json:",omitzero"` // a softpot's clicks are in X

	Register int `json:",omitzero"`
	Data     int `json:",omitzero"`
}

// Length returns how many bytes the command takes.
func (c Command) Length() int { return int(commandLengths[c.Op]) }

// Append appends the command's bytes.
func (c Command) Append(dst []devices.Symbol) []devices.Symbol {
	dst = append(dst, devices.Symbol(c.Op))
	switch c.Op {
	case KeyPress, KeyRelease:
		value := noValue
		if c.Entry.Typed {
			value = c.Entry.Value
		}
		return append(appendNumber(append(dst, devices.Symbol(c.Key)), value, 4), devices.Symbol(byte(c.Entry.Places)))
	case SeekOffset:
		return appendNumber(dst, c.Fields, 3)
	case SeekField:
		return appendNumber(dst, c.Fields|bitIf(c.Relative, relativeBit), 2)
	case SeekWithOfst:
		return appendNumber(dst, c.Fields|bitIf(c.Cue, cueBit), 2)
	case Run, RunWithOfst:
		return appendNumber(dst, c.Speed, 2)
	case JoyMove:
		return devices.AppendBytes(dst, byte(c.X), byte(c.Y), byte(c.Z))
	case BallMove:
		return devices.AppendBytes(dst, byte(c.X), byte(c.Y))
	case PotMove:
		return devices.AppendBytes(dst, byte(c.Pot), byte(c.X))
	case Learn:
		return devices.AppendBytes(dst, byte(c.Register))
	case Recall:
		return appendNumber(devices.AppendBytes(dst, byte(c.Register)), c.Data, 2)
	default:
		return append(dst, 0) // the spare byte: no command is shorter than two
	}
}

func bitIf(set bool, bit int) int {
	if set {
		return bit
	}
	return 0
}

// parseCommand reads a whole command of a number that is defined.
func parseCommand(data []byte) Command {
	c, args := Command{Op: Op(data[0])}, data[1:]
	switch c.Op {
	case KeyPress, KeyRelease:
		c.Key = Key(args[0])
		if value := signed(args[1:5]); value != noValue {
			c.Entry = Entry{Typed: true, Value: value, Places: int(args[5])}
		}
	case SeekOffset:
		c.Fields = signed(args)
	case SeekField:
		c.Fields, c.Relative = signed(args), word(args)&relativeBit != 0
		if c.Fields > 0 {
			c.Fields &^= relativeBit
		}
	case SeekWithOfst:
		c.Fields, c.Cue = word(args)&^cueBit, word(args)&cueBit != 0
	case Run, RunWithOfst:
		c.Speed = signed(args)
	case JoyMove:
		c.X, c.Y, c.Z = signed(args[:1]), signed(args[1:2]), signed(args[2:])
	case BallMove:
		c.X, c.Y = signed(args[:1]), signed(args[1:])
	case PotMove:
		c.Pot, c.X = int(args[0]), signed(args[1:])
	case Learn:
		c.Register = int(args[0])
	case Recall:
		c.Register, c.Data = int(args[0]), word(args[1:])
	}
	return c
}

// String puts the command into words.
func (c Command) String() string {
	switch c.Op {
	case KeyPress:
		return "Press " + c.keyWords()
	case KeyRelease:
		return "Release " + c.keyWords()
	case SeekOffset:
		return fmt.Sprintf("Offset %d fields", c.Fields)
	case SeekField, SeekWithOfst:
		return c.seekWords()
	case Run:
		return c.runWords()
	case RunWithOfst:
		return c.runWords() + " with offset"
	case JoyMove:
		return fmt.Sprintf("Joystick at %d, %d, %d", c.X, c.Y, c.Z)
	case BallMove:
		return fmt.Sprintf("Trackball by %d, %d", c.X, c.Y)
	case PotMove:
		return fmt.Sprintf("Softpot %d by %+d", c.Pot, c.X)
	case RequestStatus:
		return "Request status"
	case RequestKeys:
		return "Request softkeys"
	case Learn:
		return fmt.Sprintf("Learn register %d", c.Register)
	case Recall:
		return fmt.Sprintf("Recall register %d with data %04X", c.Register, c.Data)
	default:
		return fmt.Sprintf("Command %d", c.Op)
	}
}

func (c Command) keyWords() string {
	if !c.Entry.Typed {
		return c.Key.String()
	}
	return fmt.Sprintf("%s with %.*f", c.Key, min(c.Entry.Places, 10), c.Entry.Float())
}

func (c Command) seekWords() string {
	switch {
	case c.Cue:
		return fmt.Sprintf("Cue to field %d with offset", c.Fields)
	case c.Op == SeekWithOfst:
		return fmt.Sprintf("Seek to field %d with offset", c.Fields)
	case !c.Relative:
		return fmt.Sprintf("Seek to field %d", c.Fields)
	case c.Fields == 0:
		return "Stop (seek by 0 fields)"
	default:
		return fmt.Sprintf("Seek by %+d fields", c.Fields)
	}
}

func (c Command) runWords() string {
	if c.Speed == 0 {
		return "Stop"
	}
	return fmt.Sprintf("Run at %g× play", float64(c.Speed)/Play)
}
