package videowise

import (
	"math"
	"time"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

const (
	// maxOutbox is the most symbols that wait for a quiet line. Once it is
	// reached, commands are refused until they have gone.
	maxOutbox = 8192
	// baudTrial is how long a new baud rate lasts unless a ping confirms it.
	baudTrial = time.Second
	// never is a time that does not come.
	never = time.Duration(math.MaxInt64)
)

// turn is how long a speaker lets the line be quiet, in halves of the hold-off.
// Whoever waits least goes first.
type turn int

const (
	answerTurn  turn = 2
	newsTurn    turn = 3
	requestTurn turn = 4
)

// link is a device's end of the bus, and its adapter. It finds packets, holds
// back what the device says until the line is quiet, and keeps the baud rate.
type link struct {
	host  devices.Host
	port  devices.Port
	table *wire.Table
	self  wire.Party

	holdOff, packetTimeout time.Duration

	// hear takes each sound packet, whoever it is for.
	hear func(*wire.Packet)
	// wake, if set, is called at the deadline, and at other times while there is none.
	wake func()

	decoder wire.Decoder
	run     struct {
		Outbox   []devices.Symbol
		Heard    time.Duration // when a symbol last came
		Sent     time.Duration // when our own last symbol leaves the wire
		Wanted   turn          // what the device waits for, or 0
		Deadline time.Duration
		Waking   time.Duration // what the port was last asked for

		Baud     int
		NextBaud int // takes over once the line is quiet and the outbox has gone; 0 if none does
		GoodBaud int // the last that a ping confirmed
		TrialEnd time.Duration
	}
}

func newLink(host devices.Host, port devices.Port, kind wire.Kind, hear func(*wire.Packet)) *link {
	config := port.Config()
	l := &link{host: host, port: port, hear: hear, holdOff: wire.HoldOff(config), packetTimeout: wire.PacketTimeout(config)}
	l.table = wire.NewTable(config)
	l.self = l.table.Party(kind, config.Address)
	l.run.Baud, l.run.GoodBaud = config.Line.Baud, config.Line.Baud
	l.run.Deadline, l.run.Waking, l.run.TrialEnd = never, never, never
	port.Track(&l.run)
	if l.run.Baud != config.Line.Baud {
		port.SetLine(l.line())
	}
	return l
}

func (l *link) line() devices.Line {
	return devices.Line{Baud: l.run.Baud, Parity: l.port.Config().Line.Parity}
}

// Receive implements [devices.Adapter].
func (l *link) Receive(_ devices.Direction, symbols []devices.Symbol) {
	l.arrive()
	for _, s := range symbols {
		l.feed(s)
	}
	l.pump()
}

// arrive notes that symbols have come, before they are fed.
func (l *link) arrive() {
	l.dropStalled()
	l.run.Heard = l.host.Now()
}

func (l *link) feed(s devices.Symbol) {
	if packet, err := l.decoder.Feed(s); err != nil {
		l.port.Report(devices.Garbled, err.Error())
	} else if packet != nil {
		l.hear(packet)
	}
}

func (l *link) dropStalled() {
	if l.host.Now()-l.run.Heard < l.packetTimeout {
		return
	}
	if err := l.decoder.Silence(); err != nil {
		l.port.Report(devices.Garbled, err.Error())
	}
}

// Hangup implements [devices.Resetter]. Replies that the last client did not
// wait for must not reach the next.
func (l *link) Hangup() {
	l.decoder, l.run.Outbox = wire.Decoder{}, l.run.Outbox[:0]
	l.pump()
}

// Wake implements [devices.Waker].
func (l *link) Wake() {
	now := l.host.Now()
	l.run.Waking, l.run.Wanted = never, 0
	l.dropStalled()
	if now >= l.run.TrialEnd {
		l.run.TrialEnd = never
		l.setBaud(l.run.GoodBaud)
	}
	if now >= l.run.Deadline {
		l.run.Deadline = never
	}
	if l.run.Deadline == never && l.wake != nil {
		l.wake()
	}
	l.pump()
}

// quietAt returns when the line will have been quiet for long enough. A pause
// inside a packet is not quiet, since USB and networks make such pauses.
func (l *link) quietAt(turn turn) time.Duration {
	if l.decoder.Busy() {
		return l.run.Heard + l.packetTimeout
	}
	if l.holdOff == 0 {
		return 0
	}
	return max(l.run.Heard, l.run.Sent) + max(l.holdOff, l.line().Duration(2))*time.Duration(turn)/2
}

// maySpeak reports whether the device can speak unasked now. If it cannot, wake
// is called when it is worth trying again.
func (l *link) maySpeak(turn turn) bool {
	if len(l.run.Outbox) == 0 && l.host.Now() >= l.quietAt(turn) {
		return true
	}
	l.run.Wanted = turn
	l.pump()
	return false
}

// claim takes the line for an exchange. It joins the rack's queue before it waits
// for quiet, or the quickest to wake would have the line every time.
func (l *link) claim() bool { return l.port.Claim() && l.maySpeak(requestTurn) }

// put adds a message to what is sent when the line is next quiet.
func (l *link) put(to wire.Party, m wire.Message) {
	l.run.Outbox = l.table.Append(l.run.Outbox, to, l.self, &m)
}

// ask sends a command, in place of any earlier try that is still held back. One
// for everyone goes to each type in one burst, before any can act on the line.
func (l *link) ask(to wire.Party, m wire.Message) {
	l.run.Outbox = l.run.Outbox[:0]
	if to.Address != l.table.Everyone {
		l.put(to, m)
	} else {
		for kind := wire.Keyboard; kind <= wire.Receiver; kind++ {
			l.put(l.table.Party(kind, int(to.Address)), m)
		}
	}
	l.pump()
}

func (l *link) setDeadline(t time.Duration) {
	l.run.Deadline = t
	l.pump()
}

// endExchange drops the deadline, and any try that is still held back.
func (l *link) endExchange() {
	l.run.Outbox = l.run.Outbox[:0]
	l.setDeadline(never)
}

// pump sends the outbox if the line is quiet, and books the next wake. It never
// cancels one, which might be the port's own call for our turn on the line.
func (l *link) pump() {
	now := l.host.Now()
	if l.holding() && now >= l.quietAt(answerTurn) {
		l.release(now)
	}
	next := min(l.run.Deadline, l.run.TrialEnd)
	if l.holding() {
		next = min(next, l.quietAt(answerTurn))
	} else if l.run.Wanted != 0 {
		next = min(next, l.quietAt(l.run.Wanted))
	}
	if next < l.run.Waking {
		l.run.Waking = next
		l.port.WakeAt(max(next, now))
	}
}

// holding reports whether something waits for a quiet line. A new rate does even
// with no ACK to send: the rest of the master's burst comes at the old one, and
// other devices may be listening to it through the same port.
func (l *link) holding() bool { return len(l.run.Outbox) > 0 || l.run.NextBaud != 0 }

func (l *link) release(now time.Duration) {
	if len(l.run.Outbox) > 0 {
		l.port.Send(l.run.Outbox)
		if l.port.Config().Medium == devices.Serial {
			l.run.Sent = now + l.line().Duration(len(l.run.Outbox))
		}
		l.run.Outbox = l.run.Outbox[:0]
	}
	if l.run.NextBaud != 0 {
		l.setBaud(l.run.NextBaud)
		l.run.NextBaud, l.run.TrialEnd = 0, max(now, l.run.Sent)+baudTrial
	}
}

func (l *link) setBaud(baud int) {
	if baud != l.run.Baud {
		l.run.Baud = baud
		l.port.SetLine(l.line())
		l.host.Changed()
	}
}

// keepBaud ends the trial of the present rate. It confirms one that has yet to
// take over too, but not on a serial port, where that rate has still to be proved.
func (l *link) keepBaud() {
	l.run.GoodBaud, l.run.TrialEnd = l.run.Baud, never
	if l.run.NextBaud != 0 && l.port.Config().Medium != devices.Serial {
		l.run.GoodBaud = l.run.NextBaud
	}
}
