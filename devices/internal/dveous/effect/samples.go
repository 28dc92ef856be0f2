package effect

// Samples returns the effects of a new unit, for registers 1 to 8. Each lasts
// from 2 to 10 seconds in either video standard, and opens with channel 1A in
// view, so that recalling one never blanks the monitor.
func Samples() []File {
	return []File{
		NewFile("FLY AROUND", flyAround()),
		NewFile("OVER SHOULDER", overShoulder()),
		NewFile("QUAD SPLIT", quadSplit()),
		NewFile("CARD FLIP", cardFlip()),
		NewFile("TWO-WAY", twoWay()),
		NewFile("PUSH", push()),
		NewFile("CAROUSEL", carousel()),
		NewFile("HEADLINE SPIN", headlineSpin()),
	}
}

// key returns a smooth keyframe of a solid picture that faces the viewer.
func key(field, x, y, size int) Keyframe {
	k := Keyframe{Field: field, Pose: Normal, Motion: Smooth}
	k.X, k.Y, k.Size = x, y, size
	return k
}

func full(field int) Keyframe { return key(field, 0, 0, Whole) }

// turned takes whole degrees.
func (k Keyframe) turned(x, y, z int) Keyframe {
	const degree = Turn / 360
	k.RotateX, k.RotateY, k.RotateZ = x*degree, y*degree, z*degree
	return k
}

func (k Keyframe) faded(opacity int) Keyframe {
	k.Opacity = opacity
	return k
}

func (k Keyframe) withBreak() Keyframe {
	k.Break = true
	return k
}

func flyAround() Effect {
	return Effect{
		Channel1A: {
			key(0, -90, 20, 700).turned(6, 28, 0),
			key(110, -250, 220, 380).turned(20, 50, -8),
			key(220, 240, 190, 340).turned(-10, 180, 6),
			key(330, 170, -170, 460).turned(15, 320, 0),
			full(480).turned(0, 360, 0),
		},
		Channel1B: {
			key(0, 300, 230, 300).turned(0, -30, 0),
			key(160, 220, -200, 420).turned(10, -35, 4),
			key(300, -240, -190, 400).turned(0, 30, -4),
			key(440, -800, 100, 250).turned(0, 70, -20),
		},
		Channel2A: {
			key(0, 300, -200, 300).turned(0, -30, 0),
			key(130, -200, -230, 320).turned(-20, 20, 0),
			key(280, -220, 220, 380).turned(0, 25, 0),
			key(420, 0, 800, 200).turned(70, 0, 0),
		},
	}
}

func overShoulder() Effect {
	return Effect{
		Channel1A: {
			full(0),
			key(60, 250, 200, 400).turned(0, -18, 0).withBreak(),
			key(120, 250, 200, 400).turned(0, -18, 0),
			full(180),
		},
		Channel1B: {full(0)},
	}
}

func quadSplit() Effect {
	const offset, size = 245, 460
	corner := func(delay, x, y int) Track {
		return Track{
			key(delay, 3*x, 3*y, size/2).turned(0, 80, 0),
			key(delay+70, x, y, size),
			key(220, x, y, size),
			key(290, 3*x, 3*y, size/2).turned(80, 0, 0),
		}
	}
	return Effect{
		Channel1A: {full(0), key(70, -offset, offset, size), key(220, -offset, offset, size), full(300)},
		Channel1B: corner(20, offset, offset),
		Channel2A: corner(45, -offset, -offset),
		Channel2B: corner(70, offset, -offset),
	}
}

func cardFlip() Effect {
	return Effect{Channel1A: {full(0), key(75, 0, 0, 560).turned(12, 90, 0), full(150).turned(0, 180, 0)}}
}

func twoWay() Effect {
	left := func(field int) Keyframe { return key(field, -235, 30, 460).turned(0, 24, 0) }
	right := func(field int) Keyframe { return key(field, 235, 30, 460).turned(0, -24, 0) }
	return Effect{
		Channel1A: {full(0), left(70).withBreak(), left(170), key(240, -800, 30, 460).turned(0, 75, 0)},
		Channel1B: {key(0, 800, 30, 460).turned(0, -75, 0), right(70), right(170), full(240)},
	}
}

func push() Effect {
	return Effect{
		Channel1A: {full(0), key(120, -Whole, 0, Whole)},
		Channel1B: {key(0, Whole, 0, Whole), full(120)},
	}
}

// carousel brings each picture to the front in turn. They overlap as little as
// they can, since the order of the layers is fixed.
func carousel() Effect {
	const beat = 100
	stations := [Channels]Keyframe{
		key(0, 0, -150, 440),
		key(0, -370, 90, 260).turned(0, 50, 0).faded(850),
		key(0, 0, 330, 180).faded(600),
		key(0, 370, 90, 260).turned(0, -50, 0).faded(850),
	}
	var e Effect
	for c := range e {
		for step := range len(stations) + 1 {
			k := stations[(step+len(stations)-c)%len(stations)]
			k.Field = step * beat
			e[c] = append(e[c], k)
		}
	}
	return e
}

func headlineSpin() Effect {
	return Effect{
		Channel1A: {
			full(0),
			key(70, 0, 0, 0).turned(0, 0, -720),
			key(150, 0, 0, 720).turned(0, 0, -8),
			key(210, 0, 0, 760).turned(0, 0, -5),
			key(270, 0, 0, 3000).faded(0),
		},
		Channel2A: {full(0).faded(0), full(70).faded(400), full(210).faded(400), full(270)},
	}
}
