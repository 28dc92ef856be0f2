package syntax

import (
	"strings"
	"testing"

	wire "fieldrack/devices/internal/wire/albertlink"
)

func TestSteadyWritesLinesOut(t *testing.T) {
	for typed, want := range map[string]string{
		"p.1":                        "PRINT 1",
		`P."p. stays"`:               `PRINT"p. stays"`,
		"  sw.on 1,2 pu.20,80":       "  SWITCH ON 1,2 PULSE 20,80",
		"if se.3 is on t.f.a":        "IF SENSOR 3 IS ON THEN FORWARD a",
		"w..5":                       "WAIT .5",
		"for.i=1 to 3":               "FOR i=1 TO 3",
		"halt motora : rem p. print": "HALT MOTORA : REM p. print",
		"sensor9 zz. Flash":          "sensor9 zz. Flash",
	} {
		if got := Steady(typed, Style{}); got != want {
			t.Errorf("%q became %q, want %q", typed, got, want)
		}
	}
}

func TestSteadyTradesLabelsForSources(t *testing.T) {
	sources := map[string]string{"gate": "SENSOR3", "shut": "OFF"}
	labels := map[string]string{"SENSOR3": "gate", "OFF": "shut"}
	style := Style{SourceOf: func(word string) string { return sources[strings.ToLower(word)] }}
	if got := Steady(`IF GATE IS shut THEN PRINT "gate"`, style); got != `IF SENSOR3 IS OFF THEN PRINT "gate"` {
		t.Errorf("without labels: %q", got)
	}
	style.LabelOf, style.Marked = func(source string) string { return labels[source] }, true
	for typed, want := range map[string]string{
		"if sensor 3 = off":  "\x01IF\x02 gate = \x01shut\x02",
		"if sensor 3then":    "\x01IF\x02 gate \x01THEN\x02",
		"label sensor3 gate": "\x01LABEL\x02 \x01SENSOR\x023 gate",
	} {
		if got := Steady(typed, style); got != want {
			t.Errorf("%q became %q, want %q", typed, got, want)
		}
	}
}

var faults = map[string]string{
	"PRINT 1|SWITCH 1":                  "expected ON or OFF but found 1 at line 2",
	"SWITCH ON":                         "expected an output, 0 to 7 at line 1",
	"SWITCH ON SENSOR3":                 "a sensor is not an output at line 1",
	"FORWARD E":                         "expected a motor, A to D but found E at line 1",
	"CLS|REPEAT|CLS":                    "REPEAT has no UNTIL after it at line 2",
	"CLS|UNTIL 1":                       "UNTIL has no REPEAT before it at line 2",
	"IF 1 THEN|CLS|NEXT":                "IF has no ENDIF after it at line 1",
	"IF 1 THEN REPEAT|FOREVER":          "REPEAT has no UNTIL after it at line 1",
	"IF 1 PRINT":                        "expected THEN but found PRINT at line 1",
	"FOR i = 1 TO 2|NEXT j":             "this NEXT belongs to FOR i at line 2",
	`PRINT "open`:                       "the closing quote is missing at line 1",
	"PRINT (1":                          "expected ) at line 1",
	"PRINT 1 2":                         "expected the end of the line but found 2 at line 1",
	"WAIT 0.001":                        "0.001 has more than two decimal places at line 1",
	"WAIT 10000000":                     "10000000 is too big at line 1",
	"SWICH ON 1":                        "there is no command SWICH at line 1",
	"THEN":                              "a command cannot start with THEN at line 1",
	"10 PRINT":                          "expected a command but found 10 at line 1",
	"ASK":                               "expected the name of a variable at line 1",
	"PRINT " + strings.Repeat("(", 100): "nested more than 32 deep at line 1",
	strings.Repeat("REPEAT|", 100):      "nested more than 32 deep at line 33",
}

func TestParserNamesTheFaultAndItsLine(t *testing.T) {
	for text, want := range faults {
		if _, fault := Parse(strings.Split(text, "|")); fault == nil || fault.Error() != want {
			t.Errorf("%.40q gave %v, want %q", text, fault, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]string{"0": "0", "100": "100", ".5": "0.5", "-1.250": "-1.25", "007.": "7"} {
		if n, err := ParseNumber(text); err != nil || n.String() != want {
			t.Errorf("%q is %v, %v; want %s", text, n, err, want)
		}
	}
	for _, text := range []string{"", "-", ".", "1.2.3", "1x1", "1e3", "--1", "1.-5", "1-1"} {
		if n, err := ParseNumber(text); err == nil {
			t.Errorf("%q was read as %v", text, n)
		}
	}
}

func FuzzLexer(f *testing.F) {
	f.Add(`  if se.3<=.5 t.p."a""b";n$ : rem x`)
	f.Fuzz(func(t *testing.T, line string) {
		var whole strings.Builder
		for _, token := range lex(line) {
			whole.WriteString(token.gap + token.text)
		}
		if whole.String() != line {
			t.Fatalf("the tokens of %q make %q", line, whole.String())
		}
		steady := Steady(line, Style{})
		if marked := Steady(line, Style{Marked: true}); wire.Unmark(marked) != wire.Unmark(steady) {
			t.Fatalf("marks turned %q into %q", steady, marked)
		}
		if again := Steady(steady, Style{}); again != steady {
			t.Fatalf("%q became %q, and then %q", line, steady, again)
		}
	})
}

func FuzzParser(f *testing.F) {
	for text := range faults {
		f.Add(text)
	}
	f.Add("FOR i = 1 TO 3 STEP 2|IF NOT i THEN|Go|ELSE|WAIT UNTIL SENSOR A > -i|ENDIF|NEXT i")
	f.Fuzz(func(t *testing.T, text string) {
		lines := strings.Split(text, "|")
		code, fault := Parse(lines)
		if fault != nil && (fault.Line < 1 || fault.Line > len(lines)) {
			t.Fatalf("%v is outside the text", fault)
		}
		for _, in := range code {
			if in.Target > len(code) || in.Line < 1 || in.Line > len(lines) {
				t.Fatalf("%+v leads outside the program", in)
			}
		}
	})
}
