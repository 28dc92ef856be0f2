package studer

import (
	"math"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/studer"
)

// The units are chosen so that any rate at any speed moves a whole number of
// them in a field of either standard, and so nothing drifts.
type (
	// velocity counts in 65536ths of 3.75 inches a second.
	velocity int64
	// length is how far a velocity of 1 goes in a tick.
	length int64
)

const (
	ticksPerSecond = 60000
	ticksNTSC      = 1001 // in a field
	ticksPAL       = 1200

	metrePerSecond velocity = wire.PlayRate * 100_000 / 9525 // 3.75 inches are 95.25 mm
	metre                   = length(metrePerSecond) * ticksPerSecond

	// gripSpeed is the fastest that the capstan can start or stop the tape at
	// once. It is just above the fastest varispeed.
	gripSpeed = metrePerSecond * 5 / 4
	// leaderLength is the yellow tape at each end of a reel.
	leaderLength = 5 * metre
	// approachShare is how much of the brakes an approach plans to use, which
	// leaves some to correct with.
	approachShare = 0.8
	// searchTicks is how long a locate tries for a target that is off the tape.
	searchTicks = ticksPerSecond / 2
)

// multiple returns a nominal speed as a multiple of the slowest.
func multiple(speed int) velocity { return 1 << ((speed - wire.Speed3_75) >> 4) }

// tenth returns the tape that passes in a tenth of a second at a nominal speed.
func tenth(speed int) length { return length(multiple(speed)) * wire.PlayRate * ticksPerSecond / 10 }

// travel is the running state of a transport.
type travel struct {
	Position length // of the heads, from the outer end of the head leader
	Velocity velocity
	Threaded bool

	Motion wire.Keyword // the one in force
	Rate   int          // of variable play and shuttle
	Target length       // of a locate
	Search int          // ticks for which a locate has tried a target off the tape
	Ended  wire.Result  // Trying while the motion lasts; else how it ended
}

// transport moves the tape.
type transport struct {
	travel

	total length   // of the tape with both leaders
	wind  velocity // the top speed of a wind or a locate
	ticks length   // in a field
	step  velocity // the most that the reel motors change the speed in a field
}

// course is what a transport needs to know of the recorder's settings.
type course struct {
	speed     int    // nominal
	low, high length // leader stop halts the tape here; both 0 while it is off
}

func newTransport(s *spec, standard devices.Standard, metres int) transport {
	ticks := length(ticksNTSC)
	if standard == devices.PAL {
		ticks = ticksPAL
	}
	return transport{
		travel: travel{Motion: wire.Stop, Threaded: true},
		total:  length(metres)*metre + 2*leaderLength,
		wind:   velocity(s.wind) * metrePerSecond,
		ticks:  ticks,
		step:   velocity(s.acceleration) * metrePerSecond * velocity(ticks) / ticksPerSecond,
	}
}

// head and tail return the splices between the leaders and the magnetic tape.
func (t *transport) head() length { return leaderLength }
func (t *transport) tail() length { return t.total - leaderLength }

func (t *transport) onLeader() bool { return t.Position <= t.head() || t.Position >= t.tail() }

// start puts a motion in force. Without tape it fails at once.
func (t *transport) start(motion wire.Keyword, rate int) {
	t.Motion, t.Rate, t.Search, t.Ended = motion, rate, 0, wire.Trying
	if !t.Threaded {
		t.Ended = wire.Failure
	}
}

// playing reports whether the motion in force is one that the capstan drives.
func (t *transport) playing() bool {
	return t.Ended == wire.Trying && (t.Motion == wire.Play || t.Motion == wire.VariablePlay)
}

// wanted returns the velocity that the motion in force calls for.
func (t *transport) wanted(c course) velocity {
	if t.Ended != wire.Trying {
		return 0
	}
	switch t.Motion {
	case wire.Play:
		return wire.PlayRate * multiple(c.speed)
	case wire.VariablePlay:
		return velocity(t.Rate) * multiple(c.speed)
	case wire.Shuttle, wire.AudibleFast:
		reverse, forward := wire.ShuttleLimits(c.speed)
		return velocity(min(max(t.Rate, reverse), forward)) * multiple(c.speed)
	case wire.Forward:
		return t.wind
	case wire.Rewind:
		return -t.wind
	case wire.Locate:
		if t.reachable() {
			return t.approach(t.Target, t.wind)
		}
	}
	return 0
}

func (t *transport) reachable() bool { return t.Target > 0 && t.Target < t.total }

// approach returns the highest velocity, up to limit, from which the tape can
// still stop at a place.
func (t *transport) approach(place length, limit velocity) velocity {
	distance := place - t.Position
	braking := approachShare * float64(t.step) / float64(t.ticks)
	speed := min(velocity(math.Sqrt(2*braking*float64(abs(distance))))+1, limit)
	if distance < 0 {
		return -speed
	}
	return speed
}

// grip makes the changes of speed that take no time: to play, stop or a slow
// shuttle, from tape that is slow enough.
func (t *transport) grip(c course) {
	want := t.wanted(c)
	if t.Motion != wire.Locate && abs(t.Velocity) <= gripSpeed && abs(want) <= gripSpeed {
		t.Velocity = want
	}
}

// result returns the second byte of the motion tally. A wind has succeeded once
// the tape no longer runs against it; play and stop, once the speed is right.
func (t *transport) result(c course) wire.Result {
	want := t.wanted(c)
	switch {
	case t.Ended != wire.Trying || t.Motion == wire.Locate:
		return t.Ended
	case t.Velocity == want:
		return wire.Successful
	case t.playing() || want == 0:
		return wire.Trying
	case abs(t.Velocity) <= gripSpeed || (t.Velocity > 0) == (want > 0):
		return wire.Successful
	default:
		return wire.Trying
	}
}

// advance moves the tape through one field.
func (t *transport) advance(c course) {
	want := t.wanted(c)
	guarded := c.high > 0 && t.Motion != wire.Locate
	switch {
	case t.playing() && t.Velocity != want:
		want = 0 // brake until the capstan can take the tape
	case guarded && want > gripSpeed:
		want = t.approach(max(c.high, t.Position), want)
	case guarded && want < -gripSpeed:
		want = -abs(t.approach(min(c.low, t.Position), -want))
	}
	t.Velocity += min(max(want-t.Velocity, -t.step), t.step)
	from := t.Position
	t.Position += length(t.Velocity) * t.ticks

	switch {
	case guarded && t.Velocity > 0 && t.Position >= c.high:
		t.halt(max(c.high, from))
	case guarded && t.Velocity < 0 && t.Position <= c.low:
		t.halt(min(c.low, from))
	case t.Velocity < 0 && t.Position <= 0, t.Velocity > 0 && t.Position >= t.total:
		t.runOut()
	case t.Motion == wire.Locate && t.Ended == wire.Trying:
		t.seek(from)
	}
	t.grip(c)
}

func (t *transport) halt(place length) {
	t.Position, t.Velocity = place, 0
	t.start(wire.Stop, 0)
}

func (t *transport) runOut() {
	t.Threaded = false
	t.Position, t.Velocity = min(max(t.Position, 0), t.total), 0
	if t.Motion != wire.Locate {
		t.Motion = wire.Stop
	}
	t.Ended = wire.Failure
}

// seek ends a locate whose last step, from a place, brought it slowly over its
// target. Tape that comes too fast overshoots and turns back.
func (t *transport) seek(from length) {
	switch {
	case !t.reachable():
		if t.Search += int(t.ticks); t.Search >= searchTicks && t.Velocity == 0 {
			t.Ended = wire.Failure
		}
	case min(from, t.Position) <= t.Target && t.Target <= max(from, t.Position) && abs(t.Velocity) <= gripSpeed:
		t.Position, t.Velocity, t.Ended = t.Target, 0, wire.Successful
	}
}

// thread laces the tape again, at the splice of the end that ran out.
func (t *transport) thread() {
	t.Threaded = true
	t.halt(min(max(t.Position, t.head()), t.tail()))
}

func abs[T ~int | ~int64](n T) T { return max(n, -n) }

func bit(on bool) int {
	if on {
		return 1
	}
	return 0
}
