package textfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
)

// sniffSize is how much of a file's beginning decides its encoding.
const sniffSize = 512

// Lines reads a file a line at a time, in all the forms that [Decode] takes. It is
// for files that are too large to hold.
type Lines struct {
	// Number is that of the line last read, from 1.
	Number int
	// Unended is set if that line is the file's last, and has no line end.
	Unended bool

	scanner *bufio.Scanner
	order   binary.ByteOrder // nil for UTF-8
	width   int              // of a code unit
	limit   int
}

// NewLines reads lines of at most limit bytes, or of twice that in UTF-16.
func NewLines(r io.Reader, limit int) (*Lines, error) {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if mark := string(head[:min(4, len(head))]); mark == "\xFF\xFE\x00\x00" || mark == "\x00\x00\xFE\xFF" {
		_, err := Decode(head) // which refuses UTF-32
		return nil, err
	}
	l := &Lines{scanner: bufio.NewScanner(buffered), order: utf16Order(head), width: 1, limit: limit}
	if l.order != nil {
		l.width = 2
	}
	l.scanner.Buffer(nil, limit*l.width)
	l.scanner.Split(l.split)
	return l, nil
}

// Next returns the next line without its end, or [io.EOF]. What is not text is an [*Error].
func (l *Lines) Next() (string, error) {
	if !l.scanner.Scan() {
		l.Unended = false
		return "", l.whyStopped()
	}
	l.Number++
	line, whole := l.scanner.Text(), true
	if l.order != nil {
		line, whole = fromUTF16(l.scanner.Bytes(), l.order)
	}
	if !whole {
		return "", &Error{Line: l.Number, Cause: "the file is in UTF-16, but is damaged or cut short here", Remedy: saveAsUTF8}
	}
	if strings.ContainsRune(line, 0) {
		return "", &Error{Line: l.Number, Cause: "there is a zero byte, so this is not plain text", Remedy: saveAsUTF8}
	}
	line, err := Decode([]byte(byteOrderMark + line)) // the mark keeps it from guessing at the encoding again
	if bad, ok := errors.AsType[*Error](err); ok {
		bad.Line = l.Number
	}
	return line, err
}

func (l *Lines) whyStopped() error {
	switch err := l.scanner.Err(); {
	case err == nil:
		return io.EOF
	case errors.Is(err, bufio.ErrTooLong):
		return &Error{
			Line: l.Number + 1, Cause: fmt.Sprintf("the line is longer than %d bytes", l.limit),
			Remedy: "Check that this is the right file.",
		}
	default:
		return err
	}
}

// unit returns the nth code unit, or -1 past the end.
func (l *Lines) unit(data []byte, n int) int {
	switch {
	case (n+1)*l.width > len(data):
		return -1
	case l.order == nil:
		return int(data[n])
	default:
		return int(l.order.Uint16(data[2*n:]))
	}
}

// split cuts at LF, CR, CR LF and CR CR LF.
func (l *Lines) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	n := 0
	for u := l.unit(data, n); u >= 0 && u != '\n' && u != '\r'; u = l.unit(data, n) {
		n++
	}
	end := 1
	switch first, second, third := l.unit(data, n), l.unit(data, n+1), l.unit(data, n+2); {
	case first == '\n':
	case third < 0 && !atEOF, len(data) == 0:
		return 0, nil, nil
	case first < 0:
		l.Unended = true
		return len(data), data, nil
	case second == '\n':
		end = 2
	case second == '\r' && third == '\n':
		end = 3
	}
	return (n + end) * l.width, data[:n*l.width], nil
}
