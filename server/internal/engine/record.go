package engine

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/rackfile"
)

// EntryKind is what an [Entry] tells of.
type EntryKind uint8

// All kinds but Said are things done to a rack. Said is what it did.
const (
	Arrived  EntryKind = iota + 1 // Symbols came from outside, on the line whose attach is Name
	Left                          // the far end left the line whose attach is Name
	Worked                        // Device's control Name had Action done to it, with Value
	Labelled                      // Device's label Name was given Text
	Injected                      // Symbols were put on the line of Device's connector Name, in Direction
	Faulted                       // Device's connector Name was given Faults
	Said                          // Device sent Symbols from connector Name
)

// Entry is one thing that happened to a rack.
type Entry struct {
	At        time.Duration // rack time
	Kind      EntryKind
	Device    string
	Name      string
	Symbols   []devices.Symbol
	Direction devices.Direction
	Action    devices.Action
	Value     json.RawMessage
	Text      string
	Faults    Faults
}

// history puts what a person did into words, or returns "" if it is no news.
func (e *Entry) history() string {
	switch {
	case e.Kind == Labelled:
		return fmt.Sprintf("Labelled %s %q", e.Name, e.Text)
	case e.Kind == Injected:
		return fmt.Sprintf("Sent %.120s on %s", devices.FormatSymbols(e.Symbols), e.Name)
	case e.Kind == Faulted && e.Faults.Any():
		return "Put a fault on " + e.Name
	case e.Kind == Faulted:
		return "Cleared the faults on " + e.Name
	case e.Action == devices.Set:
		return fmt.Sprintf("Set %s to %.120s", e.Name, []byte(e.Value))
	case e.Action == devices.Up:
		return ""
	default:
		return "Pressed " + e.Name
	}
}

const (
	// recordingQueue is how many entries can wait for their reader. One more ends
	// the recording, since a capture with a hole in it would not replay.
	recordingQueue = 16384
	// A recording starts between messages, if such a moment comes soon enough.
	quietWait  = 2 * time.Second
	quietAfter = 100 * time.Millisecond
)

// Recording is a rack's starting state, and all that happens to it from then on.
type Recording struct {
	Spec  *rackfile.Rack
	Start *Snapshot
	// Entries is closed when the recording ends.
	Entries <-chan Entry
	// End is the rack's time at the end, and Reason why it came if not by Stop.
	// They may be read once Entries is closed.
	End    time.Duration
	Reason string

	rack    *Rack
	entries chan Entry
}

// Record starts a recording. A rack has one at a time.
func (r *Rack) Record(ctx context.Context) (*Recording, error) {
	giveUp := time.Now().Add(quietWait)
	for r.enter(); r.recording == nil && !r.quiet() && time.Now().Before(giveUp); r.enter() {
		r.leave()
		select {
		case <-time.After(time.Millisecond):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	defer r.leave()
	switch {
	case r.stopped:
		return nil, refuse("the rack has stopped")
	case r.recording != nil:
		return nil, refuse("the rack is already being recorded")
	}
	start, err := r.snapshot()
	if err != nil {
		return nil, err
	}
	entries := make(chan Entry, recordingQueue)
	r.recording = &Recording{Spec: r.spec, Start: start, Entries: entries, rack: r, entries: entries}
	for _, u := range r.units {
		for _, p := range u.ports {
			if p.faults != nil {
				p.setFaults(p.faults.Faults) // from the seed again, as in the replay
				r.record(&Entry{Kind: Faulted, Device: u.spec.ID, Name: p.config.Connector, Faults: p.faults.Faults})
			}
		}
	}
	r.touchAll()
	return r.recording, nil
}

// quiet reports whether no message or exchange is under way on any port.
func (r *Rack) quiet() bool {
	for _, u := range r.units {
		for _, p := range u.ports {
			_, holding := p.faults.due()
			halfHeard := p.unreported && p.config.Medium != devices.Cable && r.now-p.heardAt < quietAfter
			if holding || halfHeard || p.lines[0].holder != nil {
				return false
			}
		}
	}
	return true
}

// Stop ends the recording, if it has not ended.
func (rec *Recording) Stop() {
	rec.rack.enter()
	defer rec.rack.leave()
	if rec.rack.recording == rec {
		rec.rack.endRecording("")
	}
}

func (r *Rack) endRecording(reason string) {
	if rec := r.recording; rec != nil {
		rec.End, rec.Reason, r.recording = r.now, reason, nil
		close(rec.entries)
		r.touchAll()
	}
}

func (r *Rack) record(entry *Entry) {
	if r.recording == nil {
		return
	}
	kept := *entry
	kept.At, kept.Symbols, kept.Value = r.now, slices.Clone(entry.Symbols), slices.Clone(entry.Value)
	select {
	case r.recording.entries <- kept:
	default:
		r.endRecording("the capture could not be written fast enough")
	}
}
