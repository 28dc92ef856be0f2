package vs2016

import (
	"fmt"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/vs2016"
)

const memoryKey = "memory"

// memory is what the switcher keeps through a power cut.
type memory struct {
	Input       int  `json:"input"`
	ReplySwitch bool `json:"reply_switch"`
}

// switcher is an emulated VS-2016. It has one connector, and is its own adapter.
type switcher struct {
	host    devices.Host
	port    devices.Port
	memory  memory
	decoder wire.Decoder
	out     [2]devices.Symbol
}

func newSwitcher(host devices.Host) (devices.Device, error) {
	s := &switcher{host: host, memory: memory{Input: 1}}
	if _, err := host.Load(memoryKey, &s.memory); err != nil {
		return nil, err
	}
	if s.memory.Input < 0 || s.memory.Input > wire.Inputs {
		return nil, fmt.Errorf("the stored input %d does not exist", s.memory.Input)
	}
	return s, nil
}

func (s *switcher) Connect(port devices.Port) devices.Adapter {
	s.port, s.decoder = port, wire.Decoder{}
	return s
}

func (s *switcher) machine() int { return s.port.Config().Address }

func (s *switcher) Controls() []devices.Control {
	return append(frontKeys(s.pressFrontKey), devices.Switch(
		"reply-switch", "While this is off, every press of a front key is reported on the serial port.",
		func() bool { return s.memory.ReplySwitch },
		func(on bool) error {
			s.remember(memory{Input: s.memory.Input, ReplySwitch: on})
			return nil
		},
	))
}

func (s *switcher) State() any {
	return State{Input: new(s.memory.Input), Machine: s.machine(), ReplySwitch: new(s.memory.ReplySwitch)}
}

func (s *switcher) Status() devices.Status {
	return devices.Status{Summary: summary(s.memory.Input)}
}

func (s *switcher) pressFrontKey(input int) error {
	s.route(input)
	if !s.memory.ReplySwitch {
		s.reply(wire.Route(s.machine(), input))
	}
	return nil
}

func (s *switcher) route(input int) {
	s.remember(memory{Input: input, ReplySwitch: s.memory.ReplySwitch})
}

func (s *switcher) remember(m memory) {
	if m != s.memory {
		s.memory = m
		s.host.Save(memoryKey, m)
	}
}

func (s *switcher) Hangup() { s.decoder = wire.Decoder{} }

func (s *switcher) Receive(_ devices.Direction, symbols []devices.Symbol) {
	for _, symbol := range symbols {
		if message, complete, err := s.decoder.Feed(symbol); err != nil {
			s.port.Report(devices.Garbled, err.Error())
		} else if complete {
			s.answer(message)
		}
	}
}

func (s *switcher) answer(m wire.Message) {
	input, routes := m.Input()
	switch {
	case m.Machine != s.machine():
		s.port.Report(devices.Ignored, "it is for another machine number")
	case m.Reply:
		s.port.Report(devices.Refused, "the destination bit is set, which marks a reply")
	case routes:
		s.route(input)
		s.port.Report(devices.Obeyed, summary(input))
		s.reply(m)
	case m.Command == wire.GetStatus:
		s.port.Report(devices.Answered, "")
		s.reply(wire.Route(m.Machine, s.memory.Input))
	case m.Command == wire.GetType:
		m.Data = wire.MachineType
		s.port.Report(devices.Answered, "")
		s.reply(m)
	default:
		s.port.Report(devices.Refused, "commands 4 to 7 are not defined")
	}
}

func (s *switcher) reply(m wire.Message) {
	m.Reply = true
	s.port.Send(m.Append(s.out[:0]))
}
