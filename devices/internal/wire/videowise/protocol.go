package videowise

import (
	"slices"
	"time"

	"fieldrack/devices"
)

// The keys of a port's settings.
const (
	codesKey      = "codes"
	acceptKey     = "accept"
	typesKey      = "accept_types"
	holdOffKey    = "hold_off_ms"
	timeoutKey    = "packet_timeout_ms"
	controllerKey = "controller_address"
)

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:  "videowise",
	Title: "VideoWise",
	Line:  devices.Line{Baud: 9600, Parity: devices.NoParity},
	Address: &devices.Param{
		Help: "The device's address. Those from 0xF0 are reserved.",
		Kind: devices.NumberKind, Max: MaxAddress, Hex: true, Default: 1,
	},
	Settings: []devices.Param{
		{
			Name: codesKey, Help: "Type numbers and command codes to use in place of ours.",
			Kind: devices.TableKind, Choices: tableKeys(), Max: 0xFFFF, Hex: true,
		},
		{
			Name: acceptKey, Help: "The only addresses that the device listens to; all, if there are none.",
			Kind: devices.NumbersKind, Max: MaxAddress, Hex: true,
		},
		{
			Name: typesKey, Help: "The only device types that the device listens to; all, if there are none.",
			Kind: devices.NumbersKind, Max: MaxType,
		},
		{
			Name: holdOffKey, Help: "Milliseconds for which the line must be quiet before the device answers.",
			Kind: devices.NumberKind, Max: 250, Default: 5,
		},
		{
			Name: timeoutKey, Help: "Milliseconds of silence after which part of a packet is dropped.",
			Kind: devices.NumberKind, Min: 10, Max: 5000, Default: 100,
		},
		{
			Name: controllerKey, Help: "The keyboard address that remote mode and the send box speak from.",
			Kind: devices.NumberKind, Max: MaxAddress, Hex: true, Default: MaxAddress,
		},
	},
	Check:      checkTable,
	NewMonitor: newMonitor,
	Commands:   offers(),
	Seal:       seal,
}

// HoldOff returns how long a port's line must be quiet before it answers.
func HoldOff(config *devices.PortConfig) time.Duration {
	return time.Duration(config.Settings.Int(holdOffKey)) * time.Millisecond
}

// PacketTimeout returns how long a packet may stall on a port.
func PacketTimeout(config *devices.PortConfig) time.Duration {
	return time.Duration(config.Settings.Int(timeoutKey))*time.Millisecond + config.Medium.Jitter()
}

// Controller returns the party that commands the device on a port for us.
func (t *Table) Controller(config *devices.PortConfig) Party {
	return t.Party(Keyboard, config.Settings.Int(controllerKey))
}

// Accepts reports whether the device on a port listens to a sender.
func Accepts(config *devices.PortConfig, sender Party) bool {
	allows := func(key string, n byte) bool {
		list := config.Settings.Ints(key)
		return len(list) == 0 || slices.Contains(list, int(n))
	}
	return allows(acceptKey, sender.Address) && allows(typesKey, sender.Type)
}

func offers() (commands []devices.Command) {
	for op := Ping; op < opCount; op++ {
		if op.Reply() != 0 {
			commands = append(commands, devices.Command{Name: forms[op].title, Params: op.params(), Build: op.build})
		}
	}
	return commands
}

func (op Op) params() (params []devices.Param) {
	if op.Kind() == Any {
		params = append(params, devices.Param{
			Name: "device", Help: "The type of the device at the port's address.",
			Kind: devices.ChoiceKind, Choices: kindNames[Keyboard:], Default: Matrix.String(),
		})
	}
	for _, f := range forms[op].fields {
		params = append(params, devices.Param{
			Name: f.name, Help: f.help, Kind: devices.NumberKind, Min: f.low, Max: f.high, Default: max(f.low, 0),
		})
	}
	switch forms[op].tail {
	case textTail:
		params = append(params, devices.Param{
			Name: "title", Help: "The title, in plain ASCII.", Kind: devices.TextKind, Max: MaxTitle, Default: "",
		})
	case stepsTail:
		params = append(params, devices.Param{
			Name: "steps", Help: "For each step its camera or preset, then its dwell in seconds.",
			Kind: devices.NumbersKind, Min: 1, Max: MaxDwell, Default: []int{1, 3, 2, 3},
		})
	}
	return params
}

func (op Op) build(port *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
	table := NewTable(port)
	m := Message{Op: op, Tail: []byte(values.Text("title"))}
	for i, f := range forms[op].fields {
		m.Args[i] = values.Int(f.name)
	}
	for _, n := range values.Ints("steps") {
		m.Tail = append(m.Tail, byte(n))
	}
	if err := m.Check(); err != nil {
		return nil, err
	}
	kind := op.Kind()
	if kind == Any {
		kind = Kind(max(slices.Index(kindNames[:], values.Text("device")), int(Keyboard)))
	}
	return table.Append(nil, table.Party(kind, port.Address), table.Controller(port), &m), nil
}
