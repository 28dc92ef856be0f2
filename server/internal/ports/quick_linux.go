package ports

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// The calls between a request and its reply never wait, so they are made without
// telling the Go scheduler. In an idle program, telling it wakes its monitor
// thread, which takes longer than all the rest of the reply.

func quickRead(fd int, data []byte) (int, error)  { return quickTransfer(unix.SYS_READ, fd, data) }
func quickWrite(fd int, data []byte) (int, error) { return quickTransfer(unix.SYS_WRITE, fd, data) }

func quickTransfer(call uintptr, fd int, data []byte) (int, error) {
	n, _, errno := unix.RawSyscall(call, uintptr(fd), uintptr(unsafe.Pointer(unsafe.SliceData(data))), uintptr(len(data)))
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

func quickTermios(fd int, settings *unix.Termios) error {
	if _, _, errno := unix.RawSyscall(unix.SYS_IOCTL, uintptr(fd), getTermios, uintptr(unsafe.Pointer(settings))); errno != 0 {
		return errno
	}
	return nil
}
