package timecode_test

import (
	"testing"

	"fieldrack/devices/timecode"
)

var (
	ntsc = timecode.Rate{FPS: 30}
	drop = timecode.Rate{FPS: 30, Drop: true}
	pal  = timecode.Rate{FPS: 25}
)

func TestKnownFrames(t *testing.T) {
	for _, row := range []struct {
		rate  timecode.Rate
		frame int64
		code  string
	}{
		{ntsc, 462, "00:00:15:12"}, {ntsc, 108000, "01:00:00:00"}, {ntsc, -1, "23:59:59:29"},
		{pal, 387, "00:00:15:12"}, {pal, 90000, "01:00:00:00"}, {pal, -125, "23:59:55:00"},
		{drop, 1799, "00:00:59:29"}, {drop, 1800, "00:01:00:02"}, {drop, 17981, "00:09:59:29"},
		{drop, 17982, "00:10:00:00"}, {drop, 107892, "01:00:00:00"}, {drop, -1, "23:59:59:29"},
	} {
		if got := row.rate.Code(row.frame).String(); got != row.code {
			t.Errorf("%+v: frame %d is %s, want %s", row.rate, row.frame, got, row.code)
		}
		code, err := row.rate.Parse(row.code)
		if got := row.rate.SignedFrame(code); err != nil || got != row.frame {
			t.Errorf("%+v: %s is frame %d, %v; want %d", row.rate, row.code, got, err, row.frame)
		}
	}
}

func TestEveryFrameOfADayComesBack(t *testing.T) {
	for _, rate := range []timecode.Rate{ntsc, drop, pal} {
		for frame := range rate.FramesPerDay() {
			if code := rate.Code(frame); !rate.Valid(code) || rate.Frame(code) != frame {
				t.Fatalf("%+v: frame %d is %s, which is frame %d", rate, frame, code, rate.Frame(code))
			}
		}
	}
}

func TestADroppedNumberNamesTheNextFrame(t *testing.T) {
	if got := drop.Frame(timecode.Code{Minutes: 1, Frames: 1}); got != 1800 {
		t.Errorf("00:01:00:01 is frame %d, want 1800", got)
	}
}

func TestBothFieldsBeforeZeroAreOneFrame(t *testing.T) {
	if first, second := ntsc.FieldCode(-2), ntsc.FieldCode(-1); first != second || first.String() != "23:59:59:29" {
		t.Errorf("they are %s and %s", first, second)
	}
}

func TestParse(t *testing.T) {
	if code, err := ntsc.Parse(" 15;12 "); err != nil || code.String() != "00:00:15:12" {
		t.Errorf("got %s, %v", code, err)
	}
	for _, text := range []string{"", "1:2:3:4:5", "00:00:60:00", "00:00:00:25", "24:00:00:00", "-1", "a"} {
		if code, err := pal.Parse(text); err == nil {
			t.Errorf("%q was read as %s", text, code)
		}
	}
}

func TestBCD(t *testing.T) {
	if got := timecode.BCD(59); got != 0x59 {
		t.Errorf("59 is %02X", got)
	}
	if n, ok := timecode.FromBCD(0x15); n != 15 || !ok {
		t.Errorf("15 is %d, %v", n, ok)
	}
	if _, ok := timecode.FromBCD(0x0C); ok {
		t.Error("0C was taken as decimal")
	}
}

func FuzzParse(f *testing.F) {
	f.Add("00:00:15:12")
	f.Fuzz(func(t *testing.T, text string) {
		if code, err := drop.Parse(text); err == nil && !drop.Valid(code) {
			t.Errorf("%q was read as %s", text, code)
		}
	})
}
