// Package store keeps racks, and what their units remember, in one SQLite
// database in a data folder.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// The files of a data folder.
const (
	databaseName = "fieldrack.db"
	lockName     = "fieldrack.lock"
)

// lockPatience lets a server that is just ending, or a command that is making
// the database, let go of the folder.
const lockPatience = 250 * time.Millisecond

// Store is an open data folder. It is safe for concurrent use.
type Store struct {
	db    *sql.DB
	lock  *flock.Flock // nil if opened beside a server
	queue *queue
	close func() error
}

// Open takes a data folder for a server, making it if need be. A folder that
// another server holds is refused, and so is a database that this version does
// not understand; neither is changed.
func Open(dir string) (*Store, error) {
	lock, err := lockFolder(dir)
	if err != nil {
		return nil, err
	}
	db, err := openAndMigrate(context.Background(), filepath.Join(dir, databaseName))
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	s := newStore(db, lock)
	s.queue.start()
	return s, nil
}

// OpenShared opens a data folder for a command that may run beside a server.
// What it queues is written only by Wait and Close.
func OpenShared(dir string) (*Store, error) {
	ctx, path := context.Background(), filepath.Join(dir, databaseName)
	version, err := inspect(ctx, path)
	if err != nil {
		return nil, err
	}
	if version == latestVersion() {
		db, err := openDatabase(path)
		if err != nil {
			return nil, err
		}
		return newStore(db, nil), nil
	}

	// The schema must not change under a running server.
	lock, err := lockFolder(dir)
	if errors.Is(err, errInUse) {
		return nil, fmt.Errorf("an older Fieldrack is running on %s: restart it with this version first", dir)
	} else if err != nil {
		return nil, err
	}
	defer lock.Close()
	db, err := openAndMigrate(ctx, path)
	if err != nil {
		return nil, err
	}
	return newStore(db, nil), nil
}

func newStore(db *sql.DB, lock *flock.Flock) *Store {
	s := &Store{db: db, lock: lock}
	s.queue = newQueue(s.writeBatch)
	s.close = sync.OnceValue(func() error {
		err := errors.Join(s.queue.stop(), s.db.Close())
		if s.lock != nil {
			err = errors.Join(err, s.lock.Unlock())
		}
		return err
	})
	return s
}

// Close writes what is queued and lets go of the folder. An error means that
// changes were lost.
func (s *Store) Close() error { return s.close() }

var errInUse = errors.New("another Fieldrack is running on the data folder")

// lockFolder makes a data folder and takes its lock, which the system lets go
// of however the process ends.
func lockFolder(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("cannot make the data folder: %w", err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	lock := flock.New(filepath.Join(dir, lockName))
	switch _, err := lock.TryLockContext(ctx, lockPatience/10); {
	case errors.Is(err, context.DeadlineExceeded):
		return nil, fmt.Errorf("%w %s: stop it first, or choose another folder with --data", errInUse, dir)
	case err != nil:
		return nil, fmt.Errorf("cannot lock the data folder: %w", err)
	}
	return lock, nil
}

// transact runs change in a transaction, which is on the disk if it returns nil.
func (s *Store) transact(ctx context.Context, change func(*sql.Tx) error) error {
	tx, err := s.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	if err := change(tx); err != nil {
		_ = tx.Rollback() // after some errors, such as a full disk, SQLite has rolled back already
		return err
	}
	return tx.Commit()
}

// eachRow calls scan for each row that a query gives.
func (s *Store) eachRow(ctx context.Context, scan func(*sql.Rows) error, query string, args ...any) error {
	rows, err := s.db.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}
