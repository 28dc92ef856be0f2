package main

import (
	"fmt"
	"net/http"
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

const (
	starts     = 9
	startLimit = 300 * time.Millisecond
	// fieldTime is an NTSC field, in seconds.
	fieldTime = 1001.0 / 60000
)

func (b *bench) start() error {
	var first, again sample
	for range starts {
		data := ""
		for _, times := range []*sample{&first, &again} {
			began := time.Now()
			s, err := b.serve(data)
			if err != nil {
				return err
			}
			s.call(http.MethodGet, "/healthz", nil)
			*times, data = append(*times, time.Since(began)), s.data
			if s.close(); s.err != nil {
				return s.err
			}
		}
	}
	report("Start to ready, new data folder", milli(first.median()), "", "within 300 ms", first.median() < startLimit)
	report("Start to ready, again", milli(again.median()), "", "within 300 ms", again.median() < startLimit)
	return nil
}

func (b *bench) idle() error {
	s, err := b.serve("")
	if err != nil {
		return err
	}
	defer s.close()
	b.sleep(2 * time.Second)
	cores := s.cores(func() { b.sleep(b.period) })
	report("Demo rack, stopped, unwatched: processor",
		fmt.Sprintf("%.2f%% of a core", 100*cores), "", "under 2%", cores < 0.02)
	report("… resident memory", fmt.Sprintf("%.1f MB", s.megabytes()), "", "under 40 MB", s.megabytes() < 40)
	return nil
}

func (b *bench) tick() error {
	s, err := b.serve("")
	if err != nil {
		return err
	}
	defer s.close()
	drift := s.driftMeter(demo)
	bare, err := bareTicks(b.period)
	if err != nil {
		return err
	}
	ours := time.Duration(s.metric(`fieldrack_tick_lateness_seconds{quantile="0.5"}`) * float64(time.Second))
	times := ratio(ours, bare.median())
	report("Lateness of the field tick: median", fmt.Sprintf("%s, %.2f ×", micro(ours), times),
		"timerfd loop "+micro(bare.median()), "at most 1.5 ×", times <= 1.5)
	lost := drift()
	report("… fields gained or lost", fmt.Sprint(lost), "", "none", lost == 0)
	return s.err
}

// driftMeter returns a function that tells by how many whole fields a rack's
// count has strayed from the time that has passed since.
func (s *server) driftMeter(rack string) func() int64 {
	earliest, first, latest := time.Now(), s.view(rack).Field, time.Now()
	return func() int64 {
		least, counted := int64(time.Since(latest).Seconds()/fieldTime), s.view(rack).Field-first
		most := int64(time.Since(earliest).Seconds()/fieldTime) + 1
		return counted - min(max(counted, least), most)
	}
}

// bareTicks is the baseline: a thread of its own, blocked on a timerfd.
func bareTicks(period time.Duration) (sample, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_CLOEXEC)
	if err != nil {
		return nil, err
	}
	defer unix.Close(fd)
	now := func() time.Duration {
		var t unix.Timespec
		_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &t) // this clock always exists
		return time.Duration(t.Nano())
	}

	var late sample
	var expirations [8]byte
	for start, field := now(), 1; now()-start < period; field++ {
		due := start + time.Duration(float64(field)*fieldTime*float64(time.Second))
		alarm := unix.ItimerSpec{Value: unix.NsecToTimespec(int64(due))}
		if err := unix.TimerfdSettime(fd, unix.TFD_TIMER_ABSTIME, &alarm, nil); err != nil {
			return nil, err
		}
		if _, err := unix.Read(fd, expirations[:]); err == nil { // a signal can cut a wait short
			late = append(late, now()-due)
		}
	}
	return late, nil
}
