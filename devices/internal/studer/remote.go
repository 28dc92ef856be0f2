package studer

import (
	"slices"

	"fieldrack/devices"
	"fieldrack/devices/internal/remote"
	"fieldrack/devices/internal/wire/esbus"
	wire "fieldrack/devices/internal/wire/studer"
)

// A round of polls reads the tallies that move, and a few of the rest in turn.
// Each READ has a block to itself, as the manual advises.
var (
	everyRound = []wire.Tally{wire.Motion, wire.Timer, wire.Velocity, wire.Recording}
	inTurn     = []wire.Tally{
		wire.Rehearse, wire.Ready, wire.Speed, wire.Lockout, wire.Monitor, wire.AutoInput, wire.Mute, wire.Lifter,
		wire.Capstan, wire.TimerSource, wire.InternalCode, wire.ExternalCode, wire.CodeRate, wire.LeaderStop,
		wire.LeaderOffset, wire.TapeColour, wire.StartControl, wire.VerticalLifter, wire.EquipmentType,
	}
)

const turnsPerRound = 3

// controller polls and commands a real recorder.
type controller struct {
	follower

	panel  *panel
	bus    *esbus.Controller
	driver *remote.Driver

	slow    []wire.Tally // those of inTurn that the model has
	queries map[wire.Tally]remote.Exchange
	last    *order // the latest command
	plan    struct {
		Turn int // the index in slow of the next to read
		// Asked holds settings that were sent and are not read back yet. Keys that
		// turn a setting over start from these; the state never shows them.
		Asked map[wire.Tally]int
	}
}

func (s *spec) newRemote(host devices.Host) (devices.Device, error) {
	c := &controller{}
	c.follow(s, host)
	c.slow = slices.DeleteFunc(slices.Clone(inTurn), func(t wire.Tally) bool { return !s.features.Tells(t) })
	c.plan.Asked = map[wire.Tally]int{}
	host.Track("plan", &c.plan)
	var err error
	c.panel, err = newPanel(s, host, c)
	return c, err
}

func (c *controller) Connect(port devices.Port) devices.Adapter {
	c.port, c.bus, c.last = port, esbus.NewController(port, c.reply), nil
	c.queries = map[wire.Tally]remote.Exchange{}
	for _, tally := range slices.Concat(everyRound, c.slow) {
		c.queries[tally] = c.bus.Query(wire.Message(c.features, wire.Ask(tally)))
	}
	c.driver = remote.NewDriver(c.host, port, c)
	return c.driver
}

func (c *controller) Controls() []devices.Control {
	return append(c.panel.controls(), c.panel.toggle("lockout", "Disables the real recorder's own keys.", wire.SetLockout))
}

func (c *controller) State() any {
	s := c.state()
	c.panel.show(&s)
	return s
}

// Overhear implements [remote.Unit]. A tributary never speaks unasked.
func (c *controller) Overhear(devices.Symbol) {}

// Poll implements [remote.Unit].
func (c *controller) Poll(n int) remote.Exchange {
	c.last = nil // polls wait for commands, so none is waiting
	switch {
	case n < len(everyRound):
		return c.queries[everyRound[n]]
	case n < len(everyRound)+turnsPerRound:
		tally := c.slow[c.plan.Turn%len(c.slow)]
		c.plan.Turn = (c.plan.Turn + 1) % len(c.slow)
		return c.queries[tally]
	default:
		return nil
	}
}

func (c *controller) reply(message []byte) {
	c.Reply(message)
	if c.last != nil {
		return // this reply is older than a command that is waiting
	}
	for _, item := range c.items {
		delete(c.plan.Asked, item.Tally)
	}
}

// allow implements [deck]. Local lockout is for the recorder's keys, not for ours.
func (c *controller) allow() error { return nil }

// setting implements [deck].
func (c *controller) setting(tally wire.Tally) (int, bool) {
	if value, asked := c.plan.Asked[tally]; asked {
		return value, true
	}
	return c.tally(tally)
}

// send implements [deck]. While a wheel or a slider is dragged, each new rate
// takes the place of one that is still waiting, and so does the stop at the end.
func (c *controller) send(items ...wire.Item) error {
	next := &order{controller: c, items: items}
	if c.last != nil && c.last.yieldsTo(next) {
		*c.last = *next
	} else if err := c.driver.Command(next, next.repeat()); err != nil {
		return err
	} else {
		c.last = next
	}
	for _, item := range items {
		c.expect(item)
	}
	return nil
}

// expect notes what a keyword asks for, and has it read back in the next round.
func (c *controller) expect(item wire.Item) {
	tally := wire.Tally(item.Keyword)
	switch item.Keyword {
	case wire.Stop, wire.Play, wire.VariablePlay, wire.Forward, wire.Rewind, wire.Locate:
		c.panel.dropWheel()
		c.plan.Asked[wire.Motion] = wire.MotionValue(item.Keyword, wire.Trying)
		if item.Keyword == wire.VariablePlay {
			c.plan.Asked[wire.Motion] = wire.MotionValue(item.Keyword, wire.Successful)
			c.plan.Asked[wire.Velocity] = item.Value
		}
	case wire.SetRehearse:
		if item.Value != wire.Rehearsing {
			c.plan.Asked[wire.Ready] = c.allTracks() * bit(item.Value == wire.AllReady)
		}
	}
	if turn := slices.Index(c.slow, tally); turn >= 0 {
		c.plan.Asked[tally] = item.Value
		c.plan.Turn = max(turn-1, 0) // Rehearse stands before Ready, and changes with it
	}
}

// order is a command on its way to the recorder.
type order struct {
	controller *controller
	items      []wire.Item
	exchange   remote.Exchange // nil until it has begun
}

func (o *order) Begin() {
	message := wire.Message(o.controller.features, o.items...)
	o.controller.Command(message)
	o.exchange = o.controller.bus.Command(message)
	o.exchange.Begin()
}

func (o *order) Hear(s devices.Symbol) remote.Progress { return o.exchange.Hear(s) }

func (o *order) yieldsTo(next *order) bool {
	waiting, keyword := o.items[0].Keyword, next.items[0].Keyword
	isRate := len(o.items) == 1 && (waiting == wire.AudibleFast || waiting == wire.VariablePlay)
	return o.exchange == nil && isRate && (keyword == waiting || keyword == wire.Stop)
}

// repeat holds back what depends on where the tape is when it arrives.
func (o *order) repeat() remote.Repeat {
	for _, item := range o.items {
		if item.Keyword == wire.Preset || item.Keyword == wire.PunchIn || item.Keyword == wire.CalibrateColour {
			return remote.Once
		}
	}
	return remote.UntilHeard
}
