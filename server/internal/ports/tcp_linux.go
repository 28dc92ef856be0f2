package ports

import (
	"syscall"

	"golang.org/x/sys/unix"
)

const unacknowledgedMillis = 15_000

// limitUnacknowledged ends a connection whose peer has stopped acknowledging.
// Keep-alives are not sent while data waits, so a line that is being polled
// would otherwise take a quarter of an hour to notice a pulled cable.
func limitUnacknowledged(_, _ string, conn syscall.RawConn) error {
	return conn.Control(func(fd uintptr) {
		_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, unacknowledgedMillis)
	})
}
