package smartbox

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

const asksForEngine = "> 03 'AlbertLink' 0D"

// scriptedRemote is linked to an older box than ours, which the test plays.
func scriptedRemote(t *testing.T) *bench {
	t.Helper()
	b := newBench(t, devices.Remote)
	if s := b.state(); s.Outputs != nil || s.Running != nil || s.Free != nil || b.Link {
		t.Fatalf("before any reply the state is %+v", s)
	}
	b.play(asksForEngine, "C8 > C8", "0A 02 > 01 02 0A",
		"09 00 00 01 04 09 0A 14 1E 28 00 00 01 00 21 01 01 63 > 0F", "00 '1.18' 0D > 13", "00 'OUTPUT2' 0D 'lamp' 00 0D > 02",
		"00 'Go' 0D 0D > 15", "00 00 10 > 04", "00 > 01 'Go' 0D", "'«SWITCH» «ON» lamp' 0D FF >")
	return b
}

func TestRemoteShowsOnlyWhatWasReported(t *testing.T) {
	b := scriptedRemote(t)
	s := b.state()
	got := []any{b.outputs(), s.Motors, s.Analogue, s.Sensors, *s.Free, s.Version, s.ProcedureFile, s.Power, s.Tracing}
	want := []any{
		"2", []string{"forward", "backward", "halted", "halted"}, []int{10, 20, 30, 40},
		[]string{"temperature", "none", "none", "unknown"}, 4096, "1.18",
		"OUTPUT2=lamp\r\n\r\nGo\r\nSWITCH ON lamp\r\n\r\n", []int(nil), (*bool)(nil),
	}
	if !reflect.DeepEqual(got, want) || !b.Link {
		t.Errorf("it shows %q", got)
	}
	b.Press("output-0")
	b.line.Expect("0D")
	b.line.Exchange("05 00", "01 FE") // the box's Print is overruled
	if b.outputs() != "2" || len(b.Answers) != 1 || b.Answers[0] != nil {
		t.Errorf("the outputs are %q before any poll, and the answers %v", b.outputs(), b.Answers)
	}
	b.play("05 > 00", "'hi' 0D 00 08 > 00 00", "04 > 00", "'«WAIT» 1' 0D >")
	b.expectConsole("hi|WAIT 1")
}

func TestRemoteNeverRepeatsACommand(t *testing.T) {
	b := scriptedRemote(t)
	b.Press("escape")
	b.Pass(1700 * time.Millisecond)
	b.line.Expect(hex("06 03 'AlbertLink' 0D"))
	if len(b.Answers) != 1 || b.Answers[0] == nil {
		t.Errorf("the control was answered %v", b.Answers)
	}
	b.expectRefusal("command", "Go", "not answering")
	if b.Pass(1300 * time.Millisecond); b.Link {
		t.Error("the link is up after 3 seconds of silence")
	}
	b.Add(model, devicetest.Setup{})
	if b.Pass(2 * time.Second); !b.Link || b.state().Version != engineVersion {
		t.Error("the link did not come back")
	}
}

func TestRemoteAnswersForALongErrandAndDropsThoseBehindIt(t *testing.T) {
	b := scriptedRemote(t)
	b.put("Long", strings.Repeat("REM 45678|", 1000)) // ten seconds at 9600 baud
	b.line.Expect("05")
	b.Press("clock-start")
	b.line.Send("00")
	b.line.Take()
	if b.Pass(6 * time.Second); len(b.Answers) != 2 || b.Answers[0] == nil || b.Answers[1] != nil {
		t.Fatalf("the key and then the Put were answered %v", b.Answers)
	}
	b.play("02 > 0A", "00"+idlePorts+"01 01 01 01 > 02")
	b.expectConsole("the box refused Long: no room")
}

func TestRemoteOutlastsALateReply(t *testing.T) {
	b := scriptedRemote(t)
	b.Pass(500 * time.Millisecond)
	b.line.Expect("09")
	b.line.ExpectReport(devices.Unanswered, "no reply")
	b.play("00" + runningPorts + "> 09")
}

func TestRemoteDoesNotCallAnOffer(t *testing.T) {
	b := newBench(t, devices.Remote)
	for _, result := range []string{"07 64", "07 64", "08 64", "00"} {
		b.play(asksForEngine, result+" >")
		b.Pass(searchRest - 20*time.Millisecond)
	}
	if alarms := b.Status().Alarms; len(alarms) != 1 || alarms[0].Name != "no-engine" {
		t.Errorf("the alarms are %v", alarms)
	}
}

// pair returns a remote, our own box and a tap, all on one line.
func pair(t *testing.T) (host, box, tap *bench) {
	t.Helper()
	host = newBench(t, devices.Remote)
	box, tap = new(*host), new(*host)
	box.Unit = host.Add(model, devicetest.Setup{})
	tap.Unit = host.Add(model, devicetest.Setup{Mode: devices.Tap})
	host.Fields(2)
	return host, box, tap
}

func TestRemoteAndTapOnOurOwnBox(t *testing.T) {
	host, box, tap := pair(t)
	host.Set("example", "greenhouse")
	host.run("Greenhouse")
	host.Resume()
	host.Set("answer", "200")
	host.Fields(10)
	host.run(`FILE 1,"f" : STORE 1,best : PRINT 1/0`)
	host.Pass(time.Second)
	for _, b := range []*bench{host, tap} {
		b.expectConsole("Division by zero")
		if got := b.state().ProcedureFile; got != box.state().ProcedureFile || b.outputs() != "4" || !b.Link {
			t.Errorf("it shows outputs %q and\n%s", b.outputs(), got)
		}
	}
	if files := host.state().Files; len(files) != 1 || files[0].Text != "200\r\n" || box.console() != "" {
		t.Errorf("the host has the files %q, and the box's panel shows %q", files, box.console())
	}

	host.put("Print", "")
	if err := host.Answers[len(host.Answers)-1]; err == nil || !strings.Contains(err.Error(), "bad name") {
		t.Errorf("a bad name was answered %v", err)
	}
	box.put("Greenhouse", "CLS")
	host.Fields(1)
	if got := host.state().Procedures[0].Lines; len(got) != 1 {
		t.Errorf("after an edit at the box, the host shows %q", got)
	}
	host.run("QUIT")
	host.Pass(time.Second)
	host.run("PRINT 5")
	host.expectConsole("5")
}

func TestReadOnlyRemoteWritesNothingForAProgram(t *testing.T) {
	box := newBench(t, devices.Emulate)
	box.Set("command", "WAIT 1 : LOAD traffic : QUIT : WAIT 9")
	host := new(*box)
	host.Unit = box.Add(model, devicetest.Setup{Mode: devices.Remote, ReadOnly: true})
	box.Pass(2 * time.Second)
	host.expectConsole("did not send WriteLabel|This panel is read-only, so it did not send Quit")
	if s := box.state(); len(s.Procedures)+len(s.Labels) != 0 || !*s.Running {
		t.Errorf("the box holds %v, and running is %v", s.Procedures, *s.Running)
	}
}

func TestReadOnlyRemoteGivesAProgramNoValue(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	unit := rig.Add(model, devicetest.Setup{Mode: devices.Remote, ReadOnly: true})
	b := &bench{Rig: rig, Unit: unit, t: t, line: rig.Line("serial")}
	b.play(asksForEngine, "C8 > C8", "0B 3F > 01 22 0A", "00"+idlePorts+"01 01 01 01 > 0F")
	b.play("00 'v' 0D > 13", "00 0D > 02", "00 0D > 15", "00 00 10 >", "08 > 00 00")
	for offer, name := range map[string]string{"01": "File", "10": "Control", "11": "Rtc", "16": "Customfn"} {
		b.line.Exchange(offer, "")
		b.expectConsole("another host must answer the program's " + name)
	}
}

// On a real line the box's offer comes a character after its answer, and a poll
// can take longer than its interval.
func TestRemoteLeavesTheBoxRoomForAnOffer(t *testing.T) {
	b := scriptedRemote(t)
	b.Pass(200 * time.Millisecond)
	b.line.Expect("09")
	b.line.Exchange("00"+runningPorts, "")
	b.Pass(time.Millisecond)
	b.line.Exchange("05", "00")
}

func TestRemoteKeepsUpWithAProgramThatPrints(t *testing.T) {
	host, box, _ := pair(t)
	host.run("REPEAT : PRINT INKEY : FOREVER")
	box.Press("input-1")
	if host.Fields(6); !host.state().Inputs[1] {
		t.Error("the poll was starved")
	}
	host.Press("escape")
	host.expectConsole("0|Escape")
}

func TestRemotePollAllocatesNothing(t *testing.T) {
	host, _, _ := pair(t)
	if allocs := testing.AllocsPerRun(5, func() {
		host.Pass(time.Second)
		host.line.Clear()
	}); allocs != 0 {
		t.Errorf("a second of polls allocates %v times", allocs)
	}
}

// FuzzRemote lets a linked box say anything, and then be a sound box again.
func FuzzRemote(f *testing.F) {
	f.Add(devicetest.FuzzSeed(f, hex("01 0B 'f' 0D 00 0D 0F 0D 0D 13 03 00 'A' 0D 'x' 00 0D 0E 'traffic' 0D 00 00 0C 00")))
	f.Fuzz(func(t *testing.T, data []byte) {
		b := scriptedRemote(t)
		for _, s := range devicetest.FuzzSymbols(data) {
			b.line.SendSymbols([]devices.Symbol{s})
		}
		b.Pass(time.Minute)
		b.Add(model, devicetest.Setup{})
		if b.Pass(3 * time.Second); !b.Link || b.state().Version != engineVersion {
			t.Error("the link did not come back")
		}
	})
}
