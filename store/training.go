package store

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"time"
)

// keptAttempts is how many of one person's attempts are kept, beside their best
// pass of each drill.
const keptAttempts = 500

// Attempt is one go at a drill.
type Attempt struct {
	ID               int64
	Person           string
	Drill, DrillName string
	Started          time.Time
	Seconds          int
	Outcome          string // running, passed, shown, failed or left
	StepsDone, Steps int
	Hints            int      // steps whose hint was taken
	Shown            int      // times that a solution was played
	Mistakes         []string // each is one line
}

// AddAttempt stores a new attempt, and gives it its id.
func (s *Store) AddAttempt(ctx context.Context, a *Attempt) error {
	err := s.transact(ctx, func(tx *sql.Tx) error {
		err := tx.QueryRowContext(ctx, `
			INSERT INTO attempts (person, drill, drill_name, started, seconds, outcome, steps_done, steps, hints, shown, mistakes)
			VALUES (?, ?, ?, ?, 0, ?, 0, ?, 0, 0, '') RETURNING id`,
			a.Person, a.Drill, a.DrillName, a.Started.Unix(), a.Outcome, a.Steps).Scan(&a.ID)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `
			DELETE FROM attempts WHERE person = ?1
			AND id <= (SELECT id FROM attempts WHERE person = ?1 ORDER BY id DESC LIMIT 1 OFFSET ?2)
			AND id NOT IN (
				SELECT id FROM (SELECT id, min(seconds) FROM attempts WHERE person = ?1 AND outcome = 'passed' GROUP BY drill))`,
			a.Person, keptAttempts)
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot store the attempt: %w", err)
	}
	return nil
}

// UpdateAttempt stores how far an attempt has got. One that has gone with its
// user stays gone.
func (s *Store) UpdateAttempt(ctx context.Context, a *Attempt) error {
	_, err := s.db.ExecContext(ctx,
		"UPDATE attempts SET seconds = ?, outcome = ?, steps_done = ?, hints = ?, shown = ?, mistakes = ? WHERE id = ?",
		a.Seconds, a.Outcome, a.StepsDone, a.Hints, a.Shown, strings.Join(a.Mistakes, "\n"), a.ID)
	if err != nil {
		return fmt.Errorf("cannot store the attempt: %w", err)
	}
	return nil
}

// LeaveAttempts ends those that were running when a server last stopped.
func (s *Store) LeaveAttempts(ctx context.Context) error {
	if _, err := s.db.ExecContext(ctx, "UPDATE attempts SET outcome = 'left' WHERE outcome = 'running'"); err != nil {
		return fmt.Errorf("cannot end old attempts: %w", err)
	}
	return nil
}

// Attempts returns a person's, the oldest first. An empty name stands for everyone.
func (s *Store) Attempts(ctx context.Context, person string) ([]Attempt, error) {
	if person == "" {
		return s.attempts(ctx, "TRUE")
	}
	return s.attempts(ctx, "person = ?", person)
}

// LastAttempts returns the newest attempt of each person.
func (s *Store) LastAttempts(ctx context.Context) ([]Attempt, error) {
	return s.attempts(ctx, "id IN (SELECT max(id) FROM attempts GROUP BY person)")
}

func (s *Store) attempts(ctx context.Context, where string, args ...any) ([]Attempt, error) {
	var all []Attempt
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var a Attempt
		var started int64
		var mistakes string
		err := rows.Scan(&a.ID, &a.Person, &a.Drill, &a.DrillName, &started, &a.Seconds, &a.Outcome,
			&a.StepsDone, &a.Steps, &a.Hints, &a.Shown, &mistakes)
		a.Started = time.Unix(started, 0)
		a.Mistakes = strings.FieldsFunc(mistakes, func(r rune) bool { return r == '\n' })
		all = append(all, a)
		return err
	}, `SELECT id, person, drill, drill_name, started, seconds, outcome, steps_done, steps, hints, shown, mistakes
		FROM attempts WHERE `+where+" ORDER BY id", args...)
	if err != nil {
		return nil, fmt.Errorf("cannot read the attempts: %w", err)
	}
	return all, nil
}

// DrillsPassed counts, for each person, the different drills that they have passed.
func (s *Store) DrillsPassed(ctx context.Context) (map[string]int, error) {
	counts := map[string]int{}
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var person string
		var count int
		err := rows.Scan(&person, &count)
		counts[person] = count
		return err
	}, "SELECT person, count(DISTINCT drill) FROM attempts WHERE outcome = 'passed' GROUP BY person")
	if err != nil {
		return nil, fmt.Errorf("cannot read the attempts: %w", err)
	}
	return counts, nil
}

// Drills returns the file of each uploaded drill, by its id.
func (s *Store) Drills(ctx context.Context) (map[string]string, error) {
	files := map[string]string{}
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var id, file string
		err := rows.Scan(&id, &file)
		files[id] = file
		return err
	}, "SELECT id, file FROM drills")
	if err != nil {
		return nil, fmt.Errorf("cannot read the stored drills: %w", err)
	}
	return files, nil
}

// PutDrill creates or replaces an uploaded drill.
func (s *Store) PutDrill(ctx context.Context, id, file string) error {
	if _, err := s.db.ExecContext(ctx, "INSERT OR REPLACE INTO drills (id, file) VALUES (?, ?)", id, file); err != nil {
		return fmt.Errorf("cannot store the drill: %w", err)
	}
	return nil
}

// DeleteDrill removes an uploaded drill. The attempts at it stay.
func (s *Store) DeleteDrill(ctx context.Context, id string) error {
	if _, err := s.db.ExecContext(ctx, "DELETE FROM drills WHERE id = ?", id); err != nil {
		return fmt.Errorf("cannot delete the drill: %w", err)
	}
	return nil
}
