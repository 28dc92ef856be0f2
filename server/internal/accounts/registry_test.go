package accounts

import (
	"context"
	"errors"
	"fmt"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/server/internal/access"
	"fieldrack/store"
)

func TestThereIsAlwaysAnAdministrator(t *testing.T) {
	r := newRig(t)
	admin := r.browser("admin")
	r.want(admin.try("DELETE /users/admin", nil), 409, "the last administrator")
	r.want(admin.try("PATCH /users/admin", Change{Role: new(access.Viewer), Password: new("a new one")}), 409, "the last")
	r.browser("admin").mustBe("admin") // the password did not change either

	r.user("deputy", access.Administrator)
	failures := make(chan error)
	for _, name := range []string{"admin", "deputy"} {
		go func() { failures <- r.RemoveUser(t.Context(), name) }()
	}
	if one, other := <-failures, <-failures; (one == nil) == (other == nil) {
		t.Errorf("removing both at once gave %v and %v", one, other)
	}
}

func TestBadChangesNameTheirCause(t *testing.T) {
	r := newRig(t)
	admin := r.browser("admin")
	r.want(admin.try("POST /users", UserRequest{SignIn{"ADMIN", password}, access.Viewer}), 409, "is taken")
	r.want(admin.try("POST /users", UserRequest{SignIn{"wall", password}, ""}), 400, "the role is")
	r.want(admin.try("PATCH /users/admin", Change{}), 400, "give a role")
	r.want(admin.try("PATCH /users/admin", Change{Role: new(access.Role(""))}), 400, "the role is")
	r.want(admin.try("PATCH /users/admin", Change{Password: new("")}), 400, "8 to 256")
	r.want(admin.try("DELETE /users/nobody", nil), 404, "no user")
	r.want(admin.try("POST /tokens", TokenRequest{Label: "a\x1b[2Jb"}), 400, "control characters")
	r.want(admin.try("POST /tokens", TokenRequest{Label: strings.Repeat("a", 65)}), 400, "1 to 64")
	r.want(admin.try("POST /invitations", nil), 400, "a class's name")
	r.want(admin.try("POST /invitations", map[string]any{"class": "a", "max_uses": 0}), 400, "1 to 500")
	r.want(admin.try("POST /invitations", InvitationRequest{Class: "a", MaxUses: 501}), 400, "1 to 500")
	r.want(admin.try("POST /invitations", InvitationRequest{Class: "a", Days: 91}), 400, "1 to 90")
}

func TestTokensAreTheirOwnersAndTheAdministrators(t *testing.T) {
	r := newRig(t)
	admin, studio, wall := r.browser("admin"), r.user("studio", access.Operator), r.user("wall", access.Viewer)
	token := get[Token](wall, "POST /tokens", TokenRequest{Label: "wall"})
	r.want(studio.try("POST /tokens", TokenRequest{User: "admin"}), 403, "only an administrator")
	r.want(studio.try("DELETE /tokens/"+token.ID, nil), 404, "no token")
	r.want(studio.try("GET /tokens", nil), 200, "[]")
	r.bearer(get[Token](admin, "POST /tokens", TokenRequest{User: "studio"}).Secret).mustBe("studio")

	r.pass(time.Hour)
	r.bearer(token.Secret).mustBe("wall")
	want := Token{ID: token.ID, User: "wall", Label: "wall", Created: token.Created, Used: r.clock}
	for range 2 { // before the use is written down, and after
		if list := get[[]Token](admin, "GET /tokens", nil); len(list) != 2 || list[0] != want {
			t.Errorf("the tokens are %+v, want %+v first", list, want)
		}
		must(t, r.age(t.Context()))
	}
	r.want(admin.try("DELETE /tokens/"+token.ID, nil), 204, "")
	r.bearer(token.Secret).mustBeStranger()

	for range maxTokens {
		get[Token](wall, "POST /tokens", nil)
	}
	r.want(wall.try("POST /tokens", nil), 409, "at most 50 tokens")
}

func TestAPasswordReplacedWhileItIsCheckedStartsNoSession(t *testing.T) {
	r := newRig(t)
	checked, err := r.find(t.Context(), "admin")
	must(t, err)
	_, err = r.ChangeUser(t.Context(), "admin", Change{Password: new("a new one")})
	must(t, err)
	session := store.Credential{ID: "late", Kind: store.Session, Digest: []byte{1}, User: checked}
	if err := r.store.AddCredential(t.Context(), session, maxSessions); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("got %v", err)
	}
}

func TestADepartureIsSettledOnceEvenIfItFailsAtFirst(t *testing.T) {
	r := newRig(t)
	r.user("booth", access.Trainee)
	var calls []string
	r.options.Departed = func(_ context.Context, name string) error {
		if calls = append(calls, name); len(calls) == 1 {
			return errors.New("the disk is full")
		}
		return nil
	}
	must(t, r.RemoveUser(t.Context(), "BOOTH"))
	must(t, r.settleDepartures(t.Context()))
	must(t, r.settleDepartures(t.Context()))
	if !slices.Equal(calls, []string{"booth", "booth"}) {
		t.Errorf("it was called for %q", calls)
	}
}

func (r *rig) joinBy(invitation Invitation, name string) *httptest.ResponseRecorder {
	return r.stranger().try("POST /join", Enrolment{SignIn{name, password}, strings.TrimPrefix(invitation.Link, "/join?key=")})
}

func TestAnInvitationMakesTraineesOfItsClassUpToItsLimit(t *testing.T) {
	r := newRig(t)
	studio := r.user("studio", access.Operator)
	r.user("loner", access.Trainee)
	monday := get[Invitation](studio, "POST /invitations", InvitationRequest{Class: "Monday", MaxUses: 4})
	r.want(r.joinBy(monday, "Admin"), 409, "is taken") // which costs no use
	studio.cookieFrom(r.joinBy(monday, "Booth")).mustBe("Booth")

	counts := together(10, func(i int) *httptest.ResponseRecorder { return r.joinBy(monday, fmt.Sprint("u", i)) })
	if counts[201] != 3 || counts[410] != 7 {
		t.Errorf("ten at once for three places got %v", counts)
	}
	r.want(r.joinBy(monday, "late"), 410, "all the accounts")
	class := get[[]User](studio, "GET /trainees?class=Monday", nil)
	if len(class) != 4 || class[0] != (User{Name: "Booth", Role: access.Trainee, Class: "Monday", Created: r.clock}) {
		t.Errorf("the class is %+v", class)
	}
	if all := get[[]User](studio, "GET /trainees", nil); len(all) != 5 {
		t.Errorf("the trainees are %+v", all)
	}
	list := get[[]Invitation](studio, "GET /invitations", nil)
	if len(list) != 1 || list[0].Uses != 4 || list[0].MadeBy != "studio" || list[0].Link != "" {
		t.Errorf("the invitations are %+v", list)
	}
}

func TestAnInvitationEndsWhenWithdrawnOrExpired(t *testing.T) {
	r := newRig(t)
	admin, terms := r.browser("admin"), InvitationRequest{Class: "Monday"}
	withdrawn := get[Invitation](admin, "POST /invitations", terms)
	expiring := get[Invitation](admin, "POST /invitations", terms)
	booth := admin.cookieFrom(r.joinBy(withdrawn, "booth"))
	r.want(admin.try("DELETE /invitations/"+withdrawn.ID, nil), 204, "")
	r.want(admin.try("DELETE /invitations/"+withdrawn.ID, nil), 404, "no invitation")
	r.want(r.joinBy(withdrawn, "bay1"), 410, "withdrawn")
	r.want(r.joinBy(Invitation{Link: expiring.Link + "x"}, "bay1"), 410, "not copied whole")
	booth.mustBe("booth")

	for range maxInvitations - 1 {
		get[Invitation](admin, "POST /invitations", terms)
	}
	r.want(admin.try("POST /invitations", terms), 409, "limit of 200")
	r.pass(7*day - time.Second)
	r.want(r.joinBy(expiring, "bay1"), 201, "")
	r.pass(time.Second)
	r.want(r.joinBy(expiring, "bay2"), 410, "expired")
	r.want(admin.try("GET /invitations", nil), 200, "[]")
	get[Invitation](admin, "POST /invitations", terms)
}

func TestANameInAPathIsUnescapedOnce(t *testing.T) {
	r := newRig(t)
	admin := r.browser("admin")
	r.user("edit@1", access.Viewer)
	r.want(admin.try("DELETE /users/edit%25401", nil), 404, "no user")
	r.want(admin.try("DELETE /users/edit%401", nil), 204, "")
}
