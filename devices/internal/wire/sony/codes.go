package sony

// Code is the first two bytes of a frame, with the count left out: the cue that
// is sent as 24 31 is 0x2031.
type Code uint16

// Group is the high half of a frame's first byte.
type Group uint8

// The groups.
const (
	SystemGroup      Group = 0
	SystemReplyGroup Group = 1
	TransportGroup   Group = 2
	PresetGroup      Group = 4
	SenseGroup       Group = 6
	SenseReplyGroup  Group = 7
)

// Group returns the group of a code.
func (c Code) Group() Group { return Group(c >> 12) }

// IsReply reports whether it is a deck that sends this code.
func (c Code) IsReply() bool { return c.Group() == SystemReplyGroup || c.Group() == SenseReplyGroup }

// IsQuery reports whether a request is answered with data, and changes nothing.
func (c Code) IsQuery() bool { return c.Group() == SenseGroup || c == DeviceTypeRequest }

// The codes that something here acts on. The vocabulary names the rest.
const (
	LocalDisable      Code = 0x000C
	DeviceTypeRequest Code = 0x0011
	LocalEnable       Code = 0x001D

	Ack        Code = 0x1001
	DeviceType Code = 0x1011
	Nak        Code = 0x1012

	Stop           Code = 0x2000
	Play           Code = 0x2001
	FastForward    Code = 0x2010
	JogForward     Code = 0x2011
	VarForward     Code = 0x2012
	ShuttleForward Code = 0x2013
	StepForward    Code = 0x2014
	Rewind         Code = 0x2020
	JogReverse     Code = 0x2021
	VarReverse     Code = 0x2022
	ShuttleReverse Code = 0x2023
	StepReverse    Code = 0x2024
	Preroll        Code = 0x2030
	CueUp          Code = 0x2031
	ProgramPlus    Code = 0x2038
	ProgramMinus   Code = 0x2039

	Timer1Preset      Code = 0x4000
	TimeCodePreset    Code = 0x4004
	UserBitsPreset    Code = 0x4005
	Timer1Reset       Code = 0x4008
	EditPreset        Code = 0x4030
	PrerollTimePreset Code = 0x4031
	TimerModeSelect   Code = 0x4036
	AutoModeOff       Code = 0x4040
	AutoModeOn        Code = 0x4041

	GeneratorSense   Code = 0x600A
	CurrentTimeSense Code = 0x600C
	StatusSense      Code = 0x6020
	SpeedSense       Code = 0x602E
	EditPresetSense  Code = 0x6030
	PrerollTimeSense Code = 0x6031
	TimerModeSense   Code = 0x6036

	Timer1Data        Code = 0x7000
	Timer2Data        Code = 0x7001
	LTCData           Code = 0x7004
	LTCUserBits       Code = 0x7005
	VITCData          Code = 0x7006
	VITCUserBits      Code = 0x7007
	GeneratorData     Code = 0x7008
	GeneratorUserBits Code = 0x7009
	TimeMissing       Code = 0x700D
	CorrectedLTCData  Code = 0x7014
	HeldVITCData      Code = 0x7016
	StatusData        Code = 0x7020
	SpeedData         Code = 0x702E
	EditPresetData    Code = 0x7030
	PrerollTimeData   Code = 0x7031
	TimerModeData     Code = 0x7036
)

// Point is one of a deck's four edit points.
type Point uint8

// The edit points, in the order of their codes and their status bits.
const (
	In Point = iota
	Out
	AudioIn
	AudioOut

	// Points is how many there are.
	Points = 4
)

// The codes for the In point. Those of the other points follow them, and the
// two shifts alternate.
const (
	PointEntry   Code = 0x4010
	PointPreset  Code = 0x4014
	PointLater   Code = 0x4018
	PointEarlier Code = 0x4019
	PointReset   Code = 0x4020
	PointRecall  Code = 0x4024
	PointSense   Code = 0x6010
	PointData    Code = 0x7010
)

// Point takes apart a code that concerns an edit point: it returns the same code
// for the In point, and the point. Any other code is returned as it is.
func (c Code) Point() (Code, Point) {
	if shift := c - PointLater; shift < 2*Points {
		return PointLater + shift%2, Point(shift / 2)
	}
	switch first := c - c%Points; first {
	case PointEntry, PointPreset, PointReset, PointRecall, PointSense, PointData:
		return first, Point(c % Points)
	default:
		return c, In
	}
}
