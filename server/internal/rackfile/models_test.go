package rackfile

import (
	"errors"

	"fieldrack/devices"
)

// The tests bring models of their own, which between them use every part of the
// contract that a rack file can reach.
var (
	fast = devices.Line{Baud: 38400, Parity: devices.OddParity}
	slow = devices.Line{Baud: 9600, Parity: devices.NoParity}

	sony = &devices.Protocol{Name: "sony", Line: fast, Settings: []devices.Param{
		{Name: "nak", Kind: devices.ChoiceKind, Choices: []string{"standard", "manual"}, Default: "standard"},
	}}
	smpte = &devices.Protocol{Name: "smpte", Line: fast, NeedsBreak: true, Address: &devices.Param{
		Help: "The select address.", Kind: devices.NumberKind, Min: 0x8280, Max: 0x82FE, Step: 2, Hex: true, Default: 0x8280,
	}}
	pbus = &devices.Protocol{
		Name: "pbus2", Line: fast, Address: numbered(0, 23, 0),
		Settings: []devices.Param{
			{Name: "groups", Kind: devices.NumbersKind, Min: -1, Max: 9},
			{
				Name: "triggers", Kind: devices.TableKind, Max: 255, Hex: true,
				Choices: []string{"run", "stop", "to start", "to_end", "run_reverse", "next_keyframe"},
			},
		},
		Check: func(settings devices.Values) error {
			if triggers := settings.Table("triggers"); triggers["run"] != 0 && triggers["run"] == triggers["stop"] {
				return errors.New("triggers: run and stop have one number")
			}
			return nil
		},
	}
	auxbus = &devices.Protocol{Name: "auxbus", Line: fast, Reversed: true}
	linc   = &devices.Protocol{Name: "linc", Line: fast, NeedsMarks: true, Address: numbered(0, 31, 0)}
	kramer = &devices.Protocol{Name: "vs2016", Line: slow, Address: numbered(1, 16, 1)}
	cctv   = &devices.Protocol{Name: "cctv", Line: slow, Address: numbered(0, 0xEF, 1)}

	testModels = []*devices.Model{
		{
			Name: "dveous", Title: "Abekas DVEOUS", Modes: modes(allModes...),
			Settings: []devices.Param{
				{Name: "identity", Kind: devices.TextKind, Max: 12, Default: "DVEOUS"},
				{Name: "samples", Kind: devices.SwitchKind, Default: true},
			},
			Connectors: []devices.Connector{
				{Name: "editor", Role: devices.Unit, Protocols: speaks(sony, smpte, pbus, auxbus), Followed: speaks(sony, smpte)},
				{Name: "linc", Role: devices.Unit, Protocols: speaks(linc)},
			},
		},
		{
			Name: "a83", Title: "Abekas A83", Modes: modes(devices.Emulate),
			Connectors: []devices.Connector{{Name: "linc", Role: devices.Controller, Protocols: speaks(linc)}},
		},
		single("vs2016", devices.Unit, kramer),
		single("cctv-keyboard", devices.Peer, cctv),
		single("cctv-matrix", devices.Peer, cctv),
	}
)

func numbered(low, high, usual int) *devices.Param {
	return &devices.Param{Kind: devices.NumberKind, Min: low, Max: high, Default: usual}
}

func speaks(protocols ...*devices.Protocol) []*devices.Protocol { return protocols }

func modes(all ...devices.Mode) map[devices.Mode]func(devices.Host) (devices.Device, error) {
	constructors := map[devices.Mode]func(devices.Host) (devices.Device, error){}
	for _, mode := range all {
		constructors[mode] = func(devices.Host) (devices.Device, error) { return nil, errors.ErrUnsupported }
	}
	return constructors
}

func single(name string, role devices.Role, protocol *devices.Protocol) *devices.Model {
	return &devices.Model{
		Name: name, Title: "The " + name, Modes: modes(allModes...),
		Connectors: []devices.Connector{{Name: "line", Role: role, Protocols: speaks(protocol), Followed: speaks(protocol)}},
	}
}
