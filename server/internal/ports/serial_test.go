package ports

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"go.bug.st/serial"

	"fieldrack/devices"
)

// A scope records what is done to a port, which a pty cannot show. Like the
// library at its worst, it writes one byte at a time and is interrupted by signals.
type scope struct {
	serial.Port
	ctx        context.Context
	breakError error

	mu    sync.Mutex
	calls int
	trace []string
}

func (s *scope) record(event string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.calls++; s.calls%3 == 0 && !strings.HasPrefix(event, "mode") {
		return syscall.EINTR
	}
	s.trace = append(s.trace, event)
	return nil
}

func (s *scope) Read([]byte) (int, error) {
	<-s.ctx.Done()
	return 0, io.EOF
}

func (s *scope) Write(data []byte) (int, error) {
	if err := s.record(fmt.Sprintf("%02X", data[0])); err != nil {
		return 0, err
	}
	return 1, nil
}

func (s *scope) Drain() error { return s.record("drain") }

func (s *scope) Break(length time.Duration) error {
	if s.breakError != nil {
		return s.breakError
	}
	return s.record(fmt.Sprint("break:", length.Round(10*time.Microsecond)))
}

func (s *scope) SetMode(mode *serial.Mode) error {
	return s.record(fmt.Sprintf("mode:%d%c", mode.BaudRate, "NOE"[mode.Parity]))
}

func (s *scope) shows(t *testing.T, want string) {
	t.Helper()
	var got string
	if !eventually(func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		got = strings.Join(s.trace, " ")
		return got == want
	}) {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func openScope(t *testing.T, s *scope) *port {
	t.Helper()
	p := newPort(Config{Line: sonyLine}, &deck{tb: t})
	s.ctx = p.ctx
	line := newSerialLine(p, uart{control: s, data: s, interrupt: func() {}, close: func() {}}, sonyLine)
	p.tasks.Go(func() { _ = line.run() })
	t.Cleanup(func() { p.Close() })
	return p
}

func TestSerialDrainsBeforeEachBreakAndChangeOfMode(t *testing.T) {
	s := &scope{}
	p := openScope(t, s)
	p.Send(parse("01 02 BREAK 82 *03 *04 05"))
	p.SetLine(devices.Line{Baud: 9600, Parity: devices.EvenParity})
	p.Send(parse("*06"))
	p.Send(parse("07"))
	s.shows(t, "01 02 drain break:570µs 82 drain mode:38400E 03 04 drain mode:38400O 05 "+
		"drain mode:9600E drain mode:9600O 06 drain mode:9600E 07")
}

func TestSerialWithoutBreakWarnsAndGoesOn(t *testing.T) {
	s := &scope{breakError: errors.New("not supported")}
	p := openScope(t, s)
	p.Send(parse("BREAK 82"))
	s.shows(t, "drain 82")
	if hint := p.Status().Hint; !strings.Contains(hint, "cannot send a BREAK") {
		t.Errorf("hint %q", hint)
	}
}
