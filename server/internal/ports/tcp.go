package ports

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"time"
)

// keepAlive finds a peer whose cable was pulled within about 11 seconds.
var keepAlive = net.KeepAliveConfig{Enable: true, Idle: 5 * time.Second, Interval: 2 * time.Second, Count: 3}

// socketBuffer keeps the system from holding megabytes of stale replies.
const socketBuffer = 64 << 10

// longAgo is a deadline that frees a blocked Read or Write at once.
var longAgo = time.Unix(1, 0)

// A conversation is what is spoken on one connection.
type conversation interface {
	sender
	receive(data []byte)
}

// A connection is one TCP connection, accepted or dialled.
type connection struct {
	port *port
	conn *net.TCPConn
	out  *outbox
	talk conversation
}

// connect makes conn the port's far end.
func connect(p *port, conn *net.TCPConn) *connection {
	_ = conn.SetWriteBuffer(socketBuffer) // the default serves too
	// A failed write needs no action: the read that follows it fails as well.
	c := &connection{port: p, conn: conn, out: newOutbox(conn, func(error) {})}
	switch p.config.Address.Kind {
	case RFC2217Listen:
		c.talk = newComServer(p, c.out)
	case RFC2217:
		c.talk = newComClient(p, c.out)
	default:
		c.talk = newByteStream(p, c.out)
	}
	p.attach(c.talk, conn.RemoteAddr().String())
	return c
}

// read delivers what arrives until the connection or ctx ends.
func (c *connection) read(ctx context.Context) error {
	defer context.AfterFunc(ctx, func() { _ = c.conn.SetReadDeadline(longAgo) })()
	buffer, direct := make([]byte, readSize), newDirect(c.conn)
	for {
		n, err := direct.await(c.conn, buffer)
		c.talk.receive(buffer[:n])
		if errors.Is(err, os.ErrDeadlineExceeded) {
			c.readRest(direct, buffer)
		}
		if err != nil {
			return err
		}
	}
}

// readRest delivers what had already arrived, so that a command is not lost
// because another client called just after it.
func (c *connection) readRest(direct *direct, buffer []byte) {
	for range socketBuffer / readSize {
		n := direct.read(buffer)
		if n == 0 {
			return
		}
		c.talk.receive(buffer[:n])
	}
}

func (c *connection) close() {
	c.port.detach()
	c.out.stop(func() { _ = c.conn.Close() })
	c.port.hangup()
}

func isClosedByPeer(err error) bool { return errors.Is(err, io.EOF) }
