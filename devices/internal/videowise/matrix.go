package videowise

import (
	"fmt"
	"slices"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

// The keys of what a matrix stores.
const (
	titlesKey    = "titles"
	sequencesKey = "sequences"
	inputsKey    = "inputs"
	switchingKey = "switching"
	clockKey     = "clock"
)

// clockSaveSeconds is how often the time is stored, for the clock to go on from
// after a power cut.
const clockSaveSeconds = 600

// factoryTitles name the scenes that the panel draws.
var factoryTitles = []string{"CAR PARK", "LOBBY", "LOADING BAY", "CASINO FLOOR", "MAIN GATE", "LIFTS", "STORES", "CASHIER"}

// matrix is an emulated matrix. Its memory has room for the largest size, so
// that nothing is lost when a rack file makes it smaller for a while.
type matrix struct {
	host devices.Host
	link *link

	cameras, monitors, fitted int // fitted counts the alarm inputs

	titles    [wire.MaxCameras]string
	sequences [wire.Sequences][]Step
	inputs    [wire.MaxInputs]Input
	switching struct {
		// Outputs holds the operator's cameras, which an alarm covers but does not change.
		Outputs [wire.MaxMonitors]Monitor `json:"outputs"`
		Closed  [wire.MaxInputs]bool      `json:"closed"`
		Ringing []int                     `json:"ringing"` // the oldest first
	}
	run struct {
		Cursors                [wire.MaxMonitors]cursor
		Clock                  Clock
		ClockSave              devices.Field
		Answered, LastAnswered int
		Untold                 untold
	}
	tail [wire.MaxData]byte
}

// untold is what has changed without a word on the bus.
type untold struct {
	Monitors uint32 // a bit for each
	Alarms   bool
	Presets  uint64 // a bit for each input whose camera is yet to be sent to its preset
}

func newMatrix(host devices.Host) (devices.Device, error) {
	m := &matrix{host: host, fitted: host.Settings().Int("alarm_inputs")}
	if _, err := fmt.Sscanf(host.Settings().Text("size"), "%dx%d", &m.cameras, &m.monitors); err != nil {
		return nil, fmt.Errorf("size: %w", err)
	}
	m.factoryReset()
	if err := load(host,
		stored{titlesKey, &m.titles}, stored{sequencesKey, &m.sequences}, stored{inputsKey, &m.inputs},
		stored{switchingKey, &m.switching}, stored{clockKey, &m.run.Clock.Seconds},
	); err != nil {
		return nil, err
	}
	if err := m.checkMemory(); err != nil {
		return nil, err
	}
	m.fitToSize()
	host.Track("switching", &m.switching)
	host.Track("run", &m.run)
	return m, nil
}

func (m *matrix) factoryReset() {
	for i := range m.titles {
		m.titles[i] = fmt.Sprintf("CAMERA %d", i+1)
	}
	copy(m.titles[:], factoryTitles)
	m.sequences[0], m.sequences[1] = evenSteps(1, 4, 3), evenSteps(1, 8, 2)
	for i := range m.inputs {
		m.inputs[i] = Input{Contact: NormallyOpen, Camera: i%m.cameras + 1, Monitor: 1}
	}
	for i := range m.switching.Outputs {
		m.switching.Outputs[i].Camera = i + 1
	}
	m.run.Clock = Clock{Seconds: factoryTime.Unix(), Field: m.host.Field()}
	m.run.ClockSave = fieldIn(m.host, clockSaveSeconds)
}

func (m *matrix) checkMemory() error {
	var commands []wire.Message
	for i, title := range m.titles {
		commands = append(commands, wire.SetTitle.With(i+1).And([]byte(title)))
	}
	for i, steps := range m.sequences {
		commands = append(commands, wire.StoreSequence.With(i+1).And(appendSteps(nil, steps)))
	}
	for i, input := range m.inputs {
		commands = append(commands, input.message(wire.SetInput, i+1))
	}
	return checkStored(commands)
}

// fitToSize lets go of what was switched to parts that are no longer fitted.
func (m *matrix) fitToSize() {
	s := &m.switching
	s.Ringing = slices.DeleteFunc(s.Ringing, func(input int) bool { return input < 1 || input > m.fitted })
	for i := range m.monitors {
		out := &s.Outputs[i]
		if !m.hasCamera(out.Camera) || out.Sequence < 0 || out.Sequence > wire.Sequences {
			*out = Monitor{Camera: i + 1}
		}
		if !slices.Contains(s.Ringing, out.Alarm) || !m.hasCamera(m.inputs[out.Alarm-1].Camera) {
			out.Alarm = 0
		}
	}
}

func (m *matrix) hasCamera(camera int) bool { return camera >= 1 && camera <= m.cameras }

func (m *matrix) Connect(port devices.Port) devices.Adapter {
	m.link = newLink(m.host, port, wire.Matrix, func(p *wire.Packet) { m.link.serve(p, m) })
	m.link.wake = m.announce
	return m.link
}

func (m *matrix) Controls() []devices.Control {
	controls := matrixControls(func(command wire.Message) error {
		defer m.announce()
		return m.obey(command)
	})
	for input := 1; input <= m.fitted; input++ {
		controls = append(controls, devices.Switch(
			fmt.Sprintf("contact-%d", input),
			fmt.Sprintf("Closes or opens the contact on alarm input %d, as a door or a detector would.", input),
			func() bool { return m.switching.Closed[input-1] },
			func(closed bool) error {
				m.setContact(input, closed)
				m.announce()
				return nil
			},
		))
	}
	return controls
}

func (m *matrix) State() any { return m.state() }

func (m *matrix) Status() devices.Status { return m.state().status() }

func (m *matrix) state() *MatrixState {
	s := &MatrixState{
		Address: int(m.link.self.Address), Baud: m.link.run.Baud, Cameras: m.cameras, Clock: new(m.run.Clock),
		Answered: m.run.Answered, LastAnswered: m.run.LastAnswered,
		Titles: numbered(m.titles[:m.cameras]), Sequences: numberedSteps(m.sequences[:]), Inputs: numbered(m.inputs[:m.fitted]),
	}
	for monitor := 1; monitor <= m.monitors; monitor++ {
		s.Monitors = append(s.Monitors, m.shown(monitor))
	}
	s.showAlarms(m.appendAlarms(nil))
	return s
}

// numbered keys the items of a list by their numbers, from 1.
func numbered[T any](items []T) map[int]T {
	byNumber := make(map[int]T, len(items))
	for i, item := range items {
		byNumber[i+1] = item
	}
	return byNumber
}

// numberedSteps is numbered with empty lists in place of nil, which would read as unknown.
func numberedSteps(lists [][]Step) map[int][]Step {
	byNumber := numbered(lists)
	for n, steps := range byNumber {
		byNumber[n] = append([]Step{}, steps...)
	}
	return byNumber
}

// shown returns what a monitor shows, with any alarm on top.
func (m *matrix) shown(monitor int) Monitor {
	out := m.switching.Outputs[monitor-1]
	if out.Alarm > 0 {
		out.Camera = m.inputs[out.Alarm-1].Camera
	}
	return out
}

// Field implements [devices.Ticker].
func (m *matrix) Field() {
	field := m.host.Field()
	for i := range m.monitors {
		if m.switching.Outputs[i].Sequence > 0 && field >= m.run.Cursors[i].Due {
			m.stepSequence(i + 1)
		}
	}
	if field >= m.run.ClockSave {
		m.saveClock()
	}
	m.link.dropStalled()
	m.announce()
}

// Stop implements [devices.Stopper].
func (m *matrix) Stop() { m.saveClock() }

func (m *matrix) stepSequence(monitor int) {
	out, cursor := m.switching.Outputs[monitor-1], &m.run.Cursors[monitor-1]
	if step, found := cursor.advance(m.sequences[out.Sequence-1], m.hasCamera); found {
		out.Camera, cursor.Due = step.Number, fieldIn(m.host, step.Dwell)
	} else {
		out.Sequence = 0
	}
	m.route(monitor, out)
}

func (m *matrix) route(monitor int, out Monitor) {
	m.switching.Outputs[monitor-1] = out
	m.run.Untold.Monitors |= 1 << (monitor - 1)
	m.host.Changed()
}

func (m *matrix) saveSwitching() { m.host.Save(switchingKey, m.switching) }

func (m *matrix) saveClock() {
	m.run.ClockSave = fieldIn(m.host, clockSaveSeconds)
	m.host.Save(clockKey, m.run.Clock.read(m.host).Unix())
}

// announce says what is untold, if the line is free. However long it stays busy,
// only the newest state is waiting.
func (m *matrix) announce() {
	news, l := m.run.Untold, m.link
	if news == (untold{}) || !l.maySpeak(newsTurn) {
		return
	}
	m.run.Untold = untold{}
	if m.host.Settings().Bool("announce") {
		keyboards := l.table.Party(wire.Keyboard, int(l.table.Everyone))
		if news.Alarms {
			l.put(keyboards, wire.AlarmsAre.With().And(m.appendAlarms(m.tail[:0])))
		}
		for monitor := 1; monitor <= m.monitors; monitor++ {
			if news.Monitors>>(monitor-1)&1 != 0 {
				l.put(keyboards, m.monitorsReport(monitor, monitor))
			}
		}
	}
	for i, input := range m.inputs {
		if news.Presets>>i&1 != 0 && input.Preset > 0 {
			l.put(l.table.Party(wire.Receiver, input.Camera), wire.GoToPreset.With(input.Preset))
			m.run.Untold.Presets = news.Presets &^ (2<<i - 1) // one at a time, since each is answered
			break
		}
	}
	l.pump()
}
