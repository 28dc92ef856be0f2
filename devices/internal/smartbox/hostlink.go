package smartbox

import (
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/smartbox/terminal"
	wire "fieldrack/devices/internal/wire/albertlink"
)

const (
	// searchRest is the wait between attempts to start the link. Whatever comes
	// during it is the end of a broken exchange, and is thrown away.
	searchRest = 500 * time.Millisecond
	// grace is how long a late reply is still waited for. With no frames, the only
	// way on from a lost reply is to start the link again, so that is put off.
	grace          = time.Second
	sensorInterval = time.Second
	// offerGap is the characters of silence that follow each of our events. The box
	// offers its own only then, and a host that spoke at once would always overrule it.
	offerGap = 2
)

// stage is how far a host has got with starting the link.
type stage uint8

const (
	resting stage = iota
	starting
	linked
)

// hostAdapter keeps the controller's port apart from its other duties.
type hostAdapter struct{ c *controller }

func (a hostAdapter) Receive(_ devices.Direction, symbols []devices.Symbol) {
	c := a.c
	for _, s := range symbols {
		switch {
		case c.Stage == resting:
		case !s.IsPlain():
			c.port.Report(devices.Garbled, "a BREAK or a parity error")
			c.restart()
		default:
			step, complete := c.known.Talk.FromBox(s.Byte())
			if step.Kind != wire.BoxOverruled && step.Kind != wire.Stray {
				c.allow(0)
			}
			if complete {
				c.take(step)
			}
		}
	}
	c.next()
}

// Wake implements [devices.Waker].
func (a hostAdapter) Wake() { a.c.next() }

func (c *controller) Field() {
	c.tick()
	c.answerOverdue()
	switch late := c.host.Now() - c.Deadline; {
	case c.Stage == resting || c.known.Talk.Idle() || late <= 0:
	case !c.Late:
		c.Late = true
		c.port.Report(devices.Unanswered, "no reply in time")
	case late > grace:
		c.NoEngine = false
		c.restart()
	}
	c.next()
}

// restart gives up the link. No command is tried again, since nothing says
// whether the box took it. NameCode then finds the box in whatever phase it is.
func (c *controller) restart() {
	for len(c.Errands) > 0 {
		c.endErrand(errDown)
	}
	c.hostState = hostState{Deadline: c.host.Now() + searchRest, LastID: c.LastID, NoEngine: c.NoEngine}
	c.known.Talk = wire.NewConversation()
}

// allow starts the time-out again, with time for the line to carry what was sent.
func (c *controller) allow(sent int) {
	config := c.port.Config()
	limit := time.Duration(config.Settings.Int("reply_timeout_ms")) * time.Millisecond
	c.Deadline, c.Late = c.host.Now()+limit+config.Line.Duration(sent)+config.Medium.Jitter(), false
}

// say sends a code, if there is one, and a payload. It returns the last step that
// they complete.
func (c *controller) say(layout wire.Layout, payload wire.Payload, code ...byte) (last wire.Step) {
	c.out = layout.Append(devices.AppendBytes(c.out[:0], code...), payload)
	for _, s := range c.out {
		if step, complete := c.known.Talk.FromHost(s.Byte()); complete {
			last = step
		}
	}
	if len(c.out) > 0 {
		c.port.Send(c.out)
		c.allow(len(c.out))
	}
	return last
}

func (c *controller) take(step wire.Step) {
	talk := &c.known.Talk
	switch step.Kind {
	case wire.Stray:
		c.port.Report(devices.Garbled, "it starts no event")
	case wire.JobResult:
		c.port.Report(devices.Answered, "")
		c.call(step.Payload.Byte(0))
	case wire.StartGreeting:
		c.start(wire.Flags(step.Payload.Byte(1)))
	case wire.BoxAccepts:
		if c.Current.Event.Request() != "" {
			c.say(c.Current.Event.Request(), c.Current.Payload)
		}
		c.noteRequest(c.Current)
		if c.Current.Event.Answer(talk.Flags) == "" {
			c.port.Report(devices.Answered, "")
			c.finished(wire.Payload{})
		}
	case wire.BoxAnswers:
		c.noteAnswer(step)
		c.finished(step.Payload)
	case wire.BoxPayload:
		c.hear(wire.Notice{Event: wire.BoxEvent(step.Code), Payload: step.Payload})
	}
}

// call starts the engine by the number that NameCode gave. A box that was still
// linked may have offered an event just before, so a number that could be an
// offer is believed only when it comes twice.
func (c *controller) call(job byte) {
	doubtful := wire.BoxEvent(job).String() != "" && job != c.Doubted
	c.NoEngine = job == 0
	if doubtful || wire.Job(job) != c.known.Talk.LinkJob {
		c.restart()
		c.Doubted = job
		return
	}
	c.say("", wire.Payload{}, job)
}

func (c *controller) start(known wire.Flags) {
	c.port.Report(devices.Answered, "")
	wanted := terminal.Flags
	if c.port.Config().ReadOnly {
		wanted &^= wire.NewTrace | wire.Prompts // they would have the box wait for our word
	}
	c.say(wire.Terms, wire.Bytes(1, byte(known&wanted)))
	c.Stage = linked
	c.read(request(wire.HostVersion))
	c.altered(wire.AlteredProcedures | wire.AlteredLabels)
}

func (c *controller) hear(n wire.Notice) {
	c.noteNotice(n)
	switch n.Event {
	case wire.BoxAltered:
		c.altered(n.Byte(0))
	case wire.BoxEdit:
		c.reread(n.Text(0))
	}
	if answer, layout := c.terminal.Hear(n), n.Event.Answer(c.known.Talk.Flags); layout != "" {
		c.say(layout, answer)
	}
}

// next speaks if the line is free. Commands come first, so that Escape gets
// through; then the poll, which a program that prints must not starve; then
// the box's offer; and last the reading of procedures.
func (c *controller) next() {
	talk, now := &c.known.Talk, c.host.Now()
	switch {
	case c.Stage == resting && now >= c.Deadline:
		c.Stage = starting
		c.say(wire.JobNameCode.Request(), wire.Texts(wire.EngineName), byte(wire.JobNameCode))
	case c.Stage != linked || !talk.Idle():
	case len(c.Errands) > 0 && !c.overdue():
		c.OnErrand = true
		c.begin(c.Errands[0].Requests[0])
	case now < c.ListenTo && talk.Offer == 0:
		c.port.WakeAt(c.ListenTo)
	case now >= c.PollAt:
		c.poll()
	case talk.Offer != 0 && (len(c.Reading) == 0 || !c.ReadNext) && !c.declines(talk.Offer):
		c.ReadNext, c.Declined = true, 0
		if step := c.say("", wire.Payload{}, wire.Acknowledge); step.Whole {
			c.hear(wire.Notice{Event: wire.BoxEvent(step.Code)})
		}
	case len(c.Reading) > 0:
		r := c.Reading[0]
		c.Reading, c.ReadNext = slices.Delete(c.Reading, 0, 1), false
		c.begin(r)
	}
}

// declines reports whether an offer is left for another host, and says so once.
// A read-only panel gives a program nothing to act on. It takes Inkey, since "no
// key" is nothing, and a loop that looks for one would otherwise stand still.
func (c *controller) declines(offer wire.BoxEvent) bool {
	needsAnswer := offer == wire.BoxFile || offer != wire.BoxInkey && offer.Answer(c.known.Talk.Flags) != ""
	if !needsAnswer || !c.port.Config().ReadOnly {
		return false
	}
	if c.Declined != offer {
		c.Declined = offer
		c.terminal.Say(terminal.Fault, "This panel is read-only, so another host must answer the program's "+offer.String())
	}
	return true
}

// overdue reports whether a long errand has kept the poll waiting.
func (c *controller) overdue() bool { return c.host.Now() > c.PollAt+sensorInterval/2 }

func (c *controller) poll() {
	now, event := c.host.Now(), wire.HostGetPorts
	c.PollAt = now + time.Duration(c.port.Config().Settings.Int("poll_ms"))*time.Millisecond
	if now >= c.SensorAt {
		c.SensorAt, event = now+sensorInterval, wire.HostGetPS
	}
	c.begin(wire.Request{Event: event})
}

func (c *controller) begin(r wire.Request) {
	c.Current = r
	c.say("", wire.Payload{}, byte(r.Event))
}
