package traffic

import (
	"fmt"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/words"
)

// State is how a conversation is going.
type State string

// The states.
const (
	Down       State = "down"       // the port or the device cannot work at all
	Nothing    State = "nothing"    // nothing has been received
	Unanswered State = "unanswered" // we ask, and nothing comes back
	Unfinished State = "unfinished" // symbols came, but make no message yet
	Rejected   State = "rejected"   // messages came, and none was accepted
	Mixed      State = "mixed"      // some were accepted, and some not
	Accepted   State = "accepted"
)

// Verdict says how a conversation is going, and why.
type Verdict struct {
	State   State   `json:"state" jsonschema:"down, nothing, unanswered, unfinished, rejected, mixed or accepted."`
	Summary string  `json:"summary"`
	Causes  []Cause `json:"causes" jsonschema:"The likeliest first."`
}

// Cause is one likely reason for trouble.
type Cause struct {
	Code string `json:"code"`
	Text string `json:"text"`
}

// inquest is all that a verdict is drawn from.
type inquest struct {
	tally

	rack   *engine.RackView
	device *engine.DeviceView
	// ports has two entries for a tap on a four-wire line.
	ports     []engine.PortView
	config    *devices.PortConfig
	protocols []*devices.Protocol // those that the bytes might be instead
	stalled   bool                // the device is waiting for the rest of a message
}

func (q *inquest) port() *engine.PortView { return &q.ports[0] }

func (q *inquest) verdict() Verdict {
	state, summary := q.state()
	verdict := Verdict{State: state, Summary: summary, Causes: []Cause{}}
	if silent := q.port().Silent; state != Down && silent != nil && *silent >= lately.Milliseconds() {
		verdict.Summary += fmt.Sprintf(" Nothing has come for %s.", words.Age(time.Duration(*silent)*time.Millisecond))
	}
	for _, check := range checks {
		if text := check.find(q, state); text != "" {
			verdict.Causes = append(verdict.Causes, Cause{Code: check.code, Text: text})
		}
	}
	return verdict
}

func (q *inquest) state() (State, string) {
	accepted := q.count(devices.Answered, devices.Obeyed)
	rejected, ignored := q.count(devices.Refused, devices.Garbled), q.count(devices.Ignored)
	unanswered := q.count(devices.Unanswered)
	switch {
	case q.device.Failure != "":
		return Down, "The device has stopped."
	case q.downPort() != nil:
		return Down, "Nothing received: the port is down."
	case len(q.all) == 0 && q.port().Counters.Sent > 0 && q.port().Role == devices.Controller,
		unanswered > 0 && unanswered == len(q.all):
		return Unanswered, "Nothing received: requests go out, and no reply comes."
	case len(q.all) == 0:
		return Nothing, "Nothing received."
	case accepted == 0 && rejected > 0:
		return Rejected, "Received and rejected."
	case accepted == 0 && ignored > 0:
		return Rejected, "Received and ignored."
	case rejected > 0:
		return Mixed, fmt.Sprintf("Received, and some rejected: %d of the last %d.", rejected, accepted+rejected)
	case unanswered > 0:
		return Mixed, fmt.Sprintf("Received, but some replies never came: %d of the last %d.", unanswered, accepted+unanswered)
	case accepted > 0 && q.wrongLine(Accepted) != "":
		return Mixed, "Received and accepted here, but a real wire would garble it."
	case accepted > 0:
		return Accepted, "Received and accepted."
	case q.stalled:
		return Unfinished, "Received, but not a whole message."
	default:
		return Accepted, "Received, though nothing in it asks anything of this unit."
	}
}

func (q *inquest) downPort() *engine.PortView {
	for i := range q.ports {
		if !q.ports[i].Up {
			return &q.ports[i]
		}
	}
	return nil
}

// neighbour is a port of the rack on the same line as the one in hand, or that port itself.
type neighbour struct {
	*engine.PortView

	device *engine.DeviceView
}

func (q *inquest) line() (line []neighbour) {
	for i := range q.rack.Devices {
		device := &q.rack.Devices[i]
		for j := range device.Ports {
			port := neighbour{&device.Ports[j], device}
			if q.isOurs(port) || port.Attach != "" && port.Attach == q.port().Attach {
				line = append(line, port)
			}
		}
	}
	return line
}

func (q *inquest) isOurs(n neighbour) bool {
	return n.device == q.device && n.Connector == q.port().Connector
}

// lag returns how long the faults on the line hold replies back.
func (q *inquest) lag() (lag time.Duration) {
	for _, n := range q.line() {
		// A controller's own fault acts after the unit's reply has passed everyone else.
		if n.Faults != nil && (q.isOurs(n) || n.Role == devices.Unit && q.port().Role == devices.Controller) {
			lag += time.Duration(n.Faults.Delay) * time.Millisecond
		}
	}
	return lag
}
