// Package lincslave is the DVEOUS as a slave on LINC: it follows the master's
// timeline, learns and recalls with it, and draws its menus on the master's panel.
package lincslave

import (
	"errors"
	"fmt"
	"math"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/linc"
)

const (
	// dataBias turns an effect number, which may be -1, into data that is never 0.
	dataBias = 2
	// maxLearns bounds the answers to PERIPH_LEARN that wait for a poll.
	maxLearns = 32
	// mastersShare is how many characters of each field are left to the master.
	mastersShare = 10
	// leastPacket has room for a status and the largest softkey.
	leastPacket = 32
)

var (
	errLocal     = errors.New("the unit is in local, and takes no orders")
	errTooEager  = errors.New("too many learns are waiting for a poll")
	errNoSoftpot = errors.New("that softpot does nothing on this page")
	errNoKey     = errors.New("that key does nothing on this page")
)

// slave is the adapter.
type slave struct {
	host    devices.Host
	port    devices.Port
	machine *machine.Machine

	address   int
	identity  byte
	rollDelay int
	capacity  int // of a packet, with its count

	decoder linc.Decoder
	out     []devices.Symbol

	running
}

// running is the tracked state.
type running struct {
	Owed     owed
	Timeline timeline
	Menu     menu
}

// owed is what the master has asked for. A request is answered no sooner than
// the next field.
type owed struct {
	StatusAsked bool
	StatusDue   bool
	Learns      []int // data for PERIPH_DATA, oldest first
	LearnsDue   int
	Spoke       bool // in this field
}

// New returns the adapter for a port that speaks [linc.Protocol]. It is a
// [devices.Ticker] and a [devices.Resetter].
func New(host devices.Host, port devices.Port, m *machine.Machine) devices.Adapter {
	config := port.Config()
	perField := int(host.Video().Standard.Due(1) / config.Line.Duration(1))
	s := &slave{
		host: host, port: port, machine: m,
		address:   config.Address,
		identity:  byte(config.Settings.Int(linc.IdentitySetting)),
		rollDelay: config.Settings.Int(linc.RollDelaySetting),
		capacity:  min(max(perField-mastersShare, leastPacket), linc.MaxPacket),
	}
	s.out = make([]devices.Symbol, 0, s.capacity)
	port.Track(&s.running)
	return s
}

// Hangup leaves the next master nothing that it did not ask for.
func (s *slave) Hangup() {
	s.decoder, s.Owed = linc.Decoder{}, owed{}
	s.Menu.close()
}

func (s *slave) Field() {
	s.follow()
	s.topOfField()
}

// topOfField runs on our own field and on the master's clock byte, so that a
// master on another reference is answered at its own pace.
func (s *slave) topOfField() {
	o := &s.Owed
	o.StatusDue, o.StatusAsked = o.StatusDue || o.StatusAsked, false
	o.LearnsDue, o.Spoke = len(o.Learns), false
	s.refreshMenu()
}

func (s *slave) Receive(_ devices.Direction, symbols []devices.Symbol) {
	for _, symbol := range symbols {
		concerned := s.decoder.Concerns(s.address)
		event, err := s.decoder.Feed(symbol)
		if concerned && err != nil && !errors.Is(err, linc.ErrLoneByte) {
			s.port.Report(devices.Garbled, err.Error())
		}
		ours := event.To.Has(s.address)
		switch {
		case event.Kind == linc.Clocked:
			s.topOfField()
		case event.Kind == linc.Polled && ours:
			s.speak()
		case event.Kind == linc.Commanded && ours:
			s.take(event.Command)
		case event.Kind == linc.Commanded && event.Command.Op != linc.RequestStatus:
			s.port.Report(devices.Ignored, "it is for another address")
		}
	}
}

func (s *slave) take(c linc.Command) {
	switch err := s.obey(c); {
	case err != nil:
		s.port.Report(devices.Refused, err.Error())
	case isSmallTalk(c.Op):
		s.port.Report(devices.Answered, "")
	default:
		s.port.Report(devices.Obeyed, c.String())
	}
}

// isSmallTalk picks out the commands that are too many or too slight for the history.
func isSmallTalk(op linc.Op) bool {
	switch op {
	case linc.RequestStatus, linc.RequestKeys, linc.KeyRelease, linc.JoyMove, linc.BallMove, linc.PotMove:
		return true
	default:
		return false
	}
}

func (s *slave) obey(c linc.Command) error {
	switch c.Op {
	case linc.RequestStatus:
		s.Owed.StatusAsked = true
	case linc.RequestKeys:
		s.Menu.open()
	case linc.Learn:
		return s.learn()
	case linc.KeyRelease: // every key acts as it goes down
	case linc.KeyPress, linc.PotMove, linc.JoyMove, linc.BallMove:
		return s.operate(c)
	default:
		return s.command(c)
	}
	return nil
}

func (s *slave) learn() error {
	if len(s.Owed.Learns) == maxLearns {
		return errTooEager
	}
	s.Owed.Learns = append(s.Owed.Learns, s.machine.Effect()+dataBias)
	return nil
}

// recall goes by the data and not by the master's register number.
func (s *slave) recall(data int) error {
	switch n := data - dataBias; {
	case n == machine.NoEffect:
		s.machine.Seek(0) // the effect was in no register, so the workspace is all there is
		return nil
	case n < 0 || n >= machine.Registers:
		return fmt.Errorf("the data %04X is no effect number plus %d", data, dataBias)
	default:
		return s.machine.Recall(n)
	}
}

// speak answers a poll with as much as one field of the line can carry.
func (s *slave) speak() {
	o := &s.Owed
	if o.Spoke {
		return
	}
	packet := s.out[:1] // the count goes first
	if o.StatusDue {
		packet, o.StatusDue = s.status().Append(packet), false
	}
	for ; o.LearnsDue > 0 && len(packet)+linc.PeriphDataSize <= s.capacity; o.LearnsDue-- {
		packet, o.Learns = linc.AppendPeriphData(packet, s.address, o.Learns[0]), o.Learns[1:]
	}
	if packet = s.Menu.appendChanges(packet, s.capacity, s.address); len(packet) > 1 {
		packet[0], o.Spoke = devices.Symbol(len(packet)-1), true
		s.port.Send(packet)
	}
}

func (s *slave) status() linc.Status {
	return linc.Status{
		Identity: s.identity, FieldBased: true,
		Location:  min(max(s.machine.Position(), 0), math.MaxUint16),
		Direction: min(max(s.machine.Speed(), -1), 1),
	}
}
