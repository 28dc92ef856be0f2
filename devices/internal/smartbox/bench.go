package smartbox

import (
	"fmt"
	"slices"

	"fieldrack/devices"
	"fieldrack/devices/internal/smartbox/board"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// Controls adds to those of a host the things that one does to the box by hand.
func (b *box) Controls() []devices.Control {
	controls := hostControls{
		desk: &b.desk, do: b.do,
		outputs: func() byte { return b.board.Switched },
		tracing: func() bool { return b.machine.Tracing },
	}.list()
	for line := range board.Lines {
		controls = append(controls, b.inputControl(line))
	}
	for i := range board.Sockets {
		controls = append(controls, b.readingControl(i), b.sensorControl(i), b.motorControl(i))
	}
	return append(controls,
		devices.Text("delete", "Deletes a procedure.", workspace.MaxName, func(name string) error {
			if err := b.space.Delete(name); err != nil {
				return err
			}
			return b.do()
		}),
		devices.Key("reset", "Stops everything and ends the serial link. Procedures and labels stay.", func() error {
			b.link.drop(wire.TakingJobs)
			b.link.Talk.Reset()
			b.reset()
			return nil
		}),
	)
}

func (b *box) inputControl(line int) devices.Control {
	return devices.Switch(
		fmt.Sprintf("input-%d", line), fmt.Sprintf("Closes or opens the switch that a program reads as SENSOR %d.", line),
		func() bool { return b.board.Inputs>>line&1 != 0 },
		func(on bool) error {
			b.board.Inputs = b.board.Inputs&^(1<<line) | wire.Flag(on)<<line
			return nil
		},
	)
}

func (b *box) readingControl(socket int) devices.Control {
	help := fmt.Sprintf("Sets the value that a program reads as SENSOR %c.", 'A'+socket)
	return devices.Number(fmt.Sprintf("analogue-%c", 'a'+socket), help, 0, 255, func(reading int) error {
		b.board.Analogue[socket] = byte(reading)
		return nil
	})
}

func (b *box) sensorControl(socket int) devices.Control {
	var names []string
	for _, sensor := range board.Sensors {
		names = append(names, sensor.Name)
	}
	help := fmt.Sprintf("Plugs a kind of sensor into socket %c.", 'A'+socket)
	return devices.Choice(fmt.Sprintf("sensor-%c", 'a'+socket), help, names, func(name string) error {
		sensor := board.Sensors[slices.Index(names, name)]
		b.board.Sensors[socket] = sensor.IDs[0]
		b.host.Save(sensorsKey, b.board.Sensors)
		if !b.link.Present { // it is the host that names a sensor
			label := workspace.Label{Source: fmt.Sprintf("SENSOR%c", 'A'+socket), Soft: true}
			_ = b.space.SetLabel(label) // a hard label stands
			label.Name = sensor.Label
			_ = b.space.SetLabel(label) // and one elsewhere keeps its name
		}
		return b.do()
	})
}

func (b *box) motorControl(motor int) devices.Control {
	names := []string{board.Halted.String(), board.Forward.String(), board.Backward.String()}
	help := fmt.Sprintf("Runs or halts motor %c by hand.", 'A'+motor)
	return devices.Choice(fmt.Sprintf("motor-%c", 'a'+motor), help, names, func(name string) error {
		b.board.Turn(motor, board.Direction(slices.Index(names, name)))
		return nil
	})
}
