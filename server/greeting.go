package server

import (
	"fmt"
	"net"
	"strings"
	"text/tabwriter"

	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/ports"
)

// url returns an address of the server's first page that works on this machine.
func (s *server) url() string {
	host, port, _ := net.SplitHostPort(s.listener.Addr().String())
	if net.ParseIP(host).IsUnspecified() {
		host = "localhost"
	}
	return "http://" + net.JoinHostPort(host, port)
}

// greeting tells where the page is, and each port that leads outside.
func (s *server) greeting() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Fieldrack is at %s\n", s.url())
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, rack := range s.racks.Shared() {
		view := rack.View()
		fmt.Fprintf(table, "\nRack %s (%s)\n", view.ID, view.Name)
		for _, device := range view.Devices {
			for _, port := range device.Ports {
				if where := whereIs(&port); where != "" {
					fmt.Fprintf(table, "  %s\t%s\t%s\t%s\t%s\n", device.ID, port.Connector, port.Protocol, port.Line, where)
				}
			}
		}
	}
	table.Flush()
	return text.String()
}

// whereIs says what to open to reach a port, or returns "" if it is inside the rack.
func whereIs(port *engine.PortView) string {
	kind, target, _ := strings.Cut(port.Attach, ":")
	switch {
	case kind == "" || ports.Kind(kind) == ports.Cable:
		return ""
	case !port.Up:
		return fmt.Sprintf("%s\t%s (down: %s)", kind, target, port.Reason)
	default:
		return kind + "\t" + port.Endpoint
	}
}
