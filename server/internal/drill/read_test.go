package drill

import (
	"errors"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"fieldrack/server/internal/rackfile"
)

const sample = `id = "sample"
name = "Régie"
wrong = ["press sw input-4"]

[define]
five = "sw.input == 5"

[[device]]
id = "sw"
model = "vs2016"
port = [{ connector = "rs232", attach = "cable:a" }]

[[step]]
say = "Press 5."
goal = "five"
light = ["sw input-5"]
solution = [
  "wait 1",
  "press sw input-5",
]
`

func mustParse(t *testing.T, text string) *Drill {
	t.Helper()
	d, err := Parse([]byte(text), models)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return d
}

func TestAFaultNamesItsLineAndCause(t *testing.T) {
	for _, test := range []struct {
		old, new string
		line     int
		words    string
	}{
		{`id = "sample"`, ``, 1, "the drill has no id"},
		{`name = "Régie"`, `nane = "x"`, 2, `Did you mean "name"?`},
		{`name = "Régie"`, `level = 9`, 2, "from 1 to 4"},
		{`name = "Régie"`, `name = “x”`, 2, "curly quotes"},
		{`name = "Régie"`, `setup = ["press sw input-17"]`, 2, `sw has no control "input-17"`},
		{`name = "Régie"`, `setup = ["port sw rs232 attach=tcp-listen:127.0.0.1:0"]`, 2, "cables only"},
		{`name = "Régie"`, `setup = ["port sw rs232 address=99"]`, 2, "from 1 to 16"},
		{`name = "Régie"`, `setup = ["press sw input-5"]`, 13, "step 1 passes when nothing is done"},
		{`input-4`, `input-5`, 3, "the wrong attempt passes"},
		{`sw.input ==`, `sw.inptu ==`, 6, `Did you mean "input"?`},
		{`sw.input ==`, `sw.input =`, 6, `cannot be read from "= 5"`},
		{`sw.input ==`, `swi.input ==`, 6, `Did you mean "sw"?`},
		{`sw.input == 5`, `five`, 6, "defined by itself"},
		{`five =`, `sw =`, 6, "cannot name an expression"},
		{`"vs2016"`, `"vs2061"`, 10, `Did you mean "vs2016"?`},
		{`cable:a`, `pty:a`, 11, "cables only"},
		{`[[step]]`, `[step]`, 13, "in double brackets"},
		{`say = "Press 5."`, ``, 13, "say is missing"},
		{`say = "Press 5."`, `say = "` + strings.Repeat("x", MaxText+1) + `"`, 14, "Shorten it"},
		{`say = "Press 5."`, `summary = "x"`, 14, "move it to the top"},
		{`goal = "five"`, ``, 13, "goal is missing"},
		{`goal = "five"`, `goal = "sw.input == 6"`, 13, "does not reach its goal"},
		{`goal = "five"`, `goal = 'traffic(sw, "linc", "x") > 0'`, 15, `no connector "linc"`},
		{`goal = "five"`, `choice = [{ text = "a", wrong = "b" }, { text = "c", wrong = "d" }]`, 15, "a right one"},
		{`goal = "five"`, `phase = [{ when = "five", min_ms = 9, max_ms = 8 }]`, 15, "less than min_ms"},
		{`light = ["sw input-5"]`, `phase = [{ when = "five" }]`, 15, "only one of them"},
		{`light = ["sw input-5"]`, `mistake = [{ when = "five", say = "No." }]`, 13, `makes the mistake "No."`},
		{`"sw input-5"]`, `"sw imput-5"]`, 16, `Did you mean "input-5"?`},
		{`"sw input-5"]`, `"sw tape effect-1"]`, 16, "no label"},
		{`"sw input-5"]`, `"sw"]`, 16, "cannot be lit"},
		{`"wait 1"`, `"wiat 1"`, 18, `Did you mean "wait"?`},
		{`"wait 1"`, `"wait NaN"`, 18, "number of seconds"},
		{`"wait 1"`, `"wait 120", "wait 120", "wait 120"`, 18, "waits more than 300 seconds"},
		{`"wait 1"`, `"until sw.input == 9"`, 18, "did not come true"},
		{`"wait 1"`, `"send sw rs232 0G"`, 18, "cannot be read"},
		{`"wait 1"`, `"fault sw rs232 nosie=3"`, 18, `unknown field "nosie"`},
		{`"wait 1"`, `"set sw input-1 3"`, 18, "takes no value"},
		{`"wait 1"`, `1`, 17, "list of texts"},
		{`"press sw input-5",`, `"press dve play",`, 19, `no device "dve"`},
		{`"press sw input-5",`, `"press sw",`, 19, "ends too soon"},
		{sample, strings.Repeat("#\n", MaxSize), 1, "larger than 64 KB"},
	} {
		d, err := Parse([]byte(strings.Replace(sample, test.old, test.new, 1)), models)
		if err == nil {
			err = Prove(t.Context(), d, models)
		}
		fault, ok := errors.AsType[*rackfile.Fault](err)
		if !ok || fault.Line != test.line || fault.Remedy == "" || !strings.Contains(err.Error(), test.words) {
			t.Errorf("with %.60s: got %v, want line %d and %q", test.new, err, test.line, test.words)
		}
	}
}

func TestAFileFromNotepadIsTheSameDrill(t *testing.T) {
	notepad := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	utf16, err := notepad.String(strings.ReplaceAll(sample, "\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	got, want := mustParse(t, utf16), mustParse(t, sample)
	if got.File != sample || got.Name != "Régie" || !reflect.DeepEqual(got.Steps[0].solution, want.Steps[0].solution) {
		t.Errorf("got %+v", got)
	}
}

func TestTheManualsExampleIsASoundDrill(t *testing.T) {
	page, err := os.ReadFile("../../../docs/drills.md")
	if err != nil {
		t.Fatal(err)
	}
	example := regexp.MustCompile("(?s)```toml(.*?)```").FindSubmatch(page)
	if err := Prove(t.Context(), mustParse(t, string(example[1])), models); err != nil {
		t.Error(err)
	}
}

func TestPhasesMustFollowEachOtherInTime(t *testing.T) {
	// Each letter is a tenth of a second in which phase a, b or c holds, or none.
	for timeline, want := range map[string]bool{
		"aaabbcc":          true,
		"aaa..bbcc":        true,
		"aaabbaaabbcc":     true,
		"aaaaaaa.aaabbcc":  true,
		"aabbcc":           false,
		"aaaaaaabbcc":      false,
		"aaa.....bbcc":     false,
		"aaaccbbaaabb":     false,
		"aaabbc.ccccccccc": false,
	} {
		s := sequence{phases: []phase{{min: 3 * Interval, max: 5 * Interval}, {}, {min: Interval}}}
		got := false
		for i, letter := range timeline {
			got = s.advance(time.Duration(i+1)*Interval, []bool{letter == 'a', letter == 'b', letter == 'c'}) || got
		}
		if got != want {
			t.Errorf("%s: got %v", timeline, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	for _, d := range allShipped(f) {
		f.Add(d.File)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, err := Parse([]byte(text), models)
		if err == nil {
			mustParse(t, d.File)
		} else if fault, ok := errors.AsType[*rackfile.Fault](err); !ok || fault.Line < 1 || fault.Remedy == "" {
			t.Errorf("%#v names no line or no remedy", err)
		}
	})
}
