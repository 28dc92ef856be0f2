package dveous

import (
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func onRS232(t *testing.T, medium devices.Medium) *bench {
	t.Helper()
	return newBench(t, devicetest.NTSC, devices.Emulate, devicetest.Port{Connector: "rs232", Medium: medium})
}

func TestA53Commands(t *testing.T) {
	b := onRS232(t, devices.Cable)
	for _, row := range []struct {
		message, status string
		position, speed int
	}{
		{"0D", "66 01 00 0B 00 00 74 00 00 6E 00 00 72 00 00 71 01 00", 0, 0},
		{"66 0D 00 0D", "66 0D 00 0B 00 00 74 00 00 6E 00 00 72 00 00 71 01 00", 0, 0},
		{"66 01 00 0B 0D 0D 74 80 3E 0D", "66 01 00 0B 00 00 74 80 3E 6E 00 00 72 00 00 71 01 00", 0, 0},
		{"6E 01 00 0D", "66 01 00 0B 00 00 74 80 3E 6E 01 00 72 00 00 71 01 00", 240, 0},
		{"66 00 00 74 40 1F 0D", "66 01 00 0B 00 00 74 40 1F 6E 01 00 72 00 00 71 01 00", 120, 0},
		{"66 19 00 74 01 7D 6E 02 00 0D", "66 01 00 0B 00 00 74 40 1F 6E 01 00 72 00 00 71 01 00", 120, 0},
		{"6E 00 00 72 01 55 71 02 55 0D", "66 01 00 0B 00 00 74 40 1F 6E 00 00 72 01 00 71 02 00", 121, 1000},
		{"72 00 02 71 00 01 0D", "66 01 00 0B 00 00 74 40 1F 6E 00 00 72 01 00 71 02 00", 122, 1000},
		{"72 02 00 71 01 00 0D", "66 01 00 0B 00 00 74 40 1F 6E 00 00 72 02 00 71 01 00", 121, -1000},
	} {
		b.Exchange(row.message, "")
		b.unit.Resume()
		b.rig.Fields(1)
		b.Expect("15 00 " + row.status + " 0D")
		b.expectMotion(row.position, row.speed)
	}
	b.ExpectReport(devices.Refused, "Effect 25: the value is out of range")
	b.rig.Fields(200)
	b.expectMotion(0, 0)
	b.Expect("")
	b.expectNoAllocations("72 00 00 0D")
}

func TestA53StopsAtBreaksWhileTheyAreOn(t *testing.T) {
	b := onRS232(t, devices.Cable)
	for breaks, position := range map[string]int{"01": 60, "02": 180} {
		b.Send("66 02 00 71 " + breaks + " 00 72 01 00 0D")
		b.rig.Fields(200)
		b.expectMotion(position, 0)
	}
}

func TestA53StatusNeverPilesUp(t *testing.T) {
	for medium, want := range map[devices.Medium]int{devices.Pty: 10, devices.Serial: 5} {
		b := onRS232(t, medium)
		for range 10 {
			b.Send("0D 0D 0D")
			b.rig.Fields(1)
		}
		if b.Writes != want {
			t.Errorf("ten fields on medium %d had %d status messages, want %d", medium, b.Writes, want)
		}
	}
}

func TestA53FindsItsFeet(t *testing.T) {
	b := onRS232(t, devices.Cable)
	b.Send("66 05 00 FF 0D 66 02 00 0D")
	b.ExpectReport(devices.Garbled, "code")
	b.expectEffect(2)
	b.Send("FF FE")
	b.rig.Pass(25 * time.Millisecond)
	b.Send("66 03")
	b.rig.Pass(400 * time.Millisecond)
	b.Send("00 0D 66")
	b.expectEffect(3)
	b.rig.Pass(time.Second)
	b.Send("66 04 00 0D 66")
	b.Hangup()
	b.unit.Press("local")
	b.Send("66 05 00 0D")
	b.ExpectReport(devices.Refused, "local")
	b.expectEffect(4)
}
