package rackfile

import (
	"fmt"

	"fieldrack/devices"
)

// plug is a port with its device, and the table that it was read from.
type plug struct {
	Port
	device *Device
	table  table
}

func (p plug) String() string { return p.device.ID + "." + p.Connector }

// at names a plug and the line of one of its keys, for a fault placed elsewhere.
func (p plug) at(key string) string { return p.String() + p.table.alsoAt(p.given(key)) }

// given returns key if the port has it, and otherwise attach: a clash of defaults
// is the fault of the line that brought them together.
func (p plug) given(key string) string {
	if p.table.has(key) || !p.table.has("attach") {
		return key
	}
	return "attach"
}

func (p plug) fault(key, cause, remedy string) error {
	return p.table.fault(p.given(key), cause, remedy)
}

func (p plug) isTap() bool { return p.device.Mode == devices.Tap }

func (p plug) addresses() *devices.Param {
	return p.device.Model.Connector(p.Connector).AddressIn(p.Protocol)
}

// checkConnector refuses a second port on one connector, unless the two are the
// halves of a tap.
func (p plug) checkConnector(other plug) error {
	if p.Connector != other.Connector {
		return nil
	}
	twice := fmt.Sprintf("%s already has a port for its %s connector%s",
		p.device.ID, p.Connector, other.table.alsoAt("connector"))
	switch {
	case !p.isTap():
		return p.table.fault("connector", twice, "Remove one of the two. Devices share a line by having the same attach.")
	case p.Direction == other.Direction || p.Direction == devices.EitherWay || other.Direction == devices.EitherWay:
		return p.table.fault("direction", twice,
			`A tap may list a connector twice: give one direction = "to-unit", and the other "from-unit".`)
	case p.Protocol != other.Protocol:
		return p.fault("protocol", fmt.Sprintf("this half of the tap speaks %s, and %s speaks %s",
			p.Protocol.Name, other.at("protocol"), other.Protocol.Name), "Give both halves the same protocol.")
	case p.Address != other.Address:
		return p.fault("address", "this half of the tap follows another address than "+other.at("address"),
			"Give both halves the same address.")
	}
	return nil
}

// wiring holds the plugs of a rack that are attached to something.
type wiring []plug

// join adds a plug, unless it clashes with one that is there.
func (w *wiring) join(p plug) error {
	if p.Attach.Kind == "" {
		return nil
	}
	for _, other := range *w {
		if err := p.checkBeside(other); err != nil {
			return err
		}
	}
	*w = append(*w, p)
	return nil
}

func (p plug) checkBeside(other plug) error {
	if p.Attach != other.Attach {
		if sameOutsidePort(p.Attach, other.Attach) {
			return p.fault("attach",
				fmt.Sprintf("%s is the same port as %s, which %s has", p.Attach, other.Attach, other.at("attach")),
				"To share one line, write the two alike. Otherwise choose another port.")
		}
		return nil
	}
	if err := p.checkSettings(other); err != nil {
		return err
	}
	if p.isTap() || other.isTap() {
		return p.checkTap(other)
	}
	return p.checkRoles(other)
}

// shares begins the cause of a clash on one line.
func (p plug) shares(other plug, key string) string {
	return fmt.Sprintf("%s shares %s with %s", p, p.Attach, other.at(key))
}

func (p plug) checkSettings(other plug) error {
	differ := func(key, what string, mine, theirs any) error {
		return p.fault(key, fmt.Sprintf("%s, but their %s differ: %v and %v", p.shares(other, key), what, mine, theirs),
			"Give both the same "+key+", or attach one of them elsewhere.")
	}
	switch {
	case p.Protocol.Name != other.Protocol.Name:
		return differ("protocol", "protocols", p.Protocol.Name, other.Protocol.Name)
	case p.Line.Baud != other.Line.Baud:
		return differ("baud", "line settings", p.Line, other.Line)
	case p.Line.Parity != other.Line.Parity:
		return differ("parity", "line settings", p.Line, other.Line)
	case p.Marks != other.Marks:
		return differ("marks", "marks", p.Marks, other.Marks)
	}
	return nil
}

// checkTap checks two plugs of which at least one only listens. On a cable it can
// tell who speaks; of an outside port it knows only what the file says.
func (p plug) checkTap(other plug) error {
	switch {
	case !p.Attach.Outside():
		return nil
	case p.isTap() != other.isTap():
		return p.fault("attach", p.shares(other, "attach")+", but a tap's port must never send, and one of the two does",
			"Give the tap a port of its own.")
	case p.Direction != other.Direction:
		return p.fault("direction", p.shares(other, "direction")+", but they differ on the direction that it carries",
			"Give each direction a port of its own. For one wire that carries both, leave direction out.")
	}
	return nil
}

func (p plug) checkRoles(other plug) error {
	role := p.device.Role(&p.Port)
	if role != other.device.Role(&other.Port) {
		return nil
	}
	bothRemote := p.device.Mode == devices.Remote && other.device.Mode == devices.Remote
	addressed := p.addresses() != nil && other.addresses() != nil
	switch {
	case role == devices.Peer && (p.device.Model != other.device.Model || p.device.Mode != other.device.Mode):
		return nil // each kind of peer has its own addresses, and a remote one has that of its unit
	case role == devices.Controller && !bothRemote:
		return p.fault("attach", p.shares(other, "attach")+", but both are controllers, and would talk over each other",
			"Attach one of them elsewhere.")
	case !addressed:
		return p.fault("attach", fmt.Sprintf("%s, but %s has no addresses to tell two units apart",
			p.shares(other, "attach"), p.Protocol.Name), "Give each a line of its own.")
	case p.Address == other.Address:
		return p.fault("address", fmt.Sprintf("%s, and both have address %s",
			p.shares(other, "address"), p.addresses().Format(p.Address)), "Give each an address of its own.")
	}
	return nil
}
