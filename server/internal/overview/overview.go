// Package overview gathers every site, rack, unit and alarm for one page.
package overview

import (
	"net/http"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/alarms"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/pages"
	"fieldrack/web"
)

// Path is the address of the overview's page.
const Path = "/overview"

// Overview is everything at one moment.
type Overview struct {
	Now     time.Time      `json:"now" jsonschema:"The server's time."`
	Alarms  []Alarm        `json:"alarms" jsonschema:"Those of every site, the most urgent first."`
	Cleared []alarms.Alarm `json:"cleared" jsonschema:"This server's last few alarms that have cleared."`
	Sites   []Site         `json:"sites" jsonschema:"This server, and then the others by name."`
}

// Alarm is an alarm of any site.
type Alarm struct {
	alarms.Alarm

	RaisedBy string `json:"raised_by,omitempty" jsonschema:"The other site that raised it, and can acknowledge it."`
	Stale    bool   `json:"stale,omitempty" jsonschema:"That site is not heard now, so the alarm may have cleared."`
}

// Presence says whether a site is heard.
type Presence string

// The kinds of presence.
const (
	Online  Presence = "online"
	Offline Presence = "offline"
	Unknown Presence = "unknown" // it is the broker that is not heard
)

// Site is one server.
type Site struct {
	Name     string   `json:"name"`
	Local    bool     `json:"local" jsonschema:"It is this server."`
	Presence Presence `json:"presence" jsonschema:"online, offline, or unknown while the broker is out of reach."`
	Reason   string   `json:"reason,omitempty" jsonschema:"Why it is not online."`
	Age      *int64   `json:"age_ms,omitempty" jsonschema:"Milliseconds since another site was heard, if ever."`
	Racks    []Rack   `json:"racks"`

	Alarms []alarms.Alarm `json:"-"`
}

// Rack is a shared rack.
type Rack struct {
	ID     string `json:"id"`
	Name   string `json:"name"`
	Path   string `json:"path" jsonschema:"The address of its page."`
	Paused bool   `json:"paused"`
	Units  []Unit `json:"units"`
}

// Unit is a device in a few words.
type Unit struct {
	ID         string       `json:"id"`
	Name       string       `json:"name"`
	Mode       devices.Mode `json:"mode"`
	Summary    string       `json:"summary"`
	Link       string       `json:"link" jsonschema:"up or down."`
	LinkReason string       `json:"link_reason,omitempty"`
	Age        *int64       `json:"age_ms,omitempty" jsonschema:"Milliseconds since it received anything, if ever."`
}

// Desk puts the overview together.
type Desk struct {
	Name   string // this site's, which may be empty
	Pages  *pages.Site
	Board  *alarms.Board
	Others func() []Site
}

// Routes returns the page, and what it asks for each second.
func (d *Desk) Routes() []api.Route {
	return []api.Route{{
		Method: http.MethodGet, Path: Path, Need: access.Watch, Page: true,
		Handle: func(r *api.Request) (any, error) {
			may := func(need access.Need) bool { return r.Person.May(need, "") == nil }
			frame := d.Pages.Frame(r.Request, "Overview")
			return pages.Render(r, web.OverviewPage(frame, may(access.Operate), may(access.Administer)))
		},
	}, {
		Method: http.MethodGet, Path: api.Root + Path, Need: access.Watch,
		Summary: "Every alarm, site, shared rack and unit.", Reply: Overview{},
		Handle: func(*api.Request) (any, error) { return d.overview(), nil },
	}}
}

func (d *Desk) overview() Overview {
	all := Overview{
		Now: time.Now().UTC(), Alarms: []Alarm{}, Cleared: d.Board.Cleared(), Sites: append([]Site{d.local()}, d.Others()...),
	}
	for _, site := range all.Sites {
		for _, alarm := range site.Alarms {
			entry := Alarm{Alarm: alarm, Stale: site.Presence != Online}
			if !site.Local {
				entry.RaisedBy = site.Name
			}
			all.Alarms = append(all.Alarms, entry)
		}
	}
	slices.SortStableFunc(all.Alarms, func(a, b Alarm) int { return alarms.Compare(&a.Alarm, &b.Alarm) })
	return all
}

func (d *Desk) local() Site {
	site := Site{Name: d.Name, Local: true, Presence: Online, Racks: []Rack{}, Alarms: d.Board.Standing()}
	for _, running := range d.Pages.Racks.Shared() {
		view := running.View()
		rack := Rack{ID: view.ID, Name: view.Name, Path: "/racks/" + view.ID, Paused: view.Paused, Units: []Unit{}}
		for _, device := range view.Devices {
			rack.Units = append(rack.Units, Unit{
				ID: device.ID, Name: device.Name, Mode: device.Mode, Summary: device.Summary,
				Link: device.Link, LinkReason: device.LinkReason, Age: Age(&device),
			})
		}
		site.Racks = append(site.Racks, rack)
	}
	return site
}

// Age returns the milliseconds since a sound message of a device's own came on
// any of its ports, or nil if none ever has.
func Age(device *engine.DeviceView) *int64 {
	var least *int64
	for i := range device.Ports {
		if age := device.Ports[i].Age; age != nil && (least == nil || *age < *least) {
			least = age
		}
	}
	return least
}
