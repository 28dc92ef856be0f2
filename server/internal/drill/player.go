package drill

import (
	"context"
	"errors"
	"maps"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
)

const (
	// pace is the time between two things that a hand does.
	pace = 900 * time.Millisecond
	// settle is the time after the setup in which controllers find their units.
	settle = time.Second
	// coach is who a script's actions are put down to.
	coach = "coach"
)

// player plays scripts by the rack's time.
type player struct {
	run  *Run
	pace time.Duration
	// forgiving goes on after a refusal, as a person would.
	forgiving bool

	actions script
	due     time.Duration // of the next action
	waiting bool          // the next is an until that has begun
	last    *action       // that touched the rack
	refusal error         // the last that was forgiven
}

// play adds a script to what is still to be played.
func (p *player) play(s script) {
	if !p.busy() {
		p.last = nil
	}
	p.actions = append(p.actions, s...)
}

func (p *player) busy() bool { return len(p.actions) > 0 || p.run.sight.now < p.due }

// advance does each action that is due. After an error, the rest are dropped.
func (p *player) advance() error {
	for now := p.run.sight.now; len(p.actions) > 0 && now >= p.due; p.actions = p.actions[1:] {
		a := &p.actions[0]
		var err error
		switch a.verb {
		case wait:
			p.due = now + a.length
		case until:
			if done, expired := p.await(a); expired {
				err = faultAt(a.line, "Check the condition, and the actions before it.",
					"this did not come true in %.0f seconds", maxWait.Seconds())
			} else if !done {
				return nil
			}
		default:
			p.due, err = now+p.pace, p.touch(a)
		}
		if err != nil {
			p.actions = nil
			return err
		}
	}
	return nil
}

func (p *player) await(a *action) (done, expired bool) {
	check, sight := p.run.checks[a.when], p.run.sight
	clear(sight.units) // a punch-in cannot go by an old reading
	if !p.waiting {
		p.due = sight.now
		check.Begin()
	}
	done = check.Holds()
	expired = !done && sight.now-p.due > maxWait
	p.waiting = !done && !expired
	return done, expired
}

func (p *player) touch(a *action) error {
	p.last = a
	err := p.run.perform(a)
	p.run.sight.refresh()
	if err == nil || errors.Is(err, context.Canceled) {
		return nil
	}
	if given, ok := errors.AsType[*rackfile.Fault](err); ok {
		return faultAt(a.line, given.Remedy, "%s", given.Cause)
	}
	fault := faultAt(a.line, "Try it by hand on the panel.", "%s is refused: %v", a.verb, err)
	if _, refused := errors.AsType[*engine.RefusedError](err); refused && p.forgiving {
		p.refusal = fault
		return nil
	}
	return fault
}

var controlActions = map[verb]devices.Action{press: devices.Press, down: devices.Down, up: devices.Up, set: devices.Set}

// perform does one action. It does not wait for an answer from a line, which
// could not come while the rack's time is in our hands, nor for the disk; so it
// may return [context.Canceled].
func (r *Run) perform(a *action) error {
	atOnce, cancel := context.WithCancel(context.Background())
	cancel()
	rack, t := r.stage.Rack, a.target
	switch a.verb {
	case choose:
		return r.Answer(a.choice)
	case write:
		return rack.SetLabel(atOnce, coach, t.Device, t.Name, a.text)
	case send:
		return rack.Inject(atOnce, coach, t.Device, t.Name, devices.ToUnit, a.symbols)
	case fault, mend:
		return rack.SetFaults(atOnce, coach, t.Device, t.Name, a.faults)
	case rewire:
		return r.stage.Edit(func(document rackfile.Document) error {
			port := document.Port(t.Device, t.Name)
			if port == nil {
				return engine.NotFound("connector", t.Name)
			}
			maps.Copy(port, a.keys)
			return nil
		})
	default:
		return rack.Control(atOnce, coach, t.Device, t.Name, controlActions[a.verb], a.value)
	}
}
