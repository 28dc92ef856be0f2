package harness

import (
	"bytes"
	"encoding/hex"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"
)

// Wire is another program on one of the server's ports. It deals in raw bytes,
// so marks and Telnet are written out.
type Wire struct {
	Stream

	t testing.TB
}

// Stream is an open pty or socket.
type Stream interface {
	io.ReadWriteCloser
	SetReadDeadline(time.Time) error
}

// Endpoint returns what another program opens to reach a connector.
func (d Device) Endpoint(connector string) string {
	d.t.Helper()
	var device struct {
		Ports []struct{ Connector, Endpoint, Reason string }
	}
	d.Do(http.MethodGet, d.Path, nil, &device)
	for _, port := range device.Ports {
		if port.Connector == connector && port.Endpoint != "" {
			return port.Endpoint
		}
	}
	d.t.Fatalf("%s has no endpoint: %+v", connector, device.Ports)
	return ""
}

// Open connects to a connector's pty or listening socket, and waits until the
// server has noticed. It is closed when the test ends.
func (d Device) Open(connector string) *Wire {
	d.t.Helper()
	wire := Open(d.t, d.Endpoint(connector))
	Eventually(d.t, "the server sees its client", func() bool {
		var device struct {
			Ports []struct{ Connector, Peer string }
		}
		d.Do(http.MethodGet, d.Path, nil, &device)
		for _, port := range device.Ports {
			if port.Connector == connector {
				return port.Peer != ""
			}
		}
		return false
	})
	return wire
}

// Open connects to a path, HOST:PORT or rfc2217://HOST:PORT.
func Open(t testing.TB, endpoint string) *Wire {
	t.Helper()
	wire := &Wire{t: t}
	var err error
	if strings.HasPrefix(endpoint, "/") {
		wire.Stream, err = os.OpenFile(endpoint, os.O_RDWR|syscall.O_NOCTTY|syscall.O_NONBLOCK, 0)
	} else {
		wire.Stream, err = net.Dial("tcp", strings.TrimPrefix(endpoint, "rfc2217://"))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { wire.Close() })
	return wire
}

func (w *Wire) bytes(text string) []byte {
	w.t.Helper()
	data, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		w.t.Fatal(err)
	}
	return data
}

// Send writes hex in one write.
func (w *Wire) Send(hex string) {
	w.t.Helper()
	if _, err := w.Write(w.bytes(hex)); err != nil {
		w.t.Fatal(err)
	}
}

// Take reads so many bytes.
func (w *Wire) Take(n int) []byte {
	w.t.Helper()
	if err := w.SetReadDeadline(time.Now().Add(Patience)); err != nil {
		w.t.Fatal(err)
	}
	data := make([]byte, n)
	if got, err := io.ReadFull(w, data); err != nil {
		w.t.Fatalf("read % X of %d bytes: %v", data[:got], n, err)
	}
	return data
}

// Expect fails the test unless this hex comes next. To show that something was
// not sent, ask a question and expect its answer first.
func (w *Wire) Expect(hex string) {
	w.t.Helper()
	want := w.bytes(hex)
	if got := w.Take(len(want)); !bytes.Equal(got, want) {
		w.t.Fatalf("read % X, want %s", got, hex)
	}
}

// Exchange sends a request and expects its reply.
func (w *Wire) Exchange(request, reply string) {
	w.t.Helper()
	w.Send(request)
	w.Expect(reply)
}
