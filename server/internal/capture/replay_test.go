package capture_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/capture"
)

const typedHead = `fieldrack capture 1
rack id = "r"
rack [[device]]
rack id = "dve"
rack model = "dveous"
rack port = [{ connector = "editor", attach = "serial:/dev/ttyUSB9" }]
`

// typed is a capture as a person would write it. Its events begin on line 7.
const typed = typedHead + `0.5 29 in dve editor 20 01 21  # Play
0.5 - out dve editor 10 01 11
0.6 - label dve effect-1 "Régie # 1"
0.7 - press dve stop
1 - end
`

func replay(tb testing.TB, text string) (capture.Result, error) {
	tb.Helper()
	return capture.Replay(tb.Context(), strings.NewReader(text), catalog.Models())
}

func mustReplay(t *testing.T, text string) capture.Result {
	t.Helper()
	result, err := replay(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestEveryKeptCaptureReplays(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.capture")
	if len(paths) == 0 {
		t.Fatal("there are no captures")
	}
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		if result, err := replay(t, string(text)); err != nil || result.Outputs == 0 || result.Cut != "" {
			t.Errorf("%s: %v, %v", path, result, err)
		}
	}
}

func TestATypedCaptureReplaysHoweverItWasSaved(t *testing.T) {
	windows := strings.ReplaceAll(typed, "\n", "\r\n")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	want := capture.Result{Span: time.Second, Fields: 59, Inputs: 3, Outputs: 1}
	for _, text := range []string{
		typed, "\uFEFF" + windows, utf16, strings.TrimSpace(typed), strings.ReplaceAll(typed, "\n", " \n\n\t"),
		strings.Replace(typed, "in dve editor 20 01 21", "IN\tdve  editor 0x20,0x01,0x21", 1),
	} {
		if got := mustReplay(t, text); got != want {
			t.Errorf("%.30q: got %+v, want %+v", text, got, want)
		}
	}
}

// A pty would allow the rest of the frame 15 ms more.
func TestASerialPortKeepsItsTimingInAReplay(t *testing.T) {
	result := mustReplay(t, typedHead+"1 - in dve editor 20\n1.01 - out dve editor 11 12 80 A3\n2 - end\n")
	if result.Outputs != 1 {
		t.Error(result)
	}
}

func TestTheFirstDifferenceIsNamed(t *testing.T) {
	const play = "0.5 - in dve editor 20 01 21\n"
	for events, wants := range map[string][]string{
		play + "0.5 - out dve editor 11 12 01 24\n0.5 - out dve editor 00\n": {
			"line 8: first difference at 0.500000000 s, field 29, device dve, connector editor\n",
			"after     20 01 21  Play\n", "expected  11 12 01 24  NAK", "got       10 01 11  ACK",
		},
		play + "0.6 - out dve editor 10 01 11\n": {"at 0.600000000 s, field 35", "but at    0.500000000 s, field 29"},
		play + "0.5 - out dve aux 10 01 11\n":    {"connector aux\n", "but at", "connector editor"},
		play + "9 - end\n":                       {"line 8", "field 29", "expected  nothing", "got       10 01 11"},
		"2 - out dve editor 10 01 11\n":          {"line 7", "got       nothing"},
	} {
		_, err := replay(t, typedHead+events)
		if _, differs := errors.AsType[*capture.Difference](err); !differs {
			t.Fatalf("%q: got %v, want a difference", events, err)
		}
		for _, want := range wants {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("%q is missing from\n%v", want, err)
			}
		}
	}
}

func TestACaptureCutAtAnyByteReplaysUpToThere(t *testing.T) {
	for size := len(typedHead); size < len(typed)-1; size++ {
		if result, err := replay(t, typed[:size]); err != nil || result.Cut == "" {
			t.Fatalf("cut after %q: %v, %v", typed[size-10:size], result, err)
		}
	}
}

func TestABadCaptureIsRefusedWithItsLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                      "line 1: this is not a capture",
		"id = \"r\"\n":          "line 1: this is not a capture",
		"fieldrack capture 2\n": `version "2"`,
		"fieldrack capture 1\n": "the rack is missing",

		strings.Replace(typed, `"dveous"`, `"dveos"`, 1):    `line 5: `,
		typedHead + "stat dve x 1\n":                        `line 7: "stat" cannot begin a line`,
		typedHead + "saved vtr x 1\n":                       `no device "vtr"`,
		typedHead + "saved dve x {\n":                       "not the JSON",
		typedHead + "state dve transport 7\n":               "the starting state cannot be taken up by dve",
		typedHead + "line dve editor 0 odd\n":               "the baud rate must be",
		typedHead + "start 99999999999999999999\n":          "too late",
		typedHead + "86401 - end\n":                         "more than 24 hours",
		typedHead + "0,5 - end\n":                           "not a time",
		typedHead + "1 7 end\n":                             "the time is in field 59",
		typedHead + "2 - press dve play\n1 - end\n":         "line 8: the time goes back",
		typedHead + "1 - end\n2 - press dve play\n":         "line 8: the capture has ended",
		typedHead + "1 - press dve paly\n":                  `control "paly"`,
		typedHead + "1 - press dve play now\n":              `"now" was not expected`,
		typedHead + "1 - poke dve editor\n":                 "not an event",
		typedHead + "1 - in dve aux 00\n":                   "nothing is attached",
		typedHead + "1 - in dve editor 2G\n":                "not hex",
		typedHead + "1 - inject dve editor up 00\n":         "the direction must be",
		typedHead + "1 - faults dve editor {\"lose\": 1}\n": `unknown field "lose"`,
		typedHead + strings.Repeat("x", 6<<20):              "line 7: the line is longer",
	} {
		if _, err := replay(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", strings.TrimPrefix(text, typedHead), err, want)
		}
	}
}

func TestAReplayCanBeInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := capture.Replay(ctx, strings.NewReader(typed), catalog.Models()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzReplay(f *testing.F) {
	f.Add(typed)
	f.Add(typedHead + "start 1\nsaved dve x {}\nlinked dve\nline dve editor 9600 odd\nwake dve editor 0\n" +
		"1 - faults dve editor {\"pace\":true}\n1 - inject dve editor to-unit 00 11 11\n2 - set dve recall 3\n2 - cut \"why\"\n")
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		result, err := capture.Replay(ctx, strings.NewReader(text), catalog.Models())
		if result.Span > capture.MaxSpan || err != nil && strings.ContainsRune(err.Error(), '\x1B') {
			t.Errorf("%v, %q", result, err)
		}
	})
}

// BenchmarkReplay reports how many times faster than real time a busy capture runs.
func BenchmarkReplay(b *testing.B) {
	r := newRig(b, capture.SharedLimits)
	name := r.start()
	for range 3600 {
		r.send("editor", "61 20 0A 8B")
		r.fields(1)
	}
	text, span := r.stop(name), time.Duration(0)
	for b.Loop() {
		result, err := replay(b, text)
		r.must(err)
		span += result.Span
	}
	b.ReportMetric(span.Seconds()/b.Elapsed().Seconds(), "x-real-time")
}
