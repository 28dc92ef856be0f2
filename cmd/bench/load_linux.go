package main

import (
	"fmt"
	"net/http"
	"runtime"
	"time"
)

const trainees = 200

// class gives so many trainees a practice rack each, rolling and watched, and
// returns the path of the last.
func (s *server) class(size int) (last string) {
	for i := range size {
		var made struct{ ID string }
		s.decode(http.MethodPost, "/api/v1/practice", map[string]string{"name": fmt.Sprint("trainee-", i)}, &made)
		last = "/api/v1/racks/" + made.ID
		s.watch(last)
		s.roll(last)
	}
	return last
}

func (b *bench) load() error {
	s, err := b.serve("")
	if err != nil {
		return err
	}
	defer s.close()
	races, stop, err := b.races(s)
	if err != nil {
		return err
	}
	defer stop()
	var idle []time.Duration
	for _, r := range races {
		ours, _, err := r.run(b.period/2, replyRest)
		if err != nil {
			return err
		}
		idle = append(idle, ours.median())
	}

	drift := s.driftMeter(s.class(trainees))
	b.sleep(2 * time.Second)
	cores := s.cores(func() { b.sleep(b.period) })
	for i, r := range races {
		ours, theirs, err := r.run(b.period, replyRest)
		if err != nil {
			return err
		}
		times := ratio(ours.median(), idle[i])
		report(fmt.Sprintf("With %d trainees: request to reply, %s", trainees, r.medium),
			fmt.Sprintf("%s, %.2f ×", micro(ours.median()), times), "idle "+micro(idle[i]), "at most 2 ×", times <= 2)
		reportOverdue("… replies past 9 ms", ours, theirs)
	}
	lost := drift()
	report("… fields gained or lost", fmt.Sprint(lost), "", "none", lost == 0)
	report("… processor", fmt.Sprintf("%.0f%% of a core", 100*cores), "", "under one core", cores < 1)
	report("… resident memory", fmt.Sprintf("%.0f MB", s.megabytes()), "", "under 300 MB", s.megabytes() < 300)
	return s.err
}

// cost is what a number of rolling, watched racks take.
type cost struct {
	racks            int
	cores, megabytes float64
	late             float64 // the share of the last rack's fields
}

func (b *bench) costOf(racks int) (cost, error) {
	s, err := b.serve("")
	if err != nil {
		return cost{}, err
	}
	defer s.close()
	last := s.class(racks)
	b.sleep(2 * time.Second)
	before := s.view(last)
	c := cost{racks: racks, cores: s.cores(func() { b.sleep(b.period) }), megabytes: s.megabytes()}
	after := s.view(last)
	c.late = float64(after.LateFields-before.LateFields) / float64(after.Field-before.Field)
	return c, s.err
}

func (c cost) String() string {
	return fmt.Sprintf("%.0f%% of a core, %.0f MB, %.1f%% of fields late", 100*c.cores, c.megabytes, 100*c.late)
}

func (b *bench) scale() error {
	few, err := b.costOf(b.counts[0])
	if err != nil {
		return err
	}
	many, err := b.costOf(b.counts[1])
	if err != nil {
		return err
	}
	growth := float64(many.racks) / float64(few.racks)
	processor, memory := many.cores/few.cores, many.megabytes/few.megabytes
	report(fmt.Sprint(few.racks, " such racks"), few.String(), "", "", true)
	report(fmt.Sprint(many.racks, " such racks"), many.String(), "", "", true)
	report("… growth of processor time", fmt.Sprintf("%.1f ×", processor), fmt.Sprintf("count %.0f ×", growth),
		"no faster than the count", processor <= growth)
	report("… growth of memory", fmt.Sprintf("%.1f ×", memory), fmt.Sprintf("count %.0f ×", growth),
		"no faster than the count", memory <= growth)
	return b.mostHeld(few, many)
}

// mostHeld searches between two counts for the most racks that keep up.
func (b *bench) mostHeld(held, tooMany cost) error {
	const step, mostLate = 100, 0.01
	if tooMany.late <= mostLate {
		held = tooMany
	}
	for tooMany.racks-held.racks > step {
		c, err := b.costOf(held.racks + max((tooMany.racks-held.racks)/2/step, 1)*step)
		if err != nil {
			return err
		}
		if c.late <= mostLate {
			held = c
		} else {
			tooMany = c
		}
	}
	report(fmt.Sprintf("The most, in hundreds, that %d cores hold with under 1%% of fields late", runtime.NumCPU()),
		fmt.Sprintf("%d: %s", held.racks, held), "", "", true)
	return nil
}
