package a53

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/wire/transcript"
)

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:  "a53",
	Title: "Abekas A53",
	Line:  devices.Line{Baud: 9600, Parity: devices.EvenParity},
	NewMonitor: func(port *devices.PortConfig) devices.Monitor {
		return transcript.New(soundGap+port.Medium.Jitter(), newReader)
	},
	Commands: []devices.Command{
		valued("Effect", Effect, "The effect, or 0 for the workspace.", LastEffect),
		valued("T-bar", TBar, "The T-bar's position.", FullTBar),
		fixed("T-bar reset", Command{Code: TBarReset}),
		fixed("Manual on", Command{Manual, 1}),
		fixed("Manual off", Command{Manual, 0}),
		fixed("Run forward", Command{Run, Forward}),
		fixed("Run reverse", Command{Run, Reverse}),
		fixed("Break on", Command{Break, BreakOn}),
		fixed("Break off", Command{Break, BreakOff}),
		fixed("Status only"),
	},
	Seal: func(symbols []devices.Symbol) []devices.Symbol { return append(symbols, terminator) },
}

func fixed(name string, commands ...Command) devices.Command {
	return devices.Command{
		Name: name, Direction: devices.ToUnit,
		Build: func(*devices.PortConfig, devices.Values) ([]devices.Symbol, error) {
			return AppendMessage(nil, commands...), nil
		},
	}
}

func valued(name string, code Code, help string, most int) devices.Command {
	return devices.Command{
		Name: name, Direction: devices.ToUnit,
		Params: []devices.Param{{Name: "value", Help: help, Kind: devices.NumberKind, Max: most, Default: 1}},
		Build: func(_ *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
			return AppendMessage(nil, Command{code, uint16(values.Int("value"))}), nil
		},
	}
}

func newReader(direction devices.Direction) transcript.Reader {
	decoder := Decoder{Status: direction == devices.FromUnit}
	return func(s devices.Symbol, end transcript.End) {
		switch commands, ended, err := decoder.Feed(s); {
		case err != nil:
			end(transcript.Fault(err), 0)
		case ended && decoder.Status:
			end(devices.Message{Text: statusWords(commands), Routine: true}, 0)
		case ended:
			end(devices.Message{Text: Words(commands), Routine: len(commands) == 0}, 0)
		}
	}
}
