package machine

import (
	"cmp"
	"errors"
	"time"

	"fieldrack/devices/internal/smartbox/board"
	"fieldrack/devices/internal/smartbox/syntax"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// maxPulse is the longest time on or off, in centiseconds.
const maxPulse = 60000

// portActions are the keywords that work the hardware and keep time.
var portActions = map[syntax.Keyword]action{
	syntax.Switch:     (*Machine).switchPorts,
	syntax.Pulse:      (*Machine).pulse,
	syntax.Forward:    turn(board.Forward),
	syntax.Backward:   turn(board.Backward),
	syntax.Halt:       turn(board.Halted),
	syntax.Power:      (*Machine).power,
	syntax.Sensor:     (*Machine).sensor,
	syntax.Output:     (*Machine).output,
	syntax.Wait:       (*Machine).wait,
	syntax.Random:     (*Machine).random,
	syntax.Time:       simple(func(m *Machine) { m.pushTime(m.board.Clock.Read(m.now())) }),
	syntax.StartClock: simple(func(m *Machine) { m.board.Clock.Run(m.now(), true) }),
	syntax.StopClock:  simple(func(m *Machine) { m.board.Clock.Run(m.now(), false) }),
	syntax.ResetClock: simple(func(m *Machine) { m.board.Clock.Reset(m.now()) }),
	syntax.Stop:       simple((*Machine).finish),
	syntax.Return:     simple((*Machine).leave),
	syntax.Motor: func(m *Machine, args []syntax.Value) error {
		m.pushNumber(syntax.Whole(int(board.DirectionOf(m.board.Motors, int(args[0].Number/syntax.One)))))
		return nil
	},
}

// simple makes an action that takes no values and cannot fail.
func simple(do func(*Machine)) action {
	return func(m *Machine, _ []syntax.Value) error {
		do(m)
		return nil
	}
}

// each calls a function for each output of a set of ports, and another for each motor.
func each(set syntax.Value, output, motor func(int)) {
	for port := range syntax.FirstMotor + board.Motors {
		switch {
		case set.Number>>port&1 == 0:
		case port < syntax.FirstMotor:
			output(port)
		default:
			motor(port - syntax.FirstMotor)
		}
	}
}

func (m *Machine) switchPorts(args []syntax.Value) error {
	on := args[1].Number != 0
	each(args[0], func(line int) { m.board.Switch(line, on) }, func(motor int) {
		m.board.Turn(motor, board.Direction(wire.Flag(on)))
	})
	return nil
}

func (m *Machine) pulse(args []syntax.Value) error {
	on, onErr := whole(args[1], "the time on", 0, maxPulse)
	off, offErr := whole(args[2], "the time off", 0, maxPulse)
	if err := cmp.Or(onErr, offErr); err != nil {
		return err
	}
	pulse := board.Pulse{On: on, Off: off, Since: m.now()}
	each(args[0], func(line int) { m.board.Pulse(line, pulse) }, func(motor int) {
		m.board.Turn(motor, board.Forward)
		m.board.Powers[motor] = pulse
	})
	return nil
}

func turn(direction board.Direction) action {
	return func(m *Machine, args []syntax.Value) error {
		each(args[0], nil, func(motor int) { m.board.Turn(motor, direction) })
		return nil
	}
}

func (m *Machine) power(args []syntax.Value) error {
	percent, err := whole(args[1], "power", 0, 100)
	if err == nil {
		each(args[0], nil, func(motor int) { m.board.Powers[motor] = board.Pulse{On: percent, Off: 100 - percent} })
	}
	return err
}

// sensor is given a number, and whether it is that of an analogue socket.
func (m *Machine) sensor(args []syntax.Value) error {
	n, err := whole(args[0], "a sensor", 0, board.Lines-1)
	if args[1].Number != 0 {
		m.pushNumber(syntax.Whole(int(m.board.Analogue[n])))
	} else {
		m.pushNumber(syntax.Truth(m.board.Inputs>>n&1 != 0))
	}
	return err
}

func (m *Machine) output(args []syntax.Value) error {
	n, err := whole(args[0], "an output", 0, board.Lines-1)
	m.pushNumber(syntax.Truth(m.board.Switched>>n&1 != 0))
	return err
}

// wait counts from when the last wait should have ended, so that a loop of waits
// keeps time although the program runs only at the top of a field.
func (m *Machine) wait(args []syntax.Value) error {
	seconds, err := number(args[0])
	if seconds < 0 {
		return errors.New("WAIT cannot go back in time")
	}
	if length := time.Duration(seconds) * wire.Centisecond; length <= m.Late {
		m.Late -= length
	} else {
		m.Until, m.Late = m.now()+length-m.Late, 0
	}
	return err
}

func (m *Machine) pushTime(t time.Duration) { m.pushNumber(syntax.Number(t / wire.Centisecond)) }

// random stirs in the time, so that runs differ and yet a recording replays.
func (m *Machine) random(args []syntax.Value) error {
	const multiplier, increment = 1664525, 1013904223
	top, err := whole(args[0], "the range of RANDOM", 1, int(syntax.MaxNumber/syntax.One))
	m.Seed = (m.Seed+uint32(m.now()/time.Millisecond))*multiplier + increment
	m.pushNumber(syntax.Whole(1 + int(uint64(m.Seed)*uint64(top)>>32)))
	return err
}
