// Package devices is the contract between a device model and whatever runs it.
//
// A [Model] describes a kind of equipment and makes a [Device]. The device
// lives in a [Host], which hands it the time and keeps what it saves. Each of
// its connectors is a [Port] that carries [Symbol] values, and an [Adapter]
// speaks one [Protocol] on it. People work it through [Control] values.
//
// Devices are pure and deterministic: they start no goroutine, read no wall
// clock and open no file or socket. The host makes one call at a time, so they
// need no locks, and the same calls always give the same symbols and state.
package devices
