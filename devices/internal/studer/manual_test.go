package studer

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

const (
	every      = "a812 a816 a820 a820mch a827mch"
	twoTrack   = "a812 a816 a820"
	multitrack = "a820mch a827mch"
	reversing  = "a816 a820 a820mch a827mch"
	withCode   = "a812 a820 a820mch a827mch"
)

// rows holds the manual's tables. Each row is sent to a new machine, which then
// runs for five seconds before the tally is read.
var rows = []struct{ models, message, tally, value string }{
	{every, "", "21", "03"},
	{"a812", "", "22", "53 54 55 44 45 52 0D 41 38 31 32 0D 30 39 2F 39 37 0D"},
	{"a816", "", "22", "53 54 55 44 45 52 0D 41 38 31 36 0D 30 39 2F 39 37 0D"},
	{"a820", "", "22", "53 54 55 44 45 52 0D 41 38 32 30 0D 30 39 2F 39 37 0D"},
	{"a820mch", "", "22", "53 54 55 44 45 52 0D 41 38 32 30 4D 43 48 0D 30 39 2F 39 37 0D"},
	{"a827mch", "", "22", "53 54 55 44 45 52 0D 41 38 32 37 4D 43 48 0D 30 39 2F 39 37 0D"},

	{every, "43 41", "61", "41 01"},
	{every, "43", "61", "43 01"},
	{every, "43", "62", "01 00 00"},
	{every, "43", "46", "00 00 00 00 00 05 00"},
	{every, "61", "61", "61 01"},
	{every, "62", "61", "62 01"},
	{reversing, "59 20 61", "62", "7F FF FF"},

	{every, "43 42 00 00 00", "62", "00 00 00"},
	{every, "42 01 00 00", "61", "42 01"},
	{every, "42 01 8A D0", "62", "01 8A D0"},
	{every, "42 00 A5 FE", "62", "00 A5 FE"},
	{every, "42 02 00 00", "62", "01 8A D0"},
	{every, "42 00 00 01", "62", "00 A5 FE"},
	{reversing, "42 FF 00 00", "62", "FF 00 00"},
	{reversing, "42 FF 00 00", "46", "80 00 00 00 00 05 00"},
	{reversing, "42 FE 75 30", "62", "FE 75 30"},
	{reversing, "42 FF 5A 02", "62", "FF 5A 02"},
	{"a812", "42 FF 00 00", "61", "41 01"},
	{"a812", "42 FE 75 30", "62", "00 00 00"},

	{every, "45 02 00 00", "61", "45 01"},
	{every, "45 FE 00 77", "62", "FE 00 00"},
	{every, "46 00 00 FF", "61", "46 01"},
	{every, "46 00 00 FF", "62", "00 00 00"},
	{every, "46 01 00 12", "62", "01 00 00"},
	{every, "46 FF 00 12", "62", "FF 00 00"},
	{every, "59 50 46 14 AB 00", "62", "14 AB 00"},
	{every, "59 50 46 7F FF 00", "62", "14 AB 00"},
	{every, "59 40 46 7F FF 00", "62", "29 56 00"},
	{every, "59 30 46 7F FF 00", "62", "52 AC 00"},
	{every, "59 20 46 7F FF FF", "62", "7F FF 00"},
	{every, "59 50 46 80 00 00", "62", "EB 55 00"},
	{every, "59 40 46 80 00 00", "62", "D6 AA 00"},
	{every, "59 30 46 80 00 00", "62", "AD 54 00"},
	{every, "59 20 46 80 00 00", "62", "80 00 00"},

	{every, "49 01", "49", "01"},
	{every, "49 01 49 00", "49", "00"},
	{every, "4A 04", "4A", "04"},
	{every, "4A 04 4A 00", "4A", "00"},
	{every, "4A 04 4A 01", "4A", "05"},
	{twoTrack, "4A 05", "64", "03"},
	{twoTrack, "4A 05 4A 00", "64", "00"},
	{multitrack, "4A FF", "64", "FF FF FF"},
	{twoTrack, "64 02", "64", "02"},
	{twoTrack, "64 02", "4A", "05"},
	{twoTrack, "64 FD", "64", "01"},
	{twoTrack, "64 01 4A 04 64 00", "4A", "00"},
	{multitrack, "64 80 40 01", "64", "80 40 01"},
	{twoTrack, "64 02 43 4B", "4B", "02"},
	{multitrack, "64 00 00 01 43 4B", "4B", "00 00 01"},
	{twoTrack, "64 03 43 4B 4C", "4B", "00"},
	{twoTrack, "64 03 4A 04 43 4B", "4B", "00"},
	{twoTrack, "64 03 4B", "4B", "00"},
	{every, "4A 05 43 4B", "61", "43 01"},
	{every, "4A 05 42 01 10 00 4B", "61", "43 01"},

	{withCode, "4D 00", "4D", "00"},
	{"a816", "4D 00", "4D", "02"},
	{every, "4D 00 4D 02", "4D", "02"},
	{withCode, "43", "41", "00"},
	{"a812 a820", "", "41", "01"},
	{multitrack, "", "41", "00"},
	{withCode, "", "74", "01"},
	{withCode, "71 03", "74", "00"},
	{"a812 a820", "", "7B", "01"},

	{every, "4E 00 00 00 00 01 02 03", "61", "4E 01"},
	{every, "4E 80 00 00 00 01 02 03", "46", "80 00 00 00 01 02 03"},
	{every, "4E 00 09 00 00 00 00 00", "61", "4E 02"},
	{every, "60 46 01 02 03 04 05 06 07", "46", "01 02 03 04 05 06 07"},
	{every, "60 46 80 00 00 00 00 02 00 43", "46", "00 00 00 00 00 03 00"},
	{every, "60 46 09 09 05 09 05 09 00 43", "46", "00 00 00 00 00 04 00"},
	{every, "59 20", "59", "20"},
	{every, "59 30", "59", "30"},
	{every, "59 30 59 40", "59", "40"},
	{every, "59 50", "59", "50"},
	{every, "59 50 59 60", "59", "50"},
	{every, "66 01", "66", "01"},
	{every, "66 01 66 00", "66", "00"},
	{every, "67 7F", "67", "01"},
	{every, "67 01 67 00", "67", "00"},
	{every, "71 03", "71", "03"},
	{every, "71 02", "71", "02"},
	{every, "71 02 71 01", "71", "01"},
	{every, "73 01", "73", "01"},
	{every, "73 02", "73", "02"},
	{every, "73 02 73 00", "73", "00"},
	{every, "7A 01", "7A", "01"},
	{every, "7A 01 7A 00", "7A", "00"},

	{"a816", "3E 02 5B FF", "3E 01 5B", "FF"},
	{"a816", "", "3E 01 5C", "01"},
	{"a816", "3E 01 5C", "3E 01 5C", "00"},
	{"a816", "3E 02 5D 01", "3E 01 5D", "01"},
	{"a816", "3E 02 5D 01 3E 02 5D 00", "3E 01 5D", "00"},
	{"a816", "3E 02 5E 01", "3E 01 5E", "01"},
	{"a816", "3E 02 5F 01", "3E 01 5F", "01"},
	{"a816", "3E 02 5F 01 3E 02 5F 00", "3E 01 5F", "00"},
}

func TestEveryRowOfTheManual(t *testing.T) {
	for _, row := range rows {
		for name := range strings.FieldsSeq(row.models) {
			t.Run(fmt.Sprintf("%s/%s/%s", name, row.message, row.tally), func(t *testing.T) {
				b := newBench(t, name, nil)
				if row.message != "" {
					b.command(row.message)
				}
				b.seconds(5)
				b.expect(row.tally, row.value)
			})
		}
	}
}

func TestEachModelHasExactlyItsOwnTallies(t *testing.T) {
	const common = "21 22 46 49 4A 4B 4D 59 61 62 64 66 67 71 73 7A "
	for name, own := range map[string]string{
		"a812": "41 74 7B", "a816": "3E015B 3E015C 3E015D 3E015E 3E015F", "a820": "41 74 7B",
		"a820mch": "41 74", "a827mch": "41 74",
	} {
		b := newBench(t, name, nil)
		for code := range 256 {
			for _, tally := range []string{fmt.Sprintf("%02X", code), fmt.Sprintf("3E01%02X", code)} {
				b.command("22 " + tally)
				b.line.Send("09")
				answered := b.line.Take()[0] == 0x02
				if want := slices.Contains(strings.Fields(common+own), tally); answered != want {
					t.Errorf("%s: READ %s answered: %v", name, tally, answered)
				}
			}
		}
	}
}

func TestABlockWithAMissingKeywordDoesNothing(t *testing.T) {
	const implemented = "22 23 3E 41 42 43 45 46 49 4A 4B 4C 4D 4E 59 60 61 62 64 66 67 71 73 7A"
	for name := range strings.FieldsSeq(every) {
		missing := []string{"3E 02 60 01", "42 01 00"}
		for code := range 256 {
			if keyword := fmt.Sprintf("%02X", code); !strings.Contains(implemented, keyword) {
				missing = append(missing, keyword)
			}
		}
		if name != "a816" {
			missing = append(missing, "3E 02 5B 01", "3E 01 5C", "3E 02 5D 01", "3E 02 5E 01", "3E 02 5F 01")
		}
		if strings.HasSuffix(name, "mch") {
			missing = append(missing, "64 01")
		} else {
			missing = append(missing, "64 00 00 01")
		}
		b := newBench(t, name, nil)
		before := b.state()
		for _, message := range missing {
			b.command("43 " + message)
			b.line.ExpectReport(devices.Refused, "")
		}
		if after := b.state(); !reflect.DeepEqual(after, before) {
			t.Errorf("%s changed to %+v", name, after)
		}
	}
}

func TestTheManualsUserDefinedExamples(t *testing.T) {
	b := newBench(t, "a816", nil)
	b.line.Exchange("BREAK 82 81", "07")
	b.line.Exchange("82 80 02 04 3E 02 5D 01 5E", "04")
	b.line.ExpectReport(devices.Obeyed, "Start control: on")
	b.line.Exchange("02 04 22 3E 01 5E 3D", "04")
	b.line.Exchange("BREAK 82 81", "08")
	b.line.Exchange("82 80 09", "02 05 23 3E 02 5E 00 3A")
	b.line.Exchange("04 BREAK 82 81", "04")
}

func TestSeveralKeywordsAnswerInOrder(t *testing.T) {
	b := newBench(t, "a820", nil)
	b.command("22 61 43 22 61 22 72 22 21")
	b.line.ExpectReport(devices.Refused, "the A820 has no ESYT (72)")
	b.line.Exchange("09", "02 04 23 61 41 01 36")
	b.line.Exchange("04 09", "02 04 23 61 43 01 34")
	b.line.Exchange("04 09", "02 03 23 21 03 B6")
	b.line.Exchange("04 09", "05")
}

func TestFaultsLeaveTheMachineReady(t *testing.T) {
	for fault, answer := range map[string]string{
		"02 01 43 BD": "05", "02 7F" + strings.Repeat(" 43", 127) + " 44": "05", "02 02 43 BREAK": "",
	} {
		b := newBench(t, "a812", nil)
		b.line.Exchange("BREAK 82 80 "+fault, answer)
		b.expect("61", "41 01")
	}
}

func TestFiveMachinesOnOneLine(t *testing.T) {
	for _, start := range []string{"BREAK ", ""} {
		rig := devicetest.NewRig(t, devicetest.NTSC)
		var units []*devicetest.Unit
		for i, model := range Models {
			units = append(units, rig.Add(model, devicetest.Setup{Ports: []devicetest.Port{
				{Connector: "remote", Keys: map[string]any{"address": 0x8280 + 2*i}, NoBreak: start == ""},
			}}))
		}
		line := rig.Line("remote")
		line.Exchange(start+"82 82 01 81 "+start+"82 86 01 81", "04 04")
		line.Exchange(start+"80 82 02 01 43 BC", "")
		line.Exchange(start+"82 88 02 01 61 9E", "04")
		for i, want := range []string{"Stopped", "Playing", "Stopped", "Playing", "Winding forward"} {
			if got := units[i].Status().Summary; got != want {
				t.Errorf("machine %d: %s, want %s", i, got, want)
			}
		}
	}
}

func TestTimeCodeSettings(t *testing.T) {
	for rate, value := range map[string]string{"rack": "12", "24": "00", "25": "01", "30": "02", "29.97": "12"} {
		benchIn(t, devicetest.NTSC, "a820", map[string]any{"time_code_rate": rate}).expect("7B", value)
	}
	b := newBench(t, "a827mch", map[string]any{"time_code": false})
	b.command("4D 00 71 03")
	b.line.ExpectReport(devices.Refused, "no time code")
	b.expect("4D", "02")
	b.expect("41", "01")
	b.expect("74", "01")
}
