package accounts

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/store"
)

// Options is what a gate works with.
type Options struct {
	Store *store.Store
	Log   *slog.Logger
	// Private is set if only this machine is meant to reach the server. Then
	// nobody need sign in until there is an account.
	Private bool
	// Departed deletes what a removed user leaves behind. If it fails, it is
	// called again later.
	Departed func(ctx context.Context, name string) error
}

// Gate says who made each request, and ends the request when they lose the right.
type Gate struct {
	*Registry

	options           Options
	byName, byAddress *limiter
	// setupKey is the secret of the link that makes the first administrator.
	setupKey key
	// local is everyone's grant on a private server, until there is an account.
	local *grant

	// reading is held from reading the store until grants agrees with it, so that
	// no grant is entered just after the check that should have ended it.
	reading  sync.Mutex
	revision atomic.Int64

	mu     sync.Mutex
	grants map[string]*grant // by id: the credentials in use lately
}

// grant is a credential that is known to be good, until its context ends.
type grant struct {
	store.Credential

	ctx context.Context
	end context.CancelFunc
	// Guarded by the gate's mu.
	requests int  // under way
	used     bool // since the last ageing
}

func (g *grant) inUse() bool { return g.used || g.requests > 0 }

func newGrant(credential store.Credential) *grant {
	ctx, end := context.WithCancel(context.Background())
	return &grant{Credential: credential, ctx: ctx, end: end}
}

// NewGate returns the gate of a server, which must also call [Gate.Watch].
func NewGate(ctx context.Context, options Options) (*Gate, error) {
	g := &Gate{
		Registry: NewRegistry(options.Store), options: options, setupKey: newKey(), grants: map[string]*grant{},
		byName: newLimiter(nameBurst, nameInterval), byAddress: newLimiter(addressBurst, addressInterval),
		local: newGrant(store.Credential{User: store.User{Name: access.Local.Name, Role: string(access.Local.Role)}}),
	}
	if !options.Private {
		g.local.end()
	}
	// The change may have ended the very request that made it. If the check
	// fails, Watch repeats it and reports.
	g.changed = func(ctx context.Context) { _ = g.recheck(context.WithoutCancel(ctx)) }
	return g, g.recheck(ctx)
}

// SetupLink returns the path of the page that makes the first administrator, or
// "" if nobody needs it. It lasts until it is used or the server stops.
func (g *Gate) SetupLink() string {
	if g.options.Private || g.hasAccounts() {
		return ""
	}
	return "/setup?key=" + string(g.setupKey)
}

func (g *Gate) hasAccounts() bool { return g.revision.Load() != 0 }

// Identify puts each request's person in its context, and cancels that context
// when their credential is revoked or their account changes.
func (g *Gate) Identify(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		granted, err := g.grantFor(r)
		if err != nil {
			api.WriteError(w, http.StatusServiceUnavailable, "the accounts cannot be read just now")
			return
		}
		if granted == nil {
			w.Header().Set("WWW-Authenticate", `Bearer realm="Fieldrack"`)
			next.ServeHTTP(w, r)
			return
		}
		defer g.release(granted)
		person := access.Person{Name: granted.User.Name, Role: access.Role(granted.User.Role)}
		ctx, cancel := context.WithCancel(access.With(r.Context(), person))
		defer cancel()
		defer context.AfterFunc(granted.ctx, cancel)()
		next.ServeHTTP(w, r.WithContext(ctx))
	})
}

// grantFor returns nil for a stranger. Any other grant must be released.
func (g *Gate) grantFor(r *http.Request) (*grant, error) {
	secret, kind := presented(r)
	if secret.id() != "" {
		if granted, err := g.hold(r.Context(), secret, kind); granted != nil || err != nil {
			return granted, err
		}
	}
	if g.local.ctx.Err() == nil && !proxied(r) {
		return g.local, nil
	}
	return nil, nil
}

// presented returns a request's token, or else its session's cookie.
func presented(r *http.Request) (key, store.CredentialKind) {
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return key(strings.TrimSpace(token)), store.Token
	}
	return sessionKey(r), store.Session
}

func (g *Gate) hold(ctx context.Context, secret key, kind store.CredentialKind) (*grant, error) {
	if granted, known := g.holdKnown(secret, kind); known {
		return granted, nil
	}
	g.reading.Lock()
	defer g.reading.Unlock()
	if granted, known := g.holdKnown(secret, kind); known {
		return granted, nil
	}
	row, err := g.store.Credential(ctx, secret.id())
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return nil, err
	}
	if row.Kind != kind || !secret.matches(row.Digest) || g.lapsed(&row) {
		return nil, nil
	}
	granted := newGrant(row)
	granted.requests, granted.used = 1, true
	g.mu.Lock()
	defer g.mu.Unlock()
	g.grants[row.ID] = granted
	return granted, nil
}

// holdKnown is the way of nearly every request: no disk, and one SHA-256.
func (g *Gate) holdKnown(secret key, kind store.CredentialKind) (granted *grant, known bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	granted, known = g.grants[secret.id()]
	if !known || granted.Kind != kind || !secret.matches(granted.Digest) {
		return nil, known
	}
	granted.requests++
	granted.used = true
	return granted, true
}

func (g *Gate) release(granted *grant) {
	if granted == g.local {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	granted.requests--
}

func (g *Gate) lapsed(c *store.Credential) bool {
	stale := g.staleBefore()
	return c.Kind == store.Session && c.Created.Before(stale) && c.Used.Before(stale)
}

func (g *Gate) staleBefore() time.Time { return g.now().Add(-sessionIdle) }
