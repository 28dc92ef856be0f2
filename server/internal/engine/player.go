package engine

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"fieldrack/server/internal/rackfile"
)

// Player runs a copy of a rack from a snapshot, as fast as it can, with no
// ports and no storage. It is for one goroutine.
type Player struct {
	rack    *Rack
	entries chan Entry
}

// NewPlayer makes fresh devices in the state of a snapshot.
func NewPlayer(spec *rackfile.Rack, start *Snapshot) (*Player, error) {
	if start.Now < 0 {
		return nil, errors.New("the snapshot's time is before zero")
	}
	r := newRack(&Options{Clock: &SteppedClock{}, Storage: Forgetful{}, Log: slog.New(slog.DiscardHandler)}, spec)
	r.paused, r.now, r.field = true, start.Now, spec.Video.Standard.FieldAt(start.Now)
	r.arrange(spec, nil)
	for _, u := range r.units {
		kept := start.Units[u.spec.ID]
		if u.resumeFrom(kept); u.failure != kept.Failure {
			return nil, fmt.Errorf("%s: %s", u.spec.ID, u.failure)
		}
	}
	r.queue = r.queue[:0] // whatever the devices said on starting is not part of the replay
	p := &Player{rack: r, entries: make(chan Entry, recordingQueue)}
	r.recording = &Recording{entries: p.entries}
	return p, nil
}

// Rack returns the copy, so that its state can be looked at.
func (p *Player) Rack() *Rack { return p.rack }

// RunTo runs the rack up to a time, and hands each thing that a device says to
// said. If said returns false, RunTo stops there and does the same.
func (p *Player) RunTo(t time.Duration, said func(Entry) bool) bool {
	r := p.rack
	for {
		r.enter()
		r.advance(min(t, r.video.Standard.Due(r.field+1)))
		r.leave()
		for len(p.entries) > 0 {
			if !said(<-p.entries) {
				return false
			}
		}
		if r.now >= t {
			return true
		}
	}
}

// Do does to the rack, at its present time, what an entry tells of. A refusal is
// no error, since the recorded rack may have refused it too. What the devices
// say in answer comes out of the next RunTo.
func (p *Player) Do(entry Entry) error {
	if entry.Kind == Said {
		return errors.New("what a device said cannot be done to it")
	}
	p.rack.enter()
	defer p.rack.leave()
	if _, err := p.rack.perform(&entry); errors.Is(err, ErrNotFound) && (entry.Kind == Arrived || entry.Kind == Left) {
		return err
	}
	return nil
}

// Forgetful is a [Storage] that keeps nothing.
type Forgetful struct{}

// Recall implements [Storage].
func (Forgetful) Recall(context.Context, string, string, string) (Memory, error) {
	return Memory{}, nil
}

// Keep implements [Storage].
func (Forgetful) Keep(string, []Change) Ticket { return 0 }

// Wait implements [Storage].
func (Forgetful) Wait(context.Context, Ticket) error { return nil }
