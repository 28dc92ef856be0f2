package dveous

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"fieldrack/devices"
)

func (b *bench) typed(request, reply string) {
	b.t.Helper()
	b.Exchange(fmt.Sprintf("% X", request), fmt.Sprintf("% X", reply))
}

func TestPBusLearnsAndRecalls(t *testing.T) {
	for _, protocol := range []string{"pbus1", "pbus2"} {
		b := speaking(t, protocol, nil)
		b.unit.Set("recall", 3)
		b.typed("L000001006\r", "")
		b.ExpectReport(devices.Obeyed, "Learn register 6: effect 3")
		b.unit.Set("recall", 1)
		b.unit.Restart()
		b.typed("R000001006\r", "")
		b.expectEffect(3)
		b.typed("R00000102A\r", "")
		b.expectEffect(42)
		b.typed("R000001064\r", "")
		b.ExpectReport(devices.Refused, "never learned")
		b.typed("RFFFFFE002\r", "")
		b.ExpectReport(devices.Ignored, "another device")
		b.expectEffect(42)
	}
}

func TestPBusSixMessagesInOneRead(t *testing.T) {
	b := speaking(t, "pbus2", map[string]any{"address": 23})
	b.typed("R800000002\rL800000FFF\rR800000005\r\nL 800000 010\rQ17\rRE42018FFF\r", "QDVEOUS\r")
	b.expectEffect(2)
	if got := b.state().PBus.Links; !slices.Equal(got, []Link{{16, 5}, {4095, 2}}) {
		t.Errorf("the links are %v", got)
	}
	b.typed("Q16\rS17001\rW17001\r", "")
	b.expectNoAllocations("51 31 37 0D")
}

func TestPBusTriggers(t *testing.T) {
	b := speaking(t, "pbus2", nil)
	for _, row := range []struct {
		trigger         string
		position, speed int
	}{{"0", 2, 1000}, {"1", 2, 0}, {"4", 480, 0}, {"3", 478, -1000}, {"2", 0, 0}, {"F", 0, 0}} {
		b.typed("T000001"+row.trigger+"\r", "")
		b.rig.Fields(2)
		b.expectMotion(row.position, row.speed)
	}
	b.ExpectReport(devices.Refused, "nothing to do")
	b.unit.Set("pbus-trigger-15", "next-keyframe")
	b.unit.Restart()
	b.typed("T000001F\r", "")
	b.expectMotion(110, 0)
}

func TestPBusRefusals(t *testing.T) {
	b := speaking(t, "pbus1", nil)
	b.typed("T0000010\rQ00\r", "")
	b.ExpectReport(devices.Refused, "only Learn and Recall")
	b.typed("R0000", "")
	b.Hangup()
	b.typed("01002\r", "")
	b.unit.Press("local")
	b.typed("R000001002\r", "")
	b.ExpectReport(devices.Refused, "local")
	b.expectEffect(1)
	b.unit.Press("local", "new")
	b.typed("L000001002\r", "")
	b.ExpectReport(devices.Refused, "no effect is loaded")
}

func TestPBusLinksAreEditedOnThePanel(t *testing.T) {
	b := speaking(t, "pbus2", nil)
	b.unit.Set("pbus-link", Link{Register: 2, Effect: 7})
	b.typed("R000001002\r", "")
	b.expectEffect(7)
	b.unit.Set("pbus-unlink", 2)
	b.typed("R000001002\r", "")
	b.expectEffect(2)
	for _, bad := range []any{Link{4096, 1}, Link{1, 100}, Link{-1, 1}, map[string]int{"register": 1}} {
		if err := b.unit.Try("pbus-link", devices.Set, bad); !errors.Is(err, devices.ErrBadInput) {
			t.Errorf("the link %v gave %v", bad, err)
		}
	}
	if b.unit.Try("pbus-unlink", devices.Set, 2) == nil {
		t.Error("a link that is not there was removed")
	}
}
