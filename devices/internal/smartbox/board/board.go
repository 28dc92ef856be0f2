// Package board is the SmartBox's hardware: inputs, outputs, motors, sensor
// sockets and the clock. The operating system and the language both work it.
package board

import (
	"time"

	wire "fieldrack/devices/internal/wire/albertlink"
)

// How many there are of each.
const (
	Lines   = 8 // digital inputs, and outputs
	Motors  = 4
	Sockets = 4
)

// Direction is a motor's two bits of the motor byte.
type Direction byte

// The directions. The fourth value of the bits turns nothing.
const (
	Halted Direction = iota
	Forward
	Backward

	directionBits = 2
	directionMask = 1<<directionBits - 1
)

// DirectionOf returns one motor's part of a motor byte.
func DirectionOf(motors byte, motor int) Direction {
	return Direction(motors>>(directionBits*motor)&directionMask) % directionMask
}

// String gives the word that the panel's state uses.
func (d Direction) String() string { return [...]string{"halted", "forward", "backward"}[d] }

// Pulse is a pattern of centiseconds on and off. The zero Pulse is steadily on.
type Pulse struct {
	On    int           `json:"on,omitempty"`
	Off   int           `json:"off,omitempty"`
	Since time.Duration `json:"since,omitempty"`
}

// Steady reports whether the pulse is never off.
func (p Pulse) Steady() bool { return p.Off == 0 }

// Percent returns the share of the time that the pulse is on.
func (p Pulse) Percent() int {
	if p.Steady() {
		return 100
	}
	return 100 * p.On / (p.On + p.Off)
}

func (p Pulse) isOn(now time.Duration) bool {
	return p.Steady() || int((now-p.Since)/wire.Centisecond)%(p.On+p.Off) < p.On
}

// Board is the state of the hardware. Pulses and the clock are worked out from
// the time when they are read, so nothing here needs a tick.
type Board struct {
	Inputs   byte          `json:"inputs"`
	Switched byte          `json:"switched"` // outputs that are on or pulsing
	Pulses   [Lines]Pulse  `json:"pulses"`
	Motors   byte          `json:"motors"`
	Powers   [Motors]Pulse `json:"powers"`
	Analogue [Sockets]byte `json:"analogue"`
	Sensors  [Sockets]byte `json:"sensors"`
	Clock    Clock         `json:"clock"`
}

// Reset turns everything off, and leaves what is plugged in as it is.
func (b *Board) Reset() {
	*b = Board{Inputs: b.Inputs, Analogue: b.Analogue, Sensors: b.Sensors}
}

// Outputs returns the outputs that are on at this instant.
func (b *Board) Outputs(now time.Duration) byte {
	outputs := b.Switched
	for line, pulse := range b.Pulses {
		if !pulse.isOn(now) {
			outputs &^= 1 << line
		}
	}
	return outputs
}

// Pulsing returns the outputs that are pulsing.
func (b *Board) Pulsing() (outputs byte) {
	for line, pulse := range b.Pulses {
		outputs |= wire.Flag(!pulse.Steady()) << line
	}
	return outputs
}

// SetOutputs turns on those in set, and turns off the others unless they are in
// keep. Only an output that is kept and not set goes on pulsing.
func (b *Board) SetOutputs(set, keep byte) {
	b.Switched = b.Switched&keep | set
	for line := range b.Pulses {
		if (keep&^set)>>line&1 == 0 {
			b.Pulses[line] = Pulse{}
		}
	}
}

// Switch turns one output steadily on or off.
func (b *Board) Switch(line int, on bool) { b.SetOutputs(wire.Flag(on)<<line, ^byte(1<<line)) }

// Pulse pulses one output. Asking again for the same pattern does not start it
// again, so that a loop can keep asking.
func (b *Board) Pulse(line int, pulse Pulse) {
	b.Switched |= 1 << line
	if old := b.Pulses[line]; old.On != pulse.On || old.Off != pulse.Off {
		b.Pulses[line] = pulse
	}
}

// Turn sets one motor's direction, and leaves its power.
func (b *Board) Turn(motor int, direction Direction) {
	shift := directionBits * motor
	b.Motors = b.Motors&^(directionMask<<shift) | byte(direction)<<shift
}

// Ports returns what a host is told.
func (b *Board) Ports(now time.Duration, running bool) wire.Ports {
	return wire.Ports{
		Running: running, Inputs: b.Inputs, Outputs: b.Outputs(now), Motors: b.Motors,
		Analogue: b.Analogue, Clock: b.Clock.Read(now),
	}
}
