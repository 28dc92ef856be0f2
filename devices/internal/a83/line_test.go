package a83

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func (b *bench) expectLive(want ...int) {
	b.t.Helper()
	slaves := b.state().Slaves
	maps.DeleteFunc(slaves, func(_ int, s SlaveState) bool { return !s.Live })
	if got := slices.Sorted(maps.Keys(slaves)); !slices.Equal(got, want) {
		b.t.Fatalf("in field %d the live slaves are %v, want %v", b.Field(), got, want)
	}
}

func (b *bench) hasAlarm(name string) bool {
	return slices.ContainsFunc(b.Status().Alarms, func(a devices.Alarm) bool { return a.Name == name })
}

func TestEachFieldIsClockMulticastsPollsAndETX(t *testing.T) {
	b := onCable(t)
	b.addStranger(3, recorder)
	b.addStranger(31, recorder)
	b.find()
	b.Set("menu", "setup")
	b.Press("softkey-5") // POLL LIVE
	b.Fields(127 - int(b.Field()))
	b.line.Clear()
	b.Set("learn", 7)
	b.Fields(2)
	b.line.Expect("*20 *40 80 00 00 08 0F 07 *03 0A 00 *1F 0A 00 *41  *21 *03 0A 00 *1F 0A 00 *41")
}

func TestStatusRequestsComeAtTheManualsRates(t *testing.T) {
	for name, b := range map[string]*bench{
		"cable": onCable(t), "pty": onPty(t, 2), "PAL": newBench(t, devicetest.PAL, devicetest.Port{Medium: devices.Pty}),
	} {
		b.addStranger(3, recorder)
		b.addStranger(4, generator)
		b.find()
		fields := 10 * b.Device().(*switcher).fieldsPerSecond()
		got := b.traffic(fields)
		for hex, want := range map[string]int{
			"*03 0A 00": fields, "*04": fields, "*04 0A 00": 20, "*1E 0A 00": 20, "*41": fields,
		} {
			if n := strings.Count(got, hex); n < want-1 || n > want+1 {
				t.Errorf("%s: %s was sent %d times in 10 seconds, want %d", name, hex, n, want)
			}
		}
		if slaves := b.state().Slaves; !slaves[3].FieldBased || slaves[4].FieldBased || slaves[4].Name != "ID 42" {
			t.Errorf("%s: the slaves are %+v", name, slaves)
		}
	}
}

func TestASilentSlaveDiesAfterEightSecondsAndIsFoundAgain(t *testing.T) {
	b := onCable(t)
	quiet := b.addStranger(3, recorder)
	b.addStranger(9, recorder)
	b.find()
	quiet.status = ""
	b.Pass(7990 * time.Millisecond)
	b.expectLive(3, 9)
	b.Fields(2)
	b.expectLive(9)
	b.line.ExpectReport(devices.Unanswered, "slave 3 is dead")
	if line := b.state().StatusLine; !b.hasAlarm("slave-3-dead") || !strings.HasSuffix(line, "DEAD") {
		t.Errorf("the status is %+v, and its line %q", b.Status(), line)
	}
	b.expectRefusal("softkey-0", devices.Press, nil, "slave 3 does not answer")

	b.line.Clear()
	quiet.status = recorder
	b.expectTraffic(40, "*03 0B 00")
	b.expectLive(3, 9)
	if status := b.Status(); status.Summary != "Stopped, 2 slaves" || status.Alarms != nil {
		t.Errorf("the status is %+v", status)
	}
}

func TestASlaveThatMayHaveRestartedIsAskedForItsMenu(t *testing.T) {
	b := onPty(t, 2)
	slave := b.addStranger(3, recorder)
	b.find()
	b.line.Hangup()
	b.expectTraffic(3, "*03 0B 00")
	slave.status = ""
	b.Pass(2 * time.Second)
	b.line.Clear()
	slave.status = recorder
	b.expectTraffic(3, "*03 0B 00")
}

func TestPollingIsSwitchedForEachAddress(t *testing.T) {
	b := onCable(t)
	b.addStranger(3, recorder)
	b.find()
	b.Set("menu", "setup")
	b.Press("softkey-2") // POLL, on the selected slave
	b.Restart()
	if got := b.traffic(120); strings.Contains(got, "*03") || !strings.Contains(got, "*04") {
		t.Errorf("the line carried %s", got)
	}
	b.Set("menu", "setup")
	b.enter("3", "softkey-12")
	if row := b.state().Left[5]; !strings.HasPrefix(row, ">03        OFF ") {
		t.Errorf("the entry is %q", row)
	}
	b.Press("softkey-2")
	b.find()
	b.expectLive(3)
}

func TestAllThirtyTwoSlaves(t *testing.T) {
	b := onCable(t)
	var all []int
	for address := range 32 {
		b.addStranger(address, fmt.Sprintf("04 41 00 %02X 00", address))
		all = append(all, address)
	}
	b.find()
	b.expectLive(all...)
	for address, transport := range b.state().Transports {
		if transport.Position != address {
			t.Errorf("slave %d is at %d", address, transport.Position)
		}
	}
}

// One slave goes wrong in each way while a DVEOUS runs with the timeline.
func TestABadSlaveDoesNotDisturbTheOthers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noise := func(n int) (symbols []devices.Symbol) {
		for range n {
			symbols = append(symbols, devices.Symbol(random.IntN(260)))
		}
		return symbols
	}
	whenPolled := func(hex string) func(bool) []devices.Symbol {
		return func(polled bool) []devices.Symbol {
			if !polled {
				return nil
			}
			return devicetest.Symbols(t, hex)
		}
	}
	babbles := map[string]func(bool) []devices.Symbol{
		"silent":            func(bool) []devices.Symbol { return nil },
		"talks over all":    func(bool) []devices.Symbol { return noise(random.IntN(20)) },
		"never finishes":    whenPolled("FF 17 FF 02 00 00 41"),
		"never stops":       whenPolled(strings.Repeat("FF", 2000)),
		"draws for another": whenPolled("07 17 07 05 00 00 58 58"),
	}
	for name, babble := range babbles {
		for medium, b := range map[string]*bench{"cable": onCable(t), "pty": onPty(t, 2)} {
			bad, dve := b.addStranger(2, recorder), b.addDVEOUS(5, 0)
			b.find()
			b.Set("slave", 5)
			b.Fields(30)
			bad.babble = babble
			b.line.Clear()
			b.Press("play")
			clocks := strings.Count(b.traffic(410), "*41")
			state := b.state()
			if positionOf(dve) != 400 || state.Position != 400 || state.Transports[5].Position < 398 || clocks < 405 {
				t.Errorf("%s on a %s: after %d fields the DVEOUS is at %d, shown as %d, and the timeline at %d",
					name, medium, clocks, positionOf(dve), state.Transports[5].Position, state.Position)
			}
			if !strings.Contains(state.Left[1], "FLY AROUND") || state.Left[0] != "" || b.hasAlarm("noise") == (name == "silent") {
				t.Errorf("%s on a %s: the display is %q and the alarms %v", name, medium, state.Left, b.Status().Alarms)
			}
			b.Fields(200)
			b.expectLive(5)
		}
	}
}

func TestTheMenuIsDrawnAgainAfterNoise(t *testing.T) {
	b := onCable(t)
	b.addStranger(3, recorder)
	b.find()
	b.line.Send("55")
	b.line.ExpectReport(devices.Garbled, "without being polled")
	b.expectTraffic(125, "*03 0B 00")
	if b.hasAlarm("noise") {
		t.Error("the alarm outlasted the noise")
	}
}

func TestARoundOfPollsSpansFieldsWhileTheClockKeepsTime(t *testing.T) {
	for _, wait := range []int{5, 40} {
		b := onPty(t, wait)
		for address := range 6 {
			b.addStranger(address, recorder).delay = 4 * time.Millisecond
		}
		dve := b.addDVEOUS(6, 3)
		b.setUp(6, "roll_delay", 3)
		b.Pass(5 * time.Second)
		b.expectLive(0, 1, 2, 3, 4, 5, 6)
		b.line.Clear()
		b.Press("play")
		clocks := 0
		b.Fields(100)
		for _, s := range b.line.Take() {
			if s.IsMarked() && s.Byte() >= 0x20 && s.Byte() < 0x40 {
				clocks++
			}
		}
		if got := positionOf(dve); clocks != 100 || got != 90 {
			t.Errorf("with a wait of %d ms there were %d clock bytes, and the slave is at %d", wait, clocks, got)
		}
	}
}

func TestTheLongestWaitStillFindsAndKeepsSlaves(t *testing.T) {
	b := onPty(t, 250)
	b.addStranger(0, generator)
	b.addStranger(1, recorder)
	b.Pass(10 * time.Second)
	b.expectLive(0, 1)
	b.line.Clear()
	if got := b.traffic(3600); strings.Contains(got, "0B 00") {
		t.Error("a slave was taken to have restarted")
	}
	b.expectLive(0, 1)
}

func TestALateAnswerIsNotPutDownToAnotherAddress(t *testing.T) {
	b := onPty(t, 2)
	slow := b.addStranger(3, recorder)
	b.addStranger(4, generator)
	b.find()
	slow.delay = 3 * time.Millisecond
	slow.say("17 07 03 00 00 48 49")
	b.Fields(3)
	slow.delay = 0
	b.Fields(60)
	b.expectLive(3, 4)
	if state := b.state(); state.Left[0] != "HI" || state.Slaves[4].FieldBased {
		t.Errorf("the display is %q, and the slaves %+v", state.Left[0], state.Slaves)
	}
}

func TestAPacketMayComeAByteAtATime(t *testing.T) {
	b := newBench(t, devicetest.NTSC, devicetest.Port{Medium: devices.Serial})
	slave := b.addStranger(3, recorder)
	b.find()
	b.Set("menu", "setup")
	b.Press("softkey-5")
	b.Set("menu", "device")
	slave.status = ""
	b.Fields(2)
	b.line.Clear()
	for _, s := range devicetest.Symbols(t, "55 17 55 03 00 00"+strings.Repeat(" 41", 80)) {
		b.line.Expect("") // the master holds its tongue, past the top of a field too
		b.Pass(286 * time.Microsecond)
		b.line.SendSymbols([]devices.Symbol{s})
	}
	b.expectTraffic(0, "*41", "*03 0A 00")
	if got := b.state().Left[0]; got != strings.Repeat("A", 80) {
		t.Errorf("the row is %q", got)
	}
}

func steadyBench(t testing.TB) *bench {
	t.Helper()
	b := onCable(t)
	b.addDVEOUS(0, 0)
	b.find()
	b.Fields(60)
	return b
}

func TestASteadyFieldAllocatesNothingAndChangesNothing(t *testing.T) {
	b := steadyBench(t)
	changes := b.Changes
	if n := testing.AllocsPerRun(10, func() {
		b.line.Clear()
		b.Fields(32)
	}); n != 0 || b.Changes != changes {
		t.Errorf("32 fields allocate %v times, and all of them made %d changes", n, b.Changes-changes)
	}
	b.Press("play")
	b.Fields(20)
	if changes = b.Changes; b.traffic(60) != "" && b.Changes != changes {
		t.Errorf("a steady run made %d changes", b.Changes-changes)
	}
}

func BenchmarkFieldWithADVEOUS(b *testing.B) {
	bench := steadyBench(b)
	for b.Loop() {
		bench.line.Clear()
		bench.Fields(1)
	}
}

func FuzzLine(f *testing.F) {
	f.Add(devicetest.FuzzSeed(f, "0C 16 0C 03 00 00 13 52 55 4E 16 00 FF 08 17 08 03 FF 4A 48 FF 49 04 06 03 00 01"))
	f.Fuzz(func(t *testing.T, data []byte) {
		b := onPty(t, 2)
		slave := b.addStranger(3, recorder)
		b.Fields(10)
		b.Set("learn", 1)
		b.line.SendSymbols(devicetest.FuzzSymbols(data))
		b.Fields(10)
		slave.say("17 07 03 00 00 48 49")
		b.Fields(3)
		if state := b.state(); !strings.HasPrefix(state.Left[0], "HI") || len(state.Left[0]) > 80 {
			t.Errorf("after the noise the row is %q", state.Left[0])
		}
	})
}
