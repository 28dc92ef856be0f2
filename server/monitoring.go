package server

import (
	"context"

	"fieldrack/server/internal/metrics"
)

// addMonitoring adds the overview, alarms, history, metrics and MQTT.
func (s *server) addMonitoring(context.Context) error {
	registry := metrics.New(s.engine.Racks, s.isPrivate)
	registry.Gauge("clients", "Open WebSockets that follow a rack.", s.hub.Clients)
	registry.Flag("storage_failing", "1 while the database cannot be written.", func() bool { return s.store.Failure() != nil })
	s.router.Add(registry.Route())
	return nil
}

func (s *server) isPrivate(rack string) bool { return s.racks.Owner(rack) != "" }
