package pbus

import (
	"errors"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/transcript"
)

// The two versions of the bus. No description of the first is known, so it is
// taken to be the Learn and Recall of the second.
var (
	ProtocolI  = protocol("pbus1", "Peripheral Bus I", learn, recall)
	ProtocolII = protocol("pbus2", "Peripheral Bus II", learn, recall, trigger, offer("Query", Query))
)

var (
	register = devices.Param{
		Name: "register", Help: "The switcher's register.", Kind: devices.NumberKind, Max: Registers - 1, Default: 1,
	}
	learn   = offer("Learn", Learn, register)
	recall  = offer("Recall", Recall, register)
	trigger = offer("Trigger", Trigger, devices.Param{
		Name: "function", Help: "The number of the trigger.", Kind: devices.NumberKind, Max: Functions - 1, Default: 0,
	})
)

func protocol(name, title string, commands ...devices.Command) *devices.Protocol {
	return &devices.Protocol{
		Name: name, Title: title, Commands: commands,
		Line:       devices.Line{Baud: 38400, Parity: devices.OddParity},
		Address:    &devices.Param{Help: "The device number.", Kind: devices.NumberKind, Max: Devices - 1, Default: 0},
		NewMonitor: func(*devices.PortConfig) devices.Monitor { return transcript.New(0, newReader) },
		Seal:       func(symbols []devices.Symbol) []devices.Symbol { return append(symbols, terminator) },
	}
}

func offer(name string, kind Kind, params ...devices.Param) devices.Command {
	return devices.Command{
		Name: name, Direction: devices.ToUnit, Params: params,
		Build: func(port *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
			m := Message{Kind: kind, Map: 1 << port.Address, Device: port.Address}
			if len(params) > 0 {
				m.Number = values.Int(params[0].Name)
			}
			return m.Append(nil), nil
		},
	}
}

func newReader(direction devices.Direction) transcript.Reader {
	decoder := Decoder{Names: direction != devices.ToUnit}
	return func(s devices.Symbol, end transcript.End) {
		switch m, complete, err := decoder.Feed(s); {
		case errors.Is(err, ErrCut):
			end(transcript.Fault(err), 1)
		case err != nil:
			end(transcript.Fault(err), 0)
		case complete:
			end(devices.Message{Text: m.String(), Routine: m.Kind == Query || m.Kind == Name}, 0)
		case decoder.Idle():
			end(devices.Message{Text: "Spacing, which is skipped", Routine: true}, 0)
		}
	}
}
