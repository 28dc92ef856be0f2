package racks

import (
	"context"
	"fmt"
	"maps"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
	"fieldrack/store"
)

// Create stores a new rack and starts it. A rack with an owner is private.
func (m *Manager) Create(ctx context.Context, by access.Person, spec *rackfile.Rack, owner string) (*engine.Rack, error) {
	m.edits.Lock()
	defer m.edits.Unlock()
	if _, taken := m.Find(spec.ID); taken {
		return nil, &engine.RefusedError{Reason: fmt.Sprintf("there is already a rack with the id %q", spec.ID)}
	}
	if owner == "" && len(m.sharedSpecs("")) >= MaxShared {
		return nil, &engine.RefusedError{Reason: fmt.Sprintf("the server has its limit of %d racks", MaxShared)}
	}
	return m.put(ctx, by, spec, Listing{Spec: &rackfile.Rack{}, Owner: owner})
}

// Replace gives a rack the description that edit makes from its present one.
// Units that the change does not touch run on. If it is refused, nothing changes.
func (m *Manager) Replace(
	ctx context.Context, by access.Person, id string, edit func(*rackfile.Rack) (*rackfile.Rack, error),
) (*engine.Rack, error) {
	m.edits.Lock()
	defer m.edits.Unlock()
	old, found := m.Find(id)
	if !found {
		return m.Engine.Rack(id)
	}
	spec, err := edit(old.Spec)
	if err != nil {
		return nil, err
	}
	if spec.ID != id {
		return nil, devices.BadInput("the rack's id is %q, and cannot be changed to %q", id, spec.ID)
	}
	return m.put(ctx, by, spec, old)
}

// Edit is Replace for a change to the rack's document.
func (m *Manager) Edit(
	ctx context.Context, by access.Person, id string, edit func(rackfile.Document) error,
) (*engine.Rack, error) {
	return m.Replace(ctx, by, id, func(old *rackfile.Rack) (*rackfile.Rack, error) {
		document := old.Document()
		if err := edit(document); err != nil {
			return nil, err
		}
		return rackfile.FromDocument(document, m.Dir, m.Models)
	})
}

func (m *Manager) put(ctx context.Context, by access.Person, spec *rackfile.Rack, old Listing) (*engine.Rack, error) {
	if err := mayAttach(by, spec, old); err != nil {
		return nil, err
	}
	if old.Owner == "" {
		if err := rackfile.CheckTogether(append(m.sharedSpecs(spec.ID), spec)); err != nil {
			return nil, err
		}
	}
	// Once it is stored it must run, even if whoever asked has gone.
	ctx = context.WithoutCancel(ctx)
	if err := m.Store.PutRacks(ctx, store.Rack{ID: spec.ID, File: spec.Format(m.Dir), Owner: old.Owner}); err != nil {
		return nil, fmt.Errorf("storing rack %s: %w", spec.ID, err)
	}
	m.enter(spec, old.Owner)
	m.Engine.Announce(engine.Event{Rack: spec.ID, Who: by.Name, Text: "Edited the rack"})
	return m.Engine.Apply(ctx, spec)
}

// attachment is a unit's hold on something of the host. The mode is part of it,
// since making a tap or a read-only unit send is as good as attaching it anew.
type attachment struct {
	device, connector, attach string
	mode                      devices.Mode
	readOnly                  bool
}

func attachments(spec *rackfile.Rack) map[attachment]bool {
	all := map[attachment]bool{}
	for _, device := range spec.Devices {
		for _, port := range device.Ports {
			if port.Attach.Outside() {
				all[attachment{device.ID, port.Connector, port.Attach.String(), device.Mode, device.ReadOnly}] = true
			}
		}
	}
	return all
}

func mayAttach(by access.Person, spec *rackfile.Rack, old Listing) error {
	added, before := attachments(spec), attachments(old.Spec)
	maps.DeleteFunc(added, func(a attachment, _ bool) bool { return before[a] })
	switch {
	case len(added) == 0:
		return nil
	case old.Owner != "":
		return &access.DeniedError{Reason: "a practice rack can have cables only"}
	case by.Role != access.Administrator:
		return &access.DeniedError{Reason: "only an administrator can attach a serial port, a path or a network address"}
	default:
		return nil
	}
}
