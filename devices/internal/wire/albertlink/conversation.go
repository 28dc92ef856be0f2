package albertlink

import (
	"slices"
	"strings"
)

// maxDue bounds the answers that a box can owe a host that does not wait.
const maxDue = 256

// Phase says how the host's next byte is read.
type Phase uint8

// The phases. A sleeping link takes jobs, as the operating system does.
const (
	TakingJobs Phase = iota
	Linked
	Asleep
)

// Kind is the part that a [Step] plays.
type Kind uint8

// The kinds of step, in the order that each exchange has them.
const (
	Stray Kind = iota + 1 // a byte with no meaning here

	JobCall
	JobResult
	ServingEnds

	StartCall
	StartGreeting
	StartTerms

	Padding // a 00 from the host with nothing on offer

	HostOpens
	BoxAccepts
	HostPayload
	BoxAnswers

	BoxOffers
	BoxOverruled // an offer that crossed the host's, which skips it
	HostAccepts
	BoxPayload
	HostAnswers
)

// Step is the least that one side says before the other may have to speak.
type Step struct {
	Kind Kind
	Code byte // of the job or event
	// Whole is set on the step that completes the opener's part of an event: its
	// payload, or the code or acknowledgement of one that has none.
	Whole bool
	// Payload is good until the same side's next byte.
	Payload Payload
	// Request is the payload that BoxAnswers answers.
	Request Payload
}

// turn is a step that is awaited.
type turn struct {
	Kind    Kind    `json:"kind,omitempty"`
	Code    byte    `json:"code,omitempty"`
	Layout  Layout  `json:"layout,omitempty"`
	Count   int     `json:"count,omitempty"`
	Request Payload `json:"request"`
}

// Conversation follows both sides of a line. The box, a host and a listener each
// feed one with every byte, their own included. It can be kept as JSON.
type Conversation struct {
	Phase   Phase    `json:"phase"`
	Flags   Flags    `json:"flags"`
	LinkJob Job      `json:"link_job"`
	Offer   BoxEvent `json:"offer"` // sent, and neither accepted nor overruled

	// These set the length of some results.
	HighRes bool               `json:"high_res"`
	Chosen  [len(choices)]bool `json:"chosen"`
	Serving bool               `json:"serving"`

	Host       turn   `json:"host"` // what the host is in the middle of
	HostReader reader `json:"host_reader"`
	Due        []turn `json:"due,omitempty"` // what the box owes, oldest first
	BoxReader  reader `json:"box_reader"`
}

// NewConversation returns that of a box that has just been switched on.
func NewConversation() Conversation { return Conversation{LinkJob: JobAlbertLink} }

// Idle reports whether no exchange is open.
func (c *Conversation) Idle() bool { return c.Host.Kind == 0 && len(c.Due) == 0 }

// Abandon forgets every exchange that is open. An offer stands.
func (c *Conversation) Abandon() {
	c.Host, c.Due, c.BoxReader.Layout = turn{}, c.Due[:0], ""
}

// Leave ends the link, or puts it to sleep.
func (c *Conversation) Leave(phase Phase) { c.Phase, c.Offer = phase, 0 }

// Reset is what a reset of the box does to the line.
func (c *Conversation) Reset() {
	c.Leave(TakingJobs)
	c.HighRes, c.Chosen = false, [len(choices)]bool{}
}

// FromHost takes a byte from the host, and returns the step that it completes.
func (c *Conversation) FromHost(b byte) (Step, bool) {
	switch {
	case c.Host.Kind != 0:
		if !c.HostReader.feed(b) {
			return Step{}, false
		}
		return c.hostFinished(), true
	case c.Serving && b == StopServing:
		c.Serving = false
		return Step{Kind: ServingEnds}, true
	case c.Serving:
		return Step{Kind: Stray, Code: b}, true
	case Job(b) == c.LinkJob && (c.Phase != Linked || HostEvent(b).String() == ""):
		c.Offer = 0
		c.owe(turn{Kind: StartGreeting, Layout: Greeting})
		c.await(StartTerms, b, Terms)
		return Step{Kind: StartCall, Code: b}, true
	case c.Phase == Linked:
		return c.hostBegins(b)
	case Job(b).String() == "":
		return Step{Kind: Stray, Code: b}, true
	case c.await(JobCall, b, Job(b).Request()):
		return c.hostFinished(), true
	default:
		return Step{}, false
	}
}

// await reports whether the host has nothing more to send for this step.
func (c *Conversation) await(kind Kind, code byte, layout Layout) bool {
	c.Host = turn{Kind: kind, Code: code}
	return c.HostReader.start(layout, 0)
}

func (c *Conversation) owe(t turn) {
	empty := t.Layout == "" || t.Layout == block && t.Count == 0
	if len(c.Due) < maxDue && (!empty || t.Kind == BoxAccepts) {
		c.Due = append(c.Due, t)
	}
}

func (c *Conversation) hostBegins(b byte) (Step, bool) {
	if offer := c.Offer; b == Acknowledge && offer != 0 {
		c.Offer = 0
		c.owe(turn{Kind: BoxPayload, Code: byte(offer), Layout: offer.Request(c.Flags)})
		if answer := offer.Answer(c.Flags); answer != "" {
			c.await(HostAnswers, byte(offer), answer)
		}
		return Step{Kind: HostAccepts, Code: byte(offer), Whole: offer.Request(c.Flags) == ""}, true
	}
	if b == Acknowledge {
		return Step{Kind: Padding}, true
	}
	event := HostEvent(b)
	if event.String() == "" {
		return Step{Kind: Stray, Code: b}, true
	}
	c.Offer = 0
	whole := c.await(HostPayload, b, event.Request())
	if event == HostNameCode {
		return Step{}, false
	}
	c.owe(turn{Kind: BoxAccepts, Code: b})
	if whole {
		c.hostFinished()
	}
	return Step{Kind: HostOpens, Code: b, Whole: whole}, true
}

func (c *Conversation) hostFinished() Step {
	step := Step{Kind: c.Host.Kind, Code: c.Host.Code, Payload: c.HostReader.Payload}
	c.Host = turn{}
	switch step.Kind {
	case JobCall:
		c.called(Job(step.Code), step.Payload)
	case HostPayload:
		step.Whole = true
		c.requested(HostEvent(step.Code), step.Payload)
	case StartTerms:
		c.Phase, c.Flags = TakingJobs, Flags(step.Payload.Byte(1))&KnownFlags
		if step.Payload.Byte(0) != 0 {
			c.Phase = Linked
		}
	}
	return step
}

func (c *Conversation) called(job Job, args Payload) {
	result := turn{Kind: JobResult, Code: byte(job), Layout: job.Answer()}
	switch job {
	case JobReset:
		if kind := args.Byte(0); kind == SoftReset || kind == HardReset {
			c.Reset()
		}
	case JobNameCode:
		c.lookedUp(args)
		return
	case JobMultipleSetup:
		for i := range c.Chosen {
			c.Chosen[i] = args.Byte(i) != 0
		}
	case JobMultipleServer:
		c.Serving = true
		return
	case JobHighResADC, JobLowResADC:
		c.HighRes = job == JobHighResADC
	case JobMultipleRead:
		result.Count = c.chosenLength()
	case JobReadADC, JobForcedADCRead:
		result.Count = c.readingLength()
	case JobReadADCs:
		result.Count = len(Ports{}.Analogue) * c.readingLength()
	case JobUploadData:
		result.Count = args.Word(2)
	}
	c.owe(result)
}

func (c *Conversation) readingLength() int { return 1 + int(Flag(c.HighRes)) }

func (c *Conversation) chosenLength() (length int) {
	for i, chosen := range c.Chosen {
		if chosen && i < len(Ports{}.Analogue) {
			length += c.readingLength()
		} else if chosen {
			length++
		}
	}
	return length
}

// IsEngine reports whether NameCode was asked for AlbertLink.
func IsEngine(name Payload) bool { return strings.EqualFold(name.Text(0), EngineName) }

func (c *Conversation) lookedUp(name Payload) {
	if !IsEngine(name) {
		c.Leave(TakingJobs)
	}
	c.owe(turn{Kind: JobResult, Code: byte(JobNameCode), Layout: oneByte, Request: name.Clone()})
}

func (c *Conversation) requested(event HostEvent, payload Payload) {
	switch event {
	case HostNameCode:
		c.lookedUp(payload)
		return
	case HostSetup:
		c.Flags = Flags(payload.Byte(0)) & KnownFlags
	case HostQuit:
		c.Leave(TakingJobs)
	case HostSleep:
		c.Leave(Asleep)
	}
	c.owe(turn{Kind: BoxAnswers, Code: byte(event), Layout: event.Answer(c.Flags), Request: payload.Clone()})
}

// FromBox takes a byte from the box, and returns the step that it completes.
func (c *Conversation) FromBox(b byte) (Step, bool) {
	if len(c.Due) == 0 && c.Serving {
		c.owe(turn{Kind: JobResult, Code: byte(JobMultipleServer), Layout: block, Count: c.chosenLength()})
	}
	if len(c.Due) == 0 {
		if c.Phase != Linked || BoxEvent(b).String() == "" {
			return Step{Kind: Stray, Code: b}, true
		}
		c.Offer = BoxEvent(b)
		return Step{Kind: BoxOffers, Code: b}, true
	}
	due := c.Due[0]
	step := Step{Kind: due.Kind, Code: due.Code, Request: due.Request, Whole: due.Kind == BoxPayload}
	if due.Kind == BoxAccepts && b != Acknowledge {
		return Step{Kind: BoxOverruled, Code: b}, true
	}
	if due.Kind != BoxAccepts {
		if c.BoxReader.Layout == "" {
			c.BoxReader.start(due.Layout, due.Count)
		}
		if !c.BoxReader.feed(b) {
			return Step{}, false
		}
		step.Payload = c.BoxReader.Payload
	}
	c.Due = slices.Delete(c.Due, 0, 1)
	if step.Kind == JobResult {
		return c.resulted(step), true
	}
	return step, true
}

func (c *Conversation) resulted(step Step) Step {
	switch job, named := Job(step.Code), Job(step.Payload.Byte(0)); {
	case job == JobNameCode && IsEngine(step.Request) && (named.String() == "" || named == JobAlbertLink):
		c.LinkJob = named
	case job == JobCredits && step.Payload.Text(0) == "":
		// No box has empty credits. A listener has joined a link that was already
		// up, and this is GetPorts, which has the same number, being acknowledged.
		c.Phase = Linked
		c.requested(HostGetPorts, Payload{})
		return Step{Kind: BoxAccepts, Code: byte(HostGetPorts)}
	}
	return step
}
