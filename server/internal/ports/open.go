package ports

import (
	"context"
	"fmt"
	"sync"
	"time"

	"fieldrack/devices"
)

// The wait before another attempt doubles from the first of these to the second.
const (
	firstRetry   = 100 * time.Millisecond
	slowestRetry = time.Second
)

// lingerTime lets a device's last message, such as a stop to a moving dome, leave a closing port.
const lingerTime = 200 * time.Millisecond

// readSize is the most that one read takes, and so the most that a handler is given at once.
const readSize = 4096

// A transport is an attachment that has been opened.
type transport interface {
	// run serves until the transport fails or the port closes. It releases all
	// that it holds, and returns the reason for a failure.
	run() error
}

// A sender is the way to a far end. Its methods are called with the port's lock
// held, and never block.
type sender interface {
	// send reports false when the symbols were dropped for want of room.
	send([]devices.Symbol) bool
	setLine(devices.Line)
	// pending reports whether closing now would lose something that was sent.
	pending() bool
}

// port is the part of a [Port] that all kinds share: status, retries and the
// calls to the handler.
type port struct {
	config  Config
	handler Handler
	ctx     context.Context // ends at Close
	cancel  context.CancelFunc
	tasks   sync.WaitGroup
	changed chan struct{}
	linger  time.Duration // the longest that Close waits for what was sent to go

	calls sync.Mutex // held around each call to the handler, and never by a method of Port

	mu       sync.Mutex
	status   Status
	line     devices.Line
	out      sender       // nil with nobody at the far end
	peerLine devices.Line // the far end's settings; a part that is not known is zero
	warning  string       // the transport's own hint
}

// Open starts a port, and never fails: a port that cannot be opened is down.
// Except for one that dials, it has had its first attempt when Open returns.
func Open(config Config, handler Handler) Port {
	p := newPort(config, handler)
	var first transport
	delay := firstRetry
	if kind := config.Address.Kind; kind == TCP || kind == RFC2217 {
		p.status.Reason, delay = "connecting to "+config.Address.Target, 0
	} else {
		first = p.attempt()
	}
	p.tasks.Go(p.announce)
	p.tasks.Go(func() { p.supervise(first, delay) })
	return p
}

func newPort(config Config, handler Handler) *port {
	p := &port{config: config, handler: handler, line: config.Line, changed: make(chan struct{}, 1), linger: lingerTime}
	p.ctx, p.cancel = context.WithCancel(context.Background())
	p.status.Endpoint = endpoint(config.Address.Kind, config.Address.Target)
	return p
}

func endpoint(kind Kind, target string) string {
	if kind == RFC2217Listen {
		return "rfc2217://" + target
	}
	return target
}

func (p *port) open() (transport, error) {
	switch p.config.Address.Kind {
	case Serial:
		return openSerial(p)
	case Pty:
		return openPty(p)
	case TCPListen, RFC2217Listen:
		return listen(p)
	case TCP, RFC2217:
		return dial(p)
	default:
		return nil, fmt.Errorf("%q is not a port of this machine", p.config.Address)
	}
}

// attempt opens the transport once, and returns nil if that failed.
func (p *port) attempt() transport {
	t, err := p.open()
	if err != nil {
		p.goDown(err)
		return nil
	}
	p.update(func() { p.status.Up, p.status.Reason = true, "" })
	return t
}

func (p *port) supervise(t transport, delay time.Duration) {
	for {
		if t != nil {
			began := time.Now()
			p.goDown(t.run())
			if time.Since(began) > slowestRetry { // a peer that accepts and drops is not hammered
				delay = firstRetry
			}
		}
		if !sleep(p.ctx, delay) {
			return
		}
		delay = min(max(2*delay, firstRetry), slowestRetry)
		t = p.attempt()
	}
}

// sleep waits, and reports whether ctx is still alive.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err() == nil
}

func (p *port) goDown(cause error) {
	reason := "closed"
	if p.ctx.Err() == nil {
		reason = cause.Error()
	}
	p.update(func() { p.status.Up, p.status.Reason = false, reason })
}

// update runs change under the lock, and has the handler told if the status then differs.
func (p *port) update(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	before := p.status
	change()
	p.status.Hint = p.hint()
	if p.status != before {
		nudge(p.changed)
	}
}

func (p *port) hint() string {
	switch peer := p.peerLine; {
	case peer.Baud != 0 && peer.Baud != p.line.Baud:
		return fmt.Sprintf("the far end is set to %d baud, but this line runs at %s", peer.Baud, p.line)
	case peer.Parity != "" && peer.Parity != p.line.Parity:
		return fmt.Sprintf("the far end has its parity set to %s, but this line runs at %s", peer.Parity, p.line)
	default:
		return p.warning
	}
}

// nudge wakes whoever waits on c, which must have room for one.
func nudge(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// announce passes changes on from a goroutine of its own, since SetLine makes some.
func (p *port) announce() {
	for {
		select {
		case <-p.ctx.Done():
			return
		case <-p.changed:
			p.call(p.handler.StatusChanged)
		}
	}
}

func (p *port) call(method func()) {
	p.calls.Lock()
	defer p.calls.Unlock()
	if p.ctx.Err() == nil {
		method()
	}
}

func (p *port) deliver(symbols []devices.Symbol) {
	if len(symbols) > 0 {
		p.call(func() { p.handler.Receive(symbols) })
	}
}

func (p *port) hangup() { p.call(p.handler.Hangup) }

// attach makes out the way to the far end, and gives it the line's present settings.
func (p *port) attach(out sender, peer string) {
	p.update(func() {
		p.out, p.status.Peer = out, peer
		out.setLine(p.line)
	})
}

// detach forgets the far end. Once it returns, the old sender is no longer in use.
func (p *port) detach() {
	p.update(func() { p.out, p.status.Peer, p.peerLine, p.warning = nil, "", devices.Line{}, "" })
}

func (p *port) currentLine() devices.Line {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.line
}

func (p *port) Send(symbols []devices.Symbol) {
	if p.config.ReceiveOnly {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.out != nil && !p.out.send(symbols) {
		p.status.Dropped += uint64(len(symbols))
	}
}

func (p *port) SetLine(line devices.Line) {
	p.update(func() {
		if line != p.line && p.out != nil {
			p.out.setLine(line)
		}
		p.line = line
	})
}

func (p *port) Status() Status {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.status
}

func (p *port) pending() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out != nil && p.out.pending()
}

func (p *port) Close() error {
	for giveUp := time.Now().Add(p.linger); p.pending() && time.Now().Before(giveUp); {
		time.Sleep(time.Millisecond)
	}
	p.cancel()
	p.tasks.Wait()
	return nil
}
