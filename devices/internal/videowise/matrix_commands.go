package videowise

import (
	"slices"
	"time"

	wire "fieldrack/devices/internal/wire/videowise"
)

func (m *matrix) obey(command wire.Message) error {
	if err := m.checkFitted(command); err != nil {
		return err
	}
	switch number := command.Args[0]; command.Op {
	case wire.Select, wire.StepCamera, wire.HoldSequence:
		m.route(number, m.picked(command))
		m.saveSwitching()
	case wire.RunSequence:
		return m.runSequence(number, command.Args[1])
	case wire.StoreSequence:
		m.sequences[number-1] = stepsOf(command.Tail)
		m.host.Save(sequencesKey, m.sequences)
	case wire.SetTitle:
		m.titles[number-1] = string(command.Tail)
		m.host.Save(titlesKey, m.titles)
	case wire.SetClock:
		t, exists := timeOf(command.Args[:])
		if !exists {
			return wire.ErrBadValue
		}
		m.run.Clock = Clock{Seconds: t.Unix(), Field: m.host.Field(), Set: true}
		m.saveClock()
	case wire.SetInput:
		m.setInput(number, inputOf(command))
	case wire.AnswerAlarm:
		return m.answer(number)
	}
	return nil
}

// checkFitted refuses a command that names a part which only a larger matrix has.
func (m *matrix) checkFitted(command wire.Message) error {
	var monitor, camera, input int
	switch a := command.Args; command.Op {
	case wire.Select:
		monitor, camera = a[0], a[1]
	case wire.StepCamera, wire.RunSequence, wire.HoldSequence:
		monitor = a[0]
	case wire.SetTitle, wire.GetTitle:
		camera = a[0]
	case wire.StoreSequence:
		for _, step := range stepsOf(command.Tail) {
			camera = max(camera, step.Number)
		}
	case wire.SetInput:
		input, camera, monitor = a[0], a[2], a[3]
	case wire.AnswerAlarm, wire.GetInput:
		input = a[0]
	}
	switch {
	case input > m.fitted:
		return wire.ErrNoSuchInput
	case monitor > m.monitors:
		return wire.ErrNoSuchMonitor
	case camera > m.cameras:
		return wire.ErrNoSuchCamera
	default:
		return nil
	}
}

// picked returns what a monitor shows after an operator's choice. A new camera
// takes the monitor from an alarm, which rings on.
func (m *matrix) picked(command wire.Message) Monitor {
	switch monitor := command.Args[0]; command.Op {
	case wire.Select:
		return Monitor{Camera: command.Args[1]}
	case wire.StepCamera:
		return Monitor{Camera: (m.shown(monitor).Camera-1+command.Args[1]+m.cameras)%m.cameras + 1}
	default:
		held := m.switching.Outputs[monitor-1]
		held.Sequence = 0
		return held
	}
}

func (m *matrix) runSequence(monitor, sequence int) error {
	if !slices.ContainsFunc(m.sequences[sequence-1], func(s Step) bool { return m.hasCamera(s.Number) }) {
		return wire.ErrEmptyList
	}
	m.switching.Outputs[monitor-1], m.run.Cursors[monitor-1] = Monitor{Sequence: sequence}, cursor{}
	m.stepSequence(monitor)
	m.saveSwitching()
	return nil
}

// report also strikes what it tells off the untold, since keyboards overhear it.
func (m *matrix) report(command wire.Message) wire.Message {
	number := command.Args[0]
	switch reply := command.Op.Reply(); {
	case command.Op == wire.GetMonitors:
		return m.monitorsReport(1, m.monitors)
	case reply == wire.MonitorsAre:
		m.run.Untold.Monitors &^= 1 << (number - 1)
		return m.monitorsReport(number, number)
	case reply == wire.AlarmsAre:
		m.run.Untold.Alarms = false
		return reply.With().And(m.appendAlarms(m.tail[:0]))
	case reply == wire.TitleIs:
		return reply.With(number).And(append(m.tail[:0], m.titles[number-1]...))
	case reply == wire.SequenceIs:
		return reply.With(number).And(appendSteps(m.tail[:0], m.sequences[number-1]))
	case reply == wire.InputIs:
		return m.inputs[number-1].message(reply, number)
	default:
		return m.statusReport(m.run.Clock.read(m.host))
	}
}

func (m *matrix) statusReport(now time.Time) wire.Message {
	status, clock := wire.StatusIs.With(m.cameras, m.monitors, m.fitted, bit(m.run.Clock.Set)), setClockTo(now)
	copy(status.Args[wire.StatusClock:], clock.Args[:])
	return status
}

func (m *matrix) monitorsReport(first, last int) wire.Message {
	tail := m.tail[:0]
	for monitor := first; monitor <= last; monitor++ {
		out := m.shown(monitor)
		tail = append(tail, byte(out.Camera), byte(out.Sequence), byte(out.Alarm))
	}
	return wire.MonitorsAre.With(first).And(tail)
}

// monitorIn finds a monitor in a [wire.MonitorsAre].
func monitorIn(report wire.Message, monitor int) (out Monitor, found bool) {
	at := (monitor - report.Args[0]) * wire.MonitorLength
	if at < 0 || at >= len(report.Tail) {
		return out, false
	}
	return Monitor{Camera: int(report.Tail[at]), Sequence: int(report.Tail[at+1]), Alarm: int(report.Tail[at+2])}, true
}

func bit(on bool) int {
	if on {
		return 1
	}
	return 0
}
