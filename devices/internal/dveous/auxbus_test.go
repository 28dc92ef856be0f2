package dveous

import (
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// expectFault checks the panel and the alarms. "" is no fault.
func (b *bench) expectFault(words string) {
	b.t.Helper()
	fault, alarms := b.state().Ports[0].Fault, b.unit.Status().Alarms
	if !strings.Contains(fault, words) || (fault == "") != (words == "") || (len(alarms) == 0) != (words == "") {
		b.t.Fatalf("the fault is %q with alarms %v, want %q", fault, alarms, words)
	}
}

func TestAuxBusSendsEachChange(t *testing.T) {
	for _, row := range []struct {
		keys    map[string]any
		targets []string
	}{
		{nil, []string{"0C C1", "0D C1", "0E C1", "0F C1"}},
		{map[string]any{"first_bus": 6}, []string{"16 C1", "17 C1", "18 C1", "19 C1"}},
		{map[string]any{"switcher": 300}, []string{"04 C1", "04 C2", "04 C3", "04 C4"}},
		{map[string]any{"switcher": 200}, []string{"07 C1", "07 C2", "07 C3", "07 C4"}},
		{map[string]any{"switcher": 8150}, []string{"07 C1"}},
	} {
		b := speaking(t, "auxbus", row.keys)
		b.unit.Set("back-1a", 5)
		b.nextField("", "")
		for _, bus := range []string{"1a", "1b", "2a", "2b"} {
			b.unit.Set("front-"+bus, 5)
		}
		b.nextField("", "BREAK 30")
		answer := "84"
		for _, target := range row.targets {
			b.Exchange(answer, "03 "+target+" 05")
			b.unit.Resume()
			answer = "01 80"
		}
		b.Exchange(answer, "")
		b.rig.Pass(5 * time.Second)
		b.unit.Set("front-1a", 6)
		b.nextField("", "03 "+row.targets[0]+" 06")
		b.expectFault("")
	}
}

func TestAuxBusWaitsForASilentSwitcher(t *testing.T) {
	b := speaking(t, "auxbus", nil)
	b.unit.Set("front-1b", 5)
	b.rig.Pass(500 * time.Millisecond)
	b.expectFault("")
	b.rig.Pass(500 * time.Millisecond)
	b.Expect("BREAK 30 BREAK 30 BREAK 30")
	b.expectFault("does not answer")

	b.unit.Set("front-1b", 7)
	b.rig.Pass(700 * time.Millisecond)
	b.Expect("BREAK 30")
	b.Exchange("84", "03 0D C1 07")
	b.unit.Set("front-1b", 8)
	b.nextField("", "")
	b.Exchange("01 80", "03 0D C1 08")
	b.expectFault("")
}

func TestAuxBusRetries(t *testing.T) {
	b := newBench(t, devicetest.PAL, devices.Emulate, devicetest.Port{Protocol: "auxbus", NoBreak: true})
	b.unit.Set("front-1a", 64)
	b.nextField("", "30")
	b.Exchange("84", "03 0C C1 40")
	b.Exchange("85", "30")
	b.Exchange("FF 84", "03 0C C1 40")
	b.Exchange("01 40", "03 0C C1 40")
	b.Exchange("01 40", "")
	b.expectFault("rejects source 64 for channel 1A")

	b.unit.Set("front-1a", 2)
	b.Hangup()
	b.nextField("", "30")
	b.expectFault("")
}

func TestAuxBusThatTheSwitcherLacks(t *testing.T) {
	speaking(t, "auxbus", map[string]any{"switcher": 200, "first_bus": 5}).expectFault("first_bus")
}
