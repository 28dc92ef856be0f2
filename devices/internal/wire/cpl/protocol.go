package cpl

import (
	"fieldrack/devices"
	"fieldrack/devices/internal/wire/transcript"
)

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:       "cpl",
	Title:      "Control Point Language",
	Line:       devices.Line{Baud: 76800, Parity: devices.OddParity},
	NewMonitor: func(port *devices.PortConfig) devices.Monitor { return transcript.New(Gap(port), newReader) },
	Commands: []devices.Command{
		offer("Online", Online),
		offer("Effect position", Position, number("field", "The position, in fields.", 0, 1<<16-1)),
		offer("A side source", SideA, sourceParams...),
		offer("B side source", SideB, sourceParams...),
		offer("Load effect", Load, number("effect", "The register, or -1 for none.", NoEffect, 99)),
	},
	Seal: func(symbols []devices.Symbol) []devices.Symbol { return append(symbols, checksum(symbols)) },
}

var sourceParams = []devices.Param{number("source", "The source.", 0, LastSource), number("aux", "The aux bus.", 1, 2)}

func number(name, help string, low, high int) devices.Param {
	return devices.Param{Name: name, Help: help, Kind: devices.NumberKind, Min: low, Max: high, Default: 1}
}

// offer makes a command whose first parameter is the message's value. It comes
// after an SPCL_ONLINE, since a link lapses faster than a person can type.
func offer(name string, kind Kind, params ...devices.Param) devices.Command {
	return devices.Command{
		Name: name, Direction: devices.ToUnit, Params: params,
		Build: func(_ *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
			online := Message{Kind: Online}.Append(nil)
			if kind == Online {
				return online, nil
			}
			m := Message{Kind: kind, Value: values.Int(params[0].Name), Aux: values.Int("aux")}
			if kind == Position {
				m.Value *= Frame / 2
			}
			return m.Append(online), nil
		},
	}
}

func newReader(direction devices.Direction) transcript.Reader {
	decoder := Decoder{Reports: direction != devices.ToUnit}
	return func(s devices.Symbol, end transcript.End) {
		decoder.Feed(s)
		for m, found, err := decoder.Next(); found; m, found, err = decoder.Next() {
			if err != nil {
				end(transcript.Fault(err), decoder.Held())
			} else {
				end(devices.Message{Text: m.String(), Routine: m.Kind == Online || m.Kind == Report}, decoder.Held())
			}
		}
	}
}
