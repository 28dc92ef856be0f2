package a83

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/dveous"
	"fieldrack/devices/internal/dveous/effect"
)

func withStranger(t *testing.T) (*bench, *stranger) {
	t.Helper()
	b := onCable(t)
	slave := b.addStranger(3, recorder)
	b.find()
	return b, slave
}

func (b *bench) after(slave *stranger, hex string) State {
	slave.say(hex)
	b.Fields(1)
	return b.state()
}

func TestTheDisplaysAreBlankUntilTheSlaveDraws(t *testing.T) {
	b, slave := withStranger(t)
	b.after(slave, "17 07 03 00 00 48 49  16 07 03 00 00 01 41  04 03 41 00 00 00 00 00 00 00")
	b.Set("menu", "device")
	b.expectTraffic(1, "*03 0B 00")
	state := b.state()
	if state.Left != [11]string{} || state.Softkeys != [23]Legend{} || state.Joystick != "" {
		t.Errorf("the displays hold %+v", state)
	}
	if state.StatusLine != "REMOTE DEVICE 03   ID 41   LIVE" {
		t.Errorf("the status line is %q", state.StatusLine)
	}
}

func TestSoftkeys(t *testing.T) {
	b, slave := withStranger(t)
	got := b.after(slave,
		"16 1F 03 00  00 13 52 55 4E  01 21 57 D8 F1  0C 51 46 30 39  16 61 54 07 53  17 01 58  05 02 47 4F").Softkeys
	want := [23]Legend{
		0: {"RUN         ", true}, 1: {"W      -9999", false}, 5: {"GO          ", false},
		12: {"F     12.345", true}, 22: {"T   01:02:15", false},
	}
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	b.line.ExpectReport(devices.Refused, "above 22")
	want[0], want[1] = Legend{}, Legend{"            ", true}
	if got = b.after(slave, "16 0A 03 00  00 10 FF  01 11 20").Softkeys; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestText(t *testing.T) {
	b, slave := withStranger(t)
	for _, step := range []struct{ hex, left, right string }{
		{"17 07 03 02 0A 48 49", "  HI", ""},
		{"17 0A 03 FF FF B3 81 FF FB 21", "  HI   -5!", ""},
		{"17 09 03 FF 40 82 00 FA 53", "  HI   -5!", "          0.250S"},
		{"17 08 03 00 FF 83 00 1E", "  HI   -5!", "00:01:00  0.250S"},
		{"17 06 03 03 0A B5", "  H     5!", "00:01:00  0.250S"},
		{"17 0A 03 00 40 FE 41 42 43 44", "  H     5!", strings.Repeat(" ", 78) + "AB"},
		{"17 06 03 FF FF 45  17 06 03 7F FF 45", "  H     5!", strings.Repeat(" ", 78) + "AB"},
		{"17 06 03 00 0B 58  17 06 03 00 4B 58", "  H     5!", strings.Repeat(" ", 78) + "AB"},
	} {
		if got := b.after(slave, step.hex); got.Left != [11]string{10: step.left} || got.Right != [11]string{step.right} {
			t.Fatalf("after %s the displays hold %q and %q", step.hex, got.Left, got.Right)
		}
	}
	b.line.ExpectReport(devices.Refused, "the rows are")
}

func TestOnlyTheSelectedSlaveDraws(t *testing.T) {
	b, slave := withStranger(t)
	other := b.addStranger(4, generator)
	b.find()
	if got := b.after(other, "17 06 04 00 00 58").Left[0]; got != "" {
		t.Errorf("slave 4 wrote %q on slave 3's menu", got)
	}
	b.Do("softkey-1", devices.Down, nil)
	b.Press("more")
	b.Do("softkey-1", devices.Up, nil)
	b.expectTraffic(1, "*03 01 54 80 00 00 00 00 02 54 80 00 00 00 00 0A 00 *04 0B 00")
	slave.say("17 06 03 01 00 59")
	if got := b.after(other, "17 06 04 00 00 58").Left[0]; got != "X" {
		t.Errorf("slave 4's menu holds %q", got)
	}
	if b.Press("more"); *b.state().Selected != 3 {
		t.Error("MORE did not go round")
	}
	b.expectRefusal("slave", devices.Set, 9, "no slave has been found at address 9")
}

func TestEveryKeyGoesToTheSlaveWithItsNumber(t *testing.T) {
	b, _ := withStranger(t)
	numbers := map[string]int{
		"key-save": 0, "key-recall": 1, "key-effect": 2, "key-modify": 10, "key-copy": 11, "key-insert": 12, "key-delete": 13,
		"key-goto": 17, "key-start": 18, "key-to": 19, "key-end": 20, "key-all": 21, "key-prev": 26, "key-this": 27,
		"key-next": 28, "key-norm": 53, "key-cntr": 54, "key-clr": 55,
	}
	for n := range 23 {
		numbers[fmt.Sprintf("softkey-%d", n)] = 83 + n
	}
	for control, number := range numbers {
		b.Do(control, devices.Down, nil)
		b.expectTraffic(1, fmt.Sprintf("*03 01 %02X 80 00 00 00 00 0A 00", number))
		b.Do(control, devices.Up, nil)
		b.expectTraffic(1, fmt.Sprintf("*03 02 %02X 80 00 00 00 00 0A 00", number))
	}
	b.Set("menu", "setup")
	b.expectRefusal("key-save", devices.Press, nil, "Remote Device menu")
}

func TestATypedNumberGoesWithTheNextKey(t *testing.T) {
	b, _ := withStranger(t)
	for typed, hex := range map[string]string{
		"0": "00 00 00 00 00", "1.25-": "FF FF FF 83 02", ".5": "00 00 00 05 01", "7.": "00 00 00 07 00",
		"134217727": "07 FF FF FF 00", "-.": "80 00 00 00 00", "-3-": "00 00 00 03 00",
	} {
		b.enter(typed, "softkey-0")
		b.expectTraffic(1, "*03 01 53 "+hex+" 02 53 80 00 00 00 00")
	}
	b.enter("134217727", "backspace")
	b.expectRefusal("digit-8", devices.Press, nil, "up to 134217727")
	if b.Press("key-clr"); b.state().Entry != "" || strings.Contains(b.traffic(1), "37 80") {
		t.Error("CLR did more or less than clear the number")
	}
}

func TestSoftpotsJoystickAndTrackball(t *testing.T) {
	b, slave := withStranger(t)
	type axes = map[string]int
	for pot := range 11 {
		b.Set(fmt.Sprintf("softpot-%d", pot), -1)
		b.Set(fmt.Sprintf("softpot-%d", pot), -2)
		b.expectTraffic(1, fmt.Sprintf("*03 09 %02X FD 0A 00", pot))
	}
	b.expectRefusal("joystick", devices.Set, axes{"x": 1}, "no slave has asked")
	b.expectRefusal("trackball", devices.Set, axes{"x": 1}, "no slave has asked")
	state := b.after(slave, "04 03 50 41 4E 00 00 00 00 00  03 03 5A 4F 4F 4D 20 49 4E 21")
	if state.Joystick != "PAN" || state.Trackball != "ZOOM IN!" {
		t.Errorf("the legends are %q and %q", state.Joystick, state.Trackball)
	}
	b.Set("trackball", axes{"x": 100, "y": -1})
	b.Set("trackball", axes{"x": 100})
	b.Set("joystick", axes{"x": 5, "y": -5, "z": 127})
	b.expectTraffic(2, "*03 08 64 FF 08 64 00 07 05 FB 7F 0A 00", "*03 07 05 FB 7F 0A 00")
	b.Do("joystick", devices.Up, nil)
	b.expectTraffic(2, "*03 07 00 00 00 0A 00", "*03 0A 00")
	b.expectRefusal("joystick", devices.Set, axes{"x": 128}, "-127 to 127")
	b.after(slave, "03 03 00 00 00 00 00 00 00 00")
	b.expectRefusal("trackball", devices.Set, axes{"x": 1}, "no slave has asked")
}

func TestAFloodOfKeysIsRefusedAndNoneIsLost(t *testing.T) {
	b, _ := withStranger(t)
	for range 128 {
		b.Press("softkey-0")
	}
	b.expectRefusal("softkey-0", devices.Press, nil, "too many commands")
	if got := strings.Count(b.traffic(64), "01 53 80"); got != 128 {
		t.Errorf("%d presses were sent", got)
	}
}

func TestRemoteSetupMenu(t *testing.T) {
	b, _ := withStranger(t)
	b.Set("menu", "setup")
	b.enter("90-", "softkey-13")
	b.Set("softpot-2", 20)
	b.Press("softkey-3")
	state := b.state()
	if want := ">03 ID 41  LIVE   NO          -90   8   11        -      YES           0   0"; state.Left[5] != want {
		t.Errorf("the row is\n%q, want\n%q", state.Left[5], want)
	}
	if state.Softkeys[13].Text != "OFFSET   -90" || !state.Softkeys[2].Inverse || state.Softkeys[3].Inverse {
		t.Errorf("the softkeys are %v", state.Softkeys)
	}
	b.Press("digit-9")
	b.expectRefusal("softkey-14", devices.Press, nil, "a roll delay is from 0 to 8, not 9")
	b.expectRefusal("setup", devices.Set, map[string]int{"address": 32}, "an address is from 0 to 31")
	b.expectRefusal("setup", devices.Set, map[string]int{"offset": 1}, `needs an "address"`)
}

// press finds a softkey by its legend, as an operator would.
func (b *bench) press(number, legend string) {
	b.t.Helper()
	keys := b.state().Softkeys
	n := slices.IndexFunc(keys[:], func(key Legend) bool { return strings.HasPrefix(key.Text, legend+" ") })
	if n < 0 {
		b.t.Fatalf("no softkey says %s: %v", legend, keys)
	}
	b.enter(number, fmt.Sprintf("softkey-%d", n))
	b.Fields(20)
}

func TestRecallEditRunAndSaveADVEOUSEffectFromTheA83(t *testing.T) {
	b := onCable(t)
	dve := b.addDVEOUS(0, 0)
	b.find()
	b.press("4", "RECALL")
	b.press("", "PICTURE")
	b.Press("key-next")
	b.press(".25", "SIZE")
	b.press("30-", "ROT Z")
	b.Set("softpot-0", -10)
	b.Set("trackball", map[string]int{"y": 4})
	b.Set("joystick", map[string]int{"y": 120})
	b.Fields(5)
	b.Do("joystick", devices.Up, nil)
	b.press("", "KEYFRAME")
	b.press("100", "DUR")
	b.press("", "BREAK")
	state := b.state()
	if want := "> 2  00:01:07  -0.100  0.050  0.250     14    90   -30  1.000  SMOOTH BREAK"; state.Right[3] != " "+want ||
		!strings.HasSuffix(state.Left[1], "NOT SAVED") {
		t.Errorf("the displays hold\n%s", strings.Join(append(state.Left[:], state.Right[:]...), "\n"))
	}

	b.press("", "|< START")
	b.press("", "RUN >")
	if state = b.state(); !state.Softkeys[9].Inverse || state.Transports[0].Speed != 1000 {
		t.Errorf("while running, RUN is %v and the transport %+v", state.Softkeys[9], state.Transports[0])
	}
	b.Fields(100)
	b.press("", "EFFECT")
	b.press("20", "SAVE")

	dve.Restart()
	dve.Set("recall", 20)
	track := devicetest.StateOf[dveous.State](dve).Workspace.Channels[effect.Channel1A]
	if len(track) != 3 || track[1].Size != 250 || !track[1].Break || track[2].Field != 135 {
		t.Errorf("register 20 holds %+v", track)
	}
	if got := b.state().Left[10]; got != " Saved in register 20." {
		t.Errorf("the message is %q", got)
	}
}
