package effect

// speck is the least area that counts as seen, in screens: well under a pixel,
// and well over what rounding leaves along an edge that two pictures share.
const speck = 1e-7

// polygon is convex, with its corners clockwise. Each cut adds one corner at
// most, and it is cut by four edges of the screen and of each other channel.
type polygon struct {
	corners [4 + 4*Channels]Point
	count   int
}

// within returns the part of a quadrilateral that lies inside another.
func within(quad, frame [4]Point) polygon {
	var p polygon
	p.count = copy(p.corners[:], quad[:])
	for i, from := range frame {
		p = p.cut(from, frame[(i+1)%len(frame)])
	}
	return p
}

// showsPast reports whether any of the polygon lies outside all the covers.
func (p polygon) showsPast(covers [][4]Point) bool {
	if p.area() < speck {
		return false
	}
	if len(covers) == 0 {
		return true
	}
	for i, from := range covers[0] {
		to := covers[0][(i+1)%len(covers[0])]
		if p.cut(to, from).showsPast(covers[1:]) {
			return true
		}
		p = p.cut(from, to)
	}
	return false
}

// cut returns the part on the right hand of the line from one point to another.
func (p polygon) cut(from, to Point) polygon {
	var kept polygon
	for i, a := range p.corners[:p.count] {
		b := p.corners[(i+1)%p.count]
		depthA, depthB := cross(from, to, a), cross(from, to, b)
		if depthA >= 0 {
			kept.add(a)
		}
		if depthA*depthB < 0 {
			u := depthA / (depthA - depthB)
			kept.add(Point{a.X + (b.X-a.X)*u, a.Y + (b.Y-a.Y)*u})
		}
	}
	return kept
}

// add drops a corner for which there is no room. Only rounding, on a sliver that
// lies along the cut, can make one.
func (p *polygon) add(corner Point) {
	if p.count < len(p.corners) {
		p.corners[p.count] = corner
		p.count++
	}
}

func (p polygon) area() float64 {
	twice := 0.0
	for i := 2; i < p.count; i++ {
		twice += cross(p.corners[0], p.corners[i-1], p.corners[i])
	}
	return twice / 2
}

func cross(origin, a, b Point) float64 {
	return (a.X-origin.X)*(b.Y-origin.Y) - (a.Y-origin.Y)*(b.X-origin.X)
}
