package smartbox

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// moves are what a careless host and a busy person might do, in any order. Those
// that start with = are not bytes.
var moves = []string{
	"00", "00", "00", "00", "00 00", "01", "01 00", "01 3F", "09", "0A", "06", "07", "10", "16", "18", "19 01",
	"0C 01", "BREAK",
	"64 01 3F", "64 01 00", "64 01 02", "64", "03 'AlbertLink' 0D", "03 0D", "02 FE", "12 '1' 0D", "0E 'x' 0D",
	"08 'Go' 0D", "08 'PRINT GET' 0D", "08 'QUIT' 0D", "08 'NEW' 0D", "04 01 'Go' 0D", "14 'MOTORA' 0D 'fan' 0D 80",
	`05 'Go' 0D 'FILE 1,"f" : ASK n : PROMPT RTC' 0D 'STORE 1,CUSTOMFN CONTROL 1' 0D 'Go' 0D FF`,
	"=field", "=field", "=silence", "=hangup", "=escape", "=reset", "=stepping", "=command",
}

func (b *bench) move(move string) {
	switch move {
	case "=field":
		b.Fields(1)
	case "=silence":
		b.Pass(6 * time.Second)
	case "=hangup":
		b.line.Hangup()
	case "=command":
		b.Set("command", "REPEAT : PRINT INKEY : WAIT 0.5 : FOREVER")
	case "=escape", "=reset", "=stepping":
		b.Press(move[1:])
	default:
		b.line.Send(hex(move))
	}
}

func TestAnyOrderOfMovesResumesAndRecovers(t *testing.T) {
	for seed := range 40 {
		script := append([]string{"64 01 3F"}, rapid.SliceOfN(rapid.SampledFrom(moves), 20, 40).Example(seed)...)
		plain, resumed := newBench(t, devices.Emulate), newBench(t, devices.Emulate)
		for i, move := range script {
			resumed.Resume()
			plain.move(move)
			resumed.move(move)
			if want, got := plain.line.Take(), resumed.line.Take(); devices.FormatSymbols(got) != devices.FormatSymbols(want) {
				t.Fatalf("after %s\nthe copy sent %v, want %v", strings.Join(script[:i+1], " | "), got, want)
			}
		}
		if !reflect.DeepEqual(plain.state(), resumed.state()) {
			t.Fatalf("after %s\nthe copy's state differs", strings.Join(script, " | "))
		}

		// A sound host then finds the box, wherever it was left.
		host := new(*plain)
		host.Unit = plain.Add(model, devicetest.Setup{Mode: devices.Remote})
		plain.line.Hangup()
		host.Fields(2)
		host.run("CLS : PRINT 6 * 7")
		if got := host.console(); got != "42" {
			t.Fatalf("after %s\na new host was shown %q", strings.Join(script, " | "), got)
		}
	}
}
