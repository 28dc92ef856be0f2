package smartbox

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/smartbox/terminal"
	"fieldrack/devices/internal/smartbox/workspace"
)

func TestConfirmedFormsOfTheLanguage(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.put("Watch", "REPEAT|IF gate IS ON THEN Flash|UNTIL finish IS ON|SWITCH OFF lamp")
	for _, command := range []string{"LABEL SENSOR3 gate", "LABEL SENSOR4 finish", "LABEL OUTPUT2 lamp"} {
		b.run(command)
	}
	b.put("Flash", "SWITCH ON lamp PULSE 20,80")
	b.run("watch")
	b.Press("input-3")
	var lit int
	for range 100 {
		b.Fields(1)
		lit += len(b.outputs())
	}
	if lit != 20 || b.Status().Summary != "Running Watch" {
		t.Errorf("the lamp was lit for %d fields in 100, and the box is %q", lit, b.Status().Summary)
	}
	b.Press("input-4")
	if b.Fields(2); b.outputs() != "" || b.Status().Summary != "Ready" {
		t.Errorf("at the finish the outputs are %q, and the box is %q", b.outputs(), b.Status().Summary)
	}
}

func TestTrafficLights(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.Set("example", "traffic")
	b.Restart()
	b.run("Traffic")
	var seen []string
	for range 17 * 50 {
		seen = slices.Compact(append(seen, b.outputs()))
		b.Fields(1)
	}
	if got := strings.Join(seen, " "); got != "0 01 2 1 0 01 2 1 0" {
		t.Errorf("the lights went %s", got)
	}
	b.Press("escape")
	b.expectConsole("Traffic: Escape at line 5 (WAIT 3)")
}

func TestOtherExamples(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.run("LOAD greenhouse : LOAD carpark : Greenhouse")
	b.Set("answer", "150")
	if b.Fields(15); b.outputs() != "4" {
		t.Errorf("in the cold the outputs are %q", b.outputs())
	}
	b.Set("analogue-a", 200)
	if b.Fields(15); b.outputs() != "" || b.state().Motors[0] != "forward" {
		t.Errorf("in the heat the outputs are %q and the motors %v", b.outputs(), b.state().Motors)
	}
	b.run("CarPark")
	for range 6 {
		b.Press("input-0")
		b.Pass(2 * time.Second)
	}
	b.expectConsole("Spaces left: 2|Spaces left: 1|The car park is full.")
}

func TestResumeInMidProgramChangesNothing(t *testing.T) {
	plain, resumed := newBench(t, devices.Emulate), newBench(t, devices.Emulate)
	for _, b := range []*bench{plain, resumed} {
		b.put("Log", "FOR i = 1 TO 40|STORE 1, TIME, RANDOM 9, INKEY|SWITCH ON i MOD 8 PULSE 3,i|NEXT|LABEL ON up")
		b.run(`STARTCLOCK : FILE 1,"log" : REPEAT : Log : PRINT 1 + GET : WAIT 0.11 : FOREVER`)
		b.Set("keys", "abc")
	}
	for field := range 150 {
		resumed.Resume()
		plain.Fields(1)
		resumed.Fields(1)
		want, got := plain.state(), resumed.state()
		if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(plain.Saved, resumed.Saved) {
			t.Fatalf("at field %d the copy shows\n%+v\nwant\n%+v", field, got, want)
		}
	}
	if len(plain.state().Files[0].Text) < 100 {
		t.Errorf("the program hardly ran: %s", plain.console())
	}
}

func TestTightLoopsFloodNothing(t *testing.T) {
	for _, loop := range []string{
		"SWITCH ON 1 : SWITCH OFF 1", `PRINT "x"`, "LABEL OUTPUT1 x : LABEL OUTPUT1 y", `STORE 1,"x"`, "LOAD traffic : NEW", "",
	} {
		b := newBench(t, devices.Emulate)
		b.run(`FILE 1,"f" : REPEAT : ` + loop + " : FOREVER")
		before := b.Changes
		b.Pass(5 * time.Second)
		if changes := b.Changes - before; changes > 5*11+1 || !*b.state().Running {
			t.Errorf("%q made %d changes and saves in 5 seconds: %.80s", loop, changes, b.console())
		}
		if b.Press("escape"); *b.state().Running || len(b.state().Console.Lines) > terminal.Rows {
			t.Errorf("%q did not stop, or kept too many lines", loop)
		}
	}
}

func TestFilesStayInTheStore(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.put("Go", "CLS")
	b.run(`FILE 2,"../log" : STORE 2, 1, "a" : CLOSE 2 : SAVE : NEW`)
	b.Restart()
	want := []terminal.File{{Name: "../log", Text: "1 a\r\n"}, {Name: "procedures", Text: "\r\nGo\r\nCLS\r\n\r\n"}}
	if s := b.state(); !slices.Equal(s.Files, want) || len(s.Procedures) != 0 {
		t.Fatalf("the files are %q, and the procedures %v", s.Files, s.Procedures)
	}
	b.run("LOAD procedures : LIST : LOAD nothing")
	b.expectConsole(`Go|There is no file "nothing"`)
	b.Set("delete-file", "../LOG")
	b.run(`FILE 1,"big" : REPEAT : STORE 1, "` + strings.Repeat("x", 200) + `" : FOREVER`)
	b.Pass(6 * time.Second)
	b.expectConsole("The disk is full: it holds 100000 bytes")
	b.run(`FOR i = 1 TO 99 : FILE 1,i : NEXT`)
	b.Pass(time.Second)
	b.expectConsole("The disk is full: it holds 20 files")
}

func TestOrderlyStopKeepsWhatAProgramHasJustWritten(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.run(`FILE 1,"log" : WAIT 0.05 : STORE 1,7 : LABEL MOTORA fan : WAIT 99`)
	b.Reboot()
	if s := b.state(); !slices.Equal(s.Files, []terminal.File{{Name: "log", Text: "7\r\n"}}) || len(s.Labels) != 1 {
		t.Errorf("the files are %q, and the labels %v", s.Files, s.Labels)
	}
}

func TestPanelIsAFullHost(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.Set("time-of-day", 3600)
	b.Set("command", "p.RTC, CONTROL 2 : PRINTER 5 : p.CONTROL 9")
	b.Fields(3)
	b.expectConsole("3600 100|The panel has no CONTROL 9")
	b.run(`PROMPT "Ready?" : PRINT GET : BUILD Go`)
	b.Set("answer", "")
	if s := b.state(); !s.WantsKeys || s.Printer.Lines[0].Text != "5" {
		t.Errorf("wants_keys is %v, and the paper has %v", s.WantsKeys, s.Printer)
	}
	b.Set("keys", "A")
	b.Fields(9)
	b.expectConsole("Ready?|65")
	if editing := b.state().Editing; editing.Name != "Go" {
		t.Errorf("the editor was opened on %v", editing)
	}

	b.put("Go", "SWITCH ON 1|SWITCH ON 2|SWITCH ON 3")
	b.Press("stepping")
	b.run("Go")
	b.Press("step")
	b.expectConsole("Go 1: SWITCH ON 1|Go 2: SWITCH ON 2")
	if s := b.state(); b.outputs() != "1" || !s.Held || s.Line != 2 {
		t.Errorf("after one step the outputs are %q, at line %d", b.outputs(), s.Line)
	}
	if b.Press("stepping"); b.outputs() != "123" {
		t.Errorf("let go, the outputs are %q", b.outputs())
	}
}

func TestPanelNamesSensorsSoftly(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.run("LABEL SENSORA mine")
	b.Set("sensor-a", "light")
	b.Set("sensor-b", "humidity")
	b.Restart()
	want := []workspace.Label{{Source: "SENSORA", Name: "mine"}, {Source: "SENSORB", Name: "HUMIDITY", Soft: true}}
	if got := b.state().Labels; !slices.Equal(got, want) {
		t.Errorf("the labels are %v", got)
	}
	b.play("17 > 11 15 0A 0D")
}

func TestPanelRefusals(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.expectRefusal("command", "PRINT\r1", `no character '\r'`)
	b.expectRefusal("put", procedureText{Name: "Wait"}, "word of the language")
	b.expectRefusal("put", procedureText{Name: "Go", Text: "CLS\n€"}, "line 2")
	b.expectRefusal("label", workspace.Label{Source: "MOTORE", Name: "x"}, "cannot be labelled")
	b.expectRefusal("import", "Go\n\nWAIT 1", "line 3")
	b.expectRefusal("delete", "Go", "no procedure Go")
	b.expectRefusal("keys", "€", "no key")
}

func TestStoredFormStaysReadable(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.Saved["workspace"] = json.RawMessage(
		`{"procedures":[{"name":"Go","lines":["SWITCH ON OUTPUT2"]}],
		"labels":[{"source":"OUTPUT2","name":"lamp","soft":false}]}`)
	b.Restart()
	if got := devicetest.StateOf[State](b.Unit).ProcedureFile; got != "OUTPUT2=lamp\r\n\r\nGo\r\nSWITCH ON lamp\r\n\r\n" {
		t.Errorf("the procedure file is %q", got)
	}
}
