package vs2016

import (
	"errors"
	"slices"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

var messages = []struct {
	hex     string
	message Message
	words   string
}{
	{"00 84", Message{Machine: 1, Command: SetInput, Data: 4}, "Machine 1: select input 5"},
	{"40 84", Message{Machine: 1, Reply: true, Command: SetInput, Data: 4}, "Machine 1: input 5 is on"},
	{"0F 8F", Message{Machine: 16, Command: SetInput, Data: 15}, "Machine 16: select input 16"},
	{"00 90", Message{Machine: 1, Command: SetOff}, "Machine 1: turn the output off"},
	{"48 90", Message{Machine: 9, Reply: true, Command: SetOff}, "Machine 9: the output is off"},
	{"00 A0", Message{Machine: 1, Command: GetStatus}, "Machine 1: get status"},
	{"00 B0", Message{Machine: 1, Command: GetType}, "Machine 1: get machine type"},
	{"40 BA", Message{Machine: 1, Reply: true, Command: GetType, Data: 10}, "Machine 1: the machine type is 0A"},
	{"01 F0", Message{Machine: 2, Command: 7}, "Machine 2: undefined command 7"},
}

func decode(symbols []devices.Symbol) (decoded []Message, errs []error) {
	var decoder Decoder
	for _, s := range symbols {
		if m, complete, err := decoder.Feed(s); err != nil {
			errs = append(errs, err)
		} else if complete {
			decoded = append(decoded, m)
		}
	}
	return decoded, errs
}

func TestMessages(t *testing.T) {
	for _, row := range messages {
		t.Run(row.words, func(t *testing.T) {
			if got, errs := decode(devicetest.Symbols(t, row.hex)); !slices.Equal(got, []Message{row.message}) {
				t.Errorf("decoded %+v with errors %v, want %+v", got, errs, row.message)
			}
			if got := devices.FormatSymbols(row.message.Append(nil)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
			if got := row.message.String(); got != row.words {
				t.Errorf("described as %q", got)
			}
		})
	}
}

func TestDecoderFindsThePairAgain(t *testing.T) {
	for noise, want := range map[string]error{
		"03": ErrNoSecond, "84": ErrNoFirst, "10 84": ErrReserved, "20 84": ErrReserved, "00 BREAK": ErrLine, "*00": ErrLine,
	} {
		got, errs := decode(devicetest.Symbols(t, noise+" 00 84"))
		if !slices.Equal(got, []Message{Route(1, 5)}) || len(errs) != 1 || !errors.Is(errs[0], want) {
			t.Errorf("after %s: decoded %+v with errors %v, want input 5 and %q", noise, got, errs, want)
		}
	}
}

func TestMonitor(t *testing.T) {
	type row struct {
		hex             string
		routine, faulty bool
	}
	var got []row
	config := devicetest.Config(t, Protocol, nil)
	for _, m := range devicetest.Describe(t, config, "> 00", "> A0", "< 40 84", "< 40 85", "> 01 00 84 02") {
		got = append(got, row{devices.FormatSymbols(m.Symbols), m.Routine, m.Faulty})
	}
	want := []row{
		{hex: "00 A0", routine: true}, {hex: "40 84", routine: true}, {hex: "40 85"},
		{hex: "01", faulty: true}, {hex: "00 84"}, {hex: "02", faulty: true},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSendBoxCommands(t *testing.T) {
	config := devicetest.Config(t, Protocol, map[string]any{"address": 3})
	if got := devicetest.Build(t, config, "Select input", map[string]any{"input": 16}); got != "02 8F" {
		t.Errorf("Select input built %s", got)
	}
	for name, want := range map[string]string{"Output off": "02 90", "Get status": "02 A0", "Get machine type": "02 B0"} {
		if got := devicetest.Build(t, config, name, nil); got != want {
			t.Errorf("%s built %s, want %s", name, got, want)
		}
	}
}

func FuzzDecoder(f *testing.F) {
	for _, row := range messages {
		f.Add(devicetest.FuzzSeed(f, row.hex))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		noise := devicetest.FuzzSymbols(data)
		devicetest.CheckMonitor(t, devicetest.Config(t, Protocol, nil), noise)
		got, _ := decode(devices.AppendBytes(noise, 0x00, 0x84))
		if len(got) == 0 || got[len(got)-1] != Route(1, 5) {
			t.Errorf("the message after the noise was lost: %+v", got)
		}
	})
}
