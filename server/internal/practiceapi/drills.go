package practiceapi

import (
	"io"
	"mime"
	"net/http"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/drill"
	"fieldrack/server/internal/practice"
)

const (
	drillsPath = api.Root + "/drills"
	drillPath  = drillsPath + "/{drill}"
	tomlMedia  = "application/toml"
)

// drillListing describes a drill without giving its solution away.
type drillListing struct {
	ID      string          `json:"id"`
	Name    string          `json:"name"`
	Summary string          `json:"summary"`
	Level   int             `json:"level" jsonschema:"1 to 4."`
	Minutes int             `json:"minutes"`
	Steps   int             `json:"steps"`
	Origin  practice.Origin `json:"origin" jsonschema:"shipped, folder or uploaded."`
}

func listingOf(e practice.Entry) drillListing {
	return drillListing{
		ID: e.ID, Name: e.Name, Summary: e.Summary, Level: e.Level, Minutes: e.Minutes, Steps: len(e.Steps), Origin: e.Origin,
	}
}

func (s *School) drillRoutes() []api.Route {
	return []api.Route{{
		Method: http.MethodGet, Path: drillsPath, Need: access.Practise, Reply: []drillListing{}, Handle: s.listDrills,
		Summary: "Every drill, the easiest first.",
	}, {
		Method: http.MethodPost, Path: drillsPath, Need: access.Operate, Handle: s.upload,
		Body: api.Media(tomlMedia), MaxBody: drill.MaxSize, Reply: drillListing{}, Status: http.StatusCreated,
		Summary: "Tries a drill's file out and adds it, in place of an uploaded drill with the same id.",
	}, {
		Method: http.MethodGet, Path: drillPath, Need: access.Operate, Reply: api.Media(tomlMedia), Handle: s.download,
		Summary: "A drill's file, with its solution.",
	}, {
		Method: http.MethodDelete, Path: drillPath, Need: access.Operate,
		Summary: "Deletes an uploaded drill. Its results stay.",
		Handle:  func(r *api.Request) (any, error) { return nil, s.Library.Delete(r.Context(), r.Param("drill")) },
	}}
}

func (s *School) listDrills(*api.Request) (any, error) {
	var list []drillListing
	for _, entry := range s.Library.List() {
		list = append(list, listingOf(entry))
	}
	return list, nil
}

func (s *School) upload(r *api.Request) (any, error) {
	data, err := r.ReadAll()
	if err != nil {
		return nil, err
	}
	entry, err := s.Library.Upload(r.Context(), data)
	if err != nil {
		return nil, err
	}
	return listingOf(entry), nil
}

func (s *School) download(r *api.Request) (any, error) {
	entry, err := s.Library.Get(r.Param("drill"))
	if err != nil {
		return nil, err
	}
	header := r.Writer.Header()
	header.Set("Content-Type", tomlMedia)
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": entry.ID + ".toml"}))
	_, _ = io.WriteString(r.Writer, entry.File) // a client that has gone needs no answer
	return api.Written, nil
}
