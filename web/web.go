// Package web draws the pages, and a panel for each family of devices.
//
// A page is drawn once, from a rack's description. Everything that changes while
// the rack runs reaches the panels' scripts as JSON, so nothing here knows a
// family's types.
package web

import (
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/a-h/templ"

	"fieldrack/devices"
)

// Frame is what surrounds every page.
type Frame struct {
	Title string
	Racks []Link // the racks that the person may open
	Links []Link // the other pages
	// Person is the name of who is signed in, or empty if nobody need be.
	Person string
	Role   string
}

// Link is an entry of the bar at the top.
type Link struct {
	Text, Path string
	Current    bool
	// Prominent makes it a button beside the name, which never scrolls out of sight.
	Prominent bool
}

// Rack is a rack to draw.
type Rack struct {
	ID, Name string
	Video    devices.Video
	Layout   uint64 // as in the live updates, which say when the page is out of date
	Units    []Unit
	// Path is the address of the rack's page, and API that of its routes.
	Path, API string
	// Alone is the id of the one unit to show, or empty for the whole rack.
	Alone string
	// Private is set for a practice rack.
	Private bool
	// Afar is set for a rack of another site, which has only its live updates.
	Afar bool
	// MayWork is set if the person may work the controls and edit the rack.
	MayWork bool
}

// Unit is a device to draw.
type Unit struct {
	ID, Name string
	Model    *devices.Model
	Mode     devices.Mode
	Settings devices.Values
	Ports    []Port
}

// Port is a connector to draw.
type Port struct {
	Connector string
	Protocol  *devices.Protocol
	Address   int
	Attach    string
	Direction devices.Direction
}

// panel is how a family is drawn. Its style sheet and script are named after the
// family: css/panels/NAME.css and js/panels/NAME.js.
type panel struct {
	height   func(Unit) int // in rack units
	front    func(Unit) templ.Component
	back     func(Unit) templ.Component // switches beside the connectors; may be nil
	pictured bool                       // it shows on the picture monitor
}

// panels holds each family's, entered by the init function of its own file.
var panels = map[string]panel{}

func units(n int) func(Unit) int { return func(Unit) int { return n } }

func (u Unit) panel() panel {
	if p, found := panels[u.Model.Family]; found {
		return p
	}
	return panel{height: units(1), front: blankFront}
}

// script names the family's script, or is empty if it has no panel.
func (u Unit) script() string {
	if _, found := panels[u.Model.Family]; found {
		return u.Model.Family
	}
	return ""
}

// signature changes whenever the unit would be drawn differently.
func (u Unit) signature() string {
	hash := fnv.New64a()
	fmt.Fprintln(hash, u.Name, u.Model.Name, u.Mode, u.Settings)
	for _, p := range u.Ports {
		fmt.Fprintln(hash, p.Connector, p.Protocol.Name, p.Address, p.Attach, p.Direction)
	}
	return fmt.Sprintf("%x", hash.Sum64())
}

// port returns a connector, which has no protocol if this mode lacks it.
func (u Unit) port(connector string) Port {
	if i := slices.IndexFunc(u.Ports, func(p Port) bool { return p.Connector == connector }); i >= 0 {
		return u.Ports[i]
	}
	return Port{Connector: connector}
}

// protocols lists what a connector can speak in this mode.
func (u Unit) protocols(connector string) []*devices.Protocol {
	if u.Mode == devices.Emulate {
		return u.Model.Connector(connector).Protocols
	}
	return u.Model.Connector(connector).Followed
}

func (u Unit) address(p Port) string {
	if param := u.Model.Connector(p.Connector).AddressIn(p.Protocol); param != nil {
		return param.Format(p.Address)
	}
	return ""
}

func (r Rack) shows(u Unit) bool { return r.Alone == "" || r.Alone == u.ID }

// draws also takes in the hidden units that make the picture on the monitors.
func (r Rack) draws(u Unit) bool { return r.shows(u) || u.panel().pictured && r.pictured() }

func (r Rack) pictured() bool {
	return r.Alone == "" || slices.ContainsFunc(r.Units, func(u Unit) bool { return r.shows(u) && u.panel().pictured })
}

// styles lists the style sheets of the rack's page.
func (r Rack) styles() []string {
	styles := []string{"rack", "parts", "monitor", "back", "bench", "editor", "coach"}
	for _, u := range r.Units {
		if style := "panels/" + u.script(); u.script() != "" && r.draws(u) && !slices.Contains(styles, style) {
			styles = append(styles, style)
		}
	}
	return styles
}

func (r Rack) standard() string {
	switch {
	case r.Video.Standard == devices.PAL:
		return "625 / 50"
	case r.Video.DropFrame:
		return "525 / 59.94 DF"
	default:
		return "525 / 59.94"
	}
}
