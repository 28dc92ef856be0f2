package devicetest

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
)

// Symbols reads hex, with BREAK and * for a mark.
func Symbols(t testing.TB, hex string) []devices.Symbol {
	t.Helper()
	symbols, err := devices.ParseSymbols(hex)
	if err != nil {
		t.Fatal(err)
	}
	return symbols
}

// fuzzEscape lets a fuzzer's bytes stand for every symbol. It is a byte that
// no protocol here gives a meaning of its own.
const fuzzEscape = 0xF7

// FuzzSeed turns hex into the bytes that [FuzzSymbols] reads.
func FuzzSeed(t testing.TB, hex string) []byte {
	t.Helper()
	var data []byte
	for _, s := range Symbols(t, hex) {
		if s.IsPlain() && s != fuzzEscape {
			data = append(data, s.Byte())
		} else {
			data = append(data, fuzzEscape, byte(s>>8), s.Byte())
		}
	}
	return data
}

// FuzzSymbols turns a fuzzer's bytes into symbols, BREAKs and marks among them.
func FuzzSymbols(data []byte) []devices.Symbol {
	var symbols []devices.Symbol
	for i := 0; i < len(data); i++ {
		s := devices.Symbol(data[i])
		if s == fuzzEscape && i+2 < len(data) {
			s = [...]devices.Symbol{devices.Symbol(data[i+2]), devices.Marked(data[i+2]), devices.Break}[data[i+1]%3]
			i += 2
		}
		symbols = append(symbols, s)
	}
	return symbols
}

// Config returns the set-up of a port of a protocol, with these keys changed.
func Config(t testing.TB, protocol *devices.Protocol, keys map[string]any) *devices.PortConfig {
	t.Helper()
	return configure(t, protocol, protocol.Address, devices.Emulate, keys)
}

func configure(
	t testing.TB, protocol *devices.Protocol, address *devices.Param, mode devices.Mode, keys map[string]any,
) *devices.PortConfig {
	t.Helper()
	params := protocol.SettingsIn(mode)
	if address != nil {
		named := *address
		named.Name = "address"
		params = append(slices.Clone(params), named)
	}
	values, err := devices.Resolve(params, keys)
	if err != nil {
		t.Fatal(err)
	}
	settings := maps.Clone(values)
	delete(settings, "address")
	return &devices.PortConfig{
		Protocol: protocol, Address: values.Int("address"), Line: protocol.Line, Settings: settings,
		Attached: true, CarriesBreak: true,
	}
}

// Describe runs a conversation past a protocol's monitor and returns its
// messages. Each line is hex after "> " (to the unit), "< " (from it) or "= "
// (either way), and comes a millisecond after the one before.
func Describe(t testing.TB, config *devices.PortConfig, conversation ...string) []devices.Message {
	t.Helper()
	directions := map[string]devices.Direction{">": devices.ToUnit, "<": devices.FromUnit, "=": devices.EitherWay}
	monitor := config.Protocol.NewMonitor(config)
	var messages []devices.Message
	for i, line := range conversation {
		arrow, hex, _ := strings.Cut(line, " ")
		direction, known := directions[arrow]
		if !known {
			t.Fatalf("%q does not start with >, < or =", line)
		}
		messages = append(messages, monitor.Feed(time.Duration(i)*time.Millisecond, direction, Symbols(t, hex))...)
	}
	return append(messages, monitor.Flush()...)
}

// CheckMonitor feeds any symbols to a monitor in each direction, and fails the
// test if one is lost or a message has no words. Fuzz targets call it.
func CheckMonitor(t testing.TB, config *devices.PortConfig, symbols []devices.Symbol) {
	t.Helper()
	for _, direction := range []devices.Direction{devices.ToUnit, devices.FromUnit, devices.EitherWay} {
		monitor := config.Protocol.NewMonitor(config)
		var seen []devices.Symbol
		for _, message := range append(monitor.Feed(0, direction, symbols), monitor.Flush()...) {
			if message.Text == "" {
				t.Fatalf("%s has no words", devices.FormatSymbols(message.Symbols))
			}
			seen = append(seen, message.Symbols...)
		}
		if !slices.Equal(seen, symbols) {
			t.Fatalf("the monitor turned %s into %s", devices.FormatSymbols(symbols), devices.FormatSymbols(seen))
		}
	}
}

// Build makes a message as the send box would, and returns it as hex.
func Build(t testing.TB, config *devices.PortConfig, name string, given map[string]any) string {
	t.Helper()
	i := slices.IndexFunc(config.Protocol.Commands, func(c devices.Command) bool { return c.Name == name })
	if i < 0 {
		t.Fatalf("%s has no command %q", config.Protocol.Name, name)
	}
	command := config.Protocol.Commands[i]
	values, err := devices.Resolve(command.Params, given)
	if err != nil {
		t.Fatal(err)
	}
	symbols, err := command.Build(config, values)
	if err != nil {
		t.Fatal(err)
	}
	return devices.FormatSymbols(symbols)
}
