// Package studer is five of Studer's analogue tape recorders.
//
// All three modes meet in the dialect's own terms. The panel's keys make
// keywords, which the emulated recorder obeys just as it does those from its
// port, and which a remote one sends; and the state is drawn from tallies,
// whether the emulation works them out or a real recorder reported them.
package studer

import (
	"fmt"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/studer"
)

// spec is what sets one model apart from the others.
type spec struct {
	name     string // in a rack file, after "studer-"
	badge    string // on the panel
	identity string // in the answer to ETYP
	features wire.Features

	reel         int // metres of magnetic tape, unless the rack file says otherwise
	wind         int // metres a second
	acceleration int // metres a second, each second
}

// specs is the one table of differences. The features are the manual's; the
// reels and the mechanics are our own figures.
var specs = []spec{
	{"a812", "A812", "A812", wire.TimeCode | wire.TimeCodeRate, 1000, 12, 5},
	{"a816", "A816", "A816", wire.ReversePlay | wire.LeaderSensor, 1000, 15, 5},
	{"a820", "A820", "A820", wire.ReversePlay | wire.TimeCode | wire.TimeCodeRate, 1524, 15, 6},
	{"a820mch", "A820-MCH", "A820MCH", wire.ReversePlay | wire.TimeCode | wire.Multitrack, 1524, 15, 4},
	{"a827mch", "A827-MCH", "A827MCH", wire.ReversePlay | wire.TimeCode | wire.Multitrack, 1524, 15, 4},
}

// Models lists the family's models.
var Models = models()

func models() []*devices.Model {
	list := make([]*devices.Model, len(specs))
	for i := range specs {
		list[i] = specs[i].model()
	}
	return list
}

func (s *spec) model() *devices.Model {
	protocols := []*devices.Protocol{wire.Protocol}
	model := &devices.Model{
		Name:       "studer-" + s.name,
		Title:      "Studer " + s.badge,
		Family:     "studer",
		Connectors: []devices.Connector{{Name: "remote", Role: devices.Unit, Protocols: protocols, Followed: protocols}},
		Settings:   s.settings(),
		Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
			devices.Emulate: s.newRecorder,
			devices.Remote:  s.newRemote,
			devices.Tap:     s.newTap,
		},
	}
	for track := 1; track <= s.tracks(); track++ {
		model.Labels = append(model.Labels, devices.Label{Name: fmt.Sprintf("track-%d", track)})
	}
	if s.tracks() == 2 {
		model.Labels[0].Default, model.Labels[1].Default = "LEFT", "RIGHT"
	}
	for n := 1; n <= locators; n++ {
		model.Labels = append(model.Labels, devices.Label{Name: fmt.Sprintf("locator-%d", n)})
	}
	return model
}

func (s *spec) settings() []devices.Param {
	settings := []devices.Param{
		{
			Name: "tape_metres", Help: "The length of the emulated tape, without its leaders.",
			Kind: devices.NumberKind, Min: 5, Max: 2200, Default: s.reel,
		},
		{
			Name: "expect_lockout", Help: `Raises the alarm "local" whenever the recorder's own keys are not locked out.`,
			Kind: devices.SwitchKind, Default: false,
		},
	}
	if s.features.Has(wire.TimeCode) {
		settings = append(settings, devices.Param{
			Name: "time_code", Help: "Whether the emulated recorder has a time code channel.",
			Kind: devices.SwitchKind, Default: true,
		})
	}
	if s.features.Has(wire.TimeCodeRate) {
		settings = append(settings, devices.Param{
			Name: "time_code_rate", Help: "The frames a second of the time code on the emulated tape.",
			Kind: devices.ChoiceKind, Choices: []string{"rack", "24", "25", "29.97", "30"}, Default: "rack",
		})
	}
	return settings
}

func (s *spec) tracks() int {
	if s.features.Has(wire.Multitrack) {
		return 24
	}
	return 2
}

// allTracks returns the map of every track.
func (s *spec) allTracks() int { return 1<<s.tracks() - 1 }

// featureNames tells the panel which of its parts to show.
func (s *spec) featureNames() (list []string) {
	for _, feature := range panelFeatures {
		if s.features.Has(wire.Features(feature.value)) {
			list = append(list, feature.name)
		}
	}
	return list
}

var panelFeatures = names{
	{int(wire.ReversePlay), "reverse"}, {int(wire.TimeCode), "time-code"}, {int(wire.LeaderSensor), "leader"},
}
