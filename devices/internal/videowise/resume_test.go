package videowise

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// move is something that a person does at the desk, and the time that then passes.
type move struct {
	deed int
	wait time.Duration
}

var deeds = []struct {
	unit    int
	control string
	action  devices.Action
	value   any
}{
	{0, "digit-1", devices.Press, nil}, {0, "digit-2", devices.Press, nil}, {0, "camera", devices.Press, nil},
	{0, "monitor", devices.Press, nil}, {0, "next", devices.Press, nil}, {0, "sequence", devices.Press, nil},
	{0, "preset", devices.Press, nil}, {0, "store-preset", devices.Press, nil}, {0, "tour", devices.Press, nil},
	{0, "answer", devices.Press, nil}, {0, "baud-search", devices.Press, nil}, {0, "aux-on", devices.Press, nil},
	{0, "joystick", devices.Set, keys{"pan": -40, "tilt": 9}}, {0, "joystick", devices.Up, nil},
	{1, "contact-1", devices.Press, nil}, {1, "contact-2", devices.Press, nil}, {1, "clock", devices.Set, "2001-01-01 00:00"},
	{1, "input", devices.Set, keys{"input": 2, "contact": ChangeOfState, "camera": 1, "monitor": 2, "preset": 3}},
	{2, "zoom-in", devices.Down, nil}, {2, "zoom-in", devices.Up, nil}, {2, "clear-preset", devices.Set, 2},
}

// play returns all that can be seen of a desk while moves are made.
func play(t *testing.T, moves []move, resume bool) string {
	t.Helper()
	d := newDesk(t)
	tapped := d.Add(matrixModel, devicetest.Setup{Mode: devices.Tap})
	units := []*devicetest.Unit{d.keyboard, d.matrix, d.first, d.second, tapped}
	var seen strings.Builder
	for _, m := range moves {
		deed := deeds[m.deed]
		err := units[deed.unit].Try(deed.control, deed.action, deed.value)
		d.Pass(m.wait)
		fmt.Fprintln(&seen, err, d.bus.Take(), d.Line("dome").Take())
		for _, unit := range units {
			if resume {
				unit.Resume()
			}
			fmt.Fprintf(&seen, "%s\n", devicetest.StateOf[json.RawMessage](unit))
		}
	}
	return seen.String()
}

func TestResumeChangesNothing(t *testing.T) {
	anyMove := rapid.Custom(func(t *rapid.T) move {
		return move{
			deed: rapid.IntRange(0, len(deeds)-1).Draw(t, "deed"),
			wait: time.Duration(rapid.SampledFrom([]int{0, 3, 7, 30, 400, 4000}).Draw(t, "wait")) * time.Millisecond,
		}
	})
	for seed := range 12 {
		moves := rapid.SliceOfN(anyMove, 25, 25).Example(seed)
		plain, resumed := strings.Split(play(t, moves, false), "\n"), strings.Split(play(t, moves, true), "\n")
		for i := range plain {
			expect(t, fmt.Sprintf("seed %d, line %d", seed, i), resumed[i], plain[i])
		}
	}
}

// FuzzDevices gives every model, in every mode, sound packets with any content.
func FuzzDevices(f *testing.F) {
	f.Add(byte(0x21), byte(0x10), byte(0x01), []byte{1, 5})
	f.Add(byte(0x31), byte(0x22), byte(0x01), []byte{1, 9, 1})
	f.Add(byte(0x12), byte(0x19), byte(0x02), []byte{1, 255, 255, 255})
	f.Fuzz(func(t *testing.T, types, primary, secondary byte, data []byte) {
		d := newDesk(t)
		units := []*devicetest.Unit{d.keyboard, d.matrix, d.first}
		for _, mode := range []devices.Mode{devices.Remote, devices.Tap} {
			units = append(units, d.Add(matrixModel, devicetest.Setup{Mode: mode}),
				d.Add(receiverModel, devicetest.Setup{Mode: mode}))
		}
		header := devices.AppendBytes(nil, 1, 1, types, primary, secondary, byte(len(data)))
		d.bus.SendSymbols(bus.Protocols[0].Seal(devices.AppendBytes(header, data[:byte(len(data))]...)))
		d.Pass(time.Second)
		for _, unit := range units {
			if unit.Restart(); unit.Status().Summary == "" {
				t.Errorf("no summary for %s", devicetest.StateOf[json.RawMessage](unit))
			}
		}
	})
}
