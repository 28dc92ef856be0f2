package engine

import (
	"context"
	"encoding/json"
)

// Storage keeps what devices save.
type Storage interface {
	// Recall returns all that a device has stored.
	Recall(ctx context.Context, rack, device, model string) (Memory, error)
	// Keep stores changes all together. It must not block or keep the slice.
	Keep(rack string, changes []Change) Ticket
	// Wait returns once the changes up to a ticket are durable.
	Wait(context.Context, Ticket) error
}

// Ticket stands for changes on their way to the disk. Zero needs no waiting.
type Ticket uint64

// Memory is what one device has stored.
type Memory struct {
	Records map[string]json.RawMessage `json:"records,omitempty"`
	Labels  map[string]string          `json:"labels,omitempty"`
}

// Change is a record or a label that was written, or deleted if Value is nil.
type Change struct {
	Device, Model, Key string
	Label              bool
	Value              []byte

	before []byte // what it replaced in the unit's own copy
}

// put writes a record or a label, or deletes it if value is nil, and returns what was there.
func (m *Memory) put(key string, label bool, value []byte) (before []byte) {
	if label {
		return swap(&m.Labels, key, value)
	}
	return swap(&m.Records, key, value)
}

func swap[V ~string | ~[]byte](values *map[string]V, key string, value []byte) (before []byte) {
	if old, found := (*values)[key]; found {
		before = []byte(old)
	}
	switch {
	case value == nil:
		delete(*values, key)
	case *values == nil:
		*values = map[string]V{key: V(value)}
	default:
		(*values)[key] = V(value)
	}
	return before
}
