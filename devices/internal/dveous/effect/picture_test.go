package effect

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestVisible(t *testing.T) {
	at := func(x, y, size int) Keyframe { return key(0, x, y, size) }
	whole := full(0)
	for _, test := range []struct {
		name  string
		poses []Keyframe
		want  [Channels]Side
	}{
		{"full size", []Keyframe{whole}, [Channels]Side{Front}},
		{"turned over", []Keyframe{whole.turned(0, 180, 0)}, [Channels]Side{Back}},
		{"turned over the other way", []Keyframe{whole.turned(-91, 0, 0)}, [Channels]Side{Back}},
		{"turned over twice", []Keyframe{whole.turned(180, 180, 0)}, [Channels]Side{Front}},
		{"spun", []Keyframe{whole.turned(0, 0, 180)}, [Channels]Side{Front}},
		{"edge on", []Keyframe{whole.turned(0, 270, 0)}, [Channels]Side{}},
		{"clear", []Keyframe{whole.faded(0)}, [Channels]Side{}},
		{"no size", []Keyframe{at(0, 0, 0)}, [Channels]Side{}},
		{"just off the screen", []Keyframe{at(Whole, 0, Whole)}, [Channels]Side{}},
		{"just on it", []Keyframe{at(Whole-1, 0, Whole)}, [Channels]Side{Front}},
		{"off past a corner", []Keyframe{at(700, 700, 400).turned(0, 0, 45)}, [Channels]Side{}},
		{"covered", []Keyframe{whole, whole}, [Channels]Side{Front}},
		{"covered by a back", []Keyframe{whole.turned(0, 180, 0), at(0, 0, 500)}, [Channels]Side{Back}},
		{"seen through", []Keyframe{whole.faded(999), whole}, [Channels]Side{Front, Front}},
		{"seen round", []Keyframe{at(0, 0, 999), whole}, [Channels]Side{Front, Front}},
		{"covered by two halves", []Keyframe{at(-500, 0, Whole), at(500, 0, Whole), whole}, [Channels]Side{Front, Front}},
		{"seen between them", []Keyframe{at(-501, 0, Whole), at(500, 0, Whole), whole}, [Channels]Side{Front, Front, Front}},
	} {
		var picture Picture
		for c, k := range test.poses {
			picture[c] = k.Pose
		}
		if got := picture.Visible(); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestCorners(t *testing.T) {
	// Swung by 30 degrees, the left edge is a quarter width nearer: 1/(1 - 0.25*0.6) as large.
	got := key(0, 100, 200, 850).turned(0, 30, 0).Corners()[0]
	if want := (Point{0.1 - math.Sqrt(3)/4, -0.7}); math.Hypot(got.X-want.X, got.Y-want.Y) > 1e-9 {
		t.Errorf("the top left corner is at %v, want %v", got, want)
	}
}

func TestTheFrontRunsClockwiseAndTheBackDoesNot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pose := drawPose(t)
		c := pose.Corners()
		if side := pose.Facing(); side != Neither && (side == Front) != (cross(c[0], c[1], c[2]) > 0) {
			t.Fatalf("the %s is said to face the viewer, with corners %v", side, c)
		}
	})
}

func TestTheEmptyEffectPassesChannel1AThrough(t *testing.T) {
	if got := (Effect{}).At(7); got != (Picture{Channel1A: Normal}) {
		t.Errorf("got %+v", got)
	}
}

func BenchmarkVisible(b *testing.B) {
	e := carousel()
	for b.Loop() {
		picture := e.At(150)
		picture.Visible()
	}
}
