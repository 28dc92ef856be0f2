package ports

import "golang.org/x/sys/unix"

// These requests give the speed as a number, whatever it is.
const (
	getTermios = unix.TCGETS2
	setTermios = unix.TCSETS2
)

// speedCodes has the usual speeds, which the C library knows only by their codes.
var speedCodes = map[int]uint32{
	300: unix.B300, 600: unix.B600, 1200: unix.B1200, 2400: unix.B2400, 4800: unix.B4800, 9600: unix.B9600,
	19200: unix.B19200, 38400: unix.B38400, 57600: unix.B57600, 115200: unix.B115200, 230400: unix.B230400,
}

func setSpeed(settings *unix.Termios, baud int) {
	code, usual := speedCodes[baud]
	if !usual {
		code = unix.BOTHER
	}
	settings.Cflag = settings.Cflag&^(unix.CBAUD|unix.CIBAUD) | code
	settings.Ispeed, settings.Ospeed = uint32(baud), uint32(baud)
}

// arm leaves something for a client's next tcsetattr to change, and reports
// whether it had to. A pty drops PARENB, and the C library fails with EINVAL when
// parity was asked for and nothing at all changed. The flags used here do nothing
// on a pty, and serial programs set them the other way.
func arm(settings *unix.Termios) bool {
	const cleared = unix.PARODD | unix.CLOCAL
	if settings.Cflag&cleared == 0 && settings.Iflag&unix.IGNBRK != 0 {
		return false
	}
	settings.Cflag &^= cleared
	settings.Iflag |= unix.IGNBRK
	// The library compares the settings before and after. Should we come between
	// the two, this flag, which Linux ignores, keeps them from being equal.
	settings.Iflag ^= unix.IMAXBEL
	return true
}

// rearmLightly clears CLOCAL alone. Being one step, it cannot undo the settings
// that a client is making at the same moment.
func (t *terminal) rearmLightly() { _ = unix.IoctlSetPointerInt(t.slave, unix.TIOCSSOFTCAR, 0) }

// discardUnread drops what was sent to a client and never read.
func (t *terminal) discardUnread() { _ = unix.IoctlSetInt(t.slave, unix.TCFLSH, unix.TCIFLUSH) }

// release lifts what a killed client can leave behind: its exclusive lock, and suspended output.
func (t *terminal) release() {
	_ = unix.IoctlSetInt(t.slave, unix.TIOCNXCL, 0)
	_ = unix.IoctlSetInt(t.slave, unix.TCXONC, unix.TCOON)
}
