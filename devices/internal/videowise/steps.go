package videowise

import (
	"fmt"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

// Step is one stop of a sequence or a tour.
type Step struct {
	Number int `json:"number"` // the camera of a sequence, or the preset of a tour
	Dwell  int `json:"dwell"`  // seconds
}

func stepsOf(tail []byte) []Step {
	steps := make([]Step, 0, len(tail)/wire.StepLength)
	for ; len(tail) > 0; tail = tail[wire.StepLength:] {
		steps = append(steps, Step{Number: int(tail[0]), Dwell: int(tail[1])})
	}
	return steps
}

// appendSteps writes a number that fits no byte as 0, which no step may hold.
func appendSteps(tail []byte, steps []Step) []byte {
	fit := func(n int) byte {
		if n != int(byte(n)) {
			return 0
		}
		return byte(n)
	}
	for _, step := range steps {
		tail = append(tail, fit(step.Number), fit(step.Dwell))
	}
	return tail
}

func evenSteps(first, last, dwell int) (steps []Step) {
	for n := first; n <= last; n++ {
		steps = append(steps, Step{Number: n, Dwell: dwell})
	}
	return steps
}

// cursor is the place of a running sequence or tour.
type cursor struct {
	Next int           // the step that comes next
	Due  devices.Field // and when
}

// advance moves to the next step that is usable, if any is.
func (c *cursor) advance(steps []Step, usable func(number int) bool) (Step, bool) {
	for range steps {
		step := steps[c.Next%len(steps)]
		c.Next = c.Next%len(steps) + 1
		if usable(step.Number) {
			return step, true
		}
	}
	return Step{}, false
}

// fieldIn returns the field that is due so many seconds from now, by the nominal rate.
func fieldIn(host devices.Host, seconds int) devices.Field {
	return host.Field() + devices.Field(2*seconds*host.Video().Standard.FramesPerSecond())
}

// stored is something that a device keeps through a power cut.
type stored struct {
	key   string
	value any
}

func load(host devices.Host, items ...stored) error {
	for _, item := range items {
		if _, err := host.Load(item.key, item.value); err != nil {
			return fmt.Errorf("the stored %s: %w", item.key, err)
		}
	}
	return nil
}

// checkStored holds stored values to the limits of the commands that store them.
func checkStored(commands []wire.Message) error {
	for _, m := range commands {
		if err := m.Check(); err != nil {
			return fmt.Errorf("the stored data is damaged: %w", err)
		}
	}
	return nil
}
