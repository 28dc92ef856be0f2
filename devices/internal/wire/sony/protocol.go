package sony

import (
	"time"

	"fieldrack/devices"
	"fieldrack/devices/timecode"
)

// DVEOUSType is the device type of a DVEOUS, which borrows that of the A53.
const DVEOUSType = 0xF006

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:  "sony",
	Title: "Sony 9-pin",
	Line:  devices.Line{Baud: 38400, Parity: devices.OddParity},
	Settings: []devices.Param{
		{
			Name: "device_type", Help: "The two bytes that answer a device type request.",
			Kind: devices.NumberKind, Max: 0xFFFF, Hex: true, Default: DVEOUSType,
		},
		{
			Name: "nak", Help: "The form of a NAK: the standard one, or the DVEOUS manual's 12 04 16.",
			Kind: devices.ChoiceKind, Choices: []string{"standard", "manual"}, Default: "standard",
		},
		{
			Name: "gap_ms", Help: "The longest pause, in milliseconds, between two bytes of a message.",
			Kind: devices.NumberKind, Min: 1, Max: 5000, Default: 10,
		},
	},
	NewMonitor: newMonitor,
	Commands:   offers(),
	Seal:       func(symbols []devices.Symbol) []devices.Symbol { return append(symbols, checksum(symbols)) },
}

// gap returns the silence after which a port drops half a frame.
func gap(port *devices.PortConfig) time.Duration {
	return time.Duration(port.Settings.Int("gap_ms"))*time.Millisecond + port.Medium.Jitter()
}

func offers() []devices.Command {
	var commands []devices.Command
	offer := func(name string, code Code, build func(devices.Values) (Message, error), params ...devices.Param) {
		direction := devices.ToUnit
		if code.IsReply() {
			direction = devices.FromUnit
		}
		commands = append(commands, devices.Command{
			Name: name, Direction: direction, Params: params,
			Build: func(_ *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
				m, err := build(values)
				if err != nil {
					return nil, err
				}
				return m.Append(nil), nil
			},
		})
	}
	fixed := func(messages ...Message) {
		for _, m := range messages {
			offer(m.String(), m.Code, func(devices.Values) (Message, error) { return m, nil })
		}
	}
	timed := func(name string, code Code) {
		offer(name, code, func(values devices.Values) (Message, error) {
			t, err := timecode.Rate{FPS: 30}.Parse(values.Text("time"))
			return NewTime(code, t, false), err
		}, devices.Param{Name: "time", Help: "A time code.", Kind: devices.TextKind, Max: 11, Default: "00:00:05:00"})
	}
	paced := func(name string, forward Code) {
		offer(name, forward, func(values devices.Values) (Message, error) {
			return NewSpeed(forward, values.Int("speed")), nil
		}, devices.Param{
			Name: "speed", Help: "Thousandths of play speed; negative is reverse.",
			Kind: devices.NumberKind, Min: -50 * PlaySpeed, Max: 50 * PlaySpeed, Default: PlaySpeed,
		})
	}

	fixed(New(Play), New(Stop), New(FastForward), New(Rewind), New(StepForward), New(StepReverse))
	paced("Jog", JogForward)
	paced("Var", VarForward)
	paced("Shuttle", ShuttleForward)
	offer("Program speed", ProgramPlus, func(values devices.Values) (Message, error) {
		offset := values.Int("offset")
		if offset < 0 {
			return New(ProgramMinus, byte(-offset)), nil
		}
		return New(ProgramPlus, byte(offset)), nil
	}, devices.Param{
		Name: "offset", Help: "Thousandths above play speed.", Kind: devices.NumberKind, Min: -255, Max: 255, Default: 10,
	})
	timed("Cue up", CueUp)
	offer("Load effect", CueUp, func(values devices.Values) (Message, error) {
		return LoadEffect(values.Int("register")), nil
	}, devices.Param{Name: "register", Help: "The register of a DVEOUS.", Kind: devices.NumberKind, Max: 99, Default: 1})
	timed("In preset", PointPreset)
	timed("Out preset", PointPreset+Code(Out))
	timed("Preroll time preset", PrerollTimePreset)
	fixed(New(Preroll), New(PointEntry), New(PointEntry+Code(Out)), New(Timer1Reset), New(LocalDisable), New(LocalEnable))
	fixed(New(DeviceTypeRequest), New(StatusSense, StatusSize))
	fixed(New(CurrentTimeSense, WantLTC), New(CurrentTimeSense, WantTimer1))
	fixed(New(PointSense), New(PointSense+Code(Out)), New(PrerollTimeSense), New(SpeedSense), New(Ack), Undefined.Nak())
	timed("LTC", LTCData)
	return commands
}
