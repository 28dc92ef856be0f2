package auxbus

import (
	"fmt"

	"fieldrack/devices"
)

// Switcher is a model of switcher, as far as its aux buses go.
type Switcher struct {
	Title string
	Buses []Bus
	// paired is set where each number has an A and a B bus.
	paired bool
}

// Bus is one aux bus of a switcher.
type Bus struct {
	Name   string
	Target Target
}

const firstCommand = 0xC1

var switchers = map[string]Switcher{
	"8100": {Title: "Abekas 8100", Buses: numbered(0x07, 1)},
	"8150": {Title: "Abekas 8150", Buses: numbered(0x07, 1)},
	"200":  {Title: "GVG 200", Buses: numbered(0x07, 4)},
	"300":  {Title: "GVG 300", Buses: numbered(0x04, 4)},
	"3000": {Title: "GVG 3000", Buses: paired(0x0C, 7), paired: true},
}

// numbered returns buses that share an address and differ in their command.
func numbered(address, count byte) (buses []Bus) {
	for i := range count {
		buses = append(buses, Bus{fmt.Sprintf("Aux bus %d", i+1), Target{address, firstCommand + i}})
	}
	return buses
}

// paired returns buses that share a command and differ in their address.
func paired(first, pairs byte) (buses []Bus) {
	for i := range 2 * pairs {
		buses = append(buses, Bus{fmt.Sprintf("Aux bus %d%c", i/2+1, 'A'+i%2), Target{first + i, firstCommand}})
	}
	return buses
}

// SwitcherOn returns the switcher that a port is set for.
func SwitcherOn(port *devices.PortConfig) Switcher { return switchers[port.Settings.Text("switcher")] }

// Feeds returns the switcher's buses from the one that feeds the DVEOUS's first
// channel. There may be fewer than it has channels, or none.
func Feeds(port *devices.PortConfig) []Bus {
	switcher, skip := SwitcherOn(port), port.Settings.Int("first_bus")-1
	if switcher.paired {
		skip *= 2
	}
	return switcher.Buses[min(skip, len(switcher.Buses)):]
}
