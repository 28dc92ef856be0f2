package videowise

import (
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

const domeStop = "FF 01 00 00 00 00 01"

func receiverState(u *devicetest.Unit) ReceiverState { return devicetest.StateOf[ReceiverState](u) }

func position(u *devicetest.Unit) Position { return *receiverState(u).Position }

func TestReceiverMovesAndReports(t *testing.T) {
	b := newBench(t)
	receiver := b.add(receiverModel, nil, nil)
	b.exchange("FE 01 00 31 20 01 03 F6 1E 01 FB",
		"FE 00 01 13 29 01 10 00 00 00 00 00 64 F6 1E 01 00 00 00 00 00 00 0F 64")
	b.Fields(50)
	receiver.Resume()
	expect(t, "after a second", position(receiver), Position{Pan: 35000, Tilt: 3000, Zoom: 350})
	b.Fields(200)
	b.exchange("FE 01 00 31 20 02 00 B8", // tilt and zoom are at their stops
		"FE 00 01 13 29 01 10 79 18 11 94 03 20 00 00 00 00 00 00 00 00 00 0F 48")
	receiver.Restart()
	expect(t, "after a power cut", position(receiver), Position{Pan: 31000, Tilt: 4500, Zoom: 800})
}

func TestDomeIsToldInPelcoD(t *testing.T) {
	b := newBench(t)
	b.add(receiverModel, nil, nil)
	for _, row := range [][2]string{
		{"FE 01 00 31 20 01 03 20 00 00 54", "FF 01 00 02 20 00 23"},
		{"FE 01 00 31 20 01 03 00 3F 00 4B", "FF 01 00 08 00 3F 48"},
		{"FE 01 00 31 20 01 03 C1 20 00 6A", "FF 01 00 0C 3F 20 6C"},
		{"FE 01 00 31 20 01 03 00 00 01 DF", "FF 01 00 20 00 00 21"},
		{"FE 01 00 31 20 02 00 B8", domeStop},
		{"FE 01 00 31 21 01 01 01 23", "FF 01 00 03 00 01 05"},
		{"FE 01 00 31 21 02 01 01 13", "FF 01 00 07 00 01 09"},
		{"FE 01 00 31 21 03 01 01 B8", "FF 01 00 05 00 01 07"},
		{"FE 01 00 31 21 02 01 01 13", ""}, // it is empty now
		{"FE 01 00 31 21 02 01 21 CC", ""}, // preset 33 would turn a dome round
		{"FE 01 00 31 23 01 02 08 01 7F", "FF 01 00 09 00 08 12"},
		{"FE 01 00 31 23 01 02 08 00 18", "FF 01 00 0B 00 08 14"},
		{"FE 01 00 31 28 01 00 7F", ""},
	} {
		b.bus.Send(row[0])
		b.Line("dome").Expect(row[1])
		b.Line("dome").Exchange("FF 01 00 23", "")
	}
}

func TestSlowDomeLineGetsTheNewestMotion(t *testing.T) {
	b := newBench(t)
	receiver := b.Add(receiverModel, devicetest.Setup{
		Ports: []devicetest.Port{{Connector: "dome", Medium: devices.Serial, Keys: keys{"address": 2}}},
	})
	for pan := 1; pan <= 60; pan++ {
		receiver.Set("joystick", keys{"pan": pan})
	}
	receiver.Do("joystick", devices.Up, nil)
	receiver.Press("aux-1")
	b.Line("dome").Expect("FF 02 00 02 01 00 05")
	receiver.Resume()
	b.Pass(50 * time.Millisecond)
	b.Line("dome").Expect("FF 02 00 00 00 00 02")
	b.Pass(time.Second)
	b.Line("dome").Expect("FF 02 00 09 00 01 0C")
}

func TestMoveWhoseStopIsLostEnds(t *testing.T) {
	b := newBench(t)
	receiver := b.add(receiverModel, nil, nil)
	b.bus.Send("FE 01 00 31 20 01 03 01 00 00 13")
	b.Pass(time.Minute)
	b.Line("dome").Expect("FF 01 00 02 01 00 04 " + domeStop)
	expect(t, "where it stopped", position(receiver), Position{Pan: 1500, Zoom: 100})
}

func TestPresetsAreStoredAndReachedTheShortWay(t *testing.T) {
	b := newBench(t)
	receiver := b.add(receiverModel, nil, nil)
	receiver.Do("pan-left", devices.Down, nil)
	b.Fields(50)
	receiver.Do("pan-left", devices.Up, nil)
	receiver.Set("store-preset", 32)
	receiver.Set("preset", 2)
	b.Fields(25)
	expect(t, "on the way", position(receiver).Pan, 2500)
	receiver.Restart()
	expect(t, "after a power cut on the way", position(receiver), factoryPresets[1])
	receiver.Set("preset", 32)
	b.Pass(2 * time.Second)
	state := receiverState(receiver)
	expect(t, "back", *state.Position, Position{Pan: 34000, Zoom: 100})
	expect(t, "at rest", !state.Moving && state.Travel == nil && state.Preset == 32, true)
	expectRefusal(t, receiver.Try("preset", devices.Set, 31), "empty")
}

func TestTourDwellsOnceItHasArrived(t *testing.T) {
	b := newBench(t)
	receiver, dome := b.add(receiverModel, nil, nil), b.Line("dome")
	receiver.Set("tour", keys{"tour": 2, "steps": []Step{{3, 4}, {20, 9}, {1, 1}}})
	expectRefusal(t, receiver.Try("run-tour", devices.Set, 3), "no steps")
	receiver.Set("run-tour", 2)
	dome.Expect("FF 01 00 07 00 03 0B")
	b.Fields(299) // half a turn takes 2 seconds
	receiver.Resume()
	dome.Expect("")
	b.Fields(1)
	dome.Expect("FF 01 00 07 00 01 09") // preset 20 is empty

	receiver.Restart()
	b.Fields(1)
	dome.Expect("FF 01 00 07 00 03 0B")
	receiver.Press("tilt-up")
	dome.Take()
	receiver.Restart()
	b.Pass(time.Minute)
	dome.Expect("")
}

func TestTourEndsWhenItsPresetsAreGone(t *testing.T) {
	b := newBench(t)
	receiver := b.add(receiverModel, nil, nil)
	receiver.Set("run-tour", 1)
	for preset := 1; preset <= 4; preset++ {
		receiver.Set("clear-preset", preset)
	}
	b.Pass(time.Minute)
	expect(t, "the summary", receiver.Status().Summary, "Still")
}

func TestOrderlyStopKeepsAMovingCameraAndHaltsItsDome(t *testing.T) {
	b := newBench(t)
	receiver, dome := b.add(receiverModel, nil, nil), b.Line("dome")
	receiver.Do("pan-right", devices.Down, nil)
	b.Fields(100)
	receiver.Reboot()
	dome.Expect("FF 01 00 02 14 00 17 " + domeStop)
	expect(t, "the position", position(receiver), Position{Pan: 4000, Zoom: 100})
	receiver.Reboot()
	dome.Expect("")
}
