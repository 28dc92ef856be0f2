package ports

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"syscall"
	"time"

	"go.bug.st/serial"

	"fieldrack/devices"
)

// A BREAK lasts for two characters, and the line then rests for one. That is the
// least that covers SMPTE's 17 to 20 bits; the system's timers make both longer.
const (
	breakCharacters = 2
	restCharacters  = 1
)

// A uart is an open serial port. The library sets it up on every system; the
// data goes whichever way is sound on this one.
type uart struct {
	control   serial.Port
	data      io.ReadWriter
	interrupt func() // frees a blocked Read, Write or Drain, for good
	close     func()
	warning   string
}

// A serialLine drives a real serial port.
type serialLine struct {
	port    *port
	uart    uart
	out     *outbox
	ctx     context.Context // ends with the first failure
	fail    context.CancelCauseFunc
	encoded batch
	wanted  devices.Line // the settings after all that is queued; under the port's lock
	line    devices.Line // the settings now; only actions use it

	// The actions are bound once, so that sending does not allocate.
	doBreak, doMarked, doPlain func() error
}

func openSerial(p *port) (transport, error) {
	line := p.currentLine()
	u, err := openUART(p.config.Address.Target, modeOf(line))
	if err != nil {
		return nil, explainSerial(p.config.Address.Target, line, err)
	}
	return newSerialLine(p, u, line), nil
}

func newSerialLine(p *port, u uart, line devices.Line) *serialLine {
	s := &serialLine{port: p, uart: u, wanted: line, line: line}
	s.ctx, s.fail = context.WithCancelCause(p.ctx)
	s.out = newOutbox(u.data, s.fail)
	s.doBreak = s.sendBreak
	s.doMarked = func() error { return s.setMode(opposite(s.line)) }
	s.doPlain = func() error { return s.setMode(s.line) }
	p.update(func() { p.warning = u.warning })
	p.attach(s, "")
	return s
}

func modeOf(line devices.Line) *serial.Mode {
	mode := &serial.Mode{BaudRate: line.Baud, DataBits: 8, StopBits: serial.OneStopBit}
	switch line.Parity {
	case devices.OddParity:
		mode.Parity = serial.OddParity
	case devices.EvenParity:
		mode.Parity = serial.EvenParity
	}
	return mode
}

func opposite(line devices.Line) devices.Line {
	switch line.Parity {
	case devices.OddParity:
		line.Parity = devices.EvenParity
	case devices.EvenParity:
		line.Parity = devices.OddParity
	}
	return line
}

func explainSerial(name string, line devices.Line, err error) error {
	is := func(code serial.PortErrorCode) bool {
		failure, ok := errors.AsType[*serial.PortError](err)
		return ok && failure.Code() == code
	}
	switch {
	case errors.Is(err, fs.ErrNotExist) || is(serial.PortNotFound):
		return fmt.Errorf("%s is not there: plug it in, or see `fieldrack ports` for its name", name)
	case errors.Is(err, fs.ErrPermission) || is(serial.PermissionDenied):
		return fmt.Errorf("no permission to open %s: join the group that owns it, often dialout, and log in again", name)
	case errors.Is(err, syscall.EBUSY) || is(serial.PortBusy):
		return fmt.Errorf("%s is in use: close the other program or rack that has it", name)
	case errors.Is(err, syscall.ENOTTY) || errors.Is(err, syscall.EISDIR):
		return fmt.Errorf("%s is not a serial port: see `fieldrack ports` for those that are", name)
	default:
		return fmt.Errorf("cannot open %s at %s: %w", name, line, rootCause(err))
	}
}

func (s *serialLine) run() error {
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		s.fail(s.read())
	}()
	<-s.ctx.Done()
	s.port.detach()
	s.out.stop(s.finishSending)
	<-ended
	s.uart.close()
	s.port.hangup()

	cause := rootCause(context.Cause(s.ctx))
	if errors.Is(cause, io.EOF) || errors.Is(cause, syscall.EIO) {
		return fmt.Errorf("%s was unplugged", s.port.config.Address.Target)
	}
	return fmt.Errorf("%s failed or was unplugged: %w", s.port.config.Address.Target, cause)
}

// finishSending gives the last message a moment to leave, and abandons the rest.
func (s *serialLine) finishSending() {
	const moment = 200 * time.Millisecond
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		_ = s.drain()
	}()
	select {
	case <-drained:
	case <-time.After(moment):
	}
	s.uart.interrupt()
	<-drained
}

func (s *serialLine) read() error {
	codec := byteCodec{marks: serialHasMarks, noBreak: s.port.config.NoBreak}
	buffer := make([]byte, readSize)
	var symbols []devices.Symbol
	for s.ctx.Err() == nil {
		n, err := s.uart.data.Read(buffer)
		symbols = codec.decode(symbols[:0], buffer[:n])
		s.port.deliver(symbols)
		if err != nil {
			return err
		}
	}
	return nil
}

// send makes a marked byte by turning the port's parity round for it.
func (s *serialLine) send(symbols []devices.Symbol) bool {
	b := &s.encoded
	b.clear()
	marking := false
	for _, symbol := range symbols {
		if symbol.IsMarked() != marking {
			marking = !marking
			if marking {
				b.add(s.doMarked)
			} else {
				b.add(s.doPlain)
			}
		}
		if symbol != devices.Break {
			b.data = append(b.data, symbol.Byte())
		} else if !s.port.config.NoBreak {
			b.add(s.doBreak)
		}
	}
	if marking {
		b.add(s.doPlain)
	}
	return s.out.put(b.data, b.actions...)
}

func (s *serialLine) setLine(line devices.Line) {
	if line == s.wanted {
		return
	}
	s.wanted = line
	change := func() error {
		s.line = line
		return s.setMode(line)
	}
	if !s.out.put(nil, action{do: change}) {
		s.fail(errors.New("its output is stuck")) // it is opened again with the new settings
	}
}

func (s *serialLine) pending() bool { return s.out.pending() }

// drain waits until all that was written has left, which the library does not do
// before a BREAK or a change of mode.
func (s *serialLine) drain() error {
	for {
		if err := s.uart.control.Drain(); !interrupted(err) {
			return err
		}
	}
}

func (s *serialLine) setMode(line devices.Line) error {
	if err := s.drain(); err != nil {
		return err
	}
	return s.uart.control.SetMode(modeOf(line))
}

func (s *serialLine) sendBreak() error {
	if err := s.drain(); err != nil {
		return err
	}
	for {
		err := s.uart.control.Break(s.line.Duration(breakCharacters))
		if err == nil {
			time.Sleep(s.line.Duration(restCharacters))
			return nil
		}
		if !interrupted(err) {
			s.port.update(func() { s.port.warning = "this adapter cannot send a BREAK: " + err.Error() })
			return nil // were it unplugged, the reader would know
		}
	}
}
