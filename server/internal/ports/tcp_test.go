package ports

import (
	"io"
	"net"
	"strings"
	"testing"
	"time"
)

const anyTCPPort = "tcp-listen:127.0.0.1:0"

func TestListenerIsUpWhenOpenReturns(t *testing.T) {
	d := openDeck(t, anyTCPPort)
	if s := d.Status(); !s.Up || !strings.HasPrefix(s.Endpoint, "127.0.0.1:") || strings.HasSuffix(s.Endpoint, ":0") {
		t.Fatalf("status %+v", s)
	}
	d.Send(parse("01 02")) // to nobody
	client := d.dial()
	ask(t, client, play, ack)
	d.await("the peer's address", func() bool { return d.told.Peer == client.LocalAddr().String() })
	client.Close()
	d.awaitHangups(1)
	d.await("no peer", func() bool { return d.told.Up && d.told.Peer == "" && d.told.Dropped == 0 })
}

func TestSecondClientTakesOverFromASilentOne(t *testing.T) {
	d := openDeck(t, anyTCPPort, withMarks)
	silent := d.dial()
	ask(t, silent, play+" FF 00", ack) // it stops in the middle of a mark
	ask(t, d.dial(), deviceType, typeReply)
	d.awaitHangups(1)
	if n, err := silent.Read(make([]byte, 1)); n != 0 || err == nil {
		t.Errorf("the first client read %d bytes, %v; want it closed", n, err)
	}
}

func TestClientThatHasStoppedSendingStillGetsALateReply(t *testing.T) {
	d := openDeck(t, anyTCPPort)
	// A loaded machine can miss the moment, but not every time.
	late := eventually(func() bool {
		client := d.dial()
		ask(t, client, play, ack)
		must(t, client.CloseWrite())
		time.Sleep(17 * time.Millisecond)
		d.Send(parse("55"))
		rest, _ := io.ReadAll(client)
		return string(rest) == "\x55"
	})
	if !late {
		t.Error("a reply sent one field after the end of input never arrived")
	}
}

func TestListenerWaitsForItsAddress(t *testing.T) {
	other, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	d := openDeck(t, "tcp-listen:"+other.Addr().String())
	d.awaitDown(other.Addr().String())
	other.Close()
	d.awaitUp()
	ask(t, d.dial(), play, ack)
}

func deviceServer(tb testing.TB, address string) *net.TCPListener {
	tb.Helper()
	server, err := net.Listen("tcp", address)
	must(tb, err)
	tb.Cleanup(func() { server.Close() })
	return server.(*net.TCPListener)
}

func answerCall(tb testing.TB, server *net.TCPListener) net.Conn {
	tb.Helper()
	must(tb, server.SetDeadline(time.Now().Add(patience)))
	conn, err := server.Accept()
	must(tb, err)
	tb.Cleanup(func() { conn.Close() })
	return conn
}

func TestDialledPortComesBackUnaided(t *testing.T) {
	server := deviceServer(t, "127.0.0.1:0")
	address := server.Addr().String()
	d := openDeck(t, "tcp:"+address)
	conn := answerCall(t, server)
	d.awaitUp()
	ask(t, conn, play, ack)

	server.Close()
	conn.Close()
	d.awaitHangups(1)
	d.awaitDown("cannot connect to " + address)
	d.Send(parse("01 02")) // must not be kept for the next connection

	ask(t, answerCall(t, deviceServer(t, address)), deviceType, typeReply)
	d.awaitUp()
}
