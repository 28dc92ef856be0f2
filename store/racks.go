package store

import (
	"context"
	"database/sql"
	"fmt"
)

// Rack is the description of a rack.
type Rack struct {
	ID    string
	File  string // the text of its rack file
	Owner string // empty for a shared rack
}

// Racks returns every rack, in the order of creation.
func (s *Store) Racks(ctx context.Context) ([]Rack, error) {
	var racks []Rack
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var rack Rack
		err := rows.Scan(&rack.ID, &rack.File, &rack.Owner)
		racks = append(racks, rack)
		return err
	}, "SELECT id, file, owner FROM racks ORDER BY position")
	if err != nil {
		return nil, fmt.Errorf("cannot read the stored racks: %w", err)
	}
	return racks, nil
}

// PutRacks creates or replaces racks, all of them or none. One that is replaced
// keeps its place in the order.
func (s *Store) PutRacks(ctx context.Context, racks ...Rack) error {
	err := s.transact(ctx, func(tx *sql.Tx) error {
		for _, rack := range racks {
			_, err := tx.ExecContext(ctx, `
				INSERT INTO racks (id, file, owner) VALUES (?, ?, ?)
				ON CONFLICT (id) DO UPDATE SET file = excluded.file, owner = excluded.owner`,
				rack.ID, rack.File, rack.Owner)
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("cannot store the rack: %w", err)
	}
	return nil
}

// DeleteRack removes a rack's description, if there is one. What its units
// remember stays: see [Store.DeleteUnit].
func (s *Store) DeleteRack(ctx context.Context, id string) error {
	if _, err := s.db.ExecContext(ctx, "DELETE FROM racks WHERE id = ?", id); err != nil {
		return fmt.Errorf("cannot delete rack %s: %w", id, err)
	}
	return nil
}
