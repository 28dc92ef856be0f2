package server

import "context"

// addMonitoring adds the overview, alarms, history, metrics and MQTT.
func (s *server) addMonitoring(context.Context) error { return nil }
