package main

import (
	"context"
	"log/slog"

	"fieldrack/server"
)

func serve(ctx context.Context, c *call) error {
	config := server.Config{Version: version(), Log: slog.New(slog.NewTextHandler(c.stderr, nil))}
	c.flags.StringVar(&config.Listen, "listen", "127.0.0.1:8080", "Serve the pages at `HOST:PORT`.")
	data := c.dataFlag()
	c.list(&config.Racks, "rack", "Create or update a rack from `FILE`. May be repeated.")
	c.list(&config.Hosts, "host", "Also answer under the host `NAME`, as behind a proxy. May be repeated.")
	if _, err := c.parse(0, 0); err != nil {
		return err
	}
	config.Data = *data
	return server.Run(ctx, config, c.stdout)
}
