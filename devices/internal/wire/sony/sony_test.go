package sony

import (
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/wire/wiretest"
	"fieldrack/devices/timecode"
)

var fifteenTwelve = timecode.Code{Seconds: 15, Frames: 12}

var messages = []struct {
	name, hex string
	message   Message
}{
	{"Stop", "20 00 20", New(Stop)},
	{"Play", "20 01 21", New(Play)},
	{"Fast forward", "20 10 30", New(FastForward)},
	{"Jog forward 1.037x", "22 11 40 80 F3", New(JogForward, 0x40, 0x80)},
	{"Var forward 0.1x", "21 12 20 53", NewSpeed(VarForward, 100)},
	{"Shuttle forward still", "21 13 00 34", NewSpeed(ShuttleForward, 0)},
	{"Rewind", "20 20 40", New(Rewind)},
	{"Jog reverse 0.487x", "21 21 36 78", NewSpeed(JogForward, -487)},
	{"Var reverse 1x", "21 22 40 83", NewSpeed(VarForward, -1000)},
	{"Shuttle reverse 10x", "21 23 60 A4", NewSpeed(ShuttleForward, -10000)},
	{"Program speed plus 1.0%", "21 38 0A 63", New(ProgramPlus, 10)},
	{"Program speed minus 25.5%", "21 39 FF 59", New(ProgramMinus, 255)},
	{"Preroll", "20 30 50", New(Preroll)},
	{"Cue up 00:00:15:12", "24 31 12 15 00 00 7C", NewTime(CueUp, fifteenTwelve, false)},
	{"Load effect 0", "24 31 00 00 00 FF 54", LoadEffect(0)},
	{"Load effect 1", "24 31 00 01 00 FF 55", LoadEffect(1)},
	{"Load effect 10", "24 31 00 00 01 FF 55", LoadEffect(10)},
	{"Load effect 90", "24 31 00 00 09 FF 5D", LoadEffect(90)},
	{"Load effect 99", "24 31 00 09 09 FF 66", LoadEffect(99)},
	{"Frame step reverse", "20 24 44", New(StepReverse)},
	{"Device type request", "00 11 11", New(DeviceTypeRequest)},
	{"Device type F0 06", "12 11 F0 06 19", New(DeviceType, 0xF0, 0x06)},
	{"ACK", "10 01 11", New(Ack)},
	{"NAK: undefined command", "11 12 01 24", Undefined.Nak()},
	{"NAK: checksum error", "11 12 04 27", ChecksumError.Nak()},
	{"NAK: parity error", "11 12 10 33", ParityError.Nak()},
	{"NAK: framing error", "11 12 40 63", FramingError.Nak()},
	{"NAK: time-out", "11 12 80 A3", Timeout.Nak()},
	{"In preset 00:00:10:00", "44 14 00 10 00 00 68", NewTime(PointPreset, timecode.Code{Seconds: 10}, false)},
	{"Out -1 frame", "40 1B 5B", New(0x401B)},
	{"Audio in +1 frame", "40 1C 5C", New(0x401C)},
	{"Audio out recall", "40 27 67", New(0x4027)},
	{"Timer mode select Timer-1", "41 36 01 78", New(TimerModeSelect, ModeTimer1)},
	{"Current time sense: LTC, VITC", "61 0C 03 70", New(CurrentTimeSense, WantLTC|WantVITC)},
	{"LTC 00:00:15:12 drop frame", "74 04 52 15 00 00 DF", NewTime(LTCData, fifteenTwelve, true)},
	{
		"LTC 00:00:15:12, user bits 01 02 03 04", "78 04 12 15 00 00 01 02 03 04 AD",
		NewTime(LTCData, fifteenTwelve, false).WithUserBits(UserBits{1, 2, 3, 4}),
	},
	{"Status sense: 10 from byte 0", "61 20 0A 8B", New(StatusSense, 0x0A)},
	{"Status: stop, standby, cue complete, still", "74 20 00 A0 03 00 37", Window(StatusData, 0x04, []byte{0, 0xA0, 3})},
	{"Generator sense with the wrong count of data bytes, 0", "60 0A 6A", New(GeneratorSense)},
	{"Undefined command A0.01", "A0 01 A1", New(0xA001)},
}

func hexes() (all []string) {
	for _, row := range messages {
		all = append(all, row.hex)
	}
	return all
}

func TestMessages(t *testing.T) {
	for _, row := range messages {
		t.Run(row.name, func(t *testing.T) {
			var decoder Decoder
			symbols := devicetest.Symbols(t, row.hex)
			for i, s := range symbols {
				m, fault, ended := decoder.Feed(s)
				if ended != (i == len(symbols)-1) || ended && (fault != 0 || m != row.message) {
					t.Fatalf("byte %d gave %+v, fault %02X, ended %v", i, m, byte(fault), ended)
				}
			}
			if got := devices.FormatSymbols(row.message.Append(nil)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
			if got := row.message.String(); got != row.name {
				t.Errorf("described as %q", got)
			}
		})
	}
}

func TestSpeeds(t *testing.T) {
	for n, want := range map[byte]int{0: 0, 1: 11, 0x10: 32, 0x20: 100, 0x40: 1000, 0x4A: 2054, 0x4F: 2943, 0x76: 48697} {
		if got := New(JogForward, n).Speed(); got != want || SpeedByte(want) != n {
			t.Errorf("byte %02X is speed %d, want %d; and that speed is byte %02X", n, got, want, SpeedByte(want))
		}
	}
	if got := New(JogForward, 0, 0xFF).Speed(); got != 0 {
		t.Errorf("a fine part made still into %d", got)
	}
}

func TestTimeFlagsAreMasked(t *testing.T) {
	if got, drop := New(CueUp, 0xD2, 0x95, 0x80, 0xC0).Time(); got != fifteenTwelve || !drop {
		t.Errorf("read %v, drop frame %v", got, drop)
	}
}

func TestMonitor(t *testing.T) {
	config := devicetest.Config(t, Protocol, nil)
	wiretest.ExpectWords(t, config,
		[]string{"> 61 20", "> 21 A2", "< 71 20 03 94", "> 20 01 22", "< 12 04 16 11 12 04 16", "> 20 *01 21 20 BREAK 24"},
		"~ Status sense: 1 from byte 2", "~ Status: cue complete, still", "! checksum error",
		"NAK: checksum error", "NAK: checksum error", "! parity error", "! framing error", "! the message was left unfinished")
	both := devicetest.Describe(t, config, "= 20 01 21 10 01 11")
	if both[0].Direction != devices.ToUnit || both[1].Direction != devices.FromUnit {
		t.Errorf("on one wire the directions were read as %v", both)
	}
}

func TestSplitsAndNoise(t *testing.T) {
	wiretest.CheckStream(t, devicetest.Config(t, Protocol, nil), devices.EitherWay, "", hexes())
}

func TestSendBox(t *testing.T) {
	wiretest.CheckOffers(t, devicetest.Config(t, Protocol, nil),
		wiretest.Offer{Name: "Cue up", Given: map[string]any{"time": "15:12"}, Hex: "24 31 12 15 00 00 7C"},
		wiretest.Offer{Name: "Shuttle", Given: map[string]any{"speed": -10000}, Hex: "21 23 60 A4"},
		wiretest.Offer{Name: "Program speed", Given: map[string]any{"offset": -255}, Hex: "21 39 FF 59"},
		wiretest.Offer{Name: "Load effect", Given: map[string]any{"register": 90}, Hex: "24 31 00 00 09 FF 5D"},
	)
	if got := devices.FormatSymbols(Protocol.Seal(devicetest.Symbols(t, "61 20 0A"))); got != "61 20 0A 8B" {
		t.Errorf("sealed as %s", got)
	}
}

func FuzzDecoder(f *testing.F) { wiretest.Fuzz(f, Protocol, hexes()) }

func TestMonitorTellsARetryFromTheTailBeforeIt(t *testing.T) {
	wiretest.ExpectWords(t, devicetest.Config(t, Protocol, nil), []string{"> 20 31 12 15 00 00 7C", "> 20 01 21"},
		"! checksum error", "! the rest of a bad frame", "Play")
}
