package dveous

import (
	"errors"

	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/sony"
	"fieldrack/devices/timecode"
)

// maxVarSpeed is the limit of Var, as on the decks that editors know.
const maxVarSpeed = 3 * machine.PlaySpeed

var (
	errNoRegister = errors.New("the digits of the register must be decimal")
	errTimerMode  = errors.New("the timer modes are 00, 01, 02 and FF")
)

// sonyPresets is what a controller has set up on one port. Positions are the
// machine's, whatever the timer mode.
type sonyPresets struct {
	Points    [sony.Points]int
	PointsSet [sony.Points]bool
	Preroll   timecode.Code

	TimerMode  byte
	Timer1Zero int // where Timer-1 reads zero

	Generator *timecode.Code // nil until preset: it then follows the position
	UserBits  sony.UserBits

	EditPreset [2]byte
	AutoMode   bool

	// Several speed bytes round to one speed, so the last is kept for SpeedSense.
	Speed     int
	SpeedByte byte
}

func (a *sonyAdapter) obey(m sony.Message) error {
	switch {
	case a.machine.Local():
		return errLocal
	case m.Code.Group() == sony.TransportGroup:
		return a.move(m)
	case m.Code.Group() == sony.PresetGroup:
		return a.preset(m)
	default:
		a.machine.SetLocked(m.Code == sony.LocalDisable)
		return nil
	}
}

func (a *sonyAdapter) move(m sony.Message) error {
	switch m.Code {
	case sony.Stop:
		a.machine.Stop()
	case sony.Play:
		a.machine.Run(machine.Playing, machine.PlaySpeed, machine.Tape)
	case sony.FastForward:
		a.machine.Run(machine.FastForward, machine.WindSpeed, machine.Tape)
	case sony.Rewind:
		a.machine.Run(machine.Rewind, -machine.WindSpeed, machine.Tape)
	case sony.JogForward, sony.JogReverse:
		a.pace(m, machine.Jog, machine.MaxSpeed)
	case sony.VarForward, sony.VarReverse:
		a.pace(m, machine.Var, maxVarSpeed)
	case sony.ShuttleForward, sony.ShuttleReverse:
		a.pace(m, machine.Shuttle, machine.MaxSpeed)
	case sony.ProgramPlus:
		a.machine.Run(machine.ProgramSpeed, machine.PlaySpeed+int(m.Data[0]), machine.Tape)
	case sony.ProgramMinus:
		a.machine.Run(machine.ProgramSpeed, machine.PlaySpeed-int(m.Data[0]), machine.Tape)
	case sony.StepForward:
		a.step(fieldsPerFrame)
	case sony.StepReverse:
		a.step(-fieldsPerFrame)
	case sony.Preroll:
		a.machine.Park(a.presets.Points[sony.In]-a.fieldsIn(a.presets.Preroll), machine.Cued)
	case sony.CueUp:
		return a.cue(m)
	default:
		return errNoImpact
	}
	return nil
}

// fieldsIn returns the length of a duration.
func (w wiring) fieldsIn(duration timecode.Code) int {
	return fieldsPerFrame * int(w.machine.Rate().Frame(duration))
}

func (a *sonyAdapter) pace(m sony.Message, motion machine.Motion, limit int) {
	a.presets.Speed, a.presets.SpeedByte = m.Speed(), m.Data[0]
	speed := min(m.Speed(), limit)
	if m.Code >= sony.JogReverse {
		speed = -speed
	}
	a.machine.Run(motion, speed, machine.Tape)
}

func (a *sonyAdapter) step(fields int) {
	a.machine.Step(fields, machine.Tape)
	a.machine.Run(machine.Jog, 0, machine.Tape)
}

func (a *sonyAdapter) cue(m sony.Message) error {
	switch register, loads := m.Effect(); {
	case loads && register < 0:
		return errNoRegister
	case loads:
		return a.machine.Recall(register)
	}
	code, err := a.timeIn(m)
	if err == nil {
		a.machine.Park(a.machine.FieldOf(code)+a.timerZero(), machine.Cued)
	} else if isCued(a.machine.Motion()) {
		a.machine.Stop() // or the controller would take the last cue's success for this one's
	}
	return err
}

func isCued(motion machine.Motion) bool { return motion == machine.Cued || motion == machine.Searched }

func (a *sonyAdapter) timeIn(m sony.Message) (timecode.Code, error) {
	code, _ := m.Time()
	if !a.machine.Rate().Valid(code) {
		return code, errBadTime
	}
	return code, nil
}

// timerZero returns the position at which the selected timer reads zero.
func (a *sonyAdapter) timerZero() int {
	if a.presets.TimerMode == sony.ModeTimer1 {
		return a.presets.Timer1Zero
	}
	return 0
}

// frameTop returns the position of the present frame's first field.
func (a *sonyAdapter) frameTop() int { return a.machine.Position() &^ 1 }

func (a *sonyAdapter) preset(m sony.Message) error {
	p := &a.presets
	switch code, point := m.Code.Point(); code {
	case sony.Timer1Preset, sony.TimeCodePreset, sony.PointPreset, sony.PrerollTimePreset:
		return a.presetTime(m)
	case sony.Timer1Reset:
		p.Timer1Zero = a.frameTop()
	case sony.UserBitsPreset:
		p.UserBits = sony.UserBits(m.Data[:])
	case sony.PointEntry:
		p.Points[point], p.PointsSet[point] = a.frameTop(), true
	case sony.PointLater:
		p.Points[point] += fieldsPerFrame
	case sony.PointEarlier:
		p.Points[point] -= fieldsPerFrame
	case sony.PointReset, sony.PointRecall:
		p.PointsSet[point] = code == sony.PointRecall
	case sony.EditPreset:
		p.EditPreset = [2]byte(m.Data[:])
	case sony.AutoModeOff, sony.AutoModeOn:
		p.AutoMode = code == sony.AutoModeOn
	case sony.TimerModeSelect:
		return a.selectTimer(m.Data[0])
	default:
		return errNoImpact
	}
	return nil
}

func (a *sonyAdapter) presetTime(m sony.Message) error {
	t, err := a.timeIn(m)
	if err != nil {
		return err
	}
	p := &a.presets
	switch code, point := m.Code.Point(); code {
	case sony.Timer1Preset:
		p.Timer1Zero = a.frameTop() - a.machine.FieldOf(t)
	case sony.TimeCodePreset:
		p.Generator = new(t)
	case sony.PrerollTimePreset:
		p.Preroll = t
	default:
		p.Points[point], p.PointsSet[point] = a.machine.FieldOf(t)+a.timerZero(), true
	}
	return nil
}

func (a *sonyAdapter) selectTimer(mode byte) error {
	switch mode {
	case sony.ModeTimeCode, sony.ModeTimer1, sony.ModeTimer2:
		a.presets.TimerMode = mode
	case sony.ModePanel:
		a.presets.TimerMode = sony.ModeTimeCode
	default:
		return errTimerMode
	}
	return nil
}
