package catalog_test

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
	"fieldrack/devices/internal/devicetest"
)

// These tests hold every model to the contract, so a new one is covered by its
// line in the catalog.

func eachMode(t *testing.T, test func(*testing.T, *devices.Model, devices.Mode)) {
	t.Helper()
	for _, model := range catalog.Models() {
		for _, mode := range slices.Sorted(maps.Keys(model.Modes)) {
			t.Run(model.Name+"/"+string(mode), func(t *testing.T) { test(t, model, mode) })
		}
	}
}

func TestEveryControlHasANameOfItsOwnAndASentenceOfHelp(t *testing.T) {
	eachMode(t, func(t *testing.T, model *devices.Model, mode devices.Mode) {
		t.Helper()
		unit := devicetest.NewRig(t, devicetest.NTSC).Add(model, devicetest.Setup{Mode: mode})
		seen := map[string]bool{}
		for _, control := range unit.Device().Controls() {
			if seen[control.Name] || strings.Trim(control.Name, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" {
				t.Errorf("%q is taken, or does not suit a URL", control.Name)
			}
			if seen[control.Name] = true; !strings.HasSuffix(control.Help, ".") {
				t.Errorf("the help of %s is %q", control.Name, control.Help)
			}
		}
	})
}

func TestEveryProtocolServesTheTrafficViewAndTheSendBox(t *testing.T) {
	for _, model := range catalog.Models() {
		for _, connector := range model.Connectors {
			for _, protocol := range connector.Protocols {
				if protocol.NewMonitor == nil || len(protocol.Commands) == 0 {
					t.Fatalf("%s lacks a monitor or commands", protocol.Name)
				}
				for _, command := range protocol.Commands {
					if devicetest.Build(t, devicetest.Config(t, protocol, nil), command.Name, nil) == "" {
						t.Errorf("%s: %s builds nothing from its defaults", protocol.Name, command.Name)
					}
				}
			}
		}
	}
}

// monkey works a unit at random: its controls, and each line with sound commands
// and with noise.
type monkey struct {
	t      *testing.T
	random *rand.Rand
	rig    *devicetest.Rig
	unit   *devicetest.Unit
	ports  []devicetest.Port
	model  *devices.Model
}

func newMonkey(t *testing.T, model *devices.Model, mode devices.Mode, seed uint64) *monkey {
	t.Helper()
	m := &monkey{t: t, random: rand.New(rand.NewPCG(seed, 1)), rig: devicetest.NewRig(t, devicetest.NTSC), model: model}
	for _, connector := range model.Connectors {
		protocol := connector.Protocols[int(seed)%len(connector.Protocols)]
		m.ports = append(m.ports, devicetest.Port{Connector: connector.Name, Protocol: protocol.Name})
	}
	m.unit = m.rig.Add(model, devicetest.Setup{Mode: mode, Ports: m.ports})
	return m
}

func pick[T any](m *monkey, from []T) T { return from[m.random.IntN(len(from))] }

func (m *monkey) value(p devices.Param) any {
	switch p.Kind {
	case devices.NumberKind:
		return pick(m, []int{p.Min, p.Max, p.Min + m.random.IntN(p.Max-p.Min+1)})
	case devices.SwitchKind:
		return m.random.IntN(2) == 0
	case devices.ChoiceKind:
		return pick(m, p.Choices)
	case devices.DataKind:
		return pick(m, []any{map[string]any{}, []int{}, 1, "x"})
	default:
		return pick(m, []any{p.Default, ""})
	}
}

func (m *monkey) workControl(controls []devices.Control) {
	control := pick(m, controls)
	action := devices.Set
	if control.Kind == devices.KeyKind {
		action = pick(m, []devices.Action{devices.Press, devices.Down, devices.Up})
	}
	_ = m.unit.Try(control.Name, action, m.value(control.Param)) // a refusal is as good as anything
}

func (m *monkey) sendCommand() {
	port := pick(m, m.ports)
	protocols := m.model.Connector(port.Connector).Protocols
	protocol := protocols[slices.IndexFunc(protocols, func(p *devices.Protocol) bool { return p.Name == port.Protocol })]
	command, given := pick(m, protocol.Commands), map[string]any{}
	for _, p := range command.Params {
		given[p.Name] = m.value(p)
	}
	if values, err := devices.Resolve(command.Params, given); err == nil {
		symbols, _ := command.Build(devicetest.Config(m.t, protocol, nil), values) // one that is refused sends nothing
		m.rig.Line(port.Connector).SendSymbols(symbols)
	}
}

func (m *monkey) sendNoise() {
	noise := make([]byte, m.random.IntN(12))
	for i := range noise {
		noise[i] = byte(m.random.IntN(256))
	}
	m.rig.Line(pick(m, m.ports).Connector).SendSymbols(devicetest.FuzzSymbols(noise))
}

// play does so many things, and returns all that the unit said and became.
func (m *monkey) play(steps int, noisy bool) string {
	var story strings.Builder
	controls := m.unit.Device().Controls()
	for range steps {
		switch n := m.random.IntN(10); {
		case n < 4 && len(controls) > 0 && m.unit.Link:
			m.workControl(controls)
		case n < 7:
			m.sendCommand()
		case n == 7 && noisy:
			m.sendNoise()
		default:
			m.rig.Fields(m.random.IntN(40))
		}
		for _, port := range m.ports {
			story.WriteString(devices.FormatSymbols(m.rig.Line(port.Connector).Take()) + "|")
		}
	}
	return story.String() + string(devicetest.StateOf[json.RawMessage](m.unit))
}

const monkeySeeds = 6 // enough to reach each protocol of a connector

func TestEveryModelSurvivesAMonkeyAndIsDeterministic(t *testing.T) {
	eachMode(t, func(t *testing.T, model *devices.Model, mode devices.Mode) {
		t.Helper()
		for seed := range uint64(monkeySeeds) {
			first, second := newMonkey(t, model, mode, seed), newMonkey(t, model, mode, seed)
			if first.play(300, true) != second.play(300, true) {
				t.Errorf("with seed %d, two runs differ", seed)
			}
			first.unit.Restart()
			if first.unit.Status().Summary == "" {
				t.Errorf("with seed %d, there is no summary after a restart", seed)
			}
		}
	})
}

func TestEveryEmulationGoesOnTheSameFromASnapshot(t *testing.T) {
	for _, model := range catalog.Models() {
		t.Run(model.Name, func(t *testing.T) {
			for seed := range uint64(monkeySeeds) {
				original, copied := newMonkey(t, model, devices.Emulate, seed), newMonkey(t, model, devices.Emulate, seed)
				for round := range 8 {
					if want, got := original.play(30, false), copied.play(30, false); got != want {
						t.Fatalf("seed %d, round %d: the copy went\n%s\nand the original\n%s", seed, round, got, want)
					}
					// A snapshot is taken between messages, so let any time-out run.
					original.rig.Fields(8)
					copied.rig.Fields(8)
					copied.unit.Resume()
				}
			}
		})
	}
}
