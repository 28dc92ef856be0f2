// Package traffic turns what crosses a port into rows that a person can read,
// and says what is wrong with the conversation.
//
// Events pass through three stages: a reader cuts them into messages and joins
// the device's reports to those, a pairer puts each reply with its request, and
// a ledger folds repeated polls and keeps the latest rows. None of it runs under
// a rack's lock, or while nobody is looking.
package traffic

import (
	"slices"
	"strings"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

// Row is a message with its reply, a run of the same poll, or news of the port.
type Row struct {
	ID uint64 `json:"id" jsonschema:"Rows are numbered from 1."`

	Message

	Reply   *Message   `json:"reply,omitempty"`
	ReplyUS *int64     `json:"reply_us,omitempty" jsonschema:"Microseconds from the request's end to the reply's start."`
	Routine bool       `json:"routine,omitempty" jsonschema:"It is a poll, which changes nothing."`
	Count   int        `json:"count" jsonschema:"How many are folded into this row, which shows the latest."`
	Since   *time.Time `json:"since,omitempty" jsonschema:"When the first of several was seen."`
}

// Message is one message on a line. News of the port has no origin and no hex.
type Message struct {
	Time      time.Time         `json:"time" jsonschema:"By the server's clock."`
	RackUS    int64             `json:"rack_us" jsonschema:"Microseconds of rack time."`
	Field     devices.Field     `json:"field"`
	Origin    string            `json:"origin,omitempty" jsonschema:"received, sent, or passed on the line unheard."`
	Direction devices.Direction `json:"direction,omitempty"`
	Hex       string            `json:"hex"`
	Text      string            `json:"text"`
	Outcome   string            `json:"outcome,omitempty" jsonschema:"What became of it, such as obeyed or refused."`
	Reason    string            `json:"reason,omitempty" jsonschema:"Why it was not answered or obeyed."`
}

var origins = map[engine.TrafficKind]string{engine.Received: "received", engine.Sent: "sent", engine.Passed: "passed"}

// message is a monitor's message, with when it crossed the port and what became of it.
type message struct {
	devices.Message

	kind       engine.TrafficKind // 0 for news of the port
	start, end time.Duration      // rack time of its first and last symbols
	wall       time.Time
	reported   devices.Outcome // the worst of the device's reports
	reasons    []string
}

// maxReasons bounds the reasons kept for a message that holds many commands.
const maxReasons = 3

func isTrouble(outcome devices.Outcome) bool { return outcome >= devices.Refused }

// report adds what the device made of the message, or of one command in it.
func (m *message) report(outcome devices.Outcome, words string) {
	m.reported = max(m.reported, outcome)
	if isTrouble(outcome) && len(m.reasons) < maxReasons && !slices.Contains(m.reasons, words) {
		m.reasons = append(m.reasons, words)
	}
}

// outcome takes the device's word over the monitor's.
func (m *message) outcome() devices.Outcome {
	if m.reported == 0 && m.Faulty {
		return devices.Garbled
	}
	return m.reported
}

func (m *message) reason() string { return strings.Join(m.reasons, "; ") }

// folds reports whether the message may be counted rather than shown. What
// changed the unit, or was damaged, never is.
func (m *message) folds() bool {
	return m.Routine && !m.Faulty && m.reported != devices.Obeyed && m.reported != devices.Garbled
}

func (m *message) export(standard devices.Standard) Message {
	return Message{
		Time: m.wall, RackUS: m.start.Microseconds(), Field: standard.FieldAt(max(m.start, 0)),
		Origin: origins[m.kind], Direction: m.Direction, Hex: devices.FormatSymbols(m.Symbols), Text: m.Text,
		Outcome: m.outcome().String(), Reason: m.reason(),
	}
}

// exchange is a message, and its reply if it drew one.
type exchange struct{ first, reply *message }

func (e exchange) folds() bool { return e.first.folds() && (e.reply == nil || e.reply.folds()) }

func (e exchange) troubled() bool {
	return isTrouble(e.first.outcome()) || e.reply != nil && isTrouble(e.reply.outcome())
}

// entry is a row as it is kept.
type entry struct {
	exchange

	count int
	since time.Time
}

func (e *entry) export(id uint64, standard devices.Standard) Row {
	row := Row{ID: id, Message: e.first.export(standard), Routine: e.folds(), Count: e.count}
	if e.reply != nil {
		row.Reply = new(e.reply.export(standard))
		row.ReplyUS = new(max(e.reply.start-e.first.end, 0).Microseconds())
	}
	if e.count > 1 {
		row.Since = new(e.since)
	}
	return row
}
