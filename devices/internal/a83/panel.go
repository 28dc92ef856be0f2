package a83

import (
	"errors"
	"fmt"
	"slices"

	"fieldrack/devices/internal/wire/linc"
)

// The menus.
const (
	deviceMenu = "device" // Remote Device
	setupMenu  = "setup"  // Remote Setup
)

// firstOverPot is the first softkey of the lower rows, where each has a softpot.
const firstOverPot = linc.Softkeys - linc.Softpots

// panel is the running state of the control panel.
type panel struct {
	Menu     string
	Selected int    // the slave that the Remote Device menu and the peripheral keys work
	Cursor   int    // the address that the Remote Setup menu works
	Screen   screen // as the selected slave drew it
	Keypad   keypad
	Held     []linc.Key // down, as far as the selected slave knows
	Joystick deflection

	Register int // last learned or recalled
	Learned  int
	Recalled int
}

// deflection is a joystick's distance from rest, or a trackball's travel.
type deflection struct {
	X int `json:"x"`
	Y int `json:"y"`
	Z int `json:"z"`
}

func (d deflection) check() error {
	for _, n := range []int{d.X, d.Y, d.Z} {
		if err := checkRange("each axis", n, -linc.MaxDelta, linc.MaxDelta); err != nil {
			return err
		}
	}
	return nil
}

func (s *switcher) showMenu(menu string) error {
	s.letGo()
	if s.panel.Menu = menu; s.panel.Selected != none {
		s.panel.Cursor = s.panel.Selected
	}
	s.enterMenu()
	return nil
}

func (s *switcher) selectSlave(address int) error {
	if s.slaves[address].Life == absent {
		return fmt.Errorf("no slave has been found at address %d", address)
	}
	s.letGo()
	s.panel.Selected = address
	return s.showMenu(s.panel.Menu)
}

// more steps to the next live slave, or in the Remote Setup menu to its entry.
func (s *switcher) more() error {
	from, slaves := s.panel.Selected, s.live()
	if slaves == 0 {
		return errNoSlaves
	}
	if later := slaves >> (from + 1) << (from + 1); later != 0 {
		slaves = later
	}
	return s.selectSlave(slaves.First())
}

// enterMenu blanks the displays, and in the Remote Device menu asks the slave to fill them.
func (s *switcher) enterMenu() {
	s.letGo()
	s.panel.Screen = screen{}
	if address, err := s.programmed(); err == nil {
		s.orders.direct(address, linc.Command{Op: linc.RequestKeys})
	}
	s.host.Changed()
}

// letGo releases whatever is held, while its slave is still the one that hears the panel.
func (s *switcher) letGo() {
	for len(s.panel.Held) > 0 {
		s.releaseKey(s.panel.Held[0])
	}
	s.releaseJoystick()
}

var (
	errNoSlaves  = errors.New("no slave has answered on the LINC line")
	errWrongMenu = errors.New("that works on a slave, in the Remote Device menu")
)

// selected returns the selected slave, if it is live.
func (s *switcher) selected() (int, error) {
	switch address := s.panel.Selected; {
	case address == none:
		return none, errNoSlaves
	case !s.memory.Setups[address].Poll:
		return none, fmt.Errorf("slave %d is not polled: turn POLL on in the Remote Setup menu", address)
	case s.slaves[address].Life != live:
		return none, fmt.Errorf("slave %d does not answer", address)
	default:
		return address, nil
	}
}

// programmed returns the slave that the softkeys and editing keys go to.
func (s *switcher) programmed() (int, error) {
	if s.panel.Menu != deviceMenu {
		return none, errWrongMenu
	}
	return s.selected()
}

func (s *switcher) tellProgrammed(command linc.Command) error {
	address, err := s.programmed()
	if err == nil {
		s.orders.direct(address, command)
	}
	return err
}

func (s *switcher) pressKey(key linc.Key) error {
	p := &s.panel
	if n, isSoftkey := key.Softkey(); isSoftkey && p.Menu == setupMenu {
		return s.pressSetupKey(n)
	}
	if key == linc.KeyClear && p.Keypad != "" {
		p.Keypad = ""
		return nil
	}
	s.releaseKey(key) // someone else is holding it, and a slave expects presses and releases in pairs
	err := s.tellProgrammed(linc.Command{Op: linc.KeyPress, Key: key, Entry: p.Keypad.entry()})
	if err == nil {
		p.Keypad, p.Held = "", append(p.Held, key)
	}
	return err
}

func (s *switcher) releaseKey(key linc.Key) {
	if i := slices.Index(s.panel.Held, key); i >= 0 {
		s.panel.Held = slices.Delete(s.panel.Held, i, i+1)
		_ = s.tellProgrammed(linc.Command{Op: linc.KeyRelease, Key: key}) // a slave that has gone needs no release
	}
}

func (s *switcher) turnPot(pot, clicks int) error {
	if s.panel.Menu == setupMenu {
		return s.turnSetupPot(pot, clicks)
	}
	return s.tellProgrammed(linc.Command{Op: linc.PotMove, Pot: pot, X: clicks})
}

func (s *switcher) rollTrackball(d deflection) error {
	switch err := d.check(); {
	case err != nil:
		return err
	case d.Z != 0:
		return checkRange("a trackball's z", d.Z, 0, 0)
	case s.panel.Screen.Trackball == "":
		return errors.New("no slave has asked for the trackball")
	default:
		return s.tellProgrammed(linc.Command{Op: linc.BallMove, X: d.X, Y: d.Y})
	}
}

func (s *switcher) pushJoystick(d deflection) error {
	if err := d.check(); err != nil {
		return err
	}
	if s.panel.Screen.Joystick == "" {
		return errors.New("no slave has asked for the joystick")
	}
	if d == (deflection{}) {
		s.releaseJoystick()
	}
	s.panel.Joystick = d
	return nil
}

// repeatJoystick reports the joystick once a field for as long as it is off centre.
func (s *switcher) repeatJoystick() {
	if s.panel.Screen.Joystick == "" {
		s.panel.Joystick = deflection{}
	}
	if s.panel.Joystick != (deflection{}) && len(s.orders) < maxOrders {
		s.reportJoystick()
	}
}

func (s *switcher) releaseJoystick() {
	if s.panel.Joystick != (deflection{}) {
		s.panel.Joystick = deflection{}
		s.reportJoystick()
	}
}

func (s *switcher) reportJoystick() {
	d := s.panel.Joystick
	_ = s.tellProgrammed(linc.Command{Op: linc.JoyMove, X: d.X, Y: d.Y, Z: d.Z}) // fails only once the slave has gone
}

// tellPeripheral works the transport of the selected slave, apart from the timeline.
func (s *switcher) tellPeripheral(command linc.Command) error {
	address, err := s.selected()
	if err != nil {
		return err
	}
	if !s.isFieldBased(address) {
		return fmt.Errorf("slave %d is not field-based, so it has no transport", address)
	}
	s.orders.direct(address, command)
	return nil
}
