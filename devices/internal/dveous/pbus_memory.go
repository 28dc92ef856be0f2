package dveous

import (
	"fmt"
	"slices"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/pbus"
)

const pbusKey = "pbus"

// PBusSetup is what the unit keeps for the Peripheral Bus. Both connectors share it.
type PBusSetup struct {
	Links    []Link                 `json:"links"` // in the order of their registers
	Triggers [pbus.Functions]Action `json:"triggers"`
}

// PBusState is the setup as the panel shows it.
type PBusState struct {
	PBusSetup

	Actions []Action `json:"actions"` // all that a trigger can do
}

// Link ties a switcher's register to an effect.
type Link struct {
	Register int `json:"register"`
	Effect   int `json:"effect"`
}

func (l Link) check() error {
	if l.Register < 0 || l.Register >= pbus.Registers {
		return devices.BadInput("a switcher's registers are 0 to %d, not %d", pbus.Registers-1, l.Register)
	}
	if l.Effect < 0 || l.Effect >= machine.Registers {
		return devices.BadInput("the effects are 0 to %d, not %d", machine.Registers-1, l.Effect)
	}
	return nil
}

// Action is what a trigger does.
type Action string

// The actions.
const (
	Nothing    Action = "none"
	Run        Action = "run"
	Stop       Action = "stop"
	ToStart    Action = "to-start"
	RunReverse Action = "run-reverse"
	ToEnd      Action = "to-end"
	ToNext     Action = "next-keyframe"
	ToPrevious Action = "previous-keyframe"
)

// actions lists them all. The first five are the triggers of a new unit.
var actions = []Action{Run, Stop, ToStart, RunReverse, ToEnd, ToNext, ToPrevious, Nothing}

const defaultTriggers = 5

func (a Action) do(m *machine.Machine) error {
	switch a {
	case Run:
		m.Run(machine.Playing, machine.PlaySpeed, machine.ToBreaks)
	case RunReverse:
		m.Run(machine.Playing, -machine.PlaySpeed, machine.ToBreaks)
	case Stop:
		m.Stop()
	case ToStart:
		m.Seek(0)
	case ToEnd:
		m.Seek(m.Length())
	case ToNext:
		return m.NextKeyframe()
	case ToPrevious:
		return m.PreviousKeyframe()
	default:
		return errIdleTrigger
	}
	return nil
}

// pbusMemory saves a [PBusSetup] whenever it changes.
type pbusMemory struct {
	host  devices.Host
	setup PBusSetup
}

func loadPBusMemory(host devices.Host) (*pbusMemory, error) {
	m := &pbusMemory{host: host}
	for i := range m.setup.Triggers {
		m.setup.Triggers[i] = Nothing
	}
	copy(m.setup.Triggers[:], actions[:defaultTriggers])
	if _, err := host.Load(pbusKey, &m.setup); err != nil {
		return nil, fmt.Errorf("the stored Peripheral Bus links: %w", err)
	}
	return m, nil
}

func (m *pbusMemory) snapshot() PBusSetup {
	return PBusSetup{Links: append([]Link{}, m.setup.Links...), Triggers: m.setup.Triggers}
}

func (m *pbusMemory) find(register int) (index int, found bool) {
	return slices.BinarySearchFunc(m.setup.Links, register, func(l Link, n int) int { return l.Register - n })
}

// effectOf returns the effect that a register is linked to, or else its own number.
func (m *pbusMemory) effectOf(register int) int {
	if i, found := m.find(register); found {
		return m.setup.Links[i].Effect
	}
	return register
}

func (m *pbusMemory) link(l Link) error {
	if err := l.check(); err != nil {
		return err
	}
	if i, found := m.find(l.Register); found {
		m.setup.Links[i] = l
	} else {
		m.setup.Links = slices.Insert(m.setup.Links, i, l)
	}
	m.save()
	return nil
}

func (m *pbusMemory) unlink(register int) error {
	i, found := m.find(register)
	if !found {
		return fmt.Errorf("register %d has no link", register)
	}
	m.setup.Links = slices.Delete(m.setup.Links, i, i+1)
	m.save()
	return nil
}

func (m *pbusMemory) save() { m.host.Save(pbusKey, m.snapshot()) }

// linkInput tells a number that was left out from 0.
type linkInput struct {
	Register *int `json:"register"`
	Effect   *int `json:"effect"`
}

func (m *pbusMemory) controls(panel *machine.Machine) []devices.Control {
	controls := []devices.Control{
		devices.Data("pbus-link", `Links a switcher's register to an effect: {"register": 6, "effect": 3}.`,
			machine.Unlocked(panel, func(given linkInput) error {
				if given.Register == nil || given.Effect == nil {
					return devices.BadInput(`a link needs a "register" and an "effect"`)
				}
				return m.link(Link{Register: *given.Register, Effect: *given.Effect})
			})),
		devices.Number("pbus-unlink", "Forgets the link of a switcher's register.", 0, pbus.Registers-1,
			machine.Unlocked(panel, m.unlink)),
	}
	var choices []string
	for _, action := range actions {
		choices = append(choices, string(action))
	}
	for n := range m.setup.Triggers {
		help := fmt.Sprintf("Sets what Peripheral Bus trigger %d does.", n)
		controls = append(controls, devices.Choice(fmt.Sprintf("pbus-trigger-%d", n), help, choices,
			machine.Unlocked(panel, func(action string) error {
				m.setup.Triggers[n] = Action(action)
				m.save()
				return nil
			})))
	}
	return controls
}
