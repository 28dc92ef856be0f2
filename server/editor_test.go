package server

import (
	"net/http"
	"strings"
	"testing"

	"fieldrack/server/internal/access"
)

func TestAPracticeRackHasFewerAndSmallerCaptures(t *testing.T) {
	_, people := startWithEveryRole(t)
	trainee := people[access.Trainee]
	for range 3 {
		trainee.expect(http.StatusCreated, "POST /api/v1/racks/own/recording", "")
		trainee.expect(http.StatusOK, "DELETE /api/v1/racks/own/recording", "")
	}
	trainee.expect(http.StatusConflict, "POST /api/v1/racks/own/recording", "")
	_, list := trainee.expect(http.StatusOK, "GET /api/v1/racks/own/captures", "")
	if strings.Count(list, ".capture") != 3 || !strings.Contains(list, `"max_bytes":4194304`) {
		t.Errorf("the list is %s", list)
	}
}
