// Package timecode converts between counts of frames and SMPTE time code.
package timecode

import (
	"fmt"
	"strconv"
	"strings"
)

// Rate is a way of numbering frames.
type Rate struct {
	FPS  int  // 30 or 25
	Drop bool // at 30: skip frames 00 and 01 of each minute but every tenth
}

// Code is a time of day in hours, minutes, seconds and frames.
type Code struct {
	Hours, Minutes, Seconds, Frames int
}

const (
	droppedPerMinute    = 2
	dropFramesPerMinute = 60*30 - droppedPerMinute
	dropFramesPerTen    = 10*dropFramesPerMinute + droppedPerMinute
)

// FramesPerDay returns how many frames pass before the code repeats.
func (r Rate) FramesPerDay() int64 {
	if r.Drop {
		return 24 * 6 * dropFramesPerTen
	}
	return 24 * 60 * 60 * int64(r.FPS)
}

// Code returns the time code of a frame. Frames before zero count back from
// midnight.
func (r Rate) Code(frame int64) Code {
	day := r.FramesPerDay()
	n := int((frame%day + day) % day)
	if r.Drop {
		tens, rest := n/dropFramesPerTen, n%dropFramesPerTen
		minutes := max(rest-droppedPerMinute, 0) / dropFramesPerMinute
		n += droppedPerMinute * (9*tens + minutes)
	}
	seconds := n / r.FPS
	return Code{Hours: seconds / 3600, Minutes: seconds / 60 % 60, Seconds: seconds % 60, Frames: n % r.FPS}
}

// FieldCode returns the time code of the frame that holds a field.
func (r Rate) FieldCode(field int64) Code {
	return r.Code(field >> 1) // the shift rounds down below zero too
}

// Frame returns the frame that c names, counted from midnight. A number that
// drop frame skips names the next frame that exists.
func (r Rate) Frame(c Code) int64 {
	minutes := c.Hours*60 + c.Minutes
	if r.Drop && c.Seconds == 0 && c.Minutes%10 != 0 {
		c.Frames = max(c.Frames, droppedPerMinute)
	}
	n := (minutes*60+c.Seconds)*r.FPS + c.Frames
	if r.Drop {
		n -= droppedPerMinute * (minutes - minutes/10)
	}
	return int64(n)
}

// SignedFrame is Frame, except that 12:00:00:00 and later lie before zero.
func (r Rate) SignedFrame(c Code) int64 {
	if c.Hours >= 12 {
		return r.Frame(c) - r.FramesPerDay()
	}
	return r.Frame(c)
}

// Valid reports whether every part of c is within its range.
func (r Rate) Valid(c Code) bool {
	return min(c.Hours, c.Minutes, c.Seconds, c.Frames) >= 0 &&
		c.Hours < 24 && c.Minutes < 60 && c.Seconds < 60 && c.Frames < r.FPS
}

// String gives the form "00:00:15:12".
func (c Code) String() string {
	return fmt.Sprintf("%02d:%02d:%02d:%02d", c.Hours, c.Minutes, c.Seconds, c.Frames)
}

// Parse reads a time code such as "00:00:15:12". Leading parts may be left out,
// and a semicolon or a full stop does for a colon.
func (r Rate) Parse(text string) (Code, error) {
	parts := strings.Split(strings.NewReplacer(";", ":", ".", ":").Replace(strings.TrimSpace(text)), ":")
	var numbers [4]int
	if len(parts) > len(numbers) {
		return Code{}, notACode(text)
	}
	for i, part := range parts {
		n, err := strconv.ParseUint(part, 10, 8)
		if err != nil {
			return Code{}, notACode(text)
		}
		numbers[len(numbers)-len(parts)+i] = int(n)
	}
	c := Code{Hours: numbers[0], Minutes: numbers[1], Seconds: numbers[2], Frames: numbers[3]}
	if !r.Valid(c) {
		return Code{}, fmt.Errorf("%s is out of range: the last time code is 23:59:59:%02d", c, r.FPS-1)
	}
	return c, nil
}

func notACode(text string) error {
	return fmt.Errorf("%.20q is not a time code such as 00:00:15:12", text)
}

// BCD packs a number from 0 to 99 into a byte, tens in the high half.
func BCD(n int) byte { return byte(n/10<<4 | n%10) }

// FromBCD unpacks a byte, and reports whether both halves were decimal digits.
func FromBCD(b byte) (n int, ok bool) {
	tens, units := int(b>>4), int(b&0x0F)
	return 10*tens + units, tens <= 9 && units <= 9
}
