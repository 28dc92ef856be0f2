package auxbus

import (
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/wire/wiretest"
)

var messages = []struct {
	name, hex string
	message   Message
}{
	{"Select the switcher", "BREAK 30", Message{Kind: Select}},
	{"Poll the switcher", "BREAK 31", Message{Kind: Poll}},
	{"Aux bus 1A to crosspoint 5", "03 0C C1 05", Message{Kind: Crosspoint, Target: Target{0x0C, 0xC1}, Source: 5}},
	{"Effects address 07, command C2, data 30", "03 07 C2 30", Message{Kind: Crosspoint, Target: Target{7, 0xC2}, Source: 48}},
	{"Ready", "84", Message{Kind: Ready}},
	{"Line error: select again", "85", Message{Kind: LineError}},
	{"Accepted", "01 80", Message{Kind: Accepted}},
	{"Rejected", "01 40", Message{Kind: Rejected}},
}

func hexes() (all []string) {
	for _, row := range messages {
		all = append(all, row.hex)
	}
	return all
}

func TestMessages(t *testing.T) {
	config := devicetest.Config(t, Protocol, nil)
	for _, row := range messages {
		t.Run(row.name, func(t *testing.T) {
			var decoder Decoder
			symbols := devicetest.Symbols(t, row.hex)
			for i, s := range symbols {
				m, complete, err := decoder.Feed(s)
				if err != nil || complete != (i == len(symbols)-1) || complete && m != row.message {
					t.Fatalf("symbol %d gave %+v, %v, %v", i, m, complete, err)
				}
			}
			if got := devices.FormatSymbols(row.message.Append(nil, config)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
			if got := row.message.Words(SwitcherOn(config)); got != row.name {
				t.Errorf("described as %q", got)
			}
		})
	}
}

func TestAddressTables(t *testing.T) {
	for switcher, want := range map[string][]string{
		"8100": {"07 C1"},
		"8150": {"07 C1"},
		"200":  {"07 C1", "07 C2", "07 C3", "07 C4"},
		"300":  {"04 C1", "04 C2", "04 C3", "04 C4"},
		"3000": {
			"0C C1", "0D C1", "0E C1", "0F C1", "10 C1", "11 C1", "12 C1",
			"13 C1", "14 C1", "15 C1", "16 C1", "17 C1", "18 C1", "19 C1",
		},
	} {
		config := devicetest.Config(t, Protocol, map[string]any{"switcher": switcher})
		if got := len(Feeds(config)); got != len(want) {
			t.Errorf("the %s has %d buses, want %d", switcher, got, len(want))
		}
		for i, target := range want {
			given := map[string]any{"bus": i + 1, "crosspoint": 9}
			wiretest.CheckOffers(t, config, wiretest.Offer{Name: "Crosspoint", Given: given, Hex: "03 " + target + " 09"})
		}
	}
}

func TestMonitor(t *testing.T) {
	wiretest.ExpectWords(t, devicetest.Config(t, Protocol, map[string]any{"switcher": 200}),
		[]string{"> 03 07 BREAK 30", "< FF 84", "> 03 07 C4 02 02 01 41", "< 01 *80"},
		"! "+ErrCut.Error(), "Select the switcher", "! "+ErrNoise.Error(), "Ready",
		"Aux bus 4 to crosspoint 2", "An editor block that is not for an aux bus", "! "+ErrParity.Error())
}

func TestSplitsAndNoise(t *testing.T) {
	wiretest.CheckStream(t, devicetest.Config(t, Protocol, nil), devices.EitherWay, "", hexes())
}

func FuzzDecoder(f *testing.F) { wiretest.Fuzz(f, Protocol, hexes()) }
