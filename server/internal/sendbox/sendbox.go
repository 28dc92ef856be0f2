// Package sendbox makes the message that a person asks for: a command from a
// protocol's list, or typed hex.
package sendbox

import (
	"cmp"
	"slices"
	"strings"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

// Menu is what can be sent on a port.
type Menu struct {
	Protocol string         `json:"protocol" jsonschema:"Its title."`
	Checksum bool           `json:"checksum" jsonschema:"The protocol has a checksum or an ending that can be added to hex."`
	Break    bool           `json:"break" jsonschema:"Its messages start with BREAK."`
	Marks    bool           `json:"marks" jsonschema:"Its control bytes are marked by parity, and typed with a star."`
	Address  *devices.Param `json:"address,omitempty" jsonschema:"Its default is the port's own."`
	Commands []Command      `json:"commands"`
}

// Command is an entry of a protocol's list.
type Command struct {
	Name      string            `json:"name"`
	Direction devices.Direction `json:"direction,omitempty"`
	Params    []devices.Param   `json:"params,omitempty"`
}

// Order asks for a message, by either a command or hex.
type Order struct {
	Command   string            `json:"command,omitempty" jsonschema:"A name from the port's commands."`
	Values    map[string]any    `json:"values,omitempty" jsonschema:"For the command's params. Each has a default."`
	Address   any               `json:"address,omitempty" jsonschema:"Makes the command for another address than the port's."`
	Hex       string            `json:"hex,omitempty" jsonschema:"Such as 20 01 21. BREAK is a break, and *03 a marked byte."`
	Checksum  bool              `json:"checksum,omitempty" jsonschema:"Adds the protocol's checksum or ending to the hex."`
	Direction devices.Direction `json:"direction,omitempty" jsonschema:"to-unit, the default for hex, or from-unit."`
}

// Message is what an order comes to.
type Message struct {
	Direction devices.Direction `json:"direction"`
	Hex       string            `json:"hex"`
	Text      string            `json:"text" jsonschema:"How the protocol reads it."`
	Faulty    bool              `json:"faulty,omitempty" jsonschema:"It breaks the protocol's rules. It can still be sent."`

	Symbols []devices.Symbol `json:"-"`
}

// MenuOf lists what can be sent on a port.
func MenuOf(port *devices.PortConfig) Menu {
	protocol := port.Protocol
	menu := Menu{
		Protocol: protocol.Title, Checksum: protocol.Seal != nil, Break: protocol.NeedsBreak, Marks: protocol.NeedsMarks,
		Commands: make([]Command, len(protocol.Commands)),
	}
	if protocol.Address != nil {
		menu.Address = new(*protocol.Address)
		menu.Address.Default = port.Address
	}
	for i, command := range protocol.Commands {
		menu.Commands[i] = Command{Name: command.Name, Direction: command.Direction, Params: command.Params}
	}
	return menu
}

// Compose makes the message of an order. Its errors are [devices.ErrBadInput].
func Compose(port *devices.PortConfig, order Order) (message Message, err error) {
	switch {
	case !slices.Contains([]devices.Direction{devices.ToUnit, devices.FromUnit, ""}, order.Direction):
		return message, devices.BadInput("the direction must be %s or %s", devices.ToUnit, devices.FromUnit)
	case (order.Command == "") == (order.Hex == ""):
		return message, devices.BadInput("give either a command or hex")
	case order.Hex != "":
		message, err = fromHex(port.Protocol, order)
	default:
		message, err = fromCommand(*port, order)
	}
	if err != nil {
		return Message{}, devices.BadInput("%v", err)
	}
	if n := len(message.Symbols); n == 0 || n > engine.MaxInjected {
		return Message{}, devices.BadInput("a message is 1 to %d symbols, not %d", engine.MaxInjected, n)
	}
	message.Direction = cmp.Or(message.Direction, devices.ToUnit)
	message.describe(port)
	return message, nil
}

func fromHex(protocol *devices.Protocol, order Order) (Message, error) {
	symbols, err := devices.ParseSymbols(order.Hex)
	switch {
	case err != nil:
		return Message{}, err
	case order.Values != nil || order.Address != nil:
		return Message{}, devices.BadInput("values and an address go with a command, not with hex")
	case protocol.NeedsMarks && slices.Contains(symbols, devices.Break):
		return Message{}, devices.BadInput("%s has no BREAK: write a control byte with a star, as *03", protocol.Title)
	case order.Checksum && protocol.Seal == nil:
		return Message{}, devices.BadInput("%s has no checksum", protocol.Title)
	case order.Checksum && len(symbols) > 0:
		symbols = protocol.Seal(symbols)
	}
	return Message{Direction: order.Direction, Symbols: symbols}, nil
}

func fromCommand(port devices.PortConfig, order Order) (Message, error) {
	protocol := port.Protocol
	i := slices.IndexFunc(protocol.Commands, func(c devices.Command) bool {
		anyWay := order.Direction == "" || c.Direction == devices.EitherWay
		return strings.EqualFold(c.Name, strings.TrimSpace(order.Command)) && (anyWay || c.Direction == order.Direction)
	})
	if i < 0 {
		return Message{}, devices.BadInput("%s has no command %.40q that goes %s: the port's commands are listed at /commands",
			protocol.Title, order.Command, cmp.Or(order.Direction, "either way"))
	}
	command := &protocol.Commands[i]
	if order.Address != nil {
		if protocol.Address == nil {
			return Message{}, devices.BadInput("%s has no addresses", protocol.Title)
		}
		address, err := protocol.Address.Check(order.Address)
		if err != nil {
			return Message{}, devices.BadInput("address: %v", err)
		}
		port.Address, _ = address.(int)
	}
	values, err := devices.Resolve(command.Params, order.Values)
	if err != nil {
		return Message{}, err
	}
	symbols, err := command.Build(&port, values)
	return Message{Direction: command.Direction, Symbols: symbols}, err
}

// describe has the protocol's monitor read the message, as the traffic view will.
func (m *Message) describe(port *devices.PortConfig) {
	const mostParts = 6
	monitor := port.Protocol.NewMonitor(port)
	var words []string
	for i, part := range slices.Concat(monitor.Feed(0, m.Direction, m.Symbols), monitor.Flush()) {
		m.Faulty = m.Faulty || part.Faulty
		if i < mostParts {
			words = append(words, part.Text)
		} else if i == mostParts {
			words = append(words, "…")
		}
	}
	m.Hex, m.Text = devices.FormatSymbols(m.Symbols), strings.Join(words, "; ")
}
