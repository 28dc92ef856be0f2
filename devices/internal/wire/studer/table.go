package studer

// row is one line of the manual's tables.
type row struct {
	mnemonic string
	words    string
	form     form
	choices  map[int]string // if set, the only values there are, and their words
	needs    Features
}

var (
	offOn     = map[int]string{0: "off", 1: "on"}
	sources   = map[int]string{FromTimeCode: "time code", FromTapeTimer: "tape timer"}
	capstans  = map[int]string{0: "internal", 1: "external"}
	speeds    = map[int]string{Speed3_75: "3.75 ips", Speed7_5: "7.5 ips", Speed15: "15 ips", Speed30: "30 ips"}
	monitors  = map[int]string{Repro: "repro", Sync: "sync", Input: "input"}
	autoInput = map[int]string{InputInRecord: "record", InputUnlessPlay: "mode A", InputWhenReady: "mode B"}
	rehearse  = map[int]string{AllSafe: "all safe", Rehearsing: "rehearse", AllReady: "ready"}
	validity  = map[int]string{CodeValid: "valid", CodeInvalid: "not valid"}
	codeRates = map[int]string{Rate24: "24", Rate25: "25", Rate30: "30", Rate29_97: "29.97"}
	colours   = map[int]string{Yellow: "yellow", Magnetic: "magnetic"}
)

var keywords = map[Keyword]row{
	Read:           {"READ", "Read", noValue, nil, 0},
	Response:       {"IFRE", "Response", noValue, nil, 0},
	Stop:           {"STOP", "Stop", noValue, nil, 0},
	VariablePlay:   {"VAPL", "Variable play", rateForm, nil, 0},
	Play:           {"PLAY", "Play", noValue, nil, 0},
	AudibleFast:    {"AFST", "Audible shuttle", shuttleForm, nil, 0},
	Shuttle:        {"SHUT", "Shuttle", shuttleForm, nil, 0},
	SetCapstan:     {"CAPS", "Capstan reference", byteForm, capstans, 0},
	SetRehearse:    {"REHS", "Record mode", rehearseForm, rehearse, 0},
	PunchIn:        {"RSTB", "Punch in", noValue, nil, 0},
	PunchOut:       {"REEX", "Punch out", noValue, nil, 0},
	SetTimerSource: {"TACS", "Timer source", byteForm, sources, 0},
	Locate:         {"TASE", "Locate", timeForm, nil, 0},
	SetSpeed:       {"FISS", "Speed", byteForm, speeds, 0},
	Preset:         {"PRST", "Preset the timer", presetForm, nil, 0},
	Forward:        {"FFOR", "Wind forward", noValue, nil, 0},
	Rewind:         {"FREV", "Rewind", noValue, nil, 0},
	SetReady:       {"RECS", "Ready", tracksForm, nil, 0},
	SetMute:        {"AUAS", "Mute", byteForm, offOn, 0},
	SetLifter:      {"TLDS", "Lifter defeat", flagForm, offOn, 0},
	SetMonitor:     {"MONS", "Monitor", byteForm, monitors, 0},
	SetAutoInput:   {"SYIS", "Auto input", byteForm, autoInput, 0},
	SetLockout:     {"LLOS", "Local lockout", byteForm, offOn, 0},

	SetLeaderOffset:   {"LEOF", "Leader offset", byteForm, nil, LeaderSensor},
	CalibrateColour:   {"CALY", "Set tape colour", noValue, nil, LeaderSensor},
	SetStartControl:   {"STCN", "Start control", byteForm, offOn, LeaderSensor},
	SetLeaderStop:     {"LEAD", "Leader stop", byteForm, offOn, LeaderSensor},
	SetVerticalLifter: {"VLIF", "Vertical lifter", byteForm, offOn, LeaderSensor},
}

var tallies = map[Tally]row{
	MachineType:   {"VTYP", "Machine type", byteForm, nil, 0},
	EquipmentType: {"ETYP", "Equipment type", textForm, nil, 0},
	InternalCode:  {"INTC", "Time code on tape", byteForm, validity, TimeCode},
	Timer:         {"TATI", "Timer", timeForm, nil, 0},
	Capstan:       {"CRET", "Capstan reference", byteForm, capstans, 0},
	Rehearse:      {"REHT", "Record mode", byteForm, rehearse, 0},
	Recording:     {"CRES", "Recording", tracksForm, nil, 0},
	TimerSource:   {"TACT", "Timer source", byteForm, sources, 0},
	Speed:         {"FIST", "Speed", byteForm, speeds, 0},
	Motion:        {"TMST", "Motion", motionForm, nil, 0},
	Velocity:      {"VELT", "Velocity", rateForm, nil, 0},
	Ready:         {"RECT", "Ready", tracksForm, nil, 0},
	Mute:          {"AUAT", "Mute", byteForm, offOn, 0},
	Lifter:        {"TLDT", "Lifter defeat", byteForm, offOn, 0},
	Monitor:       {"MONT", "Monitor", byteForm, monitors, 0},
	AutoInput:     {"SYIT", "Auto input", byteForm, autoInput, 0},
	ExternalCode:  {"EXTC", "External time code", byteForm, validity, TimeCode},
	Lockout:       {"LLOT", "Local lockout", byteForm, offOn, 0},
	CodeRate:      {"TCAT", "Time code rate", byteForm, codeRates, TimeCodeRate},

	LeaderOffset:   {"LOFT", "Leader offset", byteForm, nil, LeaderSensor},
	TapeColour:     {"YELT", "Tape colour", byteForm, colours, LeaderSensor},
	StartControl:   {"STCT", "Start control", byteForm, offOn, LeaderSensor},
	LeaderStop:     {"LEAT", "Leader stop", byteForm, offOn, LeaderSensor},
	VerticalLifter: {"VLIT", "Vertical lifter", byteForm, offOn, LeaderSensor},
}

// The codes that the manual names, but marks as missing from every model.
var (
	absentKeywords = map[Keyword]string{
		0x20: "CNOP", 0x21: "CRESET", 0x24: "TSCE", 0x26: "EXPR", 0x27: "DEEV", 0x28: "CLEV", 0x29: "CERR", 0x3F: "CEXT",
		0x44: "STEP", 0x4F: "LPRS", 0x50: "SYNC", 0x51: "LOCK", 0x52: "LPRS", 0x53: "CHAS", 0x58: "TARL", 0x70: "LKMS",
		0x72: "ESYS", 0x7C: "PLMS",
	}
	absentTallies = map[Tally]string{
		0x23: "TIME", 0x24: "TTIM", 0x26: "EBST", 0x27: "VMST", 0x3F: "CIEX", 0x43: "SETC", 0x44: "INUB", 0x4E: "SVTY",
		0x4F: "PRDU", 0x50: "SPNT", 0x51: "LKTT", 0x5A: "TLTH", 0x5C: "SLAC", 0x5D: "LKDE", 0x60: "TMPT", 0x70: "LKMT",
		0x72: "ESYT", 0x75: "EXUB", 0x76: "SLRT", 0x77: "ROFT", 0x78: "AOFT", 0x79: "STLT", 0x7C: "PLMT",
	}
)
