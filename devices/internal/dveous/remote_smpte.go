package dveous

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/remote"
	"fieldrack/devices/internal/wire/esbus"
	"fieldrack/devices/internal/wire/smpte"
	"fieldrack/devices/timecode"
)

// smpteRemote is the controller of a DVEOUS on an ESbus.
type smpteRemote struct {
	driver           *remote.Driver
	bus              *esbus.Controller
	status, identity remote.Exchange
	identified       bool // Xstatus has been sent since the link came up
}

func newSMPTERemote(f *follower) (commander, devices.Adapter) {
	r := &smpteRemote{bus: esbus.NewController(f.port, smpteReader{f}.Reply)}
	r.status, r.identity = r.bus.Query(smpte.New(smpte.Status).Append(nil)), r.bus.Query(smpte.New(smpte.Xstatus).Append(nil))
	r.driver = remote.NewDriver(f.host, f.port, r)
	f.host.Track("identified", &r.identified)
	return r, r.driver
}

// Poll implements [remote.Unit].
func (r *smpteRemote) Poll(n int) remote.Exchange {
	r.identified = r.identified && r.driver.Up()
	switch {
	case n == 0:
		return r.status
	case n == 1 && !r.identified:
		r.identified = true
		return r.identity
	default:
		return nil
	}
}

// Overhear implements [remote.Unit]. A tributary never speaks unasked.
func (r *smpteRemote) Overhear(devices.Symbol) {}

func (r *smpteRemote) command(repeat remote.Repeat, block ...smpte.Command) error {
	return r.driver.Command(r.bus.Command(smpte.Block(block).Message()), repeat)
}

// run winds by shuttling, since the protocol has no command for it.
func (r *smpteRemote) run(motion machine.Motion, speed int) error {
	shuttle := func(speed int) smpte.Command {
		return smpte.NewSpeed(smpte.Shuttle, speed*smpte.ShuttlePlaySpeed/machine.PlaySpeed)
	}
	return r.command(remote.UntilHeard, map[machine.Motion]smpte.Command{
		machine.Stopped:     smpte.New(smpte.Stop),
		machine.Playing:     smpte.New(smpte.Play),
		machine.FastForward: shuttle(machine.WindSpeed),
		machine.Rewind:      shuttle(-machine.WindSpeed),
		machine.Var:         smpte.NewSpeed(smpte.VarPlay, speed*smpte.VarPlaySpeed/machine.PlaySpeed),
		machine.Shuttle:     shuttle(speed),
	}[motion])
}

func (r *smpteRemote) cue(code timecode.Code) error {
	return r.command(remote.UntilHeard, smpte.NewTimed(smpte.Search, code))
}

func (r *smpteRemote) jog(fields int) error {
	var block smpte.Block
	if frames := fields / fieldsPerFrame; frames != 0 || fields == 0 {
		block = append(block, smpte.New(smpte.Slew, byte(frames)))
	}
	switch fields % fieldsPerFrame {
	case 1:
		block = append(block, smpte.New(smpte.FieldForward))
	case -1:
		block = append(block, smpte.New(smpte.FieldReverse))
	}
	return r.command(remote.Once, block...)
}

func (r *smpteRemote) recall(register int) error {
	if register > smpte.LastEffect {
		return errNoEffect
	}
	return r.command(remote.UntilHeard, smpte.New(smpte.ChangeEffect, byte(register)))
}
