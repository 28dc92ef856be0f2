package sony

import (
	"cmp"
	"strings"
)

// StatusSize is how many status bytes have a meaning.
const StatusSize = 10

// Status is what a deck says of itself.
type Status [StatusSize]byte

// Flag is one bit of a [Status]: the index of its byte, then its mask.
type Flag uint16

// The flags that something here sets or reads. statusNames has them all.
const (
	Local       Flag = 0x0_01
	CassetteOut Flag = 0x0_20

	Playing     Flag = 0x1_01
	Recording   Flag = 0x1_02
	Forwarding  Flag = 0x1_04
	Rewinding   Flag = 0x1_08
	Ejecting    Flag = 0x1_10
	Stopped     Flag = 0x1_20
	Standby     Flag = 0x1_80
	CueComplete Flag = 0x2_01
	Still       Flag = 0x2_02
	Reverse     Flag = 0x2_04
	Var         Flag = 0x2_08
	Jog         Flag = 0x2_10
	Shuttle     Flag = 0x2_20
	Override    Flag = 0x2_40
	ServoLock   Flag = 0x2_80

	AutoMode Flag = 0x3_80
	Cueing   Flag = 0x4_01

	SystemAlarm Flag = 0x8_02
	ServoAlarm  Flag = 0x8_04
	TapeEnd     Flag = 0x8_10
)

// Byte returns the index of the status byte that holds the flag.
func (f Flag) Byte() int { return int(f >> 8) }

// Flag returns the flag which says that an edit point is set.
func (p Point) Flag() Flag { return 0x3_00 | 1<<p }

// Set raises flags.
func (s *Status) Set(flags ...Flag) {
	for _, f := range flags {
		s[f.Byte()] |= byte(f)
	}
}

// SetIf raises a flag on a condition.
func (s *Status) SetIf(condition bool, f Flag) {
	if condition {
		s.Set(f)
	}
}

// Has reports whether a flag is up.
func (s *Status) Has(f Flag) bool { return s[f.Byte()]&byte(f) != 0 }

// SetEditPreset shows the two data bytes of an EditPreset in the status.
func (s *Status) SetEditPreset(preset [2]byte) {
	const (
		presetByte      = 5
		modeVideoAnalog = 0x73 // insert, assemble, video, A2 and A1 keep their places
		digitalAudio    = 0x0F
	)
	s[presetByte] = preset[0]&modeVideoAnalog | preset[1]&digitalAudio
}

// Update takes in a StatusData whose bytes start at first.
func (s *Status) Update(first int, reply Message) {
	copy(s[min(first, StatusSize):], reply.Data[:reply.Count])
}

// statusNames names the bits of each byte, lowest first.
var statusNames = [StatusSize][]string{
	{"local", "", "", "", "reference missing", "cassette out"},
	{"play", "record", "fast forward", "rewind", "eject", "stop", "tension release", "standby"},
	{"cue complete", "still", "reverse", "var", "jog", "shuttle", "speed override", "servo lock"},
	{"in set", "out set", "audio in set", "audio out set", "colour frame mode", "", "freeze", "auto mode"},
	{"cueing", "preview", "auto edit", "review", "edit", "", "full EE", "select EE"},
	{"A1", "A2", "A3", "A4", "video", "assemble", "insert"},
	{"", "", "", "", "reverse lamp", "forward lamp", "still lamp"},
	{"in-out", "", "spot erase", "", "sync active", "audio split"},
	{"record inhibit", "system alarm", "servo alarm", "colour frame lock", "tape end", "near tape end", "lost lock", "buzzer"},
	{7: "function abort"},
}

// statusWords lists the flags in a StatusData that answers a request with this
// data byte.
func statusWords(reply Message, request byte) string {
	var status Status
	first, _ := WindowOf(request)
	status.Update(first, reply)
	return status.String()
}

// String lists the flags that are up.
func (s *Status) String() string {
	var words []string
	for i, bits := range s {
		if set := bitWords(bits, statusNames[i]...); set != noBits {
			words = append(words, set)
		}
	}
	return cmp.Or(strings.Join(words, ", "), noBits)
}
