//go:build linux || darwin

package ports

import (
	"slices"
	"time"
)

const (
	// writeGrace is how long a newcomer's first write is waited for, when bytes are
	// in hand that might be its own. A write is reported only after its bytes are readable.
	writeGrace = 20 * time.Millisecond
	// maxLeftOver is more than a pty holds, and bounds the reading of a newcomer that never pauses.
	maxLeftOver = 128 << 10
)

// visits is what is known of those who open a terminal.
type visits struct {
	clients     int  // how many have it open
	wrote       bool // one of them has written what we may not have read
	left        bool // at some moment the last client closed it
	leaverWrote bool // and had written what we may not have read
}

// changeOver follows the departure of the last client. What that one wrote is
// still obeyed, but its replies go nowhere. data is what has been read so far.
func (s *ptyServer) changeOver(data []byte) {
	s.muted.Store(true)
	s.port.update(func() {}) // waits for a Send that began before the muting
	s.stopWriting()
	s.terminal.discardUnread()

	old, mixed, fresh, present := s.sortInput(slices.Clone(data))
	s.receiveAll(old)
	s.port.hangup()
	s.port.update(func() { s.stream = s.newStream() })
	s.receiveAll(mixed)
	s.muted.Store(false)
	s.serve(nil, present)
	for part := range slices.Chunk(fresh, readSize) {
		s.serve(part, present)
	}
}

func (s *ptyServer) receiveAll(data []byte) {
	for part := range slices.Chunk(data, readSize) {
		s.stream.receive(part)
	}
}

// sortInput reads what is waiting, and divides it between the client that left
// and the one that may have come. A pty keeps no boundary between them. If both
// wrote before we could read, only the last byte is surely the newcomer's, so
// only the command that this byte ends is answered.
func (s *ptyServer) sortInput(data []byte) (old, mixed, fresh []byte, present bool) {
	data, v := s.gather(data)
	switch {
	case v.clients == 0:
		return data, nil, nil, false
	case len(data) == 0 || !v.leaverWrote:
		return nil, nil, data, true
	case !v.wrote:
		if !s.awaitWrite() {
			return data, nil, nil, true
		}
		if more := s.readWaiting(nil); len(more) > 0 {
			return data, nil, more, true
		}
	}
	return nil, data[:len(data)-1], data[len(data)-1:], true
}

// gather reads until it has all that the visits it returns account for.
func (s *ptyServer) gather(data []byte) ([]byte, visits) {
	v := s.door.take()
	for {
		data = s.readWaiting(data)
		next := s.door.take()
		next.leaverWrote = next.leaverWrote || v.leaverWrote || next.left && v.wrote
		settled := !next.left && !next.wrote
		next.wrote = next.wrote || v.wrote && !next.left
		if v = next; settled || len(data) >= maxLeftOver || s.port.ctx.Err() != nil {
			return data, v
		}
	}
}

func (s *ptyServer) readWaiting(data []byte) []byte {
	for len(data) < maxLeftOver {
		n := s.direct.read(s.buffer)
		if n == 0 {
			break
		}
		data = append(data, s.buffer[:n]...)
	}
	return data
}

// awaitWrite reports whether the newcomer writes within the grace, and stays.
func (s *ptyServer) awaitWrite() bool {
	for range writeGrace / time.Millisecond {
		time.Sleep(time.Millisecond)
		if v := s.door.peek(); v.left || v.wrote {
			return !v.left
		}
	}
	return false
}
