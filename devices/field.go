package devices

import "time"

// Standard is a video standard, which sets the rate of the field clock.
type Standard string

// The video standards.
const (
	NTSC Standard = "ntsc" // 60000/1001 fields a second
	PAL  Standard = "pal"  // 50 fields a second
)

// Field counts video fields. A rack's count starts at 0.
type Field int64

// Video is a rack's video standard and its way of counting time code.
type Video struct {
	Standard  Standard
	DropFrame bool // NTSC only
}

// cycle is the shortest run of fields that lasts a whole number of nanoseconds.
// Working in cycles keeps every conversion exact, however long a rack runs.
func (s Standard) cycle() (fields Field, length time.Duration) {
	if s == PAL {
		return 1, 20 * time.Millisecond
	}
	return 3, 50050 * time.Microsecond
}

// FramesPerSecond returns the nominal frame rate: 30 or 25.
func (s Standard) FramesPerSecond() int {
	if s == PAL {
		return 25
	}
	return 30
}

// Due returns when field n begins, counted from field 0 and rounded down to a
// nanosecond.
func (s Standard) Due(n Field) time.Duration {
	fields, length := s.cycle()
	return time.Duration(n/fields)*length + time.Duration(n%fields)*length/time.Duration(fields)
}

// FieldAt returns the last field that is due at or before t, which must not be
// negative.
func (s Standard) FieldAt(t time.Duration) Field {
	fields, length := s.cycle()
	n := Field(t/length) * fields
	for s.Due(n+1) <= t {
		n++
	}
	return n
}
