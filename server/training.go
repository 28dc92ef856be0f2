package server

import "context"

// addTraining adds practice racks and drills.
func (s *server) addTraining(context.Context) error { return nil }
