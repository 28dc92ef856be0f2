package linc

import (
	"errors"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

var packets = []struct{ hex, words string }{
	{"02 80 42", "Status of identity 42, not field-based"},
	{"04 30 01 2C 00", "Status of identity 30, stopped at field 300"},
	{"04 30 FF FF 80", "Status of identity 30, running at field 65535"},
	{"04 30 00 01 7F", "Status of identity 30, in reverse at field 1"},
	{"08 30 00 00 00 06 03 00 05", "Status of identity 30, stopped at field 0; Learned data 0005"},
	{"0A 03 03 52 4F 54 41 54 45 00 58", `Trackball legend "ROTATE"`},
	{"0A 04 03 58 20 59 20 53 49 5A 45", `Joystick legend "X Y SIZE"`},
	{"0C 16 0C 03 00 00 13 52 55 4E 16 00 FF", `Softkeys 0 "RUN" inverse, 22 erased`},
	{"09 16 09 03 00 01 21 58 FF 85", `Softkeys 1 "X -123"`},
	{"09 16 09 03 00 01 41 58 80 00", `Softkeys 1 "X -32.768"`},
	{"09 16 09 03 00 01 41 58 00 05", `Softkeys 1 "X 0.005"`},
	{"09 16 09 03 00 01 61 58 07 53", `Softkeys 1 "X 01:02:15"`},
	{"09 16 09 03 00 01 20 12 00 07", `Softkeys 1 "<12> 7"`},
	{"08 17 08 03 05 40 48 B9 49", `Text at row 64, column 5: "H         I"`},
	{
		"10 17 10 03 FF 80 81 27 0F B1 82 04 E2 20 83 00 1F",
		`Text at the same row, the same column: "9999 1.250 00:01:01"`,
	},
	{"0C 17 0C 03 00 00 41 00 80 B0 42 81 00", `Text at row 0, column 0: "AB"`},
}

func bytesOf(t testing.TB, hex string) (data []byte) {
	t.Helper()
	for _, s := range devicetest.Symbols(t, hex) {
		data = append(data, s.Byte())
	}
	return data
}

func wordsOf(packet Packet) string {
	var words []string
	for reply := range packet.Replies() {
		words = append(words, reply.String())
	}
	return strings.Join(words, "; ")
}

func TestPackets(t *testing.T) {
	for _, row := range packets {
		data := bytesOf(t, row.hex)
		packet, err := Cut(append(data, 0xAA))
		if got := wordsOf(packet); err != nil || len(packet) != len(data) || got != row.words {
			t.Errorf("%s reads as %s with error %v, want %s", row.hex, got, err, row.words)
		}
		for n := range data {
			if _, err := Cut(data[:n]); !errors.Is(err, ErrShort) {
				t.Errorf("the first %d bytes of %s gave %v", n, row.hex, err)
			}
		}
	}
}

func TestUnsoundPackets(t *testing.T) {
	for hex, want := range map[string]error{
		"03 30 00 00":                ErrOverrun,
		"05 17 09":                   ErrOverrun,
		"FF FF FF FF FF FF":          ErrUnknownReply,
		"06 06 03 00 05 80 42":       ErrUnknownReply,
		"04 16 00":                   ErrBadSize,
		"04 06 20 00 05":             ErrBadAddress,
		"07 16 07 03 00 00 05 41":    ErrCutSoftkey,
		"05 16 05 03 00 00":          ErrCutSoftkey,
		"07 16 07 03 00 00 81 41 00": ErrBadFormat,
	} {
		if _, err := Cut(bytesOf(t, hex)); !errors.Is(err, want) {
			t.Errorf("%s gave %v, want %v", hex, err, want)
		}
	}
}

func TestLegendsFitTwelveCharacters(t *testing.T) {
	for key, want := range map[Softkey]string{
		{}:                        "",
		{Text: " "}:               "            ",
		{Text: "FIFTEEN LETTERS"}: "FIFTEEN LETT",
		{Text: "GAIN", Format: Whole, Value: -9999}:        "GAIN   -9999",
		{Text: "POSITION", Format: Fraction, Value: 32767}: "POSITI32.767",
		{Text: "AT", Format: Time, Value: 1499}:            "AT  00:59:24",
	} {
		if got := key.Legend(25); got != want {
			t.Errorf("%+v is shown as %q, want %q", key, got, want)
		}
	}
}

func TestWritingReplies(t *testing.T) {
	text, taken := AppendText(nil, 9, 3, 5, Row(1, 10), "A         B CD")
	number := Softkey{Text: "X", Format: Fraction, Value: -500, Inverse: true}
	for want, got := range map[string][]devices.Symbol{
		"17 09 03 05 4A 41 B9 42 20":    text,
		"16 09 03 00 0C 51 58 FE 0C":    number.Append(AppendKeysHeader(nil, 3, number.Size()), 12),
		"05 00 FF":                      Softkey{}.Append(nil, 5),
		"04 03 47 4F 00 00 00 00 00 00": AppendLegend(nil, JoyLegend, 3, "GO"),
		"30 01 2C 40":                   Status{Identity: 0x30, FieldBased: true, Location: 300, Direction: -1}.Append(nil),
	} {
		if hex := devices.FormatSymbols(got); hex != want {
			t.Errorf("got %s, want %s", hex, want)
		}
	}
	if taken != 12 {
		t.Errorf("%d characters were taken, want 12", taken)
	}
}

func FuzzPacket(f *testing.F) {
	for _, row := range packets {
		f.Add(bytesOf(f, row.hex))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		devicetest.CheckMonitor(t, devicetest.Config(t, Protocol, nil), devices.AppendBytes(nil, data...))
		packet, err := Cut(data)
		if err != nil {
			return
		}
		if len(packet) != 1+int(data[0]) || len(packet) > 1 && wordsOf(packet) == "" {
			t.Errorf("% X was cut to % X", data, packet)
		}
		for n := range packet {
			if _, err := Cut(data[:n]); !errors.Is(err, ErrShort) {
				t.Errorf("the first %d bytes of % X gave %v", n, packet, err)
			}
		}
	})
}
