// Package metrics serves /metrics for Prometheus. Every figure is read when it is
// asked for, so nothing is spent while nobody scrapes.
package metrics

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
)

const (
	prefix = "fieldrack_"
	// maxScrapes is the most scrapes that are served at once.
	maxScrapes = 8
)

// Registry holds the server's metrics.
type Registry struct{ registry *prometheus.Registry }

// New returns the metrics of the process and of the running racks. Racks that are
// private are summed, so that their number adds no series.
func New(e *engine.Engine, private func(id string) bool) *Registry {
	r := &Registry{registry: prometheus.NewRegistry()}
	r.registry.MustRegister(
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		&rackCollector{engine: e, private: private},
	)
	return r
}

// Gauge adds a figure that goes up and down. Labels are names and values in turn.
func (r *Registry) Gauge(name, help string, read func() int, labels ...string) {
	options := prometheus.GaugeOpts{Name: prefix + name, Help: help, ConstLabels: prometheus.Labels{}}
	for i := 0; i < len(labels); i += 2 {
		options.ConstLabels[labels[i]] = labels[i+1]
	}
	r.registry.MustRegister(prometheus.NewGaugeFunc(options, func() float64 { return float64(read()) }))
}

// Flag adds a gauge that is 1 or 0.
func (r *Registry) Flag(name, help string, read func() bool) {
	r.Gauge(name, help, func() int { return bit(read()) })
}

// Counter adds a figure that only goes up.
func (r *Registry) Counter(name, help string, read func() uint64) {
	options := prometheus.CounterOpts{Name: prefix + name, Help: help}
	r.registry.MustRegister(prometheus.NewCounterFunc(options, func() float64 { return float64(read()) }))
}

// Route returns the route that Prometheus scrapes.
func (r *Registry) Route() api.Route {
	handler := promhttp.HandlerFor(r.registry, promhttp.HandlerOpts{MaxRequestsInFlight: maxScrapes})
	return api.Route{
		Method: http.MethodGet, Path: "/metrics", Need: access.Watch,
		Summary: "Metrics in Prometheus's text format.", Reply: api.Media("text/plain"),
		Handle: func(request *api.Request) (any, error) {
			handler.ServeHTTP(request.Writer, request.Request)
			return api.Written, nil
		},
	}
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}
