package vs2016

import "fieldrack/devices"

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:  "vs2016",
	Title: "Kramer VS-2016",
	Line:  devices.Line{Baud: 9600, Parity: devices.NoParity},
	Address: &devices.Param{
		Help: "The machine number.", Kind: devices.NumberKind, Min: 1, Max: Machines, Default: 1,
	},
	NewMonitor: func(*devices.PortConfig) devices.Monitor { return monitor{} },
	Commands: []devices.Command{
		offer("Select input", SetInput, devices.Param{
			Name: "input", Help: "The input to connect.", Kind: devices.NumberKind, Min: 1, Max: Inputs, Default: 1,
		}),
		offer("Output off", SetOff),
		offer("Get status", GetStatus),
		offer("Get machine type", GetType),
	},
}

func offer(name string, command Command, params ...devices.Param) devices.Command {
	return devices.Command{
		Name: name, Direction: devices.ToUnit, Params: params,
		Build: func(port *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
			if command == SetInput {
				return Route(port.Address, values.Int("input")).Append(nil), nil
			}
			return Message{Machine: port.Address, Command: command}.Append(nil), nil
		},
	}
}
