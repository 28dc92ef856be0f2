package videowise

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

var messages = []struct {
	hex     string
	message Message
	words   string
}{
	{"FE 01 00 21 00 02 02 E1 00 0D", SetBaud.With(57600), "Set baud rate: 57600"},
	{"FE 00 01 12 00 03 01 03 21", Nak.With(3), "NAK: no such camera"},
	{"FE 01 00 21 10 02 02 02 FF AB", StepCamera.With(2, -1), "Step camera: monitor 2, by -1"},
	{"FE 01 00 21 11 02 04 09 42 41 52 6F", SetTitle.With(9).And([]byte("BAR")), `Set title: camera 9, "BAR"`},
	{"FE 01 00 21 11 03 07 07 CD 03 12 15 1E 00 7C", SetClock.With(1997, 3, 18, 21, 30), "Set clock: 1997-03-18 21:30:00"},
	{"FE 01 00 21 12 01 01 00 CD", AnswerAlarm.With(0), "Answer alarm: the oldest"},
	{"FE 00 01 12 19 02 04 02 07 00 00 C5", MonitorsAre.With(2).And([]byte{7, 0, 0}), "Monitors: 2 shows camera 7"},
	{"FE 00 01 12 19 03 02 00 03 F7", AlarmsAre.With().And([]byte{0, 3}), "Alarms: 2 is ringing"},
	{"FE 01 00 31 20 01 03 FE FE 3F 01 D2", Move.With(-2, 63, 1), "Move: pan -2, tilt 63, zoom 1"},
	{"FE 01 00 31 22 01 03 01 04 0A B5", StoreTour.With(1).And([]byte{4, 10}), "Store tour: tour 1, preset 4 for 10 s"},
	{
		"FE 00 01 13 29 01 10 8C 9F EE 6C 03 20 00 00 00 00 00 00 80 00 00 0F E8",
		PositionIs.With(35999, -4500, 800, 0, 0, 0, 0, 0, 0, 0x8000, 15), "Position: pan 359.99°, tilt -45.00°, zoom ×8.00",
	},
}

func tableWith(t testing.TB, codes map[string]any) *Table {
	t.Helper()
	return NewTable(devicetest.Config(t, Protocol, map[string]any{"codes": codes}))
}

func packetOf(t testing.TB, hex string) *Packet {
	t.Helper()
	decoded, errs := decode(devicetest.Symbols(t, hex))
	if len(decoded) != 1 {
		t.Fatalf("%s is not one packet: %v", hex, errs)
	}
	return &decoded[0]
}

func TestMessages(t *testing.T) {
	table := tableWith(t, nil)
	for _, row := range messages {
		t.Run(row.words, func(t *testing.T) {
			p, want := packetOf(t, row.hex), row.message
			got, err := table.Parse(p)
			if err != nil || got.Op != want.Op || got.Args != want.Args || !bytes.Equal(got.Tail, want.Tail) {
				t.Errorf("parsed %+v, %v", got, err)
			}
			if got := devices.FormatSymbols(table.Append(nil, p.To, p.From, &want)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
			if got := want.String(); got != row.words {
				t.Errorf("described as %q", got)
			}
		})
	}
}

func TestUnsoundMessages(t *testing.T) {
	for hex, want := range map[string]error{
		"FE 01 00 21 10 01 01 01 CE":          ErrBadLength,
		"FE 01 00 21 10 01 03 01 02 03 FE FE": ErrBadLength,
		"FE 01 00 21 10 01 02 00 01 AB":       ErrBadValue,
		"FE 01 00 21 11 02 02 01 07 AE":       ErrBadValue,
		"FE 01 00 21 11 01 02 01 02 CE":       ErrBadLength,
		"FE 01 00 21 11 01 03 01 02 00 9A":    ErrBadValue,
		"FE 01 00 31 22 01 03 01 21 05 60":    ErrBadValue,
		"FE 01 00 31 10 01 02 01 01 10":       ErrUnknown, // a matrix's command, for a receiver
	} {
		if _, err := tableWith(t, nil).Parse(packetOf(t, hex)); !errors.Is(err, want) {
			t.Errorf("%s gave %v, want %v", hex, err, want)
		}
	}
}

func TestOneCodeCanMeanTwoThingsToTwoTypes(t *testing.T) {
	table := tableWith(t, map[string]any{"matrix": 9, "hold_sequence": 0x4100, "run_tour": 0x4100})
	for hex, want := range map[string]Op{"FE 01 00 91 41 00 01 01 E2": HoldSequence, "FE 01 00 31 41 00 01 01 8E": RunTour} {
		if got, err := table.Parse(packetOf(t, hex)); err != nil || got.Op != want {
			t.Errorf("%s gave %v, %v", hex, got, err)
		}
	}
}

func TestUnusableTablesAreRefused(t *testing.T) {
	for want, codes := range map[string]map[string]int{
		"matrix is a device type":               {"matrix": 16},
		"keyboard and receiver are both type 1": {"receiver": 1},
		"move and stop are both 0x2001":         {"stop": 0x2001},
		"ping and select are both 0x0000":       {"select": 0},
		"everyone must be a reserved address":   {"everyone": 0xFE},
	} {
		if err := Protocol.Check(devices.Values{"codes": codes}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gave %v, want %q", codes, err, want)
		}
	}
	if err := Protocol.Check(devices.Values{}); err != nil {
		t.Errorf("our own table was refused: %v", err)
	}
}

func TestSendBoxCommands(t *testing.T) {
	config := devicetest.Config(t, Protocol, map[string]any{"address": 2})
	for _, row := range []struct {
		name   string
		values map[string]any
		want   string
	}{
		{"Ping", map[string]any{"device": "receiver"}, "FE 02 EF 31 00 00 00 DC"},
		{"Select camera", map[string]any{"camera": 156}, "FE 02 EF 21 10 01 02 01 9C 42"},
		{"Set title", map[string]any{"title": "A"}, "FE 02 EF 21 11 02 02 01 41 04"},
		{"Store tour", nil, "FE 02 EF 31 22 01 05 01 01 03 02 03 9E"},
	} {
		if got := devicetest.Build(t, config, row.name, row.values); got != row.want {
			t.Errorf("%s built %s, want %s", row.name, got, row.want)
		}
	}
	for _, command := range Protocol.Commands {
		if _, err := NewTable(config).Parse(packetOf(t, devicetest.Build(t, config, command.Name, nil))); err != nil {
			t.Errorf("%s, with its defaults: %v", command.Name, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, row := range messages {
		f.Add(byte(row.message.Op), packetOf(f, row.hex).Data)
	}
	f.Fuzz(func(t *testing.T, n byte, data []byte) {
		m, err := parse(max(Op(n)%opCount, Ping), data)
		if err == nil && (m.String() == "" || !bytes.Equal(m.appendData(nil), data)) {
			t.Errorf("% X came back as % X", data, m.appendData(nil))
		}
	})
}
