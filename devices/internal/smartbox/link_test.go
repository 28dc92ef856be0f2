package smartbox

import (
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

const (
	idlePorts    = "00 00 00 00 64 64 64 64 00 00 00 00"
	runningPorts = "01 00 00 00 64 64 64 64 00 00 00 00"
	lookUp       = "03 'AlbertLink' 0D > 64"
)

// The host sends each event before it looks for the box's, so Cmd is overruled
// again and again.
func TestAnExistingHostsSession(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.play("01 > 12 08")
	b.line.Hangup()
	b.play(lookUp, "64 > 0B 3F", "01 >", "02 > 09",
		"0F > 00 'Fieldrack AlbertLink 11' 0D 09", "15 > 00 20 4E 09", "02 > 00 0D 09", "13 > 00 0D 09", "00 >",
		"0A > 00"+idlePorts+"21 11 0A 0D",
		"14 > 00", "'SENSORA' 0D 'TEMP' 0D 80 > 00 13", "00 > 02", "13 > 00 'SENSORA' 0D 'TEMP' 80 0D",
		"0B > 00", "FF 'p.sensor a' 0D 00 00 00 > '«PRINT» TEMP' 0D",
		"08 > 00", "'p.sensor a' 0D > 05", "00 > '100' 0D 00 09", "00 >")
	for range 20 {
		b.Pass(50 * time.Millisecond)
		b.line.Exchange("09", "00"+idlePorts)
	}
	b.play("10 > 00", "01 > 12 08")
	b.line.Hangup()
	b.play(lookUp, "64 > 0B 3F", "01 02 > 09", "07 > 00", "01 > 12 08")
}

func TestEvents(t *testing.T) {
	const done = "00 >" // takes the Cmd that ends a command
	putGo := func(lines string) string {
		return "05 'Go' 0D '" + strings.ReplaceAll(lines, "|", "' 0D '") + "' 0D FF > 00 00"
	}
	cmd := func(line, offer string) string { return "08 '" + line + "' 0D > 00 " + offer }
	for _, row := range []struct {
		name, flags string
		script      []string
	}{
		{"Print, Printer", "00", []string{
			cmd(`PRINT "a"; : CLS : PRINTER 1`, "05"), "00 > 'a' 00 05", "00 > 0C 00 12", "00 > '1' 0D 00 09",
		}},
		{"File, FileBack, Store, Close", "00", []string{
			cmd(`FILE 10,"f" : STORE 10,5 : CLOSE 10`, "01"), "00 > 0A 'f' 0D", "19 01 > 00 03",
			"00 > 0A '5' 0D 00 02", "00 > 0A 09",
		}},
		{"a file that will not open", "00", []string{
			cmd(`FILE 1,"f"`, "01"), "00 > 01 'f' 0D", "19 00 > 00 06", "00 > 0D 'Cannot open the file f' 0D 0D 09",
		}},
		{"Error", "00", []string{
			putGo("REM|p.1/0"), cmd("go", "06"), "00 > 'Go' 0D 'Division by zero at line 2' 0D '«PRINT» 1/0' 0D 09",
		}},
		{"Ask, AskBack", "00", []string{
			cmd(`ASK "N?",n : ASK a$ : ASK TIME t : PRINT n+t;a$`, "07"), "00 > 4E 'N?' 0D",
			"12 'x' 0D > 00 05", `00 > 'Try again: "x" is not a number' 0D 00 07`, "00 > 4E 'N?' 0D",
			"12 '2' 0D > 00 07", "00 > 53 0D", "12 'z' 0D > 00 07", "00 > 54 0D", "12 '1:30' 0D > 00 05",
			"00 > '92z' 0D 00 09",
		}},
		{"Inkey", "00", []string{
			cmd("PRINT INKEY;GET", "08"), "00 00 > 08", "00 00 > 08", "00 41 > 05", "00 > '065' 0D 00 09",
		}},
		{"Build, Edit", "00", []string{
			cmd("BUILD Go", "0A"), "00 > 'Go' 0D 09", done, putGo("CLS"), cmd("EDIT go", "0B"), "00 > 'Go' 0D 09",
		}},
		{"Quit", "00", []string{cmd("QUIT", "0C"), "07 > 00", "01 > 12 08"}},
		{"Load, Save, the host's Error", "00", []string{
			putGo("CLS"), cmd(`SAVE "f",go : SAVE : LOAD`, "0F"), "00 > 'f' 0D 'Go' 0D 0F", "00 > 0D 0D 0E", "00 > 0D 09",
			"0E 'File not found' 0D > 00 06", "00 > 0D 'File not found' 0D 0D 09",
		}},
		{"Control, Rtc", "00", []string{
			cmd("PRINT CONTROL 3,RTC", "10"), "00 > 03", "09 > 11", "00 01 02 03 04 > 05", "00 > '9 3723.04' 0D 00 09",
		}},
		{"old Trace, TraceFl", "00", []string{
			putGo("HALT A|TRACE OFF"), "0C 01 > 00", cmd("Go", "04"), "00 > '«HALT» A' 0D 04",
			"00 > '«TRACE» «OFF»' 0D 0D", "00 > 00 09",
		}},
		{"new Trace, TraceCont", "01", []string{
			putGo("REM|SWITCH ON 0"), cmd("TRACE ON : Go", "0D"), "00 > 01 04", "00 > 'Go' 0D 01 00", "00 > 04",
			"00 > 'Go' 0D 02 00", "01 >", "09 > 00" + runningPorts, "16 > 00 09",
		}},
		{"Altered", "02", []string{
			putGo("CLS") + " 13", "00 > 01", putGo("CLS|CLS"), cmd("LABEL OFF shut", "13"),
			"00 > 02 09", done, cmd("NEW", "13"), "00 > 03 09",
		}},
		{"Custom, Custom2, Customfn", "04", []string{
			cmd(`CUSTOM "a" : CUSTOM2 "b" : PRINT CUSTOMFN "c"`, "14"), "00 > 'a' 00 15", "00 > 'b' 00 16",
			"00 > 'c' 0D", "05 > 05", "00 > '5' 0D 00 09",
		}},
		{"Custom without its flag", "3B", []string{
			cmd("CUSTOM 1", "06"), "00 > 0D 'The host takes no custom commands' 0D 0D 09",
		}},
		{"Prompt, PromptBack", "08", []string{cmd(`PROMPT "p"`, "17"), "00 > 'p' 0D", "12 0D > 00", "18 > 00 09"}},
		{"Prompt loses its flag", "08", []string{
			cmd(`PROMPT "p"`, "17"), "01 00 > 00 07", "00 > 53 'p' 0D", "12 0D > 00 09",
		}},
		{"Get, Setup, List, FreeMem", "00", []string{
			"04 00 'Go' 0D > 00 00", "05 'Go' 0D 0D FF > 00 00", "04 00 'go' 0D > 00 0D FF",
			"14 'OUTPUT2' 0D 'lamp' 0D 00 > 00 00", putGo("«SWITCH» on LAMP|w.1"), "02 > 00 'Go' 0D 0D", "15 > 00 04 4E",
			"04 00 'Go' 0D > 00 '«SWITCH» «ON» «OUTPUT»2' 0D '«WAIT» 1' 0D FF",
			"01 20 > 00", "04 FF 'Go' 0D > 00 01 02 00 '«SWITCH» «ON» lamp' 0D '«WAIT» 1' 0D FF", "04 01 'No' 0D > 00 00",
			cmd("LBLS OFF", "09"), done, "0B FF 'lamp' 0D > 00 '«OUTPUT»2' 0D", "0B 01 'output 2' 0D > 00 'lamp' 0D",
		}},
		{"results of Put", "00", []string{
			"05 '2x' 0D FF > 00 01", "05 'Print' 0D FF > 00 01", "05 0D FF > 00 01", "05 'SixteenLetters__' 0D FF > 00 01",
			"05 'Go' 0D" + strings.Repeat("'REM 45678' 0D", 2000) + "FF > 00 02",
			"05 'Go' 0D 07 0D FF > 00 03", "05 'Go' 0D '" + strings.Repeat("x", 256) + "' 0D FF > 00 03", "02 > 00 0D",
		}},
		{"results of WriteLabel", "00", []string{
			putGo("CLS"), "14 'OUTPUT8' 0D 'x' 0D 00 > 00 01", "14 'MOTORA' 0D 'a b' 0D 00 > 00 02",
			"14 'MOTORA' 0D 'wait' 0D 00 > 00 02",
			"14 'MOTORA' 0D 'SixteenLetters__' 0D 00 > 00 03", "14 'MOTORA' 0D 'GO' 0D 00 > 00 04",
			"14 'SENSORA' 0D 'TEMP' 0D 01 > 00 00", "14 'SENSORA' 0D 'heat' 0D 00 > 00 00",
			"14 'SENSORA' 0D 'TEMP' 0D 80 > 00 05", "14 'SENSORA' 0D 0D 80 > 00 05", "14 'SENSORB' 0D 'heat' 0D 80 > 00 02",
			"13 > 00 'SENSORA' 0D 'heat' 00 0D", "14 'SENSORA' 0D 0D 00 > 00 00", "13 > 00 0D",
			"14 'SENSORB' 0D 0D 80 > 00 00",
		}},
		{"a soft label gives up its name", "00", []string{
			"14 'SENSORA' 0D 'TEMP' 0D 80 > 00 00", "14 'SENSORB' 0D 'LIGHT' 0D 80 > 00 00",
			"14 'SENSORA' 0D 'LIGHT' 0D 80 > 00 00", "14 'SENSORB' 0D 'TEMP' 0D 80 > 00 00",
			"13 > 00 'SENSORA' 0D 'LIGHT' 80 'SENSORB' 0D 'TEMP' 80 0D",
			"14 'OUTPUT1' 0D 'light' 0D 00 > 00 00", "13 > 00 'SENSORB' 0D 'TEMP' 80 'OUTPUT1' 0D 'light' 00 0D",
		}},
		{"SetPort, CheckSensors", "00", []string{
			"0D 81 00 > 00", "0D 04 FB > 00", "0D 00 FE > 00", "09 > 00 00 00 84 00 64 64 64 64 00 00 00 00",
			"11 > 00 21 11 0A 0D",
		}},
		{"Escape withdraws a question", "00", []string{
			putGo("ASK n"), cmd("Go", "07"), "06 > 00 06", "00 > 'Go' 0D 'Escape at line 1' 0D '«ASK» n' 0D 09",
		}},
		{"Cmd stops a program", "00", []string{
			cmd("WAIT 9", ""), cmd("FORWARD B", "09"), "09 > 00 00 00 00 04 64 64 64 64 00 00 00 00 09",
		}},
		{"other codes", "00", []string{"00 1A FF >", "09 > 00" + idlePorts}},
	} {
		t.Run(row.name, func(t *testing.T) { linkedBench(t, row.flags).play(row.script...) })
	}
}

func TestPaddingAfterSteadyLineAcceptsNoOffer(t *testing.T) {
	b := linkedBench(t, "00")
	b.play("08 'PRINT 1' 0D > 00 05", "0B > 00", "FF 'x' 0D > 'x' 0D")
	for range 3 {
		b.Pass(time.Millisecond)
		b.line.Exchange("00", "")
	}
	for _, report := range b.line.Reports {
		if report.Outcome == devices.Garbled {
			t.Errorf("it was reported as %v", report)
		}
	}
	b.play("> 05", "00 > '1' 0D 00 09")
}

func TestClock(t *testing.T) {
	b := linkedBench(t, "00")
	b.play("17 01 > 00")
	b.Pass(time.Hour/60*61 + 2*time.Second + 30*time.Millisecond)
	b.play("17 00 > 00")
	b.Pass(time.Second)
	b.play("09 > 00 00 00 00 00 64 64 64 64 01 01 02 03", "17 02 > 00", "09 > 00"+idlePorts)
}

func TestWhatEndsAProgram(t *testing.T) {
	for name, row := range map[string]struct {
		script []string
		runsOn bool
	}{
		"Sleep": {
			[]string{"10 > 00", "01 > 12 08", lookUp, "64 > 0B 3F", "01 00 >", "09 > 00" + runningPorts}, true,
		},
		"NameCode for the engine": {[]string{lookUp, "64 > 0B 3F", "01 00 >"}, true},
		"Quit":                    {[]string{"07 > 00", "01 > 12 08"}, false},
		"another NameCode":        {[]string{"03 'Version' 0D > 01", "01 > 12 08"}, false},
		"another NameCode asleep": {[]string{"10 > 00", "03 'x' 0D > 00"}, false},
		"no go-ahead":             {[]string{"10 > 00", "64 > 0B 3F", "00 01 > 12 08"}, false},
	} {
		b := linkedBench(t, "00")
		b.play("08 'WAIT 99' 0D > 00")
		if b.play(row.script...); *b.state().Running != row.runsOn {
			t.Errorf("after %s, running is %v", name, !row.runsOn)
		}
	}
}

func TestQuestionFollowsTheHost(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.run(`ASK "N?", n : PRINT n`)
	b.play("64 > 0B 3F", "01 00 > 07", "00 > 4E 'N?' 0D")
	b.expectRefusal("answer", "1", "has not asked")
	b.line.Hangup()
	b.Fields(1)
	b.Set("answer", "4")
	b.expectConsole("N?4|4")
}

func TestProgramOutlivesTheHostOfItsFile(t *testing.T) {
	b := linkedBench(t, "04")
	b.play(`08 'FILE 1,"f" : WAIT 1 : STORE 1,1 : CUSTOM 1 : WAIT 1 : STORE 1,2' 0D > 00 01`,
		"00 > 01 'f' 0D", "19 01 > 00", "10 > 00")
	b.Pass(1500 * time.Millisecond)
	b.play("64 > 0B 3F", "01 04 >", "09 > 00"+runningPorts)
	b.Pass(time.Second)
	b.play("> 03", "00 > 01 '2' 0D 00 09")
}

func TestPanelKeepsItsFileWhenAHostComes(t *testing.T) {
	b := newBench(t, devices.Emulate)
	b.run(`FILE 1,"f" : WAIT 1 : STORE 1,5 : CLOSE 1`)
	b.play("64 > 0B 3F", "01 00 >")
	b.Pass(2 * time.Second)
	b.line.Expect("09")
	if files := b.state().Files; len(files) != 1 || files[0].Text != "5\r\n" {
		t.Errorf("the files are %q", files)
	}
}

func TestCustomfnIsAskedOfTheNextHost(t *testing.T) {
	linkedBench(t, "04").play("08 'n = CUSTOMFN 1' 0D > 00 16", lookUp, "64 > 0B 3F", "01 04 > 16", "00 > '1' 0D", "07 > 09")
}

func TestSilentHostDoesNotHoldUpTheProgram(t *testing.T) {
	b := linkedBench(t, "00")
	b.play("08 'FOR i = 1 TO 10 : PRINT i : NEXT' 0D > 00 05")
	b.Pass(4 * time.Second)
	b.line.Expect("") // the offer is not repeated
	b.Pass(2 * time.Second)
	b.expectConsole("9|10")
	for i := '1'; i < '8'; i++ {
		b.play("00 > '" + string(i) + "' 0D 00 05")
	}
	b.play("00 > '8' 0D 00 09")
}

func TestOutputWaitsForAHostThatStartsAgain(t *testing.T) {
	linkedBench(t, "00").play("08 'PRINT 1' 0D > 00 05", lookUp, "64 > 0B 3F", "01 00 > 05", "00 > '1' 0D 00 09", "00 >")
}

func TestNewHostAfterOneThatVanished(t *testing.T) {
	b := linkedBench(t, "00")
	b.play("01 > 00")
	b.Pass(4 * time.Second)
	b.play("01 > 12 08")
}

func TestIdleAndPollsAllocateNothing(t *testing.T) {
	b := linkedBench(t, "02")
	polls := devicetest.Symbols(t, "09 0A")
	if allocs := testing.AllocsPerRun(50, func() {
		b.line.SendSymbols(polls)
		b.Fields(1)
		b.line.Clear()
	}); allocs != 0 {
		t.Errorf("a field and two polls allocate %v times", allocs)
	}
}

func BenchmarkBusyField(b *testing.B) {
	rig := devicetest.NewRig(b, devicetest.PAL)
	rig.Add(model, devicetest.Setup{}).Set("command", "REPEAT : SWITCH ON 1 : SWITCH OFF 1 : FOREVER")
	for b.Loop() {
		rig.Fields(1)
	}
}

// FuzzLink sends any bytes, whole and one at a time; then a new host must get in.
func FuzzLink(f *testing.F) {
	for _, seed := range []string{
		"64 01 3F 00 05 'Go' 0D 'PRINT GET' 0D FF 0C 01 08 'Go' 0D 00 00 00 00 41 06",
		"05 01 01 01 01 01 01 01 2C 06 07 7B 32 00 00 01 00 AA 34 00 00 01 00 02 FF",
		"64 01 08 08 'PROMPT 1' 0D 01 00 03 'AlbertLink' 0D 10 64 00",
	} {
		f.Add(devicetest.FuzzSeed(f, hex(seed)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		symbols := devicetest.FuzzSymbols(data)
		whole, split := newBench(t, devices.Emulate), newBench(t, devices.Emulate)
		whole.line.SendSymbols(symbols)
		for i, s := range symbols {
			if split.line.SendSymbols(symbols[i : i+1]); s%8 == 0 {
				split.Fields(1)
				split.Press("escape")
			}
		}
		for _, b := range []*bench{whole, split} {
			b.line.Hangup()
			b.play("01 > 12 08", lookUp, "64 > 0B 3F")
		}
	})
}
