package dveous

import (
	"errors"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/remote"
	"fieldrack/devices/internal/wire/sony"
	"fieldrack/devices/timecode"
)

var (
	errNotDVEOUS  = errors.New("the deck has not said that it is a DVEOUS, and any other would take a recall for a cue")
	errNoPosition = errors.New("the deck has reported no position to jog from")
)

var dveousType = sony.New(sony.DeviceType, sony.DVEOUSType>>8, sony.DVEOUSType&0xFF)

// sonyRemote is the controller of a deck.
type sonyRemote struct {
	*sonyReader

	driver  *remote.Driver
	decoder sony.Decoder
	out     [sony.MaxFrame]devices.Symbol
	poll    sonyExchange

	asked struct {
		Next    int  // in sonyPolls
		Type    bool // since the link came up
		NoSpeed bool // the deck has no SpeedSense
	}
}

// sonyPolls is a round of queries. The two that always matter come first, since
// a query that fails ends its round.
var sonyPolls = []struct {
	request sony.Message
	wanted  func(*sonyRemote) bool
}{
	{sony.New(sony.StatusSense, sony.StatusSize), nil},
	{sony.New(sony.CurrentTimeSense, sony.WantLTC|sony.WantVITC), nil},
	{sony.New(sony.CurrentTimeSense, sony.WantTimer1), func(r *sonyRemote) bool { return !r.hasTimeCode() }},
	{sony.New(sony.DeviceTypeRequest), func(r *sonyRemote) bool { return !r.asked.Type }},
	{sony.New(sony.SpeedSense), func(r *sonyRemote) bool { return r.needsSpeed() && !r.asked.NoSpeed }},
}

func newSonyRemote(f *follower) (commander, devices.Adapter) {
	r := &sonyRemote{sonyReader: newSonyReader(f)}
	r.driver = remote.NewDriver(f.host, f.port, r)
	f.host.Track("sony polls", &r.asked)
	return r, r.driver
}

// Poll implements [remote.Unit].
func (r *sonyRemote) Poll(n int) remote.Exchange {
	if n == 0 {
		r.asked.Next = 0
	}
	if !r.driver.Up() {
		r.forgetDeck()
	}
	for r.asked.Next < len(sonyPolls) {
		poll := sonyPolls[r.asked.Next]
		if r.asked.Next++; poll.wanted == nil || poll.wanted(r) {
			r.poll = sonyExchange{r, poll.request}
			return &r.poll
		}
	}
	return nil
}

// forgetDeck follows a silence, after which another deck may be plugged in.
func (r *sonyRemote) forgetDeck() {
	r.asked.Type, r.asked.NoSpeed, r.state.Type = false, false, sony.Message{}
	if r.reported.Deck.Type != "" {
		r.reported.Deck.Type = ""
		r.host.Changed()
	}
}

// Overhear implements [remote.Unit]. A deck never speaks unasked.
func (r *sonyRemote) Overhear(devices.Symbol) {}

func (r *sonyRemote) command(m sony.Message, repeat remote.Repeat) error {
	return r.driver.Command(&sonyExchange{r, m}, repeat)
}

func (r *sonyRemote) run(motion machine.Motion, speed int) error {
	return r.command(map[machine.Motion]sony.Message{
		machine.Stopped:     sony.New(sony.Stop),
		machine.Playing:     sony.New(sony.Play),
		machine.FastForward: sony.New(sony.FastForward),
		machine.Rewind:      sony.New(sony.Rewind),
		machine.Var:         sony.NewSpeed(sony.VarForward, speed),
		machine.Shuttle:     sony.NewSpeed(sony.ShuttleForward, speed),
	}[motion], remote.UntilHeard)
}

func (r *sonyRemote) cue(code timecode.Code) error {
	return r.command(sony.NewTime(sony.CueUp, code, false), remote.UntilHeard)
}

// jog steps by a frame, which is the least that the protocol can. Further than
// that it cues, counting from the position last reported.
func (r *sonyRemote) jog(fields int) error {
	switch position := r.reported.Position; {
	case fields == 0:
		return r.run(machine.Stopped, 0)
	case fields > 0 && fields <= fieldsPerFrame:
		return r.command(sony.New(sony.StepForward), remote.Once)
	case fields < 0 && fields >= -fieldsPerFrame:
		return r.command(sony.New(sony.StepReverse), remote.Once)
	case position.Known:
		return r.cue(r.rate().FieldCode(int64(position.Value + fields)))
	default:
		return errNoPosition
	}
}

func (r *sonyRemote) recall(register int) error {
	if r.state.Type != dveousType {
		return errNotDVEOUS
	}
	return r.command(sony.LoadEffect(register), remote.UntilHeard)
}

// sonyExchange is one request and its one reply.
type sonyExchange struct {
	*sonyRemote

	request sony.Message
}

func (e *sonyExchange) Begin() {
	e.decoder = sony.Decoder{Replies: true}
	e.ask(e.request)
	e.port.Send(e.request.Append(e.out[:0]))
}

func (e *sonyExchange) Hear(s devices.Symbol) remote.Progress {
	m, fault, ended := e.decoder.Feed(s)
	switch {
	case !ended:
		return remote.Waiting
	case fault != 0:
		e.port.Report(devices.Garbled, sonyFaultWords[fault])
		return remote.Failed
	case !m.Code.IsReply():
		e.port.Report(devices.Garbled, "a command came in place of a reply: is the line looped back?")
		return remote.Waiting
	case m.Code == sony.Nak && sony.Fault(m.Data[0]) != sony.Undefined:
		e.port.Report(devices.Garbled, "the deck answered "+m.String())
		return remote.Failed
	}
	e.read(m)
	if !m.Answers(e.request) {
		return remote.Waiting // it is the late answer to an earlier request
	}
	e.asked.Type = e.asked.Type || e.request.Code == sony.DeviceTypeRequest
	e.asked.NoSpeed = e.asked.NoSpeed || e.request.Code == sony.SpeedSense && m.Code != sony.SpeedData
	return remote.Done
}
