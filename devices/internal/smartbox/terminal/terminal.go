// Package terminal is the panel's part as an AlbertLink host: its console,
// keyboard, printer and disk. It serves an emulated box and a real one alike.
package terminal

import (
	"fmt"
	"strings"
	"time"

	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// Flags are the setup flags that the panel asks for.
const Flags = wire.NewTrace | wire.ReportChanges | wire.Prompts | wire.LineCount

const (
	// MaxKeys is how many keys can wait for a program to read them.
	MaxKeys = 32
	// defaultFile is what SAVE writes when it is given no name.
	defaultFile = "procedures"
)

// controls holds the values of CONTROL 1 and 2. What the maker's hosts gave for
// any parameter is not known.
var controls = map[byte]byte{1: Columns, 2: Rows}

// Box is the box that a terminal is the host of.
type Box interface {
	// Tell sends events of the host, without waiting for them.
	Tell(requests ...wire.Request)
	// Listing returns the procedures as people see them.
	Listing() workspace.Contents
	// Portable returns them as a file should hold them.
	Portable() workspace.Contents
	// Load takes in a procedure file, or returns the events that will put it in.
	Load(file workspace.Contents) ([]wire.Request, error)
}

// Question is what a program is waiting for a person to answer.
type Question struct {
	Kind string `json:"kind"` // "text", "number", "time", or "prompt", which takes any answer
	Text string `json:"text"`
}

// Editing is the last procedure that BUILD or EDIT asked to have opened.
type Editing struct {
	Name  string `json:"name"`
	Count int    `json:"count"`
}

// State is all that a terminal holds.
type State struct {
	Console  Screen   `json:"console"`
	Printer  Screen   `json:"printer"`
	Disk     Disk     `json:"disk"`
	Question Question `json:"question"`
	Editing  Editing  `json:"editing"`

	Keys      []byte `json:"keys"`
	WantsKeys bool   `json:"wants_keys"` // the running program has asked for one
	Stepping  bool   `json:"stepping"`   // hold the program at each traced line
	Held      bool   `json:"held"`

	// Midnight is the rack's time at the start of the day.
	Midnight time.Duration `json:"midnight"`
	// Revision counts the changes to what is shown.
	Revision int `json:"revision"`
}

// Terminal is a host.
type Terminal struct {
	State

	box Box
	now func() time.Duration
}

// New returns a terminal with a blank screen.
func New(box Box, now func() time.Duration) *Terminal { return &Terminal{box: box, now: now} }

// Hear takes an event of the box, and returns its answer if it has one at once.
func (t *Terminal) Hear(n wire.Notice) wire.Payload {
	switch n.Event {
	case wire.BoxInkey:
		return wire.Bytes(t.nextKey())
	case wire.BoxRtc:
		return wire.Bytes(wire.AppendClock(nil, t.now()-t.Midnight)...)
	case wire.BoxControl:
		value, known := controls[n.Byte(0)]
		if !known {
			t.raise(fmt.Errorf("the panel has no CONTROL %d", n.Byte(0)))
		}
		return wire.Bytes(value)
	case wire.BoxCustomfn:
		t.raise(fmt.Errorf("the panel has no function %.20q", n.Text(0)))
	case wire.BoxQuit:
		t.box.Tell(wire.Request{Event: wire.HostQuit})
	case wire.BoxTrace:
		t.Show(n)
		t.Held = t.Stepping
		return wire.Bytes(wire.Flag(t.Held))
	case wire.BoxFile, wire.BoxStore, wire.BoxClose, wire.BoxLoad, wire.BoxSave:
		t.raise(t.file(n))
	default:
		t.Show(n)
	}
	return wire.Payload{}
}

// Show does the part of an event that a person sees.
func (t *Terminal) Show(n wire.Notice) {
	t.Revision++
	switch n.Event {
	case wire.BoxPrint:
		t.Console.Print(n.Text(0))
	case wire.BoxPrinter:
		t.Printer.Print(n.Text(0))
	case wire.BoxError:
		t.Console.Say(Fault, describeError(n))
	case wire.BoxTrace:
		t.Console.Say(Traced, t.describeTrace(n))
	case wire.BoxAsk:
		t.Question = Question{Kind: "text", Text: wire.Unmark(n.Text(0))}
		if kind := map[byte]string{wire.AskNumber: "number", wire.AskTime: "time"}[n.Byte(0)]; kind != "" {
			t.Question.Kind = kind
		}
	case wire.BoxPrompt:
		t.Question = Question{Kind: "prompt", Text: wire.Unmark(n.Text(0))}
	case wire.BoxBuild, wire.BoxEdit:
		t.Editing = Editing{Name: n.Text(0), Count: t.Editing.Count + 1}
	case wire.BoxCmd:
		t.Dismiss()
	}
}

// Dismiss forgets whatever a program was waiting for.
func (t *Terminal) Dismiss() {
	t.Question, t.Keys, t.WantsKeys, t.Held = Question{}, nil, false, false
	t.Revision++
}

// Sent notes an event of the host that the box has taken.
func (t *Terminal) Sent(r wire.Request) {
	switch r.Event {
	case wire.HostAskBack, wire.HostPromptBack:
		t.Say(Typed, t.Question.Text+r.Text(0))
		t.Question = Question{}
	case wire.HostTraceCont:
		t.Held = false
		t.Revision++
	case wire.HostCmd, wire.HostQuit:
		t.Dismiss()
	}
}

// Echo shows a command as the box wrote it out.
func (t *Terminal) Echo(line string) { t.Say(Typed, "> "+line) }

// Say writes a line on the console.
func (t *Terminal) Say(kind, text string) {
	t.Console.Say(kind, text)
	t.Revision++
}

func (t *Terminal) nextKey() (key byte) {
	if !t.WantsKeys {
		t.WantsKeys = true
		t.Revision++
	}
	if len(t.Keys) > 0 {
		key, t.Keys = t.Keys[0], t.Keys[1:]
	}
	return key
}

// raise makes an error of the host's into one of the program's.
func (t *Terminal) raise(err error) {
	if err != nil {
		t.box.Tell(wire.Request{Event: wire.HostError, Payload: wire.Texts(err.Error())})
	}
}

func describeError(n wire.Notice) string {
	words := n.Text(1)
	if procedure := n.Text(0); procedure != "" {
		words = procedure + ": " + words
	}
	if line := n.Text(2); line != "" {
		words += " (" + line + ")"
	}
	return words
}

func (t *Terminal) describeTrace(n wire.Notice) string {
	if len(n.Data) == 0 {
		return n.Text(0)
	}
	listing, line := t.box.Listing(), n.Word(0)
	words := fmt.Sprintf("%s %d", n.Text(0), line)
	if p, _ := listing.Find(n.Text(0)); line >= 1 && line <= len(p.Lines) {
		words += ": " + strings.TrimSpace(p.Lines[line-1])
	}
	return words
}
