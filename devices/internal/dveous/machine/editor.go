package machine

import (
	"errors"
	"fmt"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/effect"
)

// editor works on the current keyframe: the one in force at the playhead, on the
// selected channel.
type editor struct {
	Channel effect.Channel `json:"channel"`
	// Trial is a pose that is in the output but in no keyframe yet. It is never
	// changed in place.
	Trial     *effect.Pose     `json:"trial"`
	Clipboard *effect.Keyframe `json:"clipboard"`
}

// Channel returns the selected channel.
func (m *Machine) Channel() effect.Channel { return m.editor.Channel }

// SelectChannel picks the channel to edit.
func (m *Machine) SelectChannel(c effect.Channel) {
	if c != m.editor.Channel {
		m.editor.Channel, m.editor.Trial = c, nil
		m.revise()
	}
}

// Track returns the keyframes of the selected channel. Do not change them.
func (m *Machine) Track() effect.Track { return m.workspace.Effect[m.editor.Channel] }

// Current returns the index in [Machine.Track] of the current keyframe, -1 if
// there is none, and whether the playhead is on it.
func (m *Machine) Current() (index int, on bool) { return m.Track().Find(m.Position()) }

func (m *Machine) current() (int, error) {
	index, _ := m.Current()
	if index < 0 {
		return 0, fmt.Errorf("channel %s has no keyframes: INSERT makes the first", m.editor.Channel)
	}
	return index, nil
}

func (m *Machine) checkKeyframe(c effect.Channel, index int) error {
	if count := len(m.workspace.Effect[c]); index < 0 || index >= count {
		return devices.BadInput("there is no keyframe %d: channel %s has %d", index+1, c, count)
	}
	return nil
}

// SelectKeyframe selects a channel and parks on one of its keyframes, counted from 0.
func (m *Machine) SelectKeyframe(c effect.Channel, index int) error {
	if err := m.checkKeyframe(c, index); err != nil {
		return err
	}
	m.SelectChannel(c)
	m.Seek(m.Track()[index].Field)
	return nil
}

// NextKeyframe parks on the selected channel's first keyframe after the playhead.
func (m *Machine) NextKeyframe() error {
	for _, k := range m.Track() {
		if k.Field > m.Position() {
			m.Seek(k.Field)
			return nil
		}
	}
	return fmt.Errorf("channel %s has no later keyframe", m.editor.Channel)
}

// PreviousKeyframe parks on the selected channel's last keyframe before the playhead.
func (m *Machine) PreviousKeyframe() error {
	index, _ := m.Track().Find(m.Position() - 1)
	if index < 0 || m.Track()[index].Field >= m.Position() {
		return fmt.Errorf("channel %s has no earlier keyframe", m.editor.Channel)
	}
	m.Seek(m.Track()[index].Field)
	return nil
}

// Pose returns what the knobs show: the trial pose, or else the selected
// channel's pose at the playhead.
func (m *Machine) Pose() effect.Pose {
	if m.editor.Trial != nil {
		return *m.editor.Trial
	}
	return m.Track().At(m.Position())
}

// Trying reports whether a trial pose waits for Insert or Modify. Moving the
// transport or selecting another channel drops it.
func (m *Machine) Trying() bool { return m.editor.Trial != nil }

// AutoModify reports whether the knobs write straight into a keyframe under the playhead.
func (m *Machine) AutoModify() bool { return m.setup.AutoModify }

// SetAutoModify turns that on or off.
func (m *Machine) SetAutoModify(on bool) { m.changeSetup(func(s *setup) { s.AutoModify = on }) }

// SetParam turns one knob. See [Machine.SetPose].
func (m *Machine) SetParam(param effect.Param, value int) error {
	return m.setPose(m.Pose().With(param, value), param.String())
}

// SetPose stops the transport and changes the selected channel's picture. On a
// keyframe, with auto modify on, that changes the keyframe. Otherwise it is a trial.
func (m *Machine) SetPose(pose effect.Pose) error { return m.setPose(pose, "pose") }

func (m *Machine) setPose(pose effect.Pose, what string) error {
	if err := pose.Check(); err != nil {
		return devices.BadInput("%v", err)
	}
	m.Stop()
	index, on := m.Current()
	if !on || !m.setup.AutoModify {
		m.editor.Trial = &pose
		m.revise()
		return nil
	}
	k := m.Track()[index]
	k.Pose = pose
	return m.edit(m.Track().Put(k), m.change(what, index), true)
}

// Insert makes a keyframe of what the knobs show, at the playhead. If one is there
// already, the new one goes a second after it, and later ones make room.
func (m *Machine) Insert() error {
	track := m.Track()
	k := effect.Keyframe{Field: max(m.Position(), 0), Pose: m.Pose(), Motion: effect.Smooth}
	index, on := track.Find(k.Field)
	if index >= 0 {
		k.Motion = track[index].Motion
	}
	if on {
		second := 2 * m.rate.FPS
		track = track.Shifted(index+1, second)
		k.Field += second
	}
	return m.put(track, k, "insertion of a keyframe")
}

// Modify writes what the knobs show into the current keyframe, and parks on it.
func (m *Machine) Modify() error {
	index, err := m.current()
	if err != nil {
		return err
	}
	k := m.Track()[index]
	k.Pose = m.Pose()
	return m.put(m.Track(), k, m.change("pose", index))
}

// Copy takes a copy of the current keyframe for Paste.
func (m *Machine) Copy() error {
	index, err := m.current()
	if err != nil {
		return err
	}
	m.editor.Clipboard = new(m.Track()[index])
	m.revise()
	return nil
}

// Paste puts the copied keyframe at the playhead on the selected channel, in
// place of any that is there.
func (m *Machine) Paste() error {
	if m.editor.Clipboard == nil {
		return errors.New("there is nothing to paste: COPY a keyframe first")
	}
	k := *m.editor.Clipboard
	k.Field = max(m.Position(), 0)
	return m.put(m.Track(), k, "pasting of a keyframe")
}

// DeleteKeyframe removes the current keyframe. The others keep their times.
func (m *Machine) DeleteKeyframe() error {
	index, err := m.current()
	if err != nil {
		return err
	}
	return m.edit(m.Track().Without(index), fmt.Sprintf("deletion of %s keyframe %d", m.editor.Channel, index+1), false)
}

// SetMotion sets how the picture travels on from the current keyframe.
func (m *Machine) SetMotion(motion effect.Motion) error {
	return m.alter("motion", func(k *effect.Keyframe) { k.Motion = motion })
}

// SetBreak puts a break on the current keyframe, or takes it off.
func (m *Machine) SetBreak(on bool) error {
	return m.alter("break", func(k *effect.Keyframe) { k.Break = on })
}

// SetDuration sets the fields from the current keyframe to the next. Those after
// the next keep their durations.
func (m *Machine) SetDuration(fields int) error {
	index, err := m.current()
	switch {
	case err != nil:
		return err
	case index == len(m.Track())-1:
		return errors.New("the last keyframe has no duration: INSERT one after it first")
	case fields < 1 || fields > effect.MaxLength:
		return devices.BadInput("a duration is from 1 to %d fields, not %d", effect.MaxLength, fields)
	}
	track := m.Track().Shifted(index+1, fields-m.Track().Duration(index))
	if err := m.edit(track, m.change("duration", index), true); err != nil {
		return err
	}
	m.Seek(track[index].Field)
	return nil
}

// SetLength stretches or squeezes the whole effect to a number of fields.
func (m *Machine) SetLength(fields int) error {
	if fields < 1 || fields > effect.MaxLength {
		return devices.BadInput("an effect is from 1 to %d fields long, not %d", effect.MaxLength, fields)
	}
	stretched, err := m.workspace.Effect.Stretched(fields)
	if err != nil {
		return err
	}
	was := m.Length()
	field := (m.Within(m.Position())*fields + was/2) / was
	m.replace(stretched, "change of length", true)
	m.Seek(field)
	return nil
}

// MoveKeyframe drags a keyframe, counted from 0, as near to a field as its
// neighbours allow, and selects it.
func (m *Machine) MoveKeyframe(c effect.Channel, index, field int) error {
	if err := m.SelectKeyframe(c, index); err != nil {
		return err
	}
	track, earliest, last := m.Track(), 0, effect.MaxLength
	if index > 0 {
		earliest = track[index-1].Field + 1
	}
	if index+1 < len(track) {
		last = track[index+1].Field - 1
	}
	k := track[index]
	k.Field = min(max(field, earliest), last)
	if err := m.edit(track.Without(index).Put(k), m.change("time", index), true); err != nil {
		return err
	}
	m.Seek(k.Field)
	return nil
}

func (m *Machine) change(what string, index int) string {
	return fmt.Sprintf("change of %s on %s keyframe %d", what, m.editor.Channel, index+1)
}

func (m *Machine) alter(what string, change func(*effect.Keyframe)) error {
	index, err := m.current()
	if err != nil {
		return err
	}
	k := m.Track()[index]
	change(&k)
	return m.edit(m.Track().Put(k), m.change(what, index), false)
}

// put adds a keyframe to a track for the selected channel, and parks on it.
func (m *Machine) put(track effect.Track, k effect.Keyframe, what string) error {
	if err := m.edit(track.Put(k), what, false); err != nil {
		return err
	}
	m.Seek(k.Field)
	return nil
}

// edit gives the selected channel a new track, unless that breaks a limit.
func (m *Machine) edit(track effect.Track, what string, gesture bool) error {
	if err := track.Check(); err != nil {
		return err
	}
	edited := m.workspace.Effect
	edited[m.editor.Channel] = track
	m.replace(edited, what, gesture)
	return nil
}

func (m *Machine) replace(edited effect.Effect, what string, gesture bool) {
	switch {
	case edited.Equal(m.workspace.Effect):
		return
	case gesture:
		m.rememberGesture(what)
	default:
		m.remember(what, NoEffect)
	}
	w := m.workspace
	w.Effect = edited
	m.setWorkspace(w)
}
