package dveous

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/wire/sony"
)

// sonyFaultWords is worked out once, because noise can come as fast as polls.
var sonyFaultWords = map[sony.Fault]string{
	sony.ChecksumError: "the checksum is wrong",
	sony.ParityError:   "a byte has the wrong parity: the line must be set to odd",
	sony.FramingError:  "a BREAK came in place of a byte",
	sony.Timeout:       "the frame stopped short of the length that its first byte gives",
}

// sonyAdapter makes the unit a deck to an edit controller.
type sonyAdapter struct {
	wiring

	manualNak  bool
	deviceType sony.Message

	receiver *sony.Receiver
	out      [sony.MaxFrame]devices.Symbol

	presets sonyPresets
}

func newSonyAdapter(w wiring) *sonyAdapter {
	config := w.port.Config()
	id := config.Settings.Int("device_type")
	a := &sonyAdapter{
		wiring: w, receiver: sony.NewReceiver(config, devices.ToUnit), manualNak: config.Settings.Text("nak") == "manual",
		deviceType: sony.New(sony.DeviceType, byte(id>>8), byte(id)),
		presets:    sonyPresets{Preroll: defaultPreroll},
	}
	w.port.Track(&a.presets)
	return a
}

func (a *sonyAdapter) Receive(_ devices.Direction, symbols []devices.Symbol) {
	_, wasWaiting := a.receiver.Deadline()
	now := a.host.Now()
	for _, s := range symbols {
		if m, fault, ended := a.receiver.Feed(now, s); fault != 0 {
			a.garbled(fault)
		} else if ended {
			a.answer(m)
		}
	}
	if deadline, waiting := a.receiver.Deadline(); waiting {
		a.port.WakeAt(deadline)
	} else if wasWaiting {
		a.port.CancelWake()
	}
}

// Wake ends a frame in which the line fell silent.
func (a *sonyAdapter) Wake() {
	if fault := a.receiver.Abandon(); fault != 0 {
		a.garbled(fault)
	} else {
		a.port.Report(devices.Garbled, "it is the rest of a bad frame, which has had its NAK")
	}
}

func (a *sonyAdapter) Hangup() {
	a.receiver.Reset()
	a.port.CancelWake()
}

func (a *sonyAdapter) answer(m sony.Message) {
	switch {
	case !m.Defined() || m.Code.IsReply():
		a.port.Report(devices.Refused, "no such command is defined, with that count of data bytes")
		a.nak(sony.Undefined)
	case m.Code.IsQuery():
		a.port.Report(devices.Answered, "")
		a.send(a.sense(m))
	default:
		a.report(m, a.obey(m))
		a.send(sony.New(sony.Ack))
	}
}

func (a *sonyAdapter) garbled(fault sony.Fault) {
	a.port.Report(devices.Garbled, sonyFaultWords[fault])
	a.nak(fault)
}

func (a *sonyAdapter) nak(fault sony.Fault) {
	if a.manualNak {
		a.port.Send(sony.ManualNak)
	} else {
		a.send(fault.Nak())
	}
}

func (a *sonyAdapter) send(m sony.Message) { a.port.Send(m.Append(a.out[:0])) }
