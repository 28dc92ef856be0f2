package smartbox

import (
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// bench is a box, with the test at the far end of its serial line.
type bench struct {
	*devicetest.Rig
	*devicetest.Unit

	t    *testing.T
	line *devicetest.Line
}

func newBench(t *testing.T, mode devices.Mode) *bench {
	t.Helper()
	rig := devicetest.NewRig(t, devicetest.PAL)
	return &bench{Rig: rig, Unit: rig.Add(model, devicetest.Setup{Mode: mode}), t: t, line: rig.Line("serial")}
}

// linkedBench has started AlbertLink with these flags, and taken the first Cmd.
func linkedBench(t *testing.T, flags string) *bench {
	t.Helper()
	b := newBench(t, devices.Emulate)
	b.play("64 > 0B 3F", "01 "+flags+" > 09", "00 >")
	return b
}

// hex turns text in single quotes into hex, and « and » in it into token marks.
func hex(script string) string {
	parts := strings.Split(strings.NewReplacer("«", "\x01", "»", "\x02").Replace(script), "'")
	for i := 1; i < len(parts); i += 2 {
		parts[i] = " " + devices.FormatSymbols(devices.AppendBytes(nil, []byte(parts[i])...)) + " "
	}
	return strings.Join(parts, "")
}

// play runs exchanges of the form "sent > heard". A copy made from a snapshot
// takes over before each, and time passes if nothing is heard at once.
func (b *bench) play(exchanges ...string) {
	b.t.Helper()
	for _, exchange := range exchanges {
		sent, want, _ := strings.Cut(hex(exchange), ">")
		b.Resume()
		b.line.Send(sent)
		got := devices.FormatSymbols(b.line.Take())
		want = devices.FormatSymbols(devicetest.Symbols(b.t, want))
		for wait := 0; wait < 20 && got != want && strings.HasPrefix(want, got); wait++ {
			b.Pass(3 * time.Millisecond)
			got = strings.TrimSpace(got + " " + devices.FormatSymbols(b.line.Take()))
		}
		if got != want {
			b.t.Fatalf("%s\nheard %s\nwant  %s", exchange, got, want)
		}
	}
}

func (b *bench) state() State { return devicetest.StateOf[State](b.Unit) }

func (b *bench) put(name, lines string) {
	b.t.Helper()
	b.Set("put", procedureText{Name: name, Text: strings.ReplaceAll(lines, "|", "\n")})
}

// run types a command, and gives it a few fields.
func (b *bench) run(command string) {
	b.t.Helper()
	b.Set("command", command)
	b.Fields(5)
}

func (b *bench) console() string {
	var lines []string
	for _, line := range b.state().Console.Lines {
		lines = append(lines, line.Text)
	}
	return strings.Join(lines, "|")
}

func (b *bench) expectConsole(ending string) {
	b.t.Helper()
	if got := b.console(); !strings.HasSuffix(got, ending) {
		b.t.Fatalf("the console shows %q, want it to end %q", got, ending)
	}
}

// outputs lists those that are on, as digits.
func (b *bench) outputs() (on string) {
	for line, lit := range b.state().Outputs {
		if lit {
			on += string(rune('0' + line))
		}
	}
	return on
}

func (b *bench) expectRefusal(control string, value any, words string) {
	b.t.Helper()
	if err := b.Try(control, devices.Set, value); err == nil || !strings.Contains(err.Error(), words) {
		b.t.Errorf("%s gave %v, want %q", control, err, words)
	}
}
