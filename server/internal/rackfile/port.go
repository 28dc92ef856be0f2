package rackfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fieldrack/devices"
)

// The range of a line's speed.
const (
	MinBaud = 50
	MaxBaud = 4_000_000
)

// ports reads a device's ports, joins them to their lines, and adds one for each
// connector that is not listed.
func (r reader) ports(device table, d *Device, lines *wiring) ([]Port, error) {
	tables, err := device.tables("port", portHeader)
	if err != nil {
		return nil, err
	}
	var listed []plug
	for _, t := range tables {
		port, err := r.port(t, d)
		if err != nil {
			return nil, err
		}
		next := plug{device: d, Port: port, table: t}
		for _, earlier := range listed {
			if err := next.checkConnector(earlier); err != nil {
				return nil, err
			}
		}
		if err := lines.join(next); err != nil {
			return nil, err
		}
		listed = append(listed, next)
	}

	// A tap's two directions come out as to-unit, then from-unit.
	slices.SortStableFunc(listed, func(a, b plug) int { return cmp.Compare(b.Direction, a.Direction) })
	var all []Port
	for _, name := range connectorsIn(d.Model, d.Mode) {
		before := len(all)
		for _, p := range listed {
			if p.Connector == name {
				all = append(all, p.Port)
			}
		}
		if len(all) == before {
			port, err := r.port(table{values: map[string]any{"connector": name}}, d)
			if err != nil {
				return nil, err
			}
			all = append(all, port)
		}
	}
	return all, nil
}

func (r reader) port(t table, d *Device) (p Port, err error) {
	connector, err := readConnector(t, d)
	if err != nil {
		return p, err
	}
	p.Connector = connector.Name
	if p.Protocol, err = readProtocol(t, d, connector); err != nil {
		return p, err
	}
	settings := p.Protocol.SettingsIn(d.Mode)
	known := slices.Concat(portKeys, paramNames(settings))
	if err := t.checkKeys(known, func(key string) string { return rightProtocol(key, d.Model, p.Protocol) }); err != nil {
		return p, err
	}
	if p.Address, err = readAddress(t, connector, p.Protocol); err != nil {
		return p, err
	}
	if p.Attach, err = r.attach(t); err != nil {
		return p, err
	}
	if p.Line, err = readLine(t, p.Protocol); err != nil {
		return p, err
	}
	if p.Marks, err = readMarks(t, &p); err != nil {
		return p, err
	}
	if p.Direction, err = readDirection(t, d.Mode); err != nil {
		return p, err
	}
	if p.Settings, err = t.settings(settings); err != nil {
		return p, err
	}
	return p, checkSettings(t, &p)
}

// checkSettings lets a protocol judge its settings as a whole. The fault is placed
// at a setting that it names, or else at the first that is given.
func checkSettings(t table, p *Port) error {
	if p.Protocol.Check == nil {
		return nil
	}
	err := p.Protocol.Check(p.Settings)
	if err == nil {
		return nil
	}
	given := slices.DeleteFunc(paramNames(p.Protocol.Settings), func(key string) bool { return !t.has(key) })
	named := slices.DeleteFunc(slices.Clone(given), func(key string) bool { return !strings.Contains(err.Error(), key) })
	return t.fault(cmp.Or(slices.Concat(named, given)...), err.Error(),
		"Change these settings of "+p.Protocol.Name+" so that they agree, or leave them out for the defaults.")
}

// protocolsIn returns what a connector can speak in a mode, the default first.
func protocolsIn(connector *devices.Connector, mode devices.Mode) []*devices.Protocol {
	if mode == devices.Emulate {
		return connector.Protocols
	}
	return connector.Followed
}

// connectorsIn names the connectors of a model that work in a mode.
func connectorsIn(model *devices.Model, mode devices.Mode) []string {
	var working []string
	for _, connector := range model.Connectors {
		if len(protocolsIn(&connector, mode)) > 0 {
			working = append(working, connector.Name)
		}
	}
	return working
}

func readConnector(t table, d *Device) (*devices.Connector, error) {
	if err := t.checkSpelling("connector", slices.Concat(portKeys, portSettings(d.Model))); err != nil {
		return nil, err
	}
	working := connectorsIn(d.Model, d.Mode)
	if len(working) == 0 {
		return nil, t.fault("", fmt.Sprintf("%s has no connector that works in %s mode", d.Model.Name, d.Mode),
			"Remove the port.")
	}
	word, _ := t.text("connector") // pick reports any fault
	if !hasWord(working, word) && hasWord(connectorsIn(d.Model, devices.Emulate), word) {
		return nil, t.fault("connector",
			fmt.Sprintf("the %s connector of %s does not work in %s mode", strings.ToLower(word), d.Model.Name, d.Mode),
			fmt.Sprintf(`Use %s, or set mode = "emulate".`, list(working, "or")))
	}
	only := ""
	if len(d.Model.Connectors) == 1 {
		only = working[0]
	}
	name, err := pick(t, "connector", working, only)
	if fault, ok := err.(*Fault); ok && word != "" { //nolint:errorlint // pick wraps nothing
		fault.Cause = fmt.Sprintf("%s has no connector %s", d.Model.Name, quote(word))
	}
	return d.Model.Connector(name), err
}

func readProtocol(t table, d *Device, connector *devices.Connector) (*devices.Protocol, error) {
	if err := t.checkSpelling("protocol", slices.Concat(portKeys, portSettings(d.Model))); err != nil {
		return nil, err
	}
	working := protocolsIn(connector, d.Mode)
	known := protocolNames(working)
	word, err := t.text("protocol")
	switch {
	case err != nil:
		return nil, err
	case word == "":
		return working[0], nil
	}
	if i := slices.IndexFunc(known, func(name string) bool { return strings.EqualFold(name, word) }); i >= 0 {
		return working[i], nil
	}
	if hasWord(protocolNames(connector.Protocols), word) {
		return nil, t.fault("protocol",
			fmt.Sprintf("%s does not work over %s in %s mode", d.Model.Name, strings.ToLower(word), d.Mode),
			fmt.Sprintf(`Use %s, or set mode = "emulate".`, list(known, "or")))
	}
	remedy := suggest(word, known)
	for _, other := range d.Model.Connectors {
		if hasWord(protocolNames(protocolsIn(&other, d.Mode)), word) {
			remedy = fmt.Sprintf("Its %s connector does. This one speaks %s.", other.Name, list(known, "or"))
			break
		}
	}
	return nil, t.fault("protocol",
		fmt.Sprintf("the %s connector of %s does not speak %s", connector.Name, d.Model.Name, quote(word)), remedy)
}

func readAddress(t table, connector *devices.Connector, protocol *devices.Protocol) (int, error) {
	if param := connector.AddressIn(protocol); param != nil {
		return t.number("address", param)
	}
	if t.has("address") {
		return 0, t.fault("address", protocol.Name+" has no addresses",
			"Remove address, or choose a protocol that has them. A host or a path goes in attach.")
	}
	return 0, nil
}

func baudParam(protocol *devices.Protocol) *devices.Param {
	return &devices.Param{Kind: devices.NumberKind, Min: MinBaud, Max: MaxBaud, Default: protocol.Line.Baud}
}

func readLine(t table, protocol *devices.Protocol) (line devices.Line, err error) {
	if line.Baud, err = t.number("baud", baudParam(protocol)); err != nil {
		return line, err
	}
	parities := []devices.Parity{devices.NoParity, devices.OddParity, devices.EvenParity}
	if line.Parity, err = pick(t, "parity", parities, protocol.Line.Parity); err != nil {
		return line, err
	}
	if protocol.NeedsMarks && line.Parity == devices.NoParity {
		return line, t.fault("parity", protocol.Name+" tells its control bytes by their parity, so it needs a parity bit",
			"Remove parity.")
	}
	return line, nil
}

func readMarks(t table, p *Port) (bool, error) {
	marks, err := t.flag("marks")
	if err != nil {
		return false, err
	}
	needed, takes := p.Protocol.NeedsMarks, p.Attach.TakesMarks()
	if needed && p.Attach.Outside() {
		if err := p.Attach.CheckMarks(); err != nil {
			cause, remedy := splitAdvice(err, "Attach it to another kind of port.")
			return false, t.fault("attach", p.Protocol.Name+" tells its control bytes by their parity, and "+cause, remedy)
		}
	}
	switch {
	case marks && !takes && p.Attach.Kind != "":
		return false, t.fault("marks", fmt.Sprintf("marks are for a pty or raw TCP, and this port is %s", p.Attach.Kind),
			"Remove marks.")
	case needed && takes && t.has("marks") && !marks:
		return false, t.fault("marks", p.Protocol.Name+" always uses marks on a pty or raw TCP, which carry no parity",
			"Remove marks = false.")
	}
	return takes && (marks || needed), nil
}

func readDirection(t table, mode devices.Mode) (devices.Direction, error) {
	if word, err := t.text("direction"); word == "" {
		return devices.EitherWay, err
	}
	if mode != devices.Tap {
		return "", t.fault("direction", fmt.Sprintf("direction is for tap mode, and this device is in %s mode", mode),
			`Set mode = "tap" on the device, or remove direction.`)
	}
	return pick(t, "direction", []devices.Direction{devices.ToUnit, devices.FromUnit}, "")
}
