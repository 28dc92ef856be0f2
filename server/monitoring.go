package server

import (
	"context"
	"slices"
	"time"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/alarms"
	"fieldrack/server/internal/history"
	"fieldrack/server/internal/metrics"
	"fieldrack/server/internal/overview"
	"fieldrack/server/internal/pages"
	"fieldrack/server/internal/sites"
)

// addMonitoring adds the overview, alarms, history, metrics and MQTT.
func (s *server) addMonitoring(ctx context.Context) error {
	recorder, err := history.Open(ctx, history.Options{Store: s.store, Private: s.isPrivate, Now: time.Now, Log: s.Log})
	if err != nil {
		return err
	}
	monitor, err := alarms.Open(ctx, alarms.Options{Racks: s.racks.Shared, Store: s.store, History: recorder})
	if err != nil {
		return err
	}
	link, err := sites.NewLink(sites.Options{
		URL: s.MQTT, Site: s.Site, Racks: s.racks.Shared, Alarms: monitor.Standing, Models: s.racks.Models, Log: s.Log,
	})
	if err != nil {
		return err
	}
	desk := &overview.Desk{Name: link.Name(), Pages: s.site, Board: monitor.Board, Others: link.Sites}

	s.router.Add(slices.Concat(desk.Routes(), monitor.Routes(), recorder.Routes(s.site), link.Routes(s.site, s.hub))...)
	s.router.Add(s.metrics(recorder, monitor, link).Route())
	s.site.Links = append(s.site.Links,
		pages.Link{Text: "Overview", Path: overview.Path, Need: access.Watch},
		pages.Link{Text: "History", Path: history.Path, Need: access.Watch},
	)
	s.history.Store(new(recorder.Record))
	s.tasks.Go(func() { recorder.Run(ctx) })
	s.tasks.Go(func() { monitor.Run(ctx, link.Conditions) })
	s.tasks.Go(func() { link.Run(ctx) })
	return nil
}

func (s *server) isPrivate(rack string) bool { return s.racks.Owner(rack) != "" }

func (s *server) metrics(recorder *history.Recorder, monitor *alarms.Monitor, link *sites.Link) *metrics.Registry {
	r := metrics.New(s.engine, s.isPrivate)
	r.Gauge("clients", "Open WebSockets that follow a rack.", s.hub.Clients)
	r.Gauge("alarms", "This server's alarms that stand.", func() int { return len(monitor.Standing()) })
	r.Gauge("alarms_unacknowledged", "Those of them that nobody has acknowledged.", func() int {
		return len(slices.DeleteFunc(monitor.Standing(), func(a alarms.Alarm) bool { return a.AcknowledgedAt != nil }))
	})
	r.Flag("storage_failing", "1 while nothing can be saved.", func() bool { return monitor.StorageFailure() != nil })
	r.Counter("history_dropped_total", "Events that the history had no room for.", recorder.Dropped)
	if s.MQTT == "" {
		return r
	}
	r.Flag("mqtt_connected", "1 while the broker is in reach.", link.Connected)
	r.Counter("mqtt_ignored_total", "Messages of other sites that were unsound, or over a limit.", link.Rejected)
	for _, presence := range []overview.Presence{overview.Online, overview.Offline, overview.Unknown} {
		r.Gauge("sites", "Other sites.", func() int { return link.Count(presence) }, "presence", string(presence))
	}
	return r
}
