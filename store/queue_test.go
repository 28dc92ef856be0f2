package store

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// limitPages makes the disk seem full at so many pages of 4 kB.
func limitPages(t *testing.T, s *Store, pages int) {
	t.Helper()
	s.db.SetMaxOpenConns(1) // the limit is one connection's
	_, err := s.db.Exec(fmt.Sprintf("PRAGMA max_page_count = %d", pages))
	must(t, err)
}

func TestChangesReachTheDiskUnasked(t *testing.T) {
	dir := t.TempDir()
	openWith(t, Open, dir).Queue(record("a", "1"))
	reader := openWith(t, OpenShared, dir)
	eventually(t, "the change is stored", func() bool { return recordsOf(t, reader)["a"] == "1" })
}

func TestCloseWritesWhatIsQueued(t *testing.T) {
	dir := t.TempDir()
	s := openWith(t, Open, dir)
	ticket := s.Queue(record("a", "1"))
	must(t, s.Close())
	must(t, s.Wait(t.Context(), ticket))
	wantError(t, s.Wait(t.Context(), s.Queue(record("late", "1"))), "closed")
	wantEqual(t, recordsOf(t, openWith(t, Open, dir)), map[string]string{"a": "1"})
}

func TestAFullDiskLosesNothingAndHealsUnaided(t *testing.T) {
	dir := t.TempDir()
	s, reader := openWith(t, Open, dir), openWith(t, OpenShared, dir)
	limitPages(t, s, 20)
	large := strings.Repeat("7", 200_000)
	ticket := s.Queue(record("small", "1"), record("large", large))
	wantError(t, s.Wait(t.Context(), ticket), "disk is full")
	wantError(t, s.Failure(), "disk is full")
	wantEqual(t, len(recordsOf(t, reader)), 0)

	s.Queue(record("small", "2"))
	want := map[string]string{"small": "2", "large": large}
	wantEqual(t, recordsOf(t, s), want)

	limitPages(t, s, 1000)
	eventually(t, "the failure is over", func() bool { return s.Failure() == nil })
	wantEqual(t, recordsOf(t, reader), want)
	must(t, s.Wait(t.Context(), ticket))
}

func TestCloseReportsChangesThatWereLost(t *testing.T) {
	s := openWith(t, Open, t.TempDir())
	limitPages(t, s, 20)
	s.Queue(record("large", strings.Repeat("7", 200_000)))
	wantError(t, s.Close(), "disk is full")
}

func TestAStalledDiskHoldsUpNobody(t *testing.T) {
	dir := t.TempDir()
	s := openWith(t, Open, dir)
	stall, err := outsider(t, filepath.Join(dir, databaseName)).Begin()
	must(t, err)

	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := s.Wait(ctx, s.Queue(record("a", "0"))); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("got %v, want the context's error", err)
	}
	var last Ticket
	for n := range 10_000 {
		last = s.Queue(record("a", strconv.Itoa(n)))
	}
	s.queue.mu.Lock()
	held := len(s.queue.queued)
	s.queue.mu.Unlock()
	wantEqual(t, held, 1)
	must(t, s.Wait(ctx, 0))

	must(t, stall.Rollback())
	must(t, s.Wait(t.Context(), last))
	wantEqual(t, recordsOf(t, openWith(t, OpenShared, dir)), map[string]string{"a": "9999"})
}

func TestAChangeMadeDuringAFailedWriteWins(t *testing.T) {
	var q *queue
	q = newQueue(func(batch) error {
		q.add([]Change{record("a", "new")})
		return errors.New("broken")
	})
	wantError(t, q.wait(t.Context(), q.add([]Change{record("a", "old"), record("b", "old")})), "broken")
	wantEqual(t, q.queued, batch{{unit: dve, key: "a"}: []byte("new"), {unit: dve, key: "b"}: []byte("old")})
}

func TestAStreamOfChangesSharesCommitsAndIsNeverFarBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var commits int
		var worst time.Duration
		start := time.Now()
		q := newQueue(func(changes batch) error {
			time.Sleep(30 * time.Millisecond) // a slow fsync
			commits++
			for at := range changes {
				queuedAt, _ := time.ParseDuration(at.key)
				worst = max(worst, time.Since(start)-queuedAt)
			}
			return nil
		})
		q.start()
		for range 5000 {
			q.add([]Change{record(time.Since(start).String(), "1")})
			time.Sleep(200 * time.Microsecond)
		}
		time.Sleep(time.Hour)
		must(t, q.stop())
		if commits < 1 || commits > 20 || worst > 125*time.Millisecond {
			t.Fatalf("a second of changes took %d commits, and one waited %v", commits, worst)
		}
	})
}

func TestReadersNeverSeeHalfACallOrAnOlderOne(t *testing.T) {
	s := openWith(t, Open, t.TempDir())
	var writers sync.WaitGroup
	defer writers.Wait()
	for n := range 200 {
		value := strconv.Itoa(n)
		ticket := s.Queue(record("a", value), record("b", value))
		if n%10 == 0 {
			writers.Go(func() {
				if err := s.Wait(t.Context(), ticket); err != nil {
					t.Error(err)
				}
			})
		}
		wantEqual(t, recordsOf(t, s), map[string]string{"a": value, "b": value})
	}
}

func BenchmarkQueue(b *testing.B) {
	s, change := openWith(b, Open, b.TempDir()), record("register", `{"input":5}`)
	b.ReportAllocs()
	for b.Loop() {
		s.Queue(change)
	}
}

func BenchmarkQueueAndWait(b *testing.B) {
	s := openWith(b, Open, b.TempDir())
	for n := 0; b.Loop(); n++ {
		must(b, s.Wait(b.Context(), s.Queue(record("register", strconv.Itoa(n)))))
	}
}
