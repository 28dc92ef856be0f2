package ports

import (
	"bytes"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fieldrack/devices"
)

// patience bounds every wait. Nothing takes nearly so long unless it is broken.
const patience = 20 * time.Second

var sonyLine = devices.Line{Baud: 38400, Parity: devices.OddParity}

// Sony commands, and the replies that a deck gives to them.
const (
	play       = "20 01 21"
	ack        = "10 01 11"
	deviceType = "00 11 11"
	typeReply  = "12 11 F0 06 19"
)

// A deck stands in for the engine. Like it, it holds one lock while it opens
// the port, while it sends, and in each call of the handler.
type deck struct {
	Port
	tb testing.TB

	mu      sync.Mutex
	heard   []devices.Symbol
	frame   []devices.Symbol
	hangups int
	before  func() // run once, by the next Receive, outside the lock
	told    Status // as of the last StatusChanged
}

func openDeck(tb testing.TB, attach string, options ...func(*Config)) *deck {
	tb.Helper()
	address, err := ParseAddress(attach)
	if err != nil {
		tb.Fatal(err)
	}
	config := Config{Address: address, Line: sonyLine}
	for _, option := range options {
		option(&config)
	}
	d := &deck{tb: tb}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.Port = Open(config, d)
	d.told = d.Status()
	tb.Cleanup(func() { d.Close() })
	return d
}

func withMarks(c *Config) { c.Marks = true }

func (d *deck) Receive(symbols []devices.Symbol) {
	d.mu.Lock()
	before := d.before
	d.before = nil
	d.mu.Unlock()
	if before != nil {
		before()
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.heard = append(d.heard, symbols...)
	for _, s := range symbols {
		d.frame = append(d.frame[max(len(d.frame)-2, 0):], s)
		switch devices.FormatSymbols(d.frame) {
		case play:
			d.Send(parse(ack))
		case deviceType:
			d.Send(parse(typeReply))
		}
	}
}

func (d *deck) Hangup() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.hangups++
	d.frame = nil
}

func (d *deck) StatusChanged() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.told = d.Status()
}

func (d *deck) await(what string, condition func() bool) {
	d.tb.Helper()
	met := eventually(func() bool {
		d.mu.Lock()
		defer d.mu.Unlock()
		return condition()
	})
	if !met {
		d.mu.Lock()
		defer d.mu.Unlock()
		d.tb.Fatalf("never saw %s: status %+v, %d hangups, heard %.200s",
			what, d.told, d.hangups, devices.FormatSymbols(d.heard))
	}
}

// hears waits for exactly these symbols, and forgets them.
func (d *deck) hears(text string) {
	d.tb.Helper()
	d.await(text, func() bool {
		if !slices.Equal(d.heard, parse(text)) {
			return false
		}
		d.heard = nil
		return true
	})
}

func (d *deck) awaitUp() {
	d.tb.Helper()
	d.await("the port up", func() bool { return d.told.Up && d.told.Reason == "" })
}

func (d *deck) awaitDown(reason string) {
	d.tb.Helper()
	d.await("the port down: "+reason, func() bool { return !d.told.Up && strings.Contains(d.told.Reason, reason) })
}

func (d *deck) awaitPeer() {
	d.tb.Helper()
	d.await("a peer", func() bool { return d.told.Peer != "" })
}

// awaitHint waits for a hint with this text in it, or for none if it is empty.
func (d *deck) awaitHint(text string) {
	d.tb.Helper()
	d.await("the hint "+text, func() bool { return strings.Contains(d.told.Hint, text) && (text != "" || d.told.Hint == "") })
}

func (d *deck) awaitHangups(n int) {
	d.tb.Helper()
	d.await("a hangup", func() bool { return d.hangups == n })
}

// holdUp runs steps while the port's reader is stuck in the handler, so that it
// learns of them all at once, as it would on a busy machine.
func (d *deck) holdUp(client farEnd, steps func()) {
	d.tb.Helper()
	stuck, proceed := make(chan struct{}), make(chan struct{})
	defer close(proceed)
	d.await("a reader to hold up", func() bool {
		d.before = func() {
			close(stuck)
			<-proceed
		}
		return true
	})
	say(d.tb, client, "EE")
	<-stuck
	steps()
}

// floodSize is the length of each message of a flood.
const floodSize = 1000

// flood sends numbered messages until one is dropped, and returns how many were taken.
func (d *deck) flood() int {
	d.tb.Helper()
	for n := range 100_000 {
		d.Send(slices.Repeat([]devices.Symbol{devices.Symbol(n % 200)}, floodSize))
		if d.Status().Dropped > 0 {
			return n
		}
	}
	d.tb.Fatal("100 MB were taken for a far end that is not reading")
	return 0
}

func (d *deck) dial() *net.TCPConn {
	d.tb.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(d.Status().Endpoint, "rfc2217://"))
	if err != nil {
		d.tb.Fatal(err)
	}
	d.tb.Cleanup(func() { conn.Close() })
	return conn.(*net.TCPConn)
}

func eventually(condition func() bool) bool {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if condition() {
			return true
		}
	}
	return false
}

func parse(text string) []devices.Symbol {
	symbols, err := devices.ParseSymbols(text)
	if err != nil {
		panic(err)
	}
	return symbols
}

func hex(text string) []byte {
	var data []byte
	for _, s := range parse(text) {
		data = append(data, s.Byte())
	}
	return data
}

// A farEnd is a socket or a terminal.
type farEnd interface {
	io.ReadWriteCloser
	SetDeadline(time.Time) error
}

func say(tb testing.TB, end farEnd, text string) {
	tb.Helper()
	if text != "" {
		_, err := end.Write(hex(text))
		must(tb, err)
	}
}

func expect(tb testing.TB, end farEnd, text string) {
	tb.Helper()
	got := make([]byte, len(hex(text)))
	must(tb, end.SetDeadline(time.Now().Add(patience)))
	if n, err := io.ReadFull(end, got); err != nil || !bytes.Equal(got, hex(text)) {
		tb.Fatalf("read % X (%v), want %s", got[:n], err, text)
	}
}

func ask(tb testing.TB, end farEnd, command, reply string) {
	tb.Helper()
	say(tb, end, command)
	expect(tb, end, reply)
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func everyByte() string {
	symbols := make([]devices.Symbol, 256)
	for i := range symbols {
		symbols[i] = devices.Symbol(i)
	}
	return devices.FormatSymbols(symbols)
}
