package store

import (
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sys/unix"
)

// limitFileSize makes the system refuse this process's writes past an offset, until
// lift is called. Unlike a limit on pages, it fails a commit halfway, as a disk does.
func limitFileSize(t *testing.T, size uint64) (lift func()) {
	t.Helper()
	var usual unix.Rlimit
	must(t, unix.Getrlimit(unix.RLIMIT_FSIZE, &usual))
	must(t, unix.Setrlimit(unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: usual.Max}))
	lift = sync.OnceFunc(func() { must(t, unix.Setrlimit(unix.RLIMIT_FSIZE, &usual)) })
	t.Cleanup(lift)
	return lift
}

func TestACommitThatFailsHalfwayIsTriedAgain(t *testing.T) {
	dir := t.TempDir()
	s, reader := openWith(t, Open, dir), openWith(t, OpenShared, dir)
	large := strings.Repeat("7", 700_000) // the cache holds it until the commit
	lift := limitFileSize(t, 500_000)
	ticket := s.Queue(record("small", "1"), record("large", large))
	for range 2 * maxConnections {
		wantError(t, s.Wait(t.Context(), ticket), "I/O error")
	}
	wantEqual(t, len(recordsOf(t, reader)), 0)

	lift()
	eventually(t, "the failure is over", func() bool { return s.Failure() == nil })
	wantEqual(t, recordsOf(t, reader), map[string]string{"small": "1", "large": large})
}

func TestACopyThatDoesNotFitLeavesNothingBehind(t *testing.T) {
	file, dir, target := backupOf(t, record("large", strings.Repeat("7", 700_000))), t.TempDir(), t.TempDir()
	must(t, Restore(t.Context(), dir, file))
	before := contents(t, dir)
	limitFileSize(t, 500_000)

	wantError(t, Backup(t.Context(), dir, filepath.Join(target, "backup.db")), "cannot write")
	wantEqual(t, len(contents(t, target)), 0)
	wantError(t, Restore(t.Context(), dir, file), "cannot copy")
	wantUntouched(t, dir, before)
}
