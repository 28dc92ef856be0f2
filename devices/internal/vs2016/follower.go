package vs2016

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/remote"
	wire "fieldrack/devices/internal/wire/vs2016"
)

// follower is what is known of a real switcher, from its replies alone.
type follower struct {
	port    devices.Port
	watch   *remote.Watch
	decoder wire.Decoder
	known   struct {
		Reported bool
		Input    int
	}
}

func (f *follower) State() any {
	state := State{Machine: f.port.Config().Address}
	if f.known.Reported {
		state.Input = new(f.known.Input)
	}
	return state
}

func (f *follower) Status() devices.Status {
	if !f.known.Reported {
		return devices.Status{Summary: "Not heard yet"}
	}
	return devices.Status{Summary: summary(f.known.Input)}
}

// follow takes a symbol from the switchers' side of the line, and reports
// whether it completed a report of this machine's input.
func (f *follower) follow(s devices.Symbol) bool {
	m, complete, err := f.decoder.Feed(s)
	if err != nil {
		f.port.Report(devices.Garbled, err.Error())
	}
	if !complete || !m.Reply {
		return false
	}
	if m.Machine != f.port.Config().Address {
		f.port.Report(devices.Ignored, "it is from another machine number")
		return false
	}
	f.watch.Heard()
	input, tells := m.Input()
	if tells && (!f.known.Reported || input != f.known.Input) {
		f.known.Reported, f.known.Input = true, input
		f.port.Report(devices.Obeyed, summary(input))
	} else {
		f.port.Report(devices.Answered, "")
	}
	return tells
}

// tap follows a switcher that someone else controls.
type tap struct {
	follower

	host devices.Host
}

func newTap(host devices.Host) (devices.Device, error) {
	t := &tap{host: host}
	host.Track("known", &t.known)
	return t, nil
}

func (t *tap) Controls() []devices.Control { return nil }
func (t *tap) Field()                      { t.watch.Field() }

func (t *tap) Connect(port devices.Port) devices.Adapter {
	t.port, t.watch = port, remote.NewWatch(t.host)
	return tapAdapter{t}
}

type tapAdapter struct{ tap *tap }

func (a tapAdapter) Receive(direction devices.Direction, symbols []devices.Symbol) {
	if direction == devices.ToUnit {
		return // a command proves nothing until the switcher repeats it
	}
	for _, s := range symbols {
		a.tap.follow(s)
	}
}

// controller polls and commands a real switcher.
type controller struct {
	follower

	host   devices.Host
	driver *remote.Driver
	poll   request
}

func newRemote(host devices.Host) (devices.Device, error) {
	c := &controller{host: host}
	host.Track("known", &c.known)
	return c, nil
}

func (c *controller) Connect(port devices.Port) devices.Adapter {
	c.port, c.driver = port, remote.NewDriver(c.host, port, c)
	c.watch = c.driver.Watch
	c.poll = c.request(wire.Message{Machine: port.Config().Address, Command: wire.GetStatus})
	return c.driver
}

func (c *controller) Controls() []devices.Control {
	return frontKeys(func(input int) error {
		return c.driver.Command(new(c.request(wire.Route(c.port.Config().Address, input))), remote.UntilHeard)
	})
}

func (c *controller) Overhear(s devices.Symbol) { c.follow(s) }

func (c *controller) Poll(n int) remote.Exchange {
	if n > 0 {
		return nil
	}
	return &c.poll
}

func (c *controller) request(m wire.Message) request {
	return request{follower: &c.follower, symbols: m.Append(nil)}
}

// request is a message that the switcher answers with its input.
type request struct {
	follower *follower
	symbols  []devices.Symbol
}

func (r *request) Begin() { r.follower.port.Send(r.symbols) }

func (r *request) Hear(s devices.Symbol) remote.Progress {
	if r.follower.follow(s) {
		return remote.Done
	}
	return remote.Waiting
}
