package sites

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/overview"
	"fieldrack/server/internal/racks"
	"fieldrack/web"
)

const (
	layout = `{"name": "Edit 1", "standard": "pal", "devices": [{"id": "sw", "model": "vs2016", "mode": "remote"}]}`
	state  = `{"summary": "Input 5", "link": "up", "field": 1000, "state": {"input": 5}}`
	pulse  = `{"time": "2026-03-01T09:00:00Z", "racks": ["edit1"]}`
	will   = `{"online": false, "reason": "lost"}`
)

// rig follows a site called york, on a stepped clock.
type rig struct {
	*Directory

	t     testing.TB
	clock time.Time
	mute  bool // the broker does not answer
}

func newRig(t testing.TB) *rig {
	t.Helper()
	r := &rig{t: t, clock: time.Date(2026, 3, 1, 9, 0, 0, 0, time.UTC)}
	r.Directory = newDirectory(catalog.Models(), func() time.Time { return r.clock })
	r.brokerAnswered()
	r.hear("racks/edit1/devices/sw", state)
	r.hear("racks/edit1", layout)
	r.hear("pulse", pulse)
	r.hear("status", `{"online": true}`)
	return r
}

func (r *rig) try(text, payload string, retained bool) error {
	r.t.Helper()
	t, ok := parseTopic("fieldrack/" + text)
	if !ok {
		r.t.Fatalf("%s is no topic", text)
	}
	return r.take(t, []byte(payload), retained)
}

func (r *rig) hear(text, payload string) {
	r.t.Helper()
	if err := r.try("york/"+text, payload, false); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) after(d time.Duration, want overview.Presence) {
	r.t.Helper()
	for range d / time.Second {
		if r.clock = r.clock.Add(time.Second); !r.mute {
			r.brokerAnswered()
		}
	}
	if site := r.Sites()[0]; site.Presence != want || (len(r.offlineSites()) > 0) != (want == overview.Offline) {
		r.t.Fatalf("the site is %s (%s), want %s", site.Presence, site.Reason, want)
	}
}

// draw renders what a browser would be sent.
func (r *rig) draw() {
	r.t.Helper()
	if _, err := json.Marshal(r.Sites()); err != nil {
		r.t.Fatal(err)
	}
	for _, s := range r.sites {
		if _, err := json.Marshal(s.alarms); err != nil {
			r.t.Fatal(err)
		}
		for _, rack := range s.orderedRacks() {
			if err := web.RackPage(web.Frame{}, *rack.layout).Render(r.t.Context(), io.Discard); err != nil {
				r.t.Fatal(err)
			}
			for _, id := range rack.DeviceIDs() {
				if device, err := rack.Device(id); err != nil || !json.Valid(device.State) {
					r.t.Fatalf("%s has the state %s, %v", id, device.State, err)
				}
			}
		}
	}
}

func TestASiteThatHangsGoesOfflineAndItsClockStops(t *testing.T) {
	r := newRig(t)
	rack := r.sites["york"].racks["edit1"]
	if r.after(time.Second, overview.Online); rack.Header().Field != 1050 || rack.Offline() != "" {
		t.Errorf("the rack is at field %d, and says %q", rack.Header().Field, rack.Offline())
	}
	r.after(41*time.Second, overview.Offline)
	const want = "Site york is offline: it has fallen silent. The panels are 42 s old."
	if rack.Header().Field != 1000 || rack.Offline() != want {
		t.Errorf("the rack is at field %d, and says %q", rack.Header().Field, rack.Offline())
	}
	r.hear("pulse", pulse) // its clock is now 42 s slow, which does not matter
	r.after(time.Second, overview.Online)
}

func TestALostBrokerIsNotBlamedOnTheSites(t *testing.T) {
	r := newRig(t)
	r.hear("status", will)
	r.brokerLost()
	r.mute = true
	r.after(time.Hour, overview.Unknown)
	r.mute = false
	r.after(5*time.Second, overview.Unknown)
	r.after(7*time.Second, overview.Offline) // it died meanwhile
	r.brokerLost()
	r.mute = true
	r.after(time.Hour, overview.Offline)
}

func TestNorIsABrokerThatHangs(t *testing.T) {
	r := newRig(t)
	r.after(4*time.Second, overview.Online)
	r.mute = true
	r.after(30*time.Second, overview.Unknown)
	r.mute = false
	r.after(time.Second, overview.Unknown)
	r.hear("pulse", pulse)
	r.after(time.Second, overview.Online)
}

func TestARetainedPulseIsDatedByItsSite(t *testing.T) {
	r := newRig(t)
	if err := r.try("bath/pulse", `{"time": "2026-03-01T08:00:00Z"}`, true); err != nil {
		t.Fatal(err)
	}
	if r.after(0, overview.Offline); *r.Sites()[0].Age != 3_600_000 {
		t.Errorf("its age is %d ms", *r.Sites()[0].Age)
	}
}

func TestWhatHasGoneIsForgottenEvenIfItsClearingWasMissed(t *testing.T) {
	r := newRig(t)
	rack := r.sites["york"].racks["edit1"]
	r.hear("racks/edit1", `{"standard": "pal"}`)
	if r.hear("pulse", pulse); len(rack.states) != 0 {
		t.Error("the unit's state is still kept")
	}
	r.hear("pulse", `{"racks": []}`)
	select {
	case <-rack.Done():
	default:
		t.Error("the rack's sockets were not ended")
	}
	r.hear("pulse", "")
	if r.hear("status", ""); len(r.sites) != 0 || r.topics != 0 || r.bytes != 0 {
		t.Errorf("%d sites, %d topics and %d bytes are left", len(r.sites), r.topics, r.bytes)
	}
}

var unsound = []struct{ topic, payload, want string }{
	{"status", "online", "cannot be read"},
	{"pulse", "null", "null"},
	{"alarms", `{"alarms": 3}`, "cannot be read"},
	{"racks/edit1", `{"standard": "secam"}`, "no video standard"},
	{"racks/edit1", `{"standard": "pal", "devices": [{"id": "a\"]", "mode": "tap"}]}`, "no id"},
	{"racks/edit1", `{"standard": "pal", "devices": [{"id": "a", "mode": "tap"}, {"id": "a"}]}`, "two devices"},
	{"racks/edit1", `{"standard": "pal", "devices": [{"id": "a", "mode": "x"}]}`, "no mode"},
	{"racks/edit1/devices/sw", `{"link": "up", "state": [1]}`, "must be an object"},
}

func TestAnUnsoundMessageChangesNothing(t *testing.T) {
	r := newRig(t)
	before, _ := json.Marshal(r.Sites())
	for _, row := range unsound {
		if err := r.try("york/"+row.topic, row.payload, false); err == nil || !strings.Contains(err.Error(), row.want) {
			t.Errorf("%s on %s: %v, want %q", row.payload, row.topic, err, row.want)
		}
	}
	if after, _ := json.Marshal(r.Sites()); string(after) != string(before) {
		t.Errorf("the sites went from %s to %s", before, after)
	}
}

func TestWhatIsKeptIsBounded(t *testing.T) {
	r := newRig(t)
	if err := r.try("york/status", "{"+strings.Repeat(" ", maxPayload)+"}", false); err == nil {
		t.Error("a message over the limit was taken")
	}
	for i := range maxTopics + 10 {
		_ = r.try(fmt.Sprintf("s%d/racks/r%d/pulse", i%(maxSites+1), i), "{}", true)
		_ = r.try(fmt.Sprintf("york/racks/r%d/pulse", i), "{}", true)
	}
	r.hear("racks/edit1/devices/sw", strings.Replace(state, "Input 5", strings.Repeat("é", 5000), 1))
	summary := r.sites["york"].racks["edit1"].states["sw"].Summary
	if len(r.sites) != maxSites || r.topics != maxTopics || summary != strings.Repeat("é", maxText) {
		t.Errorf("%d sites, %d topics and a summary of %d bytes are kept", len(r.sites), r.topics, len(summary))
	}
}

func TestEveryModelIsDrawnInEveryModeFromTheBarestLayout(t *testing.T) {
	r := newRig(t)
	models := []string{"from-a-later-version"}
	for _, model := range catalog.Models() {
		models = append(models, model.Name)
	}
	for _, model := range models {
		for _, mode := range []string{"emulate", "remote", "tap"} {
			device := fmt.Sprintf(`{"id": "u", "model": %q, "mode": %q, "settings": {"alarm_inputs": 1e9}}`, model, mode)
			r.hear("racks/edit1", `{"standard": "ntsc", "devices": [`+device+`]}`)
			r.draw()
		}
	}
}

func TestALayoutNamesNothingOfItsHost(t *testing.T) {
	demo, err := racks.Demo("/srv/secret", catalog.Models())
	if err != nil {
		t.Fatal(err)
	}
	payload, _ := json.Marshal(publicLayout(demo))
	if strings.Contains(string(payload), "secret") || strings.Contains(string(payload), "127.0.0.1") {
		t.Errorf("the layout is %s", payload)
	}
	r := newRig(t)
	r.hear("racks/edit1", string(payload))
	r.draw()
}

func FuzzMessage(f *testing.F) {
	for _, row := range unsound {
		t, _ := parseTopic("fieldrack/york/" + row.topic)
		f.Add(uint8(t.subject), row.payload)
	}
	f.Add(uint8(rackLayout), layout)
	f.Add(uint8(siteAlarms), `{"alarms": [{"since": "0000-01-01T00:00:00+23:00"}]}`)
	f.Fuzz(func(t *testing.T, n uint8, payload string) {
		r := newRig(t)
		parsed, _ := parseTopic(topic{subject(int(n) % len(patterns)), "york", "edit1", "sw"}.String())
		_ = r.take(parsed, []byte(payload), false)
		r.draw()
	})
}
