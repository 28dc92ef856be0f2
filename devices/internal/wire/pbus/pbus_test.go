package pbus

import (
	"fmt"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/wire/wiretest"
)

var messages = []struct {
	name, line string
	message    Message
}{
	{"Learn register 6 on device 0", "L000001006\r", Message{Kind: Learn, Map: 1, Number: 6}},
	{"Recall register 4095 on device 23", "R800000FFF\r", Message{Kind: Recall, Map: 1 << 23, Number: 4095}},
	{"Trigger 10 on devices 3, 4, 13, 18, 21, 22, 23", "TE42018A\r", Message{Kind: Trigger, Map: 0xE42018, Number: 10}},
	{"Query device 23", "Q17\r", Message{Kind: Query, Device: 23}},
	{"Read register 16 of device 2", "S02010\r", Message{Kind: Read, Device: 2, Number: 16}},
	{`Write "00FF" to register 16 of device 2`, "W0201000FF\r", Message{Kind: Write, Device: 2, Number: 16, Text: "00FF"}},
	{`Write "SEQ00" to register 6 of device 1`, "W01006SEQ00\r", Message{Kind: Write, Device: 1, Number: 6, Text: "SEQ00"}},
	{`The device is "DVEOUS"`, "QDVEOUS\r", Message{Kind: Name, Text: "DVEOUS"}},
}

func hex(line string) string { return fmt.Sprintf("% X", line) }

func hexes() (all []string) {
	for _, row := range messages {
		all = append(all, hex(row.line))
	}
	return all
}

func TestMessages(t *testing.T) {
	for _, row := range messages {
		t.Run(row.name, func(t *testing.T) {
			decoder := Decoder{Names: true}
			for _, c := range []byte(row.line) {
				m, complete, err := decoder.Feed(devices.Symbol(c))
				if err != nil || complete != (c == '\r') || complete && m != row.message {
					t.Fatalf("%q gave %+v, %v, %v", c, m, complete, err)
				}
			}
			if got := devices.FormatSymbols(row.message.Append(nil)); got != hex(row.line) {
				t.Errorf("encoded %s, want %s", got, hex(row.line))
			}
			if got := row.message.String(); got != row.name {
				t.Errorf("described as %q", got)
			}
		})
	}
}

func TestMonitor(t *testing.T) {
	stream := "L 000001\n 006\r\nR02010\rL0000T0000010\rL00000100g\rhello\rL" + strings.Repeat("0", 100) + "\r"
	wiretest.ExpectWords(t, devicetest.Config(t, ProtocolII, nil), []string{"> " + hex(stream), "> 4C 30 BREAK"},
		"Learn register 6 on device 0", "~ Spacing, which is skipped", "Read register 16 of device 2",
		"! "+ErrCut.Error(), "Trigger 0 on device 0", "! "+ErrDigits.Error(), "! "+ErrNoKey.Error(),
		"! "+ErrDigits.Error(), "! "+ErrLine.Error())
}

func TestSplitsAndNoise(t *testing.T) {
	commands := hexes()[:len(messages)-1]
	wiretest.CheckStream(t, devicetest.Config(t, ProtocolII, nil), devices.ToUnit, "", commands)
}

func TestSendBox(t *testing.T) {
	wiretest.CheckOffers(t, devicetest.Config(t, ProtocolII, map[string]any{"address": 17}),
		wiretest.Offer{Name: "Learn", Given: map[string]any{"register": 26}, Hex: hex("L02000001A\r")},
		wiretest.Offer{Name: "Query", Hex: hex("Q11\r")},
	)
}

func FuzzDecoder(f *testing.F) { wiretest.Fuzz(f, ProtocolII, hexes()) }
