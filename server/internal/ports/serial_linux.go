package ports

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// openUART opens the port twice. The library's descriptor sets the mode and sends
// BREAK. Ours carries the data, because the library's Read hides BREAK and parity
// and panics above descriptor 1023, and its Write cannot be interrupted.
func openUART(name string, mode *serial.Mode) (uart, error) {
	// Ours comes first, since the library locks everyone else out.
	fd, err := unix.Open(name, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return uart{}, err
	}
	file := os.NewFile(uintptr(fd), name)
	control, err := takeControl(fd, name, mode)
	if err != nil {
		_ = file.Close()
		return uart{}, err
	}
	return uart{
		control: control,
		data:    file,
		warning: shortenLatency("/sys/class/tty", name, writeAttribute),
		interrupt: func() {
			_ = file.SetDeadline(longAgo)
			if waiting, _ := unix.IoctlGetInt(fd, unix.TIOCOUTQ); waiting > 0 {
				_ = control.ResetOutputBuffer() // or closing would wait up to 30 s for it
			}
		},
		close: func() {
			_ = control.Close()
			_ = file.Close()
		},
	}, nil
}

func takeControl(fd int, name string, mode *serial.Mode) (serial.Port, error) {
	if _, err := unix.IoctlGetTermios(fd, getTermios); err != nil {
		return nil, err
	}
	// The library's lock does not stop root. This one does, and pyserial honours it too.
	if errors.Is(unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK) {
		return nil, unix.EBUSY
	}
	control, err := serial.Open(name, mode)
	if err != nil {
		return nil, err
	}
	if err := markInput(fd); err != nil {
		_ = control.Close()
		return nil, err
	}
	return control, nil
}

// markInput turns PARMRK on, and drops what arrived without it.
func markInput(fd int) error {
	settings, err := unix.IoctlGetTermios(fd, getTermios)
	if err != nil {
		return err
	}
	settings.Iflag |= unix.PARMRK
	if err := unix.IoctlSetTermios(fd, setTermios, settings); err != nil {
		return err
	}
	return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCIFLUSH)
}

// shortenLatency stops an FTDI adapter from holding input for its usual 16 ms,
// which is longer than a Sony controller waits. If it may not, it returns a warning.
func shortenLatency(class, name string, write func(path, text string) error) string {
	const timer = "latency_timer"
	device, err := filepath.EvalSymlinks(name)
	if err != nil {
		return ""
	}
	folder := filepath.Join(class, filepath.Base(device), "device")
	millis, _ := strconv.Atoi(attribute(folder, timer)) // other adapters have none
	if millis <= 1 || write(filepath.Join(folder, timer), "1") == nil {
		return ""
	}
	return fmt.Sprintf("this adapter holds input for %d ms, so replies may be late: as root, write 1 to %s",
		millis, filepath.Join(folder, timer))
}

func writeAttribute(path, text string) error { return os.WriteFile(path, []byte(text), 0) }
