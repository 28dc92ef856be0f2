package ports

import (
	"io"
	"sync"
)

// Limits on what may wait for a far end that is not reading.
const (
	maxQueuedBytes   = 64 << 10
	maxQueuedActions = 1024
)

// An action is something other than writing that must happen at a certain place
// among the bytes, such as a BREAK.
type action struct {
	at int // how many bytes go first
	do func() error
}

// A batch is bytes with the actions among them, in order.
type batch struct {
	data    []byte
	actions []action
}

func (b *batch) add(do func() error) { b.actions = append(b.actions, action{len(b.data), do}) }

func (b *batch) clear() { b.data, b.actions = b.data[:0], b.actions[:0] }

// An outbox writes in order without ever making its caller wait. It writes at
// once while it can, and leaves the rest to a goroutine.
type outbox struct {
	writer io.Writer
	direct *direct
	failed func(error) // told of the first write or action that fails
	wake   chan struct{}
	quit   chan struct{}
	done   chan struct{}

	mu      sync.Mutex
	waiting batch
	writing int  // bytes that the goroutine has taken
	busy    bool // the goroutine has work, which nothing may overtake
}

func newOutbox(writer io.Writer, failed func(error)) *outbox {
	o := &outbox{
		writer: writer, direct: newDirect(writer), failed: failed,
		wake: make(chan struct{}, 1), quit: make(chan struct{}), done: make(chan struct{}),
	}
	go o.run()
	return o
}

// put takes all of data and the actions in it, or reports false and takes none.
func (o *outbox) put(data []byte, actions ...action) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.writing+len(o.waiting.data)+len(data) > maxQueuedBytes || len(o.waiting.actions)+len(actions) > maxQueuedActions {
		return false
	}
	if len(actions) == 0 {
		if !o.busy && len(data) > 0 {
			data = data[o.direct.write(data):]
		}
		if len(data) == 0 {
			return true
		}
	}
	for _, a := range actions {
		o.waiting.actions = append(o.waiting.actions, action{len(o.waiting.data) + a.at, a.do})
	}
	o.waiting.data = append(o.waiting.data, data...)
	o.busy = true
	nudge(o.wake)
	return true
}

// pending reports whether anything has yet to be handed to the system.
func (o *outbox) pending() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.busy
}

// stop abandons what waits, and returns when the writer is no longer in use.
// interrupt must free a write that is blocked.
func (o *outbox) stop(interrupt func()) {
	close(o.quit)
	interrupt()
	<-o.done
}

func (o *outbox) stopped() bool {
	select {
	case <-o.quit:
		return true
	default:
		return false
	}
}

func (o *outbox) run() {
	defer close(o.done)
	var work batch
	for {
		select {
		case <-o.quit:
			return
		case <-o.wake:
		}
		for o.take(&work) {
			if err := o.perform(work); err != nil {
				if !o.stopped() {
					o.failed(err)
				}
				return
			}
		}
	}
}

// take exchanges finished work for what waits, and reports whether there was any.
func (o *outbox) take(work *batch) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	work.clear()
	*work, o.waiting = o.waiting, *work
	o.writing = len(work.data)
	o.busy = len(work.data)+len(work.actions) > 0
	return o.busy
}

func (o *outbox) perform(work batch) error {
	from := 0
	for _, a := range work.actions {
		if err := o.writeAll(work.data[from:a.at]); err != nil {
			return err
		}
		if err := a.do(); err != nil {
			return err
		}
		from = a.at
	}
	return o.writeAll(work.data[from:])
}

// writeAll loops because the serial library gives short writes with no error.
func (o *outbox) writeAll(data []byte) error {
	for !o.stopped() {
		if len(data) == 0 {
			return nil
		}
		n, err := o.writer.Write(data)
		if err != nil && !interrupted(err) {
			return err
		}
		data = data[n:]
	}
	return io.ErrClosedPipe
}
