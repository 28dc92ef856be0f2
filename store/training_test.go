package store

import (
	"testing"
	"time"
)

func TestOldAttemptsGoButTheFastestPassStays(t *testing.T) {
	s, err := Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	_, err = s.db.Exec(`
		WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
		INSERT INTO attempts
		SELECT i, iif(i = 1, 'trainee-2', 'trainee-1'), 'd', 'D', 0, 100 - i, iif(i <= 3, 'passed', 'left'), 0, 1, 0, 0, ''
		FROM n`, keptAttempts+10)
	if err != nil {
		t.Fatal(err)
	}
	newest := Attempt{Person: "trainee-1", Drill: "d", Started: time.Now(), Outcome: "running"}
	if err := s.AddAttempt(t.Context(), &newest); err != nil {
		t.Fatal(err)
	}
	all, err := s.Attempts(t.Context(), "")
	if err != nil || len(all) != keptAttempts+2 || all[0].Person != "trainee-2" || all[1].ID != 3 || all[2].ID != 12 {
		t.Errorf("got %d, beginning %+v: %v", len(all), all[:3], err)
	}
}
