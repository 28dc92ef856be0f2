package lincslave

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

// display is what a master would show.
type display struct {
	keys [linc.Softkeys]string
	rows [linc.Displays][linc.Rows][linc.Columns]byte
}

func (d *display) take(reply linc.Reply) {
	switch reply.Op {
	case linc.SetKeys:
		for n, key := range reply.Softkeys() {
			d.keys[n] = key.Legend(30)
		}
	case linc.WriteText:
		column, number := reply.Place()
		side, row, _ := linc.SplitRow(number)
		copy(d.rows[side][row][column:], bytes.ReplaceAll(reply.Expand(nil, 30), []byte{' '}, []byte{0}))
	}
}

func (d *display) String() string {
	text := strings.Join(d.keys[:], "|")
	for _, side := range d.rows {
		for _, row := range side {
			text += "\n" + strings.ReplaceAll(string(row[:]), "\x00", " ")
		}
	}
	return text
}

// drain polls once a field until the slave has nothing more, and counts the packets.
func (b *bench) drain(d *display) (packets int) {
	b.t.Helper()
	for b.poll(d) {
		packets++
	}
	return packets
}

func (b *bench) poll(d *display) (spoke bool) {
	b.t.Helper()
	b.Fields(1)
	b.line.Expect("") // it speaks only when polled
	b.line.Send("*20 *03 *41")
	var data []byte
	for _, s := range b.line.Take() {
		data = append(data, s.Byte())
	}
	if len(data) == 0 {
		return false
	}
	packet, err := linc.Cut(data)
	if err != nil || len(packet) != len(data) || len(data) > 58 {
		b.t.Fatalf("% X is no packet that fits a field: %v", data, err)
	}
	for reply := range packet.Replies() {
		d.take(reply)
	}
	return true
}

func TestTheMenuIsSpreadOverSeveralPolls(t *testing.T) {
	b := newBench(t, nil)
	b.tell("0B 00")
	b.line.Exchange("*21 *03 0A 00 *41", "2E 16 2E 03 00"+
		" 00 16 45 46 46 45 43 54"+ // EFFECT, inverse
		" 01 08 4B 45 59 46 52 41 4D 45 02 07 50 49 43 54 55 52 45 03 07 53 4F 55 52 43 45 53 05 04 55 4E 44 4F")
	b.line.Exchange("*03", "") // one packet in a field
	var d display
	if packets := b.drain(&d); packets < 5 {
		t.Errorf("the rest came in %d packets", packets)
	}
	for _, want := range []string{"EFFECT 01  FLY AROUND", "REGISTER   1", "LEN 00:08:00", "08  HEADLINE SPIN"} {
		if !strings.Contains(d.String(), want) {
			t.Errorf("%q is missing from\n%s", want, &d)
		}
	}
}

func TestOnlyChangesAreSent(t *testing.T) {
	b := newBench(t, nil)
	b.tell("0B 00")
	b.drain(&display{})
	b.tell("01 5E 80 00 00 00 00 02 5E 80 00 00 00 00") // softkey 11
	b.line.Exchange("*21 *03 *41", "0C 16 0C 03 00 0B 06 42 52 45 41 4B 53")
	b.line.Exchange("*22 *03 *41", "")
}

func TestARenamedEffectIsShown(t *testing.T) {
	b, d := newBench(t, nil), &display{}
	b.tell("0B 00")
	b.drain(d)
	b.unit.SetLabel("effect-2", "Café %d")
	b.Fields(32)
	if b.drain(d); !strings.Contains(d.String(), "02  Caf? %d  ") {
		t.Errorf("the display is\n%s", d)
	}
}

func TestRefusalsAreShown(t *testing.T) {
	for hex, want := range map[string]string{
		"01 01 00 00 00 64 00":                       "there is no register 100",
		"01 01 00 00 00 0F 01":                       "there is no register 1.5",
		"01 5F 80 00 00 00 00":                       "type a number first",
		"01 55 80 00 00 00 00  01 61 00 00 00 09 00": "SIZE goes from 0.000 to 4.000",
		"01 1A 80 00 00 00 00":                       "no earlier keyframe",
		"01 6A 80 00 00 00 00":                       "that key does nothing",
		"09 0B 01":                                   "that softpot does nothing",
	} {
		b, d := newBench(t, nil), &display{}
		b.tell("0B 00 " + hex)
		b.line.ExpectReport(devices.Refused, want)
		if b.drain(d); !strings.Contains(d.String(), want) {
			t.Errorf("after %s the display is\n%s", hex, d)
		}
	}
}

// Whatever the operator does, and however the polls fall, the changes add up to
// the menu that a fresh request gives.
func TestChangesAddUpToTheWholeMenu(t *testing.T) {
	editing := []int{0, 1, 2, 10, 11, 12, 13, 17, 18, 19, 20, 21, 26, 27, 28, 53, 54, 55}
	key := rapid.OneOf(rapid.IntRange(83, 105), rapid.SampledFrom(editing))
	step := rapid.Custom(func(r *rapid.T) string {
		small := rapid.IntRange(0, 255).Draw(r, "number")
		return rapid.SampledFrom([]string{
			fmt.Sprintf("01 %02X 80 00 00 00 00", key.Draw(r, "key")),
			fmt.Sprintf("01 %02X 00 00 00 %02X 00", key.Draw(r, "key"), small),
			fmt.Sprintf("09 %02X %02X", small%11, small),
			fmt.Sprintf("07 %02X 20 F0 08 01 %02X", small, small),
		}).Draw(r, "command")
	})
	for seed := range 20 {
		b, kept, fresh := newBench(t, nil), &display{}, &display{}
		b.tell("0B 00")
		for _, hex := range rapid.SliceOfN(step, 30, 30).Example(seed) {
			b.tell(hex)
			b.poll(kept)
		}
		b.unit.Resume()
		b.tell("05 00 00")
		b.drain(kept)
		b.tell("0B 00")
		b.drain(fresh)
		kept.rows[left][lastRow] = fresh.rows[left][lastRow] // a fresh menu has no message
		if *kept != *fresh {
			t.Fatalf("seed %d: the changes made\n%s\nbut the menu is\n%s", seed, kept, fresh)
		}
	}
}
