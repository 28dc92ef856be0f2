package dveous

import (
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

const (
	askStatus = "61 20 0A 8B"
	askTime   = "61 0C 03 70"
	stopped   = "7A 20 00 A0 00 00 00 00 00 00 00 00 3A"
	ltc       = "74 04 12 15 00 00 9F"
)

func following(t *testing.T, mode devices.Mode, protocol string) *bench {
	t.Helper()
	return newBench(t, devicetest.NTSC, mode, devicetest.Port{Protocol: protocol})
}

// inTouch returns the remote of a deck that is stopped at 00:00:15:12.
func inTouch(t *testing.T, deviceType string) *bench {
	t.Helper()
	b := following(t, devices.Remote, "sony")
	b.rig.Fields(1)
	b.Expect(askStatus)
	if s := b.state(); s.Position != nil || s.Motion != nil || s.Local != nil || b.unit.Link {
		t.Fatalf("before any reply the state is %+v", s)
	}
	b.Exchange(stopped, askTime)
	b.Exchange(ltc, "00 11 11")
	b.Exchange(deviceType, "")
	b.expectMotion(924, 0)
	return b
}

func (b *bench) nextRound() {
	b.t.Helper()
	b.rig.Fields(6)
	b.Expect(askStatus)
}

func (b *bench) expectSummary(want string) {
	b.t.Helper()
	if got := b.unit.Status().Summary; got != want {
		b.t.Fatalf("the summary is %q, want %q", got, want)
	}
}

func TestRemoteSonyControls(t *testing.T) {
	b := inTouch(t, "12 11 F0 06 19")
	for key, want := range map[string]string{
		"play": "20 01 21", "stop": "20 00 20", "reverse": "21 22 40 83", "rewind": "20 20 40", "forward": "20 10 30",
		"start": "24 31 00 00 00 00 55",
	} {
		b.unit.Press(key)
		b.Expect(want)
		b.Exchange(ack, "")
	}
	for _, row := range []struct {
		control string
		value   any
		want    string
	}{
		{"position", 925, "24 31 12 15 00 00 7C"}, {"cue", "15:12", "24 31 12 15 00 00 7C"}, {"shuttle", -10000, "21 23 60 A4"},
		{"jog", 1, "20 14 34"}, {"jog", -2, "20 24 44"}, {"jog", 20, "24 31 22 15 00 00 8C"},
		{"recall", 99, "24 31 00 09 09 FF 66"},
	} {
		b.unit.Set(row.control, row.value)
		b.Expect(row.want)
		b.Exchange(ack, "")
	}
	b.expectMotion(924, 0) // an ACK is not a report
	if s := b.state(); s.Effect != nil || s.Course != nil || s.Deck.Type != "Device type F0 06" {
		t.Errorf("the state is %+v", s)
	}
}

func TestRemoteSonyRepeatsOnlyWhatIsSafe(t *testing.T) {
	b := inTouch(t, "12 11 20 25 68")
	b.unit.Press("play")
	b.Expect("20 01 21")
	b.Exchange("12 04 16", "")
	b.rig.Pass(10 * time.Millisecond)
	b.Expect("20 01 21")
	b.Exchange(ack, "")

	b.unit.Set("jog", 2)
	b.rig.Pass(150 * time.Millisecond)
	b.Expect("20 14 34 " + askStatus)
	if err := b.unit.Try("recall", devices.Set, 1); err == nil {
		t.Error("a BVW-75 was sent an effect recall")
	}
}

func TestRemoteSonyForgetsTheTypeOfADeckThatLeft(t *testing.T) {
	b := inTouch(t, "12 11 F0 06 19")
	b.rig.Pass(3 * time.Second)
	for b.Clear(); len(b.Take()) == 0; {
		b.rig.Fields(1)
	}
	b.Exchange(stopped, askTime)
	b.Exchange(ltc, "00 11 11")
	b.Exchange("11 12 01 24", "")
	if err := b.unit.Try("recall", devices.Set, 3); err == nil || b.state().Deck.Type != "" {
		t.Errorf("a deck that gave no type was taken for a DVEOUS: %v, %+v", err, b.state().Deck)
	}
}

func TestRemoteSonyPlayBitIsNotAlwaysPlaySpeed(t *testing.T) {
	b := inTouch(t, "12 11 F0 E0 F3")
	b.nextRound()
	b.Exchange("7A 20 00 81 24 00 00 00 00 00 00 00 3F", askTime)
	b.Exchange(ltc, "60 2E 8E")
	b.Exchange("71 2E 60 FF", "")
	b.expectSummary("Shuttling")
	b.expectMotion(924, -10000)
	b.nextRound()
	b.Exchange("7A 20 00 81 04 00 00 00 00 00 00 00 1F", askTime)
	b.expectMotion(924, -1000)
}

func TestTapSonyReadsTheReplyAfterADamagedOne(t *testing.T) {
	b := following(t, devices.Tap, "sony")
	b.SendAs(devices.FromUnit, "70 04 12 15 00 00 9F")
	b.rig.Pass(time.Millisecond)
	b.SendAs(devices.FromUnit, ltc)
	if code := b.state().Timecode; code == nil || *code != "00:00:15:12" {
		t.Errorf("the time code is %v", code)
	}
}

func TestRemoteSonyShowsOnlyWhatWasReported(t *testing.T) {
	b := inTouch(t, "11 12 01 24")
	b.nextRound()
	b.Exchange("7A 20 00 80 24 00 00 00 00 00 00 00 3E", askTime)
	if speed := b.state().Speed; speed != nil {
		t.Errorf("a shuttle's speed was guessed at %d", *speed)
	}
	b.Exchange("74 14 42 00 01 00 CB", "60 2E 8E")
	b.Exchange("71 2E 60 FF", "")
	b.unit.Resume()
	b.expectMotion(3600, -10000)

	b.nextRound()
	b.Exchange(ltc, "") // late, and not what was asked
	b.Exchange("7A 20 01 A0 00 00 00 00 00 00 10 00 4B", askTime)
	b.ExpectReport(devices.Obeyed, "Stopped, in local")
	b.Exchange("70 0D 7D", "61 0C 04 71")
	if code := b.state().Timecode; code != nil {
		t.Errorf("the time code is missing, but %s is shown", *code)
	}
	b.Exchange("74 00 00 01 00 00 75", "")
	b.expectMotion(60, 0)
	if alarms := b.unit.Status().Alarms; len(alarms) != 2 || alarms[0].Name != "local" || alarms[1].Name != "tape-end" {
		t.Errorf("the alarms are %v", alarms)
	}
	if err := b.unit.Try("play", devices.Press, nil); err == nil || !strings.Contains(err.Error(), "local") {
		t.Errorf("play in local gave %v", err)
	}
}

func TestRemoteSonyIsNotFooledByALoop(t *testing.T) {
	b := following(t, devices.Remote, "sony")
	b.rig.Fields(1)
	b.Expect(askStatus)
	b.Exchange(askStatus, "")
	b.ExpectReport(devices.Garbled, "looped")
	if b.unit.Link {
		t.Error("our own request brought the link up")
	}
}

func TestRemoteSMPTEScripted(t *testing.T) {
	const poll, fetch = "BREAK 82 81", "BREAK 82 80 09"
	b := following(t, devices.Remote, "smpte")
	b.rig.Fields(1)
	b.Expect("BREAK 82 80 02 01 01 FE")
	for _, step := range [][2]string{
		{"04", poll}, {"08", fetch}, {"02 06 00 00 15 12 00 02 D1", "04 " + poll}, {"04", "BREAK 82 80 02 01 02 FD"},
		{"04", poll}, {"08", fetch}, {"02 04 03 00 36 00 C3", "04 " + poll}, {"04", ""},
	} {
		b.Exchange(step[0], step[1])
	}
	b.expectMotion(774, 1000) // the unit says that it is PAL
	b.unit.Set("position", 50)
	b.Expect("BREAK 82 80 02 06 26 16 00 00 01 00 BD")
	b.Exchange("04", "")
	b.unit.Set("jog", -5)
	b.rig.Pass(150 * time.Millisecond)
	b.Expect("BREAK 82 80 02 07 26 35 FE 00 00 26 43 37  BREAK 82 80 02 01 01 FE")
	if b.unit.Try("recall", devices.Set, 21) == nil {
		t.Error("effect 21 was asked for")
	}
}

func TestRemoteAndTapFollowOurOwnEmulation(t *testing.T) {
	for _, protocol := range []string{"sony", "smpte"} {
		t.Run(protocol, func(t *testing.T) {
			remote := following(t, devices.Remote, protocol)
			join := func(mode devices.Mode) *bench {
				ports := []devicetest.Port{{Connector: "editor", Protocol: protocol}}
				return &bench{t: t, unit: remote.rig.Add(model, devicetest.Setup{Mode: mode, Ports: ports})}
			}
			remote.rig.Pass(500 * time.Millisecond)
			unit, tap := join(devices.Emulate), join(devices.Tap)
			settle := func(position, speed int, summary string) {
				t.Helper()
				remote.rig.Pass(1200 * time.Millisecond)
				for _, b := range []*bench{remote, tap} {
					if speed == 0 {
						b.expectMotion(position, 0)
					} else if got := *b.state().Speed; got != speed {
						t.Errorf("the speed is %d, want %d", got, speed)
					}
					b.expectSummary(summary)
				}
			}
			settle(0, 0, "Stopped")
			remote.unit.Set("recall", 4)
			remote.unit.Press("play")
			unit.expectEffect(4)
			settle(0, 1000, "Playing")
			unit.unit.Set("position", 100)
			settle(100, 0, "Stopped")
			if n := testing.AllocsPerRun(5, func() {
				remote.Clear()
				remote.rig.Fields(60)
			}); n != 0 {
				t.Errorf("a second of polls costs %v allocations", n)
			}

			unit.unit.Reconnect(devicetest.Port{Connector: "editor", Line: "elsewhere"})
			remote.rig.Pass(3 * time.Second)
			if remote.unit.Link || tap.unit.Link {
				t.Error("a link is up after 3 seconds of silence")
			}
			unit.unit.Reconnect(devicetest.Port{Connector: "editor", Protocol: protocol})
			unit.unit.Set("position", 50)
			settle(50, 0, "Stopped")
			if !remote.unit.Link || !tap.unit.Link {
				t.Error("a link did not come back")
			}
		})
	}
}

func TestTapSony(t *testing.T) {
	b := following(t, devices.Tap, "sony")
	b.SendAs(devices.FromUnit, "72 20 81 80 93") // without its request, these could be any two bytes
	b.SendAs(devices.ToUnit, "20 01 21")
	b.expectSummary("Not heard yet")

	b.SendAs(devices.ToUnit, "61 20 12 93")
	b.unit.Resume()
	b.SendAs(devices.FromUnit, "72 20 81 80 93 74 04")
	b.expectSummary("Playing")
	if local := b.state().Local; local != nil {
		t.Error("the local switch was never reported")
	}
	b.rig.Fields(1)
	b.SendAs(devices.EitherWay, "61 0C 01 6E "+ltc+" 61 0C 04 71 74 00 00 01 00 00 75")
	b.expectMotion(924, 1000)
	b.SendAs(devices.FromUnit, "7A 20 00 80 00 00 01 00 00 00 00 00 1B")
	b.expectSummary("Cueing")
	if names := b.unit.ControlNames(); len(names) != 0 {
		t.Errorf("a tap offers %v", names)
	}
}

func TestTapSMPTE(t *testing.T) {
	b := following(t, devices.Tap, "smpte")
	b.SendAs(devices.EitherWay, "BREAK 82 80 09 02 06 00 00 15 12 01 0D C5 04")
	b.SendAs(devices.EitherWay, "BREAK 82 82 09 02 06 00 00 00 00 01 02 F7 04") // another unit
	b.expectMotion(924, 0)
	b.SendAs(devices.EitherWay, "BREAK 82 80 09 02 06 00 00 00 00 41 04 B5 04")
	if s := b.state(); s.Timecode != nil || s.Speed != nil || *s.Motion != "shuttle" {
		t.Errorf("the state is %+v", s.State)
	}
}
