package rackfile

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"fieldrack/server/internal/ports"
)

const attachRemedy = `Write it like "pty:editor", "serial:COM3", "tcp-listen:127.0.0.1:4001" or "cable:bus".`

func (r reader) attach(t table) (ports.Address, error) {
	text, err := t.text("attach")
	if text == "" {
		return ports.Address{}, err
	}
	if strings.ContainsFunc(text, unicode.IsControl) {
		return ports.Address{}, t.fault("attach",
			`attach holds a control character: in double quotes, \t, \n and the like are escapes`, backslashRemedy)
	}
	address, err := ports.ParseAddress(text)
	if err == nil && isPath(address) {
		address, err = r.resolve(address)
	}
	switch {
	case len(text) > MaxAttachLength || len(address.String()) > MaxAttachLength:
		return address, t.fault("attach", fmt.Sprintf("attach is longer than %d bytes", MaxAttachLength), "Shorten it.")
	case err != nil:
		cause, remedy := splitAdvice(err, attachRemedy)
		return address, t.fault("attach", cause, remedy)
	case address.Kind == ports.Cable:
		address.Target = strings.ToLower(address.Target) // or a slip would leave two cables, and no word of it
	}
	return address, nil
}

// isPath reports whether an address is a path. COM3 is a name.
func isPath(address ports.Address) bool {
	return address.Kind == ports.Pty || address.Kind == ports.Serial && strings.Contains(address.Target, "/")
}

// resolve makes a path absolute.
func (r reader) resolve(address ports.Address) (ports.Address, error) {
	path := address.Target
	if rest, fromHome := strings.CutPrefix(path, "~/"); fromHome {
		home, err := os.UserHomeDir()
		if err != nil {
			return address, fmt.Errorf("~ stands for the home folder, but %w", err)
		}
		path = filepath.Join(home, rest)
	} else if !filepath.IsAbs(path) {
		path = filepath.Join(r.dir, path)
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return address, err
	}
	// What is stored is the whole path, so that is what must pass.
	return ports.ParseAddress(ports.Address{Kind: address.Kind, Target: path}.String())
}

// relative undoes resolve for a path inside dir.
func relative(address ports.Address, dir string) ports.Address {
	if dir == "" || !isPath(address) {
		return address
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return address
	}
	path, err := filepath.Rel(dir, address.Target)
	if err != nil || !filepath.IsLocal(path) {
		return address
	}
	address.Target = filepath.ToSlash(path)
	if !isPath(address) || strings.HasPrefix(path, "~") || path != strings.TrimSpace(path) {
		address.Target = "./" + address.Target
	}
	return address
}

// Outside lists, once each, what the rack attaches of the host: serial ports,
// paths and network addresses.
func (r *Rack) Outside() []ports.Address {
	var outside []ports.Address
	for _, device := range r.Devices {
		for _, port := range device.Ports {
			if port.Attach.Outside() && !slices.Contains(outside, port.Attach) {
				outside = append(outside, port.Attach)
			}
		}
	}
	return outside
}

// CheckTogether refuses racks that cannot run side by side: two with one id, or
// with one outside port. Its error is a [*Fault] with no line.
func CheckTogether(racks []*Rack) error {
	type use struct {
		rack    *Rack
		address ports.Address
	}
	var uses []use
	ids := map[string]bool{}
	for _, rack := range racks {
		id := strings.ToLower(rack.ID)
		if ids[id] {
			return &Fault{Cause: fmt.Sprintf("two racks have the id %q", rack.ID), Remedy: "Give each an id of its own."}
		}
		ids[id] = true
		for _, address := range rack.Outside() {
			for _, other := range uses {
				if other.rack != rack && sameOutsidePort(address, other.address) {
					return &Fault{
						Cause: fmt.Sprintf("rack %q attaches %s, but rack %q already has %s",
							rack.ID, address, other.rack.ID, other.address),
						Remedy: "Choose another port, or put the devices that share it in one rack.",
					}
				}
			}
			uses = append(uses, use{rack, address})
		}
	}
	return nil
}

// sameOutsidePort reports whether opening both addresses would take one thing of
// the host's twice. The two ends of a connection are not one thing: a rack may
// dial a port on which another listens, or open another's pty as a serial port.
func sameOutsidePort(a, b ports.Address) bool {
	listens := func(address ports.Address) bool {
		return address.Kind == ports.TCPListen || address.Kind == ports.RFC2217Listen
	}
	switch {
	case !a.Outside() || !b.Outside():
		return false
	case a.Kind == ports.Serial && b.Kind == ports.Serial && !isPath(a):
		const devicePrefix = `\\.\` // Windows takes COM10 with or without it, in any case
		return strings.EqualFold(strings.TrimPrefix(a.Target, devicePrefix), strings.TrimPrefix(b.Target, devicePrefix))
	case a.Medium() != b.Medium() || listens(a) != listens(b):
		return false
	case a.Kind == ports.Serial || a.Kind == ports.Pty:
		return a == b
	}
	hostA, portA := splitHost(a)
	hostB, portB := splitHost(b)
	return portA == portB && portA != "0" && (hostA == hostB || listens(a) && (hostA == "" || hostB == ""))
}

// splitHost gives a network address's host in one spelling, "" for every
// interface, and its port number.
func splitHost(address ports.Address) (host, port string) {
	host, port, _ = net.SplitHostPort(address.Target) // checked when it was read
	if strings.EqualFold(host, "localhost") {
		return "127.0.0.1", port
	}
	ip, err := netip.ParseAddr(host)
	switch {
	case err != nil:
		return strings.ToLower(host), port
	case ip.IsUnspecified():
		return "", port
	default:
		return ip.Unmap().String(), port
	}
}
