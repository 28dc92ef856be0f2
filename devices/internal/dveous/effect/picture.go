package effect

import "math"

// Picture is the pose of every channel at one field. A channel that is not in
// use has the zero pose, which shows nothing.
type Picture [Channels]Pose

// At returns the picture at a field, which may lie outside the effect. The empty
// effect passes channel 1A through untouched.
func (e Effect) At(field int) Picture {
	if e.Empty() {
		return Picture{Channel1A: Normal}
	}
	var picture Picture
	for c, track := range e {
		if len(track) > 0 {
			picture[c] = track.At(field)
		}
	}
	return picture
}

// Side is a face of a channel's picture.
type Side string

// The sides.
const (
	Neither Side = ""
	Front   Side = "front"
	Back    Side = "back"
)

// Facing returns the side that is turned to the viewer, or [Neither] for a
// picture that is edge on, has no size or is fully clear.
func (p Pose) Facing() Side {
	switch turned := cosineSign(p.RotateX) * cosineSign(p.RotateY); {
	case turned == 0 || p.Size == 0 || p.Opacity == 0:
		return Neither
	case turned > 0:
		return Front
	default:
		return Back
	}
}

func cosineSign(angle int) int {
	switch angle = max(angle, -angle) % Turn; {
	case angle == Turn/4 || angle == 3*Turn/4:
		return 0
	case angle > Turn/4 && angle < 3*Turn/4:
		return -1
	default:
		return 1
	}
}

// Point is a place on the screen, in widths right of centre and heights below it.
type Point struct{ X, Y float64 }

const (
	aspect = 0.75 // the screen's height, in widths
	// lens is the strongest perspective, as one over the viewer's distance in
	// widths. It keeps the viewer outside the sphere that the corners turn in.
	lens = 1.2
)

var screen = [4]Point{{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}}

// Corners returns where the picture's corners land, from its top left clockwise.
// It turns about X, Y and Z in that order, is seen in perspective from straight
// before its own centre, and is then sized and placed.
func (p Pose) Corners() [4]Point {
	sinX, cosX := math.Sincos(radians(p.RotateX))
	sinY, cosY := math.Sincos(radians(p.RotateY))
	sinZ, cosZ := math.Sincos(radians(p.RotateZ))
	corners := screen
	for i, corner := range corners {
		x, y, z := corner.X, corner.Y*aspect*cosX, corner.Y*aspect*sinX
		x, z = x*cosY+z*sinY, z*cosY-x*sinY
		x, y = x*cosZ-y*sinZ, x*sinZ+y*cosZ
		scale := fraction(p.Size) / (1 - z*lens*fraction(p.Perspective))
		corners[i] = Point{x*scale + fraction(p.X), y*scale/aspect - fraction(p.Y)}
	}
	return corners
}

func radians(angle int) float64 { return float64(angle) * 2 * math.Pi / Turn }
func fraction(n int) float64    { return float64(n) / Whole }

// Visible returns the side of each channel that reaches the output: [Neither] if
// no part of it is both on the screen and clear of the solid channels above.
func (p *Picture) Visible() [Channels]Side {
	var sides [Channels]Side
	var covers [Channels][4]Point
	solid := 0
	for c, pose := range p {
		side := pose.Facing()
		if side == Neither {
			continue
		}
		outline := pose.Corners()
		if side == Back {
			outline[1], outline[3] = outline[3], outline[1] // clockwise again
		}
		if within(outline, screen).showsPast(covers[:solid]) {
			sides[c] = side
		}
		if pose.Opacity == Whole {
			covers[solid] = outline
			solid++
		}
	}
	return sides
}
