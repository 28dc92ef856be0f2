package accounts

import (
	"net/http"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/pages"
	"fieldrack/web"
)

// site draws the accounts' pages, whose forms call the API.
type site struct {
	*pages.Site

	gate *Gate
}

// Pages returns the accounts' pages.
func (g *Gate) Pages(frames *pages.Site) []api.Route {
	s := site{Site: frames, gate: g}
	return []api.Route{
		{Method: http.MethodGet, Path: "/login", Need: access.Anyone, Page: true, Handle: s.login},
		{Method: http.MethodGet, Path: "/setup", Need: access.Anyone, Page: true, Handle: s.setup},
		{Method: http.MethodGet, Path: "/join", Need: access.Anyone, Page: true, Handle: s.join},
		{Method: http.MethodGet, Path: "/account", Need: access.SignedIn, Page: true, Handle: s.account},
		{Method: http.MethodGet, Path: "/users", Need: access.Administer, Page: true, Handle: s.users},
	}
}

func redirect(r *api.Request, path string) (any, error) {
	http.Redirect(r.Writer, r.Request, path, http.StatusSeeOther)
	return api.Written, nil
}

func (s site) login(r *api.Request) (any, error) {
	next := localPath(r.URL.Query().Get("next"))
	switch {
	case r.Person.Role != "":
		return redirect(r, next)
	case !s.gate.hasAccounts():
		return pages.Render(r, web.NoAccountsPage(s.Frame(r.Request, "No accounts yet")))
	default:
		return pages.Render(r, web.SignInPage(s.Frame(r.Request, "Sign in"), next))
	}
}

func (s site) setup(r *api.Request) (any, error) {
	secret := r.URL.Query().Get("key")
	if err := s.gate.maySetUp(r.Person, key(secret)); err != nil {
		return nil, err
	}
	return pages.Render(r, web.SetupPage(s.Frame(r.Request, "Make the administrator"), secret))
}

func (s site) join(r *api.Request) (any, error) {
	secret := r.URL.Query().Get("key")
	invitation, err := s.gate.openInvitation(r.Context(), key(secret))
	if err != nil && r.Person.Role == access.Trainee {
		return redirect(r, "/") // they have come back by the only address that they were given
	} else if err != nil {
		return nil, err
	}
	return pages.Render(r, web.JoinPage(s.Frame(r.Request, "Join "+invitation.Class), secret))
}

func (s site) account(r *api.Request) (any, error) {
	if r.Person == access.Local {
		return redirect(r, "/users")
	}
	user, err := s.gate.User(r.Context(), r.Person.Name)
	if err != nil {
		return nil, err
	}
	tokens, err := s.gate.Tokens(r.Context(), user.Name)
	if err != nil {
		return nil, err
	}
	return pages.Render(r, web.AccountPage(s.Frame(r.Request, "Your account"), userRow(user), convert(tokens, tokenRow)))
}

func (s site) users(r *api.Request) (any, error) {
	if r.Person == access.Local {
		return pages.Render(r, web.SetupPage(s.Frame(r.Request, "Make the administrator"), ""))
	}
	users, err := s.gate.Users(r.Context())
	if err != nil {
		return nil, err
	}
	tokens, err := s.gate.Tokens(r.Context(), "")
	if err != nil {
		return nil, err
	}
	return pages.Render(r, web.UsersPage(s.Frame(r.Request, "Users"), convert(users, userRow), convert(tokens, tokenRow)))
}

func userRow(u User) web.User {
	return web.User{Name: u.Name, Role: string(u.Role), Class: u.Class, Created: u.Created}
}

func tokenRow(t Token) web.Token {
	return web.Token{ID: t.ID, User: t.User, Label: t.Label, Created: t.Created, Used: t.Used}
}
