package a83

import (
	"fmt"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
	"fieldrack/devices/timecode"
)

const (
	memoryKey = "memory"
	none      = -1 // in place of an address or a register
)

// switcher is an emulated A83. It knows slaves only by what its [line] hears.
type switcher struct {
	host devices.Host
	rate timecode.Rate
	line *line

	// Saved.
	memory    memory
	registers [registerCount]*register

	// Tracked.
	slaves   [linc.Addresses]slave
	orders   orders
	timeline timeline
	panel    panel
}

// memory is what the switcher keeps through a power cut, beside its registers.
type memory struct {
	Setups [linc.Addresses]Setup `json:"slaves"`
	Length int                   `json:"length"` // of the timeline, in fields
}

func newSwitcher(host devices.Host) (devices.Device, error) {
	video := host.Video()
	s := &switcher{
		host:  host,
		rate:  timecode.Rate{FPS: video.Standard.FramesPerSecond(), Drop: video.DropFrame},
		panel: panel{Menu: deviceMenu, Selected: none, Register: none, Learned: none, Recalled: none},
	}
	s.memory.Length = 10 * s.fieldsPerSecond()
	for address := range s.memory.Setups {
		s.memory.Setups[address] = Setup{Poll: true, Follow: true, LocationBits: maxLocationBits}
	}
	if err := s.loadMemory(); err != nil {
		return nil, fmt.Errorf("the stored setup: %w", err)
	}
	if err := s.loadRegisters(); err != nil {
		return nil, err
	}
	host.Track("slaves", &s.slaves)
	host.Track("orders", &s.orders)
	host.Track("timeline", &s.timeline)
	host.Track("panel", &s.panel)
	return s, nil
}

func (s *switcher) loadMemory() error {
	if _, err := s.host.Load(memoryKey, &s.memory); err != nil {
		return err
	}
	for _, setup := range s.memory.Setups {
		if err := setup.check(); err != nil {
			return err
		}
	}
	return checkLength(s.memory.Length)
}

func (s *switcher) remember(m memory) {
	if m != s.memory {
		s.memory = m
		s.host.Save(memoryKey, m)
	}
}

func (s *switcher) fieldsPerSecond() int { return 2 * s.rate.FPS }

func (s *switcher) Connect(port devices.Port) devices.Adapter {
	if s.line != nil {
		s.doubtSlaves()
	}
	s.line = newLine(s, port)
	return s.line
}

func (s *switcher) Field() {
	s.watchSlaves()
	s.advance()
	s.repeatJoystick()
}

func (s *switcher) Status() devices.Status {
	doing := "Stopped"
	if s.timeline.Direction != 0 {
		doing = "Running"
	}
	if s.panel.Register != none {
		doing += fmt.Sprintf(" in register %d", s.panel.Register)
	}
	status := devices.Status{Summary: fmt.Sprintf("%s, %s", doing, countSlaves(s.live().Count()))}
	for address := range s.slaves {
		if s.slaves[address].Life == dead {
			status.Alarms = append(status.Alarms, devices.Alarm{
				Name: fmt.Sprintf("slave-%d-dead", address),
				Text: fmt.Sprintf("Slave %d has stopped answering. Turn its polling off if it has left the line.", address),
			})
		}
	}
	if s.line.Noisy {
		status.Alarms = append(status.Alarms, devices.Alarm{
			Name: "noise", Text: "Something on the LINC line is sending bytes that are not sound packets.",
		})
	}
	return status
}

func countSlaves(n int) string {
	if n == 1 {
		return "1 slave"
	}
	return fmt.Sprintf("%d slaves", n)
}
