package engine

import (
	"os"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// timerfdSleeper wakes several times more punctually than a Go timer, whose
// waits are rounded to milliseconds.
type timerfdSleeper struct {
	file  *os.File
	raw   syscall.RawConn
	epoch time.Duration // the kernel's monotonic time at the clock's zero

	// These outlive a call so that sleeping allocates nothing.
	until time.Duration
	isDue func(fd uintptr) bool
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
	// Setting the timer also clears it, so it is never read. The call is raw because
	// an ordinary one wakes the scheduler's monitor thread, which would then use as
	// much processor time as the whole idle server.
	s.isDue = func(fd uintptr) bool {
		if clock.Now() >= s.until {
			return true
		}
		due := unix.ItimerSpec{Value: unix.NsecToTimespec(int64(s.epoch + s.until))}
		_, _, _ = unix.RawSyscall6( // fails only for a malformed time
			unix.SYS_TIMERFD_SETTIME, fd, unix.TFD_TIMER_ABSTIME, uintptr(unsafe.Pointer(&due)), 0, 0, 0)
		return false
	}
	return s
}

func (s *timerfdSleeper) stop() { s.file.Close() }

func (s *timerfdSleeper) sleepUntil(t time.Duration) bool {
	s.until = t
	return s.raw.Read(s.isDue) == nil
}
