// Package racks keeps the stored racks and the running ones the same.
package racks

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
	"fieldrack/store"
)

// MaxShared is the most shared racks that a server holds.
const MaxShared = 1000

// Options is what a manager works with.
type Options struct {
	Engine *engine.Engine
	Store  *store.Store
	Models []*devices.Model
	// Dir is the data folder. Stored paths inside it are relative, so it can be moved.
	Dir string
	Log *slog.Logger
}

// Manager knows every rack. A shared rack always runs. A private one, which has
// an owner, runs from when it is asked for until it is put to sleep.
type Manager struct {
	Options

	edits sync.Mutex // held through a change, disk and ports included

	mu      sync.Mutex
	entries []*entry
	byID    map[string]*entry
}

type entry struct {
	spec  *rackfile.Rack
	owner string
	used  time.Time
}

// Listing is a rack in a list.
type Listing struct {
	Spec  *rackfile.Rack
	Owner string
}

// Start stores the racks that were given, and runs every shared rack. With no
// rack at all, it makes the demo rack. If it fails, nothing stored has changed.
func Start(ctx context.Context, options Options, given []*rackfile.Rack) (*Manager, error) {
	m := &Manager{Options: options, byID: map[string]*entry{}}
	stored, err := m.Store.Racks(ctx)
	if err != nil {
		return nil, err
	}
	if len(given) == 0 && len(stored) == 0 {
		demo, err := Demo(m.Dir, m.Models)
		if err != nil {
			return nil, fmt.Errorf("making the demo rack: %w", err)
		}
		given = append(given, demo)
	}
	if err := rackfile.CheckTogether(given); err != nil {
		return nil, err
	}
	rows := make([]store.Rack, len(given))
	for i, spec := range given {
		m.enter(spec, "")
		rows[i] = store.Rack{ID: spec.ID, File: spec.Format(m.Dir)}
	}
	if err := m.load(stored); err != nil {
		return nil, err
	}
	if err := rackfile.CheckTogether(m.sharedSpecs("")); err != nil {
		return nil, fmt.Errorf("%w (a rack stored in %s counts too: delete it on its page, or use another --data)", err, m.Dir)
	}
	if err := m.Store.PutRacks(ctx, rows...); err != nil {
		return nil, err
	}
	for _, spec := range m.sharedSpecs("") {
		if _, err := m.Engine.Apply(ctx, spec); err != nil {
			return nil, fmt.Errorf("starting rack %s: %w", spec.ID, err)
		}
	}
	return m, nil
}

func (m *Manager) load(stored []store.Rack) error {
	for _, row := range stored {
		if m.byID[row.ID] != nil {
			if row.Owner != "" {
				return fmt.Errorf("%s is the id of a practice rack: choose another", row.ID)
			}
			continue
		}
		spec, err := rackfile.Parse([]byte(row.File), m.Dir, m.Models)
		if err != nil {
			// It may come from a machine with other ports. The rest can still run.
			m.Log.Error("a stored rack cannot run here, and is left as it is", "rack", row.ID, "error", err)
			continue
		}
		m.enter(spec, row.Owner)
	}
	return nil
}

func (m *Manager) enter(spec *rackfile.Rack, owner string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.byID[spec.ID] == nil {
		m.byID[spec.ID] = &entry{}
		m.entries = append(m.entries, m.byID[spec.ID])
	}
	*m.byID[spec.ID] = entry{spec: spec, owner: owner, used: time.Now()}
}

// List returns every rack, asleep or not. Those given at the start come first.
func (m *Manager) List() []Listing {
	m.mu.Lock()
	defer m.mu.Unlock()
	list := make([]Listing, len(m.entries))
	for i, e := range m.entries {
		list[i] = Listing{Spec: e.spec, Owner: e.owner}
	}
	return list
}

// ListFor returns the shared racks that a person may see, and their own.
func (m *Manager) ListFor(person access.Person) []Listing {
	return slices.DeleteFunc(m.List(), func(rack Listing) bool {
		return rack.Owner != "" && rack.Owner != person.Name || person.May(access.Watch, rack.Owner) != nil
	})
}

// Find returns one rack of the list.
func (m *Manager) Find(id string) (listing Listing, found bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if e := m.byID[id]; e != nil {
		return Listing{Spec: e.spec, Owner: e.owner}, true
	}
	return Listing{}, false
}

// Owner returns the owner of a private rack, and "" for any other id.
func (m *Manager) Owner(id string) string {
	listing, _ := m.Find(id)
	return listing.Owner
}

func (m *Manager) sharedSpecs(except string) []*rackfile.Rack {
	var specs []*rackfile.Rack
	for _, listing := range m.List() {
		if listing.Owner == "" && listing.Spec.ID != except {
			specs = append(specs, listing.Spec)
		}
	}
	return specs
}

// Shared returns the shared racks.
func (m *Manager) Shared() []*engine.Rack {
	var shared []*engine.Rack
	for _, spec := range m.sharedSpecs("") {
		if rack, err := m.Engine.Rack(spec.ID); err == nil {
			shared = append(shared, rack)
		}
	}
	return shared
}

// Get returns a running rack, and wakes it if it sleeps.
func (m *Manager) Get(ctx context.Context, id string) (*engine.Rack, error) {
	m.mu.Lock()
	e := m.byID[id]
	if e != nil {
		e.used = time.Now()
	}
	m.mu.Unlock()
	if rack, err := m.Engine.Rack(id); err == nil || e == nil {
		return rack, err
	}

	m.edits.Lock()
	defer m.edits.Unlock()
	listing, found := m.Find(id)
	if rack, err := m.Engine.Rack(id); err == nil || !found {
		return rack, err
	}
	return m.Engine.Apply(ctx, listing.Spec)
}

// Sleep stops each private rack that nobody has watched or asked for lately. It
// keeps what its units have stored, as through a power cut.
func (m *Manager) Sleep(idle time.Duration, watched func(*engine.Rack) bool) {
	m.edits.Lock()
	defer m.edits.Unlock()
	for _, rack := range m.Engine.Racks() {
		inUse := watched(rack)
		m.mu.Lock()
		e := m.byID[rack.ID()]
		if e != nil && inUse {
			e.used = time.Now()
		}
		sleepy := e != nil && e.owner != "" && !inUse && time.Since(e.used) >= idle
		m.mu.Unlock()
		if sleepy {
			m.Engine.Remove(rack.ID())
		}
	}
}

// Renew makes a private rack anew, or for the first time: it has this
// description, and its units remember nothing.
func (m *Manager) Renew(ctx context.Context, spec *rackfile.Rack, owner string) (*engine.Rack, error) {
	m.edits.Lock()
	defer m.edits.Unlock()
	if old, found := m.Find(spec.ID); owner == "" || found && old.Owner != owner {
		return nil, &engine.RefusedError{Reason: fmt.Sprintf("the id %q belongs to another rack", spec.ID)}
	}
	ctx = context.WithoutCancel(ctx) // half a wipe is worse than none
	m.Engine.Remove(spec.ID)
	units, err := m.Store.Units(ctx, spec.ID)
	if err != nil {
		return nil, err
	}
	for _, usage := range units {
		if err := m.Store.DeleteUnit(ctx, usage.Unit); err != nil {
			return nil, err
		}
	}
	return m.put(ctx, access.Person{}, spec, Listing{Spec: &rackfile.Rack{}, Owner: owner})
}

// Delete stops a rack and forgets its description. What its units have stored is
// kept, and comes back with a rack and devices of the same ids.
func (m *Manager) Delete(ctx context.Context, id string) error {
	m.edits.Lock()
	defer m.edits.Unlock()
	if err := m.Store.DeleteRack(ctx, id); err != nil {
		return err
	}
	m.mu.Lock()
	m.entries = slices.DeleteFunc(m.entries, func(e *entry) bool { return e.spec.ID == id })
	delete(m.byID, id)
	m.mu.Unlock()
	m.Engine.Remove(id)
	return nil
}
