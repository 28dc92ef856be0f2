package main

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// openAPIOperation is the part of an operation that says what it answers.
type openAPIOperation struct {
	Responses map[string]struct {
		Content map[string]struct{ Schema *jsonschema.Schema }
	}
}

// check fails the test unless an answer is one of those described.
func (o openAPIOperation) check(t *testing.T, what string, answer harness.Response) {
	t.Helper()
	status := strconv.Itoa(answer.Status)
	if answer.Status >= http.StatusBadRequest {
		status = "default"
	}
	response, described := o.Responses[status]
	media, _, _ := strings.Cut(answer.Header.Get("Content-Type"), ";")
	content, found := response.Content[media]
	if !described || !found && answer.Body != "" {
		t.Errorf("%s answered %d %s, which is not described", what, answer.Status, media)
	}
	if !found || media != "application/json" {
		return
	}
	var value any
	schema, err := content.Schema.Resolve(nil)
	if err == nil {
		err = json.Unmarshal([]byte(answer.Body), &value)
	}
	if err == nil {
		err = schema.Validate(value)
	}
	if err != nil {
		t.Errorf("%s: %.400v", what, err)
	}
}

func TestEveryAnswerOfTheDemoRackAgreesWithTheOpenAPIDocument(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, "")
	var document struct {
		Paths map[string]map[string]openAPIOperation
	}
	server.Do(http.MethodGet, "/api/v1/openapi.json", nil, &document)
	var rack struct {
		Devices []struct {
			ID    string
			Ports []struct{ Connector string }
		}
	}
	server.Do(http.MethodGet, "/api/v1/racks/demo", nil, &rack)

	asked := map[string]bool{}
	for _, device := range rack.Devices {
		fill := strings.NewReplacer(
			"{rack}", "demo", "{device}", device.ID, "{connector}", device.Ports[0].Connector, "{control}", "stop")
		for _, path := range slices.Sorted(maps.Keys(document.Paths)) {
			for _, method := range []string{http.MethodPost, http.MethodPatch, http.MethodGet} {
				operation, found := document.Paths[path][strings.ToLower(method)]
				if what := method + " " + fill.Replace(path); found && !asked[what] {
					asked[what] = true
					operation.check(t, what, server.Try(method, fill.Replace(path), nil))
				}
			}
		}
	}
	if len(asked) < len(document.Paths) {
		t.Errorf("only %d requests were made", len(asked))
	}
}
