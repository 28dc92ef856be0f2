package ports

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"syscall"
	"time"
)

// lastWords is how long replies still go to a client that has shut its sending
// side, as netcat does at the end of its input. Some replies wait for a field.
const lastWords = 200 * time.Millisecond

// A listener serves one client at a time: the newest.
type listener struct {
	port   *port
	socket *net.TCPListener
}

func listen(p *port) (transport, error) {
	// After a failure, come back on the port number that clients were told.
	target := strings.TrimPrefix(p.Status().Endpoint, endpoint(p.config.Address.Kind, ""))
	network := "tcp"
	if address, err := netip.ParseAddrPort(target); err == nil && address.Addr().Is4() {
		network = "tcp4" // or 0.0.0.0 would take in IPv6 too
	}
	config := net.ListenConfig{KeepAliveConfig: keepAlive}
	socket, err := config.Listen(p.ctx, network, target)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("%s is already in use: stop the program that has it, or choose another port", target)
	case errors.Is(err, syscall.EADDRNOTAVAIL):
		return nil, fmt.Errorf("%s is not an address of this machine: listen on one that is, or on 0.0.0.0", target)
	case err != nil:
		return nil, fmt.Errorf("cannot listen on %s: %w", target, rootCause(err))
	}
	p.update(func() { p.status.Endpoint = endpoint(p.config.Address.Kind, socket.Addr().String()) })
	return &listener{port: p, socket: socket.(*net.TCPListener)}, nil
}

func (l *listener) run() error {
	defer l.socket.Close()
	defer context.AfterFunc(l.port.ctx, func() { _ = l.socket.SetDeadline(longAgo) })()
	dismiss := func() {}
	for {
		conn, err := l.socket.AcceptTCP()
		if errors.Is(err, syscall.EMFILE) || errors.Is(err, syscall.ENFILE) {
			// The present client needs no new descriptor, so it stays.
			if sleep(l.port.ctx, firstRetry) {
				continue
			}
		}
		dismiss()
		if err != nil {
			return fmt.Errorf("cannot take calls on %s: %w", l.socket.Addr(), rootCause(err))
		}
		dismiss = l.serve(conn)
	}
}

// serve starts on a client, and returns a function that ends it and waits for that.
func (l *listener) serve(conn *net.TCPConn) (dismiss func()) {
	ctx, cancel := context.WithCancel(l.port.ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		c := connect(l.port, conn)
		defer c.close()
		if isClosedByPeer(c.read(ctx)) {
			sleep(ctx, lastWords)
		}
	}()
	return func() {
		cancel()
		<-done
	}
}
