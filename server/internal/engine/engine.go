// Package engine runs racks: it keeps the field clock, carries symbols along
// lines, and gives each device its host.
//
// Everything in a rack happens under that rack's one lock, in order of rack
// time, and nothing done under the lock waits for a disk, a peer or a browser.
package engine

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"

	"fieldrack/devices"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
)

// ErrNotFound marks a rack, device, connector, control or label that does not exist.
var ErrNotFound = errors.New("not found")

// ErrNotStored marks a change that took effect, but could not be stored.
var ErrNotStored = errors.New("the change was made, but is not on disk yet")

// RefusedError says why a sound request was not carried out.
type RefusedError struct{ Reason string }

func (e *RefusedError) Error() string { return e.Reason }

func refuse(format string, args ...any) error {
	return &RefusedError{Reason: fmt.Sprintf(format, args...)}
}

// NotFound returns an [ErrNotFound] that says what is missing.
func NotFound(kind, name string) error { return notFoundError{kind, name} }

type notFoundError struct{ kind, name string }

func (e notFoundError) Error() string { return fmt.Sprintf("there is no %s %.64q", e.kind, e.name) }
func (notFoundError) Unwrap() error   { return ErrNotFound }

// Event is something that changed a unit.
type Event struct {
	Rack, Device string
	// Who worked the control, or the Port that carried the command.
	Who, Port string
	Text      string
}

// Options is what an engine works with. All but OnEvent are needed.
type Options struct {
	Clock   Clock
	Storage Storage
	Open    func(ports.Config, ports.Handler) ports.Port
	Log     *slog.Logger
	// OnEvent is called under a rack's lock, so it must not block or call back.
	OnEvent func(Event)
}

// Engine is a set of running racks.
type Engine struct {
	options Options

	edits  sync.Mutex // one change to the set, or to a rack's description, at a time
	clocks map[devices.Standard]func()
	racks  atomic.Pointer[[]*Rack] // replaced, never changed, so that the clock takes no lock
	byID   sync.Map

	lateness latenessLog
}

// New returns an engine with no racks.
func New(options Options) *Engine {
	e := &Engine{options: options, clocks: map[devices.Standard]func(){}}
	e.racks.Store(new([]*Rack))
	return e
}

// Announce passes on an event. It is for what happens to a rack from outside.
func (e *Engine) Announce(event Event) {
	if e.options.OnEvent != nil {
		e.options.OnEvent(event)
	}
}

// Racks lists the running racks, oldest first. The slice must not be changed.
func (e *Engine) Racks() []*Rack { return *e.racks.Load() }

// Rack returns a running rack.
func (e *Engine) Rack(id string) (*Rack, error) {
	found, _ := e.byID.Load(id)
	if r, ok := found.(*Rack); ok {
		return r, nil
	}
	return nil, NotFound("rack", id)
}

// Apply starts a rack, or brings the running one of that id into line with a new
// description. Devices and ports that did not change run on undisturbed. Only a
// change of video standard restarts the whole rack.
func (e *Engine) Apply(ctx context.Context, spec *rackfile.Rack) (*Rack, error) {
	e.edits.Lock()
	defer e.edits.Unlock()

	old, _ := e.Rack(spec.ID)
	memories, err := e.recall(ctx, spec, old)
	if err != nil {
		return nil, err
	}
	if old != nil && old.video == spec.Video {
		old.rebuild(spec, memories)
		return old, nil
	}
	r, racks := newRack(&e.options, spec), slices.Clone(e.Racks())
	if old == nil {
		racks = append(racks, r)
	} else {
		racks[slices.Index(racks, old)] = r
		for _, u := range old.close() {
			if _, recalled := memories[u.spec.ID]; !recalled {
				memories[u.spec.ID] = u.memory
			}
		}
	}
	r.rebuild(spec, memories)
	e.racks.Store(&racks)
	e.byID.Store(spec.ID, r)
	e.runClock(spec.Video.Standard)
	return r, nil
}

func (e *Engine) runClock(standard devices.Standard) {
	if e.clocks[standard] != nil {
		return
	}
	clock := e.options.Clock
	next := standard.FieldAt(clock.Now()) + 1
	e.clocks[standard] = clock.EachField(standard, func() {
		if now := clock.Now(); now >= standard.Due(next) {
			e.lateness.add(now - standard.Due(next))
			next = standard.FieldAt(now) + 1
		}
		for _, r := range e.Racks() {
			if r.video.Standard == standard {
				r.catchUp()
			}
		}
	})
}

// Remove stops a rack and closes its ports. What its devices stored is kept.
func (e *Engine) Remove(id string) {
	e.edits.Lock()
	defer e.edits.Unlock()
	if r, err := e.Rack(id); err == nil {
		e.byID.Delete(id)
		e.racks.Store(new(slices.DeleteFunc(slices.Clone(e.Racks()), func(other *Rack) bool { return other == r })))
		r.close()
	}
}

// Close stops every rack, and the clocks.
func (e *Engine) Close() {
	for _, r := range e.Racks() {
		e.Remove(r.id)
	}
	e.edits.Lock()
	defer e.edits.Unlock()
	for _, stop := range e.clocks {
		stop()
	}
	clear(e.clocks)
}
