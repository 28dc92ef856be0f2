package ports

import (
	"fmt"
	"net"
	"time"
)

const dialTimeout = 5 * time.Second

// A call is a connection that we dialled, as to a serial device server.
type call struct{ *connection }

func dial(p *port) (transport, error) {
	dialer := net.Dialer{Timeout: dialTimeout, KeepAliveConfig: keepAlive, Control: limitUnacknowledged}
	conn, err := dialer.DialContext(p.ctx, "tcp", p.config.Address.Target)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to %s: %w", p.config.Address.Target, rootCause(err))
	}
	return call{connect(p, conn.(*net.TCPConn))}, nil
}

func (c call) run() error {
	defer c.close()
	err := c.read(c.port.ctx)
	if isClosedByPeer(err) {
		return fmt.Errorf("%s closed the connection", c.port.config.Address.Target)
	}
	return fmt.Errorf("lost the connection to %s: %w", c.port.config.Address.Target, rootCause(err))
}
