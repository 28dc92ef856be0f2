package editor

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"slices"

	"fieldrack/devices"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
)

// The limits of a practice rack: its units, and the removed ones whose data it keeps.
const (
	maxPracticeUnits = 24
	maxPracticeKept  = 24
)

// Description is a rack as it is edited.
type Description struct {
	Revision string            `json:"revision" jsonschema:"Changes with the rack. An edit names the one it began from."`
	Rack     rackfile.Document `json:"rack" jsonschema:"The keys of a rack file, with device and port as lists."`
}

func describe(spec *rackfile.Rack) Description {
	return Description{Revision: revision(spec), Rack: spec.Document()}
}

// revision goes by content, so it holds through a restart, and notices an edit
// by any route.
func revision(spec *rackfile.Rack) string {
	return fmt.Sprintf("%.12x", sha256.Sum256([]byte(spec.Format(""))))
}

func refuse(format string, args ...any) error {
	return &engine.RefusedError{Reason: fmt.Sprintf(format, args...)}
}

func (e *editor) putDescription(r *api.Request) (any, error) {
	var body Description
	if err := r.Decode(&body); err != nil {
		return nil, err
	}
	if body.Revision == "" || body.Rack == nil {
		return nil, devices.BadInput(`the body must be {"revision": "…", "rack": {…}}, with the revision that GET gave`)
	}
	spec, err := rackfile.FromDocument(body.Rack, e.racks.Dir, e.racks.Models)
	if err != nil {
		return nil, err
	}
	return e.replace(r, body.Revision, spec)
}

func (e *editor) putFile(r *api.Request) (any, error) {
	spec, err := e.readFile(r, r.Rack.ID())
	if err != nil {
		return nil, err
	}
	return e.replace(r, r.URL.Query().Get("revision"), spec)
}

// readFile reads the body as a rack file, and gives it another id unless that is empty.
func (e *editor) readFile(r *api.Request, id string) (*rackfile.Rack, error) {
	file, err := r.ReadAll()
	if err != nil {
		return nil, err
	}
	spec, err := rackfile.Parse(file, e.racks.Dir, e.racks.Models)
	if err != nil || id == "" {
		return spec, err
	}
	document := spec.Document()
	document["id"] = id
	return rackfile.FromDocument(document, e.racks.Dir, e.racks.Models)
}

func (e *editor) replace(r *api.Request, base string, spec *rackfile.Rack) (any, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	_, err := e.racks.Replace(r.Context(), r.Person, r.Rack.ID(), func(old *rackfile.Rack) (*rackfile.Rack, error) {
		if base != "" && base != revision(old) {
			return nil, api.Errorf(http.StatusPreconditionFailed,
				"someone else has changed the rack meanwhile, so nothing was saved: look at it again, and repeat your change")
		}
		if r.Owner != "" {
			return spec, e.checkPractice(r.Context(), old, spec)
		}
		return spec, nil
	})
	return describe(spec), err
}

// checkPractice bounds what a trainee can make the server run and store. An edit
// that brings no new unit always passes.
func (e *editor) checkPractice(ctx context.Context, old, spec *rackfile.Rack) error {
	if len(spec.Devices) > max(maxPracticeUnits, len(old.Devices)) {
		return refuse("a practice rack holds at most %d units", maxPracticeUnits)
	}
	kept, err := e.kept(ctx, old.ID)
	if err != nil || len(kept) < maxPracticeKept {
		return err
	}
	for _, device := range spec.Devices {
		returns := slices.ContainsFunc(kept, func(k Kept) bool { return k.Device == device.ID && k.Model == device.Model.Name })
		if !returns && !holds(old, device.ID, device.Model.Name) {
			return refuse("a practice rack keeps the data of at most %d removed units: delete some under Kept data",
				maxPracticeKept)
		}
	}
	return nil
}

func (e *editor) export(r *api.Request) (any, error) {
	header := r.Writer.Header()
	header.Set("Content-Type", string(rackFileType)+"; charset=utf-8")
	header.Set("Content-Disposition", `attachment; filename="`+r.Rack.ID()+`.toml"`) // an id needs no escaping
	header.Set("Cache-Control", "no-store")
	_, _ = io.WriteString(r.Writer, r.Rack.Spec().Format(e.racks.Dir)) // a client that has gone needs no file
	return api.Written, nil
}

func (e *editor) createFromDocument(r *api.Request) (any, error) {
	var document rackfile.Document
	if err := r.Decode(&document); err != nil {
		return nil, err
	}
	spec, err := rackfile.FromDocument(document, e.racks.Dir, e.racks.Models)
	if err != nil {
		return nil, err
	}
	return e.create(r, spec)
}

func (e *editor) createFromFile(r *api.Request) (any, error) {
	spec, err := e.readFile(r, r.URL.Query().Get("id"))
	if err != nil {
		return nil, err
	}
	return e.create(r, spec)
}

func (e *editor) create(r *api.Request, spec *rackfile.Rack) (any, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if _, err := e.racks.Create(r.Context(), r.Person, spec, ""); err != nil {
		return nil, err
	}
	r.Writer.Header().Set("Location", api.Root+"/racks/"+spec.ID)
	return describe(spec), nil
}

func (e *editor) deleteRack(r *api.Request) (any, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	switch {
	case r.Owner != "":
		return nil, refuse("this is a practice rack, which belongs to its owner's training")
	case len(e.racks.Shared()) == 1:
		// The editor is on a rack's page, and a server with no rack makes the demo again.
		return nil, refuse("this is the only shared rack: make another before you delete it")
	}
	if err := e.racks.Delete(r.Context(), r.Rack.ID()); err != nil {
		return nil, err
	}
	e.racks.Engine.Announce(engine.Event{Rack: r.Rack.ID(), Who: r.Person.Name, Text: "Deleted the rack"})
	return nil, nil
}
