package studer

import (
	"testing"

	"fieldrack/devices/internal/devicetest"
)

func TestAnOrderlyStopKeepsThePlaceOfMovingTape(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	unit := rig.Add(Models[0], devicetest.Setup{})
	type timer struct{ Timer string }
	unit.Press("forward")
	rig.Fields(145)
	before := devicetest.StateOf[timer](unit)
	unit.Reboot()
	if after := devicetest.StateOf[timer](unit); after != before || after.Timer == "00:00:00.0" {
		t.Errorf("the timer went from %s to %s", before.Timer, after.Timer)
	}
}
