// Package wiretest holds the properties that every protocol's monitor must have.
package wiretest

import (
	"flag"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// Check is [rapid.Check] with a fixed seed, unless the command line gives one.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// Noise draws any symbols, BREAKs and parity errors among them.
func Noise() *rapid.Generator[[]devices.Symbol] {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) devices.Symbol {
		b := rapid.Byte().Draw(t, "byte")
		switch rapid.IntRange(0, 40).Draw(t, "kind") {
		case 20:
			return devices.Break
		case 21:
			return devices.Marked(b)
		default:
			return devices.Symbol(b)
		}
	}), 0, 40)
}

// Split cuts a stream into reads of random sizes.
func Split(t *rapid.T, stream []devices.Symbol) (reads [][]devices.Symbol) {
	for len(stream) > 0 {
		n := rapid.IntRange(1, len(stream)).Draw(t, "read")
		reads, stream = append(reads, stream[:n]), stream[n:]
	}
	return reads
}

// CheckStream shows, for sound messages in hex that travel one way, that any
// split of a stream reads the same, and that a message is read after any noise
// once resync, which may be empty, and a second's silence have passed.
func CheckStream(t *testing.T, config *devices.PortConfig, direction devices.Direction, resync string, sound []string) {
	t.Helper()
	var samples [][]devices.Symbol
	for _, hex := range sound {
		samples = append(samples, devicetest.Symbols(t, hex))
	}
	boundary := devicetest.Symbols(t, resync)
	read := func(reads ...[]devices.Symbol) (messages []devices.Message) {
		monitor := config.Protocol.NewMonitor(config)
		for _, symbols := range reads {
			messages = append(messages, monitor.Feed(0, direction, symbols)...)
		}
		return append(messages, monitor.Flush()...)
	}
	Check(t, func(t *rapid.T) {
		parts := rapid.SliceOfN(rapid.OneOf(rapid.SampledFrom(samples), Noise()), 1, 6).Draw(t, "parts")
		stream := slices.Concat(parts...)
		if whole, split := read(stream), read(Split(t, stream)...); !reflect.DeepEqual(whole, split) {
			t.Fatalf("read whole it is %v, but split it is %v", whole, split)
		}

		monitor, next := config.Protocol.NewMonitor(config), rapid.SampledFrom(samples).Draw(t, "next")
		monitor.Feed(0, direction, slices.Concat(stream, boundary))
		after, alone := monitor.Feed(time.Second, direction, next), read(next)
		if len(after) == 0 || after[len(after)-1].Text != alone[len(alone)-1].Text {
			t.Fatalf("after noise %v was read as %v", alone, after)
		}
	})
}

// Fuzz seeds a fuzz target with messages in hex, and runs the protocol's monitor,
// and so its decoder and its words, on whatever the fuzzer makes of them.
func Fuzz(f *testing.F, protocol *devices.Protocol, seeds []string) {
	f.Helper()
	for _, hex := range seeds {
		f.Add(devicetest.FuzzSeed(f, hex))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		devicetest.CheckMonitor(t, devicetest.Config(t, protocol, nil), devicetest.FuzzSymbols(data))
	})
}

// ExpectWords fails the test unless the monitor reads a conversation, written as
// for [devicetest.Describe], as these messages. A faulty one starts with "! ",
// and a routine one with "~ ".
func ExpectWords(t *testing.T, config *devices.PortConfig, conversation []string, want ...string) {
	t.Helper()
	var got []string
	for _, m := range devicetest.Describe(t, config, conversation...) {
		switch {
		case m.Faulty:
			m.Text = "! " + m.Text
		case m.Routine:
			m.Text = "~ " + m.Text
		}
		got = append(got, m.Text)
	}
	if !slices.Equal(got, want) {
		t.Errorf("%q was read as\n%q, want\n%q", conversation, got, want)
	}
}

// Offer is a message of the send box, as filled in, and its bytes.
type Offer struct {
	Name  string
	Given map[string]any
	Hex   string
}

// CheckOffers checks the bytes of some of the send box's messages, and that with
// their defaults all of them are messages that the monitor finds sound.
func CheckOffers(t *testing.T, config *devices.PortConfig, offers ...Offer) {
	t.Helper()
	for _, offer := range offers {
		if got := devicetest.Build(t, config, offer.Name, offer.Given); got != offer.Hex {
			t.Errorf("%s built %s, want %s", offer.Name, got, offer.Hex)
		}
	}
	arrows := map[devices.Direction]string{devices.ToUnit: "> ", devices.FromUnit: "< "}
	for _, command := range config.Protocol.Commands {
		built := devicetest.Build(t, config, command.Name, nil)
		for _, m := range devicetest.Describe(t, config, arrows[command.Direction]+built) {
			if m.Faulty {
				t.Errorf("%s built %s: %s", command.Name, devices.FormatSymbols(m.Symbols), m.Text)
			}
		}
	}
}
