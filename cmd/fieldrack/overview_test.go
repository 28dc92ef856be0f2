package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
	"fieldrack/store"
)

// In watchedRack, far is the controller of real, which stands in for real equipment.
const watchedRack = `
id = "edit1"
name = "Edit <b>suite</b> 1"
device = [
  { id = "sw", model = "vs2016", port = [{ connector = "rs232", attach = "pty:sw" }] },
  { id = "dve", model = "dveous" },
  { id = "real", model = "vs2016", port = [{ connector = "rs232", attach = "cable:a" }] },
  { id = "far", name = "Router", model = "vs2016", mode = "remote", port = [{ connector = "rs232", attach = "cable:a" }] },
]`

type alarmSeen struct {
	ID             int64
	Device, Name   string
	AcknowledgedBy string `json:"acknowledged_by"`
}

func findAlarm(server *harness.Server, name string) (alarm alarmSeen, found bool) {
	var alarms []alarmSeen
	server.Do(http.MethodGet, "/api/v1/alarms", nil, &alarms)
	if i := slices.IndexFunc(alarms, func(a alarmSeen) bool { return a.Name == name }); i >= 0 {
		return alarms[i], true
	}
	return alarm, false
}

func awaitAlarm(t *testing.T, server *harness.Server, name string) (alarm alarmSeen) {
	t.Helper()
	harness.Eventually(t, "the alarm "+name+" stands", func() (found bool) {
		alarm, found = findAlarm(server, name)
		return found
	})
	return alarm
}

func awaitNoAlarm(t *testing.T, server *harness.Server, name string) {
	t.Helper()
	harness.Eventually(t, "the alarm "+name+" clears", func() bool {
		_, found := findAlarm(server, name)
		return !found
	})
}

func acknowledgePath(alarm alarmSeen) string {
	return fmt.Sprintf("/api/v1/alarms/%d/acknowledge", alarm.ID)
}

// expectHistory checks what a search finds, newest first, as "WHO OR PORT: TEXT".
func expectHistory(t *testing.T, server *harness.Server, query string, want ...string) {
	t.Helper()
	var page struct {
		Events []struct{ Who, Port, Text string }
	}
	server.Do(http.MethodGet, "/api/v1/history?"+query, nil, &page)
	var rows []string
	for _, event := range page.Events {
		rows = append(rows, event.Who+event.Port+": "+event.Text)
	}
	if !slices.EqualFunc(rows, want, strings.HasPrefix) {
		t.Errorf("the history for %s is %q, want %q", query, rows, want)
	}
}

// awaitWords waits until what a path answers holds all of some words.
func awaitWords(t *testing.T, server *harness.Server, path string, words ...string) {
	t.Helper()
	for _, wanted := range words {
		harness.Eventually(t, path+" holds "+wanted, func() bool {
			return strings.Contains(server.Try(http.MethodGet, path, nil).Body, wanted)
		})
	}
}

func unplugReal(server *harness.Server, unplugged bool) {
	server.Do(http.MethodPut, server.Rack("edit1").Device("real").Path+"/ports/rs232/faults",
		json.RawMessage(fmt.Sprintf(`{"unplugged": %t}`, unplugged)), nil)
}

func TestOverviewShowsAlarmsFirstAndSaysWhenItIsCutOff(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, watchedRack)
	page := server.Browse(harness.Desktop, "/overview")
	page.AwaitText(".rack-card h3", "Edit <b>suite</b> 1")
	server.Rack("edit1").Device("real").Press("input-7")
	page.AwaitText("[data-unit=far] .summary", "7")
	page.AwaitText("[data-unit=far] .foot", "Link up")

	server.Rack("edit1").Device("dve").Set("local", true)
	unplugReal(server, true)
	page.AwaitText("[data-unit=far] .foot", "✖ Link downheard")
	page.AwaitText("[data-unit=dve] .marks", "▲ local")
	page.Await(`document.querySelectorAll("[data-alarm=link-down]").length === 2`)
	page.AwaitText("#alarms li:first-child", "critical")

	page.Click("[data-alarm=local] button")
	page.AwaitText("#alarms li:last-child", "Acknowledgedby local at")
	page.Screenshot("overview")
	phone := server.Browse(harness.Phone, "/overview")
	phone.AwaitText("[data-alarm=local]", "Acknowledged")
	phone.Screenshot("overview-phone")
	if harness.Eval[bool](phone, `document.documentElement.scrollWidth > 390`) {
		t.Error("the overview is wider than a phone")
	}
	page.Click("#acknowledge-all")
	page.AwaitGone("[data-alarm=link-down] button")

	unplugReal(server, false)
	page.AwaitGone("[data-alarm=link-down]")
	page.AwaitText("#cleared", "Router (far): The link is down.")
	expectHistory(t, server, "kind=alarm&device=far",
		": Cleared (link-down) after ", "local: Acknowledged (link-down)",
		": Alarm (link-down): The link is down. (nothing is heard")

	server.Stop()
	page.AwaitText("#headline", "No connection to the server")
	page.Screenshot("overview-cut-off")
	server.Launch()
	page.AwaitText("#headline", "alarm")
	page.AwaitText("[data-alarm=local]", "Acknowledged") // a restart forgets no acknowledgement
	page.Click("[data-unit=sw]")
	page.AwaitElement(harness.Lit("sw", "input-1"))
}

func TestAlarmForNoiseOnAPort(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, watchedRack)
	wire := server.Rack("edit1").Device("sw").Open("rs232")
	harness.Eventually(t, "the noise raises an alarm", func() bool {
		wire.Exchange("FF FF 00 B0", "40 BA")
		alarm, _ := findAlarm(server, "error-rate-rs232")
		return alarm.Device == "sw"
	})
	server.Refused(http.MethodPost, "/api/v1/alarms/1/acknowledge", nil, http.StatusNotFound, "may have cleared")
	server.Refused(http.MethodPost, "/api/v1/alarms/all/acknowledge", nil, http.StatusBadRequest, "is a number")
}

func TestHistoryHasChangesButNoPollsAndOutlivesTheServer(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, watchedRack)
	sw := server.Rack("edit1").Device("sw")
	wire := sw.Open("rs232")
	wire.Exchange("00 84", "40 84")
	wire.Exchange("00 B0", "40 BA")
	sw.Press("off")
	server.Restart()
	expectHistory(t, server, "device=sw", "local: Pressed off", "rs232: ")
	expectHistory(t, server, "kind=server", ": Fieldrack started", ": Fieldrack stopped", ": Fieldrack started")
	server.Refused(http.MethodGet, "/api/v1/history?limit=1001", nil, http.StatusBadRequest, "from 1 to 1000")
}

func TestHistoryPageSearchesPagesAndExports(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, watchedRack)
	sw := server.Rack("edit1").Device("sw")
	sw.Do(http.MethodPut, sw.Path+"/labels/input-2", map[string]string{"text": "<i>Café</i>"}, nil)
	for i := range 112 {
		sw.Press(fmt.Sprint("input-", i%16+1))
	}
	page := server.Browse(harness.Desktop, "/history?rack=edit1&device=sw")
	page.AwaitText("#found", "The newest 100 rows")
	page.Click("#older")
	page.AwaitText("#found", "113 rows")
	page.AwaitGone("#older")

	page.Fill("[name=q]", "CAFÉ local")
	page.AwaitText("#found", "1 row.")
	page.AwaitText("#events", `Labelled input-2 "<i>Café</i>"`)
	page.Screenshot("history")
	link := harness.Eval[string](page, `document.querySelector("#export").getAttribute("href")`)
	export := server.Try(http.MethodGet, link, nil).Body
	if strings.Count(export, "\n") != 2 || !strings.Contains(export, `,edit1,sw,local,,"Labelled input-2 ""<i>Café`) {
		t.Errorf("the export is %q", export)
	}
	page.Choose("[name=kind]", "alarm")
	page.AwaitText("#found", "Nothing was found")
}

func TestMetricsFollowAPortAndABrowser(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, watchedRack)
	server.Rack("edit1").Device("sw").Open("rs232").Exchange("00 84", "40 84")
	server.Browse(harness.Phone, "/")
	const port = `{connector="rs232",device="sw",protocol="vs2016",rack="edit1"}`
	awaitWords(t, server, "/metrics",
		`fieldrack_link_up{device="far",mode="remote",model="vs2016",rack="edit1"} 1`,
		"fieldrack_reply_seconds_count"+port+" 1", "fieldrack_errors_total"+port+" 0",
		"fieldrack_dropped_symbols_total"+port+" 0",
		`fieldrack_late_fields_total{rack="edit1"}`, `fieldrack_tick_lateness_seconds{quantile="0.5"}`,
		"fieldrack_clients 1", "fieldrack_storage_failing 0", "go_goroutines",
	)
}

func TestAlarmForAUnitThatCannotStart(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, watchedRack)
	server.Stop()
	stored, err := store.Open(server.Data)
	if err != nil {
		t.Fatal(err)
	}
	unit := store.Unit{Rack: "edit1", Device: "sw", Model: "vs2016"}
	stored.Queue(store.Change{Unit: unit, Key: "memory", Value: []byte(`"unreadable"`)})
	if err := stored.Close(); err != nil {
		t.Fatal(err)
	}
	server.Launch()

	page := server.Browse(harness.Tablet, "/overview")
	page.AwaitText("[data-alarm=stopped]", "it could not start")
	page.AwaitText("[data-unit=sw] .marks", "stopped")
	page.Screenshot("stopped")
	awaitWords(t, server, "/metrics", `fieldrack_device_stopped{device="sw",rack="edit1"} 1`)
	if alarm, found := findAlarm(server, "link-down"); found {
		t.Errorf("one fault raised %+v too", alarm)
	}
}
