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
	c.flags.StringVar(&config.TLSCert, "tls-cert", "", "Speak HTTPS, with the certificate in the PEM `FILE`.")
	c.flags.StringVar(&config.TLSKey, "tls-key", "", "The certificate's private key, in the PEM `FILE`.")
	c.flags.StringVar(&config.MQTT, "mqtt", "", "Publish to the MQTT broker at `URL`, and show its other sites.")
	c.flags.StringVar(&config.Site, "site", "", "This server's `NAME` on the broker. The default is the host name.")
	c.list(&config.Drills, "drills", "Offer the drills in the folder `DIR` too. May be repeated.")
	if _, err := c.parse(0, 0); err != nil {
		return err
	}
	config.Data = *data
	return server.Run(ctx, config, c.stdout)
}
