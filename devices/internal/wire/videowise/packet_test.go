package videowise

import (
	"bytes"
	"errors"
	"flag"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

const ping = "FE 01 00 21 00 00 00 46"

var packets = []struct {
	name, hex string
	packet    Packet
}{
	{"no data", ping, Packet{Party{1, 2}, Party{0, 1}, 0x0000, []byte{}}},
	{"a flag in the data", "FE 05 01 21 10 02 02 FE FE 07 CC", Packet{Party{5, 2}, Party{1, 1}, 0x1002, []byte{0xFE, 7}}},
	{"the CRC is the flag", "FE 01 00 21 01 00 01 74 FE FE", Packet{Party{1, 2}, Party{0, 1}, 0x0100, []byte{0x74}}},
	{"flags in the header", "FE EF 00 FE FE FE FE FE FE 00 22", Packet{Party{0xEF, 15}, Party{0, 14}, 0xFEFE, []byte{}}},
}

func decode(symbols []devices.Symbol) (decoded []Packet, errs []error) {
	var decoder Decoder
	for _, s := range symbols {
		if p, err := decoder.Feed(s); err != nil {
			errs = append(errs, err)
		} else if p != nil {
			decoded = append(decoded, Packet{p.To, p.From, p.Code, bytes.Clone(p.Data)})
		}
	}
	return decoded, errs
}

func TestCRC(t *testing.T) {
	for data, want := range map[string]byte{"\x5E\x3F\x01": 0xAC, "123456789": 0x31, "\x5E\x3F\x01\xAC": 0} {
		if got := crc(0, []byte(data)...); got != want {
			t.Errorf("the CRC of % X is %02X, want %02X", data, got, want)
		}
	}
}

func TestPackets(t *testing.T) {
	for _, row := range packets {
		t.Run(row.name, func(t *testing.T) {
			if got, errs := decode(devicetest.Symbols(t, row.hex)); !reflect.DeepEqual(got, []Packet{row.packet}) {
				t.Errorf("decoded %+v with errors %v", got, errs)
			}
			if got := devices.FormatSymbols(row.packet.Append(nil)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
		})
	}
}

func TestDecoderRecovers(t *testing.T) {
	for noise, want := range map[string]error{
		"01 02 03":                ErrNoise,
		"FE FE 01 00 21 00 00 00": ErrNoise, // a doubled flag starts nothing
		"FE 01 00 21":             ErrCut,
		"FE 01 00 21 00 00 05 46": ErrCut,
		"FE 01 00 21 00 00 00 47": ErrCRC,
		"FE 01 00 BREAK 21":       ErrLine,
		"FE 01 *00 21 00 00 00":   ErrLine,
	} {
		got, errs := decode(devicetest.Symbols(t, noise+" "+ping))
		if !reflect.DeepEqual(got, []Packet{packets[0].packet}) || len(errs) != 1 || !errors.Is(errs[0], want) {
			t.Errorf("after %s: decoded %+v with errors %v, want the ping and %q", noise, got, errs, want)
		}
	}
}

func TestAnyPacketSurvivesAnySplit(t *testing.T) {
	config := devicetest.Config(t, Protocol, nil)
	anyByte := rapid.OneOf(rapid.Byte(), rapid.Just[byte](Flag))
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		length := rapid.SampledFrom([]int{0, 1, 7, Flag, MaxData}).Draw(t, "length")
		packet := Packet{
			To:   Party{rapid.ByteMax(0xFD).Draw(t, "to"), rapid.ByteMax(MaxType).Draw(t, "to type")},
			From: Party{anyByte.Draw(t, "from"), rapid.ByteMax(MaxType).Draw(t, "from type")},
			Code: Code(rapid.Uint16().Draw(t, "code")),
			Data: rapid.SliceOfN(anyByte, length, length).Draw(t, "data"),
		}
		symbols := packet.Append(nil)
		if got, errs := decode(symbols); len(got) != 1 || !slices.Equal(got[0].Append(nil), symbols) {
			t.Fatalf("decoded %+v with errors %v", got, errs)
		}
		split, monitor := rapid.IntRange(0, len(symbols)).Draw(t, "split"), Protocol.NewMonitor(config)
		rows := append(monitor.Feed(0, "", symbols[:split]), monitor.Feed(0, "", symbols[split:])...)
		if len(rows) != 1 || rows[0].Faulty || !slices.Equal(rows[0].Symbols, symbols) {
			t.Fatalf("the monitor made %+v", rows)
		}
	})
}

func TestSeal(t *testing.T) {
	for typed, want := range map[string]string{
		"FE 01 00 21 00 00 00":          ping,
		"FE 05 01 21 10 02 02 FE FE 07": packets[1].hex,
		"05 01 21 10 02 02 FE 07":       packets[1].hex,
		"FE 01 00 21 01 00 01 74":       packets[2].hex,
	} {
		if got := devices.FormatSymbols(Protocol.Seal(devicetest.Symbols(t, typed))); got != want {
			t.Errorf("%s was sealed as %s, want %s", typed, got, want)
		}
	}
}

func TestMonitor(t *testing.T) {
	var got []string
	for _, m := range devicetest.Describe(t, devicetest.Config(t, Protocol, nil),
		"= 55 AA FE 01 00", "= 21 00 00 00 46 FE 00 01 12 00 01 00 12", "= FE 01 00 FE 01 00 21 10 01 02 01 05 AE",
		"= FE 01 00 21 10 01 01 01 CE", "= FE F3 07 95 44 00 00 43", "= FE 01 00 21 00 00 00 47 FE 01",
	) {
		got = append(got, m.Text+map[bool]string{true: " routine"}[m.Routine]+map[bool]string{true: " faulty"}[m.Faulty])
	}
	want := []string{
		"bytes outside a packet faulty",
		"Ping (keyboard 0 to matrix 1) routine",
		"ACK (matrix 1 to keyboard 0) routine",
		"a packet was cut short by the flag of the next faulty",
		"Select camera: monitor 1, camera 5 (keyboard 0 to matrix 1)",
		"Select camera, but the data has the wrong length (keyboard 0 to matrix 1)",
		"Command 44 00 with 0 bytes of data (type 5 device 7 to type 9 device at reserved address F3)",
		"the CRC is wrong faulty",
		"a packet stalled before its end faulty",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestMonitorTellsCommandsFromReports(t *testing.T) {
	var got []devices.Direction
	for _, m := range devicetest.Describe(t, devicetest.Config(t, Protocol, nil), "= "+ping+" FE 00 01 12 00 01 00 12 55") {
		got = append(got, m.Direction)
	}
	if want := []devices.Direction{devices.ToUnit, devices.FromUnit, devices.EitherWay}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMonitorDropsAStalledPacketAsDevicesDo(t *testing.T) {
	monitor := Protocol.NewMonitor(devicetest.Config(t, Protocol, nil))
	monitor.Feed(0, "", devicetest.Symbols(t, "FE"))
	rows := monitor.Feed(time.Second, "", devicetest.Symbols(t, ping))
	if len(rows) != 2 || !rows[0].Faulty || rows[1].Faulty {
		t.Errorf("got %+v", rows)
	}
}

func FuzzDecoder(f *testing.F) {
	for _, row := range packets {
		f.Add(devicetest.FuzzSeed(f, row.hex))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		noise := devicetest.FuzzSymbols(data)
		devicetest.CheckMonitor(t, devicetest.Config(t, Protocol, nil), noise)
		// Noise that ends in a flag doubles the next one, and so costs one packet.
		got, _ := decode(append(noise, devicetest.Symbols(t, ping+" "+ping)...))
		if len(got) == 0 || !reflect.DeepEqual(got[len(got)-1], packets[0].packet) {
			t.Errorf("the packet after the noise was lost: %+v", got)
		}
	})
}
