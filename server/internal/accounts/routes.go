package accounts

import (
	"net/http"
	"slices"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
)

// UserRequest is a new account.
type UserRequest struct {
	SignIn

	Role access.Role `json:"role" jsonschema:"viewer, trainee, operator or administrator."`
}

// TokenRequest is a new token.
type TokenRequest struct {
	Label string `json:"label,omitempty" jsonschema:"What it is for, in at most 64 characters."`
	User  string `json:"user,omitempty" jsonschema:"Whom it acts as. Only an administrator may name someone else."`
}

// Routes returns the accounts' part of the API.
func (g *Gate) Routes() []api.Route {
	return slices.Concat(g.sessionRoutes(), g.userRoutes(), g.tokenRoutes(), g.classRoutes())
}

// noted logs a change that has succeeded, and passes on its error.
func (g *Gate) noted(r *api.Request, err error, what string, details ...any) error {
	if err == nil {
		g.options.Log.Info(what, append(details, "by", r.Person.Name)...)
	}
	return err
}

func (g *Gate) userRoutes() []api.Route {
	const users = api.Root + "/users"
	return []api.Route{{
		Method: http.MethodGet, Path: users, Need: access.Administer, Summary: "Every account.", Reply: []User{},
		Handle: func(r *api.Request) (any, error) { return g.Users(r.Context()) },
	}, {
		Method: http.MethodPost, Path: users, Need: access.Administer, Summary: "Makes an account.",
		Body: UserRequest{}, Reply: User{}, Status: http.StatusCreated,
		Handle: withBody(func(r *api.Request, body UserRequest) (any, error) {
			user, err := g.AddUser(r.Context(), body.Name, body.Password, body.Role)
			return user, g.noted(r, err, "a user was added", "user", user.Name, "role", user.Role)
		}),
	}, {
		Method: http.MethodPatch, Path: users + "/{name}", Need: access.Administer, Body: Change{}, Reply: User{},
		Summary: "Changes an account's role or password, and ends its open sockets.",
		Handle: withBody(func(r *api.Request, body Change) (any, error) {
			user, err := g.ChangeUser(r.Context(), r.Param("name"), body)
			return user, g.noted(r, err, "a user was changed",
				"user", user.Name, "role", user.Role, "new_password", body.Password != nil)
		}),
	}, {
		Method: http.MethodDelete, Path: users + "/{name}", Need: access.Administer,
		Summary: "Removes an account, with its tokens and practice racks. The last administrator stays.",
		Handle: func(r *api.Request) (any, error) {
			name := r.Param("name")
			return nil, g.noted(r, g.RemoveUser(r.Context(), name), "a user was removed", "user", name)
		},
	}}
}

// tokenOwner names the user whose tokens a person may see and revoke, or is
// empty for everyone's.
func tokenOwner(person access.Person) string {
	if person.Role == access.Administrator {
		return ""
	}
	return person.Name
}

func (g *Gate) tokenRoutes() []api.Route {
	const tokens = api.Root + "/tokens"
	return []api.Route{{
		Method: http.MethodGet, Path: tokens, Need: access.SignedIn, Reply: []Token{},
		Summary: "Your tokens. An administrator sees everyone's.",
		Handle:  func(r *api.Request) (any, error) { return g.Tokens(r.Context(), tokenOwner(r.Person)) },
	}, {
		Method: http.MethodPost, Path: tokens, Need: access.SignedIn, Summary: "Makes a token, which has its user's role.",
		Body: TokenRequest{}, Reply: Token{}, Status: http.StatusCreated, Handle: withBody(g.issueToken),
	}, {
		Method: http.MethodDelete, Path: tokens + "/{id}", Need: access.SignedIn,
		Summary: "Revokes a token of yours, and ends its open sockets. An administrator may revoke anyone's.",
		Handle: func(r *api.Request) (any, error) {
			err := g.RevokeToken(r.Context(), r.Param("id"), tokenOwner(r.Person))
			return nil, g.noted(r, err, "a token was revoked", "id", r.Param("id"))
		},
	}}
}

func (g *Gate) issueToken(r *api.Request, body TokenRequest) (any, error) {
	if r.Person == access.Local {
		return nil, errNoAccounts
	}
	if body.User == "" {
		body.User = r.Person.Name
	} else if err := r.Person.May(access.Administer, ""); err != nil && body.User != r.Person.Name {
		return nil, err
	}
	token, err := g.AddToken(r.Context(), body.User, body.Label)
	return token, g.noted(r, err, "a token was made", "id", token.ID, "user", token.User)
}

func (g *Gate) classRoutes() []api.Route {
	const invitations = api.Root + "/invitations"
	return []api.Route{{
		Method: http.MethodGet, Path: invitations, Need: access.Operate, Reply: []Invitation{},
		Summary: "The invitations that have not expired or been withdrawn.",
		Handle:  func(r *api.Request) (any, error) { return g.invitations(r.Context()) },
	}, {
		Method: http.MethodPost, Path: invitations, Need: access.Operate, Summary: "Makes a link that a class joins by.",
		Body: InvitationRequest{}, Reply: Invitation{}, Status: http.StatusCreated,
		Handle: func(r *api.Request) (any, error) {
			terms := InvitationRequest{MaxUses: defaultUses, Days: defaultDays}
			if err := r.Decode(&terms); err != nil {
				return nil, err
			}
			invitation, err := g.invite(r.Context(), r.Person, terms)
			return invitation, g.noted(r, err, "an invitation was made", "id", invitation.ID, "class", invitation.Class)
		},
	}, {
		Method: http.MethodDelete, Path: invitations + "/{id}", Need: access.Operate,
		Summary: "Withdraws an invitation. The accounts that it made stay.",
		Handle: func(r *api.Request) (any, error) {
			return nil, g.noted(r, g.withdraw(r.Context(), r.Param("id")), "an invitation was withdrawn", "id", r.Param("id"))
		},
	}, {
		Method: http.MethodGet, Path: api.Root + "/trainees", Need: access.Operate, Reply: []User{},
		Summary: "The trainees, by name.", Query: map[string]string{"class": "Only those of this class."},
		Handle: func(r *api.Request) (any, error) { return g.Trainees(r.Context(), r.URL.Query().Get("class")) },
	}}
}
