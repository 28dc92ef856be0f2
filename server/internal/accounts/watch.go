package accounts

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"fieldrack/store"
)

const (
	// recheckInterval is how soon the server learns what a command beside it has done.
	recheckInterval = 250 * time.Millisecond
	// ageInterval is how often the use of credentials is written down.
	ageInterval = time.Minute
)

// Watch keeps the gate in step with the store until ctx ends.
func (g *Gate) Watch(ctx context.Context) {
	recheck, age := time.NewTicker(recheckInterval), time.NewTicker(ageInterval)
	defer recheck.Stop()
	defer age.Stop()
	var reported time.Time
	for {
		var err error
		select {
		case <-ctx.Done():
			_ = g.age(context.WithoutCancel(ctx)) // at worst, the last minute's use is forgotten
			return
		case <-recheck.C:
			err = g.recheck(ctx)
		case <-age.C:
			err = errors.Join(g.age(ctx), g.settleDepartures(ctx))
		}
		if err != nil && ctx.Err() == nil && time.Since(reported) > ageInterval {
			g.options.Log.Error("the accounts cannot be kept up to date", "error", err)
			reported = time.Now()
		}
	}
}

// recheck ends each grant that the store no longer bears out.
func (g *Gate) recheck(ctx context.Context) error {
	changed, err := g.endRevoked(ctx)
	if changed {
		// Failing to tidy up must not stop a server from starting; Watch tries again.
		_ = g.settleDepartures(ctx)
	}
	return err
}

func (g *Gate) endRevoked(ctx context.Context) (changed bool, err error) {
	g.reading.Lock()
	defer g.reading.Unlock()
	revision, err := g.store.AccountsRevision(ctx)
	if err != nil || revision == g.revision.Load() {
		return false, err
	}
	g.local.end()

	g.mu.Lock()
	grants := slices.Collect(maps.Values(g.grants))
	g.mu.Unlock()
	for _, granted := range grants {
		row, err := g.store.Credential(ctx, granted.ID)
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return false, err
		}
		if row.User != granted.User {
			g.mu.Lock()
			delete(g.grants, granted.ID)
			g.mu.Unlock()
			granted.end()
		}
	}
	g.revision.Store(revision)
	return true, nil
}

func (g *Gate) settleDepartures(ctx context.Context) error {
	names, err := g.store.Departures(ctx)
	for _, name := range names {
		if err := g.options.Departed(ctx, name); err != nil {
			return err
		}
		if err := g.store.SettleDeparture(ctx, name); err != nil {
			return err
		}
	}
	return err
}

// Tokens is [Registry.Tokens], with the use that is not yet written down.
func (g *Gate) Tokens(ctx context.Context, user string) ([]Token, error) {
	tokens, err := g.Registry.Tokens(ctx, user)
	g.mu.Lock()
	defer g.mu.Unlock()
	for i, token := range tokens {
		if granted := g.grants[token.ID]; granted != nil && granted.inUse() {
			tokens[i].Used = g.today()
		}
	}
	return tokens, err
}

// age writes down which credentials are in use, and forgets the grants of the rest.
func (g *Gate) age(ctx context.Context) error {
	var inUse []string
	g.mu.Lock()
	for id, granted := range g.grants {
		if granted.inUse() {
			inUse, granted.used = append(inUse, id), false
		} else {
			delete(g.grants, id)
			granted.end()
		}
	}
	g.mu.Unlock()
	if len(inUse) == 0 {
		return nil // an idle server leaves the disk alone
	}
	return g.store.AgeCredentials(ctx, inUse, g.now(), g.staleBefore())
}
