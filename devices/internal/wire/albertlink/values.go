package albertlink

import "time"

// Release is the engine release that this package speaks.
const Release = 11

// Flags are the options that a host picks at start-up.
type Flags byte

// The setup flags.
const (
	NewTrace Flags = 1 << iota
	ReportChanges
	CustomCommands
	Prompts
	SlowHost // its effect is not documented
	LineCount

	KnownFlags = NewTrace | ReportChanges | CustomCommands | Prompts | SlowHost | LineCount
)

// The layouts of start-up, which follow the engine's job number.
const (
	Greeting = oneByte + oneByte // from the box: release, known flags
	Terms    = goAhead + oneByte // from the host: 00 to quit, or anything else and the flags
)

// The label modes of Get and SteadyLine.
const (
	WithoutLabels = 0
	WithLabels    = 1
	LabelsAsSet   = 255 // follow the LBLS setting
)

// The types of Ask.
const (
	AskString = 'S'
	AskNumber = 'N'
	AskTime   = 'T'
)

// The bits of Altered.
const (
	AlteredProcedures = 1 << iota
	AlteredLabels
)

// The arguments of Clock.
const (
	ClockStop = iota
	ClockStart
	ClockReset
)

// Channels is the number of files that can be open, counted from 1.
const Channels = 10

// The results of Put.
const (
	PutOK = iota
	PutBadName
	PutNoRoom
	PutBadData
)

// The results of WriteLabel.
const (
	LabelOK = iota
	LabelBadSource
	LabelBad
	LabelTooLong
	LabelIsProcedure
	LabelIsHard
)

var refusals = map[HostEvent][]string{
	HostPut: {PutBadName: "bad name", PutNoRoom: "no room", PutBadData: "bad data"},
	HostWriteLabel: {
		LabelBadSource: "bad source", LabelBad: "bad label", LabelTooLong: "label too long",
		LabelIsProcedure: "a procedure has that name", LabelIsHard: "a soft label cannot replace a hard one",
	},
}

// Refusal returns the box's reason for refusing an event, or "" if it did not.
func (e HostEvent) Refusal(answer Payload) string {
	reasons, result := refusals[e], int(answer.Byte(0))
	switch {
	case reasons == nil:
		return ""
	case result < len(reasons):
		return reasons[result]
	default:
		return "a result that the manual does not list"
	}
}

// Flag returns the byte for a yes or a no.
func Flag(on bool) byte {
	if on {
		return 1
	}
	return 0
}

// Centisecond is the box's unit of time.
const Centisecond = 10 * time.Millisecond

const (
	clock     Layout = "bbbb"             // hours, minutes, seconds, centiseconds, in plain binary
	sensorIDs Layout = "bbbb"             // A to D
	ports     Layout = "bbbbbbbb" + clock // running, inputs, outputs, motors, analogue A to D
	choices   Layout = "bbbbbbb"          // 1 or 0 for analogue A to D, inputs, outputs, motors
)

// Ports is the answer to GetPorts. Bit n of Inputs and Outputs is line n.
type Ports struct {
	Running         bool
	Inputs, Outputs byte
	Motors          byte // two bits each, A lowest
	Analogue        [4]byte
	Clock           time.Duration
}

// Append encodes the ports.
func (p Ports) Append(dst []byte) []byte {
	dst = append(dst, Flag(p.Running), p.Inputs, p.Outputs, p.Motors)
	return AppendClock(append(dst, p.Analogue[:]...), p.Clock)
}

// DecodePorts reads the whole answer to GetPorts or GetPS, and returns what
// follows the ports: the sensor ids of GetPS.
func DecodePorts(data []byte) (p Ports, ids []byte) {
	return Ports{
		Running: data[0] != 0, Inputs: data[1], Outputs: data[2], Motors: data[3],
		Analogue: [4]byte(data[4:8]), Clock: DecodeClock(Bytes(data[8:]...)),
	}, data[len(ports):]
}

// AppendClock encodes a time, which starts again after 24 hours.
func AppendClock(dst []byte, t time.Duration) []byte {
	return append(dst, byte(t/time.Hour%24), byte(t/time.Minute%60), byte(t/time.Second%60), byte(t/Centisecond%100))
}

// DecodeClock reads a time.
func DecodeClock(p Payload) time.Duration {
	return time.Duration(p.Byte(0))*time.Hour + time.Duration(p.Byte(1))*time.Minute +
		time.Duration(p.Byte(2))*time.Second + time.Duration(p.Byte(3))*Centisecond
}
