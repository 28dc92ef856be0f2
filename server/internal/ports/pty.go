//go:build linux || darwin

package ports

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"fieldrack/devices"
)

// HasPtys says whether this system has pseudo-terminals.
const HasPtys = true

const (
	// settleTime is how long after a client comes or goes the terminal is looked
	// at again. By then a newcomer has made its settings.
	settleTime = 50 * time.Millisecond
	// linkCheck is how often a link that someone deleted is made again.
	linkCheck = 2 * time.Second
	// ptyPeer stands for the client, whose name the system does not give.
	ptyPeer = "a local program"
)

// A ptyServer serves whoever opens the link to a pseudo-terminal.
type ptyServer struct {
	port     *port
	terminal *terminal
	link     ptyLink
	door     *door
	direct   *direct // for reading
	stirred  chan struct{}
	buffer   []byte

	stream *byteStream // replaced for each client, under the port's lock
	muted  atomic.Bool // what is sent now answers a client that has left

	// What the status was last told. Only the reader uses these.
	present bool
	baud    int
}

func openPty(p *port) (transport, error) {
	t, err := newTerminal(p.currentLine().Baud)
	if err != nil {
		return nil, fmt.Errorf("cannot make a pty: %w", rootCause(err))
	}
	s := &ptyServer{
		port: p, terminal: t, link: ptyLink{path: p.config.Address.Target, device: t.name},
		direct: newDirect(t.master), stirred: make(chan struct{}, 1), buffer: make([]byte, readSize),
	}
	s.door = watchDoor(t.name, s)
	if err := s.link.claim(); err != nil {
		s.door.close()
		t.close()
		return nil, err
	}
	s.stream = s.newStream()
	p.update(func() { p.warning = s.door.warning })
	p.attach(s, "")
	return s, nil
}

func (s *ptyServer) newStream() *byteStream {
	// A failed write needs no action: the read that follows it fails as well.
	return newByteStream(s.port, newOutbox(s.terminal.master, func(error) {}))
}

func (s *ptyServer) send(symbols []devices.Symbol) bool {
	return s.muted.Load() || !s.door.occupied() || s.stream.send(symbols)
}

func (s *ptyServer) setLine(line devices.Line) {
	if s.terminal.setBaud(line.Baud) {
		nudge(s.stirred) // to have it applied, if nobody is there
	}
}

// pending counts what the client has not read, since that goes with the pty.
func (s *ptyServer) pending() bool {
	return s.door.occupied() && (s.stream.pending() || s.terminal.hasUnread())
}

func (s *ptyServer) alert() { s.terminal.rearmLightly() }

// emptied clears at once what the next client must not find, since that one may
// be microseconds away and the reader may be busy.
func (s *ptyServer) emptied(stillEmpty bool) {
	s.terminal.discardUnread()
	s.terminal.rearm()
	if stillEmpty {
		s.terminal.release()
	}
	s.wakeReader()
}

func (s *ptyServer) calmed() {
	s.wakeReader()
	nudge(s.stirred)
}

func (s *ptyServer) wakeReader() { _ = s.terminal.master.SetReadDeadline(longAgo) }

func (s *ptyServer) run() error {
	ctx, cancel := context.WithCancelCause(s.port.ctx)
	tended := make(chan struct{})
	go func() {
		defer close(tended)
		cancel(s.tend(ctx))
		s.wakeReader()
	}()
	cancel(s.read(ctx))
	<-tended

	s.port.detach()
	s.link.remove()
	s.door.close()
	s.stopWriting()
	s.terminal.close()
	if s.present {
		s.port.hangup()
	}
	return context.Cause(ctx)
}

func (s *ptyServer) stopWriting() {
	s.stream.out.stop(func() { _ = s.terminal.master.SetWriteDeadline(longAgo) })
	_ = s.terminal.master.SetWriteDeadline(time.Time{})
}

// tend does what waits for a timer, until ctx ends or the link is lost.
func (s *ptyServer) tend(ctx context.Context) error {
	check := time.NewTicker(linkCheck)
	defer check.Stop()
	var settled <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-s.stirred:
			settled = time.After(settleTime)
		case <-settled:
			if !s.door.occupied() {
				s.terminal.restore()
			} else {
				s.terminal.rearm()
			}
			s.wakeReader()
		case <-check.C:
			if err := s.link.keep(); err != nil {
				return err
			}
		}
	}
}

func (s *ptyServer) read(ctx context.Context) error {
	for ctx.Err() == nil {
		n, err := s.direct.await(s.terminal.master, s.buffer)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			_ = s.terminal.master.SetReadDeadline(time.Time{})
			n = s.direct.read(s.buffer)
		} else if err != nil {
			return fmt.Errorf("the pty failed: %w", rootCause(err))
		}
		if v := s.door.look(n > 0); v.left {
			s.changeOver(s.buffer[:n])
		} else {
			s.serve(s.buffer[:n], v.clients > 0)
		}
	}
	return nil
}

// serve delivers data from the present client. The terminal is rearmed before
// the reply is written, since the client may reopen the moment that it has it.
func (s *ptyServer) serve(data []byte, present bool) {
	baud := 0
	if len(data) > 0 {
		baud = s.terminal.rearm()
	} else if present {
		baud = s.terminal.clientBaud() // it may be making its settings this moment
	}
	if present != s.present || baud != s.baud {
		s.present, s.baud = present, baud
		s.port.update(func() {
			s.port.status.Peer, s.port.peerLine.Baud = "", baud
			if present {
				s.port.status.Peer = ptyPeer
			}
		})
	}
	s.stream.receive(data)
}
