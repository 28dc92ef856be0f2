package machine

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"fieldrack/devices/internal/smartbox/board"
	"fieldrack/devices/internal/smartbox/syntax"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

const field = 20 * time.Millisecond

// bench runs a machine with a host that prints, and answers 7 to everything.
type bench struct {
	*Machine

	time    time.Duration
	printed strings.Builder
}

// newBench starts a procedure Go, whose lines have | between them.
func newBench(lines string) *bench {
	b := &bench{}
	space := &workspace.Workspace{}
	_ = space.Put("Twice", "n = n * 2\rIF n > 4 THEN RETURN\rPRINT \"small\"")
	_ = space.Put("Go", strings.ReplaceAll(lines, "|", "\r"))
	b.Machine = New(&board.Board{Inputs: 0x08, Analogue: [4]byte{10, 20, 30, 40}}, space,
		func() time.Duration { return b.time }, func() wire.Flags { return wire.KnownFlags })
	b.Command("go")
	return b
}

func (b *bench) fields(n int, between func()) string {
	for ; n > 0; n-- {
		for b.Run(); len(b.Outbox) > 0; b.Run() {
			notice := b.Outbox[0]
			b.Outbox = b.Outbox[1:]
			switch notice.Event {
			case wire.BoxPrint:
				b.printed.WriteString(notice.Text(0))
			case wire.BoxError:
				b.printed.WriteString(notice.Text(1))
			}
			b.Answer(notice.Event, wire.Bytes(7).With("7"))
		}
		b.time += field
		b.Field()
		between()
	}
	return strings.ReplaceAll(wire.Unmark(b.printed.String()), "\r", "|")
}

var programs = map[string]string{
	"PRINT 1 + 2 * 3, (1 + 2) * 3, -2 - -1":                                   "7 9 -1|",
	"PRINT 7 / 2, 7 DIV 2, 7 MOD 2, 1 / 3, 1.5 * 1.5":                         "3.5 3 1 0.33 2.25|",
	"PRINT 1 < 2; 2 <= 1; 1 <> 1; NOT 1 = 2; 1 AND 0; 0 OR 2":                 "100101|",
	`a$ = "x""y" + 1|PRINT a$; a$ = "X""Y1";|PRINT`:                           `x"y11|`,
	"PRINT SENSOR 3 IS ON; SENSOR3 = 1; SENSOR 2 IS NOT OFF, SENSORB":         "110 20|",
	"IF 0 THEN PRINT 1 : PRINT 2 ELSE PRINT 3 : PRINT 4":                      "3|4|",
	"IF 1 THEN|PRINT 1|IF 0 THEN PRINT 9|ELSE|PRINT 2|ENDIF|PRINT 3":          "1|3|",
	"LET n = 0|REPEAT|n = n + 1|UNTIL n = 3|PRINT n":                          "3|",
	"FOR i = 3 TO 1 STEP -1|FOR j = 1 TO i : PRINT j; : NEXT|NEXT i":          "123121",
	"FOR i = 2 TO 1|PRINT i|NEXT|PRINT 0":                                     "0|",
	"n = 2|FOR i = 1 TO 2|Twice|NEXT|PRINT n":                                 "small|8|",
	"PRINT 1|STOP|PRINT 2":                                                    "1|",
	"SWITCH ON ALL|SWITCH OFF 1, 1 + 1|PRINT OUTPUT 0; OUTPUT1; OUTPUT (2)":   "100|",
	"FORWARD A, C|BACKWARD MOTORB|HALT C|PRINT MOTOR A; MOTORB; MOTORC":       "120|",
	"SWITCH ON MOTORD|PRINT MOTORD IS FORWARD":                                "1|",
	"STARTCLOCK|WAIT 0.5|STOPCLOCK|WAIT 0.1|PRINT TIME|RESETCLOCK|PRINT TIME": "0.5|0|",
	"STARTCLOCK|FOR i = 1 TO 20|WAIT 0.03|NEXT|PRINT TIME":                    "0.6|",
	"STARTCLOCK|WAIT UNTIL TIME > 0.1|PRINT TIME":                             "0.12|",
	`ASK "n", n|ASK t$|ASK TIME t|PRINT n + INKEY + GET, t$ + t, RTC`:         "21 77 25200|",
	"FOR i = 1 TO 50|r = RANDOM 2|IF r <> 1 AND r <> 2 THEN PRINT r|NEXT":     "",
	"LABEL OUTPUT2 lamp|SWITCH ON lamp|PRINT OUTPUT 2":                        "1|",
	"LIST|LIST twice": `Twice|Go|n = n * 2|IF n > 4 THEN RETURN|PRINT "small"|`,

	"CLS|PRINT 1 / 0":                      "\fDivision by zero at line 2",
	"PRINT 1|PRINT )":                      "Expected a value but found ) at line 2",
	"PRINT nothing":                        "There is no variable or label nothing at line 1",
	"Gone":                                 "There is no command or procedure Gone at line 1",
	"SWITCH ON 8":                          "An output is a whole number from 0 to 7, not 8 at line 1",
	"POWER A, 101":                         "Power is a whole number from 0 to 100, not 101 at line 1",
	"WAIT -1":                              "WAIT cannot go back in time at line 1",
	`n = "x"`:                              "A variable for text ends in $, like n$ at line 1",
	`IF "x" THEN CLS`:                      "Expected a number but found text at line 1",
	"FOR i = 1 TO 2 STEP 0|NEXT":           "STEP cannot be 0 at line 1",
	"STORE 1, 2":                           "No file is open on channel 1 at line 1",
	"BUILD twice":                          "There is already a procedure twice: use EDIT at line 1",
	"Go":                                   "Procedures are nested more than 64 deep at line 1",
	"n = 2|REPEAT|n = n * n|FOREVER":       "The number is too big at line 3",
	`a$ = "x"|REPEAT|a$ = a$ + a$|FOREVER`: "Text has at most 255 characters at line 3",
}

func TestPrograms(t *testing.T) {
	for lines, want := range programs {
		b := newBench(lines)
		if got := b.fields(50, func() {}); got != want || b.Running() {
			t.Errorf("%s\nprinted %q, want %q; running is %v", lines, got, want, b.Running())
		}
	}
}

func TestEndlessLoopYieldsAndEscapes(t *testing.T) {
	b := newBench("n = 0|REPEAT|n = n + 1|FOREVER")
	b.fields(1, func() {})
	if n := b.Variables["n"].Number / 100; n < 100 || n > StepsPerField {
		t.Errorf("the loop ran %d times in a field", n)
	}
	if allocs := testing.AllocsPerRun(10, func() { b.Field(); b.Run() }); allocs != 0 {
		t.Errorf("a field of the loop allocates %v times", allocs)
	}
	b.Escape()
	if got := b.fields(1, func() {}); !strings.HasPrefix(got, "Escape at line ") || b.Running() {
		t.Errorf("after Escape it printed %q", got)
	}
}

func TestProcedureEditedInMidRunFinishesAsItBegan(t *testing.T) {
	b := newBench("WAIT 0.1|PRINT 1|Go")
	got := b.fields(20, func() { _ = b.space.Put("Go", "PRINT 2") })
	if got != "1|2|" {
		t.Errorf("printed %q", got)
	}
}

// FuzzMachine runs any text twice, once through JSON in every field.
func FuzzMachine(f *testing.F) {
	for lines := range programs {
		f.Add(lines)
	}
	f.Add(`TRACE ON|FILE 1,"f"|STORE 1,CONTROL 1|CLOSE 1|PROMPT CUSTOMFN 1|LABEL ON up|SAVE f,Go|NEW|Go`)
	f.Fuzz(func(t *testing.T, lines string) {
		plain, resumed := newBench(lines), newBench(lines)
		want := plain.fields(12, func() {})
		got := resumed.fields(12, func() {
			snapshot, err := json.Marshal(resumed.State)
			resumed.State = State{}
			if err != nil || json.Unmarshal(snapshot, &resumed.State) != nil {
				t.Fatalf("%s cannot be resumed: %v", snapshot, err)
			}
		})
		if got != want || *plain.board != *resumed.board || plain.Steps != resumed.Steps {
			t.Errorf("resumed, it printed %q, and otherwise %q", got, want)
		}
	})
}

func TestAnyStatementsLeaveTheStackEmpty(t *testing.T) {
	values := []string{"", "1", "-1", "9", "0.5", "A", `"x"`, "n", "n$", "ALL", "ON", "MOTORA", "SENSOR 9", "GET", "Go"}
	for _, keyword := range syntax.Keywords {
		for _, a := range values {
			for _, form := range []string{"%s %s", "%s %s, 1", "%s 1, %s", "%s ON %s", "%s ON 1 PULSE %s, 1", "PRINT %s %s"} {
				line := fmt.Sprintf(form, keyword, a)
				if _, fault := syntax.Parse([]string{line}); fault != nil {
					continue
				}
				b := newBench("n = 1|" + line + "|WAIT 99")
				printed := b.fields(3, func() {})
				if len(b.Stack) != 0 || strings.Contains(printed, "cannot be used") {
					t.Errorf("%s printed %q and left %v", line, printed, b.Stack)
				}
			}
		}
	}
}
