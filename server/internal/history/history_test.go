package history

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/store"
)

type rig struct {
	*Recorder

	t   testing.TB
	now time.Time
}

func newRig(t testing.TB) *rig {
	t.Helper()
	r := &rig{t: t, now: time.Date(2026, 3, 1, 9, 0, 0, 0, time.UTC)}
	db, err := store.Open(t.TempDir())
	r.must(err)
	t.Cleanup(func() { r.must(db.Close()) })
	r.Recorder, err = Open(t.Context(), Options{
		Store: db, Private: func(id string) bool { return id == "practice" },
		Now: func() time.Time { return r.now }, Log: slog.New(slog.DiscardHandler),
	})
	r.must(err)
	return r
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) after(d time.Duration, who, port, text string) {
	r.now = r.now.Add(d)
	r.Record(engine.Event{Rack: "edit1", Device: "dve", Who: who, Port: port, Text: text})
}

// expect checks the texts that a search finds, through all of its pages.
func (r *rig) expect(query string, want ...string) {
	r.t.Helper()
	values, err := url.ParseQuery(query)
	r.must(err)
	filter, err := parseFilter(values)
	r.must(err)
	var texts []string
	for more := true; more; more = filter.Before != 0 {
		page, err := r.Search(r.t.Context(), filter, 2)
		r.must(err)
		for _, row := range page.Events {
			texts = append(texts, strings.TrimSuffix(fmt.Sprintf("%s ×%d", row.Text, row.Count), " ×1"))
		}
		filter.Before = page.Next
	}
	if !slices.Equal(texts, want) {
		r.t.Errorf("%q found %q, want %q", query, texts, want)
	}
}

func TestASearchFindsTheSameBeforeAndAfterSaving(t *testing.T) {
	r := newRig(t)
	r.after(time.Hour, "Régie", "", `Labelled input-1 "CAFÉ 100%"`)
	r.after(time.Hour, "", "editor", "Play")
	r.Record(engine.Event{Rack: "practice", Text: "Pressed stop"})
	r.after(24*time.Hour, "dubbing", "", "Pressed play")
	r.Note(Alarm, engine.Event{Rack: "edit2", Text: "two\nlines\x00"})
	for range 2 {
		r.expect("", "two lines ", "Pressed play", "Play", `Labelled input-1 "CAFÉ 100%"`)
		r.expect("q=PLAY", "Pressed play", "Play")
		r.expect("q=play+editor", "Play")
		r.expect("q=cafe%CC%81+RÉGIE", `Labelled input-1 "CAFÉ 100%"`)
		r.expect("q=%25", `Labelled input-1 "CAFÉ 100%"`)
		r.expect("q=pl_y")
		r.expect("q='+OR+1=1+--")
		r.expect("kind=alarm", "two lines ")
		r.expect("rack=edit1&device=dve&from=2026-03-02", "Pressed play")
		r.expect("from=2026-03-01T12:00:00+01:00&to=2026-03-01", "Play")
		r.save(t.Context())
	}
	if len(r.unsaved) != 0 {
		t.Errorf("%d rows are unsaved", len(r.unsaved))
	}
}

func TestABurstIsOneRowEvenAcrossSaves(t *testing.T) {
	r := newRig(t)
	for i := range 300 {
		r.after(8*time.Millisecond, "gallery", "", fmt.Sprint("Set tbar to ", i))
		r.after(8*time.Millisecond, "", "editor", fmt.Sprintf("Jog %.1f", float64(i-100)/10))
		if i%100 == 4 {
			r.save(t.Context())
		}
	}
	r.after(time.Second, "gallery", "", "Set tbar to 7")
	for range 2 {
		r.expect("", "Set tbar to 7", "Jog -10.0 … Jog 19.9 ×300", "Set tbar to 0 … Set tbar to 299 ×300")
		r.save(t.Context())
	}
}

func TestQuickCutsAreNotFolded(t *testing.T) {
	r := newRig(t)
	var want []string
	for i := range 16 {
		want = slices.Insert(want, 0, fmt.Sprint("Pressed input-", i+1))
		r.after(time.Millisecond, "gallery", "", want[0])
	}
	for i := range 9 {
		want = slices.Insert(want, 0, fmt.Sprint("Input ", i+1))
		r.after(time.Millisecond, "", "rs232", want[0])
	}
	r.expect("", want...)
}

func TestAFloodIsBoundedCountedAndLeavesRoomForAlarms(t *testing.T) {
	r := newRig(t)
	for range queueLength + 3 {
		r.after(0, "", "editor", "Stop")
	}
	r.save(t.Context())
	r.expect("", "3 events were not recorded, since they came faster than they could be saved", "Stop ×2048")

	for range maxUnsaved + 5 { // with nothing saved, as on a full disk
		r.after(time.Second, "", "editor", "Play")
		r.drain()
	}
	r.Note(Alarm, engine.Event{Text: "Storage is failing"})
	if r.expect("kind=alarm", "Storage is failing"); r.Dropped() != 8 || len(r.unsaved) != maxUnsaved+1 {
		t.Errorf("%d were dropped and %d are held", r.Dropped(), len(r.unsaved))
	}
}

func TestRetentionByAgeAndByCount(t *testing.T) {
	r := newRig(t)
	for _, text := range []string{"a", "b", "c", "d"} {
		r.after(31*24*time.Hour, "gallery", "", text)
		r.save(t.Context())
	}
	r.expect("", "d", "c", "b")
	r.must(r.options.Store.PruneEvents(t.Context(), time.Time{}, 2))
	r.expect("", "d", "c")
}

func TestTheExportHoldsEveryPageAndNoFormula(t *testing.T) {
	r := newRig(t)
	for i := range maxLimit {
		r.after(0, "gallery", "", fmt.Sprint("Pressed ", i))
	}
	r.after(0, "@gallery", "", `=SUM(A1,"B")`)
	r.after(0, "+gallery", "", "\t-1")
	reply := httptest.NewRecorder()
	_, err := r.export(&api.Request{Request: httptest.NewRequest(http.MethodGet, "/", nil), Writer: reply})
	r.must(err)
	const start = "2026-03-01T09:00:00.000Z,2026-03-01T09:00:00.000Z,1,change,edit1,dve,"
	want := "\uFEFFtime,until,count,kind,rack,device,who,port,text\n" +
		start + "'+gallery,,' -1\n" + start + `'@gallery,,"'=SUM(A1,""B"")"` + "\n"
	if text := reply.Body.String(); !strings.HasPrefix(text, want) || strings.Count(text, "\n") != maxLimit+3 {
		t.Errorf("the export has %d lines, and begins\n%.400s", strings.Count(text, "\n"), text)
	}
}

var badSearches = map[string]string{
	"q=" + strings.Repeat("x", 201): "at most 200",
	"kind=poll":                     "change, alarm or server",
	"from=yesterday":                "from must be a time",
	"from=2026-03-05&to=2026-03-01": "ends before it begins",
	"before=-1":                     "whole number",
}

func TestABadSearchNamesItsFault(t *testing.T) {
	for query, want := range badSearches {
		values, _ := url.ParseQuery(query)
		if _, err := parseFilter(values); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: %v, want %q", query, err, want)
		}
	}
}

func FuzzParseFilter(f *testing.F) {
	for query := range badSearches {
		f.Add(query)
	}
	f.Fuzz(func(t *testing.T, query string) {
		values, _ := url.ParseQuery(query)
		if _, err := parseFilter(values); err != nil && !errors.Is(err, devices.ErrBadInput) {
			t.Errorf("the server took the blame: %v", err)
		}
	})
}

// BenchmarkSearch is the worst case: a full history, and a word that is in no row.
func BenchmarkSearch(b *testing.B) {
	r := newRig(b)
	for i := range KeptRows {
		if r.after(time.Second, "", "editor", fmt.Sprint("Cue up with data ", i)); i%queueLength == 0 {
			r.save(b.Context())
		}
	}
	r.save(b.Context())
	for b.Loop() {
		r.expect("q=absent")
	}
}
