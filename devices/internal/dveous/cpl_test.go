package dveous

import (
	"testing"
	"time"

	"fieldrack/devices"
)

const (
	online = "01 03 04"
	// firstReport is a new unit's: 1A, 1B and 2A are on air in effect 1.
	firstReport = "10 08 01 10 02 0B 09 0C 0A 07 00 00 01 01 01 00 01 60"
)

// nextField sends hex, and expects nothing before the top of the next field.
func (b *bench) nextField(request, reply string) {
	b.t.Helper()
	b.Exchange(request, "")
	b.rig.Fields(1)
	b.Expect(reply)
}

func linked(t *testing.T) *bench {
	t.Helper()
	b := speaking(t, "cpl", nil)
	b.nextField(online, online)
	return b
}

func TestCPLHandshakeAndKeepAlive(t *testing.T) {
	b := linked(t)
	b.nextField(online, firstReport)
	b.unit.Resume()
	b.nextField(online+" "+online, firstReport)
	for range 7 {
		b.nextField("", firstReport)
	}
	b.nextField(online, firstReport) // late, but within the eighth field
	for range 7 {
		b.nextField("", firstReport)
	}
	b.nextField("", "")
	b.nextField(online, online)
	b.nextField("", "")
	b.expectNoAllocations(online)
	b.Hangup()
	b.nextField("", "")
	b.nextField(online, online)
}

func TestCPLLeavesNoGapForAHostThatRunsFree(t *testing.T) {
	b := linked(t)
	b.nextField(online, firstReport)
	start := b.rig.Field()
	b.Writes = 0
	for range 100 {
		b.Send(online)
		b.rig.Pass(17 * time.Millisecond)
	}
	if fields := int(b.rig.Field() - start); b.Writes != fields || fields <= 100 {
		t.Errorf("%d fields had %d reports", fields, b.Writes)
	}
}

func TestCPLReportsASourceThatCameWithTheHandshake(t *testing.T) {
	b := speaking(t, "cpl", nil)
	b.nextField(online+" 0F 08 01 02 0A 52 00 00 00 01 00 00 00 05 00 00 7C", online)
	b.nextField("", "10 08 05 10 02 0B 09 0C 0A 07 00 00 01 01 01 00 01 64")
	b.nextField("", "")
}

func TestCPLSourcesAndLoads(t *testing.T) {
	b := linked(t)
	b.nextField("0F 08 01 02 0A 52 00 00 00 01 00 00 00 05 00 00 7C", "10 08 05 10 02 0B 09 0C 0A 07 00 00 01 01 01 00 01 64")
	b.nextField("0F 08 01 02 0A 53 00 00 00 02 00 00 00 40 00 00 B9", "10 08 05 10 02 0B 09 0C 40 07 00 00 01 01 01 00 01 9A")
	b.nextField("0B 08 01 02 03 76 00 00 00 01 00 63 F3 "+online, "10 08 05 10 02 0B 09 0C 40 07 00 00 01 00 00 00 63 FA")
	b.nextField("0B 08 01 02 03 76 00 00 00 01 FF FF 8E "+online, "10 08 05 10 02 0B 09 0C 40 07 00 00 01 00 00 00 FF 96")
}

func TestCPLPositionsTakeSevenFields(t *testing.T) {
	b := linked(t)
	b.Send("0D 08 01 02 03 6B 00 00 00 00 00 1E 80 00 24")
	b.rig.Fields(1)
	b.Send("0D 08 01 02 03 6B 00 00 00 00 00 1E C0 00 64")
	b.rig.Fields(5)
	b.unit.Resume()
	b.expectMotion(0, 0)
	b.rig.Fields(1)
	b.expectMotion(61, 0)
	b.rig.Fields(1)
	b.expectMotion(62, 0)
}

func TestCPLRefusals(t *testing.T) {
	const loadThree = "0B 08 01 02 03 76 00 00 00 01 00 03 93"
	b := speaking(t, "cpl", nil)
	b.nextField(loadThree, "")
	b.ExpectReport(devices.Refused, "not established")
	b.nextField("0B 08 01 02 03 76", "")
	b.rig.Fields(3)
	b.nextField(online, online)
	for request, why := range map[string]string{
		"0F 08 01 02 0A 52 00 00 00 03 00 00 00 05 00 00 7E": "1 or 2",
		"0F 08 01 02 0A 52 00 00 00 01 00 00 00 41 00 00 B8": "0 to 64",
		"0B 08 01 02 03 76 00 00 00 01 00 64 F4":             "-1 to 99",
		"0B 08 01 02 03 76 00 00 00 00 00 03 92":             "enable",
		"05 08 01 02 01 02 13":                               "sub-token",
	} {
		b.nextField(request, "")
		b.ExpectReport(devices.Refused, why)
	}
	b.unit.Press("local")
	b.nextField(loadThree+" "+online, firstReport)
	b.ExpectReport(devices.Refused, "local")
}
