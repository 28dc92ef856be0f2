package server

import (
	"context"
	"path/filepath"

	"fieldrack/server/internal/capture"
	"fieldrack/server/internal/editor"
)

// addEditor adds the rack editor and captures.
func (s *server) addEditor(ctx context.Context) error {
	shelf := func(folder string, limits capture.Limits) *capture.Shelf {
		return &capture.Shelf{
			Dir: filepath.Join(s.Data, folder), Data: s.Data, Limits: limits, Version: s.Version, Log: s.Log,
			Go: func(task func(context.Context)) { s.tasks.Go(func() { task(ctx) }) },
		}
	}
	s.captures = capture.Shelves{
		Shared: shelf("captures", capture.SharedLimits), Practice: shelf("practice-captures", capture.PracticeLimits),
		IsPractice: s.isPrivate,
	}
	s.router.Add(s.captures.Routes()...)
	s.router.Add(editor.Routes(s.racks)...)
	return nil
}
