package albertlink

import "strings"

// Job is a call of the box's operating system: one byte, then its arguments.
// There is no acknowledgement, and a job with no result is not answered.
type Job byte

// The jobs.
const (
	JobBlank          Job = 0
	JobVersion        Job = 1
	JobReset          Job = 2
	JobNameCode       Job = 3
	JobCodeName       Job = 4
	JobMultipleSetup  Job = 5
	JobMultipleRead   Job = 6
	JobMultipleServer Job = 7
	JobCredits        Job = 9
	JobWriteMotors    Job = 10
	JobReadMotors     Job = 11
	JobMotorForward   Job = 12
	JobMotorReverse   Job = 13
	JobMotorHalt      Job = 14
	JobMotorPower     Job = 15
	JobWriteOutputs   Job = 20
	JobOutputPower    Job = 21
	JobGetSensors     Job = 22
	JobCheckSensors   Job = 23
	JobSetBitHigh     Job = 28
	JobSetBitLow      Job = 29
	JobReadADC        Job = 40
	JobReadADCs       Job = 41
	JobForcedADCRead  Job = 42
	JobHighResADC     Job = 44
	JobLowResADC      Job = 45
	JobReadResolution Job = 47
	JobDownloadData   Job = 50
	JobUploadData     Job = 52
	JobExecuteCode    Job = 54
	JobStoreByte      Job = 55
	JobReadByte       Job = 56
	JobReadRAMSize    Job = 57
	JobReadTopmem     Job = 62
	JobWriteTopmem    Job = 63
	JobReadLomem      Job = 64
	JobWriteLomem     Job = 65
	JobReadHimem      Job = 66
	JobWriteHimem     Job = 67
	JobReadInputs     Job = 90
	JobReadBit        Job = 91
	JobReadOutputs    Job = 92

	// JobAlbertLink is the number that our box gives the engine. A real one
	// picks its own, so a host asks for it by name.
	JobAlbertLink Job = 100
)

// Arguments of jobs.
const (
	SoftReset   = 254
	HardReset   = 255 // also wipes the memory
	StopServing = 123 // ends MultipleServer
)

// EngineName is the name of the job that starts AlbertLink.
const EngineName = "AlbertLink"

// form describes one job or event.
type form struct {
	name    string
	request Layout // from the side that opens it
	answer  Layout // from the other side, at once
}

var jobs = [256]form{
	JobBlank:          {name: "Blank"},
	JobVersion:        {name: "Version", answer: word},
	JobReset:          {name: "Reset", request: oneByte},
	JobNameCode:       {name: "NameCode", request: line, answer: oneByte},
	JobCodeName:       {name: "CodeName", request: oneByte, answer: line},
	JobMultipleSetup:  {name: "MultipleSetup", request: choices},
	JobMultipleRead:   {name: "MultipleRead", answer: block},
	JobMultipleServer: {name: "MultipleServer", answer: block},
	JobCredits:        {name: "Credits", answer: text},
	JobWriteMotors:    {name: "WriteMotors", request: oneByte},
	JobReadMotors:     {name: "ReadMotors", answer: oneByte},
	JobMotorForward:   {name: "MotorForward", request: oneByte},
	JobMotorReverse:   {name: "MotorReverse", request: oneByte},
	JobMotorHalt:      {name: "MotorHalt", request: oneByte},
	JobMotorPower:     {name: "MotorPower", request: oneByte + oneByte + oneByte},
	JobWriteOutputs:   {name: "WriteOutputs", request: oneByte},
	JobOutputPower:    {name: "OutputPower", request: oneByte + oneByte + oneByte},
	JobGetSensors:     {name: "GetSensors", answer: sensorIDs},
	JobCheckSensors:   {name: "CheckSensors", answer: sensorIDs},
	JobSetBitHigh:     {name: "SetBitHigh", request: oneByte},
	JobSetBitLow:      {name: "SetBitLow", request: oneByte},
	JobReadADC:        {name: "ReadADC", request: oneByte, answer: block},
	JobReadADCs:       {name: "ReadADCs", answer: block},
	JobForcedADCRead:  {name: "ForcedADCRead", request: oneByte, answer: block},
	JobHighResADC:     {name: "HighResADC"},
	JobLowResADC:      {name: "LowResADC"},
	JobReadResolution: {name: "ReadResolution", answer: oneByte},
	JobDownloadData:   {name: "DownloadData", request: word + word + counted},
	JobUploadData:     {name: "UploadData", request: word + word, answer: block},
	JobExecuteCode:    {name: "ExecuteCode", request: word + oneByte + oneByte + oneByte, answer: oneByte},
	JobStoreByte:      {name: "StoreByte", request: word + oneByte},
	JobReadByte:       {name: "ReadByte", request: word, answer: oneByte},
	JobReadRAMSize:    {name: "ReadRAMSize", answer: word},
	JobReadTopmem:     {name: "ReadTopmem", answer: word},
	JobWriteTopmem:    {name: "WriteTopmem", request: word},
	JobReadLomem:      {name: "ReadLomem", answer: word},
	JobWriteLomem:     {name: "WriteLomem", request: word},
	JobReadHimem:      {name: "ReadHimem", answer: word},
	JobWriteHimem:     {name: "WriteHimem", request: word},
	JobReadInputs:     {name: "ReadInputs", answer: oneByte},
	JobReadBit:        {name: "ReadBit", request: oneByte, answer: oneByte},
	JobReadOutputs:    {name: "ReadOutputs", answer: oneByte},
	JobAlbertLink:     {name: EngineName},

	// The box has these too, but their layouts are not known.
	16: {name: "PatchMF"},
	30: {name: "ReadADCReg"}, 31: {name: "WriteADCReg"},
	32: {name: "ReadACIAReg"}, 33: {name: "WriteACIAReg"},
	34: {name: "ReadVIAReg"}, 35: {name: "WriteVIAReg"},
	36: {name: "SetVIAHigh"}, 37: {name: "SetVIALow"},
	59: {name: "ExtendCall"}, 60: {name: "SetClock"}, 61: {name: "ReadClock"},
}

// String returns the job's name, or "" for a number that is not in use.
func (j Job) String() string { return jobs[j].name }

// JobNamed returns the job of that name in any case, or 0.
func JobNamed(name string) Job {
	for j := range jobs {
		if strings.EqualFold(jobs[j].name, name) && name != "" {
			return Job(j)
		}
	}
	return JobBlank
}

// Request returns the layout of the job's arguments.
func (j Job) Request() Layout { return jobs[j].request }

// Answer returns the layout of its result.
func (j Job) Answer() Layout { return jobs[j].answer }
