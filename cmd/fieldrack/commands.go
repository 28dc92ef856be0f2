package main

import (
	"context"
	"fmt"
	"runtime/debug"

	"fieldrack/server"
	"fieldrack/store"
)

// release is set by the linker when a release is built.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "v0.0.0-devel"
}

func printVersion(_ context.Context, c *call) error {
	if _, err := c.parse(0, 0); err != nil {
		return err
	}
	_, err := fmt.Fprintln(c.stdout, "fieldrack", version())
	return err
}

func check(_ context.Context, c *call) error {
	words, err := c.parse(1, 1)
	if err != nil {
		return err
	}
	return server.Check(words[0], c.stdout)
}

func listPorts(_ context.Context, c *call) error {
	if _, err := c.parse(0, 0); err != nil {
		return err
	}
	return server.ListPorts(c.stdout)
}

func backup(ctx context.Context, c *call) error {
	return copyData(ctx, c, store.Backup, "Copied the data in %s to %s.\n")
}

func restore(ctx context.Context, c *call) error {
	return copyData(ctx, c, store.Restore,
		"Restored the data in %s from %s.\nAny database that was there is kept beside it, as replaced-DATE-TIME.db.\n")
}

func copyData(ctx context.Context, c *call, do func(ctx context.Context, dir, file string) error, done string) error {
	data := c.dataFlag()
	words, err := c.parse(1, 1)
	if err != nil {
		return err
	}
	if err := do(ctx, *data, words[0]); err != nil {
		return err
	}
	_, err = fmt.Fprintf(c.stdout, done, *data, words[0])
	return err
}
