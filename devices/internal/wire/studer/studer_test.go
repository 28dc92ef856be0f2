package studer

import (
	"reflect"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func bytesOf(t testing.TB, hex string) (data []byte) {
	t.Helper()
	for _, s := range devicetest.Symbols(t, hex) {
		data = append(data, s.Byte())
	}
	return data
}

func response(tally Tally, value int) Item {
	return Item{Keyword: Response, Tally: tally, Value: value}
}

var items = []struct {
	hex      string
	features Features
	item     Item
	words    string
}{
	{"43", 0, Do(Play, 0), "Play"},
	{"42 01 8A D0", 0, Do(VariablePlay, FastestPlay), "Variable play: 1.542 times play"},
	{"42 FF 5A 02", 0, Do(VariablePlay, -SlowestPlay), "Variable play: -0.6484 times play"},
	{"46 80 00 00", 0, Do(Shuttle, LowestRate), "Shuttle: -128 times play"},
	{"4E 80 01 00 02 00 03 04", 0, Do(Locate, -37234), "Locate: -01:02:03.4"},
	{"60 46 09 09 05 09 05 09 09", 0, Do(Preset, 3599999), "Preset the timer: 99:59:59.9"},
	{"59 30", 0, Do(SetSpeed, Speed7_5), "Speed: 7.5 ips"},
	{"64 02", 0, Do(SetReady, 2), "Ready: track 2"},
	{"64 80 00 FF", Multitrack, Do(SetReady, 0x8000FF), "Ready: tracks 1-8, 24"},
	{"3E 02 5D 01", 0, Do(SetStartControl, 1), "Start control: on"},
	{"3E 01 5C", 0, Do(CalibrateColour, 0), "Set tape colour"},
	{"22 61", 0, Ask(Motion), "Read motion"},
	{"22 60", 0, Ask(0x60), "Read TMPT (60), which no Studer recorder has"},
	{"22 3E 01 5E", 0, Ask(LeaderStop), "Read leader stop"},
	{"23 3E 02 5E 00", 0, response(LeaderStop, 0), "Leader stop: off"},
	{"23 61 4E 02", 0, response(Motion, 0x4E02), "Motion: locate, failure"},
	{"23 4B 00 00 00", Multitrack, response(Recording, 0), "Recording: no track"},
	{"23 22 53 0D 41 0D 39 0D", 0, Item{Keyword: Response, Tally: EquipmentType, Text: []byte("S\rA\r9\r")},
		"Equipment type: S A 9"},
}

func TestItems(t *testing.T) {
	for _, row := range items {
		t.Run(row.words, func(t *testing.T) {
			data := bytesOf(t, row.hex)
			got, err := Parse(nil, bytesOf(t, row.hex+" 41"), row.features)
			if want := []Item{row.item, Do(Stop, 0)}; err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("parsed %+v, %v", got, err)
			}
			if got := Message(row.features, row.item); string(got) != string(data) {
				t.Errorf("encoded % X", got)
			}
			if got, _ := describe(devices.ToUnit, data); got != row.words {
				t.Errorf("described as %q", got)
			}
		})
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for hex, want := range map[string]string{
		"43 53":                      "Play; Not understood: no Studer recorder has CHAS (53)",
		"42 01 00":                   "VAPL (42): the block ends before",
		"22":                         "READ (22): the block ends before",
		"3E 03 5E 01 01":             "LEAD (user-defined 5E): want a byte count of 2, got 3",
		"59 60":                      "FISS (59): 60 is not one of its values",
		"4E 30 30 30 30 30 30 30":    "seven digits from 00 to 09",
		"4E 00 00 06 00 00 00 00":    "minutes and seconds below 60",
		"60 41 00 00 00 00 00 00 00": "only the tape timer",
		"23 61 43 03":                "must be 00, 01 or 02",
	} {
		if got, routine := describe(devices.ToUnit, bytesOf(t, hex)); !strings.Contains(got, want) || routine {
			t.Errorf("%s was described as %q, routine %v", hex, got, routine)
		}
	}
}

func TestTypedTimes(t *testing.T) {
	for text, want := range map[string]string{
		"00:01:02.3": "00:01:02.3", "1:02": "00:01:02.0", "-5": "-00:00:05.0", "90": "00:01:30.0", "−0,5": "-00:00:00.5",
		"75:00": "01:15:00.0", "-0": "00:00:00.0", "+99:59:59.9": "99:59:59.9",
	} {
		if got, err := ParseTenths(" " + text + " "); err != nil || got.String() != want {
			t.Errorf("%q was read as %s, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "1:60", "100:00:00", "00:00:15:12", "1.25", "soon"} {
		if got, err := ParseTenths(text); err == nil {
			t.Errorf("%q was read as %s", text, got)
		}
	}
}

func TestSendBox(t *testing.T) {
	config := devicetest.Config(t, Protocol, nil)
	for _, row := range []struct {
		name  string
		given map[string]any
		block string
	}{
		{"Play", nil, "02 01 43 BC"},
		{"Read", map[string]any{"tally": "motion"}, "02 02 22 61 7B"},
		{"Variable play", map[string]any{"speed": -1000}, "02 04 42 FF 00 00 BB"},
		{"Speed", map[string]any{"value": "30 ips"}, "02 02 59 50 55"},
		{"Locate", map[string]any{"time": "-5"}, "02 08 4E 80 00 00 00 00 05 00 25"},
		{"Ready (24 tracks)", map[string]any{"tracks": []int{1, 24}}, "02 04 64 80 00 01 17"},
		{"Leader offset", map[string]any{"value": 255}, "02 04 3E 02 5B FF 62"},
	} {
		if got := devicetest.Build(t, config, row.name, row.given); got != "BREAK 82 80 "+row.block {
			t.Errorf("%s built %s", row.name, got)
		}
	}
	for _, command := range Protocol.Commands {
		for _, m := range devicetest.Describe(t, config, "> "+devicetest.Build(t, config, command.Name, nil)) {
			if m.Faulty || strings.Contains(m.Text, "Not understood") {
				t.Errorf("%s built %q", command.Name, m.Text)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, row := range items {
		f.Add(bytesOf(f, row.hex), uint8(row.features))
	}
	f.Fuzz(func(t *testing.T, message []byte, features uint8) {
		if words, _ := describe(devices.ToUnit, message); words == "" && len(message) > 0 {
			t.Fatal("no words")
		}
		parsed, _ := Parse(nil, message, Features(features))
		for _, item := range parsed {
			again, err := Parse(nil, item.Append(nil, Features(features)), Features(features))
			if item.Fault == nil && (err != nil || len(again) != 1 || again[0].String() != item.String()) {
				t.Fatalf("%s came back as %v, %v", item, again, err)
			}
		}
	})
}

func FuzzParseTenths(f *testing.F) {
	f.Add("-00:01:02.3")
	f.Fuzz(func(t *testing.T, text string) {
		if first, err := ParseTenths(text); err == nil {
			if again, err := ParseTenths(first.String()); err != nil || again != first {
				t.Fatalf("%s came back as %s, %v", first, again, err)
			}
		}
	})
}
