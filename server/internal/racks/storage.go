package racks

import (
	"context"

	"fieldrack/server/internal/engine"
	"fieldrack/store"
)

// Storage lets the engine keep what devices save in a store.
type Storage struct{ Store *store.Store }

// Recall implements [engine.Storage].
func (s Storage) Recall(ctx context.Context, rack, device, model string) (engine.Memory, error) {
	memory, err := s.Store.Memory(ctx, store.Unit{Rack: rack, Device: device, Model: model})
	return engine.Memory(memory), err
}

// Keep implements [engine.Storage].
func (s Storage) Keep(rack string, changes []engine.Change) engine.Ticket {
	queued := make([]store.Change, len(changes))
	for i, c := range changes {
		unit := store.Unit{Rack: rack, Device: c.Device, Model: c.Model}
		queued[i] = store.Change{Unit: unit, Key: c.Key, Label: c.Label, Value: c.Value}
	}
	return engine.Ticket(s.Store.Queue(queued...))
}

// Wait implements [engine.Storage].
func (s Storage) Wait(ctx context.Context, ticket engine.Ticket) error {
	return s.Store.Wait(ctx, store.Ticket(ticket))
}
