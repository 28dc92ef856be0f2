package smartbox

import (
	"slices"
	"testing"
	"time"

	"fieldrack/devices"
)

func TestJobs(t *testing.T) {
	for name, script := range map[string][]string{
		"version": {"00 >", "01 > 12 08"},
		"names":   {"03 'ReadInputs' 0D > 5A", "03 'albertlink' 0D > 64", "03 'Nope' 0D > 00", "03 0D > 00"},
		"numbers": {"04 14 > 'WriteOutputs' 0D", "04 64 > 'AlbertLink' 0D", "04 C8 > 0D"},
		"credits": {"09 > 'SmartBox OS 2.066, emulated by Fieldrack' 0D 00"},
		"motors":  {"0A 09 >", "0B > 09", "0C 04 0D 01 0E 02 >", "0B > 42", "0C 00 0C 05 0B > 42"},
		"outputs": {"14 81 >", "1C 02 1D 08 1C 09 >", "5C > 03"},
		"inputs":  {"5A > 04", "5B 03 > 01", "5B 02 > 00", "5B 00 > 00"},
		"sensors": {"16 > 21 11 0A 0D", "17 > 21 11 0A 0D"},
		"analogue": {
			"28 02 > C8", "2A 01 > 64", "28 05 > 00", "29 > 64 C8 64 64",
			"2C 2F > 01", "28 02 > C8 C8", "2D 2F > 00", "28 02 > C8",
		},
		"multiple": {"06 >", "14 10 05 00 01 00 00 01 01 00 >", "06 > C8 04 10"},
		"server":   {"05 00 00 00 00 01 00 00 07 > 04", "01 > 04", "7B 01 > 12 08"},
		"memory":   {"37 FF 7F AA >", "38 FF 7F > AA", "34 FF 7F 02 00 > AA 00", "34 00 00 00 00 >", "39 > 00 80"},
		"bounds":   {"41 00 10 43 00 70 3F 00 71 >", "40 42 3E > 00 10 00 70 00 71", "02 FE 40 > 00 06"},
		"cold start": {
			"40 > 00 06", "42 > FF 7F", "32 00 06 03 00 0D 00 FF >", "36 0D 06 00 0D 06 > 64",
			"03 'AlbertLink' 0D > 64", "34 00 06 03 00 > 0D 00 FF",
		},
		"unknown": {"2B EE 1E >", "01 > 12 08"},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, devices.Emulate)
			b.Press("input-2")
			b.Set("analogue-b", 200)
			b.play(script...)
		})
	}
}

func TestPulsing(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.play("15 00 14 50 0F 02 01 03 >", "5C > 01")
	b.Pass(200 * time.Millisecond)
	b.play("5C > 00")
	b.Pass(800 * time.Millisecond)
	b.play("5C > 01")
	if s := b.state(); !s.Pulsing[0] || !slices.Equal(s.Power, []int{100, 25, 100, 100}) {
		t.Errorf("pulsing is %v and power is %v", s.Pulsing, s.Power)
	}
	b.play("14 01 0A 00 >")
	if s := b.state(); s.Pulsing[0] || s.Power[1] != 100 {
		t.Errorf("after writing both, pulsing is %v and power is %v", s.Pulsing, s.Power)
	}
}

func TestOnlyAHardResetWipesProcedures(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.put("Go", "SWITCH ON 1|WAIT 9")
	b.run("Go")
	b.play("02 00 5C > 02", "02 FE 5C > 00")
	if s := b.state(); *s.Running || len(s.Procedures) != 1 {
		t.Fatalf("after a soft reset, running is %v and it holds %v", *s.Running, s.Procedures)
	}
	b.play("02 FF >")
	if b.Restart(); len(b.state().Procedures) != 0 {
		t.Error("a hard reset left the procedure")
	}
}

func TestResetButtonIsASoftReset(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.play("2C 05 01 00 00 00 00 00 00 06 > 64 64")
	b.Press("reset")
	b.play("06 >", "28 01 > 64")
}

func TestHalfAJobIsDropped(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.play("03 41 >")
	b.line.Hangup()
	b.play("01 > 12 08", "32 00 BREAK 01 > 12 08", "32 00 06 FF FF >")
	b.Pass(4 * time.Second)
	b.line.ExpectReport(devices.Garbled, "never came")
	b.play("01 > 12 08")
}
