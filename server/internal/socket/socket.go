// Package socket is a WebSocket that carries JSON messages.
package socket

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"nhooyr.io/websocket"
)

const (
	// writeTimeout is how long a peer may leave a message unread before it is dropped.
	writeTimeout = 10 * time.Second
	// A peer that answers no ping within pingTimeout is dropped, which lets go of
	// the keys that it held.
	pingInterval = 2 * time.Second
	pingTimeout  = 10 * time.Second
)

// Conn is one end of a socket. Send may be called from any goroutine. Something
// must always be in Receive, or pings go unanswered.
type Conn struct{ ws *websocket.Conn }

// Accept takes over a request. The peer may send messages of up to limit bytes.
// If it fails, it has answered the request.
func Accept(w http.ResponseWriter, r *http.Request, limit int64) (*Conn, error) {
	// The server's guard has checked the origin, and knows about proxies.
	ws, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true})
	if err != nil {
		return nil, err
	}
	ws.SetReadLimit(limit)
	return &Conn{ws: ws}, nil
}

// IsUpgrade reports whether a request asks for a socket.
func IsUpgrade(r *http.Request) bool { return r.Header.Get("Sec-WebSocket-Key") != "" }

// Dial opens a socket to a server.
func Dial(ctx context.Context, url string, header http.Header) (*Conn, error) {
	ws, _, err := websocket.Dial(ctx, url, &websocket.DialOptions{HTTPHeader: header}) //nolint:bodyclose // Dial closes it
	if err != nil {
		return nil, err
	}
	ws.SetReadLimit(-1)
	return &Conn{ws: ws}, nil
}

// Send writes one message.
func (c *Conn) Send(ctx context.Context, message any) error {
	data, err := json.Marshal(message)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	return c.ws.Write(ctx, websocket.MessageText, data)
}

// Receive returns the next message. When ctx ends, so does the socket.
func (c *Conn) Receive(ctx context.Context) ([]byte, error) {
	_, data, err := c.ws.Read(ctx)
	return data, err
}

// KeepAlive pings until the peer stops answering or ctx ends.
func (c *Conn) KeepAlive(ctx context.Context) error {
	ticker := time.NewTicker(pingInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-ticker.C:
		}
		pingCtx, cancel := context.WithTimeout(ctx, pingTimeout)
		err := c.ws.Ping(pingCtx)
		cancel()
		if err != nil {
			return errors.Join(errors.New("the peer has stopped answering"), err)
		}
	}
}

// Close drops the connection at once.
func (c *Conn) Close() { _ = c.ws.CloseNow() }
