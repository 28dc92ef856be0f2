package videowise

import (
	"fmt"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// desk is a keyboard, a matrix, and receivers for cameras 1 and 2.
type desk struct {
	*bench

	keyboard, matrix, first, second *devicetest.Unit
}

func newDesk(t testing.TB) *desk {
	t.Helper()
	b := newBench(t)
	d := &desk{
		bench: b, keyboard: b.add(keyboardModel, nil, nil), matrix: b.add(matrixModel, nil, nil),
		first: b.add(receiverModel, nil, nil), second: b.add(receiverModel, nil, keys{"address": 2}),
	}
	b.Pass(moment)
	return d
}

func keyboardState(u *devicetest.Unit) KeyboardState { return devicetest.StateOf[KeyboardState](u) }

// key presses keys, and returns the answer that the last one gets from the bus.
func (d *desk) key(names ...string) error {
	d.t.Helper()
	d.keyboard.Answers = nil
	d.keyboard.Press(names...)
	d.Pass(500 * time.Millisecond)
	if len(d.keyboard.Answers) == 0 {
		d.t.Fatalf("%v got no answer", names)
	}
	return d.keyboard.Answers[len(d.keyboard.Answers)-1]
}

func TestKeyboardWorksTheMatrixThroughPackets(t *testing.T) {
	d := newDesk(t)
	expect(t, "the answer", d.key("digit-1", "digit-2", "camera"), nil)
	d.bus.Expect("FE 01 01 21 10 01 02 01 0C 6A FE 01 01 12 19 02 04 01 0C 00 00 33")

	expect(t, "the answer", d.key("digit-3", "monitor", "next", "next", "previous"), nil)
	expect(t, "monitor 3", matrixState(d.matrix).Monitors[2].Camera, 4)
	expect(t, "the display", keyboardState(d.keyboard).Camera, 4)

	expect(t, "the answer", d.key("sequence"), nil)
	d.Pass(3 * time.Second)
	expect(t, "the answer", d.key("hold"), nil)
	expect(t, "monitor 3", matrixState(d.matrix).Monitors[2], Monitor{Camera: 2})
}

func TestKeyboardSaysWhyNot(t *testing.T) {
	d := newDesk(t)
	expectRefusal(t, d.keyboard.Try("camera", devices.Press, nil), "key the number first")
	expectRefusal(t, d.key("digit-9", "digit-9", "camera"), "no such camera")
	expectRefusal(t, d.key("digit-9", "monitor"), "no such monitor")
	state := keyboardState(d.keyboard)
	expect(t, "the display", fmt.Sprint(state.Monitor, state.Camera, " ", state.Message), "1 1 no such monitor")
	expectRefusal(t, d.key("digit-9", "preset"), "empty")
	expectRefusal(t, d.key("answer"), "no alarm")
	expectRefusal(t, d.key("digit-5", "camera", "digit-1", "preset"), "no receiver answers for camera 5")
	d.keyboard.Press("digit-1", "digit-9", "digit-9", "digit-9")
	expectRefusal(t, d.keyboard.Try("camera", devices.Press, nil), "not 999")
}

func TestKeyboardSteersTheCameraOnItsMonitor(t *testing.T) {
	d := newDesk(t)
	d.matrix.Set("select", keys{"monitor": 1, "camera": 2})
	d.Pass(moment)
	d.keyboard.Restart() // it has to ask
	d.keyboard.Set("joystick", keys{"pan": 10})
	d.Pass(20 * time.Second)
	expect(t, "moving after the runaway time", receiverState(d.second).Moving, true)

	d.matrix.Press("contact-1") // the picture changes under the operator's hand
	d.Pass(moment)
	d.keyboard.Do("joystick", devices.Up, nil)
	d.Pass(moment)
	expect(t, "moving after the stop", receiverState(d.second).Moving, false)
	expect(t, "the other camera", position(d.first), factoryPresets[0])

	expect(t, "the answer", d.key("aux-on", "digit-7", "store-preset", "tour"), nil)
	state := receiverState(d.first)
	expect(t, "the alarm's camera", fmt.Sprint(state.Aux, state.Presets, state.Tour), "[1] [1 2 3 4 7] 1")
}

func TestKeyboardAnswersTheAlarmThatItShows(t *testing.T) {
	d := newDesk(t)
	d.matrix.Press("contact-4", "contact-6")
	d.Pass(moment)
	expect(t, "ringing", fmt.Sprint(keyboardState(d.keyboard).Ringing), "[4 6]")
	expect(t, "the answer", d.key("answer"), nil)
	state := keyboardState(d.keyboard)
	expect(t, "ringing, and the camera", fmt.Sprint(state.Ringing, state.Camera), "[4] 4")
}

func TestKeyboardNeedsNoMatrixToDriveAReceiver(t *testing.T) {
	b := newBench(t)
	d := &desk{bench: b, keyboard: b.add(keyboardModel, nil, nil), first: b.add(receiverModel, nil, keys{"address": 7})}
	expectRefusal(t, d.key("digit-7", "camera"), "matrix 1 does not answer")
	expect(t, "the answer", d.key("digit-2", "preset"), nil)
	expect(t, "the preset", receiverState(d.first).Preset, 2)
}

func TestKeyboardRepeatsAllButRelativeCommands(t *testing.T) {
	b := newBench(t)
	d := &desk{bench: b, keyboard: b.add(keyboardModel, nil, nil)}
	expectRefusal(t, d.key("hold"), "does not answer")
	b.bus.Expect("FE 01 01 21 10 04 01 01 53 FE 01 01 21 10 04 01 01 53 FE 01 01 21 10 04 01 01 53")
	expectRefusal(t, d.key("next"), "does not answer")
	b.bus.Expect("FE 01 01 21 10 02 02 01 01 A8")
}

func TestKeyboardWaitsForAQuietLineButNotForEver(t *testing.T) {
	d := newDesk(t)
	d.bus.Send("55")
	for range maxRequests {
		d.keyboard.Press("next")
	}
	expectRefusal(t, d.keyboard.Try("next", devices.Press, nil), "too many keys")
	d.keyboard.Set("joystick", keys{"pan": 5})
	d.keyboard.Do("joystick", devices.Up, nil)
	for range 1000 {
		d.Pass(4 * time.Millisecond)
		d.bus.Exchange("55", "")
	}
	expect(t, "answers", len(d.keyboard.Answers), maxRequests)
	expectRefusal(t, d.keyboard.Answers[0], "busy for too long")
	d.Pass(2*holdOff + time.Millisecond)
	d.bus.Expect("FE 01 01 31 20 02 00 20") // a stop is never given up
}

func TestRefusedKeyNeverActs(t *testing.T) {
	d := newDesk(t)
	d.bus.Send("55")
	d.keyboard.Set("joystick", keys{"pan": 5})
	d.keyboard.Do("joystick", devices.Up, nil) // the stop stays at the head of the queue
	d.keyboard.Press("digit-7", "camera")
	for range 800 {
		d.Pass(4 * time.Millisecond)
		d.bus.Exchange("55", "")
	}
	expect(t, "answers", len(d.keyboard.Answers), 1)
	expectRefusal(t, d.keyboard.Answers[0], "busy for too long")
	expect(t, "the display", keyboardState(d.keyboard).Camera, 1)
	d.Pass(time.Second)
	expect(t, "the camera", firstMonitor(d.matrix).Camera, 1)
}

func TestKeysBehindSlowOnesWaitNoLonger(t *testing.T) {
	b := newBench(t)
	keyboard := b.add(keyboardModel, nil, keys{"hold_off_ms": 250})
	for range maxRequests {
		keyboard.Press("hold")
	}
	b.Pass(5 * time.Second)
	expect(t, "answers", len(keyboard.Answers), maxRequests)
	b.bus.Take()
	b.Pass(time.Minute)
	b.bus.Expect("")
}

func TestMonitorIsChosenWithNoMatrix(t *testing.T) {
	b := newBench(t)
	d := &desk{bench: b, keyboard: b.add(keyboardModel, nil, nil)}
	expect(t, "the answer", d.key("digit-2", "monitor"), nil)
	state := keyboardState(d.keyboard)
	expect(t, "the display", fmt.Sprint(state.Monitor, " ", state.Message), "2 matrix 1 does not answer")
}

func TestKeyboardOutlivesAChangeOfPort(t *testing.T) {
	d := newDesk(t)
	d.keyboard.Reconnect(devicetest.Port{Connector: "bus", Line: "elsewhere"})
	d.keyboard.Press("digit-6", "camera")
	d.Pass(20 * time.Millisecond)
	d.keyboard.Reconnect(devicetest.Port{Connector: "bus"})
	d.Pass(time.Second)
	expect(t, "the camera", firstMonitor(d.matrix).Camera, 6)
}

func TestSearchFindsTheHighestCommonRate(t *testing.T) {
	for slowest, want := range map[int]int{57600: 57600, 38400: 38400, 20000: 19200, 9600: 9600} {
		d := newDesk(t)
		slow := d.add(receiverModel, keys{"max_baud": slowest}, keys{"address": 24})
		other := d.add(keyboardModel, nil, keys{"address": 2})
		d.keyboard.Press("baud-search")
		expectRefusal(t, d.keyboard.Try("next", devices.Press, nil), "search")
		d.Pass(10 * time.Second)
		expect(t, "the display", keyboardState(d.keyboard).Message, fmt.Sprintf("%d baud, 5 found", want))
		for _, unit := range []*devicetest.Unit{d.keyboard, d.matrix, d.first, d.second, slow, other} {
			expect(t, "the rate", devicetest.StateOf[struct{ Baud int }](unit).Baud, want)
		}
	}
}

// A long cable carries the ACK of a rate that it then cannot run at.
func TestSearchFallsBackFromARateThatFails(t *testing.T) {
	const (
		ping     = "FE 01 01 21 00 00 00 DE"
		ack      = "FE 01 01 12 00 01 00 DF"
		set9600  = "FE 01 01 21 00 02 02 25 80 2E"
		set19200 = "FE 01 01 21 00 02 02 4B 00 C0"
		set38400 = "FE 01 01 21 00 02 02 96 00 84"
	)
	b := newBench(t)
	keyboard := b.add(keyboardModel, keys{"receivers": 0}, nil)
	keyboard.Press("baud-search")
	for i, step := range []struct {
		baud           int
		request, reply string
	}{
		{9600, ping, ack}, {9600, set19200, ack}, {19200, ping, ack}, {19200, set9600, ack}, {9600, ping, ack},
		{9600, set38400, ack}, {38400, ping, ""}, {38400, ping, ""}, {38400, ping, ""},
		{38400, set9600, ""}, {38400, set9600, ""}, {38400, set9600, ""}, {9600, ping, ""}, {9600, ping, ack},
	} {
		for writes := b.bus.Writes; b.bus.Writes == writes && b.Now() < time.Minute; {
			b.Pass(time.Millisecond)
		}
		b.bus.Expect(step.request)
		expect(t, fmt.Sprint("the rate at step ", i), keyboardState(keyboard).Baud, step.baud)
		if step.reply != "" {
			b.bus.Send(step.reply)
		}
	}
	b.Pass(5 * time.Second)
	expect(t, "the display", keyboardState(keyboard).Message, "19200 baud, 1 found")
}

func TestSearchOfAnEmptyBusChangesNothing(t *testing.T) {
	b := newBench(t)
	keyboard := b.add(keyboardModel, nil, nil)
	keyboard.Press("baud-search")
	b.Pass(10 * time.Second)
	state := keyboardState(keyboard)
	expect(t, "the display", fmt.Sprint(state.Baud, " ", state.Message), "9600 Search failed: no device answers")
}
