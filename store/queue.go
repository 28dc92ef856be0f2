package store

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"
)

const (
	// gatherTime is how long a change waits for others to share its commit. It
	// holds a stream of changes to 20 commits a second.
	gatherTime = 50 * time.Millisecond
	// retryTime is the pause after a write has failed.
	retryTime = 500 * time.Millisecond
)

// Change writes or deletes one record or label of a unit.
type Change struct {
	Unit  Unit
	Key   string
	Label bool   // Value is the text of a label, not the JSON of a record
	Value []byte // nil deletes
}

// Ticket stands for one call of [Store.Queue], and all calls before it. The zero
// Ticket needs no waiting.
type Ticket uint64

// Queue takes changes, which will be stored all together or not at all. It never
// waits for the disk, and keeps no slice. A change replaces one to the same key
// that is still queued, so the queue never holds more than the units do.
func (s *Store) Queue(changes ...Change) Ticket { return s.queue.add(changes) }

// Wait writes a ticket's changes now, and returns once they are on the disk. If
// it returns an error they are still queued, and will be tried again.
func (s *Store) Wait(ctx context.Context, ticket Ticket) error { return s.queue.wait(ctx, ticket) }

// Failure returns why queued changes cannot be written, or nil if all is well.
func (s *Store) Failure() error {
	s.queue.mu.Lock()
	defer s.queue.mu.Unlock()
	return s.queue.failure
}

// slot is the place of one value.
type slot struct {
	unit  Unit
	label bool
	key   string
}

// batch holds the newest value for each slot, and nil for one to be deleted.
type batch map[slot][]byte

// queue stands between the wire and the disk.
type queue struct {
	write func(batch) error

	// turn is a lock that a context can give up on. While it is held by any but a
	// write, every change is either in the database or in queued.
	turn    chan struct{}
	changed chan struct{}
	stopped chan struct{}
	writer  sync.WaitGroup

	mu      sync.Mutex // never held while the disk works
	queued  batch
	issued  Ticket
	durable Ticket
	failure error
}

func newQueue(write func(batch) error) *queue {
	return &queue{
		write:   write,
		turn:    make(chan struct{}, 1),
		changed: make(chan struct{}, 1),
		stopped: make(chan struct{}),
		queued:  batch{},
	}
}

func (q *queue) add(changes []Change) Ticket {
	if len(changes) == 0 {
		return 0
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, change := range changes {
		q.queued[slot{change.Unit, change.Label, change.Key}] = slices.Clone(change.Value)
	}
	q.issued++
	q.wakeWriter()
	return q.issued
}

func (q *queue) wakeWriter() {
	select {
	case q.changed <- struct{}{}:
	default:
	}
}

// start runs the writer, which sleeps for as long as nothing is queued.
func (q *queue) start() {
	q.writer.Go(func() {
		for pause := gatherTime; q.awaitChanges(pause); {
			pause = gatherTime
			if q.flushAll() != nil {
				pause = retryTime
				q.wakeWriter()
			}
		}
	})
}

// awaitChanges waits for a change and then for the pause. It returns false once
// the queue is stopped.
func (q *queue) awaitChanges(pause time.Duration) bool {
	select {
	case <-q.changed:
	case <-q.stopped:
		return false
	}
	select {
	case <-time.After(pause):
		return true
	case <-q.stopped:
		return false
	}
}

// stop ends the writer, and writes what is left.
func (q *queue) stop() error {
	close(q.stopped)
	q.writer.Wait()
	return q.flushAll()
}

func (q *queue) flushAll() error {
	q.turn <- struct{}{}
	defer q.endTurn()
	return q.flush()
}

func (q *queue) wait(ctx context.Context, ticket Ticket) error {
	if q.isDurable(ticket) {
		return nil
	}
	if err := q.takeTurn(ctx); err != nil {
		return err
	}
	if q.isDurable(ticket) { // it shared the commit that it waited behind
		q.endTurn()
		return nil
	}
	// The write holds others' changes too, so it goes on if this caller gives up.
	done := make(chan error, 1)
	go func() {
		defer q.endTurn()
		done <- q.flush()
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (q *queue) isDurable(ticket Ticket) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return ticket <= q.durable
}

// flush writes all that is queued, or leaves all of it queued. The caller has
// the turn.
func (q *queue) flush() error {
	q.mu.Lock()
	changes, upTo := q.queued, q.issued
	q.queued = batch{}
	q.mu.Unlock()

	var err error
	if len(changes) > 0 {
		err = q.write(changes)
	}

	q.mu.Lock()
	defer q.mu.Unlock()
	if err != nil {
		maps.Copy(changes, q.queued) // what came meanwhile is newer
		q.queued, q.failure = changes, fmt.Errorf("cannot save to the database: %w", err)
	} else {
		q.durable, q.failure = upTo, nil
	}
	return q.failure
}

// hold keeps writes off while it calls onDatabase and then, unless that fails,
// onQueued. Between them, the two see every change once. onQueued must be quick.
func (q *queue) hold(ctx context.Context, onDatabase func() error, onQueued func(batch)) error {
	if err := q.takeTurn(ctx); err != nil {
		return err
	}
	defer q.endTurn()
	if err := onDatabase(); err != nil {
		return err
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	onQueued(q.queued)
	return nil
}

func (q *queue) takeTurn(ctx context.Context) error {
	select {
	case q.turn <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (q *queue) endTurn() { <-q.turn }
