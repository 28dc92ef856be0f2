package engine_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

func TestAProbeSeesWhatCameBeforeItAndCountsWhatItMissed(t *testing.T) {
	r := newRig(t, device("one", "vs2016", `attach = "pty:x"`)+device("two", "vs2016", `attach = "pty:x", address = 2`))
	r.send("x", "01 84")
	probe, err := r.Probe("one", "rs232")
	r.must(err)
	defer probe.Close()

	var got []string
	for _, e := range probe.Read().Events {
		got = append(got, fmt.Sprint(e.Kind, e.Symbols, e.Outcome))
	}
	want := []string{
		fmt.Sprint(engine.Received, " [01 84] "), fmt.Sprint(engine.Reported, " [] ignored"),
		fmt.Sprint(engine.Passed, " [41 84] "),
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}

	for range 10000 {
		r.send("x", "00 A0")
	}
	if reading := probe.Read(); reading.Dropped == 0 || len(reading.Events)+int(reading.Dropped) != 30000 {
		t.Errorf("%d events were read and %d dropped, of 30000", len(reading.Events), reading.Dropped)
	}
	if counters := r.view("one").Ports[0].Counters; counters.Answered != 10000 || counters.Replies.Count != 10000 {
		t.Errorf("the counters are %+v", counters)
	}
	r.apply("")
	if !probe.Read().Ended {
		t.Error("the probe did not notice that its port had gone")
	}
}

func TestARecordingReplaysToTheSameWordsAtTheSameTimes(t *testing.T) {
	r := newRig(t, device("sw", "vs2016", `attach = "pty:x"`)+
		device("dve", "dveous", `connector = "editor", attach = "pty:editor"`))
	r.work("sw", "input-7", nil)
	r.send("editor", "20 01 21")
	r.must(r.SetFaults(t.Context(), "tester", "sw", "rs232", engine.Faults{Corrupt: 50, Delay: 3, Seed: 9}))
	r.fields(25)

	recording, err := r.Record(t.Context())
	r.must(err)
	_, err = r.Record(t.Context())
	r.refused(err, "already")
	for range 20 {
		r.send("x", "00 A0")
		r.send("editor", "61 0C 01 6E")
		r.clock.Jump(41 * time.Millisecond)
	}
	r.work("dve", "stop", nil)
	r.send("editor", "61 20 0A 8B 20") // the half frame draws a NAK later
	r.fields(5)
	recording.Stop()

	player, err := engine.NewPlayer(recording.Spec, recording.Start)
	r.must(err)
	var recorded, replayed []string
	words := func(e engine.Entry) string { return fmt.Sprint(e.At, e.Device, devices.FormatSymbols(e.Symbols)) }
	said := func(e engine.Entry) bool { replayed = append(replayed, words(e)); return true }
	for entry := range recording.Entries {
		if entry.Kind == engine.Said {
			recorded = append(recorded, words(entry))
			continue
		}
		player.RunTo(entry.At, said)
		r.must(player.Do(entry))
	}
	player.RunTo(recording.End, said)
	if len(recorded) != 42 || !slices.Equal(replayed, recorded) {
		t.Errorf("recorded\n%q\nand replayed\n%q", recorded, replayed)
	}
}

func TestARecordingEndsWithItsReasonWhenItCouldNotReplay(t *testing.T) {
	r := newRig(t, device("sw", "vs2016", `attach = "pty:x"`))
	for want, spoil := range map[string]func(){
		"the rack was edited": func() { r.apply(device("sw", "vs2016", `attach = "pty:x"`, `name = "Other"`)) },
		"the capture could not be written fast enough": func() {
			for range 10000 {
				r.send("x", "00 A0")
			}
		},
	} {
		recording, err := r.Record(t.Context())
		r.must(err)
		spoil()
		for range recording.Entries { // the reason can be read once it is closed
		}
		if recording.Reason != want {
			t.Errorf("it ended because %q, want %q", recording.Reason, want)
		}
	}
}
