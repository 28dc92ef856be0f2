package ports

import "golang.org/x/sys/unix"

const (
	getTermios = unix.TIOCGETA
	setTermios = unix.TIOCSETA
)

func setSpeed(settings *unix.Termios, baud int) {
	settings.Ispeed, settings.Ospeed = uint64(baud), uint64(baud)
}

// arm has nothing to do here, where a pty keeps the parity that it is given.
func arm(*unix.Termios) bool { return false }

func (t *terminal) rearmLightly() {}

// discardUnread drops what was sent to a client and never read.
func (t *terminal) discardUnread() {
	_ = unix.IoctlSetPointerInt(t.slave, unix.TIOCFLUSH, unix.TCIFLUSH)
}

// release lifts the exclusive lock that a killed client can leave behind.
func (t *terminal) release() { _ = unix.IoctlSetInt(t.slave, unix.TIOCNXCL, 0) }

func quickTermios(fd int, settings *unix.Termios) error {
	read, err := unix.IoctlGetTermios(fd, getTermios)
	if err == nil {
		*settings = *read
	}
	return err
}
