package videowise

import (
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/remote"
	wire "fieldrack/devices/internal/wire/videowise"
)

// mirror is what is known of a real unit, from its reports alone.
type mirror interface {
	kind() wire.Kind
	// learn takes a report, and returns words for the history if it is news.
	learn(wire.Message) (news string)
	// poll returns query n of a round, if there is one.
	poll(n int) (query wire.Message, found bool)
	controls(sender, *Stick) []devices.Control
	state(*link) any
	status() devices.Status
}

// follower is the part of a device that remote and tap mode share.
type follower struct {
	host   devices.Host
	mirror mirror
	link   *link
	watch  *remote.Watch
	unit   wire.Party
}

func (f *follower) connect(port devices.Port, hear func(*wire.Packet)) {
	f.link = newLink(f.host, port, f.mirror.kind(), hear)
	f.unit, f.link.self = f.link.self, f.link.table.Controller(port.Config())
}

func (f *follower) State() any             { return f.mirror.state(f.link) }
func (f *follower) Status() devices.Status { return f.mirror.status() }

// follow learns from whatever the unit says, to anyone. It returns the message
// if it is a sound report of the unit's.
func (f *follower) follow(p *wire.Packet) (report wire.Message, sound bool) {
	l := f.link
	m, err := l.table.Parse(p)
	if p.From != f.unit {
		everyone := wire.Party{Address: l.table.Everyone, Type: f.unit.Type}
		if err == nil && p.To == everyone && (m.Op == wire.SetBaud || m.Op == wire.Ping) {
			_ = l.obeySystem(m) // a master moves the whole bus; a rate that the unit would refuse, we refuse
		}
		l.port.Report(devices.Ignored, "it is from another device")
		return m, false
	}
	f.watch.Heard()
	if err != nil {
		l.port.Report(devices.Refused, err.Error())
		return m, false
	}
	if m.Op == wire.Nak {
		l.port.Report(devices.Refused, wire.NakError(m.Args[0]).Error())
	} else if news := f.mirror.learn(m); news != "" {
		l.port.Report(devices.Obeyed, news)
	} else {
		l.port.Report(devices.Answered, "")
	}
	return m, true
}

// tap follows a unit that others control.
type tap struct{ follower }

func tapOf(newMirror func(devices.Host) mirror) func(devices.Host) (devices.Device, error) {
	return func(host devices.Host) (devices.Device, error) {
		return &tap{follower{host: host, mirror: newMirror(host)}}, nil
	}
}

func (t *tap) Controls() []devices.Control { return nil }

func (t *tap) Field() {
	t.link.dropStalled()
	t.watch.Field()
}

func (t *tap) Connect(port devices.Port) devices.Adapter {
	t.connect(port, func(p *wire.Packet) { t.follow(p) })
	t.watch = remote.NewWatch(t.host)
	return &tapAdapter{link: t.link}
}

// tapAdapter gives the second pair of a four-wire line a decoder of its own.
type tapAdapter struct {
	*link

	toUnit wire.Decoder
}

func (a *tapAdapter) Receive(direction devices.Direction, symbols []devices.Symbol) {
	if direction != devices.ToUnit {
		a.link.Receive(direction, symbols)
		return
	}
	for _, s := range symbols {
		if packet, _ := a.toUnit.Feed(s); packet != nil { // faults on this side are the traffic view's to show
			a.hear(packet)
		}
	}
	a.pump()
}

// controller polls and commands a real unit, speaking as a keyboard.
type controller struct {
	follower

	driver  *remote.Driver
	stick   Stick
	poll    exchange
	open    *exchange // the one that began last
	waiting *exchange // the newest command, until it begins
}

func remoteOf(newMirror func(devices.Host) mirror) func(devices.Host) (devices.Device, error) {
	return func(host devices.Host) (devices.Device, error) {
		c := &controller{follower: follower{host: host, mirror: newMirror(host)}}
		host.Track("stick", &c.stick)
		return c, nil
	}
}

func (c *controller) Connect(port devices.Port) devices.Adapter {
	c.connect(port, c.hear)
	c.driver = remote.NewDriver(c.host, politePort{port, c.link}, c)
	c.watch, c.link.wake, c.waiting = c.driver.Watch, c.driver.Wake, nil
	return controllerAdapter{c.link, c.driver}
}

func (c *controller) Controls() []devices.Control { return c.mirror.controls(c.command, &c.stick) }

// command lets a joystick's position replace one that still waits for the line,
// so that the camera does not lag and a stop is not crowded out.
func (c *controller) command(m wire.Message) error {
	if c.waiting != nil && c.waiting.command.Op.Steers() && m.Op.Steers() {
		c.waiting.command = m
		return nil
	}
	c.waiting = &exchange{controller: c, command: m}
	err := c.driver.Command(c.waiting, remote.Repeat(!m.Op.Relative()))
	if err != nil {
		c.waiting = nil
	}
	return err
}

// Field implements [devices.Ticker].
func (c *controller) Field() {
	c.link.dropStalled()
	if c.driver.Field(); !c.driver.Up() {
		c.waiting, c.stick = nil, Stick{} // the driver has refused the one, and nobody can let go of the other
	}
}

func (c *controller) hear(p *wire.Packet) {
	if report, sound := c.follow(p); sound && c.open != nil && p.To == c.link.self && answers(report, c.open.command) {
		c.open.answered = true
	}
}

// Overhear implements [remote.Unit].
func (c *controller) Overhear(s devices.Symbol) { c.link.feed(s) }

// Poll implements [remote.Unit].
func (c *controller) Poll(n int) remote.Exchange {
	query, found := c.mirror.poll(n)
	if !found {
		return nil
	}
	c.poll = exchange{controller: c, command: query}
	return &c.poll
}

// exchange is a command and the wait for its answer.
type exchange struct {
	controller *controller
	command    wire.Message
	answered   bool
}

func (e *exchange) Begin() {
	c := e.controller
	c.open, e.answered = e, false
	if c.waiting == e {
		c.waiting = nil
	}
	c.link.ask(c.unit, e.command)
}

func (e *exchange) Hear(s devices.Symbol) remote.Progress {
	l := e.controller.link
	switch l.feed(s); {
	case e.answered:
		return remote.Done
	case l.decoder.BusyFor(l.self.Address):
		return remote.Continuing // a long report outlasts the time-out on a slow line
	default:
		return remote.Waiting
	}
}

// politePort is the port as the driver sees it: the line is its own only once
// it is quiet, and its time-outs share the port's one wake with the link's.
type politePort struct {
	devices.Port

	link *link
}

func (p politePort) Claim() bool            { return p.link.claim() }
func (p politePort) WakeAt(t time.Duration) { p.link.setDeadline(t) }
func (p politePort) Track(state any)        { p.link.host.Track("polls", state) }
func (p politePort) CancelWake()            { p.link.endExchange() }

type controllerAdapter struct {
	*link

	driver *remote.Driver
}

func (a controllerAdapter) Receive(direction devices.Direction, symbols []devices.Symbol) {
	a.arrive()
	a.driver.Receive(direction, symbols)
	a.pump()
}
