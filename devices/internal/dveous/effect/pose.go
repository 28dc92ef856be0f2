package effect

import "fmt"

// Pose is where a channel's picture is and how it looks. It holds a whole number
// for each [Param], so that it is the same on every machine and in every browser.
type Pose struct {
	X           int `json:"x"`           // thousandths of the screen's width, right of centre
	Y           int `json:"y"`           // thousandths of the screen's height, above centre
	Size        int `json:"size"`        // thousandths of full size
	RotateX     int `json:"rotate_x"`    // tenths of a degree, top edge away from the viewer
	RotateY     int `json:"rotate_y"`    // tenths of a degree, right edge away from the viewer
	RotateZ     int `json:"rotate_z"`    // tenths of a degree, clockwise
	Perspective int `json:"perspective"` // thousandths: 0 is flat, 1000 a very wide lens
	Opacity     int `json:"opacity"`     // thousandths
}

// Normal is the picture as it comes in: centred, full size and solid.
var Normal = Pose{Size: Whole, Perspective: Whole / 2, Opacity: Whole}

// The units of a [Pose].
const (
	Whole = 1000
	Turn  = 3600
)

// Param names one number of a [Pose].
type Param int

// The parameters, and how many there are.
const (
	X Param = iota
	Y
	Size
	RotateX
	RotateY
	RotateZ
	Perspective
	Opacity
	Params
)

var params = [Params]struct {
	name      string
	low, high int
}{
	X:           {"x", -2 * Whole, 2 * Whole},
	Y:           {"y", -2 * Whole, 2 * Whole},
	Size:        {"size", 0, 4 * Whole},
	RotateX:     {"rotate_x", -2 * Turn, 2 * Turn},
	RotateY:     {"rotate_y", -2 * Turn, 2 * Turn},
	RotateZ:     {"rotate_z", -2 * Turn, 2 * Turn},
	Perspective: {"perspective", 0, Whole},
	Opacity:     {"opacity", 0, Whole},
}

// String returns the parameter's key in JSON.
func (p Param) String() string { return params[p].name }

// Range returns the lowest and the highest value.
func (p Param) Range() (low, high int) { return params[p].low, params[p].high }

// Clamp brings a value into range.
func (p Param) Clamp(value int) int { return min(max(value, params[p].low), params[p].high) }

// Check returns an error if a value is out of range.
func (p Param) Check(value int) error {
	if p.Clamp(value) != value {
		return fmt.Errorf("%s must be from %d to %d, not %d", p, params[p].low, params[p].high, value)
	}
	return nil
}

func (p *Pose) number(param Param) *int {
	return [Params]*int{&p.X, &p.Y, &p.Size, &p.RotateX, &p.RotateY, &p.RotateZ, &p.Perspective, &p.Opacity}[param]
}

// Get returns one parameter.
func (p Pose) Get(param Param) int { return *p.number(param) }

// With returns the pose with one parameter changed.
func (p Pose) With(param Param, value int) Pose {
	*p.number(param) = value
	return p
}

// Check returns an error for the first parameter that is out of range.
func (p Pose) Check() error {
	for param := range Params {
		if err := param.Check(p.Get(param)); err != nil {
			return err
		}
	}
	return nil
}
