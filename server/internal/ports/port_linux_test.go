package ports

import (
	"bytes"
	"io"
	"net"
	"os"
	"runtime"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"fieldrack/devices"
)

// forEachKind runs a test on a port of each kind, with its far end connected.
func forEachKind(t *testing.T, test func(*testing.T, *deck, farEnd), options ...func(*Config)) {
	t.Helper()
	for _, kind := range []Kind{Serial, Pty, TCPListen, TCP, RFC2217Listen, RFC2217} {
		t.Run(string(kind), func(t *testing.T) {
			d, end := connected(t, kind, options...)
			say(t, end, "EE")
			d.hears("EE")
			test(t, d, end)
		})
	}
}

func connected(t *testing.T, kind Kind, options ...func(*Config)) (*deck, farEnd) {
	t.Helper()
	switch kind {
	case Serial:
		return openSerialDeck(t, options...)
	case Pty:
		d := openPtyDeck(t, options...)
		return d, d.client()
	case TCPListen:
		d := openDeck(t, anyTCPPort, options...)
		return d, d.dial()
	case RFC2217Listen:
		d := openDeck(t, anyTelnetPort, options...)
		return d, telnetClient(t, d)
	default:
		server := deviceServer(t, "127.0.0.1:0")
		d := openDeck(t, string(kind)+":"+server.Addr().String(), options...)
		conn := answerCall(t, server)
		if kind == RFC2217 {
			expect(t, conn, askBinary+"FF FB 2C")
		}
		return d, conn
	}
}

func TestFarEndThatIsNotReadingLosesWholeMessages(t *testing.T) {
	forEachKind(t, func(t *testing.T, d *deck, end farEnd) {
		t.Helper()
		taken := d.flood()
		if dropped := d.Status().Dropped; dropped != floodSize {
			t.Errorf("%d symbols counted as dropped, want %d", dropped, floodSize)
		}
		say(t, end, "01")
		d.hears("01") // input still flows

		must(t, end.SetDeadline(time.Now().Add(patience)))
		message := make([]byte, floodSize)
		for n := range taken {
			_, err := io.ReadFull(end, message)
			if err != nil || bytes.Count(message, []byte{byte(n % 200)}) != floodSize {
				t.Fatalf("message %d of %d is torn or out of order: %v", n, taken, err)
			}
		}
		d.await("room again", func() bool {
			before := d.Status().Dropped
			d.Send(parse(ack))
			return d.Status().Dropped == before
		})
		expect(t, end, ack)
	})
}

func TestCloseFreesABlockedWriteAndLeavesNothing(t *testing.T) {
	descriptors := func() int {
		entries, err := os.ReadDir("/proc/self/fd")
		must(t, err)
		return len(entries)
	}
	deviceServer(t, "127.0.0.1:0") // the runtime keeps the descriptors that it makes for the first socket
	goroutines, files := runtime.NumGoroutine(), descriptors()
	forEachKind(t, func(t *testing.T, d *deck, _ farEnd) {
		t.Helper()
		d.flood()
		must(t, d.Close())
		d.Send(parse(ack))
		if s := d.Status(); s.Up || s.Reason != "closed" {
			t.Errorf("status %+v", s)
		}
	})
	if !eventually(func() bool { return runtime.NumGoroutine() <= goroutines && descriptors() <= files }) {
		t.Errorf("%d goroutines and %d descriptors became %d and %d", goroutines, files, runtime.NumGoroutine(), descriptors())
	}
}

func TestWhatWasSentJustBeforeCloseStillArrives(t *testing.T) {
	forEachKind(t, func(t *testing.T, d *deck, end farEnd) {
		t.Helper()
		if d.Port.(*port).config.Address.Kind == Serial {
			d.SetLine(devices.Line{Baud: 2400, Parity: devices.NoParity}) // so that the message has to queue
		}
		d.Port.(*port).linger = patience
		d.Send(parse("01 02"))
		closed := make(chan error)
		go func() { closed <- d.Close() }()
		time.Sleep(10 * time.Millisecond) // a client that is slow to read
		expect(t, end, "01 02")
		must(t, <-closed)
	})
}

func TestTapNeverSends(t *testing.T) {
	forEachKind(t, func(t *testing.T, d *deck, end farEnd) {
		t.Helper()
		say(t, end, play)
		d.hears(play)
		must(t, end.SetDeadline(time.Now().Add(20*time.Millisecond)))
		if n, _ := end.Read(make([]byte, 1)); n > 0 {
			t.Error("the tap replied")
		}
	}, func(c *Config) { c.ReceiveOnly = true })
}

func TestMarksCrossPtysAndRawTCP(t *testing.T) {
	for _, kind := range []Kind{Pty, TCPListen, TCP} {
		t.Run(string(kind), func(t *testing.T) {
			d, end := connected(t, kind, withMarks)
			say(t, end, "FF 00 00 82 FF FF FF 00 03")
			d.hears("BREAK 82 FF *03")
			d.Send(parse("*FF FF BREAK 00"))
			expect(t, end, "FF 00 FF FF FF FF 00 00 00")
		})
	}
}

func (d *deck) sender() sender {
	p := d.Port.(*port)
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out
}

// A pulled cable cannot be staged on loopback, so this checks that the system was asked to find one.
func TestSocketsAreKeptAlive(t *testing.T) {
	for kind, timeout := range map[Kind]int{TCPListen: 0, TCP: 15_000} {
		d, _ := connected(t, kind)
		d.awaitPeer()
		control(t, d.sender().(*byteStream).out.writer.(*net.TCPConn), func(fd int) error {
			alive, _ := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_KEEPALIVE)
			idle, _ := unix.GetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_KEEPIDLE)
			limit, err := unix.GetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT)
			if alive != 1 || idle != 5 || limit != timeout {
				t.Errorf("%s: keep-alive %d after %d s, time-out %d ms", kind, alive, idle, limit)
			}
			return err
		})
	}
}

func TestTakeoverLosesNothingThatHadArrived(t *testing.T) {
	d := openDeck(t, anyTCPPort)
	first := d.dial()
	var second farEnd
	d.holdUp(first, func() {
		say(t, first, play)
		second = d.dial()
		time.Sleep(20 * time.Millisecond) // lets the takeover begin; the outcome must be the same either way
	})
	ask(t, second, deviceType, typeReply)
	d.hears("EE " + play + " " + deviceType)
}
