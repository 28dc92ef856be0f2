package pelcod

import "fieldrack/devices"

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:  "pelcod",
	Title: "Pelco D",
	Line:  devices.Line{Baud: 2400, Parity: devices.NoParity},
	Address: &devices.Param{
		Help: "The dome's address.", Kind: devices.NumberKind, Min: 1, Max: 255, Default: 1,
	},
	NewMonitor: func(*devices.PortConfig) devices.Monitor {
		return &monitor{sides: map[devices.Direction]*side{}}
	},
	Commands: []devices.Command{
		{
			Name: "Move", Direction: devices.ToUnit, Build: buildMove,
			Params: []devices.Param{
				number("pan", "The speed to the right.", -MaxSpeed, MaxSpeed),
				number("tilt", "The speed upward.", -MaxSpeed, MaxSpeed),
				number("zoom", "1 zooms in, -1 out.", -1, 1),
			},
		},
		{Name: "Stop", Direction: devices.ToUnit, Build: buildMove},
		offer("Store preset", StorePreset, presetParam),
		offer("Clear preset", ClearPreset, presetParam),
		offer("Go to preset", GoToPreset, presetParam),
		offer("Auxiliary on", AuxOn, auxParam),
		offer("Auxiliary off", AuxOff, auxParam),
		offer("Ask for pan", askPan),
		offer("Ask for tilt", askTilt),
		offer("Ask for zoom", askZoom),
		offer("Identify", identify),
	},
	Seal: func(typed []devices.Symbol) []devices.Symbol {
		return append(typed, devices.Symbol(sum(typed[min(1, len(typed)):])))
	},
}

var (
	presetParam = number("preset", "The preset. Many domes give those above 32 special meanings.", 1, 255)
	auxParam    = number("aux", "The auxiliary output.", 1, 8)
)

func number(name, help string, low, high int) devices.Param {
	return devices.Param{Name: name, Help: help, Kind: devices.NumberKind, Min: low, Max: high, Default: max(low, 0)}
}

func buildMove(port *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
	return Move(port.Address, values.Int("pan"), values.Int("tilt"), values.Int("zoom")).Append(nil), nil
}

func offer(name string, command uint16, params ...devices.Param) devices.Command {
	return devices.Command{
		Name: name, Direction: devices.ToUnit, Params: params,
		Build: func(port *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
			value := 0
			if len(params) > 0 {
				value = values.Int(params[0].Name)
			}
			return Extended(port.Address, command, value).Append(nil), nil
		},
	}
}
