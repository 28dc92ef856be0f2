package effect

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func linear(k Keyframe) Keyframe {
	k.Motion = Linear
	return k
}

func TestTrackAt(t *testing.T) {
	straight := Track{linear(key(10, 0, 0, Whole)), key(110, 1000, 0, Whole)}
	eased := Track{key(0, 0, 0, Whole), key(100, 1000, 0, Whole)}
	through := Track{key(0, 0, 0, Whole), key(100, 1000, 0, Whole), key(200, 2000, 0, Whole)}
	paused := Track{through[0], through[1].withBreak(), through[2]}
	for _, test := range []struct {
		name     string
		track    Track
		field, x int
	}{
		{"holds before the first keyframe", straight, -500, 0},
		{"holds after the last", straight, 500, 1000},
		{"linear, a quarter", straight, 35, 250},
		{"smooth, a quarter: 3/16 - 2/64", eased, 25, 156},
		{"smooth, half", eased, 50, 500},
		{"smooth keeps its speed through a keyframe", through, 101, 1010},
		{"smooth comes to rest at a break", paused, 101, 1000},
	} {
		if got := test.track.At(test.field).X; got != test.x {
			t.Errorf("%s: x at field %d is %d, want %d", test.name, test.field, got, test.x)
		}
	}
}

func drawPose(t *rapid.T) (pose Pose) {
	for param := range Params {
		pose = pose.With(param, rapid.IntRange(param.Range()).Draw(t, param.String()))
	}
	return pose
}

func drawTrack(t *rapid.T) (track Track) {
	for range rapid.IntRange(1, 6).Draw(t, "keyframes") {
		track = track.Put(Keyframe{
			Field: rapid.IntRange(0, MaxLength).Draw(t, "field"), Pose: drawPose(t),
			Motion: rapid.SampledFrom([]Motion{Linear, Smooth}).Draw(t, "motion"), Break: rapid.Bool().Draw(t, "break"),
		})
	}
	return track
}

func TestMotionMeetsEveryKeyframeAndNeverOvershoots(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		track := drawTrack(t)
		i := rapid.IntRange(0, len(track)-1).Draw(t, "keyframe")
		from, to := track[i], track[min(i+1, len(track)-1)]
		if got := track.At(from.Field); got != from.Pose {
			t.Fatalf("the pose on a keyframe is %+v, want %+v", got, from.Pose)
		}
		pose := track.At(rapid.IntRange(from.Field, to.Field).Draw(t, "between"))
		for param := range Params {
			if a, b, got := from.Get(param), to.Get(param), pose.Get(param); got < min(a, b) || got > max(a, b) {
				t.Fatalf("%s is %d on its way from %d to %d", param, got, a, b)
			}
		}
	})
}

func TestNextStop(t *testing.T) {
	e := Effect{
		Channel1A: {full(0), full(40).withBreak(), full(100)},
		Channel2B: {full(70).withBreak(), full(120)},
	}
	for _, test := range []struct {
		from            int
		reverse, breaks bool
		want            int
	}{
		{0, false, true, 40}, {40, false, true, 70}, {70, false, true, 120}, {0, false, false, 120},
		{120, true, true, 70}, {70, true, true, 40}, {40, true, true, 0}, {120, true, false, 0},
	} {
		if got := e.NextStop(test.from, test.reverse, test.breaks); got != test.want {
			t.Errorf("%+v: got %d", test, got)
		}
	}
}

func TestStretched(t *testing.T) {
	e := Effect{Channel1B: {full(0), full(1), full(40), full(100)}}
	longer, err := e.Stretched(250)
	if want := (Track{full(0), full(3), full(100), full(250)}); err != nil || !slices.Equal(longer[Channel1B], want) {
		t.Errorf("got %+v, %v", longer[Channel1B], err)
	}
	if _, err := e.Stretched(10); err == nil || !strings.Contains(err.Error(), "too short to keep the keyframes of 1B apart") {
		t.Errorf("squeezing two keyframes into one field gave %v", err)
	}
	if e.Length() != 100 {
		t.Errorf("the original became %d fields long", e.Length())
	}
}

func TestSamples(t *testing.T) {
	const twoSecondsOfNTSC, tenSecondsOfPAL = 120, 500
	samples := Samples()
	if len(samples) != 8 {
		t.Fatalf("there are %d samples", len(samples))
	}
	for _, sample := range samples {
		e := sample.Channels
		if err := e.Check(); err != nil {
			t.Errorf("%s: %v", sample.Name, err)
		}
		if e.Length() < twoSecondsOfNTSC || e.Length() > tenSecondsOfPAL {
			t.Errorf("%s lasts %d fields", sample.Name, e.Length())
		}
		first, last := e.At(0), e.At(e.Length())
		if first.Visible()[Channel1A] != Front || last.Visible() == [Channels]Side{} {
			t.Errorf("%s opens with %q and closes with %q", sample.Name, first.Visible(), last.Visible())
		}
	}
}
