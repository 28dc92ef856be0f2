//go:build !linux && !darwin

package ports

import "errors"

// HasPtys says whether this system has pseudo-terminals.
const HasPtys = false

func openPty(*port) (transport, error) {
	return nil, errors.New("this system has no ptys: attach to tcp-listen:127.0.0.1:PORT or rfc2217-listen:127.0.0.1:PORT")
}
