package accounts

import (
	"context"
	"errors"
	"net/http"
	"time"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/store"
)

// maxFormBody has room for the longest name and passwords, however they are escaped.
const maxFormBody = 8 << 10

// SignIn is a name and its password.
type SignIn struct {
	Name     string `json:"name"`
	Password string `json:"password"`
}

// Enrolment is a new account, made by a link.
type Enrolment struct {
	SignIn

	Key string `json:"key" jsonschema:"The key in the link."`
}

// PasswordChange is one's own new password.
type PasswordChange struct {
	Current  string `json:"current"`
	Password string `json:"password"`
}

// withBody makes a handler of a function that takes the request's JSON.
func withBody[Body any](handle func(*api.Request, Body) (any, error)) func(*api.Request) (any, error) {
	return func(r *api.Request) (any, error) {
		var body Body
		if err := r.Decode(&body); err != nil {
			return nil, err
		}
		return handle(r, body)
	}
}

func (g *Gate) sessionRoutes() []api.Route {
	const session = api.Root + "/session"
	return []api.Route{{
		Method: http.MethodPost, Path: session, Need: access.Anyone, MaxBody: maxFormBody,
		Summary: "Signs in, and sets the session's cookie.", Body: SignIn{}, Reply: access.Person{}, Handle: withBody(g.signIn),
	}, {
		Method: http.MethodGet, Path: session, Need: access.SignedIn, Summary: "Who you are.", Reply: access.Person{},
		Handle: func(r *api.Request) (any, error) { return r.Person, nil },
	}, {
		Method: http.MethodDelete, Path: session, Need: access.SignedIn,
		Summary: "Signs this browser out, and ends its sockets.", Handle: g.signOut,
	}, {
		Method: http.MethodPut, Path: session + "/password", Need: access.SignedIn, MaxBody: maxFormBody,
		Summary: "Changes your password, and signs every other browser out.",
		Body:    PasswordChange{}, Reply: access.Person{}, Handle: withBody(g.changePassword),
	}, {
		Method: http.MethodPost, Path: api.Root + "/setup", Need: access.Anyone, MaxBody: maxFormBody,
		Summary: "Makes the first administrator, by the link that the server printed, and signs in.",
		Body:    Enrolment{}, Reply: access.Person{}, Status: http.StatusCreated, Handle: withBody(g.setUp),
	}, {
		Method: http.MethodPost, Path: api.Root + "/join", Need: access.Anyone, MaxBody: maxFormBody,
		Summary: "Makes a trainee's account by an invitation, and signs in.",
		Body:    Enrolment{}, Reply: access.Person{}, Status: http.StatusCreated, Handle: withBody(g.enrol),
	}}
}

func (g *Gate) signIn(r *api.Request, body SignIn) (any, error) {
	user, err := g.verify(r, body.Name, body.Password)
	if err != nil {
		return nil, err
	}
	return g.startSession(r, user)
}

func (g *Gate) signOut(r *api.Request) (any, error) {
	setCookie(r, "", -time.Second)
	return nil, g.endSession(r.Context(), sessionKey(r.Request))
}

func (g *Gate) changePassword(r *api.Request, body PasswordChange) (any, error) {
	if r.Person == access.Local {
		return nil, errNoAccounts
	}
	if _, err := g.verify(r, r.Person.Name, body.Current); errors.Is(err, errWrongPassword) {
		return nil, api.Errorf(http.StatusForbidden, "the current password is wrong")
	} else if err != nil {
		return nil, err
	}
	if _, err := g.ChangeUser(r.Context(), r.Person.Name, Change{Password: &body.Password}); err != nil {
		return nil, err
	}
	user, err := g.find(context.WithoutCancel(r.Context()), r.Person.Name)
	if err != nil {
		return nil, err
	}
	return g.startSession(r, user)
}

var errNoAccounts = api.Errorf(http.StatusConflict, "this server has no accounts: make the administrator first")

func (g *Gate) setUp(r *api.Request, body Enrolment) (any, error) {
	if err := g.maySetUp(r.Person, key(body.Key)); err != nil {
		return nil, err
	}
	first := store.User{Name: body.Name, Role: string(access.Administrator)}
	user, err := g.admit(r.Context(), first, body.Password, store.Admission{Most: 1})
	if err != nil {
		return nil, err
	}
	g.options.Log.Info("the first administrator was made", "user", user.Name, "from", clientAddress(r.Request))
	return g.startSession(r, user)
}

func (g *Gate) enrol(r *api.Request, body Enrolment) (any, error) {
	user, err := g.join(r.Context(), key(body.Key), body.Name, body.Password)
	if err != nil {
		return nil, err
	}
	g.options.Log.Info("a trainee joined", "user", user.Name, "class", user.Class, "from", clientAddress(r.Request))
	return g.startSession(r, user)
}
