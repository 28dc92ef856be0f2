package pelcod

import (
	"slices"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

var frames = []struct {
	hex   string
	frame Frame
	words string
}{
	{"FF 01 00 02 20 00 23", Move(1, 0x20, 0, 0), "Dome 1: right at 32"},
	{"FF 01 00 08 00 3F 48", Move(1, 0, 0x3F, 0), "Dome 1: up at 63"},
	{"FF 01 00 0C 3F 20 6C", Move(1, -0x3F, 0x20, 0), "Dome 1: left at 63, up at 32"},
	{"FF 01 00 20 00 00 21", Move(1, 0, 0, 1), "Dome 1: zoom in"},
	{"FF FF 00 50 00 01 50", Move(255, 0, -1, -1), "Dome 255: down at 1, zoom out"},
	{"FF 01 00 00 00 00 01", Move(1, 0, 0, 0), "Dome 1: stop"},
	{"FF 01 00 03 00 01 05", Extended(1, StorePreset, 1), "Dome 1: store preset 1"},
	{"FF 01 00 07 00 01 09", Extended(1, GoToPreset, 1), "Dome 1: go to preset 1"},
	{"FF 01 00 4B 11 94 F1", Extended(1, 0x4B, 4500), "Dome 1: go to pan 4500/100°"},
	{"FF 01 88 00 00 00 89", Frame{Address: 1, Command: 0x8800}, "Dome 1: camera on"},
}

func TestFrames(t *testing.T) {
	for _, row := range frames {
		t.Run(row.words, func(t *testing.T) {
			symbols := devicetest.Symbols(t, row.hex)
			if got, sound := parse(symbols); !sound || got != row.frame || got.String() != row.words {
				t.Errorf("parsed %q, sound %v", got, sound)
			}
			if got := devices.FormatSymbols(row.frame.Append(nil)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
			if got := devices.FormatSymbols(Protocol.Seal(symbols[:6])); got != row.hex {
				t.Errorf("sealed as %s", got)
			}
		})
	}
}

func TestMonitorKnowsRepliesByTheirCommands(t *testing.T) {
	conversation := []string{
		"> 12 FF FF 01 00 02 20", "> 00 23", "< FF 01 00 23", "> FF 01 00 51 00 00 52", "< FF 01 00 59 11 94 FF",
		"> FF 01 00 00 00 00 01", "< FF 01 04 05",
		"> FF 01 00 45 00 00 46", "< FF 01 44 44 00 00 00 00 00 00 00 00 00 00 00 00 00 CF", "> FF 01 00",
	}
	want := []string{
		"noise, or a frame whose sum is wrong", "Dome 1: right at 32", "Dome 1: done", "Dome 1: ask for pan",
		"Dome 1: pan is 4500/100°", "Dome 1: stop", "Dome 1: done, with alarm bits 04",
		"Dome 1: identify", `Dome 1: part number "DD"`, "noise, or a frame whose sum is wrong",
	}
	var oneWire []string
	for _, line := range conversation {
		for _, hex := range strings.Fields(line)[1:] {
			oneWire = append(oneWire, "= "+hex)
		}
	}
	for _, lines := range [][]string{conversation, oneWire} {
		var got []string
		for _, m := range devicetest.Describe(t, devicetest.Config(t, Protocol, nil), lines...) {
			got = append(got, m.Text)
		}
		if !slices.Equal(got, want) {
			t.Errorf("got\n%s", strings.Join(got, "\n"))
		}
	}
}

func TestSendBoxCommands(t *testing.T) {
	config := devicetest.Config(t, Protocol, nil)
	if got := devicetest.Build(t, config, "Move", map[string]any{"pan": 32}); got != frames[0].hex {
		t.Errorf("Move built %s", got)
	}
	for name, want := range map[string]string{
		"Stop": "FF 01 00 00 00 00 01", "Go to preset": "FF 01 00 07 00 01 09", "Ask for pan": "FF 01 00 51 00 00 52",
	} {
		if got := devicetest.Build(t, config, name, nil); got != want {
			t.Errorf("%s built %s, want %s", name, got, want)
		}
	}
}

func FuzzMonitor(f *testing.F) {
	for _, row := range frames {
		f.Add(devicetest.FuzzSeed(f, row.hex+" FF 01 00 23"))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		config, noise := devicetest.Config(t, Protocol, nil), devicetest.FuzzSymbols(data)
		devicetest.CheckMonitor(t, config, noise)
		// Noise can borrow the start of one frame for a sum of its own.
		rows := devicetest.Describe(t, config, "> "+devices.FormatSymbols(noise), "> "+frames[0].hex, "> "+frames[0].hex)
		if last := rows[len(rows)-1]; last.Text != frames[0].words {
			t.Errorf("the frame after the noise was read as %q", last.Text)
		}
	})
}
