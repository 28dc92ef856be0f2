package rackfile

import (
	"fmt"
	"slices"
	"strings"

	"fieldrack/devices"
)

// The keys that every table of a kind takes, in the order in which they are written.
var (
	rackKeys   = []string{"id", "name", "standard", "drop_frame", "device"}
	deviceKeys = []string{"id", "name", "model", "mode", "read_only", "port"}
	portKeys   = []string{"connector", "direction", "protocol", "address", "attach", "baud", "parity", "marks"}
)

// The headers that begin tables.
const (
	deviceHeader = "[[device]]"
	portHeader   = "[[device.port]]"
)

// checkKeys refuses the first key that is not known. elsewhere returns the remedy
// for a key that has a meaning in another place, and "" for any other.
func (t table) checkKeys(known []string, elsewhere func(key string) string) error {
	for _, key := range t.keys() {
		if slices.Contains(known, key) {
			continue
		}
		if remedy := elsewhere(key); remedy != "" {
			return t.fault(key, fmt.Sprintf("the key %s does not belong here", quote(key)), remedy)
		}
		return t.fault(key, "unknown key "+quote(key), suggest(key, known))
	}
	return nil
}

// rightTable says where a key belongs, among the tables of some models.
func rightTable(key string, models ...*devices.Model) string {
	switch {
	case key == "port":
		return "Begin a port with " + portHeader + ", below its " + deviceHeader + "."
	case key == "device":
		return "Begin a device with " + deviceHeader + "."
	case slices.Contains(deviceKeys, key), slices.Contains(modelSettings(models...), key):
		return "It belongs to a device: move it under its " + deviceHeader + ", above the first port."
	case slices.Contains(rackKeys, key):
		return "It belongs to the rack: move it to the top of the file, above the first " + deviceHeader + "."
	case slices.Contains(portKeys, key), len(protocolsWith(key, models...)) > 0:
		return "It belongs to a port: move it under a " + portHeader + "."
	default:
		return ""
	}
}

// rightModel says where a key belongs that a device's table cannot take.
func (r reader) rightModel(key string, model *devices.Model) string {
	if remedy := rightTable(key, model); remedy != "" {
		return remedy
	}
	for _, other := range r.models {
		if slices.Contains(modelSettings(other), key) {
			return fmt.Sprintf("It is a setting of %s, which %s lacks: remove it.", other.Name, model.Name)
		}
	}
	return ""
}

// rightProtocol says where a key belongs that a port's table cannot take.
func rightProtocol(key string, model *devices.Model, protocol *devices.Protocol) string {
	switch others := protocolsWith(key, model); {
	case slices.Contains(others, protocol.Name):
		return `It is for a device with mode = "remote": set that, or remove it.`
	case len(others) > 0:
		return fmt.Sprintf("It is a setting of %s, and this port speaks %s: change the protocol, or remove it.",
			list(others, "and"), protocol.Name)
	default:
		return rightTable(key, model)
	}
}

// protocolsWith names the protocols of some models that take a setting in any mode.
func protocolsWith(key string, models ...*devices.Model) []string {
	var found []string
	for _, protocol := range protocolsOf(models...) {
		if slices.Contains(paramNames(protocol.SettingsIn(devices.Remote)), key) && !slices.Contains(found, protocol.Name) {
			found = append(found, protocol.Name)
		}
	}
	return found
}

func protocolsOf(models ...*devices.Model) []*devices.Protocol {
	var protocols []*devices.Protocol
	for _, model := range models {
		for _, connector := range model.Connectors {
			protocols = append(protocols, connector.Protocols...)
		}
	}
	return protocols
}

func modelSettings(models ...*devices.Model) []string {
	var keys []string
	for _, model := range models {
		keys = append(keys, paramNames(model.Settings)...)
	}
	return keys
}

// checkSpelling refuses a key that looks like a slip for one that is missing. It
// runs before the rest of a table's keys can be known, since they depend on it.
func (t table) checkSpelling(missing string, known []string) error {
	if t.has(missing) {
		return nil
	}
	for _, key := range t.keys() {
		if name, likely := nearest(key, known); likely && name == missing && key != missing {
			return t.fault(key, "unknown key "+quote(key), fmt.Sprintf("Did you mean %q?", missing))
		}
	}
	return nil
}

func paramNames(params []devices.Param) []string {
	return names(params, func(p devices.Param) string { return p.Name })
}

func protocolNames(protocols []*devices.Protocol) []string {
	return names(protocols, func(p *devices.Protocol) string { return p.Name })
}

func hasWord(words []string, word string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return strings.EqualFold(w, word) })
}

func portSettings(model *devices.Model) []string {
	var keys []string
	for _, protocol := range protocolsOf(model) {
		keys = append(keys, paramNames(protocol.SettingsIn(devices.Remote))...)
	}
	return keys
}
