package rackapi

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/racks"
)

// table is a [[device]] or [[device.port]] table of a rack's document.
type table = map[string]any

func portRoute(manager *racks.Manager) api.Route {
	return api.Route{
		Method: http.MethodPatch, Path: api.PortPath, Need: access.Work, Body: table{}, Reply: Device{},
		Summary: "Changes keys of a [[device.port]] table while the unit runs; null restores a default. " +
			"A new protocol brings its own defaults, and keeps only the attach.",
		Handle: func(r *api.Request) (any, error) {
			var changes table
			if err := r.Decode(&changes); err != nil {
				return nil, err
			}
			_, err := manager.Edit(r.Context(), r.Person, r.Rack.ID(), func(document rackfile.Document) error {
				port := document.Port(r.Param("device"), r.Param("connector"))
				if port == nil {
					return api.Errorf(http.StatusNotFound, "there is no device %.64q with a connector %.64q",
						r.Param("device"), r.Param("connector"))
				}
				patch(port, changes)
				return nil
			})
			if err != nil {
				return nil, err
			}
			return device(r)
		},
	}
}

func patch(port, changes table) {
	before, _ := port["protocol"].(string)
	if after, given := changes["protocol"].(string); given && !strings.EqualFold(after, before) {
		maps.DeleteFunc(port, func(key string, _ any) bool {
			return !slices.Contains([]string{"connector", "attach", "marks", "direction"}, key)
		})
	}
	if _, given := changes["attach"]; given {
		delete(port, "marks") // it belongs to the old attachment
	}
	maps.Copy(port, changes)
	maps.DeleteFunc(port, func(_ string, value any) bool { return value == nil })
}
