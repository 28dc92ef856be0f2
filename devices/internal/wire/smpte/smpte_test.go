package smpte

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/wire/esbus"
	"fieldrack/devices/internal/wire/wiretest"
	"fieldrack/devices/timecode"
)

var fifteenTwelve = timecode.Code{Seconds: 15, Frames: 12}

var messages = []struct {
	name, hex string
	message   Command
}{
	{"Status", "01", New(Status)},
	{"Xstatus", "02", New(Xstatus)},
	{"At 00:00:15:12: Play", "03 00 00 15 12 26 0D", Command{Op: Play, Deferred: true, At: NewTime(fifteenTwelve)}},
	{"Cue to the timeline's first event", "04", New(Tcue)},
	{"Stop the timeline", "05", New(Tstop)},
	{"Clear the timeline", "06", New(Tclear)},
	{"Run the timeline from 00:00:15:12", "07 00 00 15 12", NewTimed(Trun, fifteenTwelve)},
	{"Ready 01", "26 01 01", New(0x2601, 1)},
	{"EE 01", "26 02 01", New(0x2602, 1)},
	{"Colour framer mode 01", "26 03 01", New(0x2603, 1)},
	{"Edit mode 01", "26 06 01", New(0x2606, 1)},
	{"Channel enables 01", "26 07 01", New(0x2607, 1)},
	{"Time code generator mode 01", "26 08 01", New(0x2608, 1)},
	{"Speed -2", "26 09 FF FE", NewSpeed(ModeSpeed, -2)},
	{"Load the time code generator with 00:00:15:12", "26 0A 00 00 15 12", NewTimed(0x260A, fifteenTwelve)},
	{"Load the user bits with 01 02 03 04", "26 0B 01 02 03 04", New(0x260B, 1, 2, 3, 4)},
	{"Stop", "26 0C", New(Stop)},
	{"Play", "26 0D", New(Play)},
	{"Roll", "26 0E", New(Roll)},
	{"Tape speed override -500 (0.75x)", "26 0F FE 0C", NewSpeed(TSO, -500)},
	{"Variable play 511 (1x)", "26 10 01 FF", NewSpeed(VarPlay, 511)},
	{"Shuttle 500 (10x)", "26 11 01 F4", NewSpeed(Shuttle, 500)},
	{"Preroll 00:00:15:12", "26 12 00 00 15 12", NewTimed(Preroll, fifteenTwelve)},
	{"Sync point 00:00:15:12", "26 13 00 00 15 12", NewTimed(Sync, fifteenTwelve)},
	{"Control point 00:00:15:12", "26 14 00 00 15 12", NewTimed(0x2614, fifteenTwelve)},
	{"Cue", "26 15", New(Cue)},
	{"Search to 00:00:15:12", "26 16 00 00 15 12", NewTimed(Search, fifteenTwelve)},
	{"Record entry 01", "26 17 01", New(0x2617, 1)},
	{"Record exit 01", "26 18 01", New(0x2618, 1)},
	{"Read ready", "26 1A", New(ReadReady)},
	{"Read EE", "26 1B", New(0x261B)},
	{"Read colour framer", "26 1C", New(0x261C)},
	{"Read edit mode", "26 1F", New(0x261F)},
	{"Read enables", "26 20", New(ReadEnable)},
	{"Jog a frame forward", "26 25", New(FrameForward)},
	{"Jog a frame back", "26 26", New(FrameReverse)},
	{"Sync accuracy 02", "26 27 02", New(0x2627, 2)},
	{"Load the timer with 00:00:15:12", "26 28 00 00 15 12", NewTimed(0x2628, fifteenTwelve)},
	{"Read standard", "26 29", New(ReadStandard)},
	{"Colour framer source 01", "26 2A 01", New(0x262A, 1)},
	{"Read colour framer source", "26 2B", New(0x262B)},
	{"Timer source 01", "26 2C 01", New(0x262C, 1)},
	{"Read timer source", "26 2D", New(0x262D)},
	{"Edit field 01", "26 32 01", New(0x2632, 1)},
	{"Read edit field", "26 33", New(0x2633)},
	{"Slew -128 frames", "26 35 80 00 00", New(Slew, 0x80)},
	{"Still in frame mode", "26 36 01", New(Still, 1)},
	{"Jog a field forward", "26 42", New(FieldForward)},
	{"Jog a field back", "26 43", New(FieldReverse)},
	{"Change to effect 20", "30 01 14", New(ChangeEffect, 20)},
	{"Effect speed -511 (-1x)", "30 02 FE 01", NewSpeed(EffectSpeed, -511)},
	{`Name the effect "FLY AWAY "`, "30 03 46 4C 59 20 41 57 41 59 20", New(0x3003, []byte("FLY AWAY ")...)},
	{"Go to 00:00:15:12", "30 04 00 00 15 12", NewTimed(Goto, fifteenTwelve)},
	{"Freeze 01", "30 05 01", New(0x3005, 1)},
	{"Console key RUN> down", "74 01 FF", New(Console, byte(KeyRun), 0xFF)},
	{"Set y to -2", "80 00 00 00 00 31 FF FF FF FE", Setting{ParamPose + 1, -2}.Command()},
}

func bytesOf(t testing.TB, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func blocks(t testing.TB) (all []string) {
	t.Helper()
	for _, row := range messages {
		all = append(all, devices.FormatSymbols(esbus.AppendBlock(nil, bytesOf(t, row.hex))))
	}
	return all
}

func TestMessages(t *testing.T) {
	for _, row := range messages {
		t.Run(row.name, func(t *testing.T) {
			data := bytesOf(t, row.hex)
			if got, err := Parse(nil, append(data, 0x01)); err != nil || !slices.Equal(got, []Command{row.message, New(Status)}) {
				t.Errorf("with Status after it, parsed as %+v, %v", got, err)
			}
			if _, err := Parse(nil, data[:len(data)-1]); len(data) > 1 && !errors.Is(err, ErrShort) {
				t.Errorf("less a byte, it gave %v", err)
			}
			if got := fmt.Sprintf("% X", row.message.Append(nil)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
			if got := row.message.String(); got != row.name {
				t.Errorf("described as %q", got)
			}
		})
	}
}

func TestBadBlocks(t *testing.T) {
	for text, want := range map[string]error{
		"08": ErrUnknown, "26 04": ErrUnknown, "01 30 06": ErrUnknown, "03 00 00 00 00": ErrShort,
		"03 00 00 00 00 01": ErrDeferred, "03 00 00 00 00 03 00 00 00 00 26 0D": ErrDeferred,
	} {
		if _, err := Parse(nil, bytesOf(t, text)); !errors.Is(err, want) {
			t.Errorf("%s gave %v, want %v", text, err, want)
		}
	}
}

func TestMonitor(t *testing.T) {
	wiretest.ExpectWords(t, devicetest.Config(t, Protocol, nil),
		[]string{
			"> 02 03 01 26 29 AD", "< 02 06 00 00 15 12 03 0D C3", "< 02 01 FF 00", "< 02 04 03 00 36 00 C3",
			"< 02 06 00 00 00 00 40 0C AE", "> 02 01 08 F7",
		},
		"~ Status; Read standard", "~ Status: cued at 00:00:15:12, NTSC drop frame", "~ Reply for standard: FF",
		"~ Machine type 03, id 0036", "~ Status: cueing, time not available", "Not understood: "+ErrUnknown.Error())
}

func TestSplitsAndNoise(t *testing.T) {
	wiretest.CheckStream(t, devicetest.Config(t, Protocol, nil), devices.ToUnit, "BREAK 82 80", blocks(t))
}

func TestSendBox(t *testing.T) {
	wiretest.CheckOffers(t, devicetest.Config(t, Protocol, nil),
		wiretest.Offer{Name: "Play", Hex: "BREAK 82 80 02 02 26 0D CB"},
		wiretest.Offer{Name: "Play", Given: map[string]any{"defer": "1:00"}, Hex: "BREAK 82 80 02 07 03 00 00 01 00 26 0D C2"},
		wiretest.Offer{Name: "Console key", Given: map[string]any{"key": "stop"}, Hex: "BREAK 82 80 02 03 74 03 01 85"},
	)
}

func FuzzMonitor(f *testing.F) { wiretest.Fuzz(f, Protocol, blocks(f)) }

func FuzzParse(f *testing.F) {
	for _, row := range messages {
		f.Add(bytesOf(f, row.hex))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		commands, err := Parse(nil, message)
		if block := Block(commands); err == nil && !slices.Equal(block.Message(), message) {
			t.Errorf("% X was read as %s, which is % X", message, block, block.Message())
		}
	})
}
