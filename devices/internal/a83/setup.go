package a83

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

const minLocationBits, maxLocationBits = 8, 16

// Setup is the Remote Setup menu's entry for one address.
type Setup struct {
	Poll      bool `json:"poll"`
	Follow    bool `json:"follow"`     // whether it is locked to the timeline
	Offset    int  `json:"offset"`     // fields that it adds to the timeline's position
	RollDelay int  `json:"roll_delay"` // fields that it takes to obey a run
	// LocationBits is how many low bits of its status are the location.
	LocationBits int `json:"location_bits"`
}

func checkRange(what string, n, low, high int) error {
	if n < low || n > high {
		return devices.BadInput("%s is from %d to %d, not %d", what, low, high, n)
	}
	return nil
}

func checkAddress(n int) error { return checkRange("an address", n, 0, linc.Addresses-1) }
func checkOffset(n int) error  { return checkRange("an offset", n, -linc.MaxOffset, linc.MaxOffset) }

func (u Setup) check() error {
	return cmp.Or(
		checkOffset(u.Offset),
		checkRange("a roll delay", u.RollDelay, 0, linc.MaxRollDelay),
		checkRange("the count of location bits", u.LocationBits, minLocationBits, maxLocationBits),
	)
}

// setUp changes the entry of one address, and acts on the change at once.
func (s *switcher) setUp(address int, change func(*Setup)) error {
	m := s.memory
	was, now := m.Setups[address], &m.Setups[address]
	change(now)
	if err := now.check(); err != nil {
		return err
	}
	s.remember(m)
	running := s.timeline.Direction != 0
	if running && was.Follow && s.isFieldBased(address) && (!now.Follow || !now.Poll) {
		s.orders.multicast(linc.Only(address), linc.Command{Op: linc.RunWithOfst}) // nothing else would stop it
	}
	switch {
	case !now.Poll:
		s.lose(address, absent)
	case s.follows(address) && (now.Offset != was.Offset || !was.Follow || running && now.RollDelay != was.RollDelay):
		s.realign(address)
	}
	return nil
}

// setupChange is the value of the setup control. What is left out stays as it is.
type setupChange struct {
	Address      *int  `json:"address"`
	Poll         *bool `json:"poll"`
	Follow       *bool `json:"follow"`
	Offset       *int  `json:"offset"`
	RollDelay    *int  `json:"roll_delay"`
	LocationBits *int  `json:"location_bits"`
}

func (s *switcher) changeSetup(c setupChange) error {
	if c.Address == nil {
		return devices.BadInput(`setup needs an "address"`)
	}
	if err := checkAddress(*c.Address); err != nil {
		return err
	}
	return s.setUp(*c.Address, func(u *Setup) {
		u.Poll, u.Follow = *cmp.Or(c.Poll, &u.Poll), *cmp.Or(c.Follow, &u.Follow)
		u.Offset, u.RollDelay = *cmp.Or(c.Offset, &u.Offset), *cmp.Or(c.RollDelay, &u.RollDelay)
		u.LocationBits = *cmp.Or(c.LocationBits, &u.LocationBits)
	})
}

// setupKey is a softkey of the Remote Setup menu: either a plain key, or a number
// from low to high.
type setupKey struct {
	linc.Softkey
	press     func() error
	set       func(int) error
	low, high int
}

func (s *switcher) setupKeys() (keys [linc.Softkeys]setupKey) {
	address := s.panel.Cursor
	u := s.memory.Setups[address]
	plain := func(text string, lit bool, press func() error) setupKey {
		return setupKey{Softkey: linc.Softkey{Text: text, Inverse: lit}, press: press}
	}
	number := func(text string, value, low, high int, set func(int) error) setupKey {
		return setupKey{Softkey: linc.Softkey{Text: text, Format: linc.Whole, Value: value}, set: set, low: low, high: high}
	}
	member := func(of func(*Setup) *int) func(int) error {
		return func(n int) error { return s.setUp(address, func(u *Setup) { *of(u) = n }) }
	}
	copy(keys[:], []setupKey{
		plain("< PREVIOUS", false, func() error { return s.stepCursor(-1) }),
		plain("NEXT >", false, func() error { return s.stepCursor(1) }),
		plain("POLL", u.Poll, func() error { return s.setUp(address, func(u *Setup) { u.Poll = !u.Poll }) }),
		plain("FOLLOW", u.Follow, func() error { return s.setUp(address, func(u *Setup) { u.Follow = !u.Follow }) }),
		plain("POLL ALL", false, func() error { return s.pollOnly(^linc.Mask(0)) }),
		plain("POLL LIVE", false, func() error { return s.pollOnly(s.live()) }),
	})
	copy(keys[firstOverPot:], []setupKey{
		number("ADDRESS", address, 0, linc.Addresses-1, s.moveCursor),
		number("OFFSET", u.Offset, -linc.MaxOffset, linc.MaxOffset, member(func(u *Setup) *int { return &u.Offset })),
		number("ROLL DELAY", u.RollDelay, 0, linc.MaxRollDelay, member(func(u *Setup) *int { return &u.RollDelay })),
		number("LOC BITS", u.LocationBits, minLocationBits, maxLocationBits,
			member(func(u *Setup) *int { return &u.LocationBits })),
	})
	return keys
}

func (s *switcher) stepCursor(by int) error {
	return s.moveCursor((s.panel.Cursor + by + linc.Addresses) % linc.Addresses)
}

func (s *switcher) moveCursor(address int) error {
	err := checkAddress(address)
	if err == nil {
		s.panel.Cursor = address
	}
	return err
}

func (s *switcher) pollOnly(slaves linc.Mask) (err error) {
	for address := range linc.Addresses {
		err = errors.Join(err, s.setUp(address, func(u *Setup) { u.Poll = slaves.Has(address) }))
	}
	return err
}

func (s *switcher) pressSetupKey(n int) error {
	switch key := s.setupKeys()[n]; {
	case key.press != nil:
		return key.press()
	case key.set != nil:
		return s.withWholeNumber(key.set)
	default:
		return errors.New("that softkey is blank in the Remote Setup menu")
	}
}

func (s *switcher) turnSetupPot(pot, clicks int) error {
	key := s.setupKeys()[firstOverPot+pot]
	if key.set == nil {
		return errors.New("that softpot does nothing in the Remote Setup menu")
	}
	return key.set(min(max(key.Value+clicks, key.low), key.high))
}

// setupScreen lists the addresses in four columns of eight.
func (s *switcher) setupScreen() (out screen) {
	const perColumn, layout = 8, "%1s%2s %-6s %-6s %-6s %8v %3v  "
	for n, key := range s.setupKeys() {
		out.Keys[n] = key.Softkey
	}
	heading := fmt.Sprintf(layout, "", "AD", "DEVICE", "STATE", "FOLLOW", "OFFSET", "DLY")
	for address, u := range s.memory.Setups {
		slave, cursor, name, follow := &s.slaves[address], "", "", "NO"
		if address == s.panel.Cursor {
			cursor = ">"
		}
		if slave.Life != absent {
			name = slave.Kind.name()
		}
		if u.Follow {
			follow = "YES"
		}
		rows := &out.Rows[address/(2*perColumn)]
		rows[1] = heading + heading
		rows[2+address%perColumn] += fmt.Sprintf(layout,
			cursor, fmt.Sprintf("%02d", address), name, s.condition(address), follow, u.Offset, u.RollDelay)
	}
	for display := range out.Rows {
		for row, text := range out.Rows[display] {
			out.Rows[display][row] = strings.TrimRight(text, " ")
		}
	}
	return out
}

// condition is one word for an address.
func (s *switcher) condition(address int) string {
	switch slave := &s.slaves[address]; {
	case !s.memory.Setups[address].Poll:
		return "OFF"
	case slave.Life == absent:
		return "-"
	case slave.Life == dead:
		return "DEAD"
	case slave.Doubted:
		return "SILENT"
	default:
		return "LIVE"
	}
}
