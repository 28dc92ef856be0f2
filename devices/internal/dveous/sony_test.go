package dveous

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/wire/wiretest"
)

const ack = "10 01 11"

// order sends Sony commands, and expects an ACK for each.
func (b *bench) order(commands ...string) {
	b.t.Helper()
	for _, command := range commands {
		b.Exchange(command, ack)
	}
}

func TestSonyTransport(t *testing.T) {
	for _, row := range []struct {
		name, command, status string // status bytes 1 and 2
		speed                 int
	}{
		{"Stop", "20 00 20", "72 20 A0 00 32", 0},
		{"Play", "20 01 21", "72 20 81 80 93", 1000},
		{"FFwd", "20 10 30", "72 20 84 00 16", 30000},
		{"Jog_Fwd", "21 11 20 52", "72 20 80 10 22", 100},
		{"Jog_Fwd with two bytes", "22 11 40 80 F3", "72 20 80 10 22", 1037},
		{"Var_Fwd", "21 12 4A 7D", "72 20 80 08 1A", 2054},
		{"Var_Fwd too fast", "21 12 60 93", "72 20 80 08 1A", 3000},
		{"Sht_Fwd", "21 13 60 94", "72 20 80 20 32", 10000},
		{"Sht_Fwd too fast", "22 13 FF FF 33", "72 20 80 20 32", 50000},
		{"pause", "21 13 00 34", "72 20 80 22 34", 0},
		{"pause with two bytes", "22 13 00 00 35", "72 20 80 22 34", 0},
		{"Rew", "20 20 40", "72 20 88 04 1E", -30000},
		{"Jog_Rev", "21 21 20 62", "72 20 80 14 26", -100},
		{"Var_Rev", "21 22 40 83", "72 20 80 0C 1E", -1000},
		{"Sht_Rev", "21 23 60 A4", "72 20 80 24 36", -10000},
		{"Prog_Speed_Pos", "21 38 0A 63", "72 20 81 40 53", 1010},
		{"Prog_Speed_Neg", "21 39 FF 59", "72 20 81 40 53", 745},
	} {
		t.Run(row.name, func(t *testing.T) {
			b := speaking(t, "sony", nil)
			b.order(row.command)
			b.rig.Fields(1000)
			b.expectMotion(row.speed, row.speed)
			b.Exchange("61 20 12 93", row.status)
		})
	}
}

func TestSonyCue(t *testing.T) {
	b := speaking(t, "sony", nil)
	b.order("24 31 12 15 00 00 7C")
	b.ExpectReport(devices.Obeyed, "Cue up 00:00:15:12")
	b.expectMotion(924, 0)
	b.Exchange("61 20 0A 8B", "7A 20 00 A0 03 00 00 00 00 00 00 00 3D")

	b.order("20 14 34")
	b.expectMotion(926, 0)
	b.Exchange("61 20 21 A2", "71 20 12 A3")
	b.order("20 24 44", "20 24 44")
	b.expectMotion(922, 0)

	b.order("24 31 0C 0F 00 00 70") // binary in place of BCD
	b.expectMotion(924, 0)
	b.order("24 31 00 61 00 00 B6")
	b.ExpectReport(devices.Refused, "does not exist")
	b.expectMotion(924, 0)
	b.Exchange("61 20 21 A2", "71 20 00 91")

	b.order("24 31 00 59 59 23 2A")
	b.expectMotion(-60, 0)
}

func TestSonyLoadsEffects(t *testing.T) {
	b := speaking(t, "sony", nil)
	for command, register := range map[string]int{
		"24 31 00 00 00 FF 54": 0, "24 31 00 01 00 FF 55": 1, "24 31 00 00 01 FF 55": 10,
		"24 31 00 00 09 FF 5D": 90, "24 31 00 09 09 FF 66": 99, "24 31 29 52 51 FF 20": 12,
	} {
		b.order("20 01 21")
		b.rig.Fields(3)
		b.order(command)
		b.expectEffect(register)
		b.expectMotion(0, 0)
	}
	b.order("24 31 00 01 00 FF 55", "24 31 00 0A 00 FF 5E")
	b.expectEffect(1)
}

func TestSonyPrerollRunsThroughZero(t *testing.T) {
	b := speaking(t, "sony", nil)
	b.Exchange("60 31 91", "74 31 00 05 00 00 AA")
	b.order("44 14 00 01 00 00 59", "44 31 00 03 00 00 78")
	b.unit.Resume()
	b.order("20 30 50")
	b.Exchange("61 0C 01 6E", "74 04 00 58 59 23 4C")
	b.Exchange("61 20 04 85", "74 20 00 A0 03 01 38")
	b.order("20 01 21")
	b.rig.Fields(180)
	b.Exchange("61 0C 01 6E", "74 04 00 01 00 00 79")
}

func TestSonySenses(t *testing.T) {
	b := speaking(t, "sony", nil)
	b.order("24 31 12 15 00 00 7C")
	for request, reply := range map[string]string{
		"00 11 11":    "12 11 F0 06 19",
		"61 0C 01 6E": "74 04 12 15 00 00 9F",
		"61 0C 02 6F": "74 06 12 15 00 00 A1",
		"61 0C 03 70": "74 04 12 15 00 00 9F",
		"61 0C 04 71": "74 00 12 15 00 00 9B",
		"61 0C 08 75": "74 01 12 15 00 00 9C",
		"61 0C 0C 79": "74 00 12 15 00 00 9B",
		"61 0C 10 7D": "74 05 00 00 00 00 79",
		"61 0C 20 8D": "74 07 00 00 00 00 7B",
		"61 0C 30 9D": "74 05 00 00 00 00 79",
		"61 0C 11 7E": "78 04 12 15 00 00 00 00 00 00 A3",
		"61 0C 22 8F": "78 06 12 15 00 00 00 00 00 00 A5",
		"61 0C 33 A0": "78 04 12 15 00 00 00 00 00 00 A3",
		"61 0C 00 6D": "70 0D 7D",
		"61 0A 01 6C": "74 08 12 15 00 00 A3",
		"61 20 00 81": "70 20 90",
		"61 20 F3 74": "73 20 00 00 00 93",
		"61 20 0F 90": "7F 20 00 A0 03 00 00 00 00 00 00 00 00 00 00 00 00 42",
		"60 2E 8E":    "71 2E 00 9F",
		"60 30 90":    "71 30 00 A1",
		"60 36 96":    "71 36 00 A7",
	} {
		b.Exchange(request, reply)
		b.expectNoAllocations(request)
	}
}

func TestSonyPresetsReadBack(t *testing.T) {
	for name, steps := range map[string][]string{
		"in preset":      {"44 14 00 10 00 00 68", "60 10 70", "74 10 00 10 00 00 94"},
		"out entry":      {"24 31 12 15 00 00 7C", "40 11 51", "60 11 71", "74 11 12 15 00 00 AC"},
		"shifts":         {"40 1C 5C", "40 1C 5C", "40 1D 5D", "60 12 72", "74 12 01 00 00 00 87"},
		"shift back":     {"40 1F 5F", "60 13 73", "74 13 29 59 59 23 85"},
		"point flags":    {"40 10 50", "40 11 51", "40 20 60", "40 27 67", "40 41 81", "61 20 31 B2", "71 20 8A 1B"},
		"timer reset":    {"24 31 12 15 00 00 7C", "40 08 48", "20 14 34", "61 0C 04 71", "74 00 01 00 00 00 75"},
		"cue by a timer": {"44 00 00 10 00 00 54", "41 36 01 78", "24 31 12 15 00 00 7C", "61 0C 01 6E", "74 04 12 05 00 00 8F"},
		"in by a timer":  {"44 00 00 10 00 00 54", "40 10 50", "41 36 01 78", "60 10 70", "74 10 00 10 00 00 94"},
		"timer mode":     {"41 36 01 78", "41 36 07 7E", "60 36 96", "71 36 01 A8"},
		"panel's timer":  {"41 36 02 79", "41 36 FF 76", "60 36 96", "71 36 00 A7"},
		"generator":      {"44 04 00 00 00 10 58", "44 05 01 02 03 04 53", "61 0A 11 7C", "78 08 00 00 00 10 01 02 03 04 9A"},
		"user bits":      {"44 05 01 02 03 04 53", "61 0A 10 7B", "74 09 01 02 03 04 87"},
		"edit preset":    {"42 30 55 08 CF", "61 30 02 93", "72 30 55 08 FF"},
		"edit status":    {"42 30 55 08 CF", "61 20 51 D2", "71 20 59 EA"},
		"play speed":     {"20 01 21", "60 2E 8E", "71 2E 40 DF"},
		"slow speed":     {"21 21 02 44", "60 2E 8E", "71 2E 02 A1"},
	} {
		t.Run(name, func(t *testing.T) {
			b, last := speaking(t, "sony", nil), len(steps)-2
			b.order(steps[:last]...)
			b.unit.Resume()
			b.Exchange(steps[last], steps[last+1])
		})
	}
}

func TestSonyAcknowledgesWhatOnlyADeckCanDo(t *testing.T) {
	b := speaking(t, "sony", nil)
	for _, command := range []string{
		"20 02 22", "20 04 24", "20 05 25", "20 0F 2F", "20 34 54", "20 40 60", "20 41 61", "20 42 62", "20 54 74",
		"21 55 00 76", "20 60 80", "20 61 81", "20 63 83", "20 64 84", "20 65 85", "20 6A 8A", "20 6B 8B", "40 2D 6D",
		"41 32 00 73", "41 33 01 75", "41 34 00 75", "41 35 02 78", "41 37 01 79", "41 3A 01 7C", "41 3B 00 7C",
		"41 3E 00 7F", "40 42 82", "40 45 85", "42 A0 00 00 E2", "42 F8 00 00 3A",
	} {
		b.order(command)
		b.ExpectReport(devices.Refused, "means nothing")
	}
	b.Exchange("61 20 0A 8B", "7A 20 00 A0 00 00 00 00 00 00 00 00 3A")
}

func TestSonyCountsAsTheRackDoes(t *testing.T) {
	drop := newBench(t, devicetest.DropFrame, devices.Emulate, devicetest.Port{})
	drop.order("24 31 69 59 00 00 17", "20 14 34")
	drop.Exchange("61 0C 01 6E", "74 04 42 00 01 00 BB")

	pal := newBench(t, devicetest.PAL, devices.Emulate, devicetest.Port{})
	pal.order("24 31 24 00 00 00 79", "20 14 34", "24 31 25 00 00 00 7A")
	pal.Exchange("61 0C 01 6E", "74 04 00 01 00 00 79")
}

func TestSonyLocalAndLockout(t *testing.T) {
	b := speaking(t, "sony", nil)
	b.order("00 0C 0C")
	if b.unit.Try("play", devices.Press, nil) == nil || b.unit.Try("pbus-trigger-0", devices.Set, "stop") == nil {
		t.Fatal("a locked panel took a control")
	}
	b.Exchange("61 20 01 82", "71 20 00 91")
	b.order("00 1D 1D")
	b.unit.Press("stop", "local")
	b.Exchange("61 20 01 82", "71 20 01 92")
	b.order("20 01 21")
	b.ExpectReport(devices.Refused, "local")
	b.expectMotion(0, 0)
}

func TestSonyNaks(t *testing.T) {
	for request, nak := range map[string]string{
		"20 01 22": "11 12 04 27", "20 7F 9F": "11 12 01 24", "60 0A 6A": "11 12 01 24", "40 37 77": "11 12 01 24",
		"60 2B 8B": "11 12 01 24", "10 01 11": "11 12 01 24", "20 *01 21": "11 12 10 33", "20 BREAK": "11 12 40 63",
	} {
		b := speaking(t, "sony", nil)
		b.Exchange(request+" 00 11 11", nak+" 12 11 F0 06 19")
		b.expectMotion(0, 0)
		if b.Writes != 2 {
			t.Errorf("two replies to %s took %d writes", request, b.Writes)
		}
	}
}

func TestSonyHalfAFrame(t *testing.T) {
	for medium, gap := range map[devices.Medium]time.Duration{devices.Serial: 10, devices.Network: 10 + 45} {
		b := newBench(t, devicetest.NTSC, devices.Emulate, devicetest.Port{Medium: medium})
		gap *= time.Millisecond
		b.Send("20")
		b.rig.Pass(gap - 1)
		b.Send("01")
		b.rig.Pass(gap - 1)
		b.Exchange("21 24 31", ack)
		b.rig.Pass(gap)
		b.Expect("11 12 80 A3")
		b.order("20 00 20")

		b.Send("24 31")
		b.Hangup()
		b.order("20 00 20")
		b.rig.Pass(time.Second)
		b.Expect("")
	}
}

func TestSonyRetryAfterTenMillisecondsIsHeard(t *testing.T) {
	b := newBench(t, devicetest.NTSC, devices.Emulate, devicetest.Port{Medium: devices.Network})
	b.Exchange("20 31 12 15 00", "11 12 04 27") // a cue whose count was damaged
	b.rig.Pass(10 * time.Millisecond)
	b.order("20 01 21")

	b = newBench(t, devicetest.NTSC, devices.Emulate, devicetest.Port{Medium: devices.Serial})
	b.Exchange("20 31 12", "11 12 04 27")
	b.rig.Pass(time.Millisecond)
	b.Send("15 00")
	b.rig.Pass(9 * time.Millisecond)
	b.order("20 01 21")
}

func TestSonyNakNeverCostsTheNextCommand(t *testing.T) {
	const badSum, undefined, play = "11 12 04 27", "11 12 01 24", "20 01 21"
	for name, row := range map[string]struct{ first, nak, next, reply string }{
		"a damaged count":        {"20 31 12 15 00 00 7C", badSum, play, ack},
		"noise that adds up":     {"00 00 00 00", undefined, play, ack},
		"more of it":             {"00 00 00 00 00", undefined, "00 11 11", "12 11 F0 06 19"},
		"a stray first byte":     {"20 01 22 20", badSum, play, ack},
		"half a cue":             {"20 01 22 24 31", badSum, play, ack},
		"a split cue behind it":  {"20 01 22 24 31", badSum, "00 15 00 00 6A", ack},
		"a split cue to zero":    {"60 0A 6A 24 31", undefined, "00 00 00 00 55", ack},
		"a retry that fails too": {"20 31 12 15 00", badSum, "20 01 22 " + play, badSum + " " + ack},
	} {
		t.Run(name, func(t *testing.T) {
			for _, pause := range []time.Duration{50 * time.Microsecond, 7 * time.Millisecond, 20 * time.Millisecond} {
				b := newBench(t, devicetest.NTSC, devices.Emulate, devicetest.Port{Medium: devices.Pty})
				b.Exchange(row.first, row.nak)
				b.rig.Pass(pause)
				b.Exchange(row.next, row.reply)
				b.rig.Pass(time.Second)
				b.Expect("")
			}
		})
	}
}

func TestSonyTailDrawsNoSecondNak(t *testing.T) {
	b := speaking(t, "sony", nil)
	b.Exchange("20 31 12 15 00", "11 12 04 27")
	b.rig.Pass(time.Second)
	b.Expect("")
	b.ExpectReport(devices.Garbled, "has had its NAK")
}

func TestSonyPromptRetryMayBeSplit(t *testing.T) {
	b := newBench(t, devicetest.NTSC, devices.Emulate, devicetest.Port{Medium: devices.Pty})
	b.Exchange("20 01 22", "11 12 04 27")
	b.rig.Pass(100 * time.Microsecond)
	b.Send("20")
	b.rig.Pass(20 * time.Millisecond)
	b.order("01 21")
}

func TestSonySettings(t *testing.T) {
	b := speaking(t, "sony", map[string]any{"device_type": 0x2025, "nak": "manual", "gap_ms": 200})
	b.Send("00 11")
	b.rig.Pass(150 * time.Millisecond)
	b.Exchange("11", "12 11 20 25 68")
	b.Exchange("20 01 22 20 01 21", "12 04 16 "+ack)
}

func TestSonyAnswersAnySplitAlikeAndRecovers(t *testing.T) {
	sound := devicetest.Symbols(t, "20 01 21 61 20 0A 8B 24 31 12 15 00 00 7C 61 0C 01 6E")
	wiretest.Check(t, func(r *rapid.T) {
		stream := slices.Concat(sound, wiretest.Noise().Draw(r, "noise"), sound)
		whole, split := speaking(t, "sony", nil), speaking(t, "sony", nil)
		whole.SendSymbols(stream)
		for _, read := range wiretest.Split(r, stream) {
			split.SendSymbols(read)
		}
		if a, b := whole.Take(), split.Take(); !slices.Equal(a, b) {
			r.Fatalf("whole it drew %v, but split %v", a, b)
		}
		split.rig.Pass(10 * time.Millisecond)
		split.Clear()
		split.Exchange("00 11 11", "12 11 F0 06 19")
	})
}
