package traffic

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

func TestVerdicts(t *testing.T) {
	editor := func(protocol string) string {
		return unit("dve", "dveous", "editor", "attach = \"cable:edit\"\nprotocol = \""+protocol+"\"")
	}
	for name, test := range map[string]struct {
		units, hex string
		state      State
		code       string
		words      []string
	}{
		"all is well":      {sonyDeck, play, Accepted, "", nil},
		"nothing attached": {unit("sw", "vs2016", "rs232", ""), "", Nothing, "no-client", []string{"Nothing is attached"}},
		"alone on a cable": {sonyDeck, "", Nothing, "no-client", []string{"No other controller is on cable:edit"}},
		"nobody connected": {unit("sw", "vs2016", "rs232", `attach = "tcp-listen:127.0.0.1:0"`), "", Nothing, "no-client",
			[]string{"No program is connected to 127.0.0.1:"}},
		"bad checksum":    {sonyDeck, "20 01 22", Rejected, "garbled", []string{"20 01 22", "checksum is wrong"}},
		"undefined":       {sonyDeck, "20 7F 9F", Rejected, "refused", []string{"no such command"}},
		"another machine": {switcher, "02 84", Rejected, "address", []string{"Machine 3", "set to 1"}},
		"another address": {recorder, "BREAK 82 82 02 01 43 BC", Rejected, "address", []string{"8282", "set to 0x8280"}},
		"a neighbour's address": {switcher + strings.Replace(switcher, `"sw"`, `"sw2"`, 1) + "address = 3\n", "02 84",
			Rejected, "address", []string{"set to 1. Also on its line: sw2 at 3."}},
		"no BREAK": {recorder, "82 80 02 01 43 BC", Rejected, "break", []string{"No BREAK"}},
		"no marks": {unit("dve", "dveous", "linc", `attach = "cable:linc"`), "31 03 0A 00 41",
			Unfinished, "marks", []string{"control byte"}},
		"marks not set": {unit("tape", "studer-a820", "remote", `attach = "tcp-listen:127.0.0.1:0"`), "FF 00 00 82",
			Rejected, "break", []string{"marks = true"}},

		"Sony to ESbus":   {recorder, play + stateQuery, Rejected, "protocol", []string{"like Sony", "speaks Studer"}},
		"Sony to P-Bus":   {editor("pbus2"), play, Unfinished, "protocol", []string{"like Sony 9-pin (“Play”)"}},
		"Sony to SMPTE":   {editor("smpte"), stateQuery, Rejected, "protocol", []string{"like Sony 9-pin ("}},
		"Sony to VS-2016": {switcher, play + timeQuery, Rejected, "protocol", []string{"like Sony 9-pin ("}},
		"P-Bus to Sony":   {sonyDeck, "52 30 30 30 30 30 31 30 30 35 0D", Rejected, "protocol", []string{"Recall register 5"}},
		"ESbus to Sony":   {sonyDeck, "BREAK 82 80 02 01 43 BC", Rejected, "protocol", []string{"ESbus"}},
		"VS-2016 to Sony": {sonyDeck, "00 84", Rejected, "protocol", []string{"VS-2016", "select input 5"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, test.units)
			if test.hex != "" {
				r.send(test.hex)
			}
			r.wait(time.Second)
			r.expectVerdict(test.state, test.code, test.words...)
		})
	}
}

func TestNoiseIsSeldomTakenForAProtocol(t *testing.T) {
	r := newRig(t, sonyDeck)
	random := rand.New(rand.NewPCG(1, 2))
	var named []string
	for range 200 {
		noise := make([]devices.Symbol, 6+random.IntN(12))
		for i := range noise {
			noise[i] = devices.Symbol(random.IntN(256))
		}
		r.send(devices.FormatSymbols(noise))
		r.wait(2 * grudge)
		if causes := r.query(Query{}).Verdict.Causes; len(causes) > 0 && causes[0].Code == "protocol" {
			named = append(named, causes[0].Text)
		}
	}
	if len(named) > 4 {
		t.Errorf("%d of 200 were named:\n%s", len(named), strings.Join(named, "\n"))
	}
}

func TestLocalModeIsNamedWhilePollsAreAnswered(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.look()
	r.must(r.rack.Control(t.Context(), "test", "dve", "local", "set", []byte("true")))
	r.send(play)
	r.poll(maxEvidence)
	r.expectVerdict(Mixed, "local", "in local")
	if causes := r.look().Verdict.Causes; !strings.Contains(causes[1].Text, "“Play” was refused") {
		t.Errorf("got %+v", causes)
	}

	r.must(r.rack.Control(t.Context(), "test", "dve", "local", "set", []byte("false")))
	r.send(play)
	r.expectVerdict(Accepted, "")
}

func TestAMendedFaultIsSoonForgotten(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.send("20 01 22", play)
	r.expectVerdict(Mixed, "garbled")
	r.wait(lately)
	r.send(stop)
	r.expectVerdict(Accepted, "")
	r.wait(time.Minute)
	if summary := r.look().Verdict.Summary; summary != "Received and accepted. Nothing has come for 60 s." {
		t.Errorf("got %q", summary)
	}
}

func TestFaultsAreNamedAtBothEndsOfACable(t *testing.T) {
	r := newRig(t, sonyDeck+inMode("remote", unit("desk", "dveous", "editor", `attach = "cable:edit"`)))
	r.fault(engine.Faults{Unplugged: true})
	r.expectVerdict(Down, "fault", "this port: unplugged")

	r.device = "desk"
	r.look()
	r.wait(2 * lately)
	r.expectVerdict(Unanswered, "fault", "(editor), on the same line: unplugged")
	silent := r.query(Query{Show: Trouble, Limit: 100}).Rows
	if len(silent) != 1 || silent[0].Outcome != "unanswered" || silent[0].Count < 2 {
		t.Errorf("got\n%s", sketches(silent))
	}
}

func TestAPortThatIsDownSaysWhy(t *testing.T) {
	r := newRig(t, unit("sw", "vs2016", "rs232", "attach = 'serial:"+t.TempDir()+"/missing'"))
	r.expectVerdict(Down, "down", "missing")
}
