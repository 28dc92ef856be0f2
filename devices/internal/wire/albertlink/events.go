package albertlink

// Either side opens an event with its code, waits for the other's 00, and then
// sends the payload. If both open at once the host wins: it skips the box's code.

// Acknowledge lets the other side go on with its event.
const Acknowledge = 0x00

// BoxEvent is an event that the box opens.
type BoxEvent byte

// The events of the box.
const (
	BoxFile     BoxEvent = 1 // channel, name
	BoxClose    BoxEvent = 2 // channel
	BoxStore    BoxEvent = 3 // channel, data
	BoxTrace    BoxEvent = 4 // the line; or with NewTrace the procedure and line number
	BoxPrint    BoxEvent = 5
	BoxError    BoxEvent = 6 // procedure, message, line
	BoxAsk      BoxEvent = 7 // type, prompt
	BoxInkey    BoxEvent = 8
	BoxCmd      BoxEvent = 9 // ready for a command
	BoxBuild    BoxEvent = 10
	BoxEdit     BoxEvent = 11
	BoxQuit     BoxEvent = 12
	BoxTraceFl  BoxEvent = 13
	BoxLoad     BoxEvent = 14 // file
	BoxSave     BoxEvent = 15 // file, procedure
	BoxControl  BoxEvent = 16
	BoxRtc      BoxEvent = 17
	BoxPrinter  BoxEvent = 18
	BoxAltered  BoxEvent = 19
	BoxCustom   BoxEvent = 20
	BoxCustom2  BoxEvent = 21
	BoxCustomfn BoxEvent = 22
	BoxPrompt   BoxEvent = 23
)

var boxEvents = [256]form{
	BoxFile:     {name: "File", request: oneByte + line},
	BoxClose:    {name: "Close", request: oneByte},
	BoxStore:    {name: "Store", request: oneByte + text},
	BoxTrace:    {name: "Trace", request: line},
	BoxPrint:    {name: "Print", request: text},
	BoxError:    {name: "Error", request: line + line + line},
	BoxAsk:      {name: "Ask", request: oneByte + line},
	BoxInkey:    {name: "Inkey", answer: oneByte},
	BoxCmd:      {name: "Cmd"},
	BoxBuild:    {name: "Build", request: line},
	BoxEdit:     {name: "Edit", request: line},
	BoxQuit:     {name: "Quit"},
	BoxTraceFl:  {name: "TraceFl", request: oneByte},
	BoxLoad:     {name: "Load", request: line},
	BoxSave:     {name: "Save", request: line + line},
	BoxControl:  {name: "Control", request: oneByte, answer: oneByte},
	BoxRtc:      {name: "Rtc", answer: clock},
	BoxPrinter:  {name: "Printer", request: text},
	BoxAltered:  {name: "Altered", request: oneByte},
	BoxCustom:   {name: "Custom", request: text},
	BoxCustom2:  {name: "Custom2", request: text},
	BoxCustomfn: {name: "Customfn", request: line, answer: oneByte},
	BoxPrompt:   {name: "Prompt", request: line},
}

// HostEvent is an event that the host opens.
type HostEvent byte

// The events of the host.
const (
	HostSetup        HostEvent = 1
	HostList         HostEvent = 2
	HostNameCode     HostEvent = 3 // the one event that is not acknowledged
	HostGet          HostEvent = 4 // label mode, name
	HostPut          HostEvent = 5
	HostEscape       HostEvent = 6
	HostQuit         HostEvent = 7
	HostCmd          HostEvent = 8
	HostGetPorts     HostEvent = 9
	HostGetPS        HostEvent = 10
	HostSteadyLine   HostEvent = 11 // label mode, line
	HostTraceFl      HostEvent = 12
	HostSetPort      HostEvent = 13 // bits to set, bits to keep
	HostError        HostEvent = 14
	HostVersion      HostEvent = 15
	HostSleep        HostEvent = 16
	HostCheckSensors HostEvent = 17
	HostAskBack      HostEvent = 18
	HostReadLabels   HostEvent = 19
	HostWriteLabel   HostEvent = 20 // source, label, soft
	HostFreeMem      HostEvent = 21
	HostTraceCont    HostEvent = 22
	HostClock        HostEvent = 23
	HostPromptBack   HostEvent = 24
	HostFileBack     HostEvent = 25
)

var hostEvents = [256]form{
	HostSetup:        {name: "Setup", request: oneByte},
	HostList:         {name: "List", answer: names},
	HostNameCode:     {name: "NameCode", request: line, answer: oneByte},
	HostGet:          {name: "Get", request: oneByte + line, answer: oldBody},
	HostPut:          {name: "Put", request: line + body, answer: oneByte},
	HostEscape:       {name: "Escape"},
	HostQuit:         {name: "Quit"},
	HostCmd:          {name: "Cmd", request: line},
	HostGetPorts:     {name: "GetPorts", answer: ports},
	HostGetPS:        {name: "GetPS", answer: ports + sensorIDs},
	HostSteadyLine:   {name: "SteadyLine", request: oneByte + line, answer: line},
	HostTraceFl:      {name: "TraceFl", request: oneByte},
	HostSetPort:      {name: "SetPort", request: oneByte + oneByte},
	HostError:        {name: "Error", request: line},
	HostVersion:      {name: "Version", answer: line},
	HostSleep:        {name: "Sleep"},
	HostCheckSensors: {name: "CheckSensors", answer: sensorIDs},
	HostAskBack:      {name: "AskBack", request: line},
	HostReadLabels:   {name: "ReadLabels", answer: labels},
	HostWriteLabel:   {name: "WriteLabel", request: line + line + oneByte, answer: oneByte},
	HostFreeMem:      {name: "FreeMem", answer: word},
	HostTraceCont:    {name: "TraceCont"},
	HostClock:        {name: "Clock", request: oneByte},
	HostPromptBack:   {name: "PromptBack"},
	HostFileBack:     {name: "FileBack", request: oneByte},
}

// String returns the event's name, or "" for a code that is not in use.
func (e BoxEvent) String() string { return boxEvents[e].name }

// Request returns the layout of the box's payload.
func (e BoxEvent) Request(flags Flags) Layout {
	if e == BoxTrace && flags&NewTrace != 0 {
		return line + word
	}
	return boxEvents[e].request
}

// Answer returns the layout of what the host sends back at once.
func (e BoxEvent) Answer(flags Flags) Layout {
	if e == BoxTrace && flags&NewTrace != 0 {
		return oneByte // 1 holds the program until TraceCont
	}
	return boxEvents[e].answer
}

// String returns the event's name, or "" for a code that is not in use.
func (e HostEvent) String() string { return hostEvents[e].name }

// Request returns the layout of the host's payload.
func (e HostEvent) Request() Layout { return hostEvents[e].request }

// Answer returns the layout of what the box sends back at once.
func (e HostEvent) Answer(flags Flags) Layout {
	if e == HostGet && flags&LineCount != 0 {
		return found + word + body
	}
	return hostEvents[e].answer
}

// Notice is a whole event of the box.
type Notice struct {
	Event BoxEvent `json:"event"`
	Payload
}

// Fits reports whether a host with these flags can be sent the event.
func (n Notice) Fits(flags Flags) bool {
	switch n.Event {
	case BoxTrace:
		return (len(n.Data) > 0) == (flags&NewTrace != 0)
	case BoxAltered:
		return flags&ReportChanges != 0
	case BoxCustom, BoxCustom2, BoxCustomfn:
		return flags&CustomCommands != 0
	case BoxPrompt:
		return flags&Prompts != 0
	default:
		return true
	}
}

// Request is a whole event of the host.
type Request struct {
	Event HostEvent `json:"event"`
	Payload
}
