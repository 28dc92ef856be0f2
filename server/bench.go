package server

import (
	"context"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/benchapi"
	"fieldrack/server/internal/traffic"
)

// addBench adds the traffic view, the send box and faults.
func (s *server) addBench(ctx context.Context) error {
	watches := traffic.NewWatches(catalog.Models(), s.Log)
	s.tasks.Go(func() { watches.Run(ctx) })
	s.router.Add(benchapi.Routes(watches)...)
	return nil
}
