package a83

import (
	"fmt"
	"slices"
	"strings"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

var editingKeys = []linc.Key{
	linc.KeySave, linc.KeyRecall, linc.KeyEffect, linc.KeyModify, linc.KeyCopy, linc.KeyInsert, linc.KeyDelete,
	linc.KeyGoto, linc.KeyStart, linc.KeyTo, linc.KeyEnd, linc.KeyAll, linc.KeyPrevious, linc.KeyThis, linc.KeyNext,
	linc.KeyNormal, linc.KeyCenter, linc.KeyClear,
}

func (s *switcher) Controls() []devices.Control {
	return slices.Concat(s.menuControls(), s.slaveControls(), s.keypadControls(), s.timelineControls(), s.peripheralControls())
}

func (s *switcher) menuControls() []devices.Control {
	return []devices.Control{
		devices.Choice("menu", "Shows the selected slave's own menu, or the list of all 32 addresses.",
			[]string{deviceMenu, setupMenu}, withRoom(s, s.showMenu)),
		s.key("more", "Selects the next live slave.", s.more),
		s.number("slave", "Selects the slave for the Remote Device menu and the peripheral keys.",
			0, linc.Addresses-1, s.selectSlave),
		devices.Data("setup", `Changes one address's setup: {"address": 3, "poll": true, "offset": -90, "roll_delay": 2}.`,
			withRoom(s, s.changeSetup)),
	}
}

// slaveControls are those that the Remote Device menu lends to a slave.
func (s *switcher) slaveControls() []devices.Control {
	controls := []devices.Control{
		devices.Data("joystick", "Moves what its legend says, for as long as it is held off centre.", s.pushJoystick).
			SpringsBack(s.releaseJoystick),
		devices.Data("trackball", "Moves what its legend says, by as much as it is rolled.", withRoom(s, s.rollTrackball)),
	}
	lend := func(name, help string, key linc.Key) {
		down := withRoom(s, s.pressKey)
		controls = append(controls, devices.HeldKey(name, help, func() error { return down(key) }, func() { s.releaseKey(key) }))
	}
	for n := range linc.Softkeys {
		lend(fmt.Sprintf("softkey-%d", n), "Does what the display says beside it, with any number typed first.",
			linc.SoftkeyNumber(n))
	}
	for _, key := range editingKeys {
		help := fmt.Sprintf("Sends %s to the selected slave, with any number typed first.", key)
		if key == linc.KeyClear {
			help = "Clears the number typed, or if there is none sends CLR to the selected slave."
		}
		lend("key-"+strings.ToLower(key.String()), help, key)
	}
	for pot := range linc.Softpots {
		controls = append(controls, s.number(fmt.Sprintf("softpot-%d", pot), "Turns the number shown above it up or down.",
			-linc.MaxDelta, linc.MaxDelta, func(clicks int) error { return s.turnPot(pot, clicks) }))
	}
	return controls
}

func (s *switcher) keypadControls() []devices.Control {
	k := &s.panel.Keypad
	controls := []devices.Control{
		devices.Key("point", "Types a decimal point.", k.point),
		devices.Key("sign", "Turns the number typed negative, or back.", k.sign),
		devices.Key("backspace", "Takes back the last character typed.", k.backspace),
	}
	for n := range 10 {
		controls = append(controls, devices.Key(fmt.Sprintf("digit-%d", n),
			fmt.Sprintf("Types %d in the number that goes with the next key.", n), func() error { return k.digit(n) }))
	}
	return controls
}

func (s *switcher) timelineControls() []devices.Control {
	run := func(direction int) func() error {
		return func() error {
			s.roll(direction)
			return nil
		}
	}
	return []devices.Control{
		s.key("play", "Cues the slaves that follow the timeline, and runs it with them.", run(1)),
		s.key("reverse", "Runs the timeline and its slaves backwards.", run(-1)),
		devices.Key("stop", "Stops the timeline, and parks its slaves on the same field.", s.stop),
		s.key("start", "Parks the timeline and its slaves at the start.", func() error { return s.goTo(0) }),
		s.key("end", "Parks the timeline and its slaves at the end.", func() error { return s.goTo(s.memory.Length) }),
		s.number("position", "Parks the timeline and its slaves on a field.", 0, linc.MaxField, s.goTo),
		s.number("length", "Sets the length of the timeline in fields.", 1, linc.MaxField, s.setLength),
		s.number("learn", "Saves the timeline in a register, with what each slave is doing.", 0, registerCount-1, s.learn),
		s.number("recall", "Brings back a register, and hands each slave what it gave.", 0, registerCount-1, s.recall),

		s.key("enter-position", "Parks the timeline at the time typed: 215 is 2 seconds and 15 frames.",
			func() error { return s.withTime(s.goTo) }),
		s.key("enter-length", "Makes the timeline as long as the time typed: 500 is 5 seconds.",
			func() error { return s.withTime(s.setLength) }),
		s.key("enter-learn", "Saves the timeline, and what each slave is doing, in the register typed.",
			func() error { return s.withRegister(s.learn) }),
		s.key("enter-recall", "Brings back the register typed, and hands each slave what it gave.",
			func() error { return s.withRegister(s.recall) }),
	}
}

func (s *switcher) goTo(field int) error {
	if field < 0 || field > s.memory.Length {
		return fmt.Errorf("the timeline runs from 0 to %s", s.rate.FieldCode(int64(s.memory.Length)))
	}
	s.park(field)
	return nil
}

// stop is refused only if there is nothing to stop.
func (s *switcher) stop() error {
	if s.timeline.Direction == 0 && len(s.orders) >= maxOrders {
		return errLineBusy
	}
	return s.goTo(s.timeline.Position)
}

func (s *switcher) peripheralControls() []devices.Control {
	run := func(speed int) func() error {
		return func() error { return s.tellPeripheral(linc.Command{Op: linc.Run, Speed: speed}) }
	}
	return []devices.Control{
		s.key("peripheral-play", "Plays the selected slave by itself.", run(linc.Play)),
		s.key("peripheral-reverse", "Plays the selected slave backwards by itself.", run(-linc.Play)),
		s.key("peripheral-stop", "Stops the selected slave.", run(0)),
		s.number("peripheral-jog", "Moves the selected slave by some fields, forwards or back.", -linc.MaxSeek, linc.MaxSeek,
			func(fields int) error {
				return s.tellPeripheral(linc.Command{Op: linc.SeekField, Relative: true, Fields: fields})
			}),
	}
}

func (s *switcher) key(name, help string, press func() error) devices.Control {
	guarded := withRoom(s, func(struct{}) error { return press() })
	return devices.Key(name, help, func() error { return guarded(struct{}{}) })
}

func (s *switcher) number(name, help string, low, high int, set func(int) error) devices.Control {
	return devices.Number(name, help, low, high, withRoom(s, set))
}

// withRoom refuses a control while the queue for the line is full.
func withRoom[T any](s *switcher, work func(T) error) func(T) error {
	return func(value T) error {
		if len(s.orders) >= maxOrders {
			return errLineBusy
		}
		return work(value)
	}
}
