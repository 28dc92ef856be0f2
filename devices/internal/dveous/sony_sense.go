package dveous

import (
	"fmt"

	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/sony"
)

// sense answers a query that is defined.
func (a *sonyAdapter) sense(m sony.Message) sony.Message {
	p, request := &a.presets, m.Data[0]
	switch code, point := m.Code.Point(); code {
	case sony.StatusSense:
		status := a.status()
		return sony.Window(sony.StatusData, request, status[:])
	case sony.CurrentTimeSense:
		return a.currentTime(request)
	case sony.GeneratorSense:
		return a.generator(request)
	case sony.PointSense:
		return a.timeAt(sony.PointData+sony.Code(point), p.Points[point]-a.timerZero())
	case sony.SpeedSense:
		return sony.New(sony.SpeedData, a.speedByte())
	case sony.EditPresetSense:
		if m.Count == 0 {
			request = 1
		}
		return sony.Window(sony.EditPresetData, request, p.EditPreset[:])
	case sony.PrerollTimeSense:
		return sony.NewTime(sony.PrerollTimeData, p.Preroll, false)
	case sony.TimerModeSense:
		return sony.New(sony.TimerModeData, p.TimerMode)
	default:
		return a.deviceType
	}
}

func (a *sonyAdapter) timeAt(code sony.Code, field int) sony.Message {
	rate := a.machine.Rate()
	return sony.NewTime(code, rate.FieldCode(int64(field)), rate.Drop)
}

// currentTime serves the lowest bit of a request, unless it is one of the three
// that ask for a time with its user bits. An effect has no user bits.
func (a *sonyAdapter) currentTime(request byte) sony.Message {
	const (
		wholeLTC  = sony.WantLTC | sony.WantLTCUserBits
		wholeVITC = sony.WantVITC | sony.WantVITCUserBits
	)
	position := a.machine.Position()
	switch lowest := request & -request; {
	case request == wholeLTC || request == wholeLTC|wholeVITC:
		return a.timeAt(sony.LTCData, position).WithUserBits(sony.UserBits{})
	case request == wholeVITC:
		return a.timeAt(sony.VITCData, position).WithUserBits(sony.UserBits{})
	case lowest == sony.WantLTC:
		return a.timeAt(sony.LTCData, position)
	case lowest == sony.WantVITC:
		return a.timeAt(sony.VITCData, position)
	case lowest == sony.WantTimer1:
		return a.timeAt(sony.Timer1Data, position-a.presets.Timer1Zero)
	case lowest == sony.WantTimer2:
		return a.timeAt(sony.Timer2Data, position)
	case lowest == sony.WantLTCUserBits:
		return sony.New(sony.LTCUserBits).WithUserBits(sony.UserBits{})
	case lowest == sony.WantVITCUserBits:
		return sony.New(sony.VITCUserBits).WithUserBits(sony.UserBits{})
	default:
		return sony.New(sony.TimeMissing)
	}
}

func (a *sonyAdapter) generator(request byte) sony.Message {
	reading := a.timeAt(sony.GeneratorData, a.machine.Position())
	if preset := a.presets.Generator; preset != nil {
		reading = sony.NewTime(sony.GeneratorData, *preset, a.machine.Rate().Drop)
	}
	switch request & (sony.WantLTC | sony.WantLTCUserBits) {
	case 0:
		return sony.New(sony.TimeMissing)
	case sony.WantLTC:
		return reading
	case sony.WantLTCUserBits:
		return sony.New(sony.GeneratorUserBits).WithUserBits(a.presets.UserBits)
	default:
		return reading.WithUserBits(a.presets.UserBits)
	}
}

func (a *sonyAdapter) speedByte() byte {
	if speed := a.machine.Speed(); max(speed, -speed) != a.presets.Speed {
		return sony.SpeedByte(speed)
	}
	return a.presets.SpeedByte
}

// motionFlags gives the status of each motion, going forwards.
var motionFlags = map[machine.Motion][]sony.Flag{
	machine.Stopped:      {sony.Stopped},
	machine.Cued:         {sony.Stopped, sony.Still, sony.CueComplete},
	machine.Searched:     {sony.Stopped, sony.Still, sony.CueComplete},
	machine.Playing:      {sony.Playing, sony.ServoLock},
	machine.ProgramSpeed: {sony.Playing, sony.Override},
	machine.FastForward:  {sony.Forwarding},
	machine.Rewind:       {sony.Rewinding},
	machine.Jog:          {sony.Jog},
	machine.Var:          {sony.Var},
	machine.Shuttle:      {sony.Shuttle},
}

func (a *sonyAdapter) status() (status sony.Status) {
	motion, speed := a.machine.Motion(), a.machine.Speed()
	if motion == machine.Playing && speed != machine.PlaySpeed {
		motion = machine.Var // a deck's Play is forwards at play speed, and nothing else
	}
	status.Set(motionFlags[motion]...)
	status.Set(sony.Standby)
	running := !status.Has(sony.Stopped)
	status.SetIf(running && speed == 0, sony.Still)
	status.SetIf(running && a.machine.Reverse(), sony.Reverse)
	status.SetIf(a.machine.Local(), sony.Local)
	status.SetIf(a.presets.AutoMode, sony.AutoMode)
	for point, set := range a.presets.PointsSet {
		status.SetIf(set, sony.Point(point).Flag())
	}
	status.SetEditPreset(a.presets.EditPreset)
	return status
}

func (a *sonyAdapter) note() (note string) {
	for point, name := range [...]string{sony.In: "In", sony.Out: "Out"} {
		if a.presets.PointsSet[point] {
			note += fmt.Sprintf("%s %s, ", name, a.machine.Rate().FieldCode(int64(a.presets.Points[point])))
		}
	}
	return note + "Preroll " + a.presets.Preroll.String()
}
