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
	if s.tls != nil {
		return "https://" + net.JoinHostPort(host, port)
	}
	return "http://" + net.JoinHostPort(host, port)
}

// greeting tells where the page is, and each port that leads outside.
func (s *server) greeting() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Fieldrack is at %s\n", s.url())
	text.WriteString(s.aboutSigningIn())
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

// aboutSigningIn gives the link that makes the first administrator, if one is
// needed, and warns of passwords sent in the clear.
func (s *server) aboutSigningIn() string {
	var text string
	if link := s.accounts.SetupLink(); link != "" {
		text += "\nOthers can reach this server, so it needs accounts. This link makes the administrator, once:\n\n" +
			"  " + s.url() + link + "\n\n" +
			"From another machine, use the address that you reach the server by, with the same /setup?key= after it.\n"
	}
	if s.tls == nil && !s.onLoopback() {
		text += "\nPasswords cross the network unencrypted. Give --tls-cert and --tls-key, or put an HTTPS proxy in front.\n"
	}
	return text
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
