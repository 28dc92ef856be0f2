package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// Unit names the data of one device. The model is part of the name, so that a
// device that changes model neither loses the old data nor misreads it.
type Unit struct {
	Rack, Device, Model string
}

// Memory is all that a unit remembers.
type Memory struct {
	Records map[string]json.RawMessage // registers, effects and settings
	Labels  map[string]string
}

// UnitUsage says how much a unit remembers.
type UnitUsage struct {
	Unit
	Records, Labels int
	Bytes           int // of the values
}

// Memory returns what a unit remembers, with the changes that are still queued.
// Its maps are never nil, and are the caller's own.
func (s *Store) Memory(ctx context.Context, unit Unit) (Memory, error) {
	values := batch{}
	err := s.queue.hold(ctx, func() error {
		return s.eachRow(ctx, func(rows *sql.Rows) error {
			at, value := slot{unit: unit}, ""
			err := rows.Scan(&at.label, &at.key, &value)
			values[at] = []byte(value)
			return err
		}, "SELECT label, key, value FROM memory WHERE rack = ? AND device = ? AND model = ?",
			unit.Rack, unit.Device, unit.Model)
	}, func(queued batch) {
		for at, value := range queued {
			if at.unit == unit {
				values[at] = slices.Clone(value)
			}
		}
	})
	if err != nil {
		return Memory{}, fmt.Errorf("cannot read the data of %s in rack %s: %w", unit.Device, unit.Rack, err)
	}

	memory := Memory{Records: map[string]json.RawMessage{}, Labels: map[string]string{}}
	for at, value := range values {
		switch {
		case value == nil:
		case at.label:
			memory.Labels[at.key] = string(value)
		default:
			memory.Records[at.key] = value
		}
	}
	return memory, nil
}

// Units lists the units that have data in a rack, whether or not they are still
// in its description. An empty rack stands for all, deleted ones included.
func (s *Store) Units(ctx context.Context, rack string) ([]UnitUsage, error) {
	query, args := "SELECT rack, device, model, label, key, octet_length(value) FROM memory", []any(nil)
	if rack != "" {
		query, args = query+" WHERE rack = ?", []any{rack}
	}
	sizes := map[slot]int{}
	err := s.queue.hold(ctx, func() error {
		return s.eachRow(ctx, func(rows *sql.Rows) error {
			at, size := slot{}, 0
			err := rows.Scan(&at.unit.Rack, &at.unit.Device, &at.unit.Model, &at.label, &at.key, &size)
			sizes[at] = size
			return err
		}, query, args...)
	}, func(queued batch) {
		for at, value := range queued {
			if value == nil {
				delete(sizes, at)
			} else if rack == "" || at.unit.Rack == rack {
				sizes[at] = len(value)
			}
		}
	})
	if err != nil {
		return nil, fmt.Errorf("cannot list the stored units: %w", err)
	}
	return sumByUnit(sizes), nil
}

func sumByUnit(sizes map[slot]int) []UnitUsage {
	sums := map[Unit]UnitUsage{}
	for at, size := range sizes {
		sum := sums[at.unit]
		sum.Unit = at.unit
		sum.Bytes += size
		if at.label {
			sum.Labels++
		} else {
			sum.Records++
		}
		sums[at.unit] = sum
	}
	return slices.SortedFunc(maps.Values(sums), func(a, b UnitUsage) int {
		return cmp.Or(cmp.Compare(a.Rack, b.Rack), cmp.Compare(a.Device, b.Device), cmp.Compare(a.Model, b.Model))
	})
}

// DeleteUnit removes all that a unit remembers, and its changes that are queued.
func (s *Store) DeleteUnit(ctx context.Context, unit Unit) error {
	err := s.queue.hold(ctx, func() error {
		_, err := s.db.ExecContext(ctx, "DELETE FROM memory WHERE rack = ? AND device = ? AND model = ?",
			unit.Rack, unit.Device, unit.Model)
		return err
	}, func(queued batch) {
		maps.DeleteFunc(queued, func(at slot, _ []byte) bool { return at.unit == unit })
	})
	if err != nil {
		return fmt.Errorf("cannot delete the data of %s in rack %s: %w", unit.Device, unit.Rack, err)
	}
	return nil
}

// writeBatch stores changes in one transaction.
func (s *Store) writeBatch(changes batch) error {
	return s.transact(context.Background(), func(tx *sql.Tx) error {
		put, err := tx.Prepare(`
			INSERT INTO memory (rack, device, model, label, key, value) VALUES (?, ?, ?, ?, ?, ?)
			ON CONFLICT DO UPDATE SET value = excluded.value`)
		if err != nil {
			return err
		}
		defer put.Close()

		// Deletions come first: on a full disk, they may make room for the rest.
		for at, value := range changes {
			if value != nil {
				continue
			}
			_, err := tx.Exec("DELETE FROM memory WHERE rack = ? AND device = ? AND model = ? AND label = ? AND key = ?",
				at.unit.Rack, at.unit.Device, at.unit.Model, at.label, at.key)
			if err != nil {
				return err
			}
		}
		for at, value := range changes {
			if value == nil {
				continue
			}
			if _, err := put.Exec(at.unit.Rack, at.unit.Device, at.unit.Model, at.label, at.key, string(value)); err != nil {
				return err
			}
		}
		return nil
	})
}
