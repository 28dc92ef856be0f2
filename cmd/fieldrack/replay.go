package main

import (
	"context"

	"fieldrack/server"
)

func replay(ctx context.Context, c *call) error {
	words, err := c.parse(1, 1)
	if err != nil {
		return err
	}
	return server.Replay(ctx, words[0], c.stdout)
}
