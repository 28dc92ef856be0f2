package smartbox

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/remote"
	"fieldrack/devices/internal/smartbox/terminal"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

const (
	// maxErrands is the most commands that can wait for the line.
	maxErrands = 16
	// errandPatience is how long a person waits for the result of one.
	errandPatience = 5 * time.Second
)

var (
	errBusy = errors.New("the line is busy: too many commands are waiting")
	errDown = errors.New("the box is not answering")
)

// controller is the host of a real box. The box opens exchanges too, in which a
// host must keep quiet, so this takes turns by itself and not by a [remote.Driver].
type controller struct {
	mirror
	hostState

	// waiting holds the answers that people are waiting for, by errand.
	waiting map[int]func(error)
	out     []devices.Symbol
}

// errand is events that are sent in order, up to the first that is refused.
type errand struct {
	ID       int
	Requests []wire.Request
	Since    time.Duration
}

type hostState struct {
	Stage    stage
	Deadline time.Duration // of the exchange that is open, or of the rest between searches
	Late     bool          // the deadline has passed, and that was reported
	ListenTo time.Duration // after our event, the box has until then to offer its own
	PollAt   time.Duration
	SensorAt time.Duration
	NoEngine bool
	Doubted  byte          // the last result of NameCode, if it was not believed
	Declined wire.BoxEvent // the offer that a read-only panel is leaving unanswered

	Current  wire.Request // its Event is 0 between our events
	OnErrand bool         // Current belongs to the first errand
	Errands  []errand
	LastID   int
	// Reading holds the queries that bring the mirror up to date.
	Reading  []wire.Request
	ReadNext bool // they take turns with the box's offers
}

func newRemote(host devices.Host) (devices.Device, error) {
	c := &controller{waiting: map[int]func(error){}}
	c.watch = remote.NewWatch(host)
	host.Track("host", &c.hostState)
	return c, c.open(host, c)
}

func (c *controller) Connect(port devices.Port) devices.Adapter {
	if c.port != nil {
		c.restart()
	}
	c.port = port
	return hostAdapter{c}
}

// Stop implements [devices.Stopper].
func (c *controller) Stop() { c.saveFiles() }

func (c *controller) State() any { return c.view() }

func (c *controller) Status() devices.Status {
	status := c.mirror.Status()
	if c.NoEngine {
		status.Alarms = []devices.Alarm{{
			Name: "no-engine", Text: "The box answers, but AlbertLink is not loaded: start it once from a host that has it.",
		}}
	}
	return status
}

func (c *controller) Controls() []devices.Control {
	return hostControls{
		desk: &c.desk, do: c.do,
		outputs: func() byte { return c.known.Ports.Outputs },
		tracing: func() bool { return c.known.Tracing != nil && *c.known.Tracing },
	}.list()
}

// do answers the person once the box has taken the last event.
func (c *controller) do(requests ...wire.Request) error {
	switch {
	case c.Stage != linked:
		return errDown
	case len(c.Errands) >= maxErrands:
		return errBusy
	case len(requests) > 0:
		c.Tell(requests...)
		c.waiting[c.LastID] = c.host.Later()
		c.next()
	}
	return nil
}

// Tell implements [terminal.Box].
func (c *controller) Tell(requests ...wire.Request) {
	switch {
	case len(requests) == 0:
	case c.port.Config().ReadOnly: // a program can ask for more than queries, with LOAD or QUIT
		c.terminal.Say(terminal.Fault, "This panel is read-only, so it did not send "+requests[0].Event.String())
	case len(c.Errands) < 2*maxErrands:
		c.LastID++
		c.Errands = append(c.Errands, errand{ID: c.LastID, Requests: requests, Since: c.host.Now()})
	}
}

// Load implements [terminal.Box].
func (c *controller) Load(file workspace.Contents) (requests []wire.Request, _ error) {
	for _, label := range file.Labels {
		requests = append(requests, labelRequest(label))
	}
	for _, p := range file.Procedures {
		requests = append(requests, textRequest(wire.HostPut, p.Name, wire.Body(p.Lines)))
	}
	return requests, nil
}

// finished ends our event, whose answer the mirror has seen.
func (c *controller) finished(answer wire.Payload) {
	r := c.Current
	c.Current, c.ListenTo = wire.Request{}, c.host.Now()+c.port.Config().Line.Duration(offerGap)
	switch r.Event {
	case wire.HostGetPorts, wire.HostGetPS:
		c.PollAt = max(c.PollAt, c.ListenTo) // even if the poll took longer than its interval
	case wire.HostList:
		for _, name := range answer.Texts {
			c.reread(name)
		}
	case wire.HostPut:
		c.read(request(wire.HostList))
		c.read(request(wire.HostFreeMem))
	case wire.HostWriteLabel:
		c.altered(wire.AlteredLabels)
	}
	if c.OnErrand {
		c.OnErrand = false
		first := &c.Errands[0]
		if reason := r.Event.Refusal(answer); reason != "" {
			c.endErrand(fmt.Errorf("the box refused %s: %s", r.Text(0), reason))
		} else if first.Requests = first.Requests[1:]; len(first.Requests) == 0 {
			c.endErrand(nil)
		}
	}
	if r.Event == wire.HostQuit {
		c.restart()
	}
}

func (c *controller) endErrand(err error) {
	id := c.Errands[0].ID
	c.Errands = slices.Delete(c.Errands, 0, 1)
	if done := c.waiting[id]; done != nil {
		delete(c.waiting, id)
		done(err)
	} else if err != nil {
		c.terminal.Say(terminal.Fault, err.Error())
	}
}

// answerOverdue lets go the people who have waited long enough. The errand in
// hand goes on, and the console gets any refusal; one that has not begun never does.
func (c *controller) answerOverdue() {
	for i, e := range slices.Backward(c.Errands) {
		done := c.waiting[e.ID]
		if done == nil || c.host.Now()-e.Since < errandPatience {
			continue
		}
		delete(c.waiting, e.ID)
		if i == 0 {
			done(nil)
		} else {
			c.Errands = slices.Delete(c.Errands, i, i+1)
			done(errBusy)
		}
	}
}

// altered reads again what the box says has changed. Labels are part of the text
// of procedures, so those are read again either way.
func (c *controller) altered(what byte) {
	if what&wire.AlteredLabels != 0 {
		c.read(request(wire.HostReadLabels))
	}
	c.read(request(wire.HostList))
	c.read(request(wire.HostFreeMem))
}

func (c *controller) reread(name string) {
	c.read(wire.Request{Event: wire.HostGet, Payload: wire.Bytes(wire.WithLabels).With(name)})
}

// read adds a query, unless it is waiting already.
func (c *controller) read(r wire.Request) {
	const most = 1024
	same := func(other wire.Request) bool { return other.Event == r.Event && other.Text(0) == r.Text(0) }
	if len(c.Reading) < most && !slices.ContainsFunc(c.Reading, same) {
		c.Reading = append(c.Reading, r)
	}
}
