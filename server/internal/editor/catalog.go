package editor

import (
	"fieldrack/devices"
	"fieldrack/server/internal/ports"
)

// Catalog is all that a form needs to offer every unit that a rack can hold.
type Catalog struct {
	Models []Model `json:"models"`
	Ptys   bool    `json:"ptys" jsonschema:"Whether the server's system has pseudo-terminals."`
}

// Model is one kind of equipment.
type Model struct {
	Name     string          `json:"name"`
	Title    string          `json:"title"`
	Settings []devices.Param `json:"settings,omitempty" jsonschema:"Further keys of its device table."`
	Modes    []Mode          `json:"modes" jsonschema:"The default first."`
}

// Mode is a model in one of its modes.
type Mode struct {
	Name       devices.Mode `json:"name"`
	Connectors []Connector  `json:"connectors" jsonschema:"Those that work in this mode."`
}

// Connector is a socket of a model.
type Connector struct {
	Name      string     `json:"name"`
	Protocols []Protocol `json:"protocols" jsonschema:"The default first."`
}

// Protocol is a protocol as one connector speaks it in one mode.
type Protocol struct {
	Name       string          `json:"name"`
	Title      string          `json:"title"`
	Line       devices.Line    `json:"line" jsonschema:"The default settings."`
	NeedsMarks bool            `json:"needs_marks,omitempty"`
	Address    *devices.Param  `json:"address,omitempty"`
	Settings   []devices.Param `json:"settings,omitempty" jsonschema:"Further keys of its port table."`
}

func newCatalog(models []*devices.Model) Catalog {
	catalog := Catalog{Ptys: ports.HasPtys}
	for _, model := range models {
		entry := Model{Name: model.Name, Title: model.Title, Settings: model.Settings}
		for _, mode := range []devices.Mode{devices.Emulate, devices.Remote, devices.Tap} {
			if model.Modes[mode] != nil {
				entry.Modes = append(entry.Modes, Mode{Name: mode, Connectors: connectorsIn(model, mode)})
			}
		}
		catalog.Models = append(catalog.Models, entry)
	}
	return catalog
}

func connectorsIn(model *devices.Model, mode devices.Mode) []Connector {
	connectors := []Connector{}
	for _, connector := range model.Connectors {
		spoken, entry := connector.Followed, Connector{Name: connector.Name}
		if mode == devices.Emulate {
			spoken = connector.Protocols
		}
		for _, p := range spoken {
			entry.Protocols = append(entry.Protocols, Protocol{
				Name: p.Name, Title: p.Title, Line: p.Line, NeedsMarks: p.NeedsMarks,
				Address: connector.AddressIn(p), Settings: p.SettingsIn(mode),
			})
		}
		if len(spoken) > 0 {
			connectors = append(connectors, entry)
		}
	}
	return connectors
}
