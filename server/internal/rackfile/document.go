package rackfile

import (
	"fieldrack/devices"
)

// Document is a description in the form of JSON, with the keys of a rack file:
//
//	{"id": "edit1", "device": [{"id": "sw", "model": "vs2016", "port": [{"address": 2}]}]}
//
// It is a map, since the keys of a device and of a port depend on its model and
// protocol. Within it, objects are map[string]any and arrays of them []any, as
// encoding/json makes them.
type Document map[string]any

// FromDocument checks a document as [Parse] checks a file. Every error is a
// [*Fault], which has a Key but no Line.
func FromDocument(document Document, dir string, models []*devices.Model) (*Rack, error) {
	return reader{dir: dir, models: models}.rack(table{values: document})
}

// Document returns the rack with every default spelt out, and its paths absolute.
// The caller may change it.
func (r *Rack) Document() Document {
	document := object(r.entries())
	all := make([]any, len(r.Devices))
	for i, d := range r.Devices {
		device, ports := object(d.entries()), make([]any, len(d.Ports))
		for j, port := range d.Ports {
			ports[j] = object(port.entries(&d, ""))
		}
		device["port"] = ports
		all[i] = device
	}
	document["device"] = all
	return document
}

func object(entries []entry) map[string]any {
	values := make(map[string]any, len(entries)+1)
	for _, e := range entries {
		values[e.key] = e.value
	}
	return values
}

// entry is one key of a table as it is written, to a file or to a document.
type entry struct {
	key   string
	value any
	param *devices.Param // nil unless it has a say in how numbers are written
}

func (r *Rack) entries() []entry {
	entries := []entry{
		{key: "id", value: r.ID},
		{key: "name", value: r.Name},
		{key: "standard", value: string(r.Video.Standard)},
	}
	if r.Video.Standard == devices.NTSC {
		entries = append(entries, entry{key: "drop_frame", value: r.Video.DropFrame})
	}
	return entries
}

func (d *Device) entries() []entry {
	entries := []entry{
		{key: "id", value: d.ID},
		{key: "name", value: d.Name},
		{key: "model", value: d.Model.Name},
		{key: "mode", value: string(d.Mode)},
	}
	if d.Mode == devices.Remote {
		entries = append(entries, entry{key: "read_only", value: d.ReadOnly})
	}
	return appendSettings(entries, d.Model.Settings, d.Settings)
}

func (p *Port) entries(d *Device, dir string) []entry {
	entries := []entry{{key: "connector", value: p.Connector}}
	if p.Direction != devices.EitherWay {
		entries = append(entries, entry{key: "direction", value: string(p.Direction)})
	}
	entries = append(entries, entry{key: "protocol", value: p.Protocol.Name})
	if param := d.Model.Connector(p.Connector).AddressIn(p.Protocol); param != nil {
		entries = append(entries, entry{key: "address", value: p.Address, param: param})
	}
	if p.Attach.Kind != "" {
		entries = append(entries, entry{key: "attach", value: relative(p.Attach, dir).String()})
	}
	entries = append(entries, entry{key: "baud", value: p.Line.Baud}, entry{key: "parity", value: string(p.Line.Parity)})
	if p.Attach.TakesMarks() {
		entries = append(entries, entry{key: "marks", value: p.Marks})
	}
	return appendSettings(entries, p.Protocol.SettingsIn(d.Mode), p.Settings)
}

// appendSettings leaves out a default that no file could spell, such as none at
// all: leaving it out is how it is written.
func appendSettings(entries []entry, params []devices.Param, values devices.Values) []entry {
	for _, param := range params {
		if value, err := param.Check(values[param.Name]); err == nil {
			entries = append(entries, entry{key: param.Name, value: value, param: &param})
		}
	}
	return entries
}

// Port returns the table of a device's connector, or nil if there is none.
func (d Document) Port(device, connector string) map[string]any {
	return tableWith(tableWith(d, "device", "id", device), "port", "connector", connector)
}

// tableWith returns the table in parent's list whose key has a value, or nil.
func tableWith(parent map[string]any, list, key, value string) map[string]any {
	items, _ := parent[list].([]any)
	for _, item := range items {
		if found, ok := item.(map[string]any); ok && found[key] == value {
			return found
		}
	}
	return nil
}
