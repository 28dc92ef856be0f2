package editor

import (
	"context"
	"net/http"
	"slices"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
	"fieldrack/store"
)

// Kept is the stored data of a unit that is in no rack. A unit of the same id and
// model, in a rack of the same id, gets it back.
type Kept struct {
	Rack    string `json:"rack"`
	Device  string `json:"device"`
	Model   string `json:"model"`
	Records int    `json:"records" jsonschema:"Registers, effects and settings."`
	Labels  int    `json:"labels"`
	Bytes   int    `json:"bytes"`
}

func (k Kept) unit() store.Unit { return store.Unit{Rack: k.Rack, Device: k.Device, Model: k.Model} }

func (e *editor) keptRoutes() []api.Route {
	const deleted = api.Root + "/deleted-racks"
	confirm := map[string]string{"confirm": "The device's id again. Without it nothing is deleted."}
	return []api.Route{{
		Method: http.MethodGet, Path: api.RackPath + "/kept", Need: access.Watch, Reply: []Kept{},
		Summary: "The stored data of units that were removed from the rack.",
		Handle:  func(r *api.Request) (any, error) { return e.kept(r.Context(), r.Rack.ID()) },
	}, {
		Method: http.MethodDelete, Path: api.RackPath + "/kept/{device}/{model}", Need: access.Work, Query: confirm,
		Summary: "Deletes a removed unit's data for good.",
		Handle:  func(r *api.Request) (any, error) { return nil, e.deleteKept(r, r.Rack.ID()) },
	}, {
		Method: http.MethodGet, Path: deleted + "/kept", Need: access.Operate, Reply: []Kept{},
		Summary: "The stored data of units whose rack was deleted.", Handle: e.keptOfDeletedRacks,
	}, {
		Method: http.MethodDelete, Path: deleted + "/{id}/kept/{device}/{model}", Need: access.Operate, Query: confirm,
		Summary: "Deletes for good the data of a unit whose rack was deleted.",
		Handle:  func(r *api.Request) (any, error) { return nil, e.deleteKept(r, r.Param("id")) },
	}}
}

func holds(spec *rackfile.Rack, device, model string) bool {
	found := spec.Device(device)
	return found != nil && found.Model.Name == model
}

func (e *editor) inUse(unit store.Unit) bool {
	listing, found := e.racks.Find(unit.Rack)
	return found && holds(listing.Spec, unit.Device, unit.Model)
}

// kept lists the data of one rack, or of all if the id is empty.
func (e *editor) kept(ctx context.Context, rack string) ([]Kept, error) {
	units, err := e.racks.Store.Units(ctx, rack)
	kept := []Kept{}
	for _, u := range units {
		if !e.inUse(u.Unit) {
			kept = append(kept, Kept{u.Rack, u.Device, u.Model, u.Records, u.Labels, u.Bytes})
		}
	}
	return kept, err
}

func (e *editor) keptOfDeletedRacks(r *api.Request) (any, error) {
	kept, err := e.kept(r.Context(), "")
	return slices.DeleteFunc(kept, func(k Kept) bool {
		_, found := e.racks.Find(k.Rack)
		return found
	}), err
}

func (e *editor) deleteKept(r *api.Request, rack string) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	unit := store.Unit{Rack: rack, Device: r.Param("device"), Model: r.Param("model")}
	kept, err := e.kept(r.Context(), rack)
	switch {
	case err != nil:
		return err
	case e.inUse(unit):
		return refuse("%s is in the rack, and uses this data: remove the unit first", unit.Device)
	case !slices.ContainsFunc(kept, func(k Kept) bool { return k.unit() == unit }):
		return engine.NotFound("kept data of", unit.Device)
	case r.URL.Query().Get("confirm") != unit.Device:
		return devices.BadInput("this deletes the unit's registers and labels for good: add ?confirm=%s", unit.Device)
	default:
		return e.racks.Store.DeleteUnit(r.Context(), unit)
	}
}
