// Package textfile reads the files that people write, however their editor
// saved them.
package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Error says where and why a file cannot be read as text.
type Error struct {
	Line   int
	Cause  string
	Remedy string
}

// Error gives line, cause and remedy.
func (e *Error) Error() string { return fmt.Sprintf("line %d: %s. %s", e.Line, e.Cause, e.Remedy) }

const (
	byteOrderMark = "\uFEFF"
	endOfFileMark = "\x1A" // Ctrl-Z, which DOS tools append

	saveAsUTF8 = "Save the file as UTF-8 (in Notepad: File, Save As, Encoding)."
)

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns a file's text, with no byte-order mark and with every line
// ending as LF. It takes UTF-8, and UTF-16 in either byte order, with or without
// a mark. A code page cannot be told from its bytes, so it is an [*Error], as is
// anything that is not text.
func Decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")) {
		return "", &Error{Line: 1, Cause: "the file is in UTF-32", Remedy: saveAsUTF8}
	}
	text := string(data)
	if order := utf16Order(data); order != nil {
		var whole bool
		if text, whole = fromUTF16(data, order); !whole {
			return "", errorAfter(text, "the file is in UTF-16, but is damaged or cut short here", saveAsUTF8)
		}
	}
	for i, r := range text {
		switch {
		case r == 0:
			return "", errorAfter(text[:i], "there is a zero byte, so this is not plain text",
				"Save the file as plain text, in UTF-8.")
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)):
			return "", errorAfter(text[:i],
				fmt.Sprintf("byte 0x%02X is not UTF-8; the file may be in a Windows or Mac code page", text[i]), saveAsUTF8)
		}
	}
	return lineEnds.Replace(strings.TrimRight(strings.TrimLeft(text, byteOrderMark), endOfFileMark)), nil
}

// utf16Order returns the byte order of UTF-16 data, and nil for anything else.
// With no mark it goes by zero bytes: UTF-8 text has none, and in UTF-16 they are
// the high half of every ASCII character, of which our files are largely made.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(data, []byte("\xFF\xFE")):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte("\xFE\xFF")):
		return binary.BigEndian
	}
	var zeros [2]int // at even and at odd offsets
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(data) / 16; { // more than a stray one
	case zeros[1] > enough && zeros[1] > 4*zeros[0]:
		return binary.LittleEndian
	case zeros[0] > enough && zeros[0] > 4*zeros[1]:
		return binary.BigEndian
	default:
		return nil
	}
}

// fromUTF16 returns the text up to the first fault, and whether there was none.
// The libraries' decoders put U+FFFD in place of a fault, and say nothing.
func fromUTF16(data []byte, order binary.ByteOrder) (text string, whole bool) {
	var decoded strings.Builder
	for ; len(data) >= 2; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); r == unicode.ReplacementChar {
				break
			}
			data = data[2:]
		}
		decoded.WriteRune(r)
	}
	return decoded.String(), len(data) == 0
}

// errorAfter describes a fault that follows some sound text.
func errorAfter(text, cause, remedy string) *Error {
	return &Error{Line: 1 + strings.Count(lineEnds.Replace(text), "\n"), Cause: cause, Remedy: remedy}
}
