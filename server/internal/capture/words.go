package capture

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"
	"unicode"

	"fieldrack/devices"
)

// words takes a line apart from the left. It keeps its first error, so a caller
// reads a whole line and then asks [words.done].
type words struct {
	rest string
	err  error
}

func (w *words) failf(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf(format, args...)
	}
}

// more reports whether anything but a comment is left.
func (w *words) more() bool {
	w.rest = strings.TrimLeftFunc(w.rest, unicode.IsSpace)
	return w.rest != "" && w.rest[0] != '#'
}

// word returns a bare word, or text in the quotes of JSON.
func (w *words) word(what string) (word string) {
	switch {
	case !w.more():
		w.failf("%s is missing", what)
	case w.rest[0] == '"':
		w.json(what, &word)
	default:
		end := strings.IndexFunc(w.rest, unicode.IsSpace)
		if end < 0 {
			end = len(w.rest)
		}
		word, w.rest = w.rest[:end], w.rest[end:]
	}
	return word
}

func (w *words) json(what string, value any) {
	if !w.more() {
		w.failf("%s is missing", what)
		return
	}
	decoder := json.NewDecoder(strings.NewReader(w.rest))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(value); err != nil {
		w.failf("%s is not the JSON that belongs here: %.120s", what, printable(strings.TrimPrefix(err.Error(), "json: ")))
		return
	}
	w.rest = w.rest[decoder.InputOffset():]
}

func (w *words) time() time.Duration {
	t, err := parseTime(w.word("the time"))
	if err != nil {
		w.failf("%w", err)
	}
	return t
}

// symbols reads the rest of the line.
func (w *words) symbols(most int) []devices.Symbol {
	hex, _, _ := strings.Cut(w.rest, "#")
	w.rest = ""
	symbols, err := devices.ParseSymbols(hex)
	if err != nil {
		w.failf("%w", err)
	} else if len(symbols) == 0 || len(symbols) > most {
		w.failf("there must be 1 to %d symbols, not %d", most, len(symbols))
	}
	return symbols
}

func (w *words) done() error {
	if w.more() {
		w.failf("%.40q was not expected: begin a comment with #", w.rest)
	}
	return w.err
}
