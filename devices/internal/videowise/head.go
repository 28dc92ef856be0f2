package videowise

import (
	"math"
	"time"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

const (
	degree    = 100         // in the units of a Position
	slewSpeed = 90 * degree // a second, on the way to a preset
	zoomSpeed = 250         // hundredths of magnification a second
)

// Position is where a camera looks.
type Position struct {
	Pan  int `json:"pan"`  // hundredths of a degree to the right, 0 to 35999
	Tilt int `json:"tilt"` // hundredths of a degree above level
	Zoom int `json:"zoom"` // hundredths of the widest view's magnification
}

func (p Position) possible() bool {
	return p.Pan >= 0 && p.Pan < wire.FullTurn && abs(p.Tilt) <= wire.MaxTilt &&
		p.Zoom >= wire.MinZoom && p.Zoom <= wire.MaxZoom
}

// Travel is a camera's motion. Its position at any field follows from this
// alone, so nothing drifts, and a browser can draw it without being told more.
type Travel struct {
	Field devices.Field `json:"field"` // when it began
	Pan   Axis          `json:"pan"`
	Tilt  Axis          `json:"tilt"`
	Zoom  Axis          `json:"zoom"`
}

// Axis is the motion of pan, tilt or zoom, in the units of a [Position].
type Axis struct {
	From     int `json:"from"`
	Speed    int `json:"speed"`    // a second, with its sign
	Distance int `json:"distance"` // after which it stops
}

// toward returns the axis that goes from one place to another.
func toward(from, to, speed int) Axis {
	if to == from || speed == 0 {
		return Axis{From: from}
	}
	return Axis{From: from, Speed: abs(speed) * sign(to-from), Distance: abs(to - from)}
}

// drive returns the axis that runs until it meets an end stop.
func drive(from, speed, low, high int) Axis {
	if speed < 0 {
		return toward(from, low, speed)
	}
	return toward(from, high, speed)
}

func (a *Axis) covered(elapsed time.Duration) int {
	return int(min(int64(abs(a.Speed))*elapsed.Milliseconds()/1000, int64(a.Distance)))
}

func (a *Axis) at(elapsed time.Duration) int { return a.From + sign(a.Speed)*a.covered(elapsed) }

// settle stops the axis if it has just arrived, and reports whether it did.
func (a *Axis) settle(elapsed time.Duration) bool {
	if a.Speed == 0 || a.covered(elapsed) < a.Distance {
		return false
	}
	*a = Axis{From: a.at(elapsed)}
	return true
}

func restAt(p Position) Travel {
	return Travel{Pan: Axis{From: p.Pan}, Tilt: Axis{From: p.Tilt}, Zoom: Axis{From: p.Zoom}}
}

// steered returns the travel that a [wire.Move] starts. Pan has no end stops.
func steered(from Position, field devices.Field, pan, tilt, zoom int) Travel {
	const endless = math.MaxInt32 / 2
	return Travel{
		Field: field,
		Pan:   drive(from.Pan, pan*degree, -endless, endless),
		Tilt:  drive(from.Tilt, tilt*degree, -wire.MaxTilt, wire.MaxTilt),
		Zoom:  drive(from.Zoom, zoom*zoomSpeed, wire.MinZoom, wire.MaxZoom),
	}
}

// slew returns the travel to a preset, by the shorter way round.
func slew(from, to Position, field devices.Field) Travel {
	turn := wrap(to.Pan-from.Pan+wire.FullTurn/2) - wire.FullTurn/2
	return Travel{
		Field: field,
		Pan:   toward(from.Pan, from.Pan+turn, slewSpeed),
		Tilt:  toward(from.Tilt, to.Tilt, slewSpeed),
		Zoom:  toward(from.Zoom, to.Zoom, zoomSpeed),
	}
}

func (t *Travel) moving() bool { return t.Pan.Speed != 0 || t.Tilt.Speed != 0 || t.Zoom.Speed != 0 }

func (t *Travel) elapsed(host devices.Host) time.Duration {
	standard := host.Video().Standard
	return standard.Due(host.Field()) - standard.Due(t.Field)
}

func (t *Travel) position(host devices.Host) Position {
	elapsed := t.elapsed(host)
	return Position{Pan: wrap(t.Pan.at(elapsed)), Tilt: t.Tilt.at(elapsed), Zoom: t.Zoom.at(elapsed)}
}

// settle stops the axes that have just arrived, and reports whether any did.
func (t *Travel) settle(host devices.Host) bool {
	elapsed := t.elapsed(host)
	pan, tilt, zoom := t.Pan.settle(elapsed), t.Tilt.settle(elapsed), t.Zoom.settle(elapsed)
	return pan || tilt || zoom
}

func wrap(pan int) int { return (pan%wire.FullTurn + wire.FullTurn) % wire.FullTurn }
func abs(n int) int    { return max(n, -n) }
func sign(n int) int   { return max(-1, min(n, 1)) }
