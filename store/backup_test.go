package store

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// backupOf returns a backup, alone in its folder, that was made beside a server.
func backupOf(t *testing.T, changes ...Change) string {
	t.Helper()
	dir, file := t.TempDir(), filepath.Join(t.TempDir(), "backup.db")
	s := openWith(t, Open, dir)
	must(t, s.PutRacks(t.Context(), Rack{ID: "edit1"}))
	must(t, s.Wait(t.Context(), s.Queue(changes...)))
	must(t, Backup(t.Context(), dir, file))
	wantEqual(t, len(contents(t, filepath.Dir(file))), 1)
	return file
}

func replaced(t *testing.T, dir string) []string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(dir, "replaced-*"))
	must(t, err)
	return files
}

func TestABackupRestoresToANewFolder(t *testing.T) {
	file, dir := backupOf(t, record("a", "1")), filepath.Join(t.TempDir(), "new")
	before := contents(t, filepath.Dir(file))
	must(t, Restore(t.Context(), dir, file))
	wantUntouched(t, filepath.Dir(file), before)
	wantEqual(t, len(contents(t, dir)), 1)
	s := openWith(t, Open, dir)
	wantEqual(t, racksOf(t, s), []Rack{{ID: "edit1"}})
	wantEqual(t, recordsOf(t, s), map[string]string{"a": "1"})
}

func TestARestoreCanBeUndoneEvenAfterAKill(t *testing.T) {
	dir := t.TempDir()
	confirmed := killSaver(t, dir, 3, 0)
	must(t, Restore(t.Context(), dir, backupOf(t, record("a", "1"))))
	s := openWith(t, Open, dir)
	wantEqual(t, recordsOf(t, s), map[string]string{"a": "1"})
	must(t, s.Close())

	kept := replaced(t, dir)
	wantEqual(t, len(kept), 1)
	must(t, Restore(t.Context(), dir, kept[0]))
	wantWholeSave(t, dir, confirmed)
	wantEqual(t, len(replaced(t, dir)), 2)
}

func TestARestoreReplacesAndKeepsAnUnusableDatabase(t *testing.T) {
	file := backupOf(t, record("a", "1"))
	for _, test := range unusable {
		t.Run(test.name, func(t *testing.T) {
			dir := t.TempDir()
			must(t, openWith(t, Open, dir).Close())
			test.spoil(t, filepath.Join(dir, databaseName))
			before := contents(t, dir)
			must(t, Restore(t.Context(), dir, file))
			kept, after := filepath.Base(replaced(t, dir)[0]), contents(t, dir)
			for _, suffix := range []string{"", logSuffix} {
				if after[kept+suffix] != before[databaseName+suffix] {
					t.Fatalf("%s was not kept as it was", databaseName+suffix)
				}
			}
			wantEqual(t, recordsOf(t, openWith(t, Open, dir)), map[string]string{"a": "1"})
		})
	}
}

func TestRestoreChecksTheFileFirst(t *testing.T) {
	dir := t.TempDir()
	must(t, openWith(t, Open, dir).Close())
	before := contents(t, dir)
	refused := func(file, words string) {
		t.Helper()
		wantError(t, Restore(t.Context(), dir, file), words)
		wantUntouched(t, dir, before)
	}
	for _, test := range unusable {
		file := backupOf(t)
		test.spoil(t, file)
		refused(file, test.words)
	}
	refused(filepath.Join(dir, "missing.db"), "cannot read the backup")
	refused(t.TempDir(), "not a Fieldrack database")

	file := backupOf(t, record("a", strings.Repeat("7", 100_000)))
	data, err := os.ReadFile(file)
	must(t, err)
	clear(data[len(data)/2:][:8192]) // pages that only a whole reading comes to
	must(t, os.WriteFile(file, data, 0o600))
	refused(file, "damaged")
	must(t, os.Truncate(file, 0))
	refused(file, "not a Fieldrack database")
}

func TestRestoreIsRefusedWhileAServerRuns(t *testing.T) {
	dir := t.TempDir()
	openWith(t, Open, dir)
	before := contents(t, dir)
	wantError(t, Restore(t.Context(), dir, backupOf(t)), "another Fieldrack is running")
	wantUntouched(t, dir, before)
}

func TestBackupReplacesNothingAndInventsNothing(t *testing.T) {
	dir, file := t.TempDir(), backupOf(t, record("a", "1"))
	wantError(t, Backup(t.Context(), dir, file+".new"), "nothing to back up")
	wantEqual(t, len(contents(t, dir)), 0)

	must(t, openWith(t, Open, dir).Close())
	before := contents(t, filepath.Dir(file))
	wantError(t, Backup(t.Context(), dir, file), "already exists")
	wantError(t, Backup(t.Context(), dir, filepath.Join(file+".missing", "backup.db")), "cannot write")
	wantUntouched(t, filepath.Dir(file), before)
}
