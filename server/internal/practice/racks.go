// Package practice gives each trainee racks of their own, and coaches them
// through drills.
//
// A person has two: a practice rack, which keeps their work, and a drill rack,
// which is made anew for each attempt.
package practice

import (
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"strings"
	"sync"

	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/racks"
)

// MaxRacks is the most practice racks that a server holds. Drill racks, of which
// each person has at most one, come on top.
const MaxRacks = 2000

// The beginnings of racks' ids.
const (
	practicePrefix = "practice-"
	drillPrefix    = "drill-"
)

//go:embed practice.toml
var practiceFile []byte

// rackID is a digest, since a person's name may not be fit for an address.
func rackID(prefix, owner, name string) string {
	digest := sha256.Sum256([]byte(owner + "\x00" + name))
	return fmt.Sprintf("%s%x", prefix, digest[:8])
}

// DrillRackID returns the id of the rack on which a person does drills.
func DrillRackID(owner string) string { return rackID(drillPrefix, owner, "") }

// IsDrillRack reports whether a private rack is the one on which its owner does drills.
func IsDrillRack(id string) bool { return strings.HasPrefix(id, drillPrefix) }

func refuse(format string, args ...any) error {
	return &engine.RefusedError{Reason: fmt.Sprintf(format, args...)}
}

// Racks makes practice racks.
type Racks struct {
	manager  *racks.Manager
	template *rackfile.Rack
	limit    int

	making sync.Mutex // so that two requests at once make one rack
}

// NewRacks returns the maker of a manager's practice racks.
func NewRacks(manager *racks.Manager) (*Racks, error) {
	template, err := rackfile.Parse(practiceFile, manager.Dir, manager.Models)
	return &Racks{manager: manager, template: template, limit: MaxRacks}, err
}

// Open returns a person's practice rack, which is made if need be. Each name
// stands for a further one.
func (r *Racks) Open(ctx context.Context, owner, name string) (*engine.Rack, error) {
	r.making.Lock()
	defer r.making.Unlock()
	id := rackID(practicePrefix, owner, name)
	if r.manager.Owner(id) == owner {
		return r.manager.Get(ctx, id)
	}
	if r.count() >= r.limit {
		return nil, refuse("the server has its limit of %d practice racks: ask your instructor to delete some", r.limit)
	}
	document := r.template.Document()
	document["id"], document["name"] = id, cmp.Or(name, r.template.Name)
	spec, err := rackfile.FromDocument(document, r.manager.Dir, r.manager.Models)
	if err != nil {
		return nil, err
	}
	spec.Devices = r.template.Devices // shared, as a description is never changed
	return r.manager.Renew(ctx, spec, owner)
}

func (r *Racks) count() (n int) {
	for _, listing := range r.manager.List() {
		if listing.Owner != "" && !IsDrillRack(listing.Spec.ID) {
			n++
		}
	}
	return n
}

// Reset makes a practice rack as it was when new. All that was stored in it is lost.
func (r *Racks) Reset(ctx context.Context, id string) (*engine.Rack, error) {
	listing, _ := r.manager.Find(id)
	if listing.Owner == "" || IsDrillRack(id) {
		return nil, refuse("only a practice rack can be reset")
	}
	spec := *r.template
	spec.ID, spec.Name = id, listing.Spec.Name
	return r.manager.Renew(ctx, &spec, listing.Owner)
}
