package linc

import (
	"errors"
	"slices"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

var commands = []struct {
	hex     string
	command Command
	words   string
}{
	{"01 53 80 00 00 00 00", Command{Op: KeyPress, Key: SoftkeyNumber(0)}, "Press softkey 0"},
	{"01 01 00 00 00 03 00", Command{Op: KeyPress, Key: KeyRecall, Entry: Entry{true, 3, 0}}, "Press RECALL with 3"},
	{
		"01 69 FF FF FF 83 02", Command{Op: KeyPress, Key: SoftkeyNumber(22), Entry: Entry{true, -125, 2}},
		"Press softkey 22 with -1.25",
	},
	{"02 37 80 00 00 00 00", Command{Op: KeyRelease, Key: KeyClear}, "Release CLR"},
	{"02 6A 80 00 00 00 00", Command{Op: KeyRelease, Key: 106}, "Release key 106"},
	{"03 FF FF A6", Command{Op: SeekOffset, Fields: -90}, "Offset -90 fields"},
	{"03 7F FF FF", Command{Op: SeekOffset, Fields: MaxOffset}, "Offset 8388607 fields"},
	{"04 01 2C", Command{Op: SeekField, Fields: 300}, "Seek to field 300"},
	{"04 40 02", Command{Op: SeekField, Fields: 2, Relative: true}, "Seek by +2 fields"},
	{"04 FF FE", Command{Op: SeekField, Fields: -2, Relative: true}, "Seek by -2 fields"},
	{"04 C0 01", Command{Op: SeekField, Fields: -MaxSeek, Relative: true}, "Seek by -16383 fields"},
	{"04 40 00", Command{Op: SeekField, Relative: true}, "Stop (seek by 0 fields)"},
	{"04 80 00", Command{Op: SeekField, Fields: -32768}, "Seek to field -32768"},
	{"05 03 E8", Command{Op: Run, Speed: Play}, "Run at 1× play"},
	{"05 CD 4B", Command{Op: Run, Speed: -12981}, "Run at -12.981× play"},
	{"05 00 00", Command{Op: Run}, "Stop"},
	{"07 7F 81 00", Command{Op: JoyMove, X: 127, Y: -127}, "Joystick at 127, -127, 0"},
	{"08 FE 05", Command{Op: BallMove, X: -2, Y: 5}, "Trackball by -2, 5"},
	{"09 0A FF", Command{Op: PotMove, Pot: 10, X: -1}, "Softpot 10 by -1"},
	{"0A 00", Command{Op: RequestStatus}, "Request status"},
	{"0B 00", Command{Op: RequestKeys}, "Request softkeys"},
	{"0D 00 00", Command{Op: SeekWithOfst}, "Seek to field 0 with offset"},
	{"0D 40 02", Command{Op: SeekWithOfst, Fields: 0x4002}, "Seek to field 16386 with offset"},
	{"0D 80 3C", Command{Op: SeekWithOfst, Fields: 60, Cue: true}, "Cue to field 60 with offset"},
	{"0E 03 E8", Command{Op: RunWithOfst, Speed: Play}, "Run at 1× play with offset"},
	{"0F 07", Command{Op: Learn, Register: 7}, "Learn register 7"},
	{"11 07 BE EF", Command{Op: Recall, Register: 7, Data: 0xBEEF}, "Recall register 7 with data BEEF"},
}

// decode returns the commands in a stream, and its faults.
func decode(symbols []devices.Symbol) (events []Event, errs []error) {
	var decoder Decoder
	for _, s := range symbols {
		event, err := decoder.Feed(s)
		if event.Kind == Commanded {
			events = append(events, event)
		}
		if err != nil {
			errs = append(errs, err)
		}
	}
	return events, errs
}

func TestCommands(t *testing.T) {
	for _, row := range commands {
		t.Run(row.words, func(t *testing.T) {
			got, errs := decode(devicetest.Symbols(t, "*03 "+row.hex+" *41"))
			if want := []Event{{Commanded, Only(3), row.command}}; !slices.Equal(got, want) || errs != nil {
				t.Errorf("decoded %+v with errors %v, want %+v", got, errs, want)
			}
			if got := devices.FormatSymbols(row.command.Append(nil)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
			if got := row.command.String(); got != row.words {
				t.Errorf("described as %q", got)
			}
		})
	}
}

func TestControlBytes(t *testing.T) {
	field := AppendMulticast([]devices.Symbol{Clock(31), Clock(37)}, Only(0)|Only(9)|Only(31))
	field = append(field, Poll(0), Poll(31), ETX())
	if got := devices.FormatSymbols(field); got != "*3F *25 *40 80 00 02 01 *00 *1F *41" {
		t.Errorf("got %s", got)
	}
}

func TestDecoderFindsItsFeetAtTheNextControlByte(t *testing.T) {
	for noise, want := range map[string]error{
		"*03 0A":             ErrLoneByte,
		"*03 FF":             ErrLoneByte,
		"*03 0D 00":          ErrCutCommand,
		"*03 0C 00 05 03 E8": ErrUnknownCommand,
		"*40 FF FF":          ErrCutMask,
		"*42 05 03 E8":       ErrUnknownControl,
		"*41 05 03 E8":       ErrStrayData,
		"*20 05 03 E8":       ErrStrayData,
	} {
		got, errs := decode(devicetest.Symbols(t, noise+" *04 0F 07"))
		if len(got) != 1 || got[0].Command.Op != Learn || len(errs) != 1 || !errors.Is(errs[0], want) {
			t.Errorf("after %s: decoded %+v with errors %v, want a learn and %q", noise, got, errs, want)
		}
	}
}

func TestEntryAsATime(t *testing.T) {
	for entry, want := range map[Entry]int{
		{true, 215, 0}: 150, {true, 10000, 0}: 3600, {true, 25, 1}: 150, {true, 45, 0}: 90, {true, -100, 0}: -60,
		{true, 1, 255}: 0,
	} {
		if got := entry.Fields(30); got != want {
			t.Errorf("%+v is %d fields, want %d", entry, got, want)
		}
	}
}

func FuzzDecoder(f *testing.F) {
	for _, row := range commands {
		f.Add(devicetest.FuzzSeed(f, "*20 *40 00 00 00 08 "+row.hex+" *03 "+row.hex+" *41"))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		noise := devicetest.FuzzSymbols(data)
		devicetest.CheckMonitor(t, devicetest.Config(t, Protocol, nil), noise)
		got, _ := decode(append(noise, devicetest.Symbols(t, "*03 0F 07")...))
		if want := (Event{Commanded, Only(3), Command{Op: Learn, Register: 7}}); len(got) == 0 || got[len(got)-1] != want {
			t.Errorf("the command after the noise was lost: %+v", got)
		}
	})
}
