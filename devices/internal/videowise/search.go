package videowise

import (
	"errors"

	wire "fieldrack/devices/internal/wire/videowise"
)

const (
	// searchKeyboards is the highest address at which other keyboards are looked for.
	searchKeyboards = 8
	// fetchTries is enough pings to outlast the trial of a rate.
	fetchTries = 15
)

// phase is the request that a search has on the line.
type phase uint8

const (
	calling  phase = iota // a ping, to see if a device is there
	raising               // a higher rate
	proving               // a ping at that rate
	lowering              // back to the bus's rate
	fetching              // pings at the bus's rate, until the device is back
	moving                // the common rate, to everyone
	keeping               // a ping at that rate, to everyone
)

// search is the master's hunt for the highest baud rate that all devices share.
// Each is tried at rising rates, and brought back after each, so that a failure
// never strands it. At the end all are moved together.
type search struct {
	Phase   phase
	Called  int // how far the roll call has got
	Found   int
	Device  wire.Party
	Base    int // the rate of the bus
	Good    int // the highest that this device has proved
	Ceiling int // the highest that none has failed
}

func (k *keyboard) startSearch(int) error {
	if len(k.run.Requests) > 0 || k.run.Stick != (Stick{}) {
		return errors.New("wait until the keyboard is still")
	}
	s := &search{Base: k.link.run.Baud, Ceiling: k.link.run.Baud}
	for _, baud := range wire.Bauds {
		if baud <= k.host.Settings().Int(maxBaud.Name) {
			s.Ceiling = max(s.Ceiling, baud)
		}
	}
	k.run.Search = s
	k.callNext()
	return nil
}

// searchOn takes the result of the search's last request, and makes the next.
func (k *keyboard) searchOn(err error) {
	s := k.run.Search
	switch _, refused := errors.AsType[wire.NakError](err); {
	case errors.Is(err, errNotSent):
		k.useBaud(s.Base)
		k.endSearch("Search failed: %v", err)
	case s.Phase == calling && err == nil:
		s.Found, s.Good = s.Found+1, s.Base
		k.raise()
	case s.Phase == calling:
		k.callNext()
	case s.Phase == raising && err == nil:
		k.useBaud(s.trying())
		k.searchAsk(proving, wire.Ping.With(), maxTries)
	case s.Phase == raising && refused:
		s.Ceiling = s.Good
		k.callNext()
	case s.Phase == raising, s.Phase == lowering: // with no ACK, the device may be at either rate
		if s.Phase == raising {
			s.Ceiling = s.Good
		}
		k.useBaud(s.Base)
		k.searchAsk(fetching, wire.Ping.With(), fetchTries)
	case s.Phase == proving:
		if err == nil {
			s.Good = s.trying()
		} else {
			s.Ceiling = s.Good
		}
		k.searchAsk(lowering, wire.SetBaud.With(s.Base), maxTries)
	case s.Phase == fetching && err == nil:
		k.raise()
	case s.Phase == fetching:
		k.endSearch("Search failed: %s was lost", k.link.table.Name(s.Device))
	case s.Phase == moving:
		k.useBaud(s.Ceiling)
		k.searchAsk(keeping, wire.Ping.With(), 1)
	default:
		k.endSearch("%d baud, %d found", s.Ceiling, s.Found)
	}
}

// trying returns the rate above the device's best, or 0 if there is none to try.
func (s *search) trying() int {
	for _, baud := range wire.Bauds {
		if baud > s.Good && baud <= s.Ceiling {
			return baud
		}
	}
	return 0
}

func (k *keyboard) raise() {
	if baud := k.run.Search.trying(); baud != 0 {
		k.searchAsk(raising, wire.SetBaud.With(baud), 1)
	} else {
		k.callNext()
	}
}

// callNext goes on with the roll call: the matrix, the receivers, other keyboards.
func (k *keyboard) callNext() {
	s, table := k.run.Search, k.link.table
	receivers := k.host.Settings().Int("receivers")
	switch n := s.Called; {
	case n == 0:
		s.Device = k.matrix()
	case n <= receivers:
		s.Device = table.Party(wire.Receiver, n)
	case n <= receivers+searchKeyboards:
		s.Device = table.Party(wire.Keyboard, n-receivers)
	case s.Found == 0:
		k.endSearch("Search failed: no device answers")
		return
	default:
		s.Device = wire.Party{Address: table.Everyone}
		k.searchAsk(moving, wire.SetBaud.With(s.Ceiling), 1)
		return
	}
	if s.Called++; s.Device == k.link.self {
		k.callNext()
		return
	}
	k.say("Searching: %s", table.Name(s.Device))
	k.searchAsk(calling, wire.Ping.With(), 1)
}

func (k *keyboard) searchAsk(next phase, m wire.Message, tries int) {
	k.run.Search.Phase = next
	k.enqueue(request{Message: m, To: new(k.run.Search.Device), Tries: tries})
}

func (k *keyboard) useBaud(baud int) {
	k.link.setBaud(baud)
	k.link.keepBaud()
}

func (k *keyboard) endSearch(format string, args ...any) {
	k.run.Search = nil
	k.say(format, args...)
}
