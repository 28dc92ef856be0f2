package engine_test

import (
	"errors"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/store"
)

func TestAChangeOfStandardKeepsWhatWasSavedOnStopping(t *testing.T) {
	r := newRig(t, device("a", "unit", ""))
	r.fields(9)
	r.apply("standard = \"pal\"\n" + device("a", "unit", ""))
	if got := r.puppet("a").StoppedAt; got != 9 {
		t.Errorf("the device found %d in its memory, want the 9 that it saved on stopping", got)
	}
}

func TestAnEditNeverRevivesWhatAPanicLeftHalfSaved(t *testing.T) {
	for _, edited := range []string{
		device("a", "unit", `attach = "cable:x"`, `mode = "tap"`),
		"standard = \"pal\"\n" + device("a", "unit", ""),
	} {
		r := newRig(t, device("a", "unit", ""))
		r.work("a", "save", 7)
		r.refused(r.try("a", "panic-in", "control"), "has stopped")
		r.apply(edited)
		if saved := r.puppet("a").Saved; saved != 7 {
			t.Errorf("it came back with %d, want 7, after the edit\n%s", saved, edited)
		}
	}
}

func TestAnEditOfTheSpeedOutranksOneThatADeviceChose(t *testing.T) {
	r := newRig(t, device("a", "unit", `attach = "pty:x"`))
	r.work("a", "baud", 57600)
	r.apply(device("a", "unit", `attach = "pty:x", baud = 19200`))
	if baud := r.ends["x"].line.Baud; baud != 19200 {
		t.Errorf("the port runs at %d", baud)
	}
}

func TestALineKeepsAChosenSpeedUntilTheLastToChooseItGoes(t *testing.T) {
	stays := device("a", "unit", `attach = "pty:x", address = 1`)
	r := newRig(t, stays+device("b", "unit", `attach = "pty:x", address = 2`))
	r.work("a", "baud", 57600)
	r.work("b", "baud", 57600)
	r.apply(stays)
	if baud := r.ends["x"].line.Baud; baud != 57600 {
		t.Errorf("the port runs at %d, under a device that is at 57600", baud)
	}
	r.must(r.Restart(t.Context(), "tester", "a"))
	if baud := r.ends["x"].line.Baud; baud != 10000 {
		t.Errorf("after a restart the port runs at %d", baud)
	}
}

func TestAControlThatWaitsIsRefusedOnceItsDeviceGoes(t *testing.T) {
	for name, end := range map[string]func(*rig){
		"removed":   func(r *rig) { r.apply("") },
		"replugged": func(r *rig) { r.apply(device("a", "unit", `attach = "cable:y"`, `mode = "remote"`)) },
		"restarted": func(r *rig) { r.must(r.Restart(r.t.Context(), "tester", "a")) },
		"panicked":  func(r *rig) { _ = r.try("a", "panic-in", "control") },
		"shut down": func(r *rig) { r.engine.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, device("a", "unit", `attach = "cable:x"`, `mode = "remote"`))
			rack, watcher, answer := r.Rack, r.Watch(), make(chan error)
			defer watcher.Close()
			go func() { answer <- rack.Control(t.Context(), "tester", "a", "dither", devices.Press, nil) }()
			<-watcher.C
			end(r)
			select {
			case err := <-answer:
				r.refused(err, "before the command was sent")
			case <-time.After(30 * time.Second):
				t.Fatal("the control is still waiting")
			}
		})
	}
}

func TestASaveIsNotConfirmedByRepeatingItWhileTheDiskFails(t *testing.T) {
	r := newRig(t, device("a", "unit", ""))
	r.must(r.store.Close())
	for try := range 2 {
		if err := r.try("a", "save", 5); !errors.Is(err, engine.ErrNotStored) {
			t.Errorf("try %d gave %v", try+1, err)
		}
	}
	r.work("a", "echo", nil) // what saves nothing still works
}

func TestRestartReadsMendedDataAfresh(t *testing.T) {
	r := newRig(t, "")
	change := store.Change{Unit: store.Unit{Rack: "test", Device: "a", Model: "unit"}, Key: "saved", Value: []byte("[]")}
	r.store.Queue(change)
	r.apply(device("a", "unit", ""))
	r.refused(r.Restart(t.Context(), "tester", "a"), "stopped again")
	change.Value = []byte("4")
	r.store.Queue(change)
	r.must(r.Restart(t.Context(), "tester", "a"))
	if saved := r.puppet("a").Saved; saved != 4 {
		t.Errorf("it came back with %d", saved)
	}
}

func TestADelayedReplyNeverReachesTheNextClient(t *testing.T) {
	r := newRig(t, device("sw", "vs2016", `attach = "pty:x"`))
	r.must(r.SetFaults(t.Context(), "tester", "sw", "rs232", engine.Faults{Delay: 100}))
	r.send("x", "00 B0")
	r.ends["x"].handler.Hangup()
	r.send("x", "00 A0")
	r.fields(7)
	r.expectWrites("x", "40 80")
}

func TestWhatADeviceSaysOnStoppingReachesItsPortBeforeThatCloses(t *testing.T) {
	r := newRig(t, device("a", "unit", `attach = "pty:x"`))
	r.engine.Close()
	r.expectWrites("x", "04")
}

func TestARecordingOfARackThatStopsSaysSo(t *testing.T) {
	r := newRig(t, device("a", "unit", ""))
	recording, err := r.Record(t.Context())
	r.must(err)
	r.engine.Remove("test")
	if recording.Reason != "the rack was stopped" {
		t.Errorf("it ended because %s", recording.Reason)
	}
	_, err = r.Record(t.Context())
	r.refused(err, "has stopped")
}
