package store

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"time"
)

// The ways in which a change to the accounts is refused.
var (
	ErrNotFound        = errors.New("not found")
	ErrNameTaken       = errors.New("the name is taken")
	ErrFull            = errors.New("the limit is reached")
	ErrNoAdministrator = errors.New("there would be no administrator")
)

// User is an account. Names that differ only in case are the same name. If
// there is any user, there is an administrator.
type User struct {
	Name, Role string
	Password   string // its hash
	Class      string
	Stamp      int64 // rises with each change of role or password
	Created    time.Time
}

// Admission is the terms on which a user is added.
type Admission struct {
	// Most is the limit on users. With 1, only the first user is admitted.
	Most int
	// Invitation, if set, is the id of one that must be open, and loses a use.
	Invitation string
}

const selectUsers = "SELECT name, role, password, class, stamp, created FROM users "

// Users returns every user, by name.
func (s *Store) Users(ctx context.Context) ([]User, error) {
	return s.users(ctx, "ORDER BY folded")
}

// User returns one user, or [ErrNotFound].
func (s *Store) User(ctx context.Context, name string) (User, error) {
	return only(s.users(ctx, "WHERE folded = ?", strings.ToLower(name)))
}

func (s *Store) users(ctx context.Context, clause string, args ...any) (users []User, err error) {
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		var u User
		err := rows.Scan(&u.Name, &u.Role, &u.Password, &u.Class, &u.Stamp, seconds{&u.Created})
		users = append(users, u)
		return err
	}, selectUsers+clause, args...)
	return users, err
}

// AddUser adds a user. It is refused with [ErrFull], [ErrNameTaken],
// [ErrNoAdministrator], or [ErrNotFound] for an invitation that is not open.
func (s *Store) AddUser(ctx context.Context, u User, terms Admission) error {
	return s.changeUsers(ctx, func(tx *sql.Tx) error {
		if err := hasRoom(ctx, tx, terms.Most, "users"); err != nil {
			return err
		}
		if terms.Invitation != "" {
			if err := useInvitation(ctx, tx, terms.Invitation, u.Created); err != nil {
				return err
			}
		}
		return mustChange(ctx, tx, ErrNameTaken, `
			INSERT OR IGNORE INTO users (name, folded, role, password, class, created) VALUES (?, ?, ?, ?, ?, ?)`,
			u.Name, strings.ToLower(u.Name), u.Role, u.Password, u.Class, u.Created.Unix())
	})
}

// ChangeUser gives a user a role, a password's hash, or both: one that is empty
// is left alone. A new password ends the user's sessions.
func (s *Store) ChangeUser(ctx context.Context, name, role, password string) error {
	return s.changeUsers(ctx, func(tx *sql.Tx) error {
		err := mustChange(ctx, tx, ErrNotFound, `
			UPDATE users SET role = coalesce(nullif(?, ''), role), password = coalesce(nullif(?, ''), password), stamp = stamp + 1
			WHERE name = ?`, role, password, name)
		if err == nil && password != "" {
			_, err = tx.ExecContext(ctx, "DELETE FROM credentials WHERE user = ? AND kind = ?", name, Session)
		}
		return err
	})
}

// DeleteUser removes a user with their sessions and tokens, and lists them among
// the [Store.Departures].
func (s *Store) DeleteUser(ctx context.Context, name string) error {
	return s.changeUsers(ctx, func(tx *sql.Tx) error {
		if err := mustChange(ctx, tx, ErrNotFound, "DELETE FROM users WHERE name = ?", name); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO departures VALUES (?)", name)
		return err
	})
}

// Departures names the removed users whose belongings are still stored.
func (s *Store) Departures(ctx context.Context) (names []string, err error) {
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		names = append(names, "")
		return rows.Scan(&names[len(names)-1])
	}, "SELECT name FROM departures")
	return names, err
}

// SettleDeparture takes a name off the list of [Store.Departures].
func (s *Store) SettleDeparture(ctx context.Context, name string) error {
	_, err := s.db.ExecContext(ctx, "DELETE FROM departures WHERE name = ?", name)
	return err
}

// AccountsRevision returns a number that rises whenever a user changes or a
// credential ends, by any process. It is 0 until there is a user.
func (s *Store) AccountsRevision(ctx context.Context) (revision int64, err error) {
	err = s.db.QueryRowContext(ctx, "SELECT revision FROM accounts_revision").Scan(&revision)
	return revision, err
}

// changeUsers makes a change unless it would leave no administrator.
func (s *Store) changeUsers(ctx context.Context, change func(*sql.Tx) error) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		if err := change(tx); err != nil {
			return err
		}
		return mustChange(ctx, tx, ErrNoAdministrator,
			raiseRevision+" WHERE EXISTS (SELECT 1 FROM users WHERE role = 'administrator')")
	})
}

const raiseRevision = "UPDATE accounts_revision SET revision = revision + 1"

// mustChange runs a statement, and returns refusal if it changed no row.
func mustChange(ctx context.Context, tx *sql.Tx, refusal error, statement string, args ...any) error {
	result, err := tx.ExecContext(ctx, statement, args...)
	if err != nil {
		return err
	}
	if changed, err := result.RowsAffected(); err != nil || changed > 0 {
		return err
	}
	return refusal
}

// hasRoom returns [ErrFull] unless there are fewer than most of some rows.
func hasRoom(ctx context.Context, tx *sql.Tx, most int, from string, args ...any) error {
	var count int
	if err := tx.QueryRowContext(ctx, "SELECT count(*) FROM "+from, args...).Scan(&count); err != nil || count < most {
		return err
	}
	return ErrFull
}

// only returns the row of a query for one, or [ErrNotFound].
func only[Row any](rows []Row, err error) (row Row, _ error) {
	if err != nil {
		return row, err
	}
	if len(rows) == 0 {
		return row, ErrNotFound
	}
	return rows[0], nil
}

// seconds scans a count of seconds since 1970 into a time. 0 leaves it zero.
type seconds struct{ into *time.Time }

func (s seconds) Scan(value any) error {
	if count, _ := value.(int64); count != 0 {
		*s.into = time.Unix(count, 0).UTC()
	}
	return nil
}
