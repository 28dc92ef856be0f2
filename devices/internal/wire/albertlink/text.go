package albertlink

import (
	"strings"

	"fieldrack/devices"
)

// The characters with a meaning of their own in text from the box.
const (
	TokenStart  = "\x01" // comes before a keyword
	TokenEnd    = "\x02" // comes after it
	ClearScreen = '\f'
	NewLine     = "\r"
)

var unmarker = strings.NewReplacer(TokenStart, "", TokenEnd, "")

// Unmark removes the token marks from text.
func Unmark(s string) string { return unmarker.Replace(s) }

// Printable reports whether the line can carry r as text. It carries Latin-1,
// but for FF, which ends a procedure.
func Printable(r rune) bool { return r >= ' ' && r <= '~' || r >= 0xA0 && r < endOfBody }

// Body joins lines into the text of a procedure.
func Body(lines []string) string {
	if len(lines) == 0 {
		return ""
	}
	return strings.Join(lines, NewLine) + NewLine
}

// Lines splits text at every kind of line ending, and leaves out blank lines.
func Lines(s string) []string {
	lines := []string{}
	for l := range strings.FieldsFuncSeq(s, func(r rune) bool { return r == '\r' || r == '\n' }) {
		if l = strings.TrimRight(l, " \t"); l != "" {
			lines = append(lines, l)
		}
	}
	return lines
}

// appendText replaces whatever would end the text early, or has no byte.
func appendText(dst []devices.Symbol, s string, end byte) []devices.Symbol {
	for _, r := range s {
		if r >= endOfBody || r == rune(end) {
			r = '?'
		}
		dst = append(dst, devices.Symbol(r))
	}
	return append(dst, devices.Symbol(end))
}
