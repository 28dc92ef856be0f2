package videowise

import (
	"time"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

// factoryTime is what the clock of a new matrix starts from: the date of the manual.
var factoryTime = time.Date(1997, time.March, 18, 9, 0, 0, 0, time.UTC)

// Clock is a matrix's time and date, which run with the rack's fields. It knows
// no time zones, so it counts as if it were in UTC.
type Clock struct {
	Seconds int64         `json:"seconds"` // what it read, counted from 1970
	Field   devices.Field `json:"field"`   // when it read that
	// Set is false until someone sets the clock after the power came on.
	Set bool `json:"set"`
}

func (c Clock) read(host devices.Host) time.Time {
	standard := host.Video().Standard
	return time.Unix(c.Seconds, 0).UTC().Add(standard.Due(host.Field()) - standard.Due(c.Field)).Truncate(time.Second)
}

// timeOf reads year, month, day, hour, minute and second, and refuses 30 February.
func timeOf(a []int) (t time.Time, exists bool) {
	t = time.Date(a[0], time.Month(a[1]), a[2], a[3], a[4], a[5], 0, time.UTC)
	return t, t.Day() == a[2]
}

func setClockTo(t time.Time) wire.Message {
	return wire.SetClock.With(t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second())
}
