// Package accounts keeps users, their sessions and tokens, and the invitations
// that classes join by. A [Registry] changes them, for the server or for a
// command beside it. A [Gate] tells a running server who made each request.
package accounts

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/store"
)

const maxUsers = 5000

// Registry reads and changes the accounts. It does not ask who wants it to.
type Registry struct {
	store  *store.Store
	now    func() time.Time
	hasher *hasher
	// changed is called after a change that may have cost someone a right.
	changed func(context.Context)
}

// NewRegistry returns the accounts in a store.
func NewRegistry(s *store.Store) *Registry {
	return &Registry{store: s, now: time.Now, hasher: newHasher(), changed: func(context.Context) {}}
}

// User is an account, as others may see it.
type User struct {
	Name    string      `json:"name"`
	Role    access.Role `json:"role"`
	Class   string      `json:"class,omitempty" jsonschema:"The class whose invitation made the account."`
	Created time.Time   `json:"created"`
}

func userOf(row store.User) User {
	return User{Name: row.Name, Role: access.Role(row.Role), Class: row.Class, Created: row.Created}
}

// Empty reports whether there is no account yet. Once there is one, there always is.
func (r *Registry) Empty(ctx context.Context) (bool, error) {
	revision, err := r.store.AccountsRevision(ctx)
	return revision == 0, err
}

// Users returns every user, by name.
func (r *Registry) Users(ctx context.Context) ([]User, error) {
	rows, err := r.store.Users(ctx)
	return convert(rows, userOf), err
}

// Trainees returns the trainees of a class, or all of them if class is empty.
func (r *Registry) Trainees(ctx context.Context, class string) ([]User, error) {
	users, err := r.Users(ctx)
	class = tidy(class)
	return slices.DeleteFunc(users, func(u User) bool {
		return u.Role != access.Trainee || class != "" && u.Class != class
	}), err
}

// User returns the user with a name, in whatever case it is given.
func (r *Registry) User(ctx context.Context, name string) (User, error) {
	row, err := r.find(ctx, name)
	return userOf(row), err
}

func (r *Registry) find(ctx context.Context, name string) (store.User, error) {
	row, err := r.store.User(ctx, tidy(name))
	if errors.Is(err, store.ErrNotFound) {
		err = errNoUser(name)
	}
	return row, err
}

func errNoUser(name string) error {
	return api.Errorf(http.StatusNotFound, "there is no user %.40q", name)
}

// AddUser makes an account. The first must be an administrator.
func (r *Registry) AddUser(ctx context.Context, name, password string, role access.Role) (User, error) {
	row, err := r.admit(ctx, store.User{Name: name, Role: string(role)}, password, store.Admission{Most: maxUsers})
	return userOf(row), err
}

func (r *Registry) admit(ctx context.Context, u store.User, password string, terms store.Admission) (store.User, error) {
	var err error
	if u.Name, err = CheckName(u.Name); err != nil {
		return u, err
	}
	if err := CheckRole(access.Role(u.Role)); err != nil {
		return u, err
	}
	if u.Password, err = r.hasher.hash(ctx, password); err != nil {
		return u, err
	}
	u.Created = r.today()
	switch err := r.store.AddUser(ctx, u, terms); {
	case errors.Is(err, store.ErrNameTaken):
		return u, api.Errorf(http.StatusConflict, "the name %q is taken: choose another", u.Name)
	case errors.Is(err, store.ErrNoAdministrator):
		return u, api.Errorf(http.StatusConflict, "the first account must be an administrator")
	case errors.Is(err, store.ErrFull) && terms.Most == 1:
		return u, errSetUpAlready
	case errors.Is(err, store.ErrFull):
		return u, api.Errorf(http.StatusConflict, "the server has its limit of %d accounts", maxUsers)
	case errors.Is(err, store.ErrNotFound):
		return u, errNoInvitation
	case err != nil:
		return u, err
	}
	r.changed(ctx)
	return u, nil
}

// Change is what to change in an account. What is left out stays as it is.
type Change struct {
	Role     *access.Role `json:"role,omitempty" jsonschema:"viewer, trainee, operator or administrator."`
	Password *string      `json:"password,omitempty" jsonschema:"A new password, which ends the user's sessions."`
}

// ChangeUser changes an account, wholly or not at all.
func (r *Registry) ChangeUser(ctx context.Context, name string, change Change) (User, error) {
	row, err := r.find(ctx, name)
	if err != nil {
		return User{}, err
	}
	if change == (Change{}) {
		return User{}, devices.BadInput("give a role, a password or both")
	}
	var role, hash string
	if change.Role != nil {
		if err := CheckRole(*change.Role); err != nil {
			return User{}, err
		}
		role, row.Role = string(*change.Role), string(*change.Role)
	}
	if change.Password != nil {
		if hash, err = r.hasher.hash(ctx, *change.Password); err != nil {
			return User{}, err
		}
	}
	return userOf(row), r.afterChange(ctx, row.Name, r.store.ChangeUser(ctx, row.Name, role, hash))
}

// RemoveUser removes an account, with its sessions, tokens and practice racks.
func (r *Registry) RemoveUser(ctx context.Context, name string) error {
	row, err := r.find(ctx, name)
	if err != nil {
		return err
	}
	return r.afterChange(ctx, row.Name, r.store.DeleteUser(ctx, row.Name))
}

func (r *Registry) afterChange(ctx context.Context, name string, err error) error {
	switch {
	case errors.Is(err, store.ErrNoAdministrator):
		return api.Errorf(http.StatusConflict, "the last administrator is %q: make another one first", name)
	case errors.Is(err, store.ErrNotFound):
		return errNoUser(name)
	case err == nil:
		r.changed(ctx)
	}
	return err
}

// today is the time as it will be read back from the store.
func (r *Registry) today() time.Time { return r.now().UTC().Truncate(time.Second) }

// convert never returns nil, so that an empty list is [] in JSON.
func convert[From, To any](list []From, one func(From) To) []To {
	converted := make([]To, len(list))
	for i := range list {
		converted[i] = one(list[i])
	}
	return converted
}
