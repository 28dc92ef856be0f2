//go:build unix

package ports

import (
	"errors"
	"io"
	"syscall"

	"golang.org/x/sys/unix"
)

// direct makes single system calls on a non-blocking descriptor, without
// waiting or allocating. It reports failure as no progress, and leaves the error
// for the ordinary Read or Write that follows to find. It serves one goroutine at a time.
type direct struct {
	conn            syscall.RawConn // nil where there is no descriptor
	writeFD, readFD func(uintptr)
	readyFD         func(uintptr) bool
	data            []byte
	moved           int
}

func newDirect(stream any) *direct {
	d := &direct{}
	if c, ok := stream.(syscall.Conn); ok {
		d.conn, _ = c.SyscallConn()
	}
	d.writeFD = func(fd uintptr) { d.moved, _ = quickWrite(int(fd), d.data) }
	d.readFD = func(fd uintptr) { d.moved, _ = quickRead(int(fd), d.data) }
	d.readyFD = func(fd uintptr) bool {
		var err error
		d.moved, err = quickRead(int(fd), d.data)
		return !errors.Is(err, unix.EAGAIN)
	}
	return d
}

// await is stream.Read, where stream is the one that d was made for, but quicker
// when all is well.
func (d *direct) await(stream io.Reader, data []byte) (int, error) {
	d.data = data
	if d.conn != nil && d.conn.Read(d.readyFD) == nil && d.moved > 0 {
		return d.moved, nil
	}
	return stream.Read(data) // to put the end, the deadline or the failure into its usual words
}

func (d *direct) write(data []byte) int { return d.transfer(d.writeFD, data) }

func (d *direct) read(data []byte) int { return d.transfer(d.readFD, data) }

func (d *direct) transfer(call func(uintptr), data []byte) int {
	d.data = data
	if d.conn == nil || d.conn.Control(call) != nil {
		return 0
	}
	return max(d.moved, 0)
}
