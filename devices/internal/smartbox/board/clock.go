package board

import "time"

// Clock is the box's stopwatch. It starts again from zero after a day.
type Clock struct {
	Running bool          `json:"running"`
	Reading time.Duration `json:"reading"` // at Since
	Since   time.Duration `json:"since"`
}

// Read returns what the clock shows.
func (c *Clock) Read(now time.Duration) time.Duration {
	if !c.Running {
		return c.Reading
	}
	return (c.Reading + now - c.Since) % (24 * time.Hour)
}

// Run starts or stops the clock.
func (c *Clock) Run(now time.Duration, running bool) {
	*c = Clock{Running: running, Reading: c.Read(now), Since: now}
}

// Reset zeroes the clock, which runs on if it was running.
func (c *Clock) Reset(now time.Duration) { *c = Clock{Running: c.Running, Since: now} }
