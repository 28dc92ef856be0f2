package main

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const (
	overviewAPI = "/api/v1/overview"
	emptyRack   = `id = "hq"`
)

func yorkIs(presence string) string {
	return fmt.Sprintf(`"name":"york","local":false,"presence":%q`, presence)
}

func TestSitesShowOnAnotherOverviewWithReadOnlyPanels(t *testing.T) {
	t.Parallel()
	broker := startMosquitto(t)
	york, hub := broker.site("york", watchedRack), broker.site("hub", emptyRack)
	york.Rack("edit1").Device("dve").Set("local", true)
	overview := hub.Browse(harness.Desktop, "/overview")
	overview.AwaitText("[data-site=york] .presence", "Online")
	overview.AwaitText("[data-alarm=local]", "york · Edit <b>suite</b> 1")
	york.Do(http.MethodPost, acknowledgePath(awaitAlarm(t, york, "local")), nil, nil)
	overview.AwaitText("[data-alarm=local]", "Acknowledgedby local")

	panels := hub.Browse(harness.Desktop, "/sites/york/racks/edit1")
	sw := york.Rack("edit1").Device("sw")
	sw.Open("rs232").Exchange("00 88", "40 88")
	panels.AwaitElement(harness.Lit("sw", "input-9"))
	panels.Click(harness.Control("sw", "input-2"))
	panels.AwaitRefusal("read-only")
	sw.Expect("state.input", 9)
	hub.Refused(http.MethodDelete, "/api/v1/sites/york", nil, http.StatusConflict, "offline")

	york.Kill()
	panels.AwaitText("#offline", "Site york is offline: its connection to the broker was lost. The panels are")
	panels.AwaitElement("#rack[data-offline]")
	panels.Screenshot("site-offline-panels")
	overview.AwaitText("[data-site=york] .presence", "Offline")
	overview.AwaitText("[data-alarm=site-offline]", "Site york is offline")
	overview.Screenshot("site-offline")

	york.Launch()
	panels.AwaitGone("#offline")
	sw.Press("input-3")
	panels.AwaitElement(harness.Lit("sw", "input-3"))

	york.Stop()
	overview.AwaitText("[data-site=york] header", "its server was stopped")
	overview.Click("[data-forget]")
	overview.Click("dialog .danger")
	overview.AwaitGone("[data-site=york]")
	if left := broker.retained("fieldrack/york/#"); left != "" {
		t.Errorf("the broker still holds %s", left)
	}
}

func TestSitesDrawEveryPanelOfTheDemoRack(t *testing.T) {
	t.Parallel()
	broker := startMosquitto(t)
	york, hub := broker.site("york", ""), broker.site("hub", emptyRack)
	awaitWords(t, hub, overviewAPI, yorkIs("online"))
	page := hub.Browse(harness.Desktop, "/sites/york/racks/demo") // an error in any panel's script fails the test
	york.Rack("demo").Device("a820").Press("play")
	page.AwaitElement(harness.Lit("a820", "play"))
	page.Screenshot("site-demo")
	if all := broker.retained("fieldrack/york/#"); strings.Contains(all, york.Dir) || strings.Contains(all, "/dev/") {
		t.Errorf("a path of the host was published:\n%s", all)
	}
	tablet := hub.Browse(harness.Tablet, "/overview")
	tablet.AwaitText("[data-site=york] [data-unit=a820] .summary", "Play")
	tablet.Screenshot("site-demo-overview")
}

func TestSitesTopicsAreAsDocumentedAndClearedWhenTheirSubjectGoes(t *testing.T) {
	t.Parallel()
	broker := startMosquitto(t)
	broker.publish("fieldrack/york/racks/old/devices/vtr", `{"left": "by an earlier run"}`)
	const unplugged = `{ id = "gone", model = "vs2016", port = [{ connector = "rs232", attach = "serial:secret/tty" }] },`
	york := broker.site("york", strings.Replace(watchedRack, "device = [", "device = [\n"+unplugged, 1))
	york.Rack("edit1").Device("sw").Press("input-5")
	broker.awaitRetained("fieldrack/york/status", `{"online":true}`)
	broker.awaitRetained("fieldrack/york/racks/edit1/devices/sw", `"state":{"input":5`)
	broker.awaitRetained("fieldrack/york/alarms", `"rack":"edit1","device":"gone","name":"link-down"`)
	if all := broker.retained("fieldrack/#"); strings.Contains(all, "secret") || strings.Contains(all, "racks/old") {
		t.Errorf("the broker holds:\n%s", all)
	}

	york.Do(http.MethodPut, york.Rack("edit1").Path+"/file", watchedRack, nil)
	harness.Eventually(t, "the unit's topics are cleared", func() bool {
		return broker.retained("fieldrack/york/racks/edit1/devices/gone/#") == ""
	})
	york.Do(http.MethodPost, "/api/v1/rack-files", emptyRack, nil)
	york.Do(http.MethodDelete, york.Rack("edit1").Path, nil, nil)
	harness.Eventually(t, "the rack's topics are cleared", func() bool {
		return broker.retained("fieldrack/york/racks/edit1/#") == ""
	})

	broker.publish("fieldrack/york/status", `{"online":false,"reason":"lost"}`) // the late will of an earlier connection
	broker.awaitRetained("fieldrack/york/status", `{"online":true}`)
	york.Kill()
	broker.awaitRetained("fieldrack/york/status", `{"online":false,"reason":"lost"}`)
}

func TestSitesHealAfterTheBrokerRestarts(t *testing.T) {
	t.Parallel()
	broker := startMosquitto(t)
	york, hub := broker.site("york", watchedRack), broker.site("hub", emptyRack)
	awaitWords(t, hub, overviewAPI, yorkIs("online"))
	broker.stop()
	awaitWords(t, hub, overviewAPI, yorkIs("unknown"))
	york.Rack("edit1").Device("sw").Open("rs232").Exchange("00 8B", "40 8B")
	awaitAlarm(t, hub, "broker")

	broker.start()
	awaitWords(t, hub, overviewAPI, yorkIs("online"), "Input 12")
	broker.awaitRetained("fieldrack/york/racks/edit1", `"model":"dveous"`)
	awaitNoAlarm(t, hub, "broker")
	expectHistory(t, hub, "q=site-offline")
}

func TestSitesNeedNoAnswerFromTheBrokerToStartServeAndStop(t *testing.T) {
	t.Parallel()
	mute, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer mute.Close()
	server := harness.Start(t, watchedRack, "--mqtt", "mqtt://"+mute.Addr().String(), "--site", "york")
	server.Rack("edit1").Device("sw").Open("rs232").Exchange("00 84", "40 84")
	server.Stop()
	if strings.Contains(server.Output.String(), "connected to") {
		t.Errorf("the server printed:\n%s", server.Output)
	}
}

func TestSitesSignInAndNeverShowThePassword(t *testing.T) {
	t.Parallel()
	users := filepath.Join(t.TempDir(), "users")
	runMosquittoTool(t, "mosquitto_passwd", "-b", "-c", users, "gallery", "hush/1")
	broker := startMosquitto(t, "password_file "+users)
	right := harness.Start(t, emptyRack, "--mqtt", "mqtt://gallery:hush%2F1@"+broker.address(), "--site", "york")
	wrong := harness.Start(t, emptyRack, "--mqtt", "mqtt://gallery:hush2@"+broker.address(), "--site", "bath")
	awaitWords(t, right, "/metrics", "fieldrack_mqtt_connected 1")
	awaitWords(t, wrong, overviewAPI, "not Authorized")
	unescaped := "mqtt://gallery:hush/1@" + broker.address()
	refusal, status := harness.Run(t, "", "--listen", "127.0.0.1:0", "--data", t.TempDir(), "--mqtt", unescaped)
	shown := refusal + right.Output.String() + wrong.Output.String() +
		wrong.Try(http.MethodGet, overviewAPI, nil).Body + wrong.Try(http.MethodGet, "/api/v1/history", nil).Body
	if status == 0 || !strings.Contains(refusal, "%2F") || strings.Contains(shown, "hush") {
		t.Errorf("the status was %d, and this was shown:\n%s", status, shown)
	}
}

func TestSitesOfOneNameRaiseAnAlarmAndNonsenseIsCounted(t *testing.T) {
	t.Parallel()
	broker := startMosquitto(t)
	broker.publish("fieldrack/bath/status", "not JSON")
	first := broker.site("york", emptyRack)
	broker.site("york", emptyRack)
	awaitAlarm(t, first, "site-name")
	awaitWords(t, first, "/metrics", "fieldrack_mqtt_ignored_total 1", `fieldrack_sites{presence="offline"} 0`)
}

func TestSitesFlagsAreRefusedBeforeAnythingIsStored(t *testing.T) {
	t.Parallel()
	for flag, words := range map[string]string{"--mqtt=http://127.0.0.1": "--mqtt takes", "--site=a/b": "a site's name"} {
		data := t.TempDir()
		output, status := harness.Run(t, "", "--listen", "127.0.0.1:0", "--data", data, flag)
		if made, err := os.ReadDir(data); status != 1 || !strings.Contains(output, words) || err != nil || len(made) > 0 {
			t.Errorf("%s exited with %d, made %v (%v), and said %q", flag, status, made, err, output)
		}
	}
}
