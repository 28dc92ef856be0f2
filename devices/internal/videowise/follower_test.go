package videowise

import (
	"reflect"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

const (
	getPosition = "FE 01 EF 31 28 01 00 C5"
	atPan45     = "FE EF 01 13 29 01 10 11 94 00 00 00 C8 00 00 00 00 00 02 00 00 00 01 21"
)

func (b *bench) follow(model *devices.Model, mode devices.Mode) *devicetest.Unit {
	b.t.Helper()
	return b.Add(model, devicetest.Setup{Mode: mode})
}

func TestRemoteReceiverShowsOnlyWhatWasReported(t *testing.T) {
	b := newBench(t)
	unit := b.follow(receiverModel, devices.Remote)
	b.Fields(1)
	b.bus.Expect(getPosition)
	expect(t, "known before a reply", receiverState(unit).Position != nil || unit.Link, false)
	b.bus.Exchange(atPan45, "")
	expect(t, "the position", position(unit), Position{Pan: 4500, Zoom: 200})

	unit.Set("preset", 1)
	expect(t, "answers before the line is quiet", len(unit.Answers), 0)
	b.Pass(2 * holdOff)
	b.bus.Expect("FE 01 EF 31 21 02 01 01 CF")
	expect(t, "answers once it is sent", len(unit.Answers), 1)
	b.bus.Send("FE EF 01 13 00 03 01 06 60")
	b.bus.ExpectReport(devices.Refused, "empty")
	expect(t, "the preset", receiverState(unit).Preset, 0)

	b.Pass(3 * time.Second)
	expect(t, "the link after silence", unit.Link, false)
	b.add(receiverModel, nil, nil)
	b.Pass(1200 * time.Millisecond)
	expect(t, "the link", unit.Link, true)
}

func TestRemoteWaitsForALongReport(t *testing.T) {
	b := newBench(t)
	unit := b.follow(receiverModel, devices.Remote)
	b.Fields(1)
	for _, s := range devicetest.Symbols(t, atPan45) {
		b.Pass(9 * time.Millisecond)
		b.bus.SendSymbols([]devices.Symbol{s})
	}
	b.bus.Expect(getPosition)
	expect(t, "the outcomes", len(b.bus.Reports), 1)
	expect(t, "the pan", position(unit).Pan, 4500)
}

func TestRemoteNeverRepeatsAnAnswerToAnAlarm(t *testing.T) {
	b := newBench(t)
	unit := b.follow(matrixModel, devices.Remote)
	b.Fields(1)
	b.bus.Expect("FE 01 EF 21 18 01 00 E5")
	b.bus.Send("FE EF 01 12 19 01 0B 30 10 20 01 07 CD 03 12 09 00 00 0F")
	expect(t, "monitors", len(matrixState(unit).Monitors), 16)
	unit.Press("answer")
	b.Pass(150 * time.Millisecond)
	b.bus.Expect("FE 01 EF 21 12 01 01 00 11 FE 01 EF 21 18 01 00 E5")
}

func TestRemoteJoystickDoesNotLag(t *testing.T) {
	b := newBench(t)
	actual, unit := b.add(receiverModel, nil, nil), b.follow(receiverModel, devices.Remote)
	b.Pass(time.Second)
	for pan := 1; pan <= 30; pan++ {
		unit.Set("joystick", keys{"pan": pan})
	}
	b.Pass(moment)
	expect(t, "the speed", receiverState(actual).Travel.Pan.Speed, 3000)
	unit.Do("joystick", devices.Up, nil)
	b.Pass(moment)
	expect(t, "the position", position(unit), position(actual))
	expect(t, "moving", receiverState(actual).Moving, false)
}

func TestRemotesShareABusWithAKeyboard(t *testing.T) {
	d := newDesk(t)
	matrix, receiver := d.follow(matrixModel, devices.Remote), d.follow(receiverModel, devices.Remote)
	d.Pass(time.Second)
	matrix.Set("title", keys{"camera": 2, "text": "BAR"})
	d.matrix.Press("contact-1", "contact-3")
	d.Pass(moment)
	expect(t, "the answer", d.key("answer", "digit-2", "preset"), nil)
	matrix.Resume()
	d.Pass(15 * time.Second)

	got, want := matrixState(matrix), matrixState(d.matrix)
	if drift := got.Clock.read(matrix).Sub(want.Clock.read(matrix)).Abs(); drift > time.Second {
		t.Errorf("the clock is out by %v", drift)
	}
	if got.Clock = want.Clock; !reflect.DeepEqual(got, want) || want.Titles[2] != "BAR" {
		t.Errorf("the remote matrix shows\n%+v\nwant\n%+v", got, want)
	}
	if got, want := receiverState(receiver), receiverState(d.first); !reflect.DeepEqual(got, want) || got.Preset != 2 {
		t.Errorf("the remote receiver shows\n%+v\nwant\n%+v", got, want)
	}
	for _, report := range d.bus.Reports {
		if report.Outcome == devices.Unanswered || report.Outcome == devices.Garbled {
			t.Fatalf("the bus had trouble: %v", report)
		}
	}
}

func TestTapBelievesReportsAlone(t *testing.T) {
	b := newBench(t)
	unit := b.follow(matrixModel, devices.Tap)
	b.bus.SendAs(devices.FromUnit, "FE 00 01 12")
	b.bus.SendAs(devices.ToUnit, "FE 01 00 21 10 01 02 02 09 A1")
	expect(t, "the link after a command", unit.Link, false)
	b.bus.SendAs(devices.FromUnit, "FE 00 01 12 19 02 04 02 07 00 00 C5"[len("FE 00 01 12 "):])
	b.bus.SendAs(devices.EitherWay, "FE 00 02 12 19 02 04 02 08 00 00 C9 "+ping)
	monitors := matrixState(unit).Monitors
	expect(t, "the monitors", [2]Monitor(monitors), [2]Monitor{{}, {Camera: 7}})
	expect(t, "the link", unit.Link, true)
	b.Pass(3 * time.Second)
	expect(t, "the link after silence", unit.Link, false)
}

func TestFollowersMoveWithTheBus(t *testing.T) {
	d := newDesk(t)
	tapped, controlled := d.follow(matrixModel, devices.Tap), d.follow(receiverModel, devices.Remote)
	d.keyboard.Press("baud-search")
	d.Pass(15 * time.Second)
	expect(t, "the rates", [2]int{matrixState(tapped).Baud, receiverState(controlled).Baud}, [2]int{57600, 57600})
}

func TestPollsThatFillTheLineStarveNobody(t *testing.T) {
	b := newBench(t)
	eager := devicetest.Setup{Mode: devices.Remote, Ports: []devicetest.Port{{Connector: "bus", Keys: keys{"poll_ms": 10}}}}
	first, second := b.Add(matrixModel, eager), b.Add(receiverModel, eager)
	d := &desk{
		bench: b, keyboard: b.add(keyboardModel, nil, nil),
		matrix: b.add(matrixModel, nil, nil), first: b.add(receiverModel, nil, nil),
	}
	b.Pass(5 * time.Second)
	expect(t, "the links", first.Link && second.Link, true)
	expect(t, "the answer to a key", d.key("next"), nil)
	d.matrix.Set("input", keys{"input": 1, "contact": NormallyClosed, "camera": 1, "monitor": 1, "preset": 4})
	b.Pass(moment)
	expect(t, "the alarm's preset", receiverState(d.first).Preset, 4)
}

// No control gets through while the link is down, so a key's release can be lost.
func TestRemoteLetsGoOfTheStickWhenTheLinkFalls(t *testing.T) {
	b := newBench(t)
	actual, unit := b.add(receiverModel, nil, nil), b.follow(receiverModel, devices.Remote)
	b.Pass(time.Second)
	unit.Do("pan-left", devices.Down, nil)
	b.Pass(moment)
	actual.Reconnect(devicetest.Port{Connector: "bus", Line: "elsewhere"})
	b.Pass(3 * time.Second)
	actual.Reconnect(devicetest.Port{Connector: "bus"})
	b.Pass(2 * time.Second)
	unit.Press("tilt-up")
	b.Pass(moment)
	expect(t, "moving", receiverState(actual).Moving, false)
}
