package devices

// Mode is the part that a device plays for the equipment it stands for.
type Mode string

// The modes. All three share one panel and one type of state.
const (
	Emulate Mode = "emulate" // we are the unit
	Remote  Mode = "remote"  // we control a real unit, and show what it reports
	Tap     Mode = "tap"     // we follow someone else's line, and never send
)

// Model describes one kind of equipment.
type Model struct {
	Name   string // as written in a rack file: "dveous"
	Title  string // as shown to people: "Abekas DVEOUS"
	Family string // names the panel; related models share one

	Connectors []Connector
	Settings   []Param // further keys of its [[device]] table
	Labels     []Label

	// Modes holds a constructor for each mode that the model has.
	Modes map[Mode]func(Host) (Device, error)
}

// Connector is a socket on the back of a unit.
type Connector struct {
	Name string
	// Role is the emulated unit's part on the line, unless the protocol is
	// Reversed. In remote mode the device plays the opposite one.
	Role Role
	// Protocols lists what it can speak. The first is the default.
	Protocols []*Protocol
	// Followed lists those of Protocols that work in remote and tap mode.
	Followed []*Protocol
	// Address replaces the protocol's own description of addresses, for a model
	// that has another range or default.
	Address *Param
}

// Label is a strip of tape on a panel, on which people write.
type Label struct {
	Name    string // "input-5"
	Default string
}

// MaxLabelLength is the most characters that a label holds.
const MaxLabelLength = 64

// Connector returns the connector of that name, or nil.
func (m *Model) Connector(name string) *Connector {
	for i := range m.Connectors {
		if m.Connectors[i].Name == name {
			return &m.Connectors[i]
		}
	}
	return nil
}

// RoleIn returns the part that a device plays on this connector's line. A tap
// plays none, and is given the role of the unit that it follows.
func (c *Connector) RoleIn(mode Mode, protocol *Protocol) Role {
	if (mode == Remote) != protocol.Reversed {
		return c.Role.Opposite()
	}
	return c.Role
}

// AddressIn describes the addresses of this connector under a protocol. It
// returns nil if there are none.
func (c *Connector) AddressIn(protocol *Protocol) *Param {
	if c.Address != nil {
		return c.Address
	}
	return protocol.Address
}
