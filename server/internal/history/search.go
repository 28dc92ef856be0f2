package history

import (
	"cmp"
	"context"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"fieldrack/devices"
	"fieldrack/store"
)

// Limits on a search.
const (
	defaultLimit = 100
	maxLimit     = 1000
	maxQuery     = 200 // characters
)

// Page is the rows that one search found.
type Page struct {
	Events []store.Event `json:"events" jsonschema:"Newest first."`
	Next   int64         `json:"next,omitempty" jsonschema:"The value of before that gives the next page, if there is one."`
}

// Search returns the newest rows that a filter picks, saved or not.
func (r *Recorder) Search(ctx context.Context, filter store.EventFilter, limit int) (Page, error) {
	// The unsaved rows are taken first, so that one that is saved meanwhile is not missed.
	r.mu.Lock()
	r.drain()
	unsaved := maps.Clone(r.unsaved)
	r.mu.Unlock()

	stored, err := r.options.Store.Events(ctx, filter, limit+1+len(unsaved))
	if err != nil {
		return Page{}, err
	}
	found := make([]store.Event, 0, len(stored))
	for _, row := range stored {
		if _, replaced := unsaved[row.ID]; !replaced {
			found = append(found, row)
		}
	}
	for _, row := range unsaved {
		if row != nil && filter.Picks(row) {
			found = append(found, *row)
		}
	}
	slices.SortFunc(found, func(a, b store.Event) int { return cmp.Compare(b.ID, a.ID) })
	if len(found) > limit {
		return Page{Events: found[:limit], Next: found[limit-1].ID}, nil
	}
	return Page{Events: found}, nil
}

var filterParameters = map[string]string{
	"q":      "Words that must all occur in a row, in any case. At most 200 characters.",
	"kind":   "change, alarm or server.",
	"rack":   "A rack's id.",
	"device": "A unit's id.",
	"from":   "The earliest time, as 2026-03-01T09:30:00Z, or a date in UTC.",
	"to":     "The time before which rows begin, or the last date in UTC.",
	"before": "Only rows with a lower id: the next of the page before.",
}

func parseFilter(query url.Values) (filter store.EventFilter, err error) {
	words := query.Get("q")
	if length := utf8.RuneCountInString(words); length > maxQuery {
		return filter, devices.BadInput("a search is at most %d characters, not %d", maxQuery, length)
	}
	filter = store.EventFilter{
		Words: strings.Fields(oneLine(words)), Kind: query.Get("kind"), Rack: query.Get("rack"), Device: query.Get("device"),
	}
	if !slices.Contains([]string{"", Change, Alarm, Server}, filter.Kind) {
		return filter, devices.BadInput("kind must be %s, %s or %s, not %.40q", Change, Alarm, Server, filter.Kind)
	}
	if filter.From, err = parseTime(query, "from", 0); err != nil {
		return filter, err
	}
	if filter.To, err = parseTime(query, "to", 24*time.Hour); err != nil {
		return filter, err
	}
	if !filter.To.IsZero() && filter.To.Before(filter.From) {
		return filter, devices.BadInput("the search ends before it begins")
	}
	filter.Before, err = parseNumber(query, "before", 1<<53)
	return filter, err
}

// parseTime takes a date alone to mean so long after its midnight.
func parseTime(query url.Values, name string, intoDay time.Duration) (time.Time, error) {
	text := strings.ReplaceAll(query.Get(name), " ", "+") // a zone's sign that was not escaped
	if text == "" {
		return time.Time{}, nil
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return day.Add(intoDay), nil
	}
	t, err := time.Parse(time.RFC3339, text)
	if err != nil {
		return t, devices.BadInput("%s must be a time such as 2026-03-01T09:30:00Z, or a date, not %.40q", name, query.Get(name))
	}
	return stamp(t), nil
}

// parseNumber returns 0 for a parameter that is left out.
func parseNumber(query url.Values, name string, most int64) (int64, error) {
	text := query.Get(name)
	if text == "" {
		return 0, nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 || n > most {
		return 0, devices.BadInput("%s must be a whole number from 1 to %d, not %.40q", name, most, text)
	}
	return n, nil
}
