package traffic

import (
	"strings"
	"time"
	"unicode"

	"fieldrack/devices"
)

const (
	// MaxRows is how many rows a log keeps.
	MaxRows = 10000
	// maxSymbols bounds the symbols in them, for a line that carries long messages.
	maxSymbols = 1 << 18
	// maxRunRows and maxRunPolls bound the rows of a run, and the different polls in them.
	maxRunRows  = 64
	maxRunPolls = 512
	// maxChatter is how many kinds of unanswered poll are shown in their one row.
	maxChatter = 4
	// steadyFor is how long a poll's answer must have stood for a change in it to be news.
	steadyFor = time.Second
)

// ledger keeps the latest rows, and folds each run of polls.
//
// A run lasts until anything that is not a poll, so that a command or a fault
// always stands in its own place in time. Within it, a poll has a row for each
// form of answer: the words without their digits, so that a rolling time code is
// one form, and "stopped" and "playing" are two.
type ledger struct {
	entries []*entry
	expired uint64 // rows that were pushed out; entries[i] is row expired+i+1
	symbols int
	run     run
}

type run struct {
	rows  map[foldKey]*entry
	polls map[string]answer // by the request's hex
	// chatter is the latest of each kind of poll that nobody answered or remarked
	// on, such as those of a LINC master to empty addresses. They share one row.
	chatter []*message
}

type foldKey struct{ request, answer string }

// answer is the form of a poll's answer, and how long it has had that form.
type answer struct {
	form        string
	first, last time.Duration
}

func withoutDigits(words string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return -1
		}
		return r
	}, words)
}

func keyOf(e exchange) foldKey {
	key := foldKey{answer: e.first.reported.String() + e.first.reason()}
	if e.first.Direction == devices.ToUnit {
		key.request = devices.FormatSymbols(e.first.Symbols)
	} else {
		key.request = withoutDigits(e.first.Text) // a unit that reports unasked
	}
	if e.reply != nil {
		key.answer += "\n" + withoutDigits(e.reply.Text) + e.reply.reason()
	}
	return key
}

func (l *ledger) add(e exchange) {
	if !e.folds() {
		l.run = run{}
		l.push(e)
		return
	}
	key := keyOf(e)
	if l.run.endsAt(key) {
		l.run = run{rows: map[foldKey]*entry{}, polls: map[string]answer{}}
	}
	l.run.note(key, e.first.start)
	if key.answer == "" && e.first.Direction == devices.ToUnit {
		key, e.first = foldKey{}, l.run.chat(e.first)
	}
	row := l.run.rows[key]
	if row == nil {
		l.run.rows[key] = l.push(e)
		return
	}
	l.symbols += e.size() - row.size()
	row.exchange = e
	row.count++
}

func (r *run) endsAt(key foldKey) bool {
	was, known := r.polls[key.request]
	changed := known && was.form != key.answer && was.last-was.first >= steadyFor
	return r.rows == nil || changed || len(r.rows) == maxRunRows || len(r.polls) == maxRunPolls
}

func (r *run) note(key foldKey, at time.Duration) {
	was, known := r.polls[key.request]
	if !known || was.form != key.answer {
		was = answer{form: key.answer, first: at}
	}
	was.last = at
	r.polls[key.request] = was
}

// chat takes one more unanswered poll, and returns a message that stands for them all.
func (r *run) chat(m *message) *message {
	form, i := withoutDigits(m.Text), 0
	for i < len(r.chatter) && i < maxChatter-1 && withoutDigits(r.chatter[i].Text) != form {
		i++
	}
	if i == len(r.chatter) {
		r.chatter = append(r.chatter, nil)
	}
	r.chatter[i] = m

	all := *m
	all.Symbols = nil
	words := make([]string, len(r.chatter))
	for i, kind := range r.chatter {
		all.Symbols, words[i] = append(all.Symbols, kind.Symbols...), kind.Text
	}
	all.Text = strings.Join(words, " … ")
	return &all
}

func (e exchange) size() int {
	if e.reply == nil {
		return len(e.first.Symbols)
	}
	return len(e.first.Symbols) + len(e.reply.Symbols)
}

func (l *ledger) push(e exchange) *entry {
	row := &entry{exchange: e, count: 1, since: e.first.wall}
	l.entries = append(l.entries, row)
	l.symbols += e.size()
	for len(l.entries) > MaxRows || l.symbols > maxSymbols && len(l.entries) > maxRunRows {
		l.symbols -= l.entries[0].size()
		l.entries[0], l.entries = nil, l.entries[1:]
		l.expired++
	}
	return row
}

// firstOpen returns the number of the first row that may still change.
func (l *ledger) firstOpen() uint64 { return l.expired + uint64(len(l.entries)-len(l.run.rows)) + 1 }

// willFold reports whether an exchange that is still open is a poll that the run has seen before.
func (l *ledger) willFold(e exchange) bool {
	_, known := l.run.polls[keyOf(e).request]
	return known && e.folds()
}
