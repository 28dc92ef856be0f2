package sites

import (
	"cmp"
	"fmt"
	"slices"

	"fieldrack/devices"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/rackfile"
	"fieldrack/web"
)

// drawable checks another site's layout against our own models, so that a panel's
// template meets nothing that a rack file here could not have given it.
func drawable(layout *layoutMessage, site, id string, models []*devices.Model) (*web.Rack, error) {
	if layout.Standard != devices.NTSC && layout.Standard != devices.PAL {
		return nil, fmt.Errorf("%.40q is no video standard", layout.Standard)
	}
	if len(layout.Devices) > rackfile.MaxDevices {
		return nil, fmt.Errorf("a rack holds at most %d devices", rackfile.MaxDevices)
	}
	path := "/sites/" + site + "/racks/" + id
	rack := &web.Rack{
		ID: id, Name: cmp.Or(layout.Name, id), Path: path, API: api.Root + path, Afar: true,
		Video: devices.Video{Standard: layout.Standard, DropFrame: layout.DropFrame && layout.Standard == devices.NTSC},
	}
	clip(&rack.Name)
	for _, device := range layout.Devices {
		taken := slices.ContainsFunc(rack.Units, func(u web.Unit) bool { return u.ID == device.ID })
		if taken || !validName.MatchString(device.ID) {
			return nil, fmt.Errorf("%.80q is no id, or is that of two devices", device.ID)
		}
		if !slices.Contains([]devices.Mode{devices.Emulate, devices.Remote, devices.Tap}, device.Mode) {
			return nil, fmt.Errorf("%.40q is no mode", device.Mode)
		}
		rack.Units = append(rack.Units, drawableUnit(&device, models))
	}
	return rack, nil
}

// drawableUnit gives a blank panel to a model or a mode that this version lacks,
// and the default to a setting that it would refuse.
func drawableUnit(device *deviceLayout, models []*devices.Model) web.Unit {
	clip(&device.Name, &device.Model)
	unit := web.Unit{ID: device.ID, Name: cmp.Or(device.Name, device.ID), Mode: device.Mode, Settings: devices.Values{}}
	known := slices.IndexFunc(models, func(m *devices.Model) bool { return m.Name == device.Model })
	if known < 0 || models[known].Modes[device.Mode] == nil {
		unit.Model = &devices.Model{Name: device.Model}
		return unit
	}
	unit.Model = models[known]
	for _, param := range unit.Model.Settings {
		value, err := param.Check(device.Settings[param.Name])
		if err != nil {
			value = param.Default
		}
		unit.Settings[param.Name] = value
	}
	for i := range unit.Model.Connectors {
		unit.Ports = append(unit.Ports, drawablePorts(&unit.Model.Connectors[i], device)...)
	}
	return unit
}

func drawablePorts(connector *devices.Connector, device *deviceLayout) (ports []web.Port) {
	const mostLines = 2 // a tap on four wires
	protocols := connector.Protocols
	if device.Mode != devices.Emulate {
		protocols = connector.Followed
	}
	for _, given := range device.Ports {
		i := slices.IndexFunc(protocols, func(p *devices.Protocol) bool { return p.Name == given.Protocol })
		if given.Connector != connector.Name || i < 0 || len(ports) == mostLines {
			continue
		}
		port := web.Port{Connector: connector.Name, Protocol: protocols[i], Attach: given.Line}
		clip(&port.Attach)
		if given.Direction == devices.ToUnit || given.Direction == devices.FromUnit {
			port.Direction = given.Direction
		}
		if param := connector.AddressIn(port.Protocol); param != nil {
			port.Address = min(max(given.Address, param.Min), param.Max)
		}
		ports = append(ports, port)
	}
	if len(ports) == 0 && len(protocols) > 0 {
		return []web.Port{{Connector: connector.Name, Protocol: protocols[0]}}
	}
	return ports
}
