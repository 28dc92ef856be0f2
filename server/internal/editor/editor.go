// Package editor holds the routes that make, change and delete racks.
package editor

import (
	"net/http"
	"slices"
	"sync"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/racks"
)

const rackFileType = api.Media("application/toml")

type editor struct {
	racks *racks.Manager
	// mu is held from a check to the deletion that rests on it, and by whatever
	// could make that check untrue.
	mu sync.Mutex
}

// Routes returns the routes.
func Routes(manager *racks.Manager) []api.Route {
	e, catalog := &editor{racks: manager}, newCatalog(manager.Models)
	return slices.Concat(e.keptRoutes(), []api.Route{{
		Method: http.MethodGet, Path: api.Root + "/catalog", Need: access.SignedIn, Reply: Catalog{},
		Summary: "Every model, with the connectors, protocols and settings that it has in each mode.",
		Handle:  func(*api.Request) (any, error) { return catalog, nil },
	}, {
		Method: http.MethodGet, Path: api.Root + "/serial-ports", Need: access.Administer, Reply: []ports.Info{},
		Summary: "The serial ports of the server's machine. None is opened.",
		Handle:  func(*api.Request) (any, error) { return ports.List() },
	}, {
		Method: http.MethodGet, Path: api.RackPath + "/description", Need: access.Watch, Reply: Description{},
		Summary: "The rack with the keys of its rack file, and its revision.",
		Handle:  func(r *api.Request) (any, error) { return describe(r.Rack.Spec()), nil },
	}, {
		Method: http.MethodPut, Path: api.RackPath + "/description", Need: access.Work, Handle: e.putDescription,
		Summary: "Edits the rack; units that do not change run on. 412 if it has changed since that revision. " +
			"An error begins with the key at fault, as in device[1].port[0].address.",
		Body: Description{}, MaxBody: rackfile.MaxSize, Reply: Description{},
	}, {
		Method: http.MethodGet, Path: api.RackPath + "/file", Need: access.Watch, Reply: rackFileType, Handle: e.export,
		Summary: "The rack as a rack file. Paths inside the data folder are relative to it.",
	}, {
		Method: http.MethodPut, Path: api.RackPath + "/file", Need: access.Work, Handle: e.putFile,
		Summary: "Makes the rack as a rack file says, but keeps its id. Relative paths start from the data folder.",
		Query:   map[string]string{"revision": "If given, the answer is 412 unless the rack still has this revision."},
		Body:    rackFileType, MaxBody: rackfile.MaxSize, Reply: Description{},
	}, {
		Method: http.MethodPost, Path: api.Root + "/racks", Need: access.Operate, Handle: e.createFromDocument,
		Summary: "Makes a shared rack from the keys of a rack file.",
		Body:    rackfile.Document{}, MaxBody: rackfile.MaxSize, Reply: Description{}, Status: http.StatusCreated,
	}, {
		Method: http.MethodPost, Path: api.Root + "/rack-files", Need: access.Operate, Handle: e.createFromFile,
		Summary: "Makes a shared rack from a rack file. Relative paths start from the data folder.",
		Query:   map[string]string{"id": "An id for the rack, in place of the file's."},
		Body:    rackFileType, MaxBody: rackfile.MaxSize, Reply: Description{}, Status: http.StatusCreated,
	}, {
		Method: http.MethodDelete, Path: api.RackPath, Need: access.Operate, Handle: e.deleteRack,
		Summary: "Deletes a shared rack, unless it is the last. What its units stored, and its captures, are kept.",
	}})
}
