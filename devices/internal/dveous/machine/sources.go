package machine

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/effect"
)

// MaxSource is the highest crosspoint of an aux bus. The lowest is 0.
const MaxSource = 64

// Sources holds the crosspoints that feed the two sides of a channel.
type Sources struct {
	Front int `json:"front"`
	Back  int `json:"back"`
}

var defaultSources = [effect.Channels]Sources{{1, 16}, {2, 11}, {9, 12}, {10, 7}}

// Sources returns the sources of a channel's aux bus.
func (m *Machine) Sources(bus effect.Channel) Sources { return m.setup.Sources[bus] }

// SetSource picks the source of the front or the back of a channel.
func (m *Machine) SetSource(bus effect.Channel, side effect.Side, source int) error {
	if source < 0 || source > MaxSource {
		return devices.BadInput("there is no source %d: they are 0 to %d", source, MaxSource)
	}
	m.changeSetup(func(s *setup) {
		if side == effect.Back {
			s.Sources[bus].Back = source
		} else {
			s.Sources[bus].Front = source
		}
	})
	return nil
}

// OnAir reports whether any of a channel can be seen in the output.
func (m *Machine) OnAir(bus effect.Channel) bool { return m.onAir[bus] != effect.Neither }

// Visible returns the side of a channel that can be seen in the output.
func (m *Machine) Visible(bus effect.Channel) effect.Side { return m.onAir[bus] }

// Picture returns the output at the present field, with any trial pose in it.
func (m *Machine) Picture() effect.Picture {
	picture := m.workspace.Effect.At(m.Position())
	if m.editor.Trial != nil {
		picture[m.editor.Channel] = *m.editor.Trial
	}
	return picture
}

func (m *Machine) updateOnAir() {
	picture := m.Picture()
	if sides := picture.Visible(); sides != m.onAir {
		m.onAir = sides
		m.host.Changed()
	}
}
