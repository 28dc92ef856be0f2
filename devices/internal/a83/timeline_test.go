package a83

import (
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/dveous"
)

func TestARunIsACueAndThenARunForEachRollDelay(t *testing.T) {
	b := onCable(t)
	b.addStranger(0, recorder)
	b.addStranger(1, generator)
	b.addStranger(9, recorder)
	b.setUp(0, "offset", -90)
	b.setUp(9, "roll_delay", 8)
	b.find()
	b.Press("play")
	b.expectTraffic(1, "*40 00 00 00 01 03 FF FF A6 *40 00 00 02 00 03 00 00 00 *40 00 00 02 01 0D 80 00 *")
	b.expectTraffic(1, "*40 00 00 02 00 0E 03 E8 *")
	b.traffic(7)
	b.expectTraffic(1, "*40 00 00 00 01 0E 03 E8 *")
	b.traffic(60)
	b.Press("stop")
	b.expectTraffic(1, "*40 00 00 02 01 0E 00 00 *", "*40 00 00 02 01 0D 00 3C *")
	if state := b.state(); state.Timecode != "00:00:01:00" || state.Speed != 0 {
		t.Errorf("the timeline is at %s, at speed %d", state.Timecode, state.Speed)
	}
}

func TestANewOffsetIsSentOnceAndTakesEffect(t *testing.T) {
	b, _ := withStranger(t)
	b.setUp(3, "offset", -90)
	b.expectTraffic(1, "*40 00 00 00 08 03 FF FF A6 0D 00 00 *")
}

// soak is how long the slaves are kept at cue-and-run passes.
var soak = time.Hour

func TestThreeSlavesStayOnTheMastersFieldForAnHour(t *testing.T) {
	const effectLength = 480
	b := onCable(t)
	offsets, delays := [...]int{-90, 0, 45}, [...]int{0, 3, 8}
	var slaves [3]interface{ State() any }
	for i := range slaves {
		slaves[i] = b.addDVEOUS(10*i, delays[i]).Device()
		b.setUp(10*i, "offset", offsets[i])
		b.setUp(10*i, "roll_delay", delays[i])
	}
	b.find()
	master, random, passes := b.Device().(*switcher), rand.New(rand.NewPCG(8, 3)), 0
	for ; b.Now() < soak; passes++ {
		b.Set("position", random.IntN(600))
		b.Fields(random.IntN(3))
		b.Press([]string{"play", "play", "reverse"}[passes%3])
		for range 1 + random.IntN(12) {
			b.Fields(1 + random.IntN(100))
			b.line.Clear()
			for i, slave := range slaves {
				want := min(max(master.timeline.Position+offsets[i], 0), effectLength)
				if got := *slave.State().(dveous.State).Position; got != want {
					t.Fatalf("pass %d: slave %d is at %d, not %d", passes, i, got, want)
				}
			}
		}
	}
	if passes < int(500*soak.Hours()) {
		t.Errorf("there were only %d passes", passes)
	}
}

func TestSlavesJoinAndLeaveARunUnderWay(t *testing.T) {
	b := onCable(t)
	b.setUp(7, "roll_delay", 5)
	b.Press("play")
	b.Fields(50)
	dve := b.addDVEOUS(7, 5)
	expect := func(offset int) {
		t.Helper()
		if b.Fields(50); positionOf(dve) != b.state().Position+offset {
			t.Fatalf("the slave is at %d, and the timeline at %d", positionOf(dve), b.state().Position)
		}
	}
	expect(0)
	b.setUp(7, "offset", 25)
	expect(25)
	b.setUp(7, "follow", false)
	expect(25 - 49)
	b.setUp(7, "follow", true)
	expect(25)
}

func TestASlaveIsLeftAloneUntilTheTimelineMoves(t *testing.T) {
	b := onCable(t)
	dve := b.addDVEOUS(0, 0)
	dve.Set("position", 77)
	if b.find(); positionOf(dve) != 77 {
		t.Errorf("finding the slave moved it to %d", positionOf(dve))
	}
}

func TestTheTimelineStopsAtItsEnds(t *testing.T) {
	b := onCable(t)
	b.enter("115", "enter-length")
	b.Press("play")
	b.Fields(200)
	if state := b.state(); state.Position != 90 || state.Direction != 0 {
		t.Errorf("the run ended at %d", state.Position)
	}
	b.Press("play")
	b.Fields(20)
	b.Press("reverse")
	b.Fields(14)
	if state := b.state(); state.Position != 6 || state.Speed != -1000 {
		t.Errorf("the timeline is at %d, at speed %d", state.Position, state.Speed)
	}
	b.enter("0.5", "enter-position")
	b.Set("length", 20)
	if got := b.state().Position; got != 20 {
		t.Errorf("a shorter timeline left the position at %d", got)
	}
	b.expectRefusal("position", devices.Set, 21, "runs from 0 to 00:00:00:10")
	b.expectRefusal("enter-length", devices.Press, nil, "type a number")
}

func TestPeripheralKeysAndRollingTimeCode(t *testing.T) {
	b := onCable(t)
	b.expectRefusal("peripheral-play", devices.Press, nil, "no slave")
	first, second := b.addDVEOUS(1, 0), b.addDVEOUS(2, 0)
	b.addStranger(3, generator)
	b.find()
	b.Press("more", "peripheral-play")
	b.expectTraffic(61, "*02 0B 00 05 03 E8")
	if got, want := b.state().Transports[2], (Transport{60, 1000, "00:00:01:00"}); got != want || positionOf(first) != 0 {
		t.Errorf("the transport is %+v, want %+v", got, want)
	}
	b.Press("peripheral-reverse", "peripheral-stop")
	b.Set("peripheral-jog", -4)
	b.Set("peripheral-jog", 2)
	b.expectTraffic(2, "*02 05 FC 18 05 00 00 04 FF FC 04 40 02")
	if got := b.state().Transports[2]; got.Position != 59 || got.Speed != 0 || positionOf(second) != 59 {
		t.Errorf("the transport is %+v", got)
	}
	b.Press("more")
	b.expectRefusal("peripheral-play", devices.Press, nil, "not field-based")
}

func TestProprietaryBitsAreNoPartOfTheLocation(t *testing.T) {
	b := onCable(t)
	b.addStranger(3, "04 41 FD 2C 3F")
	b.setUp(3, "location_bits", 10)
	if b.find(); b.state().Transports[3] != (Transport{300, 0, "00:00:05:00"}) {
		t.Errorf("the transport is %+v", b.state().Transports[3])
	}
}

func TestLearnAndRecallAcrossARestart(t *testing.T) {
	b := onCable(t)
	first, second := b.addDVEOUS(0, 0), b.addDVEOUS(8, 0)
	b.find()
	first.Set("recall", 3)
	second.Set("recall", 7)
	b.setUp(8, "offset", 12)
	b.Set("length", 200)
	b.enter("42", "enter-learn")
	b.expectTraffic(3, "*40 00 00 01 01 0F 2A")
	want := RegisterState{Length: 200, Slaves: map[int]Learned{0: {Data: 5}, 8: {Data: 9, Offset: 12}}}
	if state := b.state(); !reflect.DeepEqual(state.Registers[42], want) || *state.Learned != 42 || state.Learning {
		t.Fatalf("the registers are %+v", state.Registers)
	}

	first.Set("recall", 1)
	second.Set("recall", 1)
	b.setUp(8, "offset", 0)
	b.Set("length", 50)
	b.Restart()
	b.find()
	b.enter("42", "enter-recall")
	b.expectTraffic(1, "*40 00 00 00 01 11 2A 00 05 *40 00 00 01 00 11 2A 00 09")
	for unit, effect := range map[*devicetest.Unit]int{first: 3, second: 7} {
		if got := *devicetest.StateOf[dveous.State](unit).Effect; got != effect {
			t.Errorf("effect %d was recalled, want %d", got, effect)
		}
	}
	if state := b.state(); *state.Recalled != 42 || state.Length != 200 || positionOf(second) != 12 {
		t.Errorf("the timeline is %d long, and the second slave at %d", state.Length, positionOf(second))
	}
	b.expectRefusal("recall", devices.Set, 41, "register 41 is empty")
}

func TestLearnsAreAnsweredInOrderOrNotAtAll(t *testing.T) {
	b := onCable(t)
	slave := b.addStranger(3, recorder)
	b.find()
	for n := 1; n <= 4; n++ {
		b.Set("learn", n)
	}
	slave.say("06 03 AA AA 06 03 00 00 06 03 CC CC")
	b.Fields(2)
	b.line.ExpectReport(devices.Obeyed, "Register 3 learned CCCC")
	b.Pass(2100 * time.Millisecond)
	b.line.ExpectReport(devices.Unanswered, "no data for register 4")
	slave.say("06 03 DD DD")
	b.Fields(2)
	b.line.ExpectReport(devices.Refused, "no learn waiting")
	for n, want := range map[int]int{1: 0xAAAA, 2: 0, 3: 0xCCCC, 4: 0} {
		if got := b.state().Registers[n].Slaves[3].Data; got != want {
			t.Errorf("register %d holds %04X, want %04X", n, got, want)
		}
	}
}

func TestASlaveHearsThingsInTheOrderTheyWereDone(t *testing.T) {
	b := steadyBench(t)
	b.enter("6", "key-recall")
	b.Set("learn", 1)
	b.enter("2", "key-recall")
	b.Fields(4)
	if got := b.state().Registers[1].Slaves[0].Data; got != 8 {
		t.Errorf("the register learned %d, want effect 6 plus 2", got)
	}
}

func TestStoredDataIsChecked(t *testing.T) {
	for key, stored := range map[string]string{
		"memory":     `{"length": 0}`,
		"register-1": `{"length": 5, "slaves": {"32": {"data": 1}}}`,
		"register-2": `{"length": 5}`,
	} {
		b := onCable(t)
		b.Saved[key] = []byte(stored)
		if _, err := newSwitcher(b.Unit); err == nil {
			t.Errorf("%s was accepted as %s", stored, key)
		}
	}
}

func TestResumeInMidRunChangesNothing(t *testing.T) {
	script := map[int]func(*bench){
		5:  func(b *bench) { b.setUp(1, "offset", -20) },
		12: func(b *bench) { b.Press("play", "softkey-2") },
		30: func(b *bench) { b.Set("learn", 3) },
		55: func(b *bench) { b.Set("joystick", map[string]int{"x": 100}) },
		60: func(b *bench) { b.Do("joystick", devices.Up, nil) },
		70: func(b *bench) { b.Set("recall", 3) },
	}
	for _, medium := range []devices.Medium{devices.Cable, devices.Pty} {
		var benches [2]*bench
		var slaves [2]*devicetest.Unit
		for i := range benches {
			benches[i] = newBench(t, devicetest.NTSC, devicetest.Port{Medium: medium})
			slaves[i] = benches[i].addDVEOUS(1, 2)
		}
		for field := range 90 {
			for _, b := range benches {
				if act := script[field]; act != nil {
					act(b)
				}
			}
			benches[1].Resume()
			slaves[1].Resume()
			plain, resumed := benches[0].traffic(1), benches[1].traffic(1)
			if plain != resumed || !reflect.DeepEqual(benches[0].state(), benches[1].state()) ||
				positionOf(slaves[0]) != positionOf(slaves[1]) {
				t.Fatalf("field %d differs: %s became %s\n%+v\n%+v", field, plain, resumed, benches[0].state(), benches[1].state())
			}
		}
	}
}
