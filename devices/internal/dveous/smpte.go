package dveous

import (
	"errors"
	"fmt"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/esbus"
	"fieldrack/devices/internal/wire/smpte"
)

var (
	errUnfetched = errors.New("too many replies are waiting to be fetched by TEN")
	errNoMode    = errors.New("SPEED needs a mode that has one: TSO, VARPLAY or SHUTTLE")
	errNoEffect  = errors.New("CHNG_EFF reaches only effects 0 to 20 (14 in hex)")
	errStill     = errors.New("the modes of STILL are 0, field, and 1, frame")
)

// smpteAdapter makes the unit an Ampex VTR with effects commands besides.
type smpteAdapter struct {
	wiring
	*esbus.Tributary

	block smpte.Block
	reply []byte

	state struct {
		Bus      *esbus.TributaryState
		Preroll  int // fields
		Sync     int
		Still    smpte.StillMode // only shown: a picture without interlace looks the same in both
		Timeline timeline
	}
}

func newSMPTEAdapter(w wiring) *smpteAdapter {
	a := &smpteAdapter{wiring: w}
	a.Tributary = esbus.NewTributary(w.host, w.port, esbus.MaxMessage, a)
	a.state.Bus, a.state.Preroll = a.State(), w.fieldsIn(defaultPreroll)
	w.port.Track(&a.state)
	return a
}

func (a *smpteAdapter) note() string {
	t, running := &a.state.Timeline, "stopped"
	if t.Running {
		running = "running"
	}
	return fmt.Sprintf("Address %04X, still in %s, timeline %s, %d deferred",
		a.port.Config().Address, a.state.Still, running, len(t.Events))
}

// Obey implements [esbus.Dialect]. A block that cannot be read to its end does
// nothing. Otherwise each command is tried, and the first refusal is reported.
func (a *smpteAdapter) Obey(message []byte) {
	var refusal error
	if a.block, refusal = smpte.Parse(a.block[:0], message); refusal != nil {
		a.port.Report(devices.Refused, refusal.Error())
		return
	}
	orders := 0
	for _, c := range a.block {
		err := a.obey(c)
		if err == nil && (c.Deferred || !c.Op.IsQuery()) {
			orders++
		}
		if refusal == nil || errors.Is(refusal, errNoImpact) && err != nil {
			refusal = err
		}
	}
	switch {
	case refusal == nil && orders == 0:
		a.port.Report(devices.Answered, "")
	case errors.Is(refusal, errNoImpact) && orders > 0:
		a.report(a.block, nil) // editors send these along with the orders that matter
	default:
		a.report(a.block, refusal)
	}
}

func (a *smpteAdapter) obey(c smpte.Command) error {
	switch {
	case c.Op.IsQuery() && !c.Deferred:
		return a.answer(c.Op)
	case a.machine.Local():
		return errLocal
	case c.Deferred:
		return a.postpone(c)
	}
	switch c.Op {
	case smpte.Tcue:
		return a.cueTimeline()
	case smpte.Tstop:
		a.state.Timeline = timeline{}
	case smpte.Tclear:
		a.state.Timeline.Events = nil
	case smpte.Trun, smpte.Preroll, smpte.Sync, smpte.Search, smpte.Goto:
		return a.obeyTimed(c)
	case smpte.ChangeEffect:
		if c.Args[0] > smpte.LastEffect {
			return errNoEffect
		}
		return a.machine.Recall(int(c.Args[0]))
	case smpte.Console:
		return pressConsoleKey(a.machine, c)
	case smpte.SetParam:
		return setParam(a.machine, c.Setting())
	case smpte.Still:
		if c.StillMode() > smpte.FrameStill {
			return errStill
		}
		a.state.Still = c.StillMode()
	default:
		return a.move(c)
	}
	return nil
}

func (a *smpteAdapter) obeyTimed(c smpte.Command) error {
	code, exists := c.Time().Code(a.machine.Rate())
	switch {
	case !exists:
		return errBadTime
	case c.Op == smpte.Trun:
		a.runTimeline(code)
	case c.Op == smpte.Preroll:
		a.state.Preroll = a.fieldsIn(code)
	case c.Op == smpte.Sync:
		a.state.Sync = a.machine.FieldOf(code)
	default:
		a.machine.Park(a.machine.FieldOf(code), machine.Searched)
	}
	return nil
}

// The modes that have a speed, both ways round.
var (
	smpteMotions = map[smpte.Op]machine.Motion{
		smpte.TSO: machine.ProgramSpeed, smpte.VarPlay: machine.Var, smpte.Shuttle: machine.Shuttle,
		smpte.EffectSpeed: machine.Var,
	}
	smpteScales = map[machine.Motion]smpte.Op{
		machine.ProgramSpeed: smpte.TSO, machine.Var: smpte.VarPlay, machine.Shuttle: smpte.Shuttle,
	}
)

func (a *smpteAdapter) move(c smpte.Command) error {
	m := a.machine
	switch c.Op {
	case smpte.Stop:
		m.Stop()
	case smpte.Play, smpte.Roll:
		m.Run(machine.Playing, machine.PlaySpeed, machine.Tape)
	case smpte.TSO, smpte.VarPlay, smpte.Shuttle, smpte.EffectSpeed:
		m.Run(smpteMotions[c.Op], smpte.Speed(c.Op, c.Magnitude()), machine.Tape)
	case smpte.ModeSpeed:
		scale, hasSpeed := smpteScales[m.Motion()]
		if !hasSpeed {
			return errNoMode
		}
		m.Run(m.Motion(), smpte.Speed(scale, c.Magnitude()), machine.Tape)
	case smpte.Cue:
		m.Park(a.state.Sync-a.state.Preroll, machine.Cued)
	case smpte.FrameForward:
		m.Step(fieldsPerFrame, machine.Tape)
	case smpte.FrameReverse:
		m.Step(-fieldsPerFrame, machine.Tape)
	case smpte.FieldForward:
		m.Step(1, machine.Tape)
	case smpte.FieldReverse:
		m.Step(-1, machine.Tape)
	case smpte.Slew:
		m.Step(fieldsPerFrame*c.Frames(), machine.Tape)
	default:
		return errNoImpact
	}
	return nil
}

func (a *smpteAdapter) answer(op smpte.Op) error {
	rate := a.machine.Rate()
	switch op {
	case smpte.Status:
		a.reply = smpte.StatusReply{Time: smpte.NewTime(a.machine.Timecode()), Rate: rate, Mode: a.mode()}.Append(a.reply[:0])
	case smpte.Xstatus:
		a.reply = smpte.DVEOUS.Append(a.reply[:0])
	default:
		a.reply = append(a.reply[:0], smpte.Reading(op, rate))
	}
	if !a.Queue(a.reply) {
		return errUnfetched
	}
	return nil
}

// mode calls every speed that has no mode of its own a shuttle, and every still a stop.
func (a *smpteAdapter) mode() smpte.Mode {
	switch motion, speed := a.machine.Motion(), a.machine.Speed(); {
	case motion == machine.Cued:
		return smpte.Cued
	case motion == machine.Searched:
		return smpte.SearchComplete
	case speed == 0:
		return smpte.Stopped
	case motion == machine.Playing && speed == machine.PlaySpeed:
		return smpte.Playing
	case motion == machine.ProgramSpeed:
		return smpte.Overriding
	case motion == machine.FastForward:
		return smpte.FastForwarding
	case motion == machine.Rewind:
		return smpte.Rewinding
	default:
		return smpte.Shuttling
	}
}
