package capture

import (
	"net/http"
	"time"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
)

// Listing is a rack's captures, and their limits.
type Listing struct {
	Captures   []Info `json:"captures" jsonschema:"The newest first."`
	MaxCount   int    `json:"max_count"`
	MaxBytes   int64  `json:"max_bytes" jsonschema:"Of one capture."`
	MaxSeconds int64  `json:"max_seconds" jsonschema:"Of one capture."`
}

// Shelves keeps the captures of practice racks apart, so that trainees cannot
// use up the room of the shared racks.
type Shelves struct {
	Shared, Practice *Shelf
	// IsPractice reports whether there is a practice rack of an id.
	IsPractice func(rack string) bool
}

// Routes returns the routes.
func (s Shelves) Routes() []api.Route {
	const one = api.RackPath + "/captures/{name}"
	return []api.Route{{
		Method: http.MethodPost, Path: api.RackPath + "/recording", Need: access.Work, Reply: Info{}, Status: http.StatusCreated,
		Summary: "Starts a capture of the rack. An edit of the rack, or a restart of a device, ends it.", Handle: s.start,
	}, {
		Method: http.MethodDelete, Path: api.RackPath + "/recording", Need: access.Work, Reply: Info{},
		Summary: "Ends the capture, which is on the disk when the answer comes.",
		Handle:  func(r *api.Request) (any, error) { return s.of(r).Stop(r.Rack.ID()) },
	}, {
		Method: http.MethodGet, Path: api.RackPath + "/captures", Need: access.Watch, Reply: Listing{},
		Summary: "The rack's captures.", Handle: s.list,
	}, {
		Method: http.MethodGet, Path: one, Need: access.Watch, Reply: api.Media("text/plain"),
		Summary: "A capture, for fieldrack replay. Of one that is being recorded, as much as there is.", Handle: s.download,
	}, {
		Method: http.MethodDelete, Path: one, Need: access.Work, Summary: "Deletes a capture.",
		Handle: func(r *api.Request) (any, error) { return nil, s.of(r).Delete(r.Rack.ID(), r.Param("name")) },
	}}
}

// Sweep removes the captures of practice racks that have gone.
func (s Shelves) Sweep() { s.Practice.Sweep(s.IsPractice) }

func (s Shelves) of(r *api.Request) *Shelf {
	if r.Owner != "" {
		return s.Practice
	}
	return s.Shared
}

func (s Shelves) start(r *api.Request) (any, error) {
	s.Sweep()
	return s.of(r).Start(r.Context(), r.Rack)
}

func (s Shelves) list(r *api.Request) (any, error) {
	limits := s.of(r).Limits
	captures, err := s.of(r).List(r.Rack.ID())
	return Listing{captures, limits.Count, limits.Size, int64(limits.Span.Seconds())}, err
}

func (s Shelves) download(r *api.Request) (any, error) {
	file, err := s.of(r).Open(r.Rack.ID(), r.Param("name"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	header := r.Writer.Header()
	header.Set("Content-Type", "text/plain; charset=utf-8")
	header.Set("Content-Disposition", `attachment; filename="`+r.Param("name")+`"`) // Open took only a plain name
	header.Set("Cache-Control", "no-store")
	http.ServeContent(r.Writer, r.Request, "", time.Time{}, file)
	return api.Written, nil
}
