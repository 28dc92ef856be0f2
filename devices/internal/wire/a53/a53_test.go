package a53

import (
	"slices"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/wire/wiretest"
)

var messages = []struct {
	name, hex string
	message   []Command
}{
	{"Effect 13", "66 0D 00 0D", []Command{{Effect, 13}}},
	{"Effect: the workspace", "66 00 00 0D", []Command{{Effect, Workspace}}},
	{"T-bar reset", "0B 34 12 0D", []Command{{TBarReset, 0x1234}}},
	{"T-bar 32000", "74 00 7D 0D", []Command{{TBar, 32000}}},
	{"Manual on; T-bar 3341", "6E 01 00 74 0D 0D 0D", []Command{{Manual, 1}, {TBar, 0x0D0D}}},
	{"Run forward", "72 01 00 0D", []Command{{Run, Forward}}},
	{"Run reverse", "72 02 55 0D", []Command{{Run, 0x5502}}},
	{"Break on", "71 01 00 0D", []Command{{Break, BreakOn}}},
	{"Break off", "71 02 00 0D", []Command{{Break, BreakOff}}},
	{"No command, only a call for the status", "0D", nil},
}

const status = "15 00 66 03 00 0B 00 00 74 80 3E 6E 01 00 72 00 00 71 02 00 0D"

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
				got, ended, err := decoder.Feed(s)
				if err != nil || ended != (i == len(symbols)-1) || ended && !slices.Equal(got, row.message) {
					t.Fatalf("byte %d gave %v, %v, %v", i, got, ended, err)
				}
			}
			if got := devices.FormatSymbols(AppendMessage(nil, row.message...)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
			if got := Words(row.message); got != row.name {
				t.Errorf("described as %q", got)
			}
		})
	}
}

func TestStatus(t *testing.T) {
	items := []Command{{Effect, 3}, {TBarReset, 0}, {TBar, 16000}, {Manual, 1}, {Run, NoChange}, {Break, BreakOff}}
	if got := devices.FormatSymbols(AppendStatus(nil, items...)); got != status {
		t.Errorf("encoded %s", got)
	}
}

func TestMonitor(t *testing.T) {
	wiretest.ExpectWords(t, devicetest.Config(t, Protocol, nil),
		[]string{
			"> 7A 66 01 0D 66 *01 00 0D", "> " + strings.Repeat("6E 00 00 ", 65) + "0D",
			"< " + status, "< 09 00 66 01 00 0D",
		},
		"! "+ErrCode.Error(), "! "+ErrLine.Error(), "! "+ErrTooLong.Error(),
		"~ Status: Effect 3; T-bar 16000; Manual on; Not running; Break off", "! "+ErrCount.Error())
}

func TestSplitsAndNoise(t *testing.T) {
	wiretest.CheckStream(t, devicetest.Config(t, Protocol, nil), devices.ToUnit, "", hexes())
	wiretest.CheckStream(t, devicetest.Config(t, Protocol, nil), devices.FromUnit, "", []string{status})
}

func TestSendBox(t *testing.T) {
	wiretest.CheckOffers(t, devicetest.Config(t, Protocol, nil),
		wiretest.Offer{Name: "T-bar", Given: map[string]any{"value": 32000}, Hex: "74 00 7D 0D"},
		wiretest.Offer{Name: "Run reverse", Hex: "72 02 00 0D"},
	)
}

func FuzzDecoder(f *testing.F) { wiretest.Fuzz(f, Protocol, append(hexes(), status)) }
