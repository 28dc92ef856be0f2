package ports

import (
	"errors"
	"net"
	"syscall"
)

// rootCause strips an error of the operations and paths that wrap it, which a
// port's reason gives in its own words.
func rootCause(err error) error {
	for {
		if dns, ok := errors.AsType[*net.DNSError](err); ok {
			return errors.New(dns.Err) // the rest names the resolver and a port that differs each time
		}
		inner := errors.Unwrap(err)
		if inner == nil {
			return err
		}
		err = inner
	}
}

// interrupted reports whether a signal cut a system call short, so that it should be made again.
func interrupted(err error) bool { return errors.Is(err, syscall.EINTR) }
