package smartbox

import (
	"errors"

	"fieldrack/devices/internal/smartbox/board"
	wire "fieldrack/devices/internal/wire/albertlink"
)

const (
	osVersion = 2066
	credits   = "SmartBox OS 2.066, emulated by Fieldrack\r"
)

var (
	errUnknownLayout = errors.New("the layout of this job is not known")
	errNoSuchMotor   = errors.New("motors are 1 to 4")
	errNoSuchLine    = errors.New("there is no line of that number")
	errNoSuchChannel = errors.New("analogue channels are 1 to 4")
)

// read answers a job that changes nothing, and reports whether it is one. A bad
// argument still gets a result, or the host would wait for ever.
func (b *box) read(job wire.Job, args wire.Payload) (answer wire.Payload, isQuery bool, err error) {
	out, ports := b.answer[:0], b.ports()
	switch job {
	case wire.JobBlank:
	case wire.JobCodeName:
		return wire.Texts(wire.Job(args.Byte(0)).String()), true, nil
	case wire.JobCredits:
		return wire.Texts(credits), true, nil
	case wire.JobVersion:
		out = wire.AppendWord(out, osVersion)
	case wire.JobMultipleRead:
		out = b.appendChosen(out)
	case wire.JobReadMotors:
		out = append(out, ports.Motors)
	case wire.JobReadInputs:
		out = append(out, ports.Inputs)
	case wire.JobReadOutputs:
		out = append(out, ports.Outputs)
	case wire.JobReadBit:
		out = append(out, ports.Inputs>>(args.Byte(0)-1)&1)
		_, err = fromOne(args, board.Lines, errNoSuchLine)
	case wire.JobGetSensors, wire.JobCheckSensors:
		out = append(out, b.board.Sensors[:]...)
	case wire.JobReadADC, wire.JobForcedADCRead:
		var socket int
		if socket, err = fromOne(args, board.Sockets, errNoSuchChannel); err == nil {
			out = b.appendReading(out, ports.Analogue[socket])
		} else {
			out = b.appendReading(out, 0)
		}
	case wire.JobReadADCs:
		for _, reading := range ports.Analogue {
			out = b.appendReading(out, reading)
		}
	case wire.JobReadResolution:
		out = append(out, wire.Flag(b.link.Talk.HighRes))
	case wire.JobUploadData:
		out = b.memory.read(out, args.Word(0), args.Word(2))
	case wire.JobReadByte:
		out = b.memory.read(out, args.Word(0), 1)
	case wire.JobReadRAMSize:
		out = wire.AppendWord(out, ramSize)
	case wire.JobReadLomem:
		out = wire.AppendWord(out, b.memory.Lomem)
	case wire.JobReadHimem:
		out = wire.AppendWord(out, b.memory.Himem)
	case wire.JobReadTopmem:
		out = wire.AppendWord(out, b.memory.Topmem)
	default:
		return wire.Payload{}, false, nil
	}
	return b.bytes(out), true, err
}

// fromOne takes a job's first argument, which counts from 1, and counts it from 0.
func fromOne(args wire.Payload, count int, outside error) (int, error) {
	if n := int(args.Byte(0)); n >= 1 && n <= count {
		return n - 1, nil
	}
	return 0, outside
}

// appendReading stretches a reading over 16 bits at high resolution.
func (b *box) appendReading(dst []byte, reading byte) []byte {
	if b.link.Talk.HighRes {
		dst = append(dst, reading)
	}
	return append(dst, reading)
}

// appendChosen appends the readings that MultipleSetup chose.
func (b *box) appendChosen(dst []byte) []byte {
	ports := b.ports()
	digital := [...]byte{ports.Inputs, ports.Outputs, ports.Motors}
	for i, chosen := range b.link.Talk.Chosen {
		if chosen && i < board.Sockets {
			dst = b.appendReading(dst, ports.Analogue[i])
		} else if chosen {
			dst = append(dst, digital[i-board.Sockets])
		}
	}
	return dst
}

// obey carries out a job that changes something.
func (b *box) obey(job wire.Job, args wire.Payload) (answer wire.Payload, err error) {
	pulse := board.Pulse{On: int(args.Byte(1)), Off: int(args.Byte(2)), Since: b.host.Now()}
	switch job {
	case wire.JobReset:
		err = b.resetBy(args.Byte(0))
	case wire.JobMultipleSetup, wire.JobMultipleServer, wire.JobHighResADC, wire.JobLowResADC:
		// The conversation keeps these, since they set the length of results.
	case wire.JobWriteMotors:
		b.board.Motors, b.board.Powers = args.Byte(0), [board.Motors]board.Pulse{}
	case wire.JobMotorForward, wire.JobMotorReverse, wire.JobMotorHalt, wire.JobMotorPower:
		err = b.obeyMotor(job, args, pulse)
	case wire.JobWriteOutputs:
		b.board.SetOutputs(args.Byte(0), 0)
	case wire.JobOutputPower:
		if args.Byte(0) >= board.Lines { // this job alone counts from 0
			return answer, errNoSuchLine
		}
		b.board.Pulse(int(args.Byte(0)), pulse)
	case wire.JobSetBitHigh, wire.JobSetBitLow:
		var line int
		if line, err = fromOne(args, board.Lines, errNoSuchLine); err == nil {
			b.board.Switch(line, job == wire.JobSetBitHigh)
		}
	case wire.JobDownloadData:
		b.memory.write(args.Word(0), args.Data[4:])
	case wire.JobStoreByte:
		b.memory.write(args.Word(0), args.Data[2:])
	case wire.JobExecuteCode: // taken for the engine's installer, which sends a byte
		answer = wire.Bytes(byte(wire.JobAlbertLink))
	case wire.JobWriteLomem:
		b.memory.Lomem = args.Word(0)
	case wire.JobWriteHimem:
		b.memory.Himem = args.Word(0)
	case wire.JobWriteTopmem:
		b.memory.Topmem = args.Word(0)
	default:
		err = errUnknownLayout
	}
	return answer, err
}

func (b *box) obeyMotor(job wire.Job, args wire.Payload, pulse board.Pulse) error {
	switch motor, err := fromOne(args, board.Motors, errNoSuchMotor); {
	case err != nil:
		return err
	case job == wire.JobMotorPower:
		b.board.Powers[motor] = pulse
	case job == wire.JobMotorForward:
		b.board.Turn(motor, board.Forward)
	case job == wire.JobMotorReverse:
		b.board.Turn(motor, board.Backward)
	default:
		b.board.Turn(motor, board.Halted)
	}
	return nil
}

func (b *box) resetBy(kind byte) error {
	if kind != wire.SoftReset && kind != wire.HardReset {
		return errors.New("a reset is 254 or 255")
	}
	b.reset()
	if kind == wire.HardReset {
		b.memory = newMemory()
		b.space.Clear()
		b.space.Labels = nil
		b.store()
	}
	return nil
}
