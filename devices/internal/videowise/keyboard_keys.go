package videowise

import (
	"errors"
	"fmt"
	"strconv"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

var errNoNumber = errors.New("key the number first, such as 2, and then this key")

// needsNumber stands for the default of a key that does nothing without a number.
const needsNumber = -1

func (k *keyboard) Controls() []devices.Control {
	var controls []devices.Control
	for digit := range 10 {
		help := fmt.Sprintf("Adds %d to the number for the next key.", digit)
		controls = append(controls, devices.Key(fmt.Sprintf("digit-%d", digit), help, func() error {
			k.run.Entry += strconv.Itoa(digit)
			k.run.Entry = k.run.Entry[max(len(k.run.Entry)-maxEntry, 0):]
			return nil
		}))
	}
	onMonitor := func(op wire.Op) func(int) wire.Message {
		return func(n int) wire.Message { return op.With(k.run.Monitor, n) }
	}
	plain := func(op wire.Op, rest ...int) func(int) wire.Message {
		return func(n int) wire.Message { return op.With(append([]int{n}, rest...)...) }
	}
	step := func(by int) func(int) wire.Message {
		return func(int) wire.Message { return wire.StepCamera.With(k.run.Monitor, by) }
	}
	controls = append(controls,
		devices.Key("clear", "Rubs out the number and the message.", func() error {
			k.run.Entry, k.run.Message = "", ""
			return nil
		}),
		k.key("monitor", "Key a number, then this, to choose the monitor that the keyboard works.", needsNumber, k.pickMonitor),
		k.command("camera", "Key a number, then this, to put that camera on the monitor.", needsNumber, onMonitor(wire.Select)),
		k.command("next", "Puts the next camera on the monitor.", 0, step(1)),
		k.command("previous", "Puts the camera before on the monitor.", 0, step(-1)),
		k.command("sequence", "Runs sequence 1 on the monitor, or the one whose number was keyed.",
			1, onMonitor(wire.RunSequence)),
		k.command("hold", "Stops the monitor's sequence at the present camera.", 0, onMonitor(wire.HoldSequence)),
		k.command("preset", "Key a number, then this, to send the camera to that stored view.",
			needsNumber, plain(wire.GoToPreset)),
		k.command("store-preset", "Key a number, then this, to store the camera's view.", needsNumber, plain(wire.StorePreset)),
		k.command("tour", "Sends the camera on tour 1, or the one whose number was keyed.", 1, plain(wire.RunTour)),
		k.command("aux-on", "Turns on the camera's lamp, or the auxiliary whose number was keyed.", 1, plain(wire.SetAux, 1)),
		k.command("aux-off", "Turns off the camera's lamp, or the auxiliary whose number was keyed.", 1, plain(wire.SetAux, 0)),
		k.key("answer", "Answers the alarm on the monitor, else the oldest; or the input that was keyed.", 0, k.answer),
		k.key("baud-search", "Finds the highest baud rate that all devices share, and moves them to it.", 0, k.startSearch),
	)
	return append(controls, stickControls(&k.run.Stick, k.steer)...)
}

// key returns a key that takes the number that was keyed, or else its default.
func (k *keyboard) key(name, help string, number int, act func(int) error) devices.Control {
	return devices.Key(name, help, func() error {
		n, err := strconv.Atoi(k.run.Entry)
		switch k.run.Entry = ""; {
		case k.run.Search != nil:
			return errSearching
		case err == nil:
			err = act(n)
		case number == needsNumber:
			err = errNoNumber
		default:
			err = act(number)
		}
		if err != nil {
			k.say("%v", err)
		}
		return err
	})
}

func (k *keyboard) command(name, help string, number int, build func(int) wire.Message) devices.Control {
	return k.key(name, help, number, func(n int) error { return k.order(build(n)) })
}

// order sends a key's command. The person is answered when the device has been.
func (k *keyboard) order(m wire.Message) error {
	if err := m.Check(); err != nil {
		return err
	}
	if len(k.run.Requests) >= maxRequests {
		return errBusy
	}
	k.askMonitorsFor(m)
	k.enqueue(request{Message: m, Tries: triesFor(m.Op), done: k.host.Later()})
	return nil
}

// askMonitorsFor finds out, once, which camera a receiver's command is for.
func (k *keyboard) askMonitorsFor(m wire.Message) {
	if m.Op.Kind() == wire.Receiver && !k.run.Known {
		k.run.Known = true
		k.enqueue(request{Message: wire.GetMonitors.With(), Tries: 1})
	}
}

func (k *keyboard) pickMonitor(monitor int) error {
	if monitor < 1 || monitor > wire.MaxMonitors {
		return wire.ErrNoSuchMonitor
	}
	if len(k.run.Requests) >= maxRequests {
		return errBusy
	}
	ask := request{Message: wire.GetMonitors.With(), Tries: maxTries, Left: k.run.Monitor, done: k.host.Later()}
	k.run.Monitor = monitor
	k.enqueue(ask)
	return nil
}

func (k *keyboard) answer(input int) error {
	if input == 0 {
		input = k.run.View.Alarm
	}
	return k.order(wire.AnswerAlarm.With(input))
}

// steer sends the stick's position. A newer one replaces one that still waits,
// so the camera never lags, and a stop always finds room.
func (k *keyboard) steer(stick Stick) error {
	if k.run.Search != nil {
		return errSearching
	}
	m := stick.message()
	k.run.Repeat = fieldIn(k.host, repeatSeconds)
	k.askMonitorsFor(m)
	if last := len(k.run.Requests) - 1; last >= bit(k.run.Asked) && k.run.Requests[last].steers() {
		k.run.Requests[last].Message = m
		return nil
	}
	k.enqueue(request{Message: m, Tries: maxTries})
	return nil
}

// finished tells the operator what came of a request. The reply is empty if none came.
func (k *keyboard) finished(r *request, reply wire.Message, err error) error {
	m := r.Message
	untold := reply.Op != wire.Nak && reply.Op != wire.MonitorsAre && !errors.Is(err, errNotSent)
	if m.Op == wire.Select && untold && m.Args[0] == k.run.Monitor {
		// Receivers can be driven with no matrix, or with one that only says ACK.
		k.run.View, k.run.Known = Monitor{Camera: m.Args[1]}, true
	}
	if reply.Op == wire.MonitorsAre {
		_, found := monitorIn(reply, k.run.Monitor)
		k.run.Known = k.run.Known || found
		if !found && r.Left > 0 {
			k.run.Monitor, err = r.Left, wire.ErrNoSuchMonitor
			k.learn(reply)
		}
	}
	switch {
	case m.Op.IsQuery() && r.Left == 0: // the keyboard asked for itself
	case err != nil:
		k.say("%v", err)
	case r.Left > 0:
		k.say("Monitor %d", k.run.Monitor)
	case r.steers() && k.run.Message != "":
		k.say("")
	case !r.steers():
		k.say("%s", outcome(m))
	}
	if r.Left > 0 && !errors.Is(err, wire.ErrNoSuchMonitor) {
		return nil // the monitor is chosen, whether or not the matrix said what it shows
	}
	return err
}

// outcome puts a command that was obeyed into a few words for the display.
func outcome(m wire.Message) string {
	switch a := m.Args; m.Op {
	case wire.RunSequence:
		return fmt.Sprintf("Sequence %d running", a[1])
	case wire.HoldSequence:
		return "Sequence held"
	case wire.GoToPreset:
		return fmt.Sprintf("Preset %d", a[0])
	case wire.StorePreset:
		return fmt.Sprintf("Preset %d stored", a[0])
	case wire.RunTour:
		return fmt.Sprintf("Tour %d running", a[0])
	case wire.SetAux:
		return fmt.Sprintf("Aux %d %s", a[0], [...]string{"off", "on"}[a[1]])
	case wire.AnswerAlarm:
		return "Alarm answered"
	default:
		return "" // the display shows the camera anyway
	}
}
