package practiceapi

import (
	"net/http"
	"slices"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/drill"
	"fieldrack/server/internal/pages"
	"fieldrack/server/internal/practice"
	"fieldrack/store"
	"fieldrack/web"
)

func (s *School) pages() []api.Route {
	return []api.Route{
		{Method: http.MethodGet, Path: "/practise", Need: access.Practise, Page: true, Handle: s.practisePage},
		{Method: http.MethodGet, Path: "/class", Need: access.Operate, Page: true, Handle: s.classPage},
	}
}

func (s *School) practisePage(r *api.Request) (any, error) {
	attempts, err := s.Store.Attempts(r.Context(), r.Person.Name)
	if err != nil {
		return nil, err
	}
	drills := s.cards(practice.Best(attempts))
	if n := len(attempts); n > 0 && attempts[n-1].Outcome == practice.Running {
		if i := slices.IndexFunc(drills, func(d web.Drill) bool { return d.ID == attempts[n-1].Drill }); i >= 0 {
			drills[i].Running = "/racks/" + practice.DrillRackID(r.Person.Name)
		}
	}
	return pages.Render(r, web.PractisePage(s.Site.Frame(r.Request, "Practise"), drills))
}

func (s *School) classPage(r *api.Request) (any, error) {
	return pages.Render(r, web.ClassPage(s.Site.Frame(r.Request, "Class"), s.cards(nil), s.Library.Faults))
}

func (s *School) cards(best map[string]store.Attempt) []web.Drill {
	var cards []web.Drill
	for _, e := range s.Library.List() {
		result := best[e.ID]
		cards = append(cards, web.Drill{
			ID: e.ID, Name: e.Name, Summary: e.Summary, Level: drill.Levels[e.Level-1], Minutes: e.Minutes,
			Origin: string(e.Origin), Uploaded: e.Origin == practice.Uploaded,
			Passed: result.Outcome == practice.Passed, Shown: result.Outcome == practice.Shown, Seconds: result.Seconds,
		})
	}
	return cards
}
