package accounts

import (
	"context"
	"errors"
	"math"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/store"
)

const (
	// A session ends when it has not been used for sessionIdle, so a wall screen
	// stays signed in. The cookie lasts as long as browsers allow.
	sessionIdle    = 30 * day
	cookieLifetime = 400 * day
	// maxSessions is the most browsers that one user is signed in on.
	maxSessions = 50

	// Wrong passwords. An address is allowed more, since a class may share one.
	nameBurst, nameInterval       = 5, 30 * time.Second
	addressBurst, addressInterval = 50, 5 * time.Second
)

var (
	errWrongPassword = api.Errorf(http.StatusUnauthorized, "the name or the password is wrong")
	errSetUpAlready  = api.Errorf(http.StatusGone, "the administrator has been made already: sign in instead")
)

// cookieName holds the port, because browsers share cookies among a host's servers.
func cookieName(r *http.Request) string {
	if _, port, err := net.SplitHostPort(r.Host); err == nil {
		return "fieldrack-" + port
	}
	return "fieldrack"
}

func sessionKey(r *http.Request) key {
	cookie, err := r.Cookie(cookieName(r))
	if err != nil {
		return ""
	}
	return key(cookie.Value)
}

func setCookie(r *api.Request, secret key, lifetime time.Duration) {
	http.SetCookie(r.Writer, &http.Cookie{
		Name: cookieName(r.Request), Value: string(secret), Path: "/", MaxAge: int(lifetime.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: encrypted(r.Request),
	})
}

// verify returns the user whose name and password these are. A name that does not
// exist is refused, and held back, just as one that does.
func (g *Gate) verify(r *api.Request, name, password string) (user store.User, err error) {
	name, address := strings.ToLower(tidy(name)), clientAddress(r.Request)
	if err := g.holdBack(r, name, address); err != nil {
		return user, err
	}
	err = g.hasher.inTurn(r.Context(), func() (err error) {
		// Once more, for guesses that were sent together.
		if err := g.holdBack(r, name, address); err != nil {
			return err
		}
		if user, err = g.store.User(r.Context(), name); err != nil && !errors.Is(err, store.ErrNotFound) {
			return err
		}
		if g.hasher.matches(user.Password, password) {
			return nil
		}
		g.byName.fail(name, g.now())
		g.byAddress.fail(address, g.now())
		// Only a name that exists is logged: any other may be a misplaced password.
		g.options.Log.Warn("a wrong name or password", "user", user.Name, "from", address)
		return errWrongPassword
	})
	return user, err
}

func (g *Gate) holdBack(r *api.Request, name, address string) error {
	wait := max(g.byName.wait(name, g.now()), g.byAddress.wait(address, g.now()))
	if wait == 0 {
		return nil
	}
	seconds := int(math.Ceil(wait.Seconds()))
	r.Writer.Header().Set("Retry-After", strconv.Itoa(seconds))
	return api.Errorf(http.StatusTooManyRequests, "too many wrong passwords: try again in %d s", seconds)
}

// startSession signs a browser in, in place of whoever was signed in on it.
func (g *Gate) startSession(r *api.Request, user store.User) (any, error) {
	// A new password, or the first account, has ended this request's context.
	ctx := context.WithoutCancel(r.Context())
	if err := g.endSession(ctx, sessionKey(r.Request)); err != nil {
		return nil, err
	}
	secret := newKey()
	row := store.Credential{ID: secret.id(), Kind: store.Session, Digest: secret.digest(), Created: g.today(), User: user}
	if err := g.store.AddCredential(ctx, row, maxSessions); errors.Is(err, store.ErrNotFound) {
		return nil, errChangedMeanwhile
	} else if err != nil {
		return nil, err
	}
	g.changed(ctx) // an old session may have made way
	setCookie(r, secret, cookieLifetime)
	return access.Person{Name: user.Name, Role: access.Role(user.Role)}, nil
}

func (g *Gate) endSession(ctx context.Context, secret key) error {
	row, err := g.store.Credential(ctx, secret.id())
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	if row.Kind != store.Session || !secret.matches(row.Digest) {
		return nil
	}
	return g.endCredential(ctx, row.ID)
}

// maySetUp returns nil for someone who may make the first administrator.
func (g *Gate) maySetUp(person access.Person, secret key) error {
	switch {
	case g.hasAccounts():
		return errSetUpAlready
	case person == access.Local, secret.matches(g.setupKey.digest()):
		return nil
	default:
		return api.Errorf(http.StatusForbidden, "this is not the link that the server printed when it last started")
	}
}
