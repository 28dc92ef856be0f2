package history

import (
	"cmp"
	"maps"
	"net/http"
	"strconv"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/pages"
	"fieldrack/store"
	"fieldrack/web"
)

// Path is the address of the history's page.
const Path = "/history"

// Routes returns the history's page, its search and its export.
func (r *Recorder) Routes(site *pages.Site) []api.Route {
	paged := maps.Clone(filterParameters)
	paged["limit"] = "Rows to a page, from 1 to 1000. The default is 100."
	return []api.Route{{
		Method: http.MethodGet, Path: Path, Need: access.Watch, Page: true,
		Handle: func(request *api.Request) (any, error) {
			var racks []web.Rack
			for _, rack := range site.Racks.Shared() {
				racks = append(racks, pages.Describe(rack.Spec()))
			}
			return pages.Render(request, web.HistoryPage(site.Frame(request.Request, "History"), racks, KeptDays, KeptRows))
		},
	}, {
		Method: http.MethodGet, Path: api.Root + Path, Need: access.Watch, Handle: r.search,
		Summary: "Who or which port changed what, and the alarms, newest first.", Query: paged, Reply: Page{},
	}, {
		Method: http.MethodGet, Path: api.Root + Path + ".csv", Need: access.Watch, Handle: r.export,
		Summary: "Every row that a search finds, as CSV.", Query: filterParameters, Reply: api.Media("text/csv"),
	}}
}

func (r *Recorder) search(request *api.Request) (any, error) {
	filter, err := parseFilter(request.URL.Query())
	if err != nil {
		return nil, err
	}
	limit, err := parseNumber(request.URL.Query(), "limit", maxLimit)
	if err != nil {
		return nil, err
	}
	return r.Search(request.Context(), filter, int(cmp.Or(limit, defaultLimit)))
}

// export reads a page at a time, so that a slow client holds neither the whole
// history in memory nor a connection to the database.
func (r *Recorder) export(request *api.Request) (any, error) {
	filter, err := parseFilter(request.URL.Query())
	if err != nil {
		return nil, err
	}
	page, err := r.Search(request.Context(), filter, maxLimit)
	if err != nil {
		return nil, err
	}
	heading := []string{"time", "until", "count", "kind", "rack", "device", "who", "port", "text"}
	reply, err := request.SendCSV("fieldrack-history.csv", [][]string{heading})
	for err == nil && request.AppendCSV(cells(page.Events)) == nil && page.Next != 0 {
		filter.Before = page.Next
		if page, err = r.Search(request.Context(), filter, maxLimit); err != nil {
			panic(http.ErrAbortHandler) // so that half a file is not taken for the whole
		}
	}
	return reply, err
}

func cells(events []store.Event) [][]string {
	const layout = "2006-01-02T15:04:05.000Z"
	rows := make([][]string, len(events))
	for i, e := range events {
		rows[i] = []string{
			e.At.Format(layout), e.Until.Format(layout), strconv.Itoa(e.Count), e.Kind, e.Rack, e.Device, e.Who, e.Port, e.Text,
		}
	}
	return rows
}
