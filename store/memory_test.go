package store

import (
	"encoding/json"
	"testing"
)

func TestMemoryIsTheSameQueuedStoredAndReopened(t *testing.T) {
	dir := t.TempDir()
	s := openWith(t, OpenShared, dir) // with no writer, changes stay queued
	must(t, s.Wait(t.Context(), s.Queue(record("kept", "1"), record("changed", "1"), record("deleted", "1"))))
	reused := []byte("3")
	ticket := s.Queue(
		record("changed", "2"),
		Change{Unit: dve, Key: "deleted"},
		Change{Unit: dve, Key: "new", Value: reused},
		Change{Unit: dve, Key: "kept", Label: true, Value: []byte("'); É\x00 007")},
		Change{Unit: dve, Key: "blank", Label: true, Value: []byte{}},
		Change{Unit: Unit{"edit1", "dve", "vs2016"}, Key: "kept", Value: []byte("9")},
		Change{Unit: Unit{"edit2", "dve", "dveous"}, Key: "kept", Value: []byte("9")},
	)
	reused[0] = '4'

	check := func(s *Store) {
		t.Helper()
		memory, err := s.Memory(t.Context(), dve)
		must(t, err)
		wantEqual(t, memory, Memory{
			Records: map[string]json.RawMessage{"kept": []byte("1"), "changed": []byte("2"), "new": []byte("3")},
			Labels:  map[string]string{"kept": "'); É\x00 007", "blank": ""},
		})
		memory.Records["new"][0] = '5' // the caller's own
		units, err := s.Units(t.Context(), "edit1")
		must(t, err)
		wantEqual(t, units, []UnitUsage{
			{Unit: dve, Records: 3, Labels: 2, Bytes: 14},
			{Unit: Unit{"edit1", "dve", "vs2016"}, Records: 1, Bytes: 1},
		})
	}
	check(s)
	must(t, s.Wait(t.Context(), ticket))
	check(s)
	must(t, s.Close())
	check(openWith(t, Open, dir))
}

func TestDataOutlivesItsRackUntilItIsDeleted(t *testing.T) {
	s := openWith(t, OpenShared, t.TempDir())
	other := Unit{"edit2", "sw", "vs2016"}
	must(t, s.PutRacks(t.Context(), Rack{ID: "edit1"}))
	must(t, s.Wait(t.Context(), s.Queue(record("stored", "1"))))
	ticket := s.Queue(record("queued", "1"), Change{Unit: other, Key: "input", Value: []byte("5")})

	must(t, s.DeleteRack(t.Context(), "edit1"))
	units, err := s.Units(t.Context(), "")
	must(t, err)
	wantEqual(t, units, []UnitUsage{{Unit: dve, Records: 2, Bytes: 2}, {Unit: other, Records: 1, Bytes: 1}})

	must(t, s.DeleteUnit(t.Context(), dve))
	must(t, s.Wait(t.Context(), ticket))
	units, err = s.Units(t.Context(), "")
	must(t, err)
	wantEqual(t, units, []UnitUsage{{Unit: other, Records: 1, Bytes: 1}})
}
