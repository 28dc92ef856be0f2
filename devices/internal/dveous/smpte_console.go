package dveous

import (
	"errors"

	"fieldrack/devices/internal/dveous/effect"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/smpte"
)

var (
	errNoKey      = errors.New("the console has no key of that number")
	errNoParam    = errors.New("there is no parameter of that number")
	errParamRange = errors.New("the value is out of that parameter's range")
)

var consoleKeys = map[smpte.Key]func(*machine.Machine) error{
	smpte.KeyRun:        runKey(false),
	smpte.KeyRunReverse: runKey(true),
	smpte.KeyStop:       Stop.do,
	smpte.KeyStart:      ToStart.do,
	smpte.KeyEnd:        ToEnd.do,
	smpte.KeyNext:       (*machine.Machine).NextKeyframe,
	smpte.KeyPrevious:   (*machine.Machine).PreviousKeyframe,
	smpte.KeyInsert:     (*machine.Machine).Insert,
	smpte.KeyModify:     (*machine.Machine).Modify,
	smpte.KeyDelete:     (*machine.Machine).DeleteKeyframe,
	smpte.KeyCopy:       (*machine.Machine).Copy,
	smpte.KeyPaste:      (*machine.Machine).Paste,
	smpte.KeyUndo:       (*machine.Machine).Undo,
	smpte.KeyRedo:       (*machine.Machine).Redo,
}

func runKey(reverse bool) func(*machine.Machine) error {
	return func(m *machine.Machine) error {
		m.Play(reverse)
		return nil
	}
}

// pressConsoleKey acts as a key goes down. No key here does anything as it comes up.
func pressConsoleKey(m *machine.Machine, c smpte.Command) error {
	key, down := c.Key()
	press, exists := consoleKeys[key]
	switch {
	case !exists:
		return errNoKey
	case down:
		return press(m)
	default:
		return nil
	}
}

func setParam(m *machine.Machine, s smpte.Setting) error {
	switch first, index := s.Param.Run(); {
	case !s.Param.Defined():
		return errNoParam
	case first == smpte.ParamFront:
		return m.SetSource(effect.Channel(index), effect.Front, s.Value)
	case first == smpte.ParamBack:
		return m.SetSource(effect.Channel(index), effect.Back, s.Value)
	case first == smpte.ParamPose:
		return m.SetParam(effect.Param(index), s.Value)
	case s.Param == smpte.ParamEffect:
		return m.Recall(s.Value)
	default:
		return setTransportParam(m, s)
	}
}

func setTransportParam(m *machine.Machine, s smpte.Setting) error {
	within := func(low, high int) bool { return s.Value >= low && s.Value <= high }
	switch {
	case s.Param == smpte.ParamPosition:
		m.Seek(s.Value)
	case s.Param == smpte.ParamSpeed && within(-machine.MaxSpeed, machine.MaxSpeed):
		m.Run(machine.Var, s.Value, machine.Tape)
	case s.Param == smpte.ParamTBar && within(0, machine.MaxTBar):
		m.SetTBar(s.Value)
	case s.Param == smpte.ParamManual && within(0, 1):
		m.SetManual(s.Value == 1)
	case s.Param == smpte.ParamBreaks && within(0, 1):
		m.SetBreaks(s.Value == 1)
	case s.Param == smpte.ParamChannel && within(0, int(effect.Channels)-1):
		m.SelectChannel(effect.Channel(s.Value))
	default:
		return errParamRange
	}
	return nil
}
