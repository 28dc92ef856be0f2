package smartbox

import (
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/remote"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// tap follows a box that has another host. It needs both wires, each on a port
// of its own, since nothing in a byte tells who sent it.
type tap struct {
	mirror

	heard time.Duration
}

func newTap(host devices.Host) (devices.Device, error) {
	t := &tap{}
	t.watch = remote.NewWatch(host)
	host.Track("heard", &t.heard)
	return t, t.open(host, t)
}

func (t *tap) Controls() []devices.Control { return nil }
func (t *tap) Field()                      { t.tick() }

// Tell and Load implement [terminal.Box] for a terminal that only shows.
func (t *tap) Tell(...wire.Request)                            {}
func (t *tap) Load(workspace.Contents) ([]wire.Request, error) { return nil, nil }

func (t *tap) State() any {
	s := t.view()
	s.Host = serialHost
	return s
}

func (t *tap) Connect(port devices.Port) devices.Adapter { return tapAdapter{t, port} }

type tapAdapter struct {
	tap  *tap
	port devices.Port
}

func (a tapAdapter) Receive(direction devices.Direction, symbols []devices.Symbol) {
	t, talk := a.tap, &a.tap.known.Talk
	if direction == devices.EitherWay {
		a.port.Report(devices.Ignored, "a tap on this protocol needs a port for each direction")
		return
	}
	if t.host.Now()-t.heard > wire.StallLimit {
		talk.Abandon()
	}
	t.port, t.heard = a.port, t.host.Now()
	for _, s := range symbols {
		var step wire.Step
		switch {
		case !s.IsPlain():
			talk.Abandon()
			step.Kind = wire.Stray
		case direction == devices.ToUnit:
			step, _ = talk.FromHost(s.Byte())
		default:
			step, _ = talk.FromBox(s.Byte())
		}
		t.follow(step)
	}
}

func (t *tap) follow(step wire.Step) {
	switch {
	case step.Kind == wire.Stray:
		t.port.Report(devices.Garbled, "it starts no job or event")
	case step.Kind == wire.BoxAnswers:
		t.noteAnswer(step)
	case step.Kind == wire.JobResult || step.Kind == wire.StartGreeting:
		t.watch.Heard()
		t.port.Report(devices.Answered, "")
	case !step.Whole:
	case step.Kind == wire.HostOpens || step.Kind == wire.HostPayload:
		t.noteRequest(wire.Request{Event: wire.HostEvent(step.Code), Payload: step.Payload})
	default:
		n := wire.Notice{Event: wire.BoxEvent(step.Code), Payload: step.Payload}
		t.noteNotice(n)
		if n.Event != wire.BoxBuild && n.Event != wire.BoxEdit && n.Event != wire.BoxInkey {
			t.terminal.Show(n)
		}
	}
}
