package rackfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"fieldrack/devices"
)

// Source is a table of a file that holds a rack and more, as a drill does. The
// tables of one file keep its first fault, so a reader can take every key and
// then ask [Source.Err] once.
type Source struct {
	table table
	first *error
}

// Item is a piece of text and the line on which it begins.
type Item struct {
	Text string
	Line int
}

// ReadSource returns the top table of a file. Every error is a [*Fault].
func ReadSource(data []byte) (Source, error) {
	top, err := readTop(data)
	return Source{table: top, first: new(error)}, err
}

// Suggest is the remedy for a word that is none of the known ones.
func Suggest(word string, known []string) string {
	const mostListed = 24
	switch {
	case len(known) == 0:
		return "There is none to choose from."
	case len(known) > mostListed:
		name, _ := nearest(word, known)
		return fmt.Sprintf("The nearest is %q.", name)
	default:
		return suggest(word, known)
	}
}

// Err returns the first fault that was found in the file.
func (s Source) Err() error { return *s.first }

// Note keeps a fault, unless there was an earlier one.
func (s Source) Note(err error) {
	if *s.first == nil {
		*s.first = err
	}
}

// Fail notes a fault at a key, or at the table itself if it lacks the key.
func (s Source) Fail(key, cause, remedy string) { s.Note(s.table.fault(key, cause, remedy)) }

// Line returns the line of a key, or of the table if it lacks the key.
func (s Source) Line(key string) int { return s.table.place.lineOf(key) }

// Keys returns the table's keys in the order of the file.
func (s Source) Keys() []string { return s.table.keys() }

// Only refuses any key but the known. Elsewhere holds the remedy for each key
// that belongs in another table.
func (s Source) Only(known []string, elsewhere map[string]string) {
	s.Note(s.table.checkKeys(known, func(key string) string { return elsewhere[key] }))
}

// Text returns the text of a key, of at most limit characters, or "" if it is absent.
func (s Source) Text(key string, limit int) string {
	text, err := s.table.text(key)
	s.Note(err)
	text = norm.NFC.String(strings.Map(plainSpace, text))
	if length := utf8.RuneCountInString(text); length > limit {
		s.Fail(key, fmt.Sprintf("%s has %d characters", key, length), fmt.Sprintf("Shorten it to %d.", limit))
		return ""
	}
	return text
}

// Number returns the value of a key, or its default.
func (s Source) Number(key string, param *devices.Param) int {
	n, err := s.table.number(key, param)
	s.Note(err)
	return n
}

// Flag returns the value of a switch that is off by default.
func (s Source) Flag(key string) bool {
	on, err := s.table.flag(key)
	s.Note(err)
	return on
}

// Items returns a list of texts. One text alone counts as a list of one.
func (s Source) Items(key string) []Item {
	values, isList := s.table.values[key].([]any)
	if !isList && s.table.has(key) {
		values = []any{s.table.values[key]}
	}
	items := make([]Item, len(values))
	for i, value := range values {
		text, ok := value.(string)
		if !ok {
			s.Fail(key, key+" must be a list of texts", fmt.Sprintf(`Write it as %s = ["…", "…"].`, key))
			return nil
		}
		items[i] = Item{Text: strings.TrimSpace(strings.Map(plainSpace, text)), Line: s.Line(key)}
		if place := s.table.place.key(key).item(i); place != nil {
			items[i].Line = place.line
		}
	}
	return items
}

// Table returns the table under a key, which is empty if there is none.
func (s Source) Table(key string) Source {
	values, ok := s.table.values[key].(map[string]any)
	if !ok && s.table.has(key) {
		s.Fail(key, key+" must be a table", fmt.Sprintf("Begin it with [%s], in single brackets.", key))
	}
	return Source{table{values: values, path: s.table.pathTo(key), place: s.table.place.key(key)}, s.first}
}

// Tables returns the list of tables under a key. header is how a file begins one.
func (s Source) Tables(key, header string) []Source {
	tables, err := s.table.tables(key, header)
	s.Note(err)
	sources := make([]Source, len(tables))
	for i, t := range tables {
		sources[i] = Source{t, s.first}
	}
	return sources
}

// Rack reads those keys of the table that describe a rack. It returns nil after a fault.
func (s Source) Rack(models []*devices.Model) *Rack {
	own := s.table
	own.values = maps.Clone(own.values)
	maps.DeleteFunc(own.values, func(key string, _ any) bool { return !slices.Contains(rackKeys, key) })
	rack, err := reader{dir: ".", models: models}.rack(own)
	s.Note(err)
	return rack
}
