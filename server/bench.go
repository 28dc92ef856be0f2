package server

import "context"

// addBench adds the traffic view, the send box and faults.
func (s *server) addBench(context.Context) error { return nil }
