package esbus

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/remote"
)

const (
	// maxEmptyPolls is how often one query polls a unit that has nothing for it
	// yet. A reply that is later still is fetched by the next query.
	maxEmptyPolls = 8
	// maxFetches keeps a unit that never stops asking for service from holding
	// the line for ever.
	maxFetches = MaxWaiting
)

// Controller is the bus controller's side of the talk with one tributary. It
// makes the exchanges that a [remote.Driver] runs, one at a time.
type Controller struct {
	port  devices.Port
	reply func(message []byte)

	decoder decoder
	out     []devices.Symbol
}

// NewController returns a controller for the unit at a port's address. Each
// block fetched from the unit goes to reply, which reports it to the port and
// must not keep the slice.
func NewController(port devices.Port, reply func(message []byte)) *Controller {
	return &Controller{port: port, reply: reply}
}

// Command returns an exchange that selects the unit, gives it a message, and is
// done when that is acknowledged. It keeps the slice, and can be run many times.
func (c *Controller) Command(message []byte) remote.Exchange {
	return &exchange{Controller: c, message: message}
}

// Query is Command for a message that has replies. After the ACK it polls, and
// fetches by TEN, until the unit has no more. Replies that an earlier query left
// behind come first.
func (c *Controller) Query(message []byte) remote.Exchange {
	return &exchange{Controller: c, message: message, query: true}
}

// step is what an exchange is waiting for.
type step uint8

const (
	awaitACK step = iota
	awaitStatus
	awaitBlock
)

type exchange struct {
	*Controller

	message []byte
	query   bool

	step                step
	emptyPolls, fetches int
}

func (e *exchange) Begin() {
	e.step, e.emptyPolls, e.fetches = awaitACK, 0, 0
	e.decoder.drop()
	e.send(AppendBlock(call(e.out[:0], e.port.Config(), e.address()), e.message))
}

func (e *exchange) Hear(s devices.Symbol) remote.Progress {
	switch got := e.decoder.feed(s); {
	case got.kind == nothingYet || got.kind == countToken:
		return remote.Waiting
	case got.kind == badBlock && e.step == awaitBlock:
		e.send(append(e.out[:0], charNAK))
		return e.fail(got.fault)
	case got.fault != "":
		return e.fail(got.fault)
	case got.kind == blockToken && e.step == awaitBlock:
		e.fetches++
		e.reply(got.message)
		return e.poll(append(e.out[:0], charACK))
	case got.kind == charToken:
		return e.hearCharacter(got.value)
	default:
		return e.fail(faultOutOfTurn)
	}
}

const faultOutOfTurn = "the unit's answer does not fit what it was asked"

func (e *exchange) hearCharacter(c byte) remote.Progress {
	switch {
	case e.step == awaitStatus && c >= charACK && c <= charSVC:
		return e.hearStatus(c)
	case e.step == awaitACK && c == charACK:
		e.port.Report(devices.Answered, "")
		if e.query {
			return e.poll(e.out[:0])
		}
		return remote.Done
	case e.step == awaitACK && c == charNAK:
		return e.fail("the unit answered NAK: the block reached it damaged")
	case e.step == awaitACK && c == charBSY:
		e.port.Report(devices.Refused, "the unit is busy")
		return remote.Failed
	case e.step == awaitBlock && c == charNAK:
		e.port.Report(devices.Refused, "the unit asked for service, but had nothing to send")
		return remote.Done
	default:
		return e.fail(faultOutOfTurn)
	}
}

func (e *exchange) hearStatus(status byte) remote.Progress {
	reportStatus(e.port, status)
	switch {
	case status == charSVC && e.fetches < maxFetches:
		e.step = awaitBlock // a poll leaves the unit ACTIVE, but not every unit is known to agree
		e.send(append(call(e.out[:0], e.port.Config(), e.address()), charTEN))
		return remote.Advanced
	case status == charSVC, status == charACK && e.fetches > 0:
		return remote.Done
	}
	if e.emptyPolls++; e.emptyPolls == maxEmptyPolls {
		return remote.Done
	}
	return e.poll(e.out[:0])
}

func reportStatus(port devices.Port, status byte) {
	if status == charRST {
		port.Report(devices.Obeyed, "The unit was switched on or reset")
	} else {
		port.Report(devices.Answered, "")
	}
}

func (e *exchange) poll(before []devices.Symbol) remote.Progress {
	e.step = awaitStatus
	e.send(call(before, e.port.Config(), e.address()|pollBit))
	return remote.Advanced
}

func (c *Controller) address() address { return address(c.port.Config().Address) }

func (c *Controller) fail(why string) remote.Progress {
	c.port.Report(devices.Garbled, why)
	return remote.Failed
}

func (c *Controller) send(symbols []devices.Symbol) {
	c.out = symbols
	c.port.Send(symbols)
}
