package auxbus

import (
	"errors"
	"fmt"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/transcript"
)

// Protocol describes the protocol to the rack. The switcher is the unit.
var Protocol = &devices.Protocol{
	Name:  "auxbus",
	Title: "Switcher aux bus",
	Line:  devices.Line{Baud: 38400, Parity: devices.OddParity},
	Settings: []devices.Param{
		{
			Name: "switcher", Help: "The model of switcher: a GVG 3000, 300 or 200, or an Abekas 8100 or 8150.",
			Kind: devices.ChoiceKind, Choices: []string{"3000", "300", "200", "8100", "8150"}, Default: "3000",
		},
		{
			Name: "first_bus", Help: "The number of the switcher's aux bus that feeds channel 1A.",
			Kind: devices.NumberKind, Min: 1, Max: 7, Default: 1,
		},
		{
			Name: "timeout_ms", Help: "Milliseconds that the switcher has to answer.",
			Kind: devices.NumberKind, Min: 5, Max: 5000, Default: 200,
		},
	},
	Reversed:   true,
	NeedsBreak: true,
	NewMonitor: newMonitor,
	Commands: []devices.Command{
		fixed("Select", devices.ToUnit, Select),
		{
			Name: "Crosspoint", Direction: devices.ToUnit, Build: buildCrosspoint,
			Params: []devices.Param{
				{
					Name: "bus", Help: "The aux bus, counted from 1: on a GVG 3000, 1B is 2.",
					Kind: devices.NumberKind, Min: 1, Max: 14, Default: 1,
				},
				{Name: "crosspoint", Help: "The source.", Kind: devices.NumberKind, Max: 255, Default: 1},
			},
		},
		fixed("Ready", devices.FromUnit, Ready),
		fixed("Accepted", devices.FromUnit, Accepted),
		fixed("Rejected", devices.FromUnit, Rejected),
		fixed("Line error", devices.FromUnit, LineError),
	},
}

// Timeout returns how long a port waits for the switcher.
func Timeout(port *devices.PortConfig) time.Duration {
	return time.Duration(port.Settings.Int("timeout_ms"))*time.Millisecond + port.Medium.Jitter()
}

func fixed(name string, direction devices.Direction, kind Kind) devices.Command {
	return devices.Command{
		Name: name, Direction: direction,
		Build: func(port *devices.PortConfig, _ devices.Values) ([]devices.Symbol, error) {
			return Message{Kind: kind}.Append(nil, port), nil
		},
	}
}

func buildCrosspoint(port *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
	switcher, bus := SwitcherOn(port), values.Int("bus")
	if bus > len(switcher.Buses) {
		return nil, fmt.Errorf("the last aux bus of the %s is %d", switcher.Title, len(switcher.Buses))
	}
	m := Message{Kind: Crosspoint, Target: switcher.Buses[bus-1].Target, Source: byte(values.Int("crosspoint"))}
	return m.Append(nil, port), nil
}

func newMonitor(port *devices.PortConfig) devices.Monitor {
	switcher := SwitcherOn(port)
	return transcript.New(Timeout(port), func(devices.Direction) transcript.Reader {
		var decoder Decoder
		return func(s devices.Symbol, end transcript.End) {
			switch m, complete, err := decoder.Feed(s); {
			case errors.Is(err, ErrCut):
				end(transcript.Fault(err), 1)
			case err != nil:
				end(transcript.Fault(err), 0)
			case complete:
				end(devices.Message{Text: m.Words(switcher), Routine: m.Kind == Poll}, 0)
			}
		}
	})
}
