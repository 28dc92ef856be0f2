package lincslave

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"fieldrack/devices/internal/dveous/effect"
	"fieldrack/devices/internal/dveous/machine"
)

// keys presses key numbers. "1=4" types 4 before key 1.
func (b *bench) keys(sequence string) {
	for word := range strings.FieldsSeq(sequence) {
		key, typed, found := strings.Cut(word, "=")
		number, _ := strconv.Atoi(key)
		value := uint32(0x80000000)
		if n, _ := strconv.Atoi(typed); found {
			value = uint32(n)
		}
		b.tell(fmt.Sprintf("01 %02X %08X 00", number, value))
	}
}

// Each row begins in effect 4, whose channel 1A has keyframes at 0, 75 and 150.
// Keys 83 to 86 pick the pages, and the lower softkeys are 95 to 105.
func TestEveryKeyOfTheMenus(t *testing.T) {
	type m = *machine.Machine
	var (
		position  = func(m m) any { return m.Position() }
		speed     = func(m m) any { return m.Speed() }
		loaded    = func(m m) any { return m.Effect() }
		length    = func(m m) any { return m.Length() }
		keyframes = func(m m) any { return len(m.Track()) }
		pose      = func(p effect.Param) func(m) any { return func(m m) any { return m.Pose().Get(p) } }
		stored    = func(n int) func(m) any { return func(m m) any { return m.Register(n).Length() } }
	)
	for name, row := range map[string]struct {
		keys string
		read func(m) any
		want any
	}{
		"SAVE":        {"0=30", stored(30), 150},
		"EFFECT":      {"85 2=6 96", loaded, 6},
		"INSERT":      {"19=10 12", keyframes, 4},
		"MODIFY":      {"85 19=10 97=2 10", func(m m) any { return m.Track()[0].Size }, 2000},
		"COPY":        {"28 11 19=1000 84 98", length, 600},
		"DELETE":      {"13", keyframes, 2},
		"GOTO":        {"17=3", position, 150},
		"TO":          {"19=115", position, 90},
		"START":       {"20 18", position, 0},
		"END":         {"20", position, 150},
		"ALL":         {"20 21", speed, 1000},
		"PREV":        {"20 26", position, 75},
		"THIS":        {"19=200 27", position, 75},
		"NORM":        {"28 53", pose(effect.Size), 1000},
		"CNTR":        {"85 95=1 54", pose(effect.X), 0},
		"CLR":         {"85 19=10 95=1 55", pose(effect.X), 0},
		"CHANNEL":     {"87 87", func(m m) any { return m.Channel() }, effect.Channel2A},
		"UNDO":        {"13 88", keyframes, 3},
		"REDO":        {"13 88 100", keyframes, 2},
		"REVERSE":     {"93 90", speed, -1000},
		"STOP":        {"92 91", speed, 0},
		"REGISTER":    {"95=7 96", loaded, 7},
		"ERASE":       {"98=2", stored(2), 0},
		"NEW":         {"99", loaded, -1},
		"LEN":         {"104=500", length, 300},
		"SMOOTH":      {"84 100", func(m m) any { return m.Track()[0].Motion }, effect.Linear},
		"AUTO MODIFY": {"84 102", func(m m) any { return m.AutoModify() }, false},
		"ROT Y":       {"85 99=-45", pose(effect.RotateY), -450},
		"OPAC":        {"85 102=0", pose(effect.Opacity), 0},
		"2B BACK":     {"86 102=64", func(m m) any { return m.Sources(effect.Channel2B).Back }, 64},
	} {
		b := newBench(t, nil)
		b.keys("1=4 " + row.keys)
		if got := row.read(b.machine()); got != row.want {
			t.Errorf("%s gave %v, want %v; the reports were %v", name, got, row.want, b.line.Reports)
		}
	}
}

func TestASoftpotStopsAtTheEndOfItsRange(t *testing.T) {
	b := newBench(t, nil)
	b.keys("85")
	b.tell("09 07 81 09 07 05") // OPAC: down 127 clicks, then up 5
	if got := b.machine().Pose().Opacity; got != 50 {
		t.Errorf("the opacity is %d, want 50", got)
	}
}
