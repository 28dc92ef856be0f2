package dveous

import (
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/sony"
)

// After a NAK for a damaged frame, a controller stops at once and waits 10 ms.
// The tail of what it had sent is dropped in silence at nakPause, so that it
// neither draws a second NAK nor runs into the controller's next try. On a serial
// port the tail trickles in; elsewhere it comes in the same read, or not at all.
const (
	serialTail = 4 * time.Millisecond
	nakPause   = 5 * time.Millisecond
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

	gap        time.Duration
	manualNak  bool
	deviceType sony.Message

	decoder   sony.Decoder
	tailUntil time.Duration // a frame that begins before this is the tail of a damaged one
	inTail    bool
	out       [sony.MaxFrame]devices.Symbol

	presets sonyPresets
}

func newSonyAdapter(w wiring) *sonyAdapter {
	config := w.port.Config()
	id := config.Settings.Int("device_type")
	a := &sonyAdapter{
		wiring: w, gap: sony.Gap(config), manualNak: config.Settings.Text("nak") == "manual",
		deviceType: sony.New(sony.DeviceType, byte(id>>8), byte(id)),
		presets:    sonyPresets{Preroll: defaultPreroll},
	}
	w.port.Track(&a.presets)
	return a
}

func (a *sonyAdapter) Receive(_ devices.Direction, symbols []devices.Symbol) {
	now, waiting := a.host.Now(), a.decoder.Partial()
	for _, s := range symbols {
		if !a.decoder.Partial() {
			a.inTail = now < a.tailUntil
		}
		if m, fault, ended := a.decoder.Feed(s); fault != 0 {
			a.garbled(fault)
		} else if ended {
			a.tailUntil = 0
			a.answer(m)
		}
	}
	switch {
	case a.decoder.Partial() && a.inTail:
		a.port.WakeAt(now + nakPause)
	case a.decoder.Partial():
		a.port.WakeAt(now + a.gap)
	case waiting:
		a.port.CancelWake()
	}
}

// Wake ends a frame in which the line fell silent.
func (a *sonyAdapter) Wake() {
	if !a.decoder.Partial() {
		return
	}
	if fault := a.decoder.Abandon(); a.inTail {
		a.port.Report(devices.Garbled, "it is the rest of a damaged frame, which has had its NAK")
	} else {
		a.garbled(fault)
	}
	a.tailUntil = 0
}

func (a *sonyAdapter) Hangup() {
	a.decoder, a.tailUntil = sony.Decoder{}, 0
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
	a.tailUntil = a.host.Now() + time.Nanosecond
	if a.port.Config().Medium == devices.Serial {
		a.tailUntil += serialTail
	}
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
