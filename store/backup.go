package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Backup copies a data folder's database, as it is at one instant, to a new
// file. A server may be running. A file that is already there is never replaced.
func Backup(ctx context.Context, dir, file string) error {
	path := filepath.Join(dir, databaseName)
	if version, err := inspect(ctx, path); err != nil {
		return err
	} else if version == 0 {
		return fmt.Errorf("there is nothing to back up in %s: name the server's data folder with --data", dir)
	}
	taken := fmt.Errorf("%s already exists: choose another name, or remove it first", file)
	if exists(file) {
		return taken
	}

	// An ordinary connection takes locks, so a server may also start meanwhile.
	db, err := connect(path, "mode=rw&"+busyOption)
	if err != nil {
		return err
	}
	draft, err := copyInto(ctx, db, filepath.Dir(file))
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", file, err)
	}
	defer os.Remove(draft)
	if err := createPrivate(file); errors.Is(err, fs.ErrExist) {
		return taken
	} else if err != nil {
		return err
	}
	return moveIntoPlace(draft, file)
}

// Restore makes a backup the database of a data folder, on which no server may
// be running. The database that it replaces stays in the folder, as
// replaced-DATE-TIME.db, and can be restored in its turn.
func Restore(ctx context.Context, dir, file string) error {
	if err := checkBackup(ctx, file); err != nil {
		return err
	}
	lock, err := lockFolder(dir)
	if err != nil {
		return err
	}
	defer lock.Close()

	db, err := openReadOnly(file)
	if err != nil {
		return err
	}
	draft, err := copyInto(ctx, db, dir)
	if err != nil {
		return fmt.Errorf("cannot copy %s into %s: %w", file, dir, err)
	}
	defer os.Remove(draft)
	path := filepath.Join(dir, databaseName)
	if err := setAside(ctx, path); err != nil {
		return fmt.Errorf("cannot keep the present database: %w", err)
	}
	return moveIntoPlace(draft, path)
}

// checkBackup reads every page of a backup.
func checkBackup(ctx context.Context, file string) error {
	if _, err := os.Stat(file); err != nil {
		return fmt.Errorf("cannot read the backup: %w", err)
	}
	if version, err := inspect(ctx, file); err != nil {
		return err
	} else if version == 0 {
		return notOurs(file)
	}
	db, err := openReadOnly(file)
	if err != nil {
		return err
	}
	defer db.Close()
	var verdict string
	if err := db.QueryRowContext(ctx, "PRAGMA integrity_check(1)").Scan(&verdict); ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		return damaged(file, err.Error())
	}
	if verdict != "ok" {
		return damaged(file, strings.Join(strings.Fields(verdict), " "))
	}
	return nil
}

// copyInto copies a database, which it closes, to a file of a passing name in
// dir. The copy is on the disk when it returns.
func copyInto(ctx context.Context, db *sql.DB, dir string) (path string, err error) {
	defer db.Close()
	if dir, err = filepath.Abs(dir); err != nil { // SQLite would take "file:…" for a URI
		return "", err
	}
	draft, err := os.CreateTemp(dir, ".fieldrack-*.partial")
	if err != nil {
		return "", err
	}
	if _, err = db.ExecContext(ctx, "VACUUM INTO ?", draft.Name()); err == nil {
		err = draft.Sync()
	}
	if err = errors.Join(err, draft.Close()); err != nil {
		return "", errors.Join(err, os.Remove(draft.Name()))
	}
	return draft.Name(), nil
}

// setAside keeps a database under another name, whatever state it is in, and
// clears away its log, which SQLite would apply to whatever took its place.
func setAside(ctx context.Context, path string) error {
	if version, err := inspect(ctx, path); err == nil && version > 0 && exists(path+logSuffix) {
		// Closing folds in the log of a server that was killed, and leaves one file.
		// Should that fail, the log is kept beside it.
		if db, err := openDatabase(path); err == nil {
			_ = db.Close()
		}
	}
	stem := filepath.Join(filepath.Dir(path), "replaced-"+time.Now().Format("20060102-150405"))
	kept := stem + ".db"
	for n := 2; exists(kept); n++ {
		kept = fmt.Sprintf("%s-%d.db", stem, n)
	}
	// With a link, the folder is never without a database. Not every disk has them.
	if exists(path) && os.Link(path, kept) != nil {
		if err := os.Rename(path, kept); err != nil {
			return err
		}
	}
	for _, suffix := range []string{logSuffix, logIndexSuffix} {
		if err := os.Rename(path+suffix, kept+suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func moveIntoPlace(draft, path string) error {
	if err := os.Rename(draft, path); err != nil {
		return err
	}
	// The new name is durable once its folder is. Windows cannot sync a folder.
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return nil
}
