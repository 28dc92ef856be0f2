package cpl

import (
	"testing"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/wire/wiretest"
)

var messages = []struct {
	name, hex string
	message   Message
}{
	{"Online", "01 03 04", Message{Kind: Online}},
	{"Effect position: field 61", "0D 08 01 02 03 6B 00 00 00 00 00 1E 80 00 24", Message{Kind: Position, Value: 0x1E8000}},
	{"Aux bus 1A to source 5", "0F 08 01 02 0A 52 00 00 00 01 00 00 00 05 00 00 7C", Message{Kind: SideA, Aux: 1, Value: 5}},
	{"Aux bus 2B to source 64", "0F 08 01 02 0A 53 00 00 00 02 00 00 00 40 00 00 B9", Message{Kind: SideB, Aux: 2, Value: 64}},
	{"Load effect 3", "0B 08 01 02 03 76 00 00 00 01 00 03 93", Message{Kind: Load, Value: 3}},
	{"Load no effect", "0B 08 01 02 03 76 00 00 00 01 FF FF 8E", Message{Kind: Load, Value: NoEffect}},
	{"Load effect 3, not enabled", "0B 08 01 02 03 76 00 00 00 00 00 03 92", Message{Kind: Load, Value: 3, Disabled: true}},
	{"Sub-token 0102, which is undefined or lacks data", "05 08 01 02 01 02 13", Message{Kind: Unknown, Value: 0x0102}},
	{
		"Loaded: no effect, 1A 1/2 on air, 1B 3/4, 2A 5/6, 2B 7/8 on air",
		"10 08 01 02 03 04 05 06 07 08 00 00 01 00 00 01 FF 3D",
		Message{Kind: Report, Value: NoEffect, Buses: [Buses]Bus{{1, 2, true}, {3, 4, false}, {5, 6, false}, {7, 8, true}}},
	},
}

func hexes() (all []string) {
	for _, row := range messages {
		all = append(all, row.hex)
	}
	return all
}

func decode(decoder *Decoder, symbols []devices.Symbol) (decoded []Message) {
	for _, s := range symbols {
		decoder.Feed(s)
		for m, found, err := decoder.Next(); found; m, found, err = decoder.Next() {
			if err == nil {
				decoded = append(decoded, m)
			}
		}
	}
	return decoded
}

func TestMessages(t *testing.T) {
	for _, row := range messages {
		t.Run(row.name, func(t *testing.T) {
			if got := decode(&Decoder{Reports: true}, devicetest.Symbols(t, row.hex)); len(got) != 1 || got[0] != row.message {
				t.Errorf("decoded %+v", got)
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

func TestPositionsRoundToTheNearestField(t *testing.T) {
	for value, want := range map[int]int64{0x3FFF: 0, 0x4000: 1, 0xBFFF: 1, 0xC000: 2, -0x10000: -2, 0x7FFFFFFF: 65536} {
		if got := (Message{Kind: Position, Value: value}).Field(); got != want {
			t.Errorf("%#x is field %d, want %d", value, got, want)
		}
	}
}

func TestMonitor(t *testing.T) {
	wiretest.ExpectWords(t, devicetest.Config(t, Protocol, nil),
		[]string{
			"> 01 03 00", "> 00 01 *03",
			"> 0B 08 01 02  0B 08 01 02 03 76 00 00 00 01 00 03 93", // half a frame, then a whole one
			"> 0F 08 00 00 03 6B 00 00 00 00 00 00 00 01 00 00 86",  // a longer run of reserved bytes
		},
		"! "+ErrChecksum.Error(), "! "+ErrNoise.Error(), "! "+ErrLine.Error(),
		"! "+ErrChecksum.Error(), "Load effect 3", "Effect position: field 2")
}

func TestSplitsAndNoise(t *testing.T) {
	wiretest.CheckStream(t, devicetest.Config(t, Protocol, nil), devices.EitherWay, "", hexes())
}

func TestKeepAlivesAloneEndNoise(t *testing.T) {
	online := devicetest.Symbols(t, "01 03 04")
	wiretest.Check(t, func(t *rapid.T) {
		var decoder Decoder
		decode(&decoder, wiretest.Noise().Draw(t, "noise"))
		for range maxDoubtful/len(online) + 1 {
			decode(&decoder, online)
		}
		if got := decode(&decoder, online); len(got) != 1 || got[0].Kind != Online {
			t.Fatalf("decoded %v", got)
		}
	})
}

func TestSendBox(t *testing.T) {
	wiretest.CheckOffers(t, devicetest.Config(t, Protocol, nil),
		wiretest.Offer{Name: "Effect position", Given: map[string]any{"field": 61}, Hex: "01 03 04 " + messages[1].hex},
		wiretest.Offer{Name: "B side source", Given: map[string]any{"aux": 2, "source": 64}, Hex: "01 03 04 " + messages[3].hex},
	)
}

func FuzzDecoder(f *testing.F) { wiretest.Fuzz(f, Protocol, hexes()) }
