package benchapi

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/traffic"
)

const (
	defaultLimit = 100
	maxFilter    = 200 // bytes
	// maxLimit leaves room for the rows that still wait for their replies.
	maxLimit = 2 * traffic.MaxRows
)

var trafficQuery = map[string]string{
	"from":   "Only rows with this number or a later one.",
	"before": "Only rows before this number.",
	"limit":  fmt.Sprintf("Only the latest so many. The default is %d, and for CSV all.", defaultLimit),
	"show":   "all, commands (all but polls that went well) or trouble.",
	"filter": "Words that must each be in a row's text, reason, outcome or hex. One that starts with a minus must not be.",
}

func trafficRoutes(watches *traffic.Watches) []api.Route {
	look := func(r *api.Request, limit uint64) (traffic.View, error) {
		query, err := parseQuery(r.URL.Query(), limit)
		if err != nil {
			return traffic.View{}, err
		}
		return watches.Look(r.Rack, r.Param("device"), r.Param("connector"), query)
	}
	return []api.Route{{
		Method: http.MethodGet, Path: api.PortPath + "/traffic", Need: access.Watch, Query: trafficQuery, Reply: traffic.View{},
		Summary: "The port's recent traffic in words, and a verdict on how the conversation is going.",
		Handle:  func(r *api.Request) (any, error) { return look(r, defaultLimit) },
	}, {
		Method: http.MethodGet, Path: api.PortPath + "/traffic.csv", Need: access.Watch, Query: trafficQuery,
		Summary: "The port's recent traffic, a line for each message.", Reply: api.Media("text/csv"),
		Handle: func(r *api.Request) (any, error) {
			view, err := look(r, maxLimit)
			if err != nil {
				return nil, err
			}
			name := fmt.Sprintf("%s-%s-%s.csv", r.Rack.ID(), r.Param("device"), r.Param("connector"))
			return r.SendCSV(name, traffic.Records(view.Rows))
		},
	}}
}

func parseQuery(values url.Values, limit uint64) (query traffic.Query, err error) {
	for _, number := range []struct {
		name string
		into *uint64
		most uint64
	}{{"from", &query.From, math.MaxInt64}, {"before", &query.Before, math.MaxInt64}, {"limit", &limit, maxLimit}} {
		text := values.Get(number.name)
		if text == "" {
			continue
		}
		if *number.into, err = strconv.ParseUint(text, 10, 64); err != nil || *number.into > number.most {
			return query, devices.BadInput("%s must be a whole number from 0 to %d, not %.40q", number.name, number.most, text)
		}
	}
	query.Limit, query.Filter = int(limit), values.Get("filter")
	query.Show = cmp.Or(traffic.Show(values.Get("show")), traffic.All)
	switch {
	case !slices.Contains([]traffic.Show{traffic.All, traffic.Commands, traffic.Trouble}, query.Show):
		return query, devices.BadInput("show must be all, commands or trouble, not %.40q", query.Show)
	case len(query.Filter) > maxFilter:
		return query, devices.BadInput("a filter is at most %d bytes long", maxFilter)
	default:
		return query, nil
	}
}
