package server

import (
	"io"
	"net"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"fieldrack/server/internal/access"
	"fieldrack/store"
)

var setupKey = regexp.MustCompile(`/setup\?key=(frk_\w+)`)

func enrolment(key, name string) string {
	return `{"key": "` + key + `", "name": "` + name + `", "password": "` + password + `"}`
}

func TestLoopbackNeedsNoLoginUntilThereIsAnAccount(t *testing.T) {
	s := startServer(t, Config{}, net.Listen)
	if strings.Contains(s.printed, "/setup") {
		t.Errorf("a link was printed that nobody needs:\n%s", s.printed)
	}
	local := visit(t, s.url())
	open := local.watch("shared")
	open.mustWork()
	// None of these may leave a server that nobody can run.
	local.expect(http.StatusConflict, "POST /api/v1/users", `{"name": "wall", "password": "12345678", "role": "viewer"}`)
	local.expect(http.StatusConflict, "POST /api/v1/invitations", `{"class": "Monday"}`)
	local.expect(http.StatusConflict, "POST /api/v1/tokens", "")

	local.expect(http.StatusCreated, "POST /api/v1/setup", enrolment("", "admin"))
	open.mustEnd()
	local.watch("shared").mustWork()
	visit(t, s.url()).expect(http.StatusUnauthorized, "GET /api/v1/racks", "")
}

func TestAServerThatOthersReachStartsWithAOneTimeLink(t *testing.T) {
	for name, s := range map[string]running{
		"on every address": startServer(t, Config{}, listenAsIfEverywhere),
		"with a host name": startServer(t, Config{Hosts: []string{"rack.example"}}, net.Listen),
	} {
		link := setupKey.FindStringSubmatch(s.printed)
		if link == nil || strings.Contains(s.printed, "unencrypted") != (name == "on every address") {
			t.Fatalf("%s it printed:\n%s", name, s.printed)
		}
		browser, late := visit(t, s.url()), visit(t, s.url())
		browser.expect(http.StatusUnauthorized, "GET /api/v1/racks", "")
		browser.expect(http.StatusForbidden, "GET /setup", "")
		browser.expect(http.StatusForbidden, "POST /api/v1/setup", enrolment("", "admin"))
		browser.expect(http.StatusForbidden, "POST /api/v1/setup", enrolment(link[1]+"x", "admin"))
		browser.expect(http.StatusBadRequest, "POST /api/v1/setup", enrolment(link[1], "")) // which does not use it up
		browser.expect(http.StatusOK, "GET "+link[0], "")
		browser.expect(http.StatusCreated, "POST /api/v1/setup", enrolment(link[1], "admin"))
		browser.expect(http.StatusOK, "GET /api/v1/users", "")
		late.expect(http.StatusGone, "POST /api/v1/setup", enrolment(link[1], "stranger"))
		if strings.Contains(s.greeting(), "/setup") {
			t.Errorf("%s the link is offered again", name)
		}
	}
}

func TestLosingARightEndsOpenSockets(t *testing.T) {
	s := startServer(t, Config{}, net.Listen)
	admin := s.addUser("admin", access.Administrator)
	bystander := admin.watch("shared")
	beside, err := store.OpenShared(s.Data)
	must(t, err)
	defer beside.Close()
	command, ctx := NewAccounts(beside, io.Discard), t.Context()
	secret := func(script visitor) string { return strings.TrimPrefix(script.header.Get("Authorization"), "Bearer ") }

	const kept, lost, lowered = http.StatusOK, http.StatusUnauthorized, http.StatusForbidden
	for _, c := range []struct {
		user           string
		change         func(browser, script visitor)
		session, token int  // what each is answered afterwards
		both           bool // the one that is kept loses its socket too
	}{
		{"leaves", func(b, _ visitor) { b.expect(204, "DELETE /api/v1/session", "") }, lost, kept, false},
		{"revokes", func(b, s visitor) { b.expect(204, "DELETE /api/v1/tokens/"+secret(s)[4:14], "") }, kept, lost, false},
		{"removed", func(_, _ visitor) { admin.expect(204, "DELETE /api/v1/users/removed", "") }, lost, lost, true},
		{"demoted", func(_, _ visitor) {
			admin.expect(200, "PATCH /api/v1/users/demoted", `{"role": "trainee"}`)
		}, lowered, lowered, true},
		{"reset", func(_, _ visitor) {
			admin.expect(200, "PATCH /api/v1/users/reset", `{"password": "12345678"}`)
		}, lost, kept, true},
		{"cli-revoked", func(_, s visitor) { must(t, command.RevokeToken(ctx, secret(s))) }, kept, lost, false},
		{"cli-removed", func(_, _ visitor) { must(t, command.RemoveUser(ctx, "cli-removed")) }, lost, lost, true},
		{"cli-demoted", func(_, _ visitor) { must(t, command.SetRole(ctx, "cli-demoted", "trainee")) }, lowered, lowered, true},
		{"cli-reset", func(_, _ visitor) {
			must(t, command.SetPassword(ctx, "cli-reset", func() (string, error) { return "12345678", nil }))
		}, lost, kept, true},
	} {
		t.Log(c.user)
		script, browser := s.addUser(c.user, access.Operator), visit(t, s.url())
		browser.signIn(c.user)
		sockets, after := []watcher{browser.watch("shared"), script.watch("shared")}, []int{c.session, c.token}
		c.change(browser, script)
		for i, v := range []visitor{browser, script} {
			if after[i] == kept && !c.both {
				sockets[i].mustWork()
			} else {
				sockets[i].mustEnd()
			}
			v.expect(after[i], "GET /api/v1/racks/shared", "")
		}
		bystander.mustWork()
	}
}

func TestNobodyInheritsARemovedUsersRacks(t *testing.T) {
	s := startServer(t, Config{}, net.Listen)
	admin, booth := s.addUser("admin", access.Administrator), s.addUser("booth", access.Trainee)
	s.addPracticeRack("own", "booth")
	s.addPracticeRack("other", "admin")
	booth.expect(http.StatusOK, "PUT /api/v1/racks/own/devices/sw/labels/input-1", `{"text": "MINE"}`)
	booth.expect(http.StatusCreated, "POST /api/v1/racks/own/recording", "")
	admin.expect(http.StatusCreated, "POST /api/v1/racks/other/recording", "")

	admin.expect(http.StatusNoContent, "DELETE /api/v1/users/Booth", "")
	if _, list := s.addUser("booth", access.Trainee).expect(http.StatusOK, "GET /api/v1/racks", ""); list != "[]\n" {
		t.Errorf("a newcomer has the racks %s", list)
	}
	if units, err := s.store.Units(t.Context(), "own"); err != nil || len(units) > 0 {
		t.Errorf("the rack's memory is %v, %v", units, err)
	}
	if left, err := os.ReadDir(s.captures.Practice.Dir); err != nil || len(left) != 1 || left[0].Name() != "other" {
		t.Errorf("the captures left are those of %v, %v", left, err)
	}
	admin.expect(http.StatusOK, "GET /api/v1/racks/other", "")
	booth.expect(http.StatusUnauthorized, "GET /api/v1/racks", "")
}

func TestSigningInLeadsOnlyToThisServer(t *testing.T) {
	s := startServer(t, Config{}, net.Listen)
	admin, stranger := s.addUser("admin", access.Administrator), visit(t, s.url())
	for next, want := range map[string]string{"/racks/shared?a=1": "/racks/shared?a=1", "//elsewhere.example": "/"} {
		if header, _ := admin.expect(http.StatusSeeOther, "GET /login?next="+next, ""); header.Get("Location") != want {
			t.Errorf("next=%s leads to %s", next, header.Get("Location"))
		}
		if _, page := stranger.expect(http.StatusOK, "GET /login?next="+next, ""); !strings.Contains(page, `next="`+want+`"`) {
			t.Errorf("next=%s gives the page %s", next, page)
		}
	}
}
