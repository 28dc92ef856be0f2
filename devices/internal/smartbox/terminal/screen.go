package terminal

import (
	"slices"
	"unicode/utf8"

	wire "fieldrack/devices/internal/wire/albertlink"
)

// A screen keeps its last Rows lines, and wraps them at Columns.
const (
	Rows    = 100
	Columns = 120
)

// The kinds of line, other than what a program prints.
const (
	Typed  = "typed"
	Fault  = "error"
	Traced = "trace"
)

// Line is a line on a screen.
type Line struct {
	Text string `json:"text"`
	Kind string `json:"kind,omitempty"`
}

// Screen is the console, or the printer's paper.
type Screen struct {
	Lines []Line `json:"lines"`
	// First is how many lines have gone off the top.
	First int `json:"first"`
	// Open is set while more can be printed on the last line.
	Open bool `json:"open"`
}

// Clone returns a copy that later printing leaves alone.
func (s *Screen) Clone() Screen {
	return Screen{Lines: append([]Line{}, s.Lines...), First: s.First, Open: s.Open}
}

// Clear empties the screen.
func (s *Screen) Clear() { *s = Screen{First: s.First + len(s.Lines)} }

// Say writes a line by itself.
func (s *Screen) Say(kind, text string) {
	s.Open = false
	s.write(kind, text+wire.NewLine)
}

// Print goes on from where the last printing ended.
func (s *Screen) Print(text string) { s.write("", text) }

func (s *Screen) write(kind, text string) {
	for _, r := range text {
		switch {
		case r == wire.ClearScreen:
			s.Clear()
		case string(r) == wire.NewLine:
			if !s.Open {
				s.begin(kind)
			}
			s.Open = false
		case wire.Printable(r):
			if !s.Open || utf8.RuneCountInString(s.Lines[len(s.Lines)-1].Text) == Columns {
				s.begin(kind)
			}
			s.Lines[len(s.Lines)-1].Text += string(r)
		}
	}
}

func (s *Screen) begin(kind string) {
	if len(s.Lines) == Rows {
		s.Lines, s.First = slices.Delete(s.Lines, 0, 1), s.First+1
	}
	s.Lines, s.Open = append(s.Lines, Line{Kind: kind}), true
}
