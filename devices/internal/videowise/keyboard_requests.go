package videowise

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

const (
	// maxRequests is the most keys that wait for the line.
	maxRequests = 8
	// maxTries is how often a command that is safe to repeat is sent.
	maxTries = 3
	// replyTime is how long a device has to begin its answer.
	replyTime = 100 * time.Millisecond
	// patience is how long a request waits for the line. Twice that, and its tries,
	// must be less than the time for which a person waits for a control's answer.
	patience = 3 * time.Second
)

var (
	errBusy    = errors.New("too many keys are waiting for the bus")
	errNotSent = errors.New("the bus was busy for too long")
)

// request is a keyboard's command, from the key to the answer.
type request struct {
	Message wire.Message
	To      *wire.Party   // chosen when it is first sent, unless it is given
	Tries   int           // left
	Left    int           // the monitor to go back to, if it asks after one that does not exist
	Since   time.Duration // when it joined the queue

	done func(error) // nil if nobody waits for it
}

func (r *request) steers() bool { return r.Message.Op.Steers() }

func triesFor(op wire.Op) int {
	if op.Relative() {
		return 1
	}
	return maxTries
}

func (k *keyboard) enqueue(r request) {
	r.Since = k.host.Now()
	k.run.Requests = append(k.run.Requests, r)
	k.next()
}

// next sends the first request, if the line is free.
func (k *keyboard) next() {
	if k.run.Asked || len(k.run.Requests) == 0 || !k.link.claim() {
		return
	}
	r := &k.run.Requests[0]
	if r.To == nil {
		r.To = new(k.addressee(r.Message.Op))
	}
	k.run.Asked = true
	k.try(r)
}

func (k *keyboard) addressee(op wire.Op) wire.Party {
	if op.Kind() == wire.Matrix {
		return k.matrix()
	}
	camera := k.run.View.Camera
	if op.Steers() && k.run.Steered != 0 {
		camera = k.run.Steered
	}
	switch op {
	case wire.Move:
		k.run.Steered = camera
	case wire.Stop:
		k.run.Steered = 0
	}
	return k.link.table.Party(wire.Receiver, camera)
}

func (k *keyboard) try(r *request) {
	r.Tries--
	k.link.ask(*r.To, r.Message)
	k.awaitReply()
}

func (k *keyboard) awaitReply() {
	l := k.link
	l.setDeadline(max(k.host.Now(), l.run.Sent) + l.holdOff + replyTime + l.port.Config().Medium.Jitter())
}

// wake comes when the time for an answer is over, or the line may be free.
func (k *keyboard) wake() {
	l := k.link
	switch {
	case !k.run.Asked && len(k.run.Requests) == 0:
		l.port.Release() // our turn may have come after the work has gone
	case !k.run.Asked:
		k.next()
	case l.decoder.BusyFor(l.self.Address) && k.host.Now()-k.run.Requests[0].Since < 2*patience:
		k.awaitReply()
	case k.run.Requests[0].To.Address == l.table.Everyone:
		k.finish(wire.Message{}, nil)
	case k.run.Requests[0].Tries > 0:
		l.port.Report(devices.Unanswered, "no reply in time")
		k.try(&k.run.Requests[0])
	default:
		if k.run.Search == nil || k.run.Search.Phase != calling { // an empty address in a roll call is no fault
			l.port.Report(devices.Unanswered, "no reply in time")
		}
		k.finish(wire.Message{}, k.silence(*k.run.Requests[0].To))
	}
}

func (k *keyboard) silence(device wire.Party) error {
	if k.link.table.Kind(device.Type) == wire.Receiver {
		return fmt.Errorf("no receiver answers for camera %d", device.Address)
	}
	return fmt.Errorf("%s does not answer", k.link.table.Name(device))
}

// watchRequests gives up on a busy line, and picks up after a change of port.
func (k *keyboard) watchRequests() {
	for i := bit(k.run.Asked); i < len(k.run.Requests); {
		if r := &k.run.Requests[i]; k.host.Now()-r.Since > patience && r.Message.Op != wire.Stop {
			k.conclude(i, wire.Message{}, errNotSent)
		} else {
			i++
		}
	}
	switch {
	case k.run.Asked && k.link.run.Deadline == never:
		k.awaitReply()
	case len(k.run.Requests) > 0:
		k.next()
	}
}

// answeredBy ends the request on the line if a packet is its answer.
func (k *keyboard) answeredBy(p *wire.Packet, reply wire.Message) bool {
	if !k.run.Asked || p.To != k.link.self || p.From != *k.run.Requests[0].To || !answers(reply, k.run.Requests[0].Message) {
		return false
	}
	if reply.Op == wire.Nak {
		k.link.port.Report(devices.Refused, wire.NakError(reply.Args[0]).Error())
		k.finish(reply, wire.NakError(reply.Args[0]))
	} else {
		k.link.port.Report(devices.Answered, "")
		k.finish(reply, nil)
	}
	return true
}

// answers takes a bare ACK as well as our own report, for the sake of real units.
func answers(reply, command wire.Message) bool {
	return reply.Op == command.Op.Reply() || reply.Op == wire.Ack || reply.Op == wire.Nak
}

// finish ends the request on the line, and goes on to the next.
func (k *keyboard) finish(reply wire.Message, err error) {
	k.run.Asked = false
	k.link.endExchange()
	k.conclude(0, reply, err)
	k.next()
}

// conclude takes request i out of the queue, and tells whoever made it the result.
func (k *keyboard) conclude(i int, reply wire.Message, err error) {
	r := k.run.Requests[i]
	if k.run.Requests = slices.Delete(k.run.Requests, i, i+1); i == 0 {
		k.link.port.Release()
	}
	if k.run.Search != nil {
		k.searchOn(err)
	} else if err = k.finished(&r, reply, err); r.done != nil {
		r.done(err)
	}
}
