package albertlink

import (
	"fmt"
	"strings"

	"fieldrack/devices"
)

func numberField(name, help string, low, high, initial int) devices.Param {
	return devices.Param{Name: name, Help: help, Kind: devices.NumberKind, Min: low, Max: high, Default: initial}
}

func textField(name, help, initial string) devices.Param {
	return devices.Param{Name: name, Help: help, Kind: devices.TextKind, Max: 1000, Default: initial}
}

// commands lists what the send box offers. An event goes out with its payload
// in one piece, since a person cannot wait for the 00 between them.
func commands() []devices.Command {
	var (
		flags   = numberField("flags", "The setup flags.", 0, int(KnownFlags), 0)
		motor   = numberField("motor", "Motor A to D, as 1 to 4.", 1, 4, 1)
		lineNo  = numberField("line", "Line 0 to 7, as 1 to 8.", 1, 8, 1)
		bits    = numberField("bits", "Bit n is output n.", 0, 255, 1)
		on      = numberField("on", "Centiseconds on.", 0, 255, 20)
		off     = numberField("off", "Centiseconds off.", 0, 255, 80)
		mode    = numberField("labels", "0 without labels, 1 with, 255 as LBLS is set.", 0, 255, LabelsAsSet)
		name    = textField("name", "The procedure's name.", "Flash")
		command = textField("line", "A line of the control language.", "SWITCH ON 1")
	)
	return []devices.Command{
		job(JobVersion), job(JobCredits),
		job(JobReset, numberField("kind", "254 is soft; 255 also wipes the memory.", SoftReset, HardReset, SoftReset)),
		job(JobNameCode, textField("name", "The job to look up.", EngineName)),
		job(JobCodeName, numberField("job", "The job to name.", 0, 255, int(JobVersion))),
		job(JobReadInputs), job(JobReadBit, lineNo),
		job(JobWriteOutputs, bits), job(JobSetBitHigh, lineNo), job(JobSetBitLow, lineNo),
		job(JobOutputPower, numberField("output", "Output 0 to 7.", 0, 7, 0), on, off),
		job(JobWriteMotors, numberField("motors", "Two bits each, A lowest: 1 forward, 2 backward.", 0, 255, 1)),
		job(JobReadMotors), job(JobMotorForward, motor), job(JobMotorReverse, motor), job(JobMotorHalt, motor),
		job(JobMotorPower, motor, on, off),
		job(JobReadADC, numberField("channel", "Sensor A to D, as 1 to 4.", 1, 4, 1)), job(JobCheckSensors),

		offer("Start AlbertLink", nil, oneByte+Terms,
			numberField("job", "The number that NameCode gave.", 1, 255, int(JobAlbertLink)),
			numberField("go", "0 makes the engine quit.", 0, 1, 1), flags),
		offer("Accept the box's event", []devices.Symbol{Acknowledge}, ""),

		event(HostSetup, flags), event(HostList), event(HostGet, mode, name),
		event(HostPut, name, textField("lines", "Its lines, with | between them.", "SWITCH ON 1|WAIT 1|SWITCH OFF 1")),
		event(HostEscape), event(HostQuit), event(HostCmd, command), event(HostGetPorts), event(HostGetPS),
		event(HostSteadyLine, mode, command), event(HostTraceFl, numberField("on", "1 traces, 0 does not.", 0, 1, 1)),
		event(HostSetPort, bits, numberField("keep", "The outputs that stay as they are.", 0, 255, 254)),
		event(HostError, textField("message", "The error to raise.", "File not found")),
		event(HostVersion), event(HostSleep), event(HostCheckSensors),
		event(HostAskBack, textField("answer", "The answer to Ask.", "1")), event(HostReadLabels),
		event(HostWriteLabel, textField("source", "What is labelled.", "OUTPUT0"),
			textField("label", "Its new name, or nothing.", "lamp"), numberField("soft", "0 hard, 1 soft.", 0, 1, 0)),
		event(HostFreeMem), event(HostTraceCont),
		event(HostClock, numberField("action", "0 stop, 1 start, 2 reset.", ClockStop, ClockReset, ClockStart)),
		event(HostPromptBack), event(HostFileBack, numberField("opened", "1 if the file is open.", 0, 1, 1)),
	}
}

func job(j Job, params ...devices.Param) devices.Command {
	return offer("Job "+j.String(), []devices.Symbol{devices.Symbol(j)}, j.Request(), params...)
}

func event(e HostEvent, params ...devices.Param) devices.Command {
	return offer("Event "+e.String(), []devices.Symbol{devices.Symbol(e)}, e.Request(), params...)
}

// offer makes a command whose params are the fields of a layout, in order.
func offer(name string, code []devices.Symbol, layout Layout, params ...devices.Param) devices.Command {
	build := func(_ *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
		var payload Payload
		for i, param := range params {
			if param.Kind == devices.NumberKind {
				payload.Data = append(payload.Data, byte(values.Int(param.Name)))
				continue
			}
			s := values.Text(param.Name)
			if strings.ContainsFunc(s, func(r rune) bool { return !Printable(r) }) {
				return nil, fmt.Errorf("%s: the line carries only printable Latin-1 characters", param.Name)
			}
			if layout[i:i+1] == body {
				s = Body(strings.Split(s, "|"))
			}
			payload.Texts = append(payload.Texts, s)
		}
		return layout.Append(append([]devices.Symbol(nil), code...), payload), nil
	}
	return devices.Command{Name: name, Direction: devices.ToUnit, Params: params, Build: build}
}
