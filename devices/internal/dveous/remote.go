package dveous

import (
	"errors"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/sony"
	"fieldrack/devices/timecode"
)

// maxRemoteJog is the longest jog, in fields, that one SMPTE block makes.
const maxRemoteJog = 255

var (
	errNotAttached = errors.New("neither the editor nor the aux connector is attached")
	errDeckLocal   = errors.New("the unit is in local: switch it to remote at its own panel")
)

// commander gives orders to a real unit in one protocol.
type commander interface {
	// run takes Stopped, Playing, FastForward, Rewind, or Var or Shuttle with a speed.
	run(motion machine.Motion, speed int) error
	cue(timecode.Code) error
	jog(fields int) error
	recall(register int) error
}

// controller polls and commands a real unit.
type controller struct {
	*follower

	commander commander
}

func newRemote(host devices.Host) (devices.Device, error) {
	c := &controller{follower: newFollower(host)}
	c.adapt = func(port devices.Port) (adapter devices.Adapter) {
		if port.Config().Protocol == sony.Protocol {
			c.commander, adapter = newSonyRemote(c.follower)
		} else {
			c.commander, adapter = newSMPTERemote(c.follower)
		}
		return adapter
	}
	return c, nil
}

func (c *controller) Controls() []devices.Control {
	runs := func(name, help string, motion machine.Motion, speed int) devices.Control {
		return devices.Key(name, help, func() error {
			return c.order(func(to commander) error { return to.run(motion, speed) })
		})
	}
	halfDay := int(c.rate().FramesPerDay()) // in fields
	return []devices.Control{
		runs("play", "Plays.", machine.Playing, 0),
		runs("reverse", "Plays backwards.", machine.Var, -machine.PlaySpeed),
		runs("stop", "Stops.", machine.Stopped, 0),
		runs("rewind", "Winds back.", machine.Rewind, 0),
		runs("forward", "Winds on.", machine.FastForward, 0),
		devices.Key("start", "Cues to 00:00:00:00.", func() error { return c.cue(timecode.Code{}) }),
		devices.Number("position", "Cues to the frame that holds a field.", -halfDay, halfDay-1,
			func(field int) error { return c.cue(c.rate().FieldCode(int64(field))) }),
		devices.Text("cue", "Cues to a time code.", len("00:00:00:00"), c.cueTyped),
		c.number("shuttle", "Shuttles at a speed, in thousandths of play.", -machine.MaxSpeed, machine.MaxSpeed,
			func(to commander, speed int) error { return to.run(machine.Shuttle, speed) }),
		c.number("jog", "Moves by some fields, forwards or back, and stops.", -maxRemoteJog, maxRemoteJog, commander.jog),
		c.number("recall", "Loads the effect in a register of a DVEOUS.", 0, machine.Registers-1, commander.recall),
	}
}

func (c *controller) number(name, help string, low, high int, set func(commander, int) error) devices.Control {
	return devices.Number(name, help, low, high, func(n int) error {
		return c.order(func(to commander) error { return set(to, n) })
	})
}

func (c *controller) cueTyped(text string) error {
	code, err := c.rate().Parse(text)
	if err != nil {
		return devices.BadInput("cue: %v", err)
	}
	return c.cue(code)
}

func (c *controller) cue(code timecode.Code) error {
	return c.order(func(to commander) error { return to.cue(code) })
}

func (c *controller) order(give func(commander) error) error {
	switch {
	case c.port == nil:
		return errNotAttached
	case c.reported.Condition.Local.Value:
		return errDeckLocal
	default:
		return give(c.commander)
	}
}
