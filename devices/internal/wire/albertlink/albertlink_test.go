package albertlink

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

var payloads = []struct {
	name    string
	layout  Layout
	hex     string
	payload Payload
}{
	{"Version", JobVersion.Answer(), "12 08", Bytes(0x12, 0x08)},
	{"DownloadData", JobDownloadData.Request(), "00 06 02 00 0D FF", Bytes(0, 6, 2, 0, 0x0D, 0xFF)},
	{"empty DownloadData", JobDownloadData.Request(), "00 06 00 00", Bytes(0, 6, 0, 0)},
	{"go on", Terms, "01 02", Bytes(1, 2)},
	{"quit", Terms, "00", Bytes(0)},
	{"Store", BoxStore.Request(0), "0A 31 0D 00", Bytes(10).With("1\r")},
	{"Latin-1", BoxPrint.Request(0), "B0 43 00", Texts("°C")},
	{"Error", BoxError.Request(0), "0D 45 0D 0D", Texts("", "E", "")},
	{"Ask", BoxAsk.Request(0), "4E 3F 0D", Bytes('N').With("?")},
	{"new Trace", BoxTrace.Request(NewTrace), "47 6F 0D 0D 01", Bytes(13, 1).With("Go")},
	{"Put", HostPut.Request(), "47 6F 0D 58 0D FF", Texts("Go", "X\r")},
	{"List", HostList.Answer(0), "41 0D 42 0D 0D", Texts("A", "B")},
	{"empty List", HostList.Answer(0), "0D", Payload{}},
	{"old Get", HostGet.Answer(0), "58 0D FF", Texts("X\r")},
	{"old Get of nothing", HostGet.Answer(0), "00", Payload{}},
	{"new Get", HostGet.Answer(LineCount), "01 01 00 58 0D FF", Bytes(1, 1, 0).With("X\r")},
	{"new Get of nothing", HostGet.Answer(LineCount), "00", Bytes(0)},
	{"ReadLabels", HostReadLabels.Answer(0), "41 0D 78 00 42 0D 79 80 0D", Bytes(0, 0x80).With("A", "x", "B", "y")},
	{"WriteLabel", HostWriteLabel.Request(), "41 0D 0D 80", Bytes(0x80).With("A", "")},
}

func TestPayloads(t *testing.T) {
	for _, row := range payloads {
		t.Run(row.name, func(t *testing.T) {
			if got := devices.FormatSymbols(row.layout.Append(nil, row.payload)); got != row.hex {
				t.Errorf("encoded %s, want %s", got, row.hex)
			}
			var r reader
			r.start(row.layout, 0)
			symbols := devicetest.Symbols(t, row.hex)
			for i, s := range symbols {
				if whole := r.feed(s.Byte()); whole != (i == len(symbols)-1) {
					t.Fatalf("after byte %d, whole is %v", i, whole)
				}
			}
			if !reflect.DeepEqual(r.Payload.Clone(), row.payload.Clone()) {
				t.Errorf("decoded %v, want %v", r.Payload, row.payload)
			}
		})
	}
}

func TestTextCannotEndItsFieldEarly(t *testing.T) {
	if got := devices.FormatSymbols(HostPut.Request().Append(nil, Texts("a\rb", "ÿ€"))); got != "61 3F 62 0D 3F 3F FF" {
		t.Errorf("encoded %s", got)
	}
}

func TestReaderKeepsOnlySoMuch(t *testing.T) {
	var r reader
	r.start(line, 0)
	for range 2 * maxText {
		r.feed('x')
	}
	if !r.feed(cr) || len(r.Payload.Text(0)) != maxText {
		t.Errorf("kept %d bytes", len(r.Payload.Text(0)))
	}
}

// session pairs each piece of a conversation with its words. ~ marks a poll, and
// ! a fault.
var session = [][2]string{
	{"> 01", "Job Version"}, {"< 12 08", "Version is 2.066"},
	{"> 28 02", "~Job ReadADC 2"}, {"< 64", "~ReadADC is 100"},
	{"> 34 00 06 02 00", "Job UploadData 2 bytes at 0600"}, {"< 00 0D", "UploadData is 0, 13"},
	{"> EE", "!EE starts no job or event"},
	{"> 03 41 6C 62 65 72 74 4C 69 6E 6B 0D", `Job NameCode "AlbertLink"`}, {"< C8", "NameCode is 200"},
	{"> C8", "Start AlbertLink"},
	{"< 0B 03", "Release 11, which knows new trace, changes"}, {"> 01 01", "Go on, with new trace"},
	{"> 09", "~GetPorts"}, {"< 09", "Offers Cmd, but the host opened an event too, and wins"},
	{"< 00", "~Go ahead with GetPorts"},
	{
		"< 01 01 04 09 01 02 03 04 00 01 02 03",
		"~GetPorts: running, inputs 00000001, outputs 00000100, motors 00001001, analogue [1 2 3 4], clock 00:01:02.03",
	},
	{"< 04", "Offers Trace"}, {"> 00", "Go ahead with Trace"}, {"< 47 6F 0D 02 00", `Trace "Go" line 2`},
	{"> 01", "Trace: 1"},
	{"> 05", "Put"}, {"< 00", "Go ahead with Put"}, {"> 31 0D 58 0D FF", `Put "1", 1 lines`}, {"< 01", "Put: bad name"},
	{"> 10", "Sleep"}, {"< 00", "Go ahead with Sleep"},
	{"> 14 05", "Job WriteOutputs 00000101"},
	{"> 03 41", "!An unfinished message"},
}

func words(messages []devices.Message) (all []string) {
	for _, m := range messages {
		all = append(all, strings.Repeat("~", int(Flag(m.Routine)))+strings.Repeat("!", int(Flag(m.Faulty)))+m.Text)
	}
	return all
}

func TestMonitorWhateverTheSplit(t *testing.T) {
	var whole, bytewise, want []string
	for _, row := range session {
		whole, want = append(whole, row[0]), append(want, row[1])
		for b := range strings.FieldsSeq(row[0][2:]) {
			bytewise = append(bytewise, row[0][:2]+b)
		}
	}
	for _, lines := range [][]string{whole, bytewise} {
		if got := words(devicetest.Describe(t, devicetest.Config(t, Protocol, nil), lines...)); !slices.Equal(got, want) {
			t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	}
}

func TestMonitorJoinsALinkThatIsUp(t *testing.T) {
	got := words(devicetest.Describe(t, devicetest.Config(t, Protocol, nil),
		"> 09", "< 00 00 00 00 00 00 00 00 00 00 00 00 00", "> 08 58 0D", "< 00"))
	if !slices.Equal(got[3:], []string{"Cmd", `Cmd "X"`, "Go ahead with Cmd"}) {
		t.Errorf("got %q", got)
	}
}

func TestSendBoxCommands(t *testing.T) {
	for _, row := range []struct {
		name  string
		given map[string]any
		hex   string
	}{
		{"Job NameCode", nil, "03 41 6C 62 65 72 74 4C 69 6E 6B 0D"},
		{"Job OutputPower", map[string]any{"output": 2}, "15 02 14 50"},
		{"Start AlbertLink", map[string]any{"flags": 2}, "64 01 02"},
		{"Start AlbertLink", map[string]any{"go": 0}, "64 00"},
		{"Accept the box's event", nil, "00"},
		{"Event GetPorts", nil, "09"},
		{"Event SetPort", map[string]any{"bits": 4, "keep": 251}, "0D 04 FB"},
		{"Event Get", map[string]any{"name": "Go"}, "04 FF 47 6F 0D"},
		{"Event Put", map[string]any{"name": "Go", "lines": "X|Y"}, "05 47 6F 0D 58 0D 59 0D FF"},
		{"Event WriteLabel", map[string]any{"source": "ON", "label": "up", "soft": 1}, "14 4F 4E 0D 75 70 0D 01"},
	} {
		if got := devicetest.Build(t, devicetest.Config(t, Protocol, nil), row.name, row.given); got != row.hex {
			t.Errorf("%s built %s, want %s", row.name, got, row.hex)
		}
	}
}

// FuzzMonitor lets FE change the speaker.
func FuzzMonitor(f *testing.F) {
	var seed []byte
	for i, row := range session {
		if i > 0 && row[0][0] != session[i-1][0][0] {
			seed = append(seed, 0xFE)
		}
		seed = append(seed, devicetest.FuzzSeed(f, row[0][2:])...)
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		config, symbols := devicetest.Config(t, Protocol, nil), devicetest.FuzzSymbols(data)
		devicetest.CheckMonitor(t, config, symbols)
		monitor, turns, unseen := Protocol.NewMonitor(config), 0, 0
		count := func(messages []devices.Message) {
			for _, m := range messages {
				unseen -= len(m.Symbols)
			}
		}
		for i, s := range symbols {
			if s == 0xFE {
				turns++
				continue
			}
			unseen++
			count(monitor.Feed(time.Duration(i), []devices.Direction{devices.ToUnit, devices.FromUnit}[turns%2], symbols[i:i+1]))
		}
		if count(monitor.Flush()); unseen != 0 {
			t.Errorf("%d symbols are in no message", unseen)
		}
	})
}
