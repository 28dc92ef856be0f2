package accounts

import (
	"context"
	"errors"
	"net/http"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/store"
)

const (
	maxInvitations       = 200
	defaultUses, maxUses = 30, 500
	defaultDays, maxDays = 7, 90
	day                  = 24 * time.Hour
)

// InvitationRequest is the terms of a new invitation.
type InvitationRequest struct {
	Class   string `json:"class" jsonschema:"The class's name, which each account remembers."`
	MaxUses int    `json:"max_uses,omitempty" jsonschema:"How many accounts it may make: 1 to 500. The default is 30."`
	Days    int    `json:"days,omitempty" jsonschema:"How long it lasts: 1 to 90. The default is 7."`
}

// Invitation is a link by which a class's trainees make their own accounts.
type Invitation struct {
	ID      string    `json:"id"`
	Class   string    `json:"class"`
	MadeBy  string    `json:"made_by"`
	Uses    int       `json:"uses"`
	MaxUses int       `json:"max_uses"`
	Created time.Time `json:"created"`
	Expires time.Time `json:"expires"`
	Link    string    `json:"link,omitempty" jsonschema:"The path of the page to join at. It is given only once."`
}

func invitationOf(row store.Invitation) Invitation {
	return Invitation{
		ID: row.ID, Class: row.Class, MadeBy: row.MadeBy, Uses: row.Uses, MaxUses: row.MaxUses,
		Created: row.Created, Expires: row.Expires,
	}
}

func (r *Registry) invite(ctx context.Context, by access.Person, terms InvitationRequest) (Invitation, error) {
	class, err := checkLabel("a class's name", terms.Class)
	switch {
	case by == access.Local:
		// The first trainee to join would lock the instructor out.
		return Invitation{}, api.Errorf(http.StatusConflict,
			"a class needs accounts: make the administrator first, on the Users page")
	case err != nil:
		return Invitation{}, err
	case terms.MaxUses < 1 || terms.MaxUses > maxUses:
		return Invitation{}, devices.BadInput("max_uses is from 1 to %d, not %d", maxUses, terms.MaxUses)
	case terms.Days < 1 || terms.Days > maxDays:
		return Invitation{}, devices.BadInput("days is from 1 to %d, not %d", maxDays, terms.Days)
	}
	secret, now := newKey(), r.today()
	row := store.Invitation{
		ID: secret.id(), Class: class, MadeBy: by.Name, Digest: secret.digest(), MaxUses: terms.MaxUses,
		Created: now, Expires: now.Add(time.Duration(terms.Days) * day),
	}
	if err = r.store.AddInvitation(ctx, row, maxInvitations); errors.Is(err, store.ErrFull) {
		err = api.Errorf(http.StatusConflict, "the server has its limit of %d invitations: withdraw one first", maxInvitations)
	}
	invitation := invitationOf(row)
	invitation.Link = "/join?key=" + string(secret)
	return invitation, err
}

func (r *Registry) invitations(ctx context.Context) ([]Invitation, error) {
	rows, err := r.store.Invitations(ctx, r.now())
	return convert(rows, invitationOf), err
}

// withdraw ends an invitation. The accounts that it made stay.
func (r *Registry) withdraw(ctx context.Context, id string) error {
	err := r.store.DeleteInvitation(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		return api.Errorf(http.StatusNotFound, "there is no invitation %.16q", id)
	}
	return err
}

var errNoInvitation = errLinkGone("has been withdrawn, or was not copied whole")

func errLinkGone(why string) error {
	return api.Errorf(http.StatusGone, "this link %s: ask your instructor for a new one", why)
}

// openInvitation returns the invitation that a link stands for, if one can join by it.
func (r *Registry) openInvitation(ctx context.Context, secret key) (store.Invitation, error) {
	row, err := r.store.Invitation(ctx, secret.id())
	switch {
	case err != nil && !errors.Is(err, store.ErrNotFound):
		return row, err
	case !secret.matches(row.Digest):
		return row, errNoInvitation
	case !r.now().Before(row.Expires):
		return row, errLinkGone("has expired")
	case row.Uses >= row.MaxUses:
		return row, errLinkGone("has made all the accounts that it may")
	}
	return row, nil
}

func (r *Registry) join(ctx context.Context, secret key, name, password string) (store.User, error) {
	invitation, err := r.openInvitation(ctx, secret)
	if err != nil {
		return store.User{}, err
	}
	trainee := store.User{Name: name, Role: string(access.Trainee), Class: invitation.Class}
	return r.admit(ctx, trainee, password, store.Admission{Most: maxUsers, Invitation: invitation.ID})
}
