package history

import (
	"cmp"
	"encoding/csv"
	"io"
	"maps"
	"net/http"
	"strconv"
	"strings"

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
	header := request.Writer.Header()
	header.Set("Content-Type", "text/csv; charset=utf-8")
	header.Set("Content-Disposition", `attachment; filename="fieldrack-history.csv"`)
	header.Set("Cache-Control", "no-store")

	_, _ = io.WriteString(request.Writer, csvHeading) // the rows meet the same error
	for writeCSV(request.Writer, page.Events) == nil && page.Next != 0 {
		filter.Before = page.Next
		if page, err = r.Search(request.Context(), filter, maxLimit); err != nil {
			panic(http.ErrAbortHandler) // so that half a file is not taken for the whole
		}
	}
	return api.Written, nil
}

const (
	csvHeading = "time,until,count,kind,rack,device,who,port,text\r\n"
	csvTime    = "2006-01-02T15:04:05.000Z"
)

func writeCSV(w io.Writer, events []store.Event) error {
	rows := make([][]string, len(events))
	for i, e := range events {
		rows[i] = []string{
			e.At.Format(csvTime), e.Until.Format(csvTime), strconv.Itoa(e.Count), e.Kind,
			textCell(e.Rack), textCell(e.Device), textCell(e.Who), textCell(e.Port), textCell(e.Text),
		}
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	return out.WriteAll(rows)
}

// textCell keeps a spreadsheet from taking a cell for a formula.
func textCell(text string) string {
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
