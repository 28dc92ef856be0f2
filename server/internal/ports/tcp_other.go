//go:build !linux

package ports

import "syscall"

// limitUnacknowledged leaves the limit on retransmission to the system.
func limitUnacknowledged(_, _ string, _ syscall.RawConn) error { return nil }
