package drill

import (
	"slices"
	"time"
)

// grace is how long a rack may be in neither of two phases while it goes from
// one to the next, as when a program switches one lamp off and then another on.
const grace = 300 * time.Millisecond

// phase is a condition that must last for a time. A max of zero is no limit.
type phase struct {
	when     *condition
	min, max time.Duration
}

// sequence looks for phases that follow each other directly. A sequence may begin
// whenever its first phase does, so it follows up to one try in each phase.
type sequence struct {
	phases  []phase
	tries   []try
	inFirst bool
}

type try struct {
	phase int
	began time.Duration
	ended time.Duration // zero while the phase lasts
}

// advance takes which phases' conditions hold now, and reports whether the last
// has lasted long enough.
func (s *sequence) advance(now time.Duration, holds []bool) bool {
	if holds[0] && !s.inFirst {
		s.tries = append(s.tries, try{began: now})
	}
	s.inFirst = holds[0]

	alive := s.tries[:0]
	for _, t := range s.tries {
		if s.follow(&t, now, holds) && !slices.Contains(alive, t) {
			alive = append(alive, t)
		}
	}
	s.tries = alive
	last := len(s.phases) - 1
	return slices.ContainsFunc(s.tries, func(t try) bool {
		return t.phase == last && t.ended == 0 && now-t.began >= s.phases[last].min
	})
}

// follow moves a try on, and reports whether it can still succeed.
func (s *sequence) follow(t *try, now time.Duration, holds []bool) bool {
	p := s.phases[t.phase]
	if t.ended == 0 {
		if holds[t.phase] {
			return p.max == 0 || now-t.began <= p.max
		}
		if now-t.began < p.min || t.phase == len(s.phases)-1 {
			return false
		}
		t.ended = now
	}
	if holds[t.phase+1] {
		*t = try{phase: t.phase + 1, began: now}
		return true
	}
	return now-t.ended <= grace
}
