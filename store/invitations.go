package store

import (
	"context"
	"database/sql"
	"time"
)

// Invitation lets the trainees of a class make their own accounts.
type Invitation struct {
	ID, Class, MadeBy string
	Digest            []byte // of the secret in its link
	Uses, MaxUses     int
	Created, Expires  time.Time
}

// Invitations returns those that have not expired, oldest first.
func (s *Store) Invitations(ctx context.Context, now time.Time) ([]Invitation, error) {
	return s.invitations(ctx, "expires > ? ORDER BY rowid", now.Unix())
}

// Invitation returns one invitation, or [ErrNotFound].
func (s *Store) Invitation(ctx context.Context, id string) (Invitation, error) {
	return only(s.invitations(ctx, "id = ?", id))
}

func (s *Store) invitations(ctx context.Context, where string, args ...any) (list []Invitation, err error) {
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		var i Invitation
		err := rows.Scan(&i.ID, &i.Class, &i.MadeBy, &i.Digest, &i.Uses, &i.MaxUses, seconds{&i.Created}, seconds{&i.Expires})
		list = append(list, i)
		return err
	}, "SELECT id, class, made_by, digest, uses, max_uses, created, expires FROM invitations WHERE "+where, args...)
	return list, err
}

// AddInvitation stores an invitation and drops the expired ones. With most
// others open, it is refused with [ErrFull].
func (s *Store) AddInvitation(ctx context.Context, i Invitation, most int) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, "DELETE FROM invitations WHERE expires <= ?", i.Created.Unix()); err != nil {
			return err
		}
		if err := hasRoom(ctx, tx, most, "invitations"); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `
			INSERT INTO invitations (id, class, made_by, digest, max_uses, created, expires) VALUES (?, ?, ?, ?, ?, ?, ?)`,
			i.ID, i.Class, i.MadeBy, i.Digest, i.MaxUses, i.Created.Unix(), i.Expires.Unix())
		return err
	})
}

// DeleteInvitation withdraws an invitation, or returns [ErrNotFound].
func (s *Store) DeleteInvitation(ctx context.Context, id string) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		return mustChange(ctx, tx, ErrNotFound, "DELETE FROM invitations WHERE id = ?", id)
	})
}

func useInvitation(ctx context.Context, tx *sql.Tx, id string, now time.Time) error {
	return mustChange(ctx, tx, ErrNotFound,
		"UPDATE invitations SET uses = uses + 1 WHERE id = ? AND uses < max_uses AND expires > ?", id, now.Unix())
}
