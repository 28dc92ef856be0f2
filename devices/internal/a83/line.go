package a83

import (
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

// line is the master's adapter. Each field it sends the clock byte, multicasts,
// polls and ETX. A round of polls that does not fit goes on in the next field.
type line struct {
	switcher *switcher
	host     devices.Host
	port     devices.Port

	medium devices.Medium
	wait   time.Duration // for the first byte of an answer
	field  time.Duration // about how long one lasts

	out   []devices.Symbol
	heard []byte // of a packet that is not complete

	polling
}

// polling is the line's tracked state.
type polling struct {
	Open    bool // between a clock byte and its ETX
	Overdue bool // a field began while a slave was talking
	Drained time.Duration

	// The round.
	Left     linc.Mask // yet to be polled
	Asking   linc.Mask // to be asked for status
	Searched linc.Mask // asked in this round with no slave known there, and so polled in the next
	Cursor   int       // the next address of the slow search
	Credit   int
	Began    devices.Field
	Lasted   devices.Field // the round before

	// The turn, or the last one.
	Turn     int
	Waiting  bool
	Since    time.Duration
	Answered bool
	Spoiled  bool

	Owing     linc.Mask // silent at their last poll, so a late answer may be theirs
	Stalled   linc.Mask // those of them that get no grace
	Garbled   linc.Mask // whose last turn brought only noise
	Noisy     bool
	Marred    bool // the noise may have cost a piece of the selected slave's menu
	LastNoise time.Duration
}

func newLine(s *switcher, port devices.Port) *line {
	config := port.Config()
	l := &line{
		switcher: s, host: s.host, port: port, medium: config.Medium, field: s.host.Video().Standard.Due(1),
		heard: make([]byte, 0, 2*linc.MaxPacket),
	}
	if l.medium != devices.Cable {
		l.wait = time.Duration(config.Settings.Int(linc.WaitSetting)) * time.Millisecond
	}
	l.Began = s.host.Field()
	port.Track(&l.polling)
	return l
}

func (l *line) Field() {
	l.calm()
	if l.Overdue = len(l.heard) > 0; l.Overdue {
		return // a slave may take the clock byte as its cue to refill what it is sending
	}
	l.openField()
	if l.Waiting {
		l.send()
	} else {
		l.poll()
	}
}

// Wake ends a turn whose time is up.
func (l *line) Wake() {
	l.sift(true)
	l.endTurn()
}

func (l *line) endTurn() {
	l.port.CancelWake()
	l.Waiting = false
	l.judgeTurn()
	if l.Overdue {
		l.Overdue = false
		l.openField()
	}
	l.poll()
}

func (l *line) openField() {
	s := l.switcher
	l.closeField()
	l.out, l.Open = append(l.out, linc.Clock(l.host.Field())), true
	l.out = s.appendRuns(s.orders.takeMulticasts(l.out))
	if l.Left == 0 {
		l.planRound()
	}
}

func (l *line) closeField() {
	if l.Open {
		l.out, l.Open = append(l.out, linc.ETX()), false
	}
}

// planRound takes every live slave, and the next few addresses of a search that
// goes round twice a second. Slaves that are field-based, or whose identity is in
// question, are asked for status every time, and the rest twice a second.
func (l *line) planRound() {
	s := l.switcher
	lap, now := s.rate.FPS, l.host.Field() // half a second, in fields
	l.Left, l.Asking, l.Searched = l.Searched, 0, 0
	l.Lasted, l.Began = now-l.Began, now
	for address := range s.slaves {
		slave := &s.slaves[address]
		if slave.Life == live {
			l.Left |= linc.Only(address)
		}
		if slave.Life == live && (slave.Kind.FieldBased || int(now-slave.Asked) >= lap) || slave.Claim.Sightings > 0 {
			l.Asking, slave.Asked = l.Asking|linc.Only(address), now
		}
	}
	l.Credit = min(l.Credit+linc.Addresses*int(l.Lasted), linc.Addresses*lap)
	for ; l.Credit >= lap && l.maySearch(); l.Credit -= lap {
		address := l.Cursor
		l.Cursor = (address + 1) % linc.Addresses
		if s.slaves[address].Life != live && s.memory.Setups[address].Poll {
			l.Searched |= linc.Only(address)
		}
	}
	l.Asking |= l.Searched
	l.Left |= l.Asking
}

// slack is what to add to a slave's time limits when rounds are slow. An answer
// takes one round to ask for and another to fetch.
func (l *line) slack() time.Duration {
	return 3 * l.field * time.Duration(max(l.Lasted, l.host.Field()-l.Began))
}

// maySearch keeps the waits at empty addresses, two for each, to half of a field.
func (l *line) maySearch() bool {
	return l.Searched == 0 || 2*time.Duration(l.Searched.Count()+1)*l.wait <= l.field/2
}

// poll gives the next slave its turn, or closes the field.
func (l *line) poll() {
	address := l.next()
	if address == none || !l.Open || !l.fits() {
		l.closeField()
		l.send()
		return
	}
	l.Left &^= linc.Only(address)
	l.out = l.switcher.orders.takeDirect(append(l.out, linc.Poll(address)), address)
	if l.Asking.Has(address) {
		l.out = linc.Command{Op: linc.RequestStatus}.Append(l.out)
	}
	l.send()
	l.Turn, l.Waiting, l.Since, l.Answered, l.Spoiled = address, true, l.Drained, false, false
	l.port.WakeAt(l.Since + l.wait + l.grace(address))
}

// next takes live slaves last. The quiet after ETX then follows one of them, and
// an answer that comes late is not put down to an empty address.
func (l *line) next() int {
	first := none
	for address := range l.Left.All() {
		switch {
		case !l.switcher.memory.Setups[address].Poll:
			l.Left &^= linc.Only(address)
		case l.switcher.slaves[address].Life != live:
			return address
		case first == none:
			first = address
		}
	}
	return first
}

// fits reports whether a poll's wait would be over by the next clock byte. A wait
// so long that it might never fit is left to run across clock bytes.
func (l *line) fits() bool {
	top := l.host.Video().Standard.Due(l.host.Field() + 1)
	return l.wait > l.field/2 || max(l.host.Now(), l.Drained)+l.wait < top
}

// send writes what has gathered, and notes when a real line will have carried it.
func (l *line) send() {
	if len(l.out) == 0 {
		return
	}
	l.Drained = max(l.Drained, l.host.Now())
	if l.medium == devices.Serial {
		l.Drained += l.port.Config().Line.Duration(len(l.out))
	}
	l.port.Send(l.out)
	l.out = l.out[:0]
}
