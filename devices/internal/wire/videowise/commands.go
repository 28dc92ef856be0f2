package videowise

// Kind is a kind of device, whatever type number a [Table] gives it.
type Kind uint8

// The kinds. System commands belong to Any.
const (
	Any Kind = iota
	Keyboard
	Matrix
	Receiver
)

var kindNames = [...]string{Any: "device", Keyboard: "keyboard", Matrix: "matrix", Receiver: "receiver"}

// String returns the kind's name in lower case.
func (k Kind) String() string { return kindNames[k] }

// The limits of the command set.
const (
	MaxCameras  = 156
	MaxMonitors = 32
	MaxInputs   = 64 // alarm inputs
	MaxTitle    = 16 // characters
	MaxSteps    = 32 // of a sequence or a tour
	MaxDwell    = 255
	Sequences   = 16
	Presets     = 32 // Pelco domes give higher numbers special meanings
	Tours       = 4
	Auxiliaries = 8
	MaxSpeed    = 63 // degrees a second

	FullTurn = 36000 // pan and tilt are in hundredths of a degree
	MaxTilt  = 4500  // up; and as far down
	MinZoom  = 100   // hundredths of the widest view's magnification
	MaxZoom  = 800
)

// Bauds lists the rates that [SetBaud] can ask for, rising.
var Bauds = []int{1200, 2400, 4800, 9600, 19200, 38400, 57600}

// Op is a command or a report, whatever code a [Table] gives it.
type Op uint8

// The commands and reports. Their data is laid out in forms.
const (
	Ping Op = iota + 1
	Ack
	SetBaud
	Nak

	Select
	StepCamera
	RunSequence
	HoldSequence
	StoreSequence
	SetTitle
	SetClock
	SetInput
	AnswerAlarm
	GetStatus
	GetMonitors
	GetAlarms
	GetTitle
	GetSequence
	GetInput
	StatusIs
	MonitorsAre
	AlarmsAre
	TitleIs
	SequenceIs
	InputIs

	Move
	Stop
	StorePreset
	GoToPreset
	ClearPreset
	StoreTour
	RunTour
	SetAux
	GetPosition
	GetTour
	PositionIs
	TourIs

	opCount
)

// field is one number in a packet's data: one byte, or two with the high byte
// first if its range needs them, in two's complement if it can be negative.
type field struct {
	name      string
	low, high int
	help      string
}

func (f *field) wide() bool { return f.high > 0xFF }

// tail is what follows the fields, up to the end of the data.
type tail uint8

const (
	noTail       tail = iota
	anyTail           // ignored
	textTail          // printable ASCII
	stepsTail         // a camera or a preset, then a dwell in seconds, for each step
	monitorsTail      // camera, sequence and alarm input for each monitor
	inputsTail        // a byte of InputClosed, InputRinging and InputAnswered for each input
)

// The bytes that each step and each monitor take in a tail.
const (
	StepLength    = 2
	MonitorLength = 3
)

// StatusClock is where the fields of [SetClock] begin among those of [StatusIs].
const StatusClock = 4

// The bits of an alarm input in [AlarmsAre].
const (
	InputClosed   = 1 << iota // the contact is closed
	InputRinging              // it raised an alarm that nobody has answered
	InputAnswered             // the alarm was answered, but its cause remains
)

// form describes one Op.
type form struct {
	name   string // its key in a rack file's table
	title  string
	kind   Kind // the device that takes the command, or makes the report
	code   Code // the default
	reply  Op   // the report that answers it; 0 if it is a report
	fields []field
	tail   tail
}

var (
	monitorField  = field{"monitor", 1, MaxMonitors, "The monitor output."}
	cameraField   = field{"camera", 1, MaxCameras, "The camera input."}
	sequenceField = field{"sequence", 1, Sequences, "The number of the sequence."}
	inputField    = field{"input", 1, MaxInputs, "The alarm input."}
	presetField   = field{"preset", 1, Presets, "The number of the preset."}
	tourField     = field{"tour", 1, Tours, "The number of the tour."}

	baudFields  = []field{{"baud", 1200, 57600, "1200, 2400, 4800, 9600, 19200, 38400 or 57600."}}
	stepFields  = []field{monitorField, {"by", -1, 1, "1 for the next camera, -1 for the one before."}}
	alarmFields = []field{{"input", 0, MaxInputs, "The alarm input, or 0 for the alarm that has rung longest."}}
	auxFields   = []field{{"aux", 1, Auxiliaries, "The auxiliary output."}, {"on", 0, 1, "1 for on, 0 for off."}}
	clockFields = []field{
		{"year", 1990, 2099, "The year."}, {"month", 1, 12, "The month."}, {"day", 1, 31, "The day."},
		{"hour", 0, 23, "The hour."}, {"minute", 0, 59, "The minute."}, {"second", 0, 59, "The second."},
	}
	statusFields = append([]field{
		{"cameras", 1, MaxCameras, ""}, {"monitors", 1, MaxMonitors, ""}, {"inputs", 0, MaxInputs, ""},
		{"clock set", 0, 1, ""},
	}, clockFields...)
	setupFields = []field{
		inputField,
		{"contact", 0, 3, "0 off, 1 normally open, 2 normally closed, 3 change of state."},
		cameraField, monitorField,
		{"preset", 0, Presets, "The preset that the camera is sent to, or 0."},
	}
	moveFields = []field{
		{"pan", -MaxSpeed, MaxSpeed, "Degrees a second to the right."},
		{"tilt", -MaxSpeed, MaxSpeed, "Degrees a second upward."},
		{"zoom", -1, 1, "1 zooms in, -1 out."},
	}
	positionFields = []field{
		{"pan", 0, FullTurn - 1, ""}, {"tilt", -MaxTilt, MaxTilt, ""}, {"zoom", MinZoom, MaxZoom, ""},
		{"pan speed", -127, 127, ""}, {"tilt speed", -127, 127, ""}, {"zoom speed", -1, 1, ""},
		{"preset", 0, Presets, ""}, {"tour", 0, Tours, ""}, {"aux", 0, 0xFF, ""},
		{"presets 17-32", 0, 0xFFFF, ""}, {"presets 1-16", 0, 0xFFFF, ""},
	}
)

var forms = [opCount]form{
	Ping:    {"ping", "Ping", Any, 0x0000, Ack, nil, anyTail},
	Ack:     {"ack", "ACK", Any, 0x0001, 0, nil, anyTail},
	SetBaud: {"set_baud", "Set baud rate", Any, 0x0002, Ack, baudFields, noTail},
	Nak:     {"nak", "NAK", Any, 0x0003, 0, []field{{"reason", 0, 0xFF, ""}}, noTail},

	Select:        {"select", "Select camera", Matrix, 0x1001, MonitorsAre, []field{monitorField, cameraField}, noTail},
	StepCamera:    {"step_camera", "Step camera", Matrix, 0x1002, MonitorsAre, stepFields, noTail},
	RunSequence:   {"run_sequence", "Run sequence", Matrix, 0x1003, MonitorsAre, []field{monitorField, sequenceField}, noTail},
	HoldSequence:  {"hold_sequence", "Hold sequence", Matrix, 0x1004, MonitorsAre, []field{monitorField}, noTail},
	StoreSequence: {"store_sequence", "Store sequence", Matrix, 0x1101, SequenceIs, []field{sequenceField}, stepsTail},
	SetTitle:      {"set_title", "Set title", Matrix, 0x1102, TitleIs, []field{cameraField}, textTail},
	SetClock:      {"set_clock", "Set clock", Matrix, 0x1103, StatusIs, clockFields, noTail},
	SetInput:      {"set_input", "Set up alarm input", Matrix, 0x1104, InputIs, setupFields, noTail},
	AnswerAlarm:   {"answer_alarm", "Answer alarm", Matrix, 0x1201, AlarmsAre, alarmFields, noTail},
	GetStatus:     {"get_status", "Get status", Matrix, 0x1801, StatusIs, nil, noTail},
	GetMonitors:   {"get_monitors", "Get monitors", Matrix, 0x1802, MonitorsAre, nil, noTail},
	GetAlarms:     {"get_alarms", "Get alarms", Matrix, 0x1803, AlarmsAre, nil, noTail},
	GetTitle:      {"get_title", "Get title", Matrix, 0x1804, TitleIs, []field{cameraField}, noTail},
	GetSequence:   {"get_sequence", "Get sequence", Matrix, 0x1805, SequenceIs, []field{sequenceField}, noTail},
	GetInput:      {"get_input", "Get alarm input", Matrix, 0x1806, InputIs, []field{inputField}, noTail},
	StatusIs:      {"status_is", "Status", Matrix, 0x1901, 0, statusFields, noTail},
	MonitorsAre:   {"monitors_are", "Monitors", Matrix, 0x1902, 0, []field{monitorField}, monitorsTail},
	AlarmsAre:     {"alarms_are", "Alarms", Matrix, 0x1903, 0, nil, inputsTail},
	TitleIs:       {"title_is", "Title", Matrix, 0x1904, 0, []field{cameraField}, textTail},
	SequenceIs:    {"sequence_is", "Sequence", Matrix, 0x1905, 0, []field{sequenceField}, stepsTail},
	InputIs:       {"input_is", "Alarm input", Matrix, 0x1906, 0, setupFields, noTail},

	Move:        {"move", "Move", Receiver, 0x2001, PositionIs, moveFields, noTail},
	Stop:        {"stop", "Stop", Receiver, 0x2002, PositionIs, nil, noTail},
	StorePreset: {"store_preset", "Store preset", Receiver, 0x2101, PositionIs, []field{presetField}, noTail},
	GoToPreset:  {"go_to_preset", "Go to preset", Receiver, 0x2102, PositionIs, []field{presetField}, noTail},
	ClearPreset: {"clear_preset", "Clear preset", Receiver, 0x2103, PositionIs, []field{presetField}, noTail},
	StoreTour:   {"store_tour", "Store tour", Receiver, 0x2201, TourIs, []field{tourField}, stepsTail},
	RunTour:     {"run_tour", "Run tour", Receiver, 0x2202, PositionIs, []field{tourField}, noTail},
	SetAux:      {"set_aux", "Set auxiliary", Receiver, 0x2301, PositionIs, auxFields, noTail},
	GetPosition: {"get_position", "Get position", Receiver, 0x2801, PositionIs, nil, noTail},
	GetTour:     {"get_tour", "Get tour", Receiver, 0x2802, TourIs, []field{tourField}, noTail},
	PositionIs:  {"position_is", "Position", Receiver, 0x2901, 0, positionFields, noTail},
	TourIs:      {"tour_is", "Tour", Receiver, 0x2902, 0, []field{tourField}, stepsTail},
}

// Kind returns the device that takes the command, or makes the report.
func (op Op) Kind() Kind { return forms[op].kind }

// Reply returns the report that answers a command. A report has none, and gives 0.
func (op Op) Reply() Op { return forms[op].reply }

// IsQuery reports whether op is a command that changes nothing.
func (op Op) IsQuery() bool {
	return op == Ping || op >= GetStatus && op <= GetInput || op == GetPosition || op == GetTour
}

// Steers reports whether op gives the position of a joystick, so that a newer one
// makes it needless.
func (op Op) Steers() bool { return op == Move || op == Stop }

// Relative reports whether a command would act twice if it were sent twice.
func (op Op) Relative() bool { return op == StepCamera || op == AnswerAlarm }
