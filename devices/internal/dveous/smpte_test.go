package dveous

import (
	"fmt"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/dveous/effect"
)

// block frames a message by the standard's rule, without the code under test.
func (b *bench) block(message string) string {
	b.t.Helper()
	symbols := devicetest.Symbols(b.t, message)
	sum := byte(len(symbols))
	for _, s := range symbols {
		sum += s.Byte()
	}
	return fmt.Sprintf("02 %02X %s %02X", len(symbols), message, -sum)
}

// give selects the unit and gives it each message in a block.
func (b *bench) give(messages ...string) {
	b.t.Helper()
	for _, message := range messages {
		b.Exchange("BREAK 82 80 "+b.block(message), "04")
	}
}

func (b *bench) query(message, reply string) {
	b.t.Helper()
	b.give(message)
	b.Exchange("09", b.block(reply))
}

func TestSMPTEConversation(t *testing.T) {
	b := speaking(t, "smpte", nil)
	b.Exchange("BREAK 82 81", "07")
	b.Exchange("BREAK 82 80 02 06 26 16 00 00 15 12 97", "04")
	b.ExpectReport(devices.Obeyed, "Search to 00:00:15:12")
	b.Exchange("02 02 01 02 FB", "04")
	b.unit.Resume()
	b.Exchange("BREAK 82 81", "08")
	b.Exchange("BREAK 82 80 09", "02 06 00 00 15 12 01 0F C3")
	b.Exchange("04 09", "02 04 03 00 36 00 C3")
	b.Exchange("04 BREAK 82 81", "04")

	b.Exchange("BREAK 82 80 02 02 26 0D CC", "05")
	b.Exchange("BREAK 82 82 02 02 26 0D CB", "")
	b.expectMotion(924, 0)
	b.expectNoAllocations("BREAK 82 80 02 01 01 FE BREAK 82 81 BREAK 82 80 09 04")
}

func TestSMPTETransport(t *testing.T) {
	for _, row := range []struct {
		name, message   string
		position, speed int
		mode            string
	}{
		{"STOP", "26 0D 26 0C", 0, 0, "00"},
		{"PLAY", "26 0D", 0, 1000, "02"},
		{"ROLL", "26 0E", 0, 1000, "02"},
		{"TSO 500", "26 0F 01 F4", 0, 1250, "03"},
		{"TSO 0", "26 0F 00 00", 0, 1000, "03"},
		{"TSO -500", "26 0F FE 0C", 0, 750, "03"},
		{"TSO past its limit", "26 0F 80 00", 0, 750, "03"},
		{"VARPLAY 1535", "26 10 05 FF", 0, 3003, "04"},
		{"VARPLAY 511", "26 10 01 FF", 0, 1000, "04"},
		{"VARPLAY 0", "26 10 00 00", 0, 0, "00"},
		{"VARPLAY -511", "26 10 FE 01", 0, -1000, "04"},
		{"SHUTTLE 50", "26 11 00 32", 0, 1000, "04"},
		{"SHUTTLE 500", "26 11 01 F4", 0, 10000, "04"},
		{"SHUTTLE 1500", "26 11 05 DC", 0, 30000, "04"},
		{"SHUTTLE -50", "26 11 FF CE", 0, -1000, "04"},
		{"SPEED in shuttle", "26 11 00 00 26 09 00 64", 0, 2000, "04"},
		{"SPEED in var", "26 10 00 00 26 09 FE 01", 0, -1000, "04"},
		{"SPEED in TSO", "26 0F 00 00 26 09 00 64", 0, 1050, "03"},
		{"SPEED in play", "26 0D 26 09 00 64", 0, 1000, "02"},
		{"PREROLL, SYNC and CUE", "26 12 00 00 03 00 26 13 00 00 01 00 26 15", -120, 0, "0D"},
		{"SEARCH", "26 16 00 01 00 00", 3600, 0, "0F"},
		{"SEARCH to no time", "26 16 00 00 0A 00", 0, 0, "00"},
		{"FJOG", "26 25", 2, 0, "00"},
		{"RJOG", "26 26", -2, 0, "00"},
		{"FFJOG", "26 42", 1, 0, "00"},
		{"RFJOG", "26 43", -1, 0, "00"},
		{"SLEW", "26 35 7F 00 00 26 35 F6 00 00", 234, 0, "00"},
		{"Effect SPEED", "30 02 FE 01", 0, -1000, "04"},
		{"GOTO", "30 04 00 00 01 15", 90, 0, "0F"},
		{"console RUN>", "74 01 01", 0, 1000, "02"},
		{"console RUN> coming up", "74 01 00", 0, 0, "00"},
		{"console END and <RUN", "74 05 01 74 02 FF", 480, -1000, "04"},
		{"console NEXT", "74 06 01", 110, 0, "00"},
		{"position parameter", "80 00 00 00 00 02 00 00 01 00", 256, 0, "00"},
		{"speed parameter", "80 00 00 00 00 03 FF FF FE 0C", 0, -500, "04"},
		{"manual and T-bar parameters", "80 00 00 00 00 05 00 00 00 01 80 00 00 00 00 04 00 00 3E 80", 240, 0, "00"},
		{"a block with an unknown command", "26 0D 26 04", 0, 0, "00"},
	} {
		t.Run(row.name, func(t *testing.T) {
			b := speaking(t, "smpte", nil)
			b.give(row.message, "01")
			b.expectMotion(row.position, row.speed)
			b.Send("09")
			if reply := b.Take(); reply[7].String() != row.mode {
				t.Errorf("the status is %v, want mode %s", reply, row.mode)
			}
		})
	}
}

func TestSMPTEStatusShowsTheStandardAndThePanel(t *testing.T) {
	for video, want := range map[devices.Video][2]string{
		devicetest.NTSC: {"01", "00"}, devicetest.DropFrame: {"03", "00"}, devicetest.PAL: {"00", "FF"},
	} {
		b := newBench(t, video, devices.Emulate, devicetest.Port{Protocol: "smpte"})
		b.query("26 29", want[1])
		b.unit.Set("position", 20)
		b.unit.Press("forward")
		b.query("01", "00 00 00 10 "+want[0]+" 05")
		b.unit.Press("rewind")
		b.query("01", "00 00 00 10 "+want[0]+" 06")
	}
}

func TestSMPTEAcknowledgesWhatOnlyADeckCanDo(t *testing.T) {
	b := speaking(t, "smpte", nil)
	for _, message := range []string{
		"26 01 00", "26 02 01", "26 03 01", "26 06 01", "26 07 0F", "26 08 01", "26 0A 01 02 03 04", "26 0B 01 02 03 04",
		"26 14 00 00 01 00", "26 17 01", "26 18 01", "26 27 01", "26 28 01 02 03 04", "26 2A 01", "26 2C 01", "26 32 01",
		"30 03 41 42 43 44 45 46 47 48 49", "30 05 01",
	} {
		b.give(message)
		b.ExpectReport(devices.Refused, "acknowledged")
	}
	for message, reply := range map[string]string{
		"26 1A": "01", "26 1B": "00", "26 1C": "00", "26 1F": "00", "26 20": "01", "26 2B": "00", "26 2D": "00", "26 33": "00",
		"01": "00 00 00 00 01 00",
	} {
		b.query(message, reply)
	}
	b.give("26 01 01 26 0D")
	b.ExpectReport(devices.Obeyed, "Ready 01; Play")
}

func TestSMPTEEffectsAndParameters(t *testing.T) {
	b := speaking(t, "smpte", nil)
	b.give("30 01 14", "30 01 15")
	b.ExpectReport(devices.Refused, "0 to 20")
	b.expectEffect(20)
	b.give("80 00 00 00 00 01 00 00 00 02")
	b.expectEffect(2)

	b.give("80 00 00 00 00 12 00 00 00 21", "80 00 00 00 00 23 00 00 00 40", "80 00 00 00 00 32 00 00 01 F4")
	s := b.state()
	if s.Sources[effect.Channel2A].Front != 33 || s.Sources[effect.Channel2B].Back != 64 || !s.Editor.Edited {
		t.Errorf("the sources are %v, and the editor %+v", s.Sources, s.Editor)
	}
	b.give("74 0D 01", "80 00 00 00 00 07 00 00 00 03", "80 00 00 00 00 06 00 00 00 00")
	if s := b.state(); s.Editor.Edited || s.Editor.Channel != effect.Channel2B || *s.Breaks {
		t.Errorf("after UNDO the editor is %+v, with breaks %v", s.Editor, *s.Breaks)
	}
	for message, why := range map[string]string{
		"80 00 00 00 00 14 00 00 00 01": "no parameter", "80 00 00 00 00 07 00 00 00 04": "range",
		"80 00 00 00 00 37 7F FF FF FF": "opacity", "74 7F 01": "no key",
	} {
		b.give(message)
		b.ExpectReport(devices.Refused, why)
	}
}

func TestSMPTETimelineFiresOnTheField(t *testing.T) {
	b := speaking(t, "smpte", nil)
	b.give("03 00 00 00 10 26 0C", "03 23 59 59 25 30 01 03 03 23 59 59 25 26 0D")
	b.rig.Fields(100) // it is not running yet
	b.give("07 23 59 59 20")
	b.rig.Fields(9)
	b.unit.Resume()
	b.expectEffect(1)
	b.rig.Fields(1)
	b.expectEffect(3)
	b.expectMotion(0, 1000)
	b.rig.Fields(29)
	b.expectMotion(29, 1000)
	b.rig.Fields(1)
	b.expectMotion(30, 0)

	b.give("03 00 00 00 11 26 1A")
	b.Exchange("09", "05")
	b.rig.Fields(2)
	b.Exchange("09", "02 01 01 FE")
}

func TestSMPTETimelineCommands(t *testing.T) {
	b := speaking(t, "smpte", nil)
	b.give("04")
	b.ExpectReport(devices.Refused, "no event")
	b.give("03 00 00 02 00 26 0D", "03 00 00 01 00 26 0D", "04")
	b.query("01", "00 00 01 00 01 0D")

	b.give("07 00 00 00 00", "06", "03 00 00 03 00 26 42") // Tclear leaves it running
	b.rig.Fields(180)
	b.expectMotion(61, 0)

	b.give("03 00 00 04 00 26 0D", "05", "03 00 00 03 01 26 42") // Tstop does not
	b.rig.Fields(100)
	b.expectMotion(61, 0)
	b.give("07 00 00 05 00")
	b.expectMotion(62, 0)

	for range 129 {
		b.give("03 01 00 00 00 26 0D")
	}
	b.ExpectReport(devices.Refused, "full")
	if note := b.state().Ports[0].Note; !strings.Contains(note, "running, 128 deferred") {
		t.Errorf("the panel says %q", note)
	}
}

func TestSMPTEInLocal(t *testing.T) {
	b := speaking(t, "smpte", nil)
	b.give("03 00 00 00 01 26 0D 07 00 00 00 00")
	b.unit.Press("local")
	b.rig.Fields(5)
	b.query("26 0D 01", "00 00 00 00 01 00")
	b.ExpectReport(devices.Refused, "local")
}

func TestSMPTEKeepsTheStillMode(t *testing.T) {
	b := speaking(t, "smpte", nil)
	b.give("26 36 01 26 0D")
	b.ExpectReport(devices.Obeyed, "Still in frame mode; Play")
	b.give("26 36 02")
	b.ExpectReport(devices.Refused, "modes of STILL")
	b.unit.Resume()
	if note := b.state().Ports[0].Note; note != "Address 8280, still in frame mode, timeline stopped, 0 deferred" {
		t.Errorf("the port's note is %q", note)
	}
}
