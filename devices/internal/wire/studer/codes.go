// Package studer is the ESbus dialect of Studer's analogue tape recorders: the
// keywords and tallies inside the blocks that package esbus carries.
package studer

// MaxMessage is the longest message that a recorder takes: its buffer of 128
// bytes also holds the count and the checksum.
const MaxMessage = 126

// Keyword is a command. A user-defined one has UDEF in its high byte.
type Keyword uint16

// Tally is something that a recorder can be asked. A user-defined one has UDND
// in its high byte.
type Tally uint16

// userDefined is both UDEF and UDND. A count follows it, then the code and its value.
const userDefined = 0x3E

// The keywords that at least one model has.
const (
	Read           Keyword = 0x22
	Response       Keyword = 0x23
	Stop           Keyword = 0x41
	VariablePlay   Keyword = 0x42
	Play           Keyword = 0x43
	AudibleFast    Keyword = 0x45
	Shuttle        Keyword = 0x46
	SetCapstan     Keyword = 0x49
	SetRehearse    Keyword = 0x4A
	PunchIn        Keyword = 0x4B
	PunchOut       Keyword = 0x4C
	SetTimerSource Keyword = 0x4D
	Locate         Keyword = 0x4E
	SetSpeed       Keyword = 0x59
	Preset         Keyword = 0x60
	Forward        Keyword = 0x61
	Rewind         Keyword = 0x62
	SetReady       Keyword = 0x64
	SetMute        Keyword = 0x66
	SetLifter      Keyword = 0x67
	SetMonitor     Keyword = 0x71
	SetAutoInput   Keyword = 0x73
	SetLockout     Keyword = 0x7A

	SetLeaderOffset   Keyword = userDefined<<8 | 0x5B
	CalibrateColour   Keyword = userDefined<<8 | 0x5C
	SetStartControl   Keyword = userDefined<<8 | 0x5D
	SetLeaderStop     Keyword = userDefined<<8 | 0x5E
	SetVerticalLifter Keyword = userDefined<<8 | 0x5F
)

// The tallies that at least one model has. That of a setting has the code of the
// keyword that sets it.
const (
	MachineType   Tally = 0x21
	EquipmentType Tally = 0x22
	InternalCode  Tally = 0x41
	Timer         Tally = 0x46
	Capstan       Tally = 0x49
	Rehearse      Tally = 0x4A
	Recording     Tally = 0x4B
	TimerSource   Tally = 0x4D
	Speed         Tally = 0x59
	Motion        Tally = 0x61
	Velocity      Tally = 0x62
	Ready         Tally = 0x64
	Mute          Tally = 0x66
	Lifter        Tally = 0x67
	Monitor       Tally = 0x71
	AutoInput     Tally = 0x73
	ExternalCode  Tally = 0x74
	Lockout       Tally = 0x7A
	CodeRate      Tally = 0x7B

	LeaderOffset   Tally = userDefined<<8 | 0x5B
	TapeColour     Tally = userDefined<<8 | 0x5C
	StartControl   Tally = userDefined<<8 | 0x5D
	LeaderStop     Tally = userDefined<<8 | 0x5E
	VerticalLifter Tally = userDefined<<8 | 0x5F
)

// The values of keywords and tallies, other than 0 for off and 1 for on.
const (
	AudioRecorder = 3 // MachineType

	CodeValid   = 0 // InternalCode, ExternalCode
	CodeInvalid = 1

	AllSafe    = 0 // Rehearse
	Rehearsing = 4
	AllReady   = 5 // as a tally: some track is ready

	FromTimeCode  = 0 // TimerSource
	FromTapeTimer = 2

	Speed3_75 = 0x20 // Speed, in inches a second
	Speed7_5  = 0x30
	Speed15   = 0x40
	Speed30   = 0x50

	Repro = 1 // Monitor
	Sync  = 2
	Input = 3

	InputInRecord   = 0 // AutoInput
	InputUnlessPlay = 1 // Studer's mode A
	InputWhenReady  = 2 // Studer's mode B

	Rate24    = 0x00 // CodeRate, in frames a second
	Rate25    = 0x01
	Rate30    = 0x02
	Rate29_97 = 0x12

	Yellow   = 0 // TapeColour
	Magnetic = 1
)

// Rates of motion are signed, and count in 65536ths of play at the nominal speed.
const (
	PlayRate     = 0x010000
	SlowestPlay  = 0x00A5FE
	FastestPlay  = 0x018AD0
	HighestRate  = 0x7FFFFF
	LowestRate   = -0x800000
	shuttleSlack = 0xFF // the last byte of a shuttle rate does not count
)

// ShuttleLimits returns the fastest shuttle each way at a nominal speed.
func ShuttleLimits(speed int) (reverse, forward int) {
	switch speed {
	case Speed3_75:
		return LowestRate, HighestRate &^ shuttleSlack
	case Speed7_5:
		return -0x52AC00, 0x52AC00
	case Speed15:
		return -0x295600, 0x295600
	default:
		return -0x14AB00, 0x14AB00
	}
}

// Result is how a motion is getting on.
type Result uint8

// The second byte of the Motion tally.
const (
	Trying Result = iota
	Successful
	Failure
)

// MotionValue returns the value of the Motion tally.
func MotionValue(motion Keyword, result Result) int { return int(motion)<<8 | int(result) }

// SplitMotion is the reverse of MotionValue.
func SplitMotion(value int) (Keyword, Result) { return Keyword(value >> 8), Result(value) }

// Features is a set of the things that only some models have.
type Features uint8

// The features.
const (
	ReversePlay  Features = 1 << iota
	TimeCode              // INTC, EXTC, and time code as the timer's source
	TimeCodeRate          // TCAT
	LeaderSensor          // the user-defined keywords and tallies
	Multitrack            // track maps of three bytes
)

// Has reports whether f holds all of others.
func (f Features) Has(others Features) bool { return f&others == others }

// Takes reports whether a model with these features has a keyword.
func (f Features) Takes(k Keyword) bool {
	row, known := keywords[k]
	return known && f.Has(row.needs)
}

// Tells reports whether a model with these features has a tally.
func (f Features) Tells(t Tally) bool {
	row, known := tallies[t]
	return known && f.Has(row.needs)
}
