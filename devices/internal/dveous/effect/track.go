package effect

import (
	"fmt"
	"math"
	"slices"
)

// Track is one channel's keyframes, in order of field and no two on the same.
type Track []Keyframe

// Find returns the index of the keyframe in force at a field: the last at or
// before it, or else the first. It is -1 for an empty track. On reports whether
// that keyframe is on the very field.
func (t Track) Find(field int) (index int, on bool) {
	index, on = t.search(field)
	if on {
		return index, true
	}
	return min(max(index-1, 0), len(t)-1), false
}

func (t Track) search(field int) (int, bool) {
	return slices.BinarySearchFunc(t, field, func(k Keyframe, field int) int { return k.Field - field })
}

// Put returns the track with a keyframe added, in place of any on its field.
func (t Track) Put(k Keyframe) Track {
	i, on := t.search(k.Field)
	if on {
		return slices.Concat(t[:i], Track{k}, t[i+1:])
	}
	return slices.Concat(t[:i], Track{k}, t[i:])
}

// Without returns the track less one keyframe.
func (t Track) Without(index int) Track { return slices.Concat(t[:index], t[index+1:]) }

// Shifted returns the track with the keyframes from an index on moved in time.
func (t Track) Shifted(from, fields int) Track {
	t = slices.Clone(t)
	for i := from; i < len(t); i++ {
		t[i].Field += fields
	}
	return t
}

// Duration returns the fields from a keyframe to the next, or 0 for the last.
func (t Track) Duration(index int) int {
	if index < 0 || index+1 >= len(t) {
		return 0
	}
	return t[index+1].Field - t[index].Field
}

// Check returns an error that names the first keyframe that breaks a limit.
func (t Track) Check() error {
	if len(t) > MaxKeyframes {
		return fmt.Errorf("a channel holds %d keyframes at most, not %d", MaxKeyframes, len(t))
	}
	for i, k := range t {
		if err := k.Check(); err != nil {
			return fmt.Errorf("keyframe %d: %w", i+1, err)
		}
		if i > 0 && k.Field <= t[i-1].Field {
			return fmt.Errorf("keyframe %d: field %d must come after field %d of the one before", i+1, k.Field, t[i-1].Field)
		}
	}
	return nil
}

// At returns the pose at a field. Before the first keyframe and after the last,
// the picture holds. An empty track gives [Normal].
//
// The browser does the same sums, in the same order, in panels/dveous/effect.js.
func (t Track) At(field int) Pose {
	i, _ := t.Find(field)
	switch {
	case i < 0:
		return Normal
	case i == len(t)-1 || field <= t[i].Field:
		return t[i].Pose
	}
	var pose Pose
	for param := range Params {
		*pose.number(param) = int(math.Floor(t.between(i, field, param) + 0.5))
	}
	return pose
}

// between interpolates from keyframe i to the next. The conversions round each
// product, which stops a compiler from fusing it with a sum as no browser does.
func (t Track) between(i, field int, param Param) float64 {
	span := float64(t.Duration(i))
	u := float64(field-t[i].Field) / span
	from := float64(*t[i].number(param))
	rise := float64(*t[i+1].number(param)) - from
	if t[i].Motion == Linear || rise == 0 { // a parameter at rest has no bow, and most are at rest
		return from + float64(rise*u)
	}
	// A cubic Hermite curve, as the straight line plus a bow that is 0 at both ends.
	leaving := float64(t.tangent(i, param)*span) - rise
	arriving := float64(t.tangent(i+1, param)*span) - rise
	bow := float64(leaving*(1-u)) - float64(arriving*u)
	return from + float64(rise*u) + float64(u*(1-u)*bow)
}

// tangent returns the speed of a smooth motion through keyframe i. It is the
// harmonic mean of the slopes on both sides, which never overshoots a keyframe,
// and 0 at an end, at a break, and where the parameter rests or turns back.
func (t Track) tangent(i int, param Param) float64 {
	if i == 0 || i == len(t)-1 || t[i].Break {
		return 0
	}
	before, after := t.slope(i-1, param), t.slope(i, param)
	if before*after <= 0 {
		return 0
	}
	return 2 * before * after / (before + after)
}

func (t Track) slope(i int, param Param) float64 {
	return float64(*t[i+1].number(param)-*t[i].number(param)) / float64(t.Duration(i))
}
