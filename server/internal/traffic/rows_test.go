package traffic

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
	"fieldrack/server/internal/engine"
)

const (
	play       = "20 01 21"
	stop       = "20 00 20"
	ack        = "10 01 11"
	typeQuery  = "00 11 11"
	typeReply  = "12 11 F0 06 19"
	timeQuery  = "61 0C 01 6E"
	stateQuery = "61 20 03 84"
)

func TestARowHasWordsTimeAndField(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.send("24 31 12 15 00 00 7C") // before anyone looks
	row := r.expectRows("24 31 12 15 00 00 7C (obeyed) > " + ack)[0]
	if row.Text != "Cue up 00:00:15:12" || row.Field != 59 || row.RackUS != 1e6 || row.Origin != "received" ||
		row.Direction != devices.ToUnit || row.Reply.Origin != "sent" || row.Reply.Direction != devices.FromUnit {
		t.Errorf("got %+v with %+v", row, row.Reply)
	}
}

func TestReportsFindTheirMessages(t *testing.T) {
	for name, test := range map[string]struct {
		units  string
		pieces []string
		rows   []string
	}{
		"several in one read": {sonyDeck, []string{play + " 20 7F 9F 20 00 21 " + typeQuery}, []string{
			"20 01 21 (obeyed) > 10 01 11", "20 7F 9F (refused) > 11 12 01 24", "20 00 21 (garbled) > 11 12 04 27",
			"00 11 11 (answered) > " + typeReply,
		}},
		"one that stops short": {sonyDeck, []string{"20 01", play}, []string{
			"20 01 (garbled) > 11 12 80 A3", "20 01 21 (obeyed) > 10 01 11",
		}},
		"split between reads": {switcher, []string{"00", "84 02", "84"}, []string{"00 84 (obeyed) > 40 84", "02 84 (ignored)"}},
		"broken by the next":  {switcher, []string{"00 00 84"}, []string{"00 (garbled)", "00 84 (obeyed) > 40 84"}},
		"sent the wrong way":  {switcher, []string{"40 84"}, []string{"40 84 (refused)"}},
		"some with no report": {recorder, []string{"BREAK 82 80 02 01 43 BC BREAK 82 82 02 01 43 BC"}, []string{
			"BREAK 82 80", "02 01 43 BC (obeyed) > 04", "BREAK 82 82 (ignored)", "02 01 43 BC (ignored)",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, test.units)
			r.send(test.pieces...)
			r.expectRows(test.rows...)
		})
	}
}

func TestHalfAMessageIsShownWhileTheUnitWaits(t *testing.T) {
	r := newRig(t, switcher)
	r.send("00")
	r.wait(time.Second)
	r.expectRows("00")
	r.expectVerdict(Unfinished, "")
	r.send("84")
	r.expectRows("00 84 (obeyed) > 40 84")
}

func TestDelayedRepliesFindTheirRequests(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.fault(engine.Faults{Delay: 70})
	r.look()
	r.send(typeQuery, play+" "+stop, typeQuery)
	r.wait(time.Second)
	rows := r.expectRows(
		"00 11 11 (answered) > "+typeReply, "20 01 21 (obeyed) > "+ack,
		"20 00 20 (obeyed) > "+ack, "00 11 11 (answered) > "+typeReply)
	for _, row := range rows {
		if *row.ReplyUS != 70_000 {
			t.Errorf("%s took %d µs, want 70 ms", row.Text, *row.ReplyUS)
		}
	}
}

func TestALostReplyDoesNotShiftTheRest(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.fault(engine.Faults{Lose: 100})
	r.send(play)
	r.fault(engine.Faults{Split: 5, Pace: true})
	r.send(typeQuery)
	r.expectRows("20 01 21 (obeyed)", "00 11 11 (answered) > "+typeReply)
}

func TestAReportNobodyAskedForIsNoReply(t *testing.T) {
	r := newRig(t, switcher)
	r.send("02 84")
	r.must(r.rack.Control(t.Context(), "test", "sw", "input-2", "", nil))
	r.expectRows("02 84 (ignored)", "40 81")
}

func (r *rig) poll(times int) {
	for range times {
		r.send(timeQuery, stateQuery)
	}
}

func counts(rows []Row) (counts []int) {
	for _, row := range rows {
		counts = append(counts, row.Count)
	}
	return counts
}

func TestAlternatingPollsFoldWhileTimeCodeRolls(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.look()
	r.send(play)
	r.poll(30)
	r.send(play, play, "61 0C 01 6F", "61 0C 01 6F")
	r.poll(5)
	rows := r.look().Rows
	if !slices.Equal(counts(rows), []int{1, 30, 30, 1, 1, 1, 1, 5, 5}) || !strings.Contains(rows[1].Reply.Text, "00:00:01:") {
		t.Errorf("got\n%s", sketches(rows))
	}
}

func TestAChangeOfStatusStartsANewRun(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.look()
	r.send(play)
	r.poll(30)
	r.must(r.rack.Control(t.Context(), "test", "dve", "stop", "", nil))
	r.poll(30)
	if rows := r.look().Rows; !slices.Equal(counts(rows), []int{1, 31, 30, 30, 29}) {
		t.Errorf("got\n%s", sketches(rows))
	}
}

func TestLostRepliesAreCountedApartFromGoodOnes(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.fault(engine.Faults{Lose: 50, Seed: 7})
	r.send(slices.Repeat([]string{typeQuery}, 40)...)
	r.wait(2 * time.Second)
	rows := r.look().Rows
	if len(rows) != 2 || rows[0].Count+rows[1].Count != 40 || (rows[0].Reply == nil) == (rows[1].Reply == nil) {
		t.Errorf("got\n%s", sketches(rows))
	}
}

// Whatever the protocol, and at either end, a line that is only polled gains no rows.
func TestEveryRemoteUnitsPollsFold(t *testing.T) {
	for _, model := range catalog.Models() {
		for _, connector := range model.Connectors {
			for _, protocol := range connector.Followed {
				if model.Modes[devices.Remote] != nil {
					t.Run(model.Name+"/"+protocol.Name, func(t *testing.T) {
						keys := fmt.Sprintf("attach = \"cable:line\"\nprotocol = %q", protocol.Name)
						expectPollsToFold(t, unit("real", model.Name, connector.Name, keys)+
							inMode("remote", unit("desk", model.Name, connector.Name, keys)))
					})
				}
			}
		}
	}
}

func expectPollsToFold(t *testing.T, units string) {
	t.Helper()
	r := newRig(t, units)
	for _, r.device = range []string{"real", "desk"} {
		var views [3]View
		for i := range views {
			for range 50 {
				r.wait(100 * time.Millisecond)
			}
			views[i] = r.look()
		}
		before, after := views[1].Rows, views[2].Rows
		folded := slices.ContainsFunc(after, func(row Row) bool { return row.Count > 1 && row.Reply != nil })
		if len(after) != len(before) || !folded {
			t.Errorf("at %s, %d rows became\n%s", r.device, len(before), sketches(after))
		}
		r.expectVerdict(Accepted, "")
	}
}

func TestLINCPollsOfEveryAddressShareARow(t *testing.T) {
	r := newRig(t, lincLine)
	r.look()
	for range 20 {
		r.wait(100 * time.Millisecond)
	}
	view := r.look()
	run := r.query(Query{From: view.Next, Limit: 100}).Rows
	if len(view.Rows) > 30 || len(run) > 5 || slices.Max(counts(run)) < 500 || view.Dropped > 0 {
		t.Errorf("got\n%s", sketches(view.Rows))
	}
	r.expectVerdict(Accepted, "")
}

func TestATapShowsBothSides(t *testing.T) {
	r := newRig(t, switcher+inMode("tap", unit("tap", "vs2016", "rs232", `attach = "cable:sw"`)))
	r.send("00 84")
	r.device = "tap"
	rows := r.look().Rows
	if len(rows) != 1 || rows[0].Hex != "00 84" || rows[0].Reply.Hex != "40 84" || rows[0].Reply.Origin != "received" {
		t.Errorf("got\n%s", sketches(rows))
	}
}

func TestQueries(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.send(play, typeQuery, "20 00 21", stop)
	for name, test := range map[string]struct {
		query   Query
		ids     []uint64
		skipped uint64
	}{
		"latest":     {Query{Limit: 2}, []uint64{3, 4}, 2},
		"a range":    {Query{Limit: 9, From: 2, Before: 4}, []uint64{2, 3}, 0},
		"commands":   {Query{Limit: 9, Show: Commands}, []uint64{1, 3, 4}, 0},
		"trouble":    {Query{Limit: 9, Show: Trouble}, []uint64{3}, 0},
		"words":      {Query{Limit: 9, Filter: "PLAY"}, []uint64{1}, 0},
		"a reason":   {Query{Limit: 9, Filter: "checksum wrong"}, []uint64{3}, 0},
		"reply hex":  {Query{Limit: 9, Filter: "f006"}, []uint64{2}, 0},
		"spaced hex": {Query{Limit: 9, Filter: "20 00 20"}, []uint64{4}, 0},
		"minus":      {Query{Limit: 9, Filter: "obeyed -play"}, []uint64{4}, 0},
	} {
		view := r.query(test.query)
		var ids []uint64
		for _, row := range view.Rows {
			ids = append(ids, row.ID)
		}
		if !slices.Equal(ids, test.ids) || view.Skipped != test.skipped {
			t.Errorf("%s: got rows %v and %d skipped, want %v and %d", name, ids, view.Skipped, test.ids, test.skipped)
		}
	}
}

func TestAFloodIsBoundedAndCounted(t *testing.T) {
	const inARead = 300
	r := newRig(t, sonyDeck)
	r.look()
	flood := strings.Repeat(stop+" ", inARead)
	for range 40 {
		r.send(flood)
	}
	view := r.query(Query{From: 1, Limit: 2 * MaxRows})
	if len(view.Rows) != MaxRows || view.Expired != 40*inARead-MaxRows || view.Skipped != view.Expired || view.Dropped != 0 {
		t.Errorf("got %d rows, %d expired, %d skipped, %d dropped", len(view.Rows), view.Expired, view.Skipped, view.Dropped)
	}
	for range 40 {
		r.inject(devices.ToUnit, flood) // and nothing reads the ring
	}
	r.send(play)
	view = r.look()
	marked := slices.ContainsFunc(view.Rows, func(row Row) bool { return strings.Contains(row.Text, "were dropped") })
	if view.Dropped == 0 || !marked || sketch(view.Rows[len(view.Rows)-1]) != "20 01 21 (obeyed) > "+ack {
		t.Errorf("%d were dropped, marked: %v, and the last row is %+v", view.Dropped, marked, view.Rows[len(view.Rows)-1])
	}
}

func TestTheLogFollowsAPortThatIsReplaced(t *testing.T) {
	r := newRig(t, sonyDeck)
	r.send(play)
	first := r.look()
	r.apply(unit("dve", "dveous", "editor", "attach = \"cable:edit\"\nprotocol = \"smpte\""))
	r.expectVerdict(Nothing, "no-client")
	r.send("BREAK 82 81")
	title := r.rack.Spec().Devices[0].Ports[0].Protocol.Title
	r.expectRows("20 01 21 (obeyed) > "+ack, "The port was set up anew: "+title+", 38400 8E1",
		"BREAK 82 81 (answered) > 07")
	if r.look().Log != first.Log {
		t.Error("the log started afresh")
	}

	r.apply(switcher)
	r.wait(time.Second)
	if _, err := r.watches.Look(r.rack, "dve", "editor", Query{}); !errors.Is(err, engine.ErrNotFound) {
		t.Errorf("a device that has gone gives %v", err)
	}
	r.engine.Remove("test")
	r.device, r.connector = "sw", "rs232"
	_, _ = r.watches.Look(r.rack, r.device, r.connector, Query{}) // a dead rack must not be followed for ever
}

func TestDecodingStopsWhenNobodyLooks(t *testing.T) {
	r := newRig(t, sonyDeck)
	first := r.look()
	r.watches.sweep(time.Now().Add(2 * linger))
	if len(r.watches.watches) != 0 || r.look().Log == first.Log {
		t.Error("the watch went on")
	}
}

// However its symbols are split and spoiled, all that crosses a port is in some row.
func FuzzEverySymbolIsInARow(f *testing.F) {
	racks := []string{sonyDeck, recorder, switcher, unit("box", "smartbox", "serial", `attach = "cable:box"`)}
	for i := range racks {
		f.Add(uint8(i), uint8(i), []byte("\x20\x01\x21\x00\x84\x82\x80\x02\x01\x43\xBC\xFF\x20"))
	}
	f.Fuzz(func(t *testing.T, rack, size uint8, data []byte) {
		r := newRig(t, racks[int(rack)%len(racks)])
		r.look()
		w := r.watches.watches[0]
		emit, seen := w.log.reader.emit, 0
		w.log.reader.emit = func(m *message) { seen += len(m.Symbols); emit(m) }
		for piece := range slices.Chunk(data[:min(len(data), 200)], int(size)+1) {
			r.send(devices.FormatSymbols(devices.AppendBytes(nil, piece...)))
		}
		r.wait(waitingSilence)
		r.wait(waitingSilence)
		view := r.look()
		for _, m := range w.log.reader.unfinished() {
			seen += len(m.Symbols)
		}
		if crossed := view.Port.Counters.Received + view.Port.Counters.Sent; uint64(seen) < crossed {
			t.Errorf("%d symbols crossed, and %d are in messages", crossed, seen)
		}
	})
}

func TestARequestAndItsReplyAreALineEach(t *testing.T) {
	at := time.Date(2024, 5, 6, 7, 8, 9, 1000, time.UTC)
	row := Row{ID: 7, Count: 3, ReplyUS: new(int64(1250)), Reply: &Message{Time: at, Hex: ack, Text: "ACK"}}
	row.Message = Message{Time: at, RackUS: 1_500_000, Field: 89, Origin: "received", Direction: devices.ToUnit, Hex: play,
		Text: "Play", Outcome: "refused", Reason: "local"}
	records := Records([]Row{row})
	want := "7|2024-05-06T07:08:09.000001Z|1.500000|89|received|to-unit|20 01 21|Play|3||refused|local"
	if len(records) != 3 || strings.Join(records[1], "|") != want || records[2][0] != "7" || records[2][9] != "1.250" {
		t.Errorf("got %q", records)
	}
}

// BenchmarkExchange is the engine's and the log's work for one exchange.
func BenchmarkExchange(b *testing.B) {
	for name, hex := range map[string]string{"polls": timeQuery, "commands": stop} {
		b.Run(name, func(b *testing.B) {
			r := newRig(b, sonyDeck)
			r.look()
			symbols, _ := devices.ParseSymbols(hex)
			for i := 0; b.Loop(); i++ {
				r.must(r.rack.Inject(b.Context(), "test", r.device, r.connector, devices.ToUnit, symbols))
				if i%200 == 0 {
					r.wait(readEvery)
				}
			}
		})
	}
}
