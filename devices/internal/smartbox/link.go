package smartbox

import (
	"time"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/albertlink"
)

const (
	// startLimit is how long a host has to answer the greeting.
	startLimit = 10 * time.Second
	// paddingTime is how long offers wait after a SteadyLine. SmartMove.NET ends
	// its line with CR as a 32-bit number, and the three 00 would accept them unseen.
	paddingTime = 30 * time.Millisecond
)

// link is the emulated box's end of the serial line.
type link struct {
	linkState

	box  *box
	port devices.Port
	out  []devices.Symbol
}

type linkState struct {
	Talk  wire.Conversation
	Heard time.Duration // the host's last byte

	// Present is set while events go to the serial host.
	Present bool
	Queue   []wire.Notice
	Offered time.Duration
	// Hushed holds offers back after NameCode, when the host expects a greeting.
	Hushed bool
	// CalmUntil holds them back while a host may still be padding a SteadyLine.
	CalmUntil time.Duration
}

func newLink(b *box, port devices.Port) *link {
	l := &link{box: b, port: port, linkState: linkState{Talk: wire.NewConversation()}}
	port.Track(&l.linkState)
	return l
}

func (l *link) Receive(_ devices.Direction, symbols []devices.Symbol) {
	l.Heard = l.box.host.Now()
	for _, s := range symbols {
		if !s.IsPlain() {
			l.port.Report(devices.Garbled, "a BREAK or a parity error")
			l.Talk.Abandon()
			continue
		}
		l.Hushed = false
		if l.Talk.Phase == wire.Linked && !l.Present {
			l.takeOver()
		}
		was := l.Talk.Phase
		if step, complete := l.Talk.FromHost(s.Byte()); complete {
			l.take(step, was)
		}
	}
	l.offer()
	l.flush()
}

// Hangup puts the link to sleep, so that the next host can open with job 1.
func (l *link) Hangup() {
	if l.Talk.Phase == wire.Linked {
		l.drop(wire.Asleep)
	}
	l.Talk.Abandon()
	l.Talk.Serving = false
}

// drop ends the link, or puts it to sleep, and gives the panel the events.
func (l *link) drop(phase wire.Phase) {
	l.Talk.Leave(phase)
	l.Talk.Abandon()
	l.Talk.Serving = false
	l.letGo()
}

// quit ends the engine, and the program with it.
func (l *link) quit() {
	l.box.machine.Halt()
	l.box.terminal.Dismiss()
	l.letGo()
}

func (l *link) letGo() {
	if l.Present {
		l.Present = false
		l.box.handToPanel(l.Queue)
	}
	l.Queue = nil
}

// say adds to what will be sent. The box follows its own words too.
func (l *link) say(layout wire.Layout, payload wire.Payload) {
	start := len(l.out)
	l.out = layout.Append(l.out, payload)
	for _, s := range l.out[start:] {
		l.Talk.FromBox(s.Byte())
	}
}

func (l *link) sayByte(b byte) {
	l.out = devices.AppendBytes(l.out, b)
	l.Talk.FromBox(b)
}

func (l *link) flush() {
	if len(l.out) > 0 {
		l.port.Send(l.out)
		l.out = l.out[:0]
	}
}

func (l *link) take(step wire.Step, was wire.Phase) {
	switch step.Kind {
	case wire.Stray:
		l.port.Report(devices.Garbled, "it starts no job or event")
	case wire.Padding:
		l.port.Report(devices.Answered, "")
	case wire.JobCall:
		l.serveJob(step, was)
	case wire.ServingEnds:
		l.port.Report(devices.Obeyed, step.String())
	case wire.StartCall:
		l.port.Report(devices.Answered, "")
		l.say(wire.Greeting, wire.Bytes(wire.Release, byte(wire.KnownFlags)))
	case wire.StartTerms:
		l.port.Report(devices.Obeyed, step.String())
		l.start()
	case wire.HostOpens, wire.HostPayload:
		if step.Kind == wire.HostOpens {
			l.CalmUntil = 0
			l.sayByte(wire.Acknowledge)
		}
		if step.Whole {
			l.serveEvent(wire.Request{Event: wire.HostEvent(step.Code), Payload: step.Payload}, was)
		}
	case wire.HostAccepts:
		l.port.Report(devices.Answered, "")
		l.sendOffered()
	case wire.HostAnswers:
		l.port.Report(devices.Answered, "")
		l.box.machine.Answer(wire.BoxEvent(step.Code), step.Payload)
	}
	l.box.advance()
}

func (l *link) start() {
	if l.Talk.Phase != wire.Linked {
		l.quit()
		return
	}
	l.box.space.Altered = 0
	l.remove(func(n wire.Notice) bool { return !isOutput(n) })
	if l.box.machine.Tracing {
		l.Queue = append(l.Queue, wire.Notice{Event: wire.BoxTraceFl, Payload: wire.Bytes(1)})
	}
	l.takeOver()
}

func (l *link) serveJob(step wire.Step, was wire.Phase) {
	job := wire.Job(step.Code)
	if job == wire.JobNameCode {
		l.nameCode(step.Payload, was)
		return
	}
	answer, isQuery, err := l.box.read(job, step.Payload)
	if !isQuery {
		answer, err = l.box.obey(job, step.Payload)
	}
	if !l.reported(isQuery, err) {
		l.port.Report(devices.Obeyed, step.String())
	}
	if job != wire.JobMultipleServer {
		l.say(job.Answer(), answer)
	}
}

// nameCode ends an engine that is linked or asleep, unless it is asked for.
func (l *link) nameCode(name wire.Payload, was wire.Phase) {
	if was == wire.TakingJobs || wire.IsEngine(name) {
		l.port.Report(devices.Answered, "")
	} else {
		l.port.Report(devices.Obeyed, "Quit AlbertLink, by NameCode for another job")
		l.quit()
	}
	l.Hushed = true
	l.sayByte(byte(wire.JobNamed(name.Text(0))))
}

func (l *link) serveEvent(r wire.Request, was wire.Phase) {
	if r.Event == wire.HostNameCode {
		l.nameCode(r.Payload, was)
		return
	}
	answer, err := l.box.serve(r)
	if !l.reported(queries[r.Event] != nil, err) {
		l.port.Report(devices.Obeyed, r.String())
		l.box.store()
	}
	l.say(r.Event.Answer(l.Talk.Flags), answer)
	switch r.Event {
	case wire.HostSetup:
		l.refit()
	case wire.HostSteadyLine:
		l.CalmUntil = l.Heard + paddingTime + l.port.Config().Medium.Jitter()
	}
	if l.Talk.Phase != wire.Linked {
		l.letGo()
	}
}

// reported reports a refusal or a query, which need no words to be made.
func (l *link) reported(isQuery bool, err error) bool {
	if err != nil {
		l.port.Report(devices.Refused, err.Error())
	} else if isQuery {
		l.port.Report(devices.Answered, "")
	}
	return isQuery || err != nil
}

// watch does what the passing of time asks for, once a field.
func (l *link) watch() {
	now := l.box.host.Now()
	limit := wire.StallLimit
	if l.Talk.Host.Kind == wire.StartTerms {
		limit = startLimit
	}
	switch {
	case l.Talk.Serving:
		l.say(wire.JobMultipleServer.Answer(), l.box.bytes(l.box.appendChosen(l.box.answer[:0])))
	case !l.Talk.Idle() && now-l.Heard > limit:
		l.stalled()
	case l.Present && (l.Talk.Offer != 0 || l.Hushed) && now-max(l.Heard, l.Offered) > patience:
		l.Present = false
		l.withdraw()
		l.box.handToPanel(nil)
	}
}

// stalled gives up on a host that stopped in mid-message.
func (l *link) stalled() {
	l.port.Report(devices.Garbled, "the rest of the message never came")
	open := l.Talk.Host
	l.Talk.Abandon()
	switch {
	case open.Kind == wire.HostPayload && open.Code == byte(wire.JobVersion):
		// Setup has the number of job 1, which a new host opens with. The old one
		// went without a word, as it can on a real serial port.
		l.drop(wire.Asleep)
	case open.Kind == wire.HostAnswers:
		l.box.machine.AskAgain()
	}
}
