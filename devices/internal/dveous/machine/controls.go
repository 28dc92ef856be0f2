package machine

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/effect"
)

// ErrLocked is the refusal of a panel that a controller has locked.
var ErrLocked = errors.New("a controller has locked the panel (Local Disable): switch to LOCAL to take it back")

// Controls lists the keys, knobs and switches of the panel.
func (m *Machine) Controls() []devices.Control {
	p := panel{m}
	local := devices.Switch("local", "In local the unit takes no orders from its ports, and the panel cannot be locked.",
		m.Local, always(m.SetLocal))
	return slices.Concat(p.transport(), p.registers(), p.keyframes(), p.knobs(), p.sources(), []devices.Control{local})
}

// panel makes controls that are refused while the panel is locked.
type panel struct{ *Machine }

func (p panel) transport() []devices.Control {
	wind := func(motion Motion, speed int) func() { return func() { p.Run(motion, speed, ToEnds) } }
	return []devices.Control{
		p.key("play", "Runs the effect to its next break or its end, and from the end starts again.",
			sure(func() { p.Play(false) })),
		p.key("reverse", "Runs the effect backwards to a break or its start.", sure(func() { p.Play(true) })),
		p.key("stop", "Stops on the present field.", sure(p.Stop)),
		p.key("start", "Parks at the start of the effect.", sure(func() { p.Seek(0) })),
		p.key("end", "Parks at the end of the effect.", sure(func() { p.Seek(p.Length()) })),
		p.key("rewind", "Winds back to the start.", sure(wind(Rewind, -WindSpeed))),
		p.key("forward", "Winds on to the end.", sure(wind(FastForward, WindSpeed))),
		p.number("jog", "Moves by some fields, forwards or back, and stops.", -effect.MaxLength, effect.MaxLength,
			always(p.jog)),
		p.number("position", "Parks on a field, which may lie past the end to add a keyframe there.", 0, effect.MaxLength,
			always(p.Seek)),
		p.number("tbar", "Takes the effect by hand from its start to its end.", 0, MaxTBar, always(p.pullTBar)),
		p.toggle("manual", "While this is on, the effect follows the T-bar.", p.Manual, always(p.SetManual)),
		p.toggle("breaks", "While this is on, a run stops at each keyframe that has a break.", p.Breaks, always(p.SetBreaks)),
	}
}

// jog stops at the effect's ends, but does not jump to one from outside.
func (p panel) jog(fields int) {
	at := p.Position()
	p.Step(min(max(at+fields, min(at, 0)), max(at, p.Length()))-at, Tape)
}

func (p panel) pullTBar(place int) {
	p.SetTBar(place)
	p.SetManual(true)
}

func (p panel) registers() []devices.Control {
	const last = Registers - 1
	return []devices.Control{
		p.number("recall", "Loads the effect in a register and parks at its start.", 0, last, p.Recall),
		p.number("save", "Stores the workspace in a register.", 0, last, p.Save),
		p.number("erase", "Deletes the effect in a register, and its name.", 0, last, p.Delete),
		p.key("new", "Empties the workspace, to begin a new effect.", sure(p.Clear)),
		p.key("undo", "Takes back the last edit, save or deletion.", p.Undo),
		p.key("redo", "Makes again the change that was last undone.", p.Redo),
		devices.Data("import", "Reads an effect file into the workspace.", Unlocked(p.Machine, p.importFile)),
	}
}

// importFile takes the file's JSON as it is, its text in a string, or its bytes,
// in whatever encoding, as {"base64": "…"}.
func (p panel) importFile(value json.RawMessage) error {
	var text string
	var upload struct {
		Bytes []byte `json:"base64"`
	}
	switch {
	case json.Unmarshal(value, &text) == nil:
		return p.Import([]byte(text))
	case json.Unmarshal(value, &upload) == nil && upload.Bytes != nil:
		return p.Import(upload.Bytes)
	default:
		return p.Import(value)
	}
}

// place names a keyframe, counted from 1 as the panel shows it.
type place struct {
	Channel  effect.Channel `json:"channel"`
	Keyframe int            `json:"keyframe"`
}

type drag struct {
	place
	Field *int   `json:"field"`
	By    *int16 `json:"by"` // in place of Field
}

func (p panel) keyframes() []devices.Control {
	return []devices.Control{
		devices.Choice("channel", "Selects the channel to edit.", effect.ChannelNames[:],
			Unlocked(p.Machine, always(p.selectNamed))),
		devices.Data("select", `Parks on a keyframe: {"channel": "1A", "keyframe": 2}.`,
			Unlocked(p.Machine, func(at place) error { return p.SelectKeyframe(at.Channel, at.Keyframe-1) })),
		devices.Data("move", `Moves a keyframe in time: {"channel": "1A", "keyframe": 2, "field": 90}.`,
			Unlocked(p.Machine, p.drag)),
		p.key("previous", "Parks on the keyframe before the playhead.", p.PreviousKeyframe),
		p.key("next", "Parks on the keyframe after the playhead.", p.NextKeyframe),
		p.key("insert", "Adds a keyframe at the playhead, or a second later if one is there.", p.Insert),
		p.key("modify", "Writes the picture as it now stands into the current keyframe.", p.Modify),
		p.key("copy", "Copies the current keyframe.", p.Copy),
		p.key("paste", "Puts the copied keyframe at the playhead, on the selected channel.", p.Paste),
		p.key("delete", "Removes the current keyframe.", p.DeleteKeyframe),
		devices.Choice("motion", "Sets how the picture travels from the current keyframe to the next.",
			[]string{string(effect.Linear), string(effect.Smooth)},
			Unlocked(p.Machine, func(motion string) error { return p.SetMotion(effect.Motion(motion)) })),
		p.toggle("break", "Makes a run stop at the current keyframe.", p.hasBreak, p.SetBreak),
		p.number("duration", "Sets the fields from the current keyframe to the next.", 1, effect.MaxLength, p.SetDuration),
		p.number("length", "Stretches the whole effect to a number of fields.", 1, effect.MaxLength, p.SetLength),
		p.toggle("auto-modify", "While this is on, the faders change a keyframe under the playhead without MODIFY.",
			p.AutoModify, always(p.SetAutoModify)),
	}
}

func (p panel) selectNamed(name string) {
	p.SelectChannel(effect.Channel(slices.Index(effect.ChannelNames[:], name)))
}

func (p panel) drag(to drag) error {
	index := to.Keyframe - 1
	if (to.Field == nil) == (to.By == nil) {
		return devices.BadInput(`move needs a "field" to go to, or a number of fields to go "by"`)
	}
	if err := p.checkKeyframe(to.Channel, index); err != nil {
		return err
	}
	if to.By != nil {
		to.Field = new(p.Workspace()[to.Channel][index].Field + int(*to.By))
	}
	return p.MoveKeyframe(to.Channel, index, *to.Field)
}

func (p panel) hasBreak() bool {
	index, _ := p.Current()
	return index >= 0 && p.Track()[index].Break
}

var knobHelp = [effect.Params]string{
	effect.X:           "Moves the picture left and right.",
	effect.Y:           "Moves the picture down and up.",
	effect.Size:        "Shrinks and enlarges the picture.",
	effect.RotateX:     "Tumbles the picture about its horizontal axis.",
	effect.RotateY:     "Swings the picture about its upright axis, and past a quarter turn shows its back.",
	effect.RotateZ:     "Spins the picture in the plane of the screen.",
	effect.Perspective: "Sets how much larger the near edge of a turned picture looks.",
	effect.Opacity:     "Fades the picture from clear to solid.",
}

func (p panel) knobs() []devices.Control {
	controls := []devices.Control{
		p.key("normal", "Puts the picture back to centred, full size and solid.",
			func() error { return p.SetPose(effect.Normal) }),
	}
	for param := range effect.Params {
		low, high := param.Range()
		controls = append(controls, p.number(strings.ReplaceAll(param.String(), "_", "-"), knobHelp[param], low, high,
			func(value int) error { return p.SetParam(param, value) }))
	}
	return controls
}

func (p panel) sources() []devices.Control {
	var controls []devices.Control
	for bus := range effect.Channels {
		for _, side := range []effect.Side{effect.Front, effect.Back} {
			name := strings.ToLower(fmt.Sprintf("%s-%s", side, bus))
			help := fmt.Sprintf("Picks the source on the %s of channel %s.", side, bus)
			controls = append(controls, p.number(name, help, 0, MaxSource,
				func(source int) error { return p.SetSource(bus, side, source) }))
		}
	}
	return controls
}

func (p panel) key(name, help string, press func() error) devices.Control {
	return devices.Key(name, help, func() error {
		if p.Locked() {
			return ErrLocked
		}
		return press()
	})
}

func (p panel) number(name, help string, low, high int, set func(int) error) devices.Control {
	return devices.Number(name, help, low, high, Unlocked(p.Machine, set))
}

func (p panel) toggle(name, help string, get func() bool, set func(bool) error) devices.Control {
	return devices.Switch(name, help, get, Unlocked(p.Machine, set))
}

// Unlocked makes a setting that is refused while a controller has locked the panel.
func Unlocked[T any](m *Machine, set func(T) error) func(T) error {
	return func(value T) error {
		if m.Locked() {
			return ErrLocked
		}
		return set(value)
	}
}

// sure and always adapt a key and a setting that cannot be refused.
func sure(press func()) func() error {
	return func() error {
		press()
		return nil
	}
}

func always[T any](set func(T)) func(T) error {
	return func(value T) error {
		set(value)
		return nil
	}
}
