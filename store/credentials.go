package store

import (
	"context"
	"database/sql"
	"time"
)

// CredentialKind tells a browser's session from a script's token.
type CredentialKind string

// The kinds of credential.
const (
	Session CredentialKind = "session"
	Token   CredentialKind = "token"
)

// Credential is a secret that stands for a user.
type Credential struct {
	ID            string
	Kind          CredentialKind
	Label         string
	Digest        []byte // of the secret
	Created, Used time.Time
	// User has only Name, Role and Stamp.
	User User
}

// Credential returns one credential, or [ErrNotFound].
func (s *Store) Credential(ctx context.Context, id string) (Credential, error) {
	return only(s.credentials(ctx, "id = ?", id))
}

// Tokens returns a user's tokens, or everyone's if the name is empty, oldest first.
func (s *Store) Tokens(ctx context.Context, user string) ([]Credential, error) {
	return s.credentials(ctx, "kind = ?1 AND ?2 IN ('', user) ORDER BY c.rowid", Token, user)
}

func (s *Store) credentials(ctx context.Context, where string, args ...any) (list []Credential, err error) {
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		var c Credential
		err := rows.Scan(&c.ID, &c.Kind, &c.Label, &c.Digest, seconds{&c.Created}, seconds{&c.Used},
			&c.User.Name, &c.User.Role, &c.User.Stamp)
		list = append(list, c)
		return err
	}, `SELECT id, kind, label, digest, c.created, used, name, role, stamp
		FROM credentials c JOIN users ON name = user WHERE `+where, args...)
	return list, err
}

// AddCredential stores a credential, of whose kind a user may have only so many.
// A session takes the place of the one longest unused; a token is refused with
// [ErrFull]. If the user has changed since c.User was read, as when a password
// is replaced while the old one is being checked, the error is [ErrNotFound].
func (s *Store) AddCredential(ctx context.Context, c Credential, most int) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		var err error
		if c.Kind == Token {
			err = hasRoom(ctx, tx, most, "credentials WHERE user = ? AND kind = ?", c.User.Name, Token)
		} else {
			err = endCredentials(ctx, tx, `id IN (
				SELECT id FROM credentials WHERE user = ? AND kind = ?
				ORDER BY max(used, created) DESC, rowid DESC LIMIT -1 OFFSET ?)`, c.User.Name, Session, most-1)
		}
		if err != nil {
			return err
		}
		return mustChange(ctx, tx, ErrNotFound, `
			INSERT INTO credentials (id, kind, user, label, digest, created, used)
			SELECT ?, ?, name, ?, ?, ?, 0 FROM users WHERE name = ? AND stamp = ?`,
			c.ID, c.Kind, c.Label, c.Digest, c.Created.Unix(), c.User.Name, c.User.Stamp)
	})
}

// DeleteCredential ends a credential, if there is one.
func (s *Store) DeleteCredential(ctx context.Context, id string) error {
	return s.transact(ctx, func(tx *sql.Tx) error { return endCredentials(ctx, tx, "id = ?", id) })
}

// AgeCredentials records that some credentials are in use now, and ends each
// session that has not been since stale.
func (s *Store) AgeCredentials(ctx context.Context, inUse []string, now, stale time.Time) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		for _, id := range inUse {
			if _, err := tx.ExecContext(ctx, "UPDATE credentials SET used = ? WHERE id = ?", now.Unix(), id); err != nil {
				return err
			}
		}
		return endCredentials(ctx, tx, "kind = ? AND max(used, created) < ?", Session, stale.Unix())
	})
}

func endCredentials(ctx context.Context, tx *sql.Tx, where string, args ...any) error {
	if _, err := tx.ExecContext(ctx, "DELETE FROM credentials WHERE "+where, args...); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, raiseRevision+" WHERE changes() > 0")
	return err
}
