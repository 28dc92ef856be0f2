// Package pages serves the rack pages, and gives every other page its frame.
package pages

import (
	"bytes"
	"net/http"
	"net/url"
	"strings"

	"github.com/a-h/templ"

	"fieldrack/assets"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/racks"
	"fieldrack/web"
)

// maxRackLinks is the most racks that the bar lists. The overview has them all.
const maxRackLinks = 12

// Link is a page in the bar, for those who meet its need.
type Link struct {
	Text, Path string
	Need       access.Need
	Prominent  bool
}

// Site draws pages.
type Site struct {
	Racks *racks.Manager
	Links []Link
}

// Routes returns the rack pages and their assets.
func (s *Site) Routes() []api.Route {
	files := http.StripPrefix("/assets", assets.Handler())
	return []api.Route{
		{Method: http.MethodGet, Path: "/", Need: access.SignedIn, Page: true, Handle: s.home},
		{Method: http.MethodGet, Path: "/racks/{rack}", Need: access.Watch, Page: true, Handle: s.rack},
		{Method: http.MethodGet, Path: "/racks/{rack}/devices/{device}", Need: access.Watch, Page: true, Handle: s.rack},
		{Method: http.MethodGet, Path: "/assets/*", Need: access.Anyone, Page: true, Handle: func(r *api.Request) (any, error) {
			files.ServeHTTP(r.Writer, r.Request)
			return api.Written, nil
		}},
	}
}

// Frame returns what surrounds a page for the person who asked for it.
func (s *Site) Frame(r *http.Request, title string) web.Frame {
	return s.frame(access.From(r.Context()), title, r.URL.Path)
}

func (s *Site) frame(person access.Person, title, here string) web.Frame {
	frame := web.Frame{Title: title, Role: string(person.Role)}
	if person != access.Local {
		frame.Person = person.Name
	}
	link := func(text, path string) web.Link {
		return web.Link{Text: text, Path: path, Current: here == path || strings.HasPrefix(here, path+"/")}
	}
	for _, rack := range s.Racks.ListFor(person) {
		if l := link(rack.Spec.Name, rackPath(rack.Spec.ID)); l.Current || len(frame.Racks) < maxRackLinks {
			frame.Racks = append(frame.Racks, l)
		}
	}
	for _, page := range s.Links {
		if person.May(page.Need, "") == nil {
			l := link(page.Text, page.Path)
			l.Prominent = page.Prominent
			frame.Links = append(frame.Links, l)
		}
	}
	return frame
}

func rackPath(id string) string { return "/racks/" + id }

// Render sends a page, as the result of a route's handler.
func Render(r *api.Request, page templ.Component) (any, error) {
	return api.Written, render(r.Writer, r.Request, http.StatusOK, page)
}

func render(w http.ResponseWriter, r *http.Request, status int, page templ.Component) error {
	var html bytes.Buffer
	if err := page.Render(r.Context(), &html); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = html.WriteTo(w) // a browser that has gone needs no page
	return nil
}

// Error tells a browser why it cannot have a page. A stranger is sent to sign in.
func (s *Site) Error(w http.ResponseWriter, r *http.Request, status int, text string) {
	if status == http.StatusUnauthorized {
		http.Redirect(w, r, "/login?next="+url.QueryEscape(r.URL.RequestURI()), http.StatusSeeOther)
		return
	}
	if render(w, r, status, web.MessagePage(s.Frame(r, http.StatusText(status)), text)) != nil {
		http.Error(w, text, status)
	}
}

// home shows the first rack. Someone who has none is sent to their first page.
func (s *Site) home(r *api.Request) (any, error) {
	list := s.Racks.ListFor(r.Person)
	if len(list) > 0 && list[0].Owner == "" {
		var err error
		if r.Rack, err = s.Racks.Get(r.Context(), list[0].Spec.ID); err != nil {
			return nil, err
		}
		return s.rack(r)
	}
	frame := s.Frame(r.Request, "No racks")
	if len(frame.Links) == 0 {
		return Render(r, web.MessagePage(frame, "There is no rack to show."))
	}
	http.Redirect(r.Writer, r.Request, frame.Links[0].Path, http.StatusSeeOther)
	return api.Written, nil
}

func (s *Site) rack(r *api.Request) (any, error) {
	layout := r.Rack.Header().Layout // before the description, so that an edit between them is noticed
	rack := Describe(r.Rack.Spec())
	rack.Layout, rack.Private = layout, r.Owner != ""
	rack.MayWork = r.Person.May(access.Work, r.Owner) == nil
	title := rack.Name
	if rack.Alone = r.Param("device"); rack.Alone != "" {
		device := r.Rack.Spec().Device(rack.Alone)
		if device == nil {
			return nil, engine.NotFound("device", rack.Alone)
		}
		title = device.Name
	}
	return Render(r, web.RackPage(s.frame(r.Person, title, rack.Path), rack))
}

// Describe turns a rack's description into what its page draws.
func Describe(spec *rackfile.Rack) web.Rack {
	rack := web.Rack{
		ID: spec.ID, Name: spec.Name, Video: spec.Video, Path: rackPath(spec.ID), API: api.Root + rackPath(spec.ID),
	}
	for _, device := range spec.Devices {
		unit := web.Unit{ID: device.ID, Name: device.Name, Model: device.Model, Mode: device.Mode, Settings: device.Settings}
		for _, p := range device.Ports {
			unit.Ports = append(unit.Ports, web.Port{
				Connector: p.Connector, Protocol: p.Protocol, Address: p.Address, Attach: p.Attach.String(), Direction: p.Direction,
			})
		}
		rack.Units = append(rack.Units, unit)
	}
	return rack
}
