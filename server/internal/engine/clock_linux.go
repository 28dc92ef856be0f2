package engine

import (
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// timerfdSleeper wakes several times more punctually than a Go timer, whose
// waits are rounded to milliseconds.
type timerfdSleeper struct {
	file  *os.File
	raw   syscall.RawConn
	epoch time.Duration // the kernel's monotonic time at the clock's zero

	// These outlive a call so that sleeping allocates nothing.
	due         unix.ItimerSpec
	arm         func(fd uintptr)
	expirations [8]byte
}

func newSleeper(clock realClock) sleeper {
	// Our clock is read first, so that any gap makes the timer late, never early.
	now := clock.Now()
	var kernel unix.Timespec
	if unix.ClockGettime(unix.CLOCK_MONOTONIC, &kernel) != nil {
		return newTimerSleeper(clock)
	}
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return newTimerSleeper(clock)
	}
	s := &timerfdSleeper{file: os.NewFile(uintptr(fd), "timerfd"), epoch: time.Duration(kernel.Nano()) - now}
	s.raw, _ = s.file.SyscallConn() // fails only for a nil file
	s.arm = func(fd uintptr) {
		_ = unix.TimerfdSettime(int(fd), unix.TFD_TIMER_ABSTIME, &s.due, nil) // fails only for a malformed time
	}
	return s
}

func (s *timerfdSleeper) stop() { s.file.Close() }

func (s *timerfdSleeper) sleepUntil(t time.Duration) bool {
	s.due.Value = unix.NsecToTimespec(int64(s.epoch + t))
	if s.raw.Control(s.arm) != nil {
		return false
	}
	_, err := s.file.Read(s.expirations[:])
	return err == nil
}
