//go:build linux || darwin

package ports

import (
	"os"
	"sync"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// A terminal is a pseudo-terminal with both ends held open. Holding the slave
// keeps the master from reading EIO between clients, and is the only way to lift
// a lock that a client leaves behind.
//
// Its ioctls fail only once it is hung up, which the reader of the master finds out.
type terminal struct {
	name   string
	master *os.File
	slave  int

	mu       sync.Mutex
	pristine unix.Termios // raw, at the line's speed
	given    int          // the speed that we set last
}

func newTerminal(baud int) (*terminal, error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, err
	}
	defer master.Close()
	defer slave.Close()
	// The library leaves its files blocking, and deadlines do not work on those.
	t := &terminal{name: slave.Name()}
	if t.slave, err = duplicate(slave); err != nil {
		return nil, err
	}
	fd, err := duplicate(master)
	if err != nil {
		_ = unix.Close(t.slave)
		return nil, err
	}
	t.master = os.NewFile(uintptr(fd), master.Name())
	settings, err := unix.IoctlGetTermios(t.slave, getTermios)
	if err != nil {
		t.close()
		return nil, err
	}
	t.pristine = *settings
	makeRaw(&t.pristine)
	arm(&t.pristine)
	t.setBaud(baud)
	t.restore()
	return t, nil
}

// duplicate returns a non-blocking descriptor for the same open file.
func duplicate(file *os.File) (int, error) {
	fd, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return 0, err
	}
	if err := unix.SetNonblock(fd, true); err != nil {
		_ = unix.Close(fd)
		return 0, err
	}
	return fd, nil
}

func (t *terminal) close() {
	_ = t.master.Close()
	_ = unix.Close(t.slave)
}

// hasUnread reports whether anything waits for a client to read it.
func (t *terminal) hasUnread() bool {
	slave := []unix.PollFd{{Fd: int32(t.slave), Events: unix.POLLIN}}
	_, err := unix.Poll(slave, 0)
	return interrupted(err) || slave[0].Revents&unix.POLLIN != 0
}

func makeRaw(settings *unix.Termios) {
	settings.Iflag, settings.Oflag, settings.Lflag = 0, 0, 0
	settings.Cflag = settings.Cflag&^(unix.CSIZE|unix.PARENB) | unix.CS8 | unix.CREAD
	settings.Cc[unix.VMIN], settings.Cc[unix.VTIME] = 1, 0
}

// setBaud chooses the speed that the next client will find, and reports whether it is new.
func (t *terminal) setBaud(baud int) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	was := t.pristine.Ospeed
	setSpeed(&t.pristine, baud)
	return t.pristine.Ospeed != was
}

// restore undoes the settings of a client that has gone.
func (t *terminal) restore() {
	t.mu.Lock()
	defer t.mu.Unlock()
	_ = unix.IoctlSetTermios(t.slave, setTermios, &t.pristine)
	t.given = int(t.pristine.Ospeed)
}

// rearm sees to it that a client can ask for parity again: see [arm]. It returns
// the same as clientBaud.
func (t *terminal) rearm() int { return t.inspect(true) }

// clientBaud returns the speed that the client chose, or 0 if it has kept ours.
func (t *terminal) clientBaud() int { return t.inspect(false) }

func (t *terminal) inspect(rearm bool) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	settings := &unix.Termios{}
	if quickTermios(t.slave, settings) != nil {
		return 0
	}
	if rearm && arm(settings) {
		_ = unix.IoctlSetTermios(t.slave, setTermios, settings)
	}
	if baud := int(settings.Ospeed); baud != t.given {
		return baud
	}
	return 0
}
