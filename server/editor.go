package server

import "context"

// addEditor adds the rack editor and captures.
func (s *server) addEditor(context.Context) error { return nil }
