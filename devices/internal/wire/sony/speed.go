package sony

import "math"

// PlaySpeed is normal play. Speeds are in thousandths of it.
const PlaySpeed = 1000

// A speed byte N stands for 10^(N/32 - 2) times play, but 0 is still. A second
// byte adds so many 256ths of the way to N+1.
const (
	stepsPerDecade = 32
	fineSteps      = 256
	slowest        = PlaySpeed / 100 // what the formula would give for 0
)

func coarseSpeed(n int) float64 { return slowest * math.Pow(10, float64(n)/stepsPerDecade) }

// Speed reads the data of a jog, var or shuttle command, without its direction.
func (m Message) Speed() int {
	n := int(m.Data[0])
	if n == 0 {
		return 0
	}
	low, high := coarseSpeed(n), coarseSpeed(n+1)
	return int(math.Round(low + float64(m.Data[1])/fineSteps*(high-low)))
}

// SpeedByte returns the one byte that comes nearest to a speed in either direction.
func SpeedByte(speed int) byte {
	if speed == 0 {
		return 0
	}
	steps := math.Round(stepsPerDecade * math.Log10(math.Abs(float64(speed))/slowest))
	return byte(min(max(steps, 1), math.MaxUint8))
}

// NewSpeed returns the jog, var or shuttle command for a signed speed, given the
// code for forward. It has one speed byte, since some decks ignore a second.
func NewSpeed(forward Code, speed int) Message {
	if speed < 0 {
		forward += JogReverse - JogForward
	}
	return New(forward, SpeedByte(speed))
}
