package capture

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

// maxShown is the most symbols of one message that a difference shows.
const maxShown = 64

// Difference is the first place where a rack did not do what its capture says.
type Difference struct { //nolint:errname // the word that users are given
	Line int
	// Expected is nil if the capture has nothing here, and Got if the rack sent nothing.
	Expected, Got *Output
	// After is the last message that went the other way on the line, if one is known.
	After string
	// Stopped says why the device has stopped, if it has.
	Stopped string
}

// Output is something that a device sent.
type Output struct {
	At                time.Duration
	Field             devices.Field
	Device, Connector string
	Symbols           []devices.Symbol
	Words             string
}

func (r *replay) difference(e *event) *Difference {
	d := &Difference{Line: r.lines.Number}
	if len(r.said) > 0 {
		d.Got, d.After = r.describe(&r.said[0])
	}
	if e.Kind == engine.Said {
		d.Expected, d.After = r.describe(&e.Entry)
	}
	if state, err := r.player.Rack().Device(cmp.Or(d.Expected, d.Got).Device); err == nil {
		d.Stopped = printable(state.Failure)
	}
	return d
}

// describe lets a new monitor hear the line's recent past, and then the entry.
func (r *replay) describe(e *engine.Entry) (output *Output, after string) {
	on, sent := r.trace(e)
	monitor := on.newMonitor()
	for _, past := range r.recent[on.line] {
		for _, message := range monitor.Feed(past.at, past.direction, past.symbols) {
			if message.Direction != sent.direction || sent.direction == devices.EitherWay {
				after = formatSymbols(message.Symbols, 0) + "  " + inWords([]devices.Message{message})
			}
		}
	}
	messages := monitor.Feed(sent.at, sent.direction, sent.symbols)
	if len(messages) == 0 {
		messages = monitor.Flush()
	}
	return &Output{
		At: e.At, Field: r.standard.FieldAt(e.At), Device: e.Device, Connector: e.Name,
		Symbols: e.Symbols, Words: inWords(messages),
	}, after
}

// Error names the place, and sets the two outputs one above the other.
func (d *Difference) Error() string {
	place := cmp.Or(d.Expected, d.Got)
	var text strings.Builder
	fmt.Fprintf(&text, "line %d: first difference at %s", d.Line, place.where())
	row := func(name, value string) {
		if value != "" {
			fmt.Fprintf(&text, "\n  %-9s %s", name, value)
		}
	}
	from := d.firstUnlike()
	row("after", d.After)
	row("expected", d.Expected.show(from))
	row("got", d.Got.show(from))
	if d.Got != nil && d.Got.where() != place.where() {
		row("but at", d.Got.where())
	}
	row("stopped", d.Stopped)
	return text.String()
}

func (d *Difference) firstUnlike() (n int) {
	if d.Expected == nil || d.Got == nil {
		return 0
	}
	for n < min(len(d.Expected.Symbols), len(d.Got.Symbols)) && d.Expected.Symbols[n] == d.Got.Symbols[n] {
		n++
	}
	return n
}

func (o *Output) where() string {
	return fmt.Sprintf("%s s, field %d, device %s, connector %s", formatTime(o.At), o.Field, o.Device, o.Connector)
}

func (o *Output) show(around int) string {
	if o == nil {
		return "nothing"
	}
	return strings.TrimSpace(formatSymbols(o.Symbols, around) + "  " + o.Words)
}

// formatSymbols writes all of a short message, and of a long one the part around a place.
func formatSymbols(symbols []devices.Symbol, around int) string {
	if len(symbols) <= maxShown {
		return devices.FormatSymbols(symbols)
	}
	from := max(0, around-maxShown/2)
	to := min(len(symbols), from+maxShown)
	return fmt.Sprintf("%s (symbols %d to %d of %d)", devices.FormatSymbols(symbols[from:to]), from+1, to, len(symbols))
}
