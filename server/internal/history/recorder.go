// Package history keeps who or which port changed what, and when, and serves it.
//
// An event passes through two bounded stages, so that neither a rack nor a search
// waits for the disk: a queue, which only takes it, and the unsaved rows, which a
// search sees as if they were stored.
package history

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"maps"
	"sync"
	"sync/atomic"
	"time"

	"fieldrack/server/internal/engine"
	"fieldrack/store"
)

// Retention: a row goes when it is older than KeptDays, or KeptRows are newer.
const (
	KeptDays = 90
	KeptRows = 200_000
)

// The kinds of row.
const (
	Change = "change"
	Alarm  = "alarm"
	Server = "server"
)

const (
	// queueLength is how many events can wait to become rows. More are dropped.
	queueLength = 2048
	// maxUnsaved is how many rows can wait for the disk before changes are dropped.
	// Alarms have as many again.
	maxUnsaved = 10_000
	// maxText is the most characters in a row's text.
	maxText = 400

	saveInterval = time.Second
	// The history is pruned this often, and after so many new rows.
	pruneInterval = time.Hour
	pruneAfter    = 2000
)

// Options is what a recorder works with.
type Options struct {
	Store *store.Store
	// Private reports whether a rack's events are to be left out.
	Private func(rack string) bool
	Now     func() time.Time
	Log     *slog.Logger
}

type queued struct {
	engine.Event

	at time.Time
}

// Recorder is the history. Its methods may be called from any goroutine.
type Recorder struct {
	options Options
	queue   chan queued
	news    chan struct{}
	dropped atomic.Uint64

	mu      sync.Mutex // never held while the disk works
	lastID  int64
	unsaved map[int64]*store.Event // never changed in place; nil deletes a row
	runs    map[runKey]*run
	alarms  *[]json.RawMessage // nil once they are saved
	owned   uint64             // how many of the dropped events a row has owned up to
	failure error

	prunedAt time.Time // these two are the writer's own
	prunedID int64
}

// Open returns the history in a store. Nothing is written until Run is called.
func Open(ctx context.Context, options Options) (*Recorder, error) {
	newest, err := options.Store.Events(ctx, store.EventFilter{}, 1)
	if err != nil {
		return nil, err
	}
	r := &Recorder{
		options: options, queue: make(chan queued, queueLength), news: make(chan struct{}, 1),
		unsaved: map[int64]*store.Event{}, runs: map[runKey]*run{},
	}
	if len(newest) > 0 {
		r.lastID = newest[0].ID
	}
	return r, nil
}

// Record takes a change to a unit. It never waits, so it may be called under a
// rack's lock.
func (r *Recorder) Record(event engine.Event) {
	select {
	case r.queue <- queued{event, r.options.Now()}:
	default:
		r.dropped.Add(1)
	}
	select {
	case r.news <- struct{}{}:
	default:
	}
}

// Note adds a row that is no change to a unit, and is never folded.
func (r *Recorder) Note(kind string, event engine.Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.drain()
	if len(r.unsaved) < 2*maxUnsaved {
		r.add(kind, &queued{event, r.options.Now()})
	} else {
		r.dropped.Add(1)
	}
}

// KeepAlarms has the standing alarms saved with the next rows.
func (r *Recorder) KeepAlarms(alarms []json.RawMessage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.alarms = &alarms
}

// Dropped counts the events for which there was no room.
func (r *Recorder) Dropped() uint64 { return r.dropped.Load() }

// Failure returns why rows cannot be written, or nil if all is well.
func (r *Recorder) Failure() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.failure
}

// drain turns the queue into rows. The caller holds the lock.
func (r *Recorder) drain() {
	for range len(r.queue) {
		if event := <-r.queue; !r.options.Private(event.Rack) {
			r.addChange(&event)
		}
	}
}

func (r *Recorder) add(kind string, e *queued) *store.Event {
	r.lastID++
	at := stamp(e.at)
	row := &store.Event{
		ID: r.lastID, At: at, Until: at, Count: 1, Kind: kind,
		Rack: e.Rack, Device: e.Device, Who: e.Who, Port: e.Port, Text: oneLine(e.Text),
	}
	r.unsaved[row.ID] = row
	return row
}

// stamp returns a time as it will be read back from the store.
func stamp(t time.Time) time.Time { return t.UTC().Truncate(time.Millisecond) }

// Run writes rows until ctx ends, and then what is left.
func (r *Recorder) Run(ctx context.Context) {
	var drainer sync.WaitGroup
	defer drainer.Wait()
	drainer.Go(func() { r.keepDraining(ctx) })

	r.Note(Server, engine.Event{Text: "Fieldrack started"})
	ticker := time.NewTicker(saveInterval)
	defer ticker.Stop()
	writing := context.WithoutCancel(ctx)
	for {
		select {
		case <-ticker.C:
			r.save(writing)
		case <-ctx.Done():
			r.Note(Server, engine.Event{Text: "Fieldrack stopped"})
			r.save(writing)
			return
		}
	}
}

func (r *Recorder) keepDraining(ctx context.Context) {
	for {
		select {
		case <-r.news:
			r.mu.Lock()
			r.drain()
			r.mu.Unlock()
		case <-ctx.Done():
			return
		}
	}
}

// save writes what is unsaved. What fails stays unsaved, and is tried next time.
func (r *Recorder) save(ctx context.Context) {
	r.mu.Lock()
	r.drain()
	r.endRuns()
	r.ownUp()
	rows, alarms, lastID := maps.Clone(r.unsaved), r.alarms, r.lastID
	r.mu.Unlock()

	r.prune(ctx, lastID) // first, since it makes room on a full disk
	var err error
	if len(rows) > 0 {
		err = r.options.Store.PutEvents(ctx, rows)
	}
	if alarms != nil && err == nil {
		err = r.options.Store.PutAlarms(ctx, *alarms)
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil && r.failure == nil {
		r.options.Log.Error("the history is held in memory until it can be saved", "error", err)
	}
	if r.failure = err; err != nil {
		return
	}
	maps.DeleteFunc(r.unsaved, func(id int64, row *store.Event) bool {
		saved, found := rows[id]
		return found && saved == row
	})
	if r.alarms == alarms {
		r.alarms = nil
	}
}

// ownUp marks a gap in the history, once there is room again.
func (r *Recorder) ownUp() {
	if dropped := r.dropped.Load(); dropped > r.owned && r.failure == nil {
		text := fmt.Sprintf("%d events were not recorded, since they came faster than they could be saved", dropped-r.owned)
		r.add(Server, &queued{engine.Event{Text: text}, r.options.Now()})
		r.owned = dropped
	}
}

func (r *Recorder) prune(ctx context.Context, lastID int64) {
	now := r.options.Now()
	if now.Sub(r.prunedAt) < pruneInterval && lastID-r.prunedID < pruneAfter {
		return
	}
	r.prunedAt, r.prunedID = now, lastID
	if err := r.options.Store.PruneEvents(ctx, now.AddDate(0, 0, -KeptDays), KeptRows); err != nil {
		r.options.Log.Warn("old history stays for now", "error", err)
	}
}
