// Package machine is the DVEOUS behind its connectors: one transport, the
// workspace and its editor, 100 registers, and the sources of four aux buses.
//
// Protocol adapters call its methods, and the panel works its [Machine.Controls].
// The methods always act. It is for an adapter to hold back while the unit is in
// [Machine.Local], and the controls hold back while the panel is [Machine.Locked].
// An error from a method is a refusal in words for a person, and nothing changed.
package machine

import (
	"fmt"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/effect"
	"fieldrack/devices/timecode"
)

const setupKey = "setup"

// Machine is one emulated DVEOUS.
type Machine struct {
	host devices.Host
	rate timecode.Rate

	// Saved.
	setup     setup
	workspace workspace
	registers [Registers]effect.Effect

	// Tracked.
	transport transport
	editor    editor
	history   history
	running   running

	// Worked out from the rest.
	onAir [effect.Channels]effect.Side
}

// setup holds the switches and the sources.
type setup struct {
	Sources    [effect.Channels]Sources `json:"sources"`
	Breaks     bool                     `json:"breaks"`
	Local      bool                     `json:"local"`
	AutoModify bool                     `json:"auto_modify"`
}

type running struct {
	Locked   bool   `json:"locked"`
	Revision uint64 `json:"revision"`
}

// New returns the machine as it was last saved. A new one has the sample effects
// in registers 1 to 8, and effect 1 loaded.
func New(host devices.Host) (*Machine, error) {
	video := host.Video()
	m := &Machine{
		host:      host,
		rate:      timecode.Rate{FPS: video.Standard.FramesPerSecond(), Drop: video.DropFrame},
		setup:     setup{Sources: defaultSources, Breaks: true, AutoModify: true},
		transport: transport{Motion: Stopped, Reach: ToEnds},
	}
	if err := m.load(); err != nil {
		return nil, err
	}
	host.Track("transport", &m.transport)
	host.Track("editor", &m.editor)
	host.Track("history", &m.history)
	host.Track("machine", &m.running)
	m.updateOnAir()
	return m, nil
}

func (m *Machine) load() error {
	if err := m.loadRegisters(); err != nil {
		return err
	}
	found, err := m.host.Load(workspaceKey, &m.workspace)
	if err != nil {
		return fmt.Errorf("the stored workspace: %w", err)
	}
	if !found {
		m.installSamples()
	}
	if n := m.workspace.Number; n != NoEffect && checkRegister(n) != nil {
		return fmt.Errorf("the stored workspace: %w", checkRegister(n))
	}
	if _, err := m.host.Load(setupKey, &m.setup); err != nil {
		return fmt.Errorf("the stored setup: %w", err)
	}
	return nil
}

// Rate returns the rack's way of counting time code.
func (m *Machine) Rate() timecode.Rate { return m.rate }

// Revision changes whenever anything does, except for the transport's position
// and motion: the workspace, the editor, a register, a source or a switch. Names
// are labels, which people can also change without it.
func (m *Machine) Revision() uint64 { return m.running.Revision }

func (m *Machine) revise() {
	m.running.Revision++
	m.updateOnAir()
	m.host.Changed()
}

func (m *Machine) changeSetup(change func(*setup)) {
	was := m.setup
	if change(&m.setup); m.setup != was {
		m.host.Save(setupKey, m.setup)
		m.revise()
	}
}

// Local reports whether the remote/local switch is at local, where the unit
// answers questions on its ports but takes no orders from them.
func (m *Machine) Local() bool { return m.setup.Local }

// SetLocal moves the remote/local switch. Going to local frees a locked panel.
func (m *Machine) SetLocal(local bool) {
	m.changeSetup(func(s *setup) { s.Local = local })
	if local {
		m.SetLocked(false)
	}
}

// Locked reports whether a controller has locked the panel.
func (m *Machine) Locked() bool { return m.running.Locked }

// SetLocked locks or frees the panel. A unit in local cannot be locked.
func (m *Machine) SetLocked(locked bool) {
	if locked = locked && !m.setup.Local; locked != m.running.Locked {
		m.running.Locked = locked
		m.revise()
	}
}

// Status sums the unit up.
func (m *Machine) Status() devices.Status {
	subject := "the workspace"
	if m.workspace.Number != NoEffect {
		subject = fmt.Sprintf("effect %d", m.workspace.Number)
	}
	status := devices.Status{Summary: m.transport.Motion.Doing() + " " + subject}
	if m.setup.Local {
		status.Alarms = []devices.Alarm{LocalAlarm}
	}
	return status
}

// LocalAlarm is raised by a unit whose switch is at local.
var LocalAlarm = devices.Alarm{Name: "local", Text: "The unit is in local, and takes no orders from its ports."}
