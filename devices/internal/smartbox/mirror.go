package smartbox

import (
	"slices"

	"fieldrack/devices"
	"fieldrack/devices/internal/remote"
	"fieldrack/devices/internal/smartbox/board"
	"fieldrack/devices/internal/smartbox/terminal"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// mirror is what is known of a real box, from its own words alone.
type mirror struct {
	desk

	port  devices.Port
	watch *remote.Watch
	known struct {
		Talk wire.Conversation

		Reported     bool // Ports has been
		Ports        wire.Ports
		ClockRunning bool
		Sensors      []byte
		Tracing      *bool
		Free         *int
		Version      string
		// Contents has null for the lines of a procedure that has not been read.
		Contents workspace.Contents
		Revision int
	}
}

func (m *mirror) open(host devices.Host, box terminal.Box) error {
	m.known.Talk = wire.NewConversation()
	host.Track("known", &m.known)
	return m.desk.open(host, box)
}

// Listing implements [terminal.Box].
func (m *mirror) Listing() workspace.Contents { return m.known.Contents.Clone() }

// Portable implements [terminal.Box]. It leaves out what has not been read, which
// a file would turn into empty procedures.
func (m *mirror) Portable() workspace.Contents {
	contents := m.Listing()
	contents.Procedures = slices.DeleteFunc(contents.Procedures, func(p workspace.Procedure) bool { return p.Lines == nil })
	return contents
}

// noteRequest follows an event of the host.
func (m *mirror) noteRequest(r wire.Request) {
	m.terminal.Sent(r)
	if r.Event == wire.HostTraceFl {
		m.known.Tracing = new(r.Byte(0) != 0)
		m.known.Revision++
	}
}

// noteNotice follows an event of the box.
func (m *mirror) noteNotice(n wire.Notice) {
	m.watch.Heard()
	switch n.Event {
	case wire.BoxTraceFl:
		m.known.Tracing = new(n.Byte(0) != 0)
		m.known.Revision++
	case wire.BoxError:
		m.port.Report(devices.Obeyed, n.String())
		return
	}
	m.port.Report(devices.Answered, "")
}

// noteAnswer follows the box's answer to an event of the host.
func (m *mirror) noteAnswer(step wire.Step) {
	m.watch.Heard()
	known, answer := &m.known, step.Payload
	switch wire.HostEvent(step.Code) {
	case wire.HostGetPorts, wire.HostGetPS:
		m.notePorts(answer)
		return
	case wire.HostCheckSensors:
		known.Sensors = slices.Clone(answer.Data)
	case wire.HostVersion:
		known.Version = answer.Text(0)
	case wire.HostFreeMem:
		known.Free = new(answer.Word(0))
	case wire.HostSteadyLine:
		m.terminal.Echo(answer.Text(0))
	case wire.HostList:
		m.noteNames(answer.Texts)
	case wire.HostGet:
		m.noteText(step.Request.Text(0), answer)
	case wire.HostReadLabels:
		known.Contents.Labels = nil
		for i := range min(len(answer.Texts)/2, len(answer.Data)) {
			known.Contents.Labels = append(known.Contents.Labels, workspace.Label{
				Source: answer.Text(2 * i), Name: answer.Text(2*i + 1), Soft: answer.Byte(i) == wire.SoftLabel,
			})
		}
	}
	known.Revision++
	m.port.Report(devices.Answered, "")
}

func (m *mirror) notePorts(answer wire.Payload) {
	known := &m.known
	ports, ids := wire.DecodePorts(answer.Data)
	if known.Reported && ports.Running != known.Ports.Running {
		m.port.Report(devices.Obeyed, summary(ports.Running, ""))
	} else {
		m.port.Report(devices.Answered, "")
	}
	known.ClockRunning = known.Reported && ports.Clock > known.Ports.Clock
	if !known.Reported || len(ids) == board.Sockets && !slices.Equal(ids, known.Sensors) {
		known.Sensors = slices.Clone(ids)
		known.Revision++
	}
	known.Reported, known.Ports = true, ports
}

func (m *mirror) noteNames(names []string) {
	procedures := make([]workspace.Procedure, len(names))
	for i, name := range names {
		old, _ := m.known.Contents.Find(name)
		procedures[i] = workspace.Procedure{Name: name, Lines: old.Lines}
	}
	m.known.Contents.Procedures = procedures
}

func (m *mirror) noteText(name string, answer wire.Payload) {
	p, listed := m.known.Contents.Find(name)
	if listed && len(answer.Texts) > 0 {
		i := slices.Index(m.known.Contents.Names(), p.Name)
		m.known.Contents.Procedures[i].Lines = wire.Lines(wire.Unmark(answer.Text(0)))
	}
}

func (m *mirror) tick() {
	m.watch.Field()
	if m.maySave() {
		m.saveFiles()
	}
	m.show(sight{Ports: m.known.Ports, Marks: [4]int{m.known.Revision, int(wire.Flag(m.known.ClockRunning))}})
}

func (m *mirror) view() State {
	s := m.state()
	if m.known.Reported {
		s.showPorts(m.known.Ports, m.known.ClockRunning)
	}
	s.showSensors(m.known.Sensors)
	s.Tracing, s.Free, s.Version = m.known.Tracing, m.known.Free, m.known.Version
	return s
}

func (m *mirror) Status() devices.Status {
	if !m.known.Reported {
		return devices.Status{Summary: "Not heard yet"}
	}
	return devices.Status{Summary: summary(m.known.Ports.Running, "")}
}
