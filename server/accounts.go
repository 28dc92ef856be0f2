package server

import (
	"context"
	"net/http"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/accounts"
	"fieldrack/server/internal/pages"
)

// addAccounts adds signing in, users, tokens and invitations.
func (s *server) addAccounts(ctx context.Context) (err error) {
	s.accounts, err = accounts.NewGate(ctx, accounts.Options{
		Store: s.store, Log: s.Log, Departed: s.deleteRacksOf,
		// A host name on a loopback listener means that a proxy brings others in.
		Private: s.onLoopback() && len(s.Hosts) == 0,
	})
	if err != nil {
		return err
	}
	s.tasks.Go(func() { s.accounts.Watch(ctx) })
	s.router.Add(s.accounts.Routes()...)
	s.router.Add(s.accounts.Pages(s.site)...)
	s.site.Links = append(s.site.Links, pages.Link{Text: "Users", Path: "/users", Need: access.Administer})
	return nil
}

// identify puts the person who made each request into its context.
func (s *server) identify(next http.Handler) http.Handler { return s.accounts.Identify(next) }

// deleteRacksOf deletes a removed user's practice racks, their captures and all that
// their units remember, so that nobody inherits them with the name.
func (s *server) deleteRacksOf(ctx context.Context, owner string) error {
	stored, err := s.store.Racks(ctx)
	if err != nil {
		return err
	}
	for _, rack := range stored {
		if rack.Owner != owner {
			continue
		}
		if err := s.racks.Delete(ctx, rack.ID); err != nil {
			return err
		}
		units, err := s.store.Units(ctx, rack.ID)
		if err != nil {
			return err
		}
		for _, usage := range units {
			if err := s.store.DeleteUnit(ctx, usage.Unit); err != nil {
				return err
			}
		}
	}
	s.captures.Sweep()
	return nil
}
