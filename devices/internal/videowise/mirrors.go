package videowise

import (
	"bytes"
	"maps"
	"slices"
	"time"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

// matrixMirror is what is known of a real matrix.
type matrixMirror struct {
	host  devices.Host
	known struct {
		State  MatrixState
		Alarms []byte // the tail of the last report
		Fitted int    // alarm inputs
		Item   int    // the title, sequence or input that is read next
	}
	tail [wire.MaxSteps * wire.StepLength]byte
}

func newMatrixMirror(host devices.Host) mirror {
	m := &matrixMirror{host: host}
	m.known.State = MatrixState{Titles: map[int]string{}, Sequences: map[int][]Step{}, Inputs: map[int]Input{}}
	host.Track("known", &m.known)
	return m
}

func (*matrixMirror) kind() wire.Kind                                  { return wire.Matrix }
func (*matrixMirror) controls(send sender, _ *Stick) []devices.Control { return matrixControls(send) }
func (m *matrixMirror) status() devices.Status                         { return m.known.State.status() }

func (m *matrixMirror) state(l *link) any {
	s := m.known.State
	s.Address, s.Baud, s.Monitors = l.port.Config().Address, l.run.Baud, slices.Clone(s.Monitors)
	s.Titles, s.Sequences, s.Inputs = maps.Clone(s.Titles), maps.Clone(s.Sequences), maps.Clone(s.Inputs)
	return s
}

// poll asks for all that changes often, and for one stored item in each round.
func (m *matrixMirror) poll(n int) (wire.Message, bool) {
	if often := [...]wire.Op{wire.GetStatus, wire.GetMonitors, wire.GetAlarms}; n != len(often) {
		return often[n%len(often)].With(), n < len(often)
	}
	cameras, fitted := m.known.State.Cameras, m.known.Fitted
	item := m.known.Item % (cameras + fitted + wire.Sequences)
	switch m.known.Item = item + 1; {
	case item < cameras:
		return wire.GetTitle.With(item + 1), true
	case item < cameras+fitted:
		return wire.GetInput.With(item - cameras + 1), true
	default:
		return wire.GetSequence.With(item - cameras - fitted + 1), true
	}
}

func (m *matrixMirror) learn(report wire.Message) string {
	s, number := &m.known.State, report.Args[0]
	var news bool
	switch report.Op {
	case wire.StatusIs:
		m.learnStatus(report)
	case wire.MonitorsAre:
		news = m.learnMonitors(report)
	case wire.AlarmsAre:
		news = m.learnAlarms(report.Tail)
	case wire.TitleIs:
		if title, known := s.Titles[number]; !known || title != string(report.Tail) {
			s.Titles[number], news = string(report.Tail), known
			m.host.Changed()
		}
	case wire.SequenceIs:
		news = learnSteps(m.host, s.Sequences, report, m.tail[:0])
	case wire.InputIs:
		if input, known := s.Inputs[number]; input != inputOf(report) {
			s.Inputs[number], news = inputOf(report), known
			m.host.Changed()
		}
	}
	if !news {
		return ""
	}
	return report.String()
}

// learnStatus lets the clock run on while it agrees with the unit's to a second.
func (m *matrixMirror) learnStatus(report wire.Message) {
	s, a := &m.known.State, report.Args
	if s.Cameras != a[0] || len(s.Monitors) != a[1] || m.known.Fitted != a[2] {
		s.Cameras, s.Monitors, m.known.Fitted = a[0], append(s.Monitors, make([]Monitor, a[1])...)[:a[1]], a[2]
		m.host.Changed()
	}
	t, _ := timeOf(a[wire.StatusClock:])
	if set := a[3] == 1; s.Clock == nil || s.Clock.Set != set || s.Clock.read(m.host).Sub(t).Abs() > time.Second {
		s.Clock = &Clock{Seconds: t.Unix(), Field: m.host.Field(), Set: set}
		m.host.Changed()
	}
}

// learnMonitors does not count the steps of a sequence as news.
func (m *matrixMirror) learnMonitors(report wire.Message) (news bool) {
	s := &m.known.State
	for monitor := report.Args[0]; ; monitor++ {
		out, found := monitorIn(report, monitor)
		if !found {
			return news
		}
		for len(s.Monitors) < monitor {
			s.Monitors = append(s.Monitors, Monitor{})
		}
		if was := s.Monitors[monitor-1]; was != out {
			s.Monitors[monitor-1] = out
			news = news || out.Sequence == 0 || out.Sequence != was.Sequence || out.Alarm != was.Alarm
			m.host.Changed()
		}
	}
}

func (m *matrixMirror) learnAlarms(tail []byte) bool {
	if bytes.Equal(tail, m.known.Alarms) {
		return false
	}
	s := &m.known.State
	wasRinging := s.Ringing
	m.known.Alarms = bytes.Clone(tail)
	s.showAlarms(tail)
	for _, input := range wasRinging {
		if !slices.Contains(s.Ringing, input) {
			s.Answered, s.LastAnswered = s.Answered+1, input
		}
	}
	return true
}

// learnSteps takes a sequence or a tour, and reports whether it differs from one known before.
func learnSteps(host devices.Host, lists map[int][]Step, report wire.Message, room []byte) bool {
	steps, known := lists[report.Args[0]]
	if known && bytes.Equal(appendSteps(room, steps), report.Tail) {
		return false
	}
	lists[report.Args[0]] = stepsOf(report.Tail)
	host.Changed()
	return known
}

// receiverMirror is what is known of a real receiver.
type receiverMirror struct {
	host  devices.Host
	known struct {
		Reported bool
		Reading  reading
		Tours    map[int][]Step
		Tour     int // the one that was read last
	}
	tail [wire.MaxSteps * wire.StepLength]byte
}

func newReceiverMirror(host devices.Host) mirror {
	r := &receiverMirror{host: host}
	r.known.Tours = map[int][]Step{}
	host.Track("known", &r.known)
	return r
}

func (*receiverMirror) kind() wire.Kind { return wire.Receiver }

func (r *receiverMirror) controls(send sender, stick *Stick) []devices.Control {
	return receiverControls(send, stick, func(aux int) bool { return r.known.Reading.Aux>>(aux-1)&1 != 0 })
}

func (r *receiverMirror) status() devices.Status {
	if !r.known.Reported {
		return devices.Status{Summary: "Not heard yet"}
	}
	return devices.Status{Summary: r.known.Reading.summary()}
}

func (r *receiverMirror) state(l *link) any {
	s := r.known.Reading.state(l, maps.Clone(r.known.Tours))
	if !r.known.Reported {
		s.Position, s.Aux, s.Presets = nil, nil, nil
	}
	return s
}

func (r *receiverMirror) poll(n int) (wire.Message, bool) {
	if n != 1 {
		return wire.GetPosition.With(), n == 0
	}
	r.known.Tour = r.known.Tour%wire.Tours + 1
	return wire.GetTour.With(r.known.Tour), true
}

// learn does not count the way to a place as news, nor the steps of a tour.
func (r *receiverMirror) learn(report wire.Message) string {
	if report.Op == wire.TourIs && learnSteps(r.host, r.known.Tours, report, r.tail[:0]) {
		return report.String()
	}
	was, now := r.known.Reading, readingOf(report)
	if report.Op != wire.PositionIs || r.known.Reported && now == was {
		return ""
	}
	r.known.Reported, r.known.Reading = true, now
	r.host.Changed()
	if now.Tour == was.Tour && now.Aux == was.Aux && now.Presets == was.Presets && (now.Tour > 0 || now.moving()) {
		return ""
	}
	return now.summary() + ". " + report.String()
}
