package smpte

import (
	"fmt"
	"strings"
)

// The commands that something here acts on. The vocabulary names the rest.
const (
	Status   Op = 0x0100
	Xstatus  Op = 0x0200
	Tcue     Op = 0x0400
	Tstop    Op = 0x0500
	Tclear   Op = 0x0600
	Trun     Op = 0x0700
	Console  Op = 0x7400
	SetParam Op = 0x8000

	ModeSpeed    Op = 0x2609 // the speed of the mode in force
	Stop         Op = 0x260C
	Play         Op = 0x260D
	Roll         Op = 0x260E
	TSO          Op = 0x260F
	VarPlay      Op = 0x2610
	Shuttle      Op = 0x2611
	Preroll      Op = 0x2612
	Sync         Op = 0x2613
	Cue          Op = 0x2615
	Search       Op = 0x2616
	ReadReady    Op = 0x261A
	ReadEnable   Op = 0x2620
	FrameForward Op = 0x2625
	FrameReverse Op = 0x2626
	ReadStandard Op = 0x2629
	Slew         Op = 0x2635
	Still        Op = 0x2636
	FieldForward Op = 0x2642
	FieldReverse Op = 0x2643

	ChangeEffect Op = 0x3001
	EffectSpeed  Op = 0x3002
	Goto         Op = 0x3004
)

// LastEffect is the highest register that ChangeEffect reaches.
const LastEffect = 0x14

// shape is the arguments that a command takes.
type shape struct {
	size  int
	query bool
	words func(Command) string
}

var (
	bare     = shape{}
	aQuery   = shape{query: true}
	oneByte  = shape{size: 1, words: func(c Command) string { return fmt.Sprintf("%02X", c.Args[0]) }}
	userBits = shape{size: 4, words: func(c Command) string { return fmt.Sprintf("% X", c.Args[:4]) }}
	aTime    = shape{size: timeSize, words: func(c Command) string { return c.Time().String() }}
	aSpeed   = shape{size: 2, words: func(c Command) string {
		return fmt.Sprintf("%d (%gx)", c.Magnitude(), float64(Speed(c.Op, c.Magnitude()))/1000)
	}}
)

var vocabulary = map[Op]struct {
	name string
	shape
}{
	Status:   {"Status", aQuery},
	Xstatus:  {"Xstatus", aQuery},
	Tcue:     {"Cue to the timeline's first event", bare},
	Tstop:    {"Stop the timeline", bare},
	Tclear:   {"Clear the timeline", bare},
	Trun:     {"Run the timeline from", aTime},
	Console:  {"Console key", shape{size: 2, words: keyWords}},
	SetParam: {"Set", shape{size: 9, words: func(c Command) string { return c.Setting().String() }}},

	0x2601:       {"Ready", oneByte},
	0x2602:       {"EE", oneByte},
	0x2603:       {"Colour framer mode", oneByte},
	0x2606:       {"Edit mode", oneByte},
	0x2607:       {"Channel enables", oneByte},
	0x2608:       {"Time code generator mode", oneByte},
	ModeSpeed:    {"Speed", shape{size: 2, words: func(c Command) string { return fmt.Sprint(c.Magnitude()) }}},
	0x260A:       {"Load the time code generator with", aTime},
	0x260B:       {"Load the user bits with", userBits},
	Stop:         {"Stop", bare},
	Play:         {"Play", bare},
	Roll:         {"Roll", bare},
	TSO:          {"Tape speed override", aSpeed},
	VarPlay:      {"Variable play", aSpeed},
	Shuttle:      {"Shuttle", aSpeed},
	Preroll:      {"Preroll", aTime},
	Sync:         {"Sync point", aTime},
	0x2614:       {"Control point", aTime},
	Cue:          {"Cue", bare},
	Search:       {"Search to", aTime},
	0x2617:       {"Record entry", oneByte},
	0x2618:       {"Record exit", oneByte},
	ReadReady:    {"Read ready", aQuery},
	0x261B:       {"Read EE", aQuery},
	0x261C:       {"Read colour framer", aQuery},
	0x261F:       {"Read edit mode", aQuery},
	ReadEnable:   {"Read enables", aQuery},
	FrameForward: {"Jog a frame forward", bare},
	FrameReverse: {"Jog a frame back", bare},
	0x2627:       {"Sync accuracy", oneByte},
	0x2628:       {"Load the timer with", aTime},
	ReadStandard: {"Read standard", aQuery},
	0x262A:       {"Colour framer source", oneByte},
	0x262B:       {"Read colour framer source", aQuery},
	0x262C:       {"Timer source", oneByte},
	0x262D:       {"Read timer source", aQuery},
	0x2632:       {"Edit field", oneByte},
	0x2633:       {"Read edit field", aQuery},
	Slew:         {"Slew", shape{size: 3, words: func(c Command) string { return fmt.Sprintf("%+d frames", c.Frames()) }}},
	Still:        {"Still in", shape{size: 1, words: func(c Command) string { return c.StillMode().String() }}},
	FieldForward: {"Jog a field forward", bare},
	FieldReverse: {"Jog a field back", bare},

	ChangeEffect: {"Change to effect", shape{size: 1, words: func(c Command) string { return fmt.Sprint(c.Args[0]) }}},
	EffectSpeed:  {"Effect speed", aSpeed},
	0x3003:       {"Name the effect", shape{size: 9, words: func(c Command) string { return fmt.Sprintf("%+q", c.Args[:]) }}},
	Goto:         {"Go to", aTime},
	0x3005:       {"Freeze", oneByte},
}

// IsQuery reports whether the command has a reply, and changes nothing.
func (op Op) IsQuery() bool { return vocabulary[op].query }

// String shows the digits as they were sent, decimal or not.
func (t Time) String() string { return fmt.Sprintf("%02X:%02X:%02X:%02X", t[0], t[1], t[2], t[3]) }

// String puts the command into words.
func (c Command) String() string {
	term := vocabulary[c.Op]
	words := term.name
	if term.words != nil {
		words += " " + term.words(c)
	}
	if c.Deferred {
		return fmt.Sprintf("At %s: %s", c.At, words)
	}
	return words
}

// Block is the commands of one block.
type Block []Command

func (b Block) String() string {
	words := make([]string, len(b))
	for i, c := range b {
		words[i] = c.String()
	}
	return strings.Join(words, "; ")
}

// Message returns what the block holds.
func (b Block) Message() (message []byte) {
	for _, c := range b {
		message = c.Append(message)
	}
	return message
}

// OnlyAsks reports whether the block holds nothing but queries, none deferred.
func (b Block) OnlyAsks() bool {
	for _, c := range b {
		if c.Deferred || !c.Op.IsQuery() {
			return false
		}
	}
	return true
}
