package rackfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Fault is what is wrong with a description, and how to put it right.
type Fault struct { //nolint:errname // the word that users are given
	File string `json:"-"`              // set by ReadFile
	Line int    `json:"line,omitempty"` // 0 where there is no text, as in a Document
	// Key is the place of the fault: "device[1].port[0].address". It is empty for a
	// fault of syntax, or of the whole.
	Key    string `json:"key,omitempty"`
	Cause  string `json:"cause"`
	Remedy string `json:"remedy"` // whole sentences
}

// Error gives file, line, cause and remedy, on one line.
func (f *Fault) Error() string {
	var place []string
	if f.File != "" {
		place = append(place, f.File)
	}
	if f.Line > 0 {
		place = append(place, fmt.Sprintf("line %d", f.Line))
	} else if f.Key != "" {
		place = append(place, f.Key)
	}
	text := f.Cause + ". " + f.Remedy
	if len(place) == 0 {
		return text
	}
	return strings.Join(place, ", ") + ": " + text
}

// advice matches an error that ends with what to do: "names no port: write one…".
var advice = regexp.MustCompile(`^(.*): ((?:write|use|type|did you mean) .*)$`)

// splitAdvice makes a cause and a remedy of another package's error.
func splitAdvice(err error, otherwise string) (cause, remedy string) {
	parts := advice.FindStringSubmatch(err.Error())
	if parts == nil {
		return err.Error(), otherwise
	}
	remedy = strings.ToUpper(parts[2][:1]) + parts[2][1:]
	if !strings.HasSuffix(remedy, "?") {
		remedy += "."
	}
	return parts[1], remedy
}

// maxQuoted is the most characters of a user's word that a fault repeats.
const maxQuoted = 60

// quote makes a user's word safe for a terminal or a log, and short.
func quote(word string) string {
	if utf8.RuneCountInString(word) > maxQuoted {
		return fmt.Sprintf("%.*q…", maxQuoted, word)
	}
	return fmt.Sprintf("%q", word)
}

// nearest returns the known name that is most like word, and whether it is so
// like it that a slip is likely. There must be at least one name.
func nearest(word string, known []string) (name string, likely bool) {
	word = strings.ToLower(norm.NFKC.String(fmt.Sprintf("%.*s", maxQuoted, word))) // NFKC undoes full-width letters
	distance := func(name string) int {                                            // a slip counts 2
		name = strings.ToLower(name)
		edits := 2 * levenshtein.ComputeDistance(word, name)
		if min(len(word), len(name)) >= 3 && (strings.Contains(name, word) || strings.Contains(word, name)) {
			return min(edits, 3) // "a820" for "studer-a820": worse than one slip, better than two
		}
		return edits
	}
	name = slices.MinFunc(known, func(a, b string) int {
		if order := distance(a) - distance(b); order != 0 {
			return order
		}
		return levenshtein.ComputeDistance(word, a) - levenshtein.ComputeDistance(word, b)
	})
	// Two slips are likely, or more in a long name, but never all of its letters.
	return name, distance(name) <= max(4, len(name)) && distance(name) < 2*len(name)
}

// suggest is the remedy for a word that is none of the known ones.
func suggest(word string, known []string) string {
	name, likely := nearest(word, known)
	switch {
	case len(known) == 1:
		return fmt.Sprintf("Use %q.", name)
	case likely:
		return fmt.Sprintf("Did you mean %q? The choices are %s.", name, list(known, "and"))
	default:
		return fmt.Sprintf("The nearest is %q. The choices are %s.", name, list(known, "and"))
	}
}

// list writes "a, b or c".
func list(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// names returns the name of each item.
func names[T any](items []T, name func(T) string) []string {
	all := make([]string, len(items))
	for i, item := range items {
		all[i] = name(item)
	}
	return all
}
