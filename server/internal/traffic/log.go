package traffic

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

// Show picks a kind of row.
type Show string

// The kinds of row.
const (
	All      Show = "all"
	Commands Show = "commands" // all but polls that went well
	Trouble  Show = "trouble"  // refused, ignored, garbled or unanswered
)

// Query picks rows.
type Query struct {
	From, Before uint64 // row numbers; 0 sets no bound
	Limit        int    // only the latest so many
	Show         Show
	// Filter is words that must each be in a row's text, reason, outcome or hex.
	// One that starts with a minus must not be.
	Filter string
}

// Page is some rows of a log.
type Page struct {
	Rows    []Row  `json:"rows"`
	Next    uint64 `json:"next" jsonschema:"Give this as from next time. Rows from here on may change, and come again."`
	Skipped uint64 `json:"skipped" jsonschema:"Rows that were asked for and left out: over the limit, or expired."`
	Expired uint64 `json:"expired" jsonschema:"Rows that the log has pushed out to make room."`
	Dropped uint64 `json:"dropped" jsonschema:"Events that came too fast to be decoded."`
}

// log is the decoded traffic of one port. It is for one goroutine at a time.
type log struct {
	standard devices.Standard
	config   *devices.PortConfig
	now      time.Duration
	dropped  uint64
	// crossed is how many symbols had crossed the port before the first reading.
	crossed uint64

	reader   reader
	pairer   pairer
	ledger   ledger
	evidence evidence
}

func newLog(standard devices.Standard, config *devices.PortConfig, counters *engine.Counters) *log {
	l := &log{standard: standard, crossed: counters.Received + counters.Sent}
	l.follow(config)
	return l
}

// follow starts reading afresh, with a port's own monitor.
func (l *log) follow(config *devices.PortConfig) {
	l.config, l.pairer.shared = config, config.Protocol.Address != nil
	l.reader = reader{monitor: config.Protocol.NewMonitor(config), epoch: l.reader.epoch, emit: func(m *message) {
		l.evidence.add(m)
		l.pairer.add(m)
	}}
}

// read takes what a probe found at a time by the wall clock.
func (l *log) read(reading engine.Reading, wall time.Time) {
	l.reader.epoch = wall.Add(-reading.Now)
	if reading.Dropped > 0 {
		l.dropped += reading.Dropped
		l.interrupt(fmt.Sprintf("%d events came too fast, and were dropped", reading.Dropped), l.config)
	}
	if reading.Dropped > 0 || l.crossed > 0 && l.crossed > symbolsIn(reading.Events) {
		reading.Events = fromFirstRequest(reading.Events)
	}
	l.crossed = 0
	l.reader.read(reading.Events)
	l.now = reading.Now
	l.reader.expire(l.now)
	l.pairer.settle(l.reader.settledAt(l.now), l.ledger.add)
}

func symbolsIn(events []engine.Traffic) (n uint64) {
	for _, event := range events {
		if event.Kind != engine.Passed {
			n += uint64(len(event.Symbols))
		}
	}
	return n
}

// fromFirstRequest drops what is left of an exchange whose start was overwritten,
// since a monitor would take that for noise.
func fromFirstRequest(events []engine.Traffic) []engine.Traffic {
	i := slices.IndexFunc(events[:len(events)/2], func(event engine.Traffic) bool {
		return event.At > events[0].At && len(event.Symbols) > 0 && event.Direction != devices.FromUnit
	})
	return events[max(i, 0):]
}

// interrupt marks a place after which nothing goes on from what came before.
func (l *log) interrupt(why string, config *devices.PortConfig) {
	for _, m := range l.reader.unfinished() {
		m.Text = "Part of a message"
		l.pairer.add(m)
	}
	for _, e := range append(l.pairer.open, exchange{first: l.reader.news(l.now, why)}) {
		l.ledger.add(e)
	}
	l.pairer.open = nil
	l.follow(config)
}

// tail returns rows for what is not in the ledger yet.
func (l *log) tail() (entries []*entry) {
	for _, e := range l.pairer.open {
		if !l.ledger.willFold(e) {
			entries = append(entries, &entry{exchange: e, count: 1})
		}
	}
	for _, m := range l.stalled() {
		entries = append(entries, &entry{exchange: exchange{first: m}, count: 1})
	}
	return entries
}

// stalled returns the messages that have begun and are not about to end. On a
// busy line some message has always just begun, and that is no news.
func (l *log) stalled() []*message {
	const moment = 100 * time.Millisecond
	return slices.DeleteFunc(l.reader.unfinished(), func(m *message) bool { return l.now > m.end && l.now-m.start < moment })
}

func (l *log) page(query Query) Page {
	page := Page{Rows: []Row{}, Next: l.ledger.firstOpen(), Expired: l.ledger.expired, Dropped: l.dropped}
	first := l.ledger.expired + 1
	if query.From > 0 && query.From < first {
		page.Skipped = first - query.From
	}
	words := filterWords(query.Filter)
	for i, e := range slices.Backward(slices.Concat(l.ledger.entries, l.tail())) {
		switch id := first + uint64(i); {
		case id < query.From || query.Before > 0 && id >= query.Before || !e.is(query.Show) || !e.matches(words):
		case len(page.Rows) < query.Limit:
			page.Rows = append(page.Rows, e.export(id, l.standard))
		default:
			page.Skipped++
		}
	}
	slices.Reverse(page.Rows)
	return page
}

func (e exchange) is(show Show) bool {
	return e.troubled() || show != Trouble && (show != Commands || !e.folds())
}

// filterWords keeps a run of bytes together, so that "20 00" finds those two side by side.
func filterWords(filter string) []string {
	words := strings.Fields(strings.ToLower(filter))
	isByte := func(word string) bool { return len(word) == 2 && strings.Trim(word, "0123456789abcdef") == "" }
	if len(words) > 1 && !slices.ContainsFunc(words, func(word string) bool { return !isByte(word) }) {
		return []string{strings.Join(words, " ")}
	}
	return words
}

func (e exchange) matches(words []string) bool {
	if len(words) == 0 {
		return true
	}
	var all []string
	for _, m := range []*message{e.first, e.reply} {
		if m != nil {
			hex := devices.FormatSymbols(m.Symbols)
			all = append(all, m.Text, m.reason(), m.outcome().String(), hex, strings.ReplaceAll(hex, " ", ""))
		}
	}
	text := strings.ToLower(strings.Join(all, "\n"))
	return !slices.ContainsFunc(words, func(word string) bool {
		if unwanted, minus := strings.CutPrefix(word, "-"); minus && unwanted != "" {
			return strings.Contains(text, unwanted)
		}
		return !strings.Contains(text, word)
	})
}
