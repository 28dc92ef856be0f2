package sony

import (
	"fmt"
	"strings"
)

// shape is the data that a code takes.
type shape struct {
	counts uint16 // bit n is set if n data bytes are allowed
	words  func(Message) string
}

var (
	bare      = shape{counts: 1 << 0}
	oneByte   = shape{1 << 1, hexWords}
	anyBytes  = shape{0xFFFF, hexWords}
	aTime     = shape{1 << timeSize, timeWords}
	aReading  = shape{1<<timeSize | 1<<(2*timeSize), timeWords}
	userBits  = shape{1 << timeSize, hexWords}
	aSpeed    = shape{1<<1 | 1<<2, speedWords}
	anOffset  = shape{1 << 1, func(m Message) string { return fmt.Sprintf("%.1f%%", float64(m.Data[0])/10) }}
	aSource   = shape{1 << 1, sourceWords}
	timerMode = shape{1 << 1, timerModeWords}
)

type term struct {
	name string
	shape
}

// vocabulary holds every code that is defined, those for edit points as for In.
var vocabulary = map[Code]term{
	LocalDisable:      {"Local disable", bare},
	DeviceTypeRequest: {"Device type request", bare},
	LocalEnable:       {"Local enable", bare},
	Ack:               {"ACK", bare},
	DeviceType:        {"Device type", shape{1 << 2, hexWords}},
	Nak:               {"NAK:", shape{1 << 1, func(m Message) string { return Fault(m.Data[0]).String() }}},

	Stop:           {"Stop", bare},
	Play:           {"Play", bare},
	0x2002:         {"Record", bare},
	0x2004:         {"Standby off", bare},
	0x2005:         {"Standby on", bare},
	0x200F:         {"Eject", bare},
	FastForward:    {"Fast forward", bare},
	JogForward:     {"Jog forward", aSpeed},
	VarForward:     {"Var forward", aSpeed},
	ShuttleForward: {"Shuttle forward", aSpeed},
	StepForward:    {"Frame step forward", bare},
	Rewind:         {"Rewind", bare},
	JogReverse:     {"Jog reverse", aSpeed},
	VarReverse:     {"Var reverse", aSpeed},
	ShuttleReverse: {"Shuttle reverse", aSpeed},
	StepReverse:    {"Frame step reverse", bare},
	Preroll:        {"Preroll", bare},
	CueUp:          {"Cue up", aTime},
	0x2034:         {"Sync play", bare},
	ProgramPlus:    {"Program speed plus", anOffset},
	ProgramMinus:   {"Program speed minus", anOffset},
	0x2040:         {"Preview", bare},
	0x2041:         {"Review", bare},
	0x2042:         {"Auto edit", bare},
	0x2054:         {"Anti-clog timer off", anyBytes},
	0x2055:         {"Anti-clog timer on", anyBytes},
	0x2060:         {"Full EE off", bare},
	0x2061:         {"Full EE on", bare},
	0x2063:         {"Select EE on", bare},
	0x2064:         {"Edit off", bare},
	0x2065:         {"Edit on", bare},
	0x206A:         {"Freeze off", bare},
	0x206B:         {"Freeze on", bare},

	Timer1Preset:      {"Timer-1 preset", aTime},
	TimeCodePreset:    {"Time code preset", aTime},
	UserBitsPreset:    {"User bits preset", userBits},
	Timer1Reset:       {"Timer-1 reset", bare},
	PointEntry:        {"In entry", bare},
	PointPreset:       {"In preset", aTime},
	PointLater:        {"In +1 frame", bare},
	PointEarlier:      {"In -1 frame", bare},
	PointReset:        {"In flag reset", bare},
	PointRecall:       {"In recall", bare},
	0x402D:            {"Lost lock reset", bare},
	EditPreset:        {"Edit preset", shape{1<<1 | 1<<2, hexWords}},
	PrerollTimePreset: {"Preroll time preset", aTime},
	0x4032:            {"Tape/auto select", oneByte},
	0x4033:            {"Servo reference select", oneByte},
	0x4034:            {"Head select", oneByte},
	0x4035:            {"Colour frame select", oneByte},
	TimerModeSelect:   {"Timer mode select", timerMode},
	0x4037:            {"Input check", oneByte},
	0x403A:            {"Edit field select", oneByte},
	0x403B:            {"Freeze mode select", oneByte},
	0x403E:            {"Record inhibit", anyBytes},
	AutoModeOff:       {"Auto mode off", bare},
	AutoModeOn:        {"Auto mode on", bare},
	0x4042:            {"Spot erase off", bare},
	0x4043:            {"Spot erase on", bare},
	0x4044:            {"Audio split off", bare},
	0x4045:            {"Audio split on", bare},
	0x4098:            {"Phase preset 98", anyBytes},
	0x409B:            {"Phase preset 9B", anyBytes},
	0x40A0:            {"Audio preset A0", anyBytes},
	0x40A1:            {"Audio preset A1", anyBytes},
	0x40A2:            {"Audio preset A2", anyBytes},
	0x40A8:            {"Audio preset A8", anyBytes},
	0x40A9:            {"Audio preset A9", anyBytes},
	0x40AA:            {"Audio preset AA", anyBytes},
	0x40B8:            {"Key map", anyBytes},
	0x40F8:            {"Idle timer F8", shape{1 << 2, hexWords}},
	0x40FA:            {"Idle timer FA", shape{1 << 2, hexWords}},

	GeneratorSense:   {"Generator sense", oneByte},
	CurrentTimeSense: {"Current time sense:", aSource},
	PointSense:       {"In sense", bare},
	StatusSense:      {"Status sense:", shape{1 << 1, windowWords}},
	SpeedSense:       {"Speed sense", bare},
	EditPresetSense:  {"Edit preset sense", shape{1<<0 | 1<<1, hexWords}},
	PrerollTimeSense: {"Preroll time sense", bare},
	TimerModeSense:   {"Timer mode sense", bare},

	Timer1Data:        {"Timer-1", aReading},
	Timer2Data:        {"Timer-2", aReading},
	LTCData:           {"LTC", aReading},
	LTCUserBits:       {"LTC user bits", userBits},
	VITCData:          {"VITC", aReading},
	VITCUserBits:      {"VITC user bits", userBits},
	GeneratorData:     {"Generator time", aReading},
	GeneratorUserBits: {"Generator user bits", userBits},
	TimeMissing:       {"Time data missing", bare},
	PointData:         {"In point", aTime},
	CorrectedLTCData:  {"Corrected LTC", aReading},
	0x7015:            {"Held LTC user bits", userBits},
	HeldVITCData:      {"Held VITC", aReading},
	0x7017:            {"Held VITC user bits", userBits},
	StatusData:        {"Status:", shape{0xFFFF, func(m Message) string { return statusWords(m, 0) }}},
	SpeedData:         {"Commanded speed", aSpeed},
	EditPresetData:    {"Edit preset is", anyBytes},
	PrerollTimeData:   {"Preroll time", aTime},
	TimerModeData:     {"Timer mode is", timerMode},
}

// Defined reports whether the code is known, and has a count that it allows.
func (m Message) Defined() bool {
	code, _ := m.Code.Point()
	return vocabulary[code].counts>>m.Count&1 != 0
}

// String puts the message into words.
func (m Message) String() string {
	code, point := m.Code.Point()
	term, known := vocabulary[code]
	if point != In {
		term.name = [...]string{Out: "Out", AudioIn: "Audio in", AudioOut: "Audio out"}[point] + term.name[len("In"):]
	}
	switch register, loads := m.Effect(); {
	case !known:
		return fmt.Sprintf("Undefined command %X%X.%02X", m.Code.Group(), m.Count, byte(m.Code))
	case !m.Defined():
		return fmt.Sprintf("%s with the wrong count of data bytes, %d", strings.TrimSuffix(term.name, ":"), m.Count)
	case loads && register < 0:
		return "Load effect, with digits that are not decimal"
	case loads:
		return fmt.Sprintf("Load effect %d", register)
	case m.Count == 0:
		return strings.TrimSuffix(term.name, ":")
	default:
		return term.name + " " + term.words(m)
	}
}

func hexWords(m Message) string { return fmt.Sprintf("% X", m.Data[:m.Count]) }

func speedWords(m Message) string {
	if m.Speed() == 0 {
		return "still"
	}
	return fmt.Sprintf("%gx", float64(m.Speed())/PlaySpeed)
}

func timeWords(m Message) string {
	t, drop := m.Time()
	words := t.String()
	if drop {
		words += " drop frame"
	}
	if m.Count > timeSize {
		words += fmt.Sprintf(", user bits % X", m.Data[timeSize:m.Count])
	}
	return words
}

func sourceWords(m Message) string {
	return bitWords(m.Data[0], "LTC", "VITC", "Timer-1", "Timer-2", "LTC user bits", "VITC user bits")
}

func windowWords(m Message) string {
	first, count := WindowOf(m.Data[0])
	return fmt.Sprintf("%d from byte %d", count, first)
}

func timerModeWords(m Message) string {
	names := map[byte]string{
		ModeTimeCode: "time code", ModeTimer1: "Timer-1", ModeTimer2: "Timer-2", ModePanel: "as on the panel",
	}
	if name, known := names[m.Data[0]]; known {
		return name
	}
	return hexWords(m)
}

const noBits = "none"

// bitWords lists the names, lowest bit first, of the bits that are set.
func bitWords(bits byte, names ...string) string {
	var set []string
	for i, name := range names {
		if bits>>i&1 != 0 && name != "" {
			set = append(set, name)
		}
	}
	if len(set) == 0 {
		return noBits
	}
	return strings.Join(set, ", ")
}
