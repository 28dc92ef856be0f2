package history

import (
	"fmt"
	"maps"
	"regexp"
	"strings"
	"time"
	"unicode"

	"fieldrack/store"
)

// A burst is burstLength changes or more of one shape, from one hand or port to one
// unit, each within burstGap of the last. It becomes one row. Fewer keep a row each,
// so that a few quick cuts on a switcher can all be read.
const (
	burstLength = 10
	burstGap    = 500 * time.Millisecond
	// maxBurst is the longest time that one row stands for.
	maxBurst = time.Minute
)

type runKey struct{ rack, device, who, port, shape string }

// run is changes that are a burst, or may become one.
type run struct {
	first      *store.Event
	others     []int64 // rows to delete if it does
	count      int
	began, end time.Time
}

var number = regexp.MustCompile(`[-+]?\d[\d.:;]*`)

// shape is what the changes of a burst have in common. A person's is the control
// that they work, and a port's is its words without their numbers.
func shape(e *queued) string {
	if e.Port != "" {
		return number.ReplaceAllLiteralString(e.Text, "#")
	}
	if strings.HasPrefix(e.Text, "Set ") {
		control, _, _ := strings.Cut(e.Text, " to ")
		return control
	}
	return e.Text
}

func (b *run) goesOnAt(t time.Time) bool {
	return t.Sub(b.end) <= burstGap && t.Sub(b.began) <= maxBurst
}

func (r *Recorder) addChange(e *queued) {
	if len(r.unsaved) >= maxUnsaved {
		r.dropped.Add(1)
		return
	}
	key := runKey{e.Rack, e.Device, e.Who, e.Port, shape(e)}
	b := r.runs[key]
	if b == nil || !b.goesOnAt(e.at) {
		r.runs[key] = &run{first: r.add(Change, e), count: 1, began: e.at, end: e.at}
		return
	}
	b.count, b.end = b.count+1, e.at
	if b.count < burstLength {
		b.others = append(b.others, r.add(Change, e).ID)
		return
	}
	for _, id := range b.others {
		r.unsaved[id] = nil
	}
	b.others = nil
	folded := *b.first
	folded.Count, folded.Until = b.count, stamp(e.at)
	if last := oneLine(e.Text); last != folded.Text {
		folded.Text += " … " + last
	}
	r.unsaved[folded.ID] = &folded
}

func (r *Recorder) endRuns() {
	now := r.options.Now()
	maps.DeleteFunc(r.runs, func(_ runKey, b *run) bool { return !b.goesOnAt(now) })
}

// oneLine bounds a text, and makes it valid and free of control characters.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, fmt.Sprintf("%.*s", maxText, text))
}
