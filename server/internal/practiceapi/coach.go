package practiceapi

import (
	"context"
	"net/http"
	"strconv"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/practice"
)

const (
	coachPath = api.RackPath + "/coach"
	// longPoll is how long a request waits for the coach to have something new to say.
	longPoll = 20 * time.Second
)

var errNoDrill = api.Errorf(http.StatusNotFound, "this is not a drill's rack")

// coachView is a status, for the person who asked.
type coachView struct {
	practice.Status

	Yours bool `json:"yours" jsonschema:"False for an instructor who looks on."`
}

// answer is the body that picks a choice.
type answer struct {
	Choice int `json:"choice" jsonschema:"From 1."`
}

func viewFor(r *api.Request, status practice.Status, err error) (any, error) {
	return coachView{Status: status, Yours: status.Person == r.Person.Name}, err
}

func (s *School) coachRoutes() []api.Route {
	return []api.Route{{
		Method: http.MethodPost, Path: drillPath + "/start", Need: access.Practise, Reply: coachView{},
		Summary: "Starts a drill, on a rack apart from your practice rack. It ends your last attempt.",
		Handle: func(r *api.Request) (any, error) {
			status, err := s.Coach.Start(r.Context(), r.Person.Name, r.Param("drill"))
			return viewFor(r, status, err)
		},
	}, {
		Method: http.MethodGet, Path: coachPath, Need: access.Watch, Reply: coachView{}, Handle: s.status,
		Summary: "How the newest attempt on a drill's rack stands.",
		Query:   map[string]string{"after": "A revision: the answer waits up to 20 seconds for another."},
	},
		traineeRoute("/hint", "Gives the present step's hint.", nil,
			func(r *api.Request) (practice.Status, error) { return s.Coach.Hint(r.Owner) }),
		traineeRoute("/show", "Plays the present step's solution. The attempt can then not be a pass.", nil,
			func(r *api.Request) (practice.Status, error) { return s.Coach.Show(r.Owner) }),
		traineeRoute("/answer", "Answers the present step's question.", answer{}, s.answer),
	}
}

func onDrillRack(r *api.Request) bool { return r.Owner != "" && practice.IsDrillRack(r.Rack.ID()) }

// traineeRoute is a route whose use goes into a trainee's results, so nobody else may use it.
func traineeRoute(path, summary string, body any, do func(*api.Request) (practice.Status, error)) api.Route {
	return api.Route{
		Method: http.MethodPost, Path: coachPath + path, Need: access.Work, Summary: summary, Body: body, Reply: coachView{},
		Handle: func(r *api.Request) (any, error) {
			if !onDrillRack(r) {
				return nil, errNoDrill
			}
			if r.Owner != r.Person.Name {
				return nil, api.Errorf(http.StatusConflict, "this would count in %s's results, so only they can do it", r.Owner)
			}
			status, err := do(r)
			return viewFor(r, status, err)
		},
	}
}

func (s *School) answer(r *api.Request) (practice.Status, error) {
	var picked answer
	if err := r.Decode(&picked); err != nil {
		return practice.Status{}, err
	}
	return s.Coach.Answer(r.Owner, picked.Choice)
}

func (s *School) status(r *api.Request) (any, error) {
	if !onDrillRack(r) {
		return nil, errNoDrill
	}
	after := int64(-1)
	if text := r.URL.Query().Get("after"); text != "" {
		var err error
		if after, err = strconv.ParseInt(text, 10, 64); err != nil {
			return nil, devices.BadInput("after must be a revision, not %.20q", text)
		}
	}
	ctx, cancel := context.WithTimeout(r.Context(), longPoll)
	defer cancel()
	status, err := s.Coach.Status(ctx, r.Owner, after)
	return viewFor(r, status, err)
}
