package lincslave

import "testing"

func TestNegativeOffsetParksAtZeroAndStartsLate(t *testing.T) {
	b := newBench(t, nil)
	b.tell("04 00 40")
	b.tell("03 FF FF A6")
	b.tell("0D 00 00")
	b.expectAt(5, 0)
	b.tell("0E 03 E8")
	for range 90 {
		b.expectAt(1, 0)
		b.unit.Resume()
	}
	b.expectAt(1, 1)
	b.expectAt(100, 101)
}

func TestTimelineCommands(t *testing.T) {
	type step struct {
		hex              string
		fields, position int
	}
	for name, steps := range map[string][]step{
		"seeks stop at the ends":       {{"04 3F FF", 0, 480}, {"04 FF FE", 0, 478}, {"04 C0 01", 0, 0}, {"04 40 02", 0, 2}},
		"a relative seek of 0 stops":   {{"05 03 E8", 10, 10}, {"04 40 00", 10, 10}},
		"runs stop at the ends":        {{"05 27 10", 100, 480}, {"05 CD 4B", 10, 350}, {"", 100, 0}},
		"a run passes breaks":          {{"11 00 00 04 05 03 E8", 100, 100}},
		"the offset is permanent":      {{"03 00 00 1E 0D 00 0A", 0, 40}, {"04 00 05", 0, 5}, {"0D 80 14", 0, 50}},
		"a plain run ignores the wait": {{"03 FF FF A6 0D 00 00 05 03 E8", 10, 10}},
		"the wait goes by the speed":   {{"03 FF FF A6 0D 00 00 0E 07 D0", 45, 0}, {"", 5, 10}},
		"a stop holds the wait":        {{"03 FF FF A6 0D 00 00 0E 03 E8", 50, 0}, {"0E 00 00", 99, 0}, {"0E 03 E8", 45, 5}},
		"a seek ends the wait":         {{"03 FF FF A6 0D 00 00 0E 03 E8", 50, 0}, {"04 00 07", 99, 7}},
		"reverse waits past the end":   {{"0D 01 F4 0E FC 18", 20, 480}, {"", 5, 475}},
		"an overrun is made up":        {{"0D 01 D6 0E 03 E8", 30, 480}, {"0E FC 18", 25, 475}},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, nil)
			for _, s := range steps {
				b.tell(s.hex)
				b.expectAt(s.fields, s.position)
			}
		})
	}
}

func TestThePanelCancelsARunThatIsWaiting(t *testing.T) {
	for _, key := range []string{"stop", "local"} {
		b := newBench(t, nil)
		b.tell("03 FF FF A6 0D 00 00 0E 03 E8")
		b.Fields(10)
		b.unit.Press(key)
		b.expectAt(200, 0)
	}
}

func TestRollDelay(t *testing.T) {
	b := newBench(t, map[string]any{"roll_delay": 4})
	b.tell("0E 03 E8")
	b.expectAt(4, 0)
	b.expectAt(6, 6)
	b.tell("05 07 D0") // it is rolling already
	b.expectAt(2, 10)
	b.tell("05 00 00")
	b.tell("05 03 E8")
	b.expectAt(2, 10)
	b.tell("05 00 00")
	b.expectAt(20, 10)
}
