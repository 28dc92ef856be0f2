package videowise

import (
	"slices"

	wire "fieldrack/devices/internal/wire/videowise"
)

// tripped reports whether an input's contact is away from normal. That of a
// change-of-state input never is.
func (m *matrix) tripped(input int) bool {
	closed, contact := m.switching.Closed[input-1], m.inputs[input-1].Contact
	return contact == NormallyOpen && closed || contact == NormallyClosed && !closed
}

func (m *matrix) ringing(input int) bool { return slices.Contains(m.switching.Ringing, input) }

func (m *matrix) setContact(input int, closed bool) {
	if closed == m.switching.Closed[input-1] {
		return
	}
	m.switching.Closed[input-1] = closed
	if m.tripped(input) || m.inputs[input-1].Contact == ChangeOfState {
		m.ring(input)
	}
	m.alarmsChanged()
}

func (m *matrix) setInput(input int, setup Input) {
	wasTripped, wasRinging := m.tripped(input), m.ringing(input)
	m.silence(input)
	m.inputs[input-1] = setup
	if m.tripped(input) && !wasTripped || wasRinging && setup.Contact != Off {
		m.ring(input)
	}
	m.host.Save(inputsKey, m.inputs)
	if wasTripped || wasRinging || m.tripped(input) {
		m.alarmsChanged()
	}
}

// ring latches an alarm, which then lasts until it is answered.
func (m *matrix) ring(input int) {
	if !m.ringing(input) {
		m.switching.Ringing = append(m.switching.Ringing, input)
	}
	m.callUp(input)
	m.run.Untold.Presets |= 1 << (input - 1)
}

func (m *matrix) callUp(input int) {
	if setup := m.inputs[input-1]; setup.Monitor <= m.monitors && m.hasCamera(setup.Camera) {
		out := m.switching.Outputs[setup.Monitor-1]
		out.Alarm = input
		m.route(setup.Monitor, out)
	}
}

// answer takes input 0 as the alarm that has rung longest.
func (m *matrix) answer(input int) error {
	if input == 0 && len(m.switching.Ringing) > 0 {
		input = m.switching.Ringing[0]
	}
	if !m.ringing(input) {
		return wire.ErrNoAlarm
	}
	m.silence(input)
	m.run.Answered, m.run.LastAnswered = m.run.Answered+1, input
	m.alarmsChanged()
	return nil
}

// silence ends an alarm. If it was on its monitor, the monitor goes to the
// newest of those still ringing for it, or back to the operator's camera.
func (m *matrix) silence(input int) {
	s, monitor := &m.switching, m.inputs[input-1].Monitor
	s.Ringing = slices.DeleteFunc(s.Ringing, func(n int) bool { return n == input })
	out := s.Outputs[monitor-1]
	if out.Alarm != input {
		return
	}
	out.Alarm = 0
	m.route(monitor, out)
	for _, other := range s.Ringing {
		if m.inputs[other-1].Monitor == monitor {
			m.callUp(other)
		}
	}
}

func (m *matrix) alarmsChanged() {
	m.run.Untold.Alarms = true
	m.saveSwitching()
}

// appendAlarms appends the tail of [wire.AlarmsAre].
func (m *matrix) appendAlarms(tail []byte) []byte {
	for input := 1; input <= m.fitted; input++ {
		bits := bit(m.switching.Closed[input-1]) * wire.InputClosed
		if m.ringing(input) {
			bits |= wire.InputRinging
		} else if m.tripped(input) {
			bits |= wire.InputAnswered
		}
		tail = append(tail, byte(bits))
	}
	return tail
}
