// Package server runs Fieldrack, and holds what its commands do.
package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/accounts"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/capture"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/live"
	"fieldrack/server/internal/pages"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/racks"
	"fieldrack/server/internal/sites"
	"fieldrack/store"
)

const (
	headerTimeout   = 10 * time.Second
	idleTimeout     = 2 * time.Minute
	maxHeaderBytes  = 32 << 10
	shutdownTimeout = 3 * time.Second
)

// Config is how a server is set up.
type Config struct {
	Listen string   // HOST:PORT
	Data   string   // the data folder
	Racks  []string // rack files to create or update racks from
	Hosts  []string // host names under which the server is reached, beside localhost

	TLSCert, TLSKey string   // PEM files; with both, the server speaks HTTPS
	MQTT            string   // the URL of a broker to publish to and follow
	Site            string   // this server's name among those on the broker
	Drills          []string // folders of further drills

	Version string
	Log     *slog.Logger
}

// server is what the parts of a running server share.
type server struct {
	Config

	store    *store.Store
	engine   *engine.Engine
	racks    *racks.Manager
	listener net.Listener
	tls      *tls.Config // nil for plain HTTP
	accounts *accounts.Gate
	router   *api.Router
	site     *pages.Site
	hub      *live.Hub
	captures capture.Shelves

	// history is told of each change to a unit, once it has been set.
	history atomic.Pointer[func(engine.Event)]
	// tasks are the goroutines that run until the server stops.
	tasks sync.WaitGroup
}

// Run serves until ctx ends, then closes every port and stores what is unsaved.
// Once it is ready, it writes the page's address and each port to out.
func Run(ctx context.Context, config Config, out io.Writer) error {
	return (&server{Config: config}).run(ctx, net.Listen, out)
}

type listenFunc func(network, address string) (net.Listener, error)

func (s *server) run(ctx context.Context, listen listenFunc, out io.Writer) (err error) {
	given, err := readRackFiles(s.Racks)
	if err != nil {
		return err
	}
	if s.tls, err = s.tlsConfig(); err != nil {
		return err
	}
	if err := sites.Check(s.MQTT, s.Site); err != nil {
		return err
	}
	if s.Data, err = filepath.Abs(s.Data); err != nil {
		return err
	}
	if s.store, err = store.Open(s.Data); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.store.Close()) }()

	if s.listener, err = listen("tcp", s.Listen); err != nil {
		return fmt.Errorf("%w: choose another address with --listen HOST:PORT", err)
	}
	defer s.listener.Close()

	ctx, stop := context.WithCancel(ctx)
	defer s.tasks.Wait()
	defer stop()

	s.engine = engine.New(engine.Options{
		Clock: engine.NewClock(), Storage: racks.Storage{Store: s.store}, Open: ports.Open, Log: s.Log, OnEvent: s.onEvent,
	})
	defer s.engine.Close()
	options := racks.Options{Engine: s.engine, Store: s.store, Models: catalog.Models(), Dir: s.Data, Log: s.Log}
	if s.racks, err = racks.Start(ctx, options, given); err != nil {
		return err
	}
	handler, err := s.assemble(ctx)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(out, s.greeting()); err != nil {
		return err
	}
	return s.serve(ctx, handler)
}

func (s *server) onEvent(event engine.Event) {
	if record := s.history.Load(); record != nil {
		(*record)(event)
	}
}

func readRackFiles(paths []string) ([]*rackfile.Rack, error) {
	specs := make([]*rackfile.Rack, len(paths))
	for i, path := range paths {
		var err error
		if specs[i], err = rackfile.ReadFile(path, catalog.Models()); err != nil {
			return nil, err
		}
	}
	return specs, nil
}

func (s *server) serve(ctx context.Context, handler http.Handler) error {
	httpServer := &http.Server{
		Handler: handler, TLSConfig: s.tls, ErrorLog: slog.NewLogLogger(s.Log.Handler(), slog.LevelDebug),
		ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: maxHeaderBytes,
		BaseContext: func(net.Listener) context.Context { return ctx }, // so that sockets end with the server
	}
	failed := make(chan error, 1)
	go func() {
		if s.tls != nil {
			failed <- httpServer.ServeTLS(s.listener, "", "")
		} else {
			failed <- httpServer.Serve(s.listener)
		}
	}()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	patience, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	if httpServer.Shutdown(patience) != nil {
		return httpServer.Close()
	}
	return nil
}

// onLoopback reports whether only this machine can reach the server.
func (s *server) onLoopback() bool {
	address, ok := s.listener.Addr().(*net.TCPAddr)
	return ok && address.IP.IsLoopback()
}
