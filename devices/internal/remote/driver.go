// Package remote holds what every device needs in order to follow a real unit:
// a driver that takes turns on the line, and a watch on the link.
package remote

import (
	"errors"
	"time"

	"fieldrack/devices"
)

const (
	// maxWaiting is the most commands that can wait for the line.
	maxWaiting = 8
	// maxTries is how often a command that is safe to repeat is sent.
	maxTries = 3
	// maxStreak is how many commands in a row go before a poll that is due, so
	// that the panel keeps up while someone drags a control.
	maxStreak = 4
	// searchInterval is how often a silent unit is asked for. It is long so that
	// a dead unit leaves a shared line to the others.
	searchInterval = time.Second
	// settleTime follows a failed exchange, so that the rest of a broken reply
	// is not taken for the next one.
	settleTime = 10 * time.Millisecond
)

var (
	errBusy = errors.New("the line is busy: too many commands are waiting")
	errDown = errors.New("the unit is not answering")
)

// Progress is how far an [Exchange] has got.
type Progress uint8

// The results of hearing a symbol.
const (
	Waiting    Progress = iota // more of the reply is to come
	Continuing                 // a long reply is under way, so the time-out starts again
	Advanced                   // the unit answered one step, and the next request was sent
	Done                       // the unit answered, even if its answer was no
	Failed                     // the reply was broken, or said that the request was
)

// Exchange is one request and its reply, in as many steps as the protocol has.
// It reports what it hears to the port itself.
type Exchange interface {
	// Begin sends the request. It is called again for each retry.
	Begin()
	// Hear takes the next symbol from the line.
	Hear(devices.Symbol) Progress
}

// Unit is a protocol's side of a [Driver].
type Unit interface {
	// Poll returns query n of a round, counted from 0, or nil when it is over.
	Poll(n int) Exchange
	// Overhear takes a symbol that came while no exchange of ours was open: an
	// unasked report, or an answer to another driver on the line.
	Overhear(devices.Symbol)
}

// Repeat says whether a command may be sent again when no answer comes.
type Repeat bool

// A relative command, such as a frame step, might act twice, so it is sent Once.
const (
	Once       Repeat = false
	UntilHeard Repeat = true
)

// request is an exchange that is waiting or in flight.
type request struct {
	exchange Exchange
	tries    int         // left
	sent     func(error) // nil for a poll, and once called
}

// Driver is the [devices.Adapter] of a remote device. It keeps one request in
// flight, puts commands before polls, and keeps the host's link up to date.
type Driver struct {
	*Watch

	host devices.Host
	port devices.Port
	unit Unit

	interval, timeout time.Duration

	commands []request
	streak   int     // commands sent while a poll was due
	current  request // its exchange is nil while nothing is in flight
	settling bool    // the line is being held after a failure
	round    struct {
		Due  time.Duration // when the next one starts
		Next int           // the poll that comes next; 0 between rounds
	}
}

// NewDriver starts polling a unit through a port.
func NewDriver(host devices.Host, port devices.Port, unit Unit) *Driver {
	config := port.Config()
	d := &Driver{
		Watch: NewWatch(host), host: host, port: port, unit: unit,
		interval: time.Duration(config.Settings.Int("poll_ms")) * time.Millisecond,
		timeout:  time.Duration(config.Settings.Int("reply_timeout_ms")) * time.Millisecond,
	}
	port.Track(&d.round)
	return d
}

// Command sends a command as soon as the line is free. Call it from a control
// and return its result: the person is answered once the command has gone out.
func (d *Driver) Command(exchange Exchange, repeat Repeat) error {
	if len(d.commands) == maxWaiting {
		return errBusy
	}
	tries := 1
	if repeat {
		tries = maxTries
	}
	d.commands = append(d.commands, request{exchange: exchange, tries: tries, sent: d.host.Later()})
	d.next()
	return nil
}

// Receive implements [devices.Adapter].
func (d *Driver) Receive(_ devices.Direction, symbols []devices.Symbol) {
	for _, s := range symbols {
		if d.current.exchange == nil || d.settling {
			d.unit.Overhear(s)
			continue
		}
		switch d.current.exchange.Hear(s) {
		case Advanced:
			d.Heard() // on a noisy line whole exchanges are rare, and the unit is still there
			fallthrough
		case Continuing:
			d.port.WakeAt(d.host.Now() + d.timeout)
		case Done:
			d.Heard()
			d.finish()
		case Failed:
			d.settling = true
			d.port.WakeAt(d.host.Now() + settleTime)
		}
	}
	d.next()
}

// Field implements [devices.Ticker].
func (d *Driver) Field() {
	d.Watch.Field()
	if !d.Up() {
		for _, command := range d.commands {
			command.sent(errDown)
		}
		d.commands = nil
	}
	d.next()
}

// Wake implements [devices.Waker]: a time-out has run out, or the line is ours.
func (d *Driver) Wake() {
	if d.current.exchange == nil {
		if !d.next() {
			d.port.Release() // our turn came, but the work has gone
		}
		return
	}
	if !d.settling {
		d.port.Report(devices.Unanswered, "no reply in time")
	}
	d.settling = false
	if d.current.tries > 0 {
		d.begin()
		return
	}
	d.round.Next = 0 // the rest of the round would only time out as well
	d.finish()
	d.next()
}

// next opens an exchange if one is due and the line is free, and reports
// whether one is open.
func (d *Driver) next() bool {
	if d.current.exchange != nil {
		return true
	}
	pollDue := d.round.Next > 0 || d.host.Now() >= d.round.Due
	if len(d.commands) == 0 && !pollDue || !d.port.Claim() {
		return false
	}
	if len(d.commands) == 0 || d.streak == maxStreak {
		d.current, d.streak = d.nextPoll(), 0
	}
	if d.current.exchange == nil && len(d.commands) > 0 {
		d.current, d.commands = d.commands[0], d.commands[1:]
		if pollDue {
			d.streak++
		}
	}
	if d.current.exchange == nil {
		d.port.Release()
		return false
	}
	d.begin()
	return true
}

func (d *Driver) nextPoll() request {
	if d.round.Next == 0 {
		d.round.Due = d.host.Now() + d.interval
		if !d.Up() {
			d.round.Due = d.host.Now() + searchInterval
		}
	}
	poll := d.unit.Poll(d.round.Next)
	d.round.Next++
	if poll == nil {
		d.round.Next = 0
	}
	return request{exchange: poll, tries: 1}
}

func (d *Driver) begin() {
	d.current.tries--
	d.port.WakeAt(d.host.Now() + d.timeout)
	d.current.exchange.Begin()
	if d.current.sent != nil {
		d.current.sent(nil)
		d.current.sent = nil
	}
}

func (d *Driver) finish() {
	if d.Up() {
		d.round.Due = min(d.round.Due, d.host.Now()+d.interval) // the search is over
	}
	d.current = request{}
	d.port.CancelWake()
	d.port.Release()
}
