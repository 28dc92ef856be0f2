package store

import (
	"database/sql"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"fieldrack/migrations"
)

var dve = Unit{Rack: "edit1", Device: "dve", Model: "dveous"}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Fatalf("got error %v, want one that says %q", err, words)
	}
}

func wantEqual(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, want %+v", got, want)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never saw that %s", what)
		}
	}
}

func openWith(t testing.TB, opener func(string) (*Store, error), dir string) *Store {
	t.Helper()
	s, err := opener(dir)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func record(key, value string) Change { return Change{Unit: dve, Key: key, Value: []byte(value)} }

// recordsOf returns the test unit's records as a store sees them.
func recordsOf(t *testing.T, s *Store) map[string]string {
	t.Helper()
	memory, err := s.Memory(t.Context(), dve)
	must(t, err)
	records := map[string]string{}
	for key, value := range memory.Records {
		records[key] = string(value)
	}
	return records
}

func racksOf(t *testing.T, s *Store) []Rack {
	t.Helper()
	racks, err := s.Racks(t.Context())
	must(t, err)
	return racks
}

// outsider opens a database as another program would.
func outsider(t *testing.T, path string) *sql.DB {
	t.Helper()
	db, err := connect(path, busyOption+"&_txlock=immediate")
	must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func alter(t *testing.T, path, statements string) {
	t.Helper()
	db := outsider(t, path)
	_, err := db.Exec(statements)
	must(t, err)
	must(t, db.Close())
}

// contents reads the files of a folder, but for those that hold no data.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		if name := entry.Name(); name != lockName && !strings.HasSuffix(name, logIndexSuffix) {
			data, err := os.ReadFile(filepath.Join(dir, name))
			must(t, err)
			files[name] = string(data)
		}
	}
	return files
}

func wantUntouched(t *testing.T, dir string, before map[string]string) {
	t.Helper()
	if !maps.Equal(contents(t, dir), before) {
		t.Fatal("the folder was changed")
	}
}

const newerVersion = "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, 1)"

// unusable holds ways to make a database that must be refused, with the words of
// the refusal. Each starts from a sound one.
var unusable = []struct {
	name, words string
	spoil       func(t *testing.T, path string)
}{
	{"newer", "newer Fieldrack", func(t *testing.T, path string) { t.Helper(); alter(t, path, newerVersion) }},
	{"newer and killed", "newer Fieldrack", func(t *testing.T, path string) {
		t.Helper()
		db := outsider(t, path)
		_, err := db.Exec("PRAGMA journal_mode = WAL; " + newerVersion)
		must(t, err)
		left := contents(t, filepath.Dir(path)) // the news is in the log alone
		must(t, db.Close())
		for name, data := range left {
			must(t, os.WriteFile(filepath.Join(filepath.Dir(path), name), []byte(data), 0o600))
		}
	}},
	{"another program's", "not a Fieldrack database", func(t *testing.T, path string) {
		t.Helper()
		must(t, os.Remove(path))
		alter(t, path, "CREATE TABLE racks (wine TEXT)")
	}},
	{"text", "not a Fieldrack database", func(t *testing.T, path string) {
		t.Helper()
		must(t, os.WriteFile(path, []byte("id = \"edit1\"\n"), 0o600))
	}},
	{"one byte", "not a Fieldrack database", func(t *testing.T, path string) {
		t.Helper()
		must(t, os.WriteFile(path, []byte("x"), 0o600))
	}},
	{"cut short", "damaged", func(t *testing.T, path string) { t.Helper(); must(t, os.Truncate(path, 5000)) }},
}

func TestAnUnusableDatabaseIsRefusedAndUntouched(t *testing.T) {
	for _, test := range unusable {
		t.Run(test.name, func(t *testing.T) {
			dir := t.TempDir()
			must(t, openWith(t, Open, dir).Close())
			test.spoil(t, filepath.Join(dir, databaseName))
			before := contents(t, dir)
			for _, opener := range []func(string) (*Store, error){Open, OpenShared, Open} {
				_, err := opener(dir)
				wantError(t, err, test.words)
				wantUntouched(t, dir, before)
			}
		})
	}
}

func TestASecondServerIsRefusedUntilTheFirstCloses(t *testing.T) {
	dir := t.TempDir()
	first := openWith(t, Open, dir)
	must(t, first.PutRacks(t.Context(), Rack{ID: "a"}))
	before := contents(t, dir)
	_, err := Open(dir)
	wantError(t, err, "another Fieldrack is running on the data folder "+dir)
	wantUntouched(t, dir, before)

	must(t, first.Close())
	wantEqual(t, racksOf(t, openWith(t, Open, dir)), []Rack{{ID: "a"}})
}

func TestOpenMakesAPrivateFolderOfAnyName(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has neither such names nor such modes")
	}
	t.Chdir(t.TempDir())
	dir := filepath.Join("file:new", "a b?mode=ro#%41 é")
	s := openWith(t, Open, dir)
	for path, want := range map[string]os.FileMode{dir: 0o700, filepath.Join(dir, databaseName): 0o600} {
		info, err := os.Stat(path)
		must(t, err)
		wantEqual(t, info.Mode().Perm(), want)
	}
	must(t, s.PutRacks(t.Context(), Rack{ID: "a"}))
	must(t, Backup(t.Context(), dir, filepath.Join(dir, "copy?.db")))
}

func TestEveryConnectionIsDurable(t *testing.T) {
	s := openWith(t, Open, t.TempDir())
	for range maxConnections {
		conn, err := s.db.Conn(t.Context())
		must(t, err)
		t.Cleanup(func() { _ = conn.Close() })
		var settings string
		must(t, conn.QueryRowContext(t.Context(),
			"SELECT journal_mode || ' ' || synchronous FROM pragma_journal_mode, pragma_synchronous").Scan(&settings))
		wantEqual(t, settings, "wal 2") // 2 is FULL
	}
}

func TestAFirstStartThatWasCutShortIsFinished(t *testing.T) {
	for _, reached := range []string{
		"SELECT 1",
		"PRAGMA journal_mode = WAL",
		fmt.Sprintf("PRAGMA journal_mode = WAL; PRAGMA application_id = %d", applicationID),
	} {
		dir := t.TempDir()
		alter(t, filepath.Join(dir, databaseName), reached)
		must(t, openWith(t, Open, dir).PutRacks(t.Context(), Rack{ID: "a"}))
	}
}

func TestMigrationsCountFromOneWithNoGaps(t *testing.T) {
	files, err := migrations.Files.ReadDir(".")
	must(t, err)
	for i, file := range files {
		if prefix := fmt.Sprintf("%04d_", i+1); !strings.HasPrefix(file.Name(), prefix) {
			t.Errorf("%s should begin with %s", file.Name(), prefix)
		}
	}
}

func TestADatabaseOfTheFirstVersionStillOpens(t *testing.T) {
	dump, err := os.ReadFile("testdata/version1.sql")
	must(t, err)
	dir := t.TempDir()
	alter(t, filepath.Join(dir, databaseName), string(dump))
	s := openWith(t, Open, dir)
	wantEqual(t, racksOf(t, s), []Rack{{ID: "edit1", File: `id = "edit1"`}})
	wantEqual(t, recordsOf(t, s), map[string]string{"effect-1": `{"length":120}`})
}

func TestOpenSharedWorksBesideAServerAndBeforeOne(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	command := openWith(t, OpenShared, dir)
	server := openWith(t, Open, dir)
	must(t, command.PutRacks(t.Context(), Rack{ID: "a"}))
	must(t, openWith(t, OpenShared, dir).PutRacks(t.Context(), Rack{ID: "b"}))
	wantEqual(t, racksOf(t, server), []Rack{{ID: "a"}, {ID: "b"}})
}

func TestOpenSharedDoesNotMigrateUnderAServer(t *testing.T) {
	dir := t.TempDir()
	_, err := openWith(t, Open, dir).db.Exec("DELETE FROM goose_db_version WHERE version_id = ?", latestVersion())
	must(t, err)
	_, err = OpenShared(dir)
	wantError(t, err, "an older Fieldrack is running")
}

func TestRacksKeepTheOrderOfCreation(t *testing.T) {
	dir := t.TempDir()
	s := openWith(t, Open, dir)
	must(t, s.PutRacks(t.Context(), Rack{ID: "z", File: "1"}, Rack{ID: "gone"}, Rack{ID: "a'; --", Owner: "trainee-1"}))
	must(t, s.PutRacks(t.Context(), Rack{ID: "m"}, Rack{ID: "z", File: "2"}))
	must(t, s.DeleteRack(t.Context(), "gone"))
	must(t, s.Close())
	wantEqual(t, racksOf(t, openWith(t, Open, dir)),
		[]Rack{{ID: "z", File: "2"}, {ID: "a'; --", Owner: "trainee-1"}, {ID: "m"}})
}

func TestPutRacksIsAllOrNothing(t *testing.T) {
	s := openWith(t, Open, t.TempDir())
	limitPages(t, s, 20)
	err := s.PutRacks(t.Context(), Rack{ID: "small"}, Rack{ID: "large", File: strings.Repeat("#", 1<<20)})
	wantError(t, err, "full")
	wantEqual(t, racksOf(t, s), []Rack(nil))
}

func BenchmarkOpen(b *testing.B) {
	dir := b.TempDir()
	for b.Loop() {
		must(b, openWith(b, Open, dir).Close())
	}
}

func BenchmarkFirstOpen(b *testing.B) {
	for b.Loop() {
		must(b, openWith(b, Open, b.TempDir()).Close())
	}
}
