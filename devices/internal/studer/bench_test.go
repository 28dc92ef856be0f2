package studer

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// bench is one emulated recorder, with the test as its controller.
type bench struct {
	*devicetest.Unit

	t    testing.TB
	rig  *devicetest.Rig
	line *devicetest.Line
}

func modelNamed(name string) *devices.Model {
	return Models[slices.IndexFunc(Models, func(m *devices.Model) bool { return m.Name == "studer-"+name })]
}

func newBench(t testing.TB, name string, settings map[string]any) *bench {
	t.Helper()
	return benchIn(t, devicetest.PAL, name, settings)
}

func benchIn(t testing.TB, video devices.Video, name string, settings map[string]any) *bench {
	t.Helper()
	rig := devicetest.NewRig(t, video)
	unit := rig.Add(modelNamed(name), devicetest.Setup{Settings: settings})
	return &bench{Unit: unit, t: t, rig: rig, line: rig.Line("remote")}
}

// block frames a message by the manual's rule, without the package's encoder.
func block(t testing.TB, message string) string {
	t.Helper()
	symbols := devicetest.Symbols(t, message)
	sum := len(symbols)
	for _, s := range symbols {
		sum += int(s)
	}
	return fmt.Sprintf(" 02 %02X %s %02X ", len(symbols), message, (256-sum%256)%256)
}

// command sends a message, and expects ACK.
func (b *bench) command(message string) {
	b.t.Helper()
	b.line.Clear()
	b.line.Exchange("BREAK 82 80"+block(b.t, message), "04")
}

// expect reads a tally, and expects a value.
func (b *bench) expect(tally, value string) {
	b.t.Helper()
	b.command("22 " + tally)
	if len(tally) > 2 {
		tally = "3E 02 " + tally[6:]
	}
	b.line.Exchange("09 04", block(b.t, "23 "+tally+" "+value))
}

func (b *bench) state() State { return devicetest.StateOf[State](b.Unit) }

func (b *bench) seconds(n float64) { b.rig.Pass(time.Duration(n * float64(time.Second))) }

// untilStopped runs the clock until the transport has finished.
func (b *bench) untilStopped() {
	b.t.Helper()
	for range 10000 {
		if s := b.state(); *s.Transport == "stop" && *s.Speed == 0 {
			return
		}
		b.rig.Fields(5)
	}
	b.t.Fatal("the tape does not stop")
}

func (b *bench) expectTimer(want string) {
	b.t.Helper()
	if got := *b.state().Timer; got != want {
		b.t.Fatalf("the timer reads %s, want %s", got, want)
	}
}

func (b *bench) expectRecorded(want ...Region) {
	b.t.Helper()
	if got := b.state().Recorded; !slices.Equal(got, want) {
		b.t.Fatalf("recorded %v, want %v", got, want)
	}
}

func alarms(unit *devicetest.Unit) (names []string) {
	for _, alarm := range unit.Status().Alarms {
		names = append(names, alarm.Name)
	}
	return names
}
