package videowise

import (
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/pelcod"
)

// maxFrames is the most commands that wait for the dome's line. When it is
// reached the oldest is dropped, so that the last, which may be a stop, is sent.
const maxFrames = 32

// dome repeats a receiver's commands in Pelco D. It needs no replies, since many
// domes are wired so that they cannot give any.
//
// A joystick can outrun 2400 baud, so on a real serial port each frame waits for
// the one before and its reply, and a newer motion replaces one that waits.
type dome struct {
	host devices.Host
	port devices.Port
	run  struct {
		Waiting []pelcod.Frame
		Free    time.Duration // when the line can take another
	}
	out [pelcod.FrameLength]devices.Symbol
}

func newDome(host devices.Host, port devices.Port) *dome {
	d := &dome{host: host, port: port}
	port.Track(&d.run)
	return d
}

func (d *dome) move(stick Stick) {
	if last := len(d.run.Waiting) - 1; last >= 0 && d.run.Waiting[last].IsMotion() {
		d.run.Waiting = d.run.Waiting[:last]
	}
	d.send(pelcod.Move(d.port.Config().Address, stick.Pan, stick.Tilt, stick.Zoom))
}

// halt sends a stop at once, in place of whatever waits.
func (d *dome) halt() {
	d.run.Waiting, d.run.Free = d.run.Waiting[:0], 0
	d.move(Stick{})
}

func (d *dome) command(command uint16, value int) {
	d.send(pelcod.Extended(d.port.Config().Address, command, value))
}

func (d *dome) send(frame pelcod.Frame) {
	if len(d.run.Waiting) == maxFrames {
		d.run.Waiting = slices.Delete(d.run.Waiting, 0, 1)
	}
	d.run.Waiting = append(d.run.Waiting, frame)
	d.Wake()
}

// Wake implements [devices.Waker].
func (d *dome) Wake() {
	config, now := d.port.Config(), d.host.Now()
	for len(d.run.Waiting) > 0 {
		if now < d.run.Free {
			d.port.WakeAt(d.run.Free)
			return
		}
		d.port.Send(d.run.Waiting[0].Append(d.out[:0]))
		d.run.Waiting = slices.Delete(d.run.Waiting, 0, 1)
		if config.Medium == devices.Serial {
			d.run.Free = now + config.Line.Duration(pelcod.FrameLength+pelcod.GeneralLength)
		}
	}
}

// Receive implements [devices.Adapter]. Replies show in the traffic view alone.
func (*dome) Receive(devices.Direction, []devices.Symbol) {}
