package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Event is one row of the history.
type Event struct {
	ID     int64     `json:"id" jsonschema:"Rises in the order of events."`
	At     time.Time `json:"at"`
	Until  time.Time `json:"until" jsonschema:"The end of a burst, and otherwise the same as at."`
	Count  int       `json:"count" jsonschema:"How many changes the row stands for."`
	Kind   string    `json:"kind" jsonschema:"change, alarm or server."`
	Rack   string    `json:"rack"`
	Device string    `json:"device"`
	Who    string    `json:"who" jsonschema:"The person, if it was one."`
	Port   string    `json:"port" jsonschema:"The connector, if it came through one."`
	Text   string    `json:"text"`
}

func (e *Event) words() string {
	return foldCase(strings.Join([]string{e.Rack, e.Device, e.Who, e.Port, e.Text}, " "))
}

func foldCase(text string) string { return cases.Fold().String(norm.NFC.String(text)) }

// EventFilter picks rows of the history. A field that is zero picks them all.
type EventFilter struct {
	Words              []string // each must occur somewhere in the row, in any case
	Kind, Rack, Device string
	From, To           time.Time // the row ends at From or later, and begins before To
	Before             int64     // its id is lower
}

// Picks reports whether [Store.Events] would find an event, were it stored.
func (f *EventFilter) Picks(e *Event) bool {
	is := func(want, got string) bool { return want == "" || want == got }
	for _, word := range f.Words {
		if !strings.Contains(e.words(), foldCase(word)) {
			return false
		}
	}
	return is(f.Kind, e.Kind) && is(f.Rack, e.Rack) && is(f.Device, e.Device) && (f.Before == 0 || e.ID < f.Before) &&
		!e.Until.Before(f.From) && (f.To.IsZero() || e.At.Before(f.To))
}

func (f *EventFilter) where() (clause string, args []any) {
	tests := []string{"TRUE"}
	add := func(wanted bool, test string, arg any) {
		if wanted {
			tests, args = append(tests, test), append(args, arg)
		}
	}
	add(f.Before != 0, "id < ?", f.Before)
	add(f.Kind != "", "kind = ?", f.Kind)
	add(f.Rack != "", "rack = ?", f.Rack)
	add(f.Device != "", "device = ?", f.Device)
	add(!f.From.IsZero(), "until >= ?", f.From.UnixMilli())
	add(!f.To.IsZero(), "at < ?", f.To.UnixMilli())
	for _, word := range f.Words {
		add(true, "instr(words, ?) > 0", foldCase(word))
	}
	return strings.Join(tests, " AND "), args
}

// Events returns the newest rows that a filter picks, newest first.
func (s *Store) Events(ctx context.Context, filter EventFilter, limit int) ([]Event, error) {
	var events []Event
	where, args := filter.where()
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var e Event
		var at, until int64
		err := rows.Scan(&e.ID, &at, &until, &e.Count, &e.Kind, &e.Rack, &e.Device, &e.Who, &e.Port, &e.Text)
		e.At, e.Until = time.UnixMilli(at).UTC(), time.UnixMilli(until).UTC()
		events = append(events, e)
		return err
	}, `SELECT id, at, until, count, kind, rack, device, who, port, text FROM history
		WHERE `+where+` ORDER BY id DESC LIMIT ?`, append(args, limit)...)
	if err != nil {
		return nil, fmt.Errorf("cannot read the history: %w", err)
	}
	return events, nil
}

// PutEvents writes rows by id, all of them or none. A nil row is deleted.
func (s *Store) PutEvents(ctx context.Context, events map[int64]*Event) error {
	err := s.transact(ctx, func(tx *sql.Tx) error {
		put, err := tx.PrepareContext(ctx, `
			REPLACE INTO history (id, at, until, count, kind, rack, device, who, port, text, words)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`)
		if err != nil {
			return err
		}
		defer put.Close()
		for id, e := range events {
			if e == nil {
				_, err = tx.ExecContext(ctx, "DELETE FROM history WHERE id = ?", id)
			} else {
				_, err = put.ExecContext(ctx,
					id, e.At.UnixMilli(), e.Until.UnixMilli(), e.Count, e.Kind, e.Rack, e.Device, e.Who, e.Port, e.Text, e.words())
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("cannot save the history: %w", err)
	}
	return nil
}

// PruneEvents deletes the rows that ended before a time, and all but the newest few.
func (s *Store) PruneEvents(ctx context.Context, before time.Time, keep int) error {
	_, err := s.db.ExecContext(ctx, `
		DELETE FROM history WHERE until < ? OR id <= (SELECT id FROM history ORDER BY id DESC LIMIT 1 OFFSET ?)`,
		before.UnixMilli(), keep)
	if err != nil {
		return fmt.Errorf("cannot prune the history: %w", err)
	}
	return nil
}

// Alarms returns the alarms that stood when they were last put, oldest first.
func (s *Store) Alarms(ctx context.Context) ([]json.RawMessage, error) {
	var alarms []json.RawMessage
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var alarm []byte
		err := rows.Scan(&alarm)
		alarms = append(alarms, alarm)
		return err
	}, "SELECT alarm FROM alarms ORDER BY id")
	if err != nil {
		return nil, fmt.Errorf("cannot read the alarms: %w", err)
	}
	return alarms, nil
}

// PutAlarms replaces the alarms that stand.
func (s *Store) PutAlarms(ctx context.Context, alarms []json.RawMessage) error {
	err := s.transact(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, "DELETE FROM alarms")
		for i := 0; i < len(alarms) && err == nil; i++ {
			_, err = tx.ExecContext(ctx, "INSERT INTO alarms (alarm) VALUES (?)", string(alarms[i]))
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot save the alarms: %w", err)
	}
	return nil
}
