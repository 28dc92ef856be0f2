package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/pressly/goose/v3"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"fieldrack/migrations"
)

// applicationID marks a database as ours in its header. It spells "FRCK".
const applicationID = 0x4652434B

// smallestDatabase is the size in bytes of one page of the smallest kind.
const smallestDatabase = 512

// The endings of the files that SQLite keeps beside a database.
const (
	logSuffix      = "-wal"
	logIndexSuffix = "-shm"
)

// Pragmas go in the name of the data source, so that every pooled connection
// gets them.
const (
	busyOption   = "_pragma=busy_timeout(5000)"
	writeOptions = busyOption + "&_txlock=immediate" +
		"&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)" +
		"&_pragma=fullfsync(1)" + // on macOS a plain fsync stops at the drive's cache
		"&_pragma=journal_size_limit(4194304)&_pragma=cache_size(-1024)"
)

// maxConnections bounds descriptors, and memory at 1 MB of cache for each.
const maxConnections = 4

func connect(path, options string) (*sql.DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	source := url.URL{
		Scheme:   "file",
		Path:     "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"), // C:/data needs a slash too
		RawQuery: options,
	}
	return sql.Open("sqlite", source.String())
}

func openDatabase(path string) (*sql.DB, error) {
	db, err := connect(path, writeOptions)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(maxConnections)
	if err := db.Ping(); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot open %s: %w", path, err), db.Close())
	}
	return db, nil
}

// openReadOnly opens a database in a way that changes neither it nor its log.
func openReadOnly(path string) (*sql.DB, error) {
	if exists(path + logSuffix) {
		return connect(path, "mode=ro&"+busyOption)
	}
	// With no log, nobody has it open, and an ordinary reader would leave one behind.
	return connect(path, "mode=ro&immutable=1")
}

// openAndMigrate makes the database or brings it up to date. The caller holds
// the folder's lock.
func openAndMigrate(ctx context.Context, path string) (*sql.DB, error) {
	version, err := inspect(ctx, path)
	if err != nil {
		return nil, err
	}
	if err := createPrivate(path); err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("cannot make the database: %w", err)
	}
	db, err := openDatabase(path)
	if err != nil || version == latestVersion() {
		return db, err
	}
	if err := migrate(ctx, db); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot bring %s up to date: %w", path, err), db.Close())
	}
	return db, nil
}

func migrate(ctx context.Context, db *sql.DB) error {
	// The mark comes before any table, so that a start cut short leaves a
	// database that the next one knows.
	if _, err := db.ExecContext(ctx, fmt.Sprintf("PRAGMA application_id = %d", applicationID)); err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, migrations.Files)
	if err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}

// latestVersion is the number of the last migration. They count from 1 with no gaps.
func latestVersion() int {
	files, _ := migrations.Files.ReadDir(".") // an embedded folder cannot fail to read
	return len(files)
}

// inspect returns the version of a database's schema, which is 0 if the file is
// missing or blank. It refuses one that this program must not write.
func inspect(ctx context.Context, path string) (int, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return 0, nil
	case err != nil:
		return 0, err
	case !info.Mode().IsRegular():
		return 0, notOurs(path)
	case info.Size() == 0:
		return 0, nil
	case info.Size() < smallestDatabase: // SQLite takes a file of one byte for an empty one
		return 0, notOurs(path)
	}
	db, err := openReadOnly(path)
	if err != nil {
		return 0, err
	}
	defer db.Close()

	var id, tables, versionTables, version int
	err = db.QueryRowContext(ctx, `
		SELECT (SELECT application_id FROM pragma_application_id), count(*), count(*) FILTER (WHERE name = ?)
		FROM sqlite_schema`, goose.DefaultTablename).Scan(&id, &tables, &versionTables)
	if err == nil && id == applicationID && versionTables > 0 {
		err = db.QueryRowContext(ctx, "SELECT coalesce(max(version_id), 0) FROM "+goose.DefaultTablename).Scan(&version)
	}
	switch {
	case hasCode(err, sqlite3.SQLITE_NOTADB):
		return 0, notOurs(path)
	case hasCode(err, sqlite3.SQLITE_CORRUPT):
		return 0, damaged(path, err.Error())
	case err != nil:
		return 0, fmt.Errorf("cannot read %s: %w", path, err)
	case id != applicationID && (id != 0 || tables > 0):
		return 0, notOurs(path)
	case version > latestVersion():
		return 0, fmt.Errorf("%s is from a newer Fieldrack (its schema is version %d, and this program knows up to %d): "+
			"upgrade Fieldrack to use it; nothing was changed", path, version, latestVersion())
	}
	return version, nil
}

func notOurs(path string) error {
	return fmt.Errorf("%s is not a Fieldrack database; nothing was changed", path)
}

func damaged(path, detail string) error {
	return fmt.Errorf("%s is damaged (%s): restore a sound backup; nothing was changed", path, detail)
}

// hasCode reports whether err is SQLite's, with that primary result code.
func hasCode(err error, code int) bool {
	const primaryMask = 0xFF
	failure, ok := errors.AsType[*sqlite.Error](err)
	return ok && failure.Code()&primaryMask == code
}

// createPrivate makes an empty file that only its owner can read. It fails if
// there is one already.
func createPrivate(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	return file.Close()
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
