package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"fieldrack/devices"
)

const (
	// MaxInjected is the most symbols that [Rack.Inject] takes at once.
	MaxInjected = 1024
	// maxCommandWait bounds how long, in rack time, a device may hold back its answer.
	maxCommandWait = 10 * time.Second
	// pauseCheck is how often someone waiting for such an answer looks at the rack.
	pauseCheck = 100 * time.Millisecond
)

// Control works a control for someone. When it returns nil the control has
// taken effect, or in remote mode been sent, and what it saved is on disk.
func (r *Rack) Control(
	ctx context.Context, who, device, control string, action devices.Action, value json.RawMessage,
) error {
	return r.act(ctx, who, &Entry{Kind: Worked, Device: device, Name: control, Action: action, Value: value})
}

// Holds reports whether a control stays as it was left until it is let go.
func (r *Rack) Holds(device, control string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	u, err := r.unit(device)
	return err == nil && slices.ContainsFunc(u.controls, func(c devices.Control) bool {
		return c.Name == control && c.Holds()
	})
}

// SetLabel writes on a label, and returns once it is on disk.
func (r *Rack) SetLabel(ctx context.Context, who, device, label, text string) error {
	return r.act(ctx, who, &Entry{Kind: Labelled, Device: device, Name: label, Text: text})
}

// Inject puts symbols on a port's line, as if a controller had sent them (to the
// unit) or a unit had (from it). Everyone who would hear such a party does.
func (r *Rack) Inject(
	ctx context.Context, who, device, connector string, direction devices.Direction, symbols []devices.Symbol,
) error {
	return r.act(ctx, who, &Entry{Kind: Injected, Device: device, Name: connector, Direction: direction, Symbols: symbols})
}

// SetFaults replaces a port's faults.
func (r *Rack) SetFaults(ctx context.Context, who, device, connector string, faults Faults) error {
	return r.act(ctx, who, &Entry{Kind: Faulted, Device: device, Name: connector, Faults: faults})
}

// Restart makes a device anew from what it has stored, as after a power cut.
func (r *Rack) Restart(ctx context.Context, who, device string) error {
	spec := r.Spec().Device(device)
	if spec == nil {
		return NotFound("device", device)
	}
	// What a device could not start from may have been mended since.
	stored, err := r.options.Storage.Recall(ctx, r.id, device, spec.Model.Name)
	if err != nil {
		return fmt.Errorf("reading what %s has stored: %w", device, err)
	}
	r.enter()
	defer r.leave()
	u, err := r.unit(device)
	if err != nil {
		return err
	}
	if u.failure == "" || u.spec.Model != spec.Model {
		stored = u.memory
	}
	r.endRecording("a device was restarted")
	u.restart(stored)
	r.event(Event{Device: device, Who: who, Text: "Restarted"})
	if u.failure != "" {
		return refuse("%s has stopped again: %s", device, u.failure)
	}
	return nil
}

// act does what a person asked, then waits outside the lock for the line and
// the disk.
func (r *Rack) act(ctx context.Context, who string, entry *Entry) error {
	r.enter()
	r.record(entry)
	later, err := r.perform(entry)
	if text := entry.history(); err == nil && text != "" && r.options.OnEvent != nil {
		r.event(Event{Device: entry.Device, Who: who, Text: text})
	}
	deadline := r.now + maxCommandWait
	ticket, saved := r.leave()
	if err == nil && later != nil {
		ticket, err = r.await(ctx, later, deadline)
	}
	if err != nil {
		return err
	}
	// Earlier changes are waited for too: this one may have found its work done.
	if err := r.options.Storage.Wait(ctx, ticket); err != nil && saved {
		return fmt.Errorf("%w: %w", ErrNotStored, err)
	}
	return nil
}

// await waits for an answer that a device has held back, and returns the ticket
// of all that was saved by then. A paused rack cannot answer, but will carry the
// command out when it runs on, so that is no refusal.
func (r *Rack) await(ctx context.Context, later <-chan error, deadline time.Duration) (Ticket, error) {
	look := time.NewTicker(pauseCheck)
	defer look.Stop()
	for {
		r.enter()
		paused, overdue := r.paused, r.now > deadline
		ticket, _ := r.leave()
		switch {
		case len(later) > 0:
		case paused:
			return ticket, nil
		case overdue:
			return 0, refuse("the line did not come free in time")
		}
		select {
		case err := <-later:
			r.enter() // the step that answered has ended once the lock is ours
			ticket, _ = r.leave()
			return ticket, asRefusal(err)
		case <-look.C:
		case <-ctx.Done():
			return 0, ctx.Err()
		}
	}
}

// perform is the one way in which anything from outside acts on a rack, live or
// in a replay. It returns a channel if the answer is to come later.
func (r *Rack) perform(entry *Entry) (later <-chan error, err error) {
	if entry.Kind == Arrived || entry.Kind == Left {
		return nil, r.performOnLine(entry)
	}
	u, err := r.unit(entry.Device)
	if err != nil {
		return nil, err
	}
	switch entry.Kind {
	case Worked:
		return u.work(entry.Name, entry.Action, entry.Value)
	case Labelled:
		return nil, u.writeLabel(entry.Name, entry.Text)
	}
	p, err := r.port(entry.Device, entry.Name)
	if err != nil {
		return nil, err
	}
	if entry.Kind == Injected {
		return nil, p.inject(entry.Direction, entry.Symbols)
	}
	if err := entry.Faults.check(); err != nil {
		return nil, err
	}
	p.setFaults(entry.Faults)
	return nil, nil
}

func (r *Rack) performOnLine(entry *Entry) error {
	switch l := r.lines[entry.Name]; {
	case l == nil:
		return NotFound("line", entry.Name)
	case entry.Kind == Left:
		l.hangup()
	case len(entry.Symbols) > 0:
		l.arrive(entry.Symbols)
	}
	return nil
}

func (u *unit) work(name string, action devices.Action, value json.RawMessage) (later <-chan error, err error) {
	i := slices.IndexFunc(u.controls, func(c devices.Control) bool { return c.Name == name })
	switch {
	case u.failure != "":
		return nil, refuse("the device has stopped, and must be restarted: %s", u.failure)
	case u.spec.Mode == devices.Tap:
		return nil, refuse("a tap only listens")
	case u.spec.ReadOnly:
		return nil, refuse("this unit is read-only")
	case i < 0:
		return nil, NotFound("control", name)
	case u.spec.Mode == devices.Remote && u.linkFault() != "" && action != devices.Up: // or the key would stay down
		return nil, refuse("the link to the unit is down")
	}
	u.later = nil
	u.call(func() { err = u.controls[i].Work(action, value) })
	u.touch()
	if u.failure != "" {
		return nil, refuse("the device has stopped: %s", u.failure)
	}
	return u.later, asRefusal(err)
}

// asRefusal types a device's error as a refusal, unless it is bad input.
func asRefusal(err error) error {
	if err == nil || errors.Is(err, devices.ErrBadInput) {
		return err
	}
	return &RefusedError{Reason: err.Error()}
}

func (u *unit) writeLabel(name, text string) error {
	h := (*host)(u)
	if _, found := h.declared(name); !found {
		return NotFound("label", name)
	}
	if length := utf8.RuneCountInString(text); length > devices.MaxLabelLength {
		return devices.BadInput("a label holds at most %d characters, not %d", devices.MaxLabelLength, length)
	}
	if !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		return devices.BadInput("a label is one line of text, with no control characters")
	}
	h.SetLabel(name, text)
	return nil
}

func (p *port) inject(direction devices.Direction, symbols []devices.Symbol) error {
	if len(symbols) == 0 || len(symbols) > MaxInjected {
		return devices.BadInput("a message is 1 to %d symbols, not %d", MaxInjected, len(symbols))
	}
	if p.role == devices.Peer {
		direction = devices.EitherWay
	} else if direction != devices.ToUnit && direction != devices.FromUnit {
		return devices.BadInput("the direction must be %s or %s", devices.ToUnit, devices.FromUnit)
	}
	if p.isTap() {
		return refuse("a tap never sends")
	}
	l := p.lines[0]
	if slices.ContainsFunc(l.plugs, func(other plug) bool { return other.port.unit.spec.ReadOnly }) {
		return refuse("a unit on this line is read-only")
	}
	l.carry(nil, direction, symbols)
	return nil
}
