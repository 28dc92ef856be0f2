package lincslave

import (
	"strings"

	"fieldrack/devices/internal/dveous/effect"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/linc"
)

// page picks the lower row of softkeys and the text of the right display.
type page int

const (
	effectPage page = iota
	keyframePage
	picturePage
	sourcesPage
)

const (
	// firstOverPot is the first softkey of the lower row, where each has a softpot.
	firstOverPot = linc.Softkeys - linc.Softpots

	degree         = effect.Turn / 360
	fieldsPerFrame = 2
)

type lowerRow = [linc.Softpots]softkey

func (s *slave) softkeys() (keys [linc.Softkeys]softkey) {
	var lower lowerRow
	switch s.Menu.Choice.Page {
	case effectPage:
		lower = s.effectKeys()
	case keyframePage:
		lower = s.keyframeKeys()
	case picturePage:
		lower = s.pictureKeys()
	case sourcesPage:
		lower = s.sourceKeys()
	}
	lower[linc.Softpots-1] = s.timeKey()
	copy(keys[:], s.upperKeys())
	copy(keys[firstOverPot:], lower[:])
	return keys
}

// upperKeys are the same on every page.
func (s *slave) upperKeys() []softkey {
	m := s.machine
	tab := func(text string, p page) softkey {
		return sure(text, s.Menu.Choice.Page == p, func() { s.Menu.Choice.Page = p })
	}
	return []softkey{
		tab("EFFECT", effectPage), tab("KEYFRAME", keyframePage), tab("PICTURE", picturePage), tab("SOURCES", sourcesPage),
		sure("CHANNEL "+m.Channel().String(), false, func() { m.SelectChannel((m.Channel() + 1) % effect.Channels) }),
		action("UNDO", false, m.Undo),

		sure("|< START", false, func() { m.Seek(0) }),
		sure("< REVERSE", m.Speed() < 0, func() { m.Play(true) }),
		sure("STOP", m.Speed() == 0, m.Stop),
		sure("RUN >", m.Speed() > 0, func() { m.Play(false) }),
		sure("END >|", false, func() { m.Seek(m.Length()) }),
		sure("BREAKS", m.Breaks(), func() { m.SetBreaks(!m.Breaks()) }),
	}
}

func (s *slave) effectKeys() lowerRow {
	m := s.machine
	return lowerRow{
		0: s.dialKey(dial{
			text: "REGISTER", format: linc.Whole, value: s.Menu.Choice.Register, high: machine.Registers - 1,
			set: func(n int) error {
				s.Menu.Choice.Register = n
				return nil
			},
		}),
		1: {Softkey: linc.Softkey{Text: "RECALL"}, press: s.load},
		2: {Softkey: linc.Softkey{Text: "SAVE"}, press: s.save},
		3: {Softkey: linc.Softkey{Text: "ERASE"}, press: s.erase},
		4: sure("NEW", false, m.Clear),
		5: action("REDO", false, m.Redo),
		9: s.spanKey("LEN", m.Length(), m.SetLength),
	}
}

func (s *slave) keyframeKeys() lowerRow {
	m := s.machine
	var current effect.Keyframe
	duration := 0
	if index, _ := m.Current(); index >= 0 {
		current, duration = m.Track()[index], m.Track().Duration(index)
	}
	otherMotion := effect.Smooth
	if current.Motion == effect.Smooth {
		otherMotion = effect.Linear
	}
	return lowerRow{
		action("INSERT", false, m.Insert),
		action("MODIFY", m.Trying(), m.Modify),
		action("COPY", false, s.copyKeyframe),
		action("PASTE", false, m.Paste),
		action("DELETE", false, m.DeleteKeyframe),
		action("SMOOTH", current.Motion == effect.Smooth, func() error { return m.SetMotion(otherMotion) }),
		action("BREAK", current.Break, func() error { return m.SetBreak(!current.Break) }),
		sure("AUTO MODIFY", m.AutoModify(), func() { m.SetAutoModify(!m.AutoModify()) }),
		s.spanKey("DUR", duration, m.SetDuration),
		s.keyframeKey(),
	}
}

func (s *slave) pictureKeys() (keys lowerRow) {
	m, pose := s.machine, s.machine.Pose()
	if index, _ := m.Current(); m.Speed() != 0 && index >= 0 {
		pose = m.Track()[index].Pose // figures that hold still are the only ones worth reading
	}
	texts := [effect.Params]string{"X", "Y", "SIZE", "ROT X", "ROT Y", "ROT Z", "PERSP", "OPAC"}
	for param := range effect.Params {
		d := dial{
			text: texts[param], format: linc.Fraction, value: pose.Get(param), step: effect.Whole / 100,
			set: func(value int) error { return m.SetParam(param, value) },
		}
		if strings.HasPrefix(d.text, "ROT") {
			d.format, d.unit, d.step = linc.Whole, degree, degree
		}
		d.low, d.high = param.Range()
		keys[param] = s.dialKey(d)
	}
	keys[effect.Params] = action("NORMAL", false, func() error { return m.SetPose(effect.Normal) })
	keys[effect.Params+1] = s.keyframeKey()
	return keys
}

func (s *slave) sourceKeys() (keys lowerRow) {
	source := func(text string, bus effect.Channel, side effect.Side, value int) softkey {
		return s.dialKey(dial{
			text: bus.String() + text, format: linc.Whole, value: value, high: machine.MaxSource,
			set: func(n int) error { return s.machine.SetSource(bus, side, n) },
		})
	}
	for bus := range effect.Channels {
		sources := s.machine.Sources(bus)
		keys[2*bus] = source(" FRONT", bus, effect.Front, sources.Front)
		keys[2*bus+1] = source(" BACK", bus, effect.Back, sources.Back)
	}
	return keys
}

func (s *slave) keyframeKey() softkey {
	m := s.machine
	index, _ := m.Current()
	return s.dialKey(dial{
		text: "KEYFRAME", format: linc.Whole, value: index + 1, low: 1, high: max(len(m.Track()), 1),
		set: func(n int) error { return m.SelectKeyframe(m.Channel(), n-1) },
	})
}

// timeKey moves the playhead, past the end too, where a keyframe can be added.
func (s *slave) timeKey() softkey {
	m := s.machine
	key := s.dialKey(dial{
		text: "AT", format: linc.Time, value: min(max(m.Position(), 0), effect.MaxLength), high: effect.MaxLength,
		unit: fieldsPerFrame,
		set: func(field int) error {
			m.Seek(field)
			return nil
		},
	})
	if m.Speed() != 0 {
		key.Softkey = linc.Softkey{Text: "AT  --:--:--"}
	}
	return key
}

func (s *slave) spanKey(text string, fields int, set func(int) error) softkey {
	return s.dialKey(dial{
		text: text, format: linc.Time, value: fields, low: fieldsPerFrame, high: effect.MaxLength, unit: fieldsPerFrame,
		set: set,
	})
}
