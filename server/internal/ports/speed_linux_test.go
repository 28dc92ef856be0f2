package ports

import (
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"fieldrack/devices"
)

// A mirror sends back what it receives.
type mirror struct{ port chan Port }

func (m mirror) Receive(symbols []devices.Symbol) {
	p := <-m.port
	p.Send(symbols)
	m.port <- p
}

func (mirror) Hangup() {}

func (mirror) StatusChanged() {}

func mirrorPort(tb testing.TB, kind Kind) io.ReadWriter {
	tb.Helper()
	target := "127.0.0.1:0"
	if kind == Pty {
		target = filepath.Join(tb.TempDir(), "editor")
	}
	m := mirror{make(chan Port, 1)}
	p := Open(Config{Address: Address{kind, target}, Line: sonyLine}, m)
	m.port <- p
	tb.Cleanup(func() { p.Close() })
	return reach(tb, kind, p.Status().Endpoint)
}

// bareEcho is the least that a Go server can do.
func bareEcho(tb testing.TB, kind Kind) io.ReadWriter {
	tb.Helper()
	echo := func(stream io.ReadWriter) {
		buffer := make([]byte, readSize)
		for {
			n, err := stream.Read(buffer)
			if err != nil {
				return
			}
			_, _ = stream.Write(buffer[:n])
		}
	}
	if kind == Pty {
		t, err := newTerminal(sonyLine.Baud)
		must(tb, err)
		tb.Cleanup(t.close)
		go echo(t.master)
		return reach(tb, kind, t.name)
	}
	server := deviceServer(tb, "127.0.0.1:0")
	client := reach(tb, kind, server.Addr().String())
	go echo(answerCall(tb, server))
	return client
}

func reach(tb testing.TB, kind Kind, endpoint string) (client io.ReadWriteCloser) {
	tb.Helper()
	var err error
	if kind == Pty {
		client, err = os.OpenFile(endpoint, os.O_RDWR|unix.O_NOCTTY, 0)
	} else {
		client, err = net.Dial("tcp", endpoint)
	}
	must(tb, err)
	tb.Cleanup(func() { client.Close() })
	return client
}

func roundTrip(tb testing.TB, client io.ReadWriter, message []byte) time.Duration {
	tb.Helper()
	began := time.Now()
	_, err := client.Write(message)
	if err == nil {
		_, err = io.ReadFull(client, message)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return time.Since(began)
}

func TestRoundTripAllocatesNothing(t *testing.T) {
	for _, kind := range []Kind{Pty, TCPListen} {
		client, message := mirrorPort(t, kind), hex(play)
		if allocations := testing.AllocsPerRun(500, func() { roundTrip(t, client, message) }); allocations > 0 {
			t.Errorf("%s: %v allocations", kind, allocations)
		}
	}
}

// BenchmarkRoundTrip takes turns between a port and a bare echo server, so that both meet the same load.
func BenchmarkRoundTrip(b *testing.B) {
	median := func(times []time.Duration) float64 {
		slices.Sort(times)
		return float64(times[len(times)/2])
	}
	for _, kind := range []Kind{Pty, TCPListen} {
		b.Run(string(kind), func(b *testing.B) {
			ours, bare, message := mirrorPort(b, kind), bareEcho(b, kind), hex(play)
			var ourTimes, bareTimes []time.Duration
			for b.Loop() {
				ourTimes = append(ourTimes, roundTrip(b, ours, message))
				bareTimes = append(bareTimes, roundTrip(b, bare, message))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(ourTimes), "ns-port")
			b.ReportMetric(median(bareTimes), "ns-echo")
			b.ReportMetric(median(ourTimes)/median(bareTimes), "ratio")
		})
	}
}
