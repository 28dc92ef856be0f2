package ports

import "fieldrack/devices"

// Kind is the part of an attach string before the colon.
type Kind string

// The kinds of attachment.
const (
	Serial        Kind = "serial"
	Pty           Kind = "pty"
	TCPListen     Kind = "tcp-listen"
	TCP           Kind = "tcp"
	RFC2217Listen Kind = "rfc2217-listen"
	RFC2217       Kind = "rfc2217"
	// Cable is a wire inside a rack, which needs no port.
	Cable Kind = "cable"
)

// Address is what a connector is attached to. The zero value is nothing.
type Address struct {
	Kind   Kind
	Target string // a name, a path, or HOST:PORT
}

// String gives the form of a rack file: "pty:/tmp/editor".
func (a Address) String() string {
	if a.Kind == "" {
		return ""
	}
	return string(a.Kind) + ":" + a.Target
}

// Outside reports whether the address is something of the host's: a device, a
// path or a network address.
func (a Address) Outside() bool { return a.Kind != "" && a.Kind != Cable }

// Medium returns what carries a line with this address.
func (a Address) Medium() devices.Medium {
	switch a.Kind {
	case Serial:
		return devices.Serial
	case Pty:
		return devices.Pty
	case TCPListen, TCP, RFC2217Listen, RFC2217:
		return devices.Network
	default:
		return devices.Cable
	}
}
