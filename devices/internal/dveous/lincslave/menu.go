package lincslave

import (
	"cmp"
	"errors"
	"fmt"

	"fieldrack/devices/internal/dveous/effect"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/linc"
)

// listed is how many registers the effect page lists at a time.
const listed = 20

// choice is what the operator has chosen in the menu itself.
type choice struct {
	Page     page
	Register int    // the one that RECALL, SAVE and ERASE work on
	Effect   int    // the current effect when last looked at; Register follows its changes
	Message  string // what became of the last key
}

// view is all that the menu depends on, in a form that is cheap to compare each
// field. It leaves out the position of a running effect, which the master has
// from the status.
type view struct {
	Choice   choice
	Revision uint64
	Position int
	Speed    int
	Keyframe int
	OnAir    [effect.Channels]bool
	Names    [1 + listed]string
}

// refreshMenu draws the menu again if anything that it shows has changed.
func (s *slave) refreshMenu() {
	m, menu := s.machine, &s.Menu
	if !menu.Open {
		return
	}
	if n := m.Effect(); n != menu.Choice.Effect && n != machine.NoEffect {
		menu.Choice.Effect, menu.Choice.Register = n, n
	}
	now := view{Choice: menu.Choice, Revision: m.Revision(), Speed: m.Speed(), Names: menu.Drawn.Names}
	if now.Speed == 0 {
		now.Position = m.Position()
	}
	switch menu.Choice.Page {
	case keyframePage, picturePage:
		now.Keyframe, _ = m.Current()
	case sourcesPage:
		for c := range effect.Channels {
			now.OnAir[c] = m.OnAir(c)
		}
	}
	const fieldsBetweenLooks = 32 // at the names, which change without a revision
	if menu.Stale || now != menu.Drawn || s.host.Field()%fieldsBetweenLooks == 0 {
		now.Names[listed] = m.Name(m.Effect())
		for i := range listed {
			now.Names[i] = m.Name(s.firstListed() + i)
		}
	}
	if menu.Stale || now != menu.Drawn {
		menu.Want, menu.Drawn, menu.Stale, menu.Behind = s.draw(), now, false, true
	}
}

func (s *slave) firstListed() int { return s.Menu.Choice.Register / listed * listed }

// operate obeys a key, a softpot, the joystick or the trackball, and shows the
// operator any refusal.
func (s *slave) operate(c linc.Command) error {
	s.Menu.Choice.Message = ""
	err := errLocal
	if !s.machine.Local() {
		err = s.work(c)
	}
	if err != nil {
		s.say("Refused: %v.", err)
	}
	return err
}

func (s *slave) say(format string, args ...any) { s.Menu.Choice.Message = fmt.Sprintf(format, args...) }

// What one step of the joystick or the trackball is worth.
const (
	joystickDivisor = 12 // full deflection moves a hundredth of the screen each field
	ballStep        = degree / 2
)

func (s *slave) work(c linc.Command) error {
	switch c.Op {
	case linc.JoyMove:
		return s.nudge(map[effect.Param]int{
			effect.X: c.X / joystickDivisor, effect.Y: c.Y / joystickDivisor, effect.Size: c.Z / joystickDivisor,
		})
	case linc.BallMove:
		return s.nudge(map[effect.Param]int{effect.RotateY: c.X * ballStep, effect.RotateX: c.Y * ballStep})
	case linc.PotMove:
		if c.Pot >= linc.Softpots {
			return errNoSoftpot
		}
		return s.softkeys()[firstOverPot+c.Pot].turnBy(c.X)
	}
	if n, ok := c.Key.Softkey(); ok {
		return s.softkeys()[n].pressWith(c.Entry)
	}
	return s.editingKey(c.Key, c.Entry)
}

func (s *slave) nudge(steps map[effect.Param]int) error {
	pose := s.machine.Pose()
	for param, step := range steps {
		pose = pose.With(param, param.Clamp(pose.Get(param)+step))
	}
	if pose == s.machine.Pose() {
		return nil
	}
	return s.machine.SetPose(pose)
}

func (s *slave) editingKey(key linc.Key, entry linc.Entry) error {
	m := s.machine
	switch key {
	case linc.KeySave:
		return s.save(entry)
	case linc.KeyRecall:
		return s.load(entry)
	case linc.KeyEffect:
		s.Menu.Choice.Page = effectPage
		_, err := s.register(entry)
		return err
	case linc.KeyModify:
		return m.Modify()
	case linc.KeyCopy:
		return s.copyKeyframe()
	case linc.KeyInsert:
		return m.Insert()
	case linc.KeyDelete:
		return m.DeleteKeyframe()
	case linc.KeyGoto:
		return s.keyframeKey().pressWith(entry)
	case linc.KeyTo:
		return s.timeKey().pressWith(entry)
	case linc.KeyPrevious:
		return m.PreviousKeyframe()
	case linc.KeyThis:
		index, _ := m.Current()
		return m.SelectKeyframe(m.Channel(), max(index, 0))
	case linc.KeyNext:
		return m.NextKeyframe()
	case linc.KeyNormal:
		return m.SetPose(effect.Normal)
	case linc.KeyCenter:
		return m.SetPose(m.Pose().With(effect.X, 0).With(effect.Y, 0))
	case linc.KeyStart:
		m.Seek(0)
	case linc.KeyEnd:
		m.Seek(m.Length())
	case linc.KeyAll:
		m.Seek(0)
		s.drive(linc.Play)
	case linc.KeyClear:
		if m.Trying() {
			return m.Undo()
		}
	default:
		return errNoKey
	}
	return nil
}

// register returns the register that was typed, or else the chosen one.
func (s *slave) register(entry linc.Entry) (int, error) {
	if entry.Typed {
		n := entry.Scaled(1)
		if float64(n) != entry.Float() || n < 0 || n >= machine.Registers {
			return 0, fmt.Errorf("there is no register %g: they are 0 to %d", entry.Float(), machine.Registers-1)
		}
		s.Menu.Choice.Register = n
	}
	return s.Menu.Choice.Register, nil
}

func (s *slave) withRegister(entry linc.Entry, act func(int) error, done string) error {
	n, err := s.register(entry)
	if err == nil {
		err = act(n)
	}
	if err == nil {
		s.say("%s register %d.", done, n)
	}
	return err
}

func (s *slave) load(e linc.Entry) error  { return s.withRegister(e, s.machine.Recall, "Recalled") }
func (s *slave) save(e linc.Entry) error  { return s.withRegister(e, s.machine.Save, "Saved in") }
func (s *slave) erase(e linc.Entry) error { return s.withRegister(e, s.machine.Delete, "Erased") }

func (s *slave) copyKeyframe() error {
	s.say("Copied the keyframe. PASTE puts it at the playhead.")
	return s.machine.Copy()
}

// softkey is a legend and what the key and the softpot under it do.
type softkey struct {
	linc.Softkey
	press func(linc.Entry) error
	turn  func(clicks int) error
}

var errNoNumber = errors.New("type a number first, or turn the softpot under the key")

func (k softkey) pressWith(entry linc.Entry) error {
	if k.press == nil {
		return errNoKey
	}
	return k.press(entry)
}

func (k softkey) turnBy(clicks int) error {
	if k.turn == nil {
		return errNoSoftpot
	}
	return k.turn(clicks)
}

func action(text string, lit bool, act func() error) softkey {
	return softkey{Softkey: linc.Softkey{Text: text, Inverse: lit}, press: func(linc.Entry) error { return act() }}
}

// sure is an action that cannot be refused.
func sure(text string, lit bool, act func()) softkey {
	return action(text, lit, func() error {
		act()
		return nil
	})
}

// dial is a number that can be typed, or turned between two stops.
type dial struct {
	text             string
	format           linc.Format
	value, low, high int
	unit             int // of value, in one of what is shown; 1 if left out
	step             int // of value, in one click; a unit if left out
	set              func(int) error
}

func (s *slave) dialKey(d dial) softkey {
	unit := cmp.Or(d.unit, 1)
	press := func(entry linc.Entry) error {
		switch {
		case !entry.Typed:
			return errNoNumber
		case d.format == linc.Time:
			return d.take(entry.Fields(s.machine.Rate().FPS), unit, s.machine.Rate().FPS)
		case d.format == linc.Fraction:
			return d.take(entry.Scaled(effect.Whole), unit, 0)
		default:
			return d.take(entry.Scaled(unit), unit, 0)
		}
	}
	return softkey{
		Softkey: linc.Softkey{Text: d.text, Format: d.format, Value: d.value / unit},
		press:   press,
		turn:    func(clicks int) error { return d.set(min(max(d.value+clicks*cmp.Or(d.step, unit), d.low), d.high)) },
	}
}

// take sets a typed value, or says what the range is in the form that the key shows.
func (d dial) take(value, unit, fps int) error {
	if value < d.low || value > d.high {
		return fmt.Errorf("%s goes from %s to %s", d.text,
			d.format.Append(nil, d.low/unit, fps), d.format.Append(nil, d.high/unit, fps))
	}
	return d.set(value)
}
