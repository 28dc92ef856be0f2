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
	ada := r.browser("ada")
	r.want(ada.try("DELETE /users/ada", nil), 409, "the last administrator")
	r.want(ada.try("PATCH /users/ada", Change{Role: new(access.Viewer), Password: new("a new one")}), 409, "the last admin")
	r.browser("ada").mustBe("ada") // the password did not change either

	r.user("bea", access.Administrator)
	failures := make(chan error)
	for _, name := range []string{"ada", "bea"} {
		go func() { failures <- r.RemoveUser(t.Context(), name) }()
	}
	if one, other := <-failures, <-failures; (one == nil) == (other == nil) {
		t.Errorf("removing both at once gave %v and %v", one, other)
	}
}

func TestBadChangesNameTheirCause(t *testing.T) {
	r := newRig(t)
	ada := r.browser("ada")
	r.want(ada.try("POST /users", UserRequest{SignIn{"ADA", password}, access.Viewer}), 409, "is taken")
	r.want(ada.try("POST /users", UserRequest{SignIn{"vic", password}, ""}), 400, "the role is")
	r.want(ada.try("PATCH /users/ada", Change{}), 400, "give a role")
	r.want(ada.try("PATCH /users/ada", Change{Role: new(access.Role(""))}), 400, "the role is")
	r.want(ada.try("PATCH /users/ada", Change{Password: new("")}), 400, "8 to 256")
	r.want(ada.try("DELETE /users/nobody", nil), 404, "no user")
	r.want(ada.try("POST /tokens", TokenRequest{Label: "a\x1b[2Jb"}), 400, "control characters")
	r.want(ada.try("POST /tokens", TokenRequest{Label: strings.Repeat("a", 65)}), 400, "1 to 64")
	r.want(ada.try("POST /invitations", nil), 400, "a class's name")
	r.want(ada.try("POST /invitations", map[string]any{"class": "a", "max_uses": 0}), 400, "1 to 500")
	r.want(ada.try("POST /invitations", InvitationRequest{Class: "a", MaxUses: 501}), 400, "1 to 500")
	r.want(ada.try("POST /invitations", InvitationRequest{Class: "a", Days: 91}), 400, "1 to 90")
}

func TestTokensAreTheirOwnersAndTheAdministrators(t *testing.T) {
	r := newRig(t)
	ada, otto, vic := r.browser("ada"), r.user("otto", access.Operator), r.user("vic", access.Viewer)
	token := get[Token](vic, "POST /tokens", TokenRequest{Label: "wall"})
	r.want(otto.try("POST /tokens", TokenRequest{User: "ada"}), 403, "only an administrator")
	r.want(otto.try("DELETE /tokens/"+token.ID, nil), 404, "no token")
	r.want(otto.try("GET /tokens", nil), 200, "[]")
	r.bearer(get[Token](ada, "POST /tokens", TokenRequest{User: "otto"}).Secret).mustBe("otto")

	r.pass(time.Hour)
	r.bearer(token.Secret).mustBe("vic")
	want := Token{ID: token.ID, User: "vic", Label: "wall", Created: token.Created, Used: r.clock}
	for range 2 { // before the use is written down, and after
		if list := get[[]Token](ada, "GET /tokens", nil); len(list) != 2 || list[0] != want {
			t.Errorf("the tokens are %+v, want %+v first", list, want)
		}
		must(t, r.age(t.Context()))
	}
	r.want(ada.try("DELETE /tokens/"+token.ID, nil), 204, "")
	r.bearer(token.Secret).mustBeStranger()

	for range maxTokens {
		get[Token](vic, "POST /tokens", nil)
	}
	r.want(vic.try("POST /tokens", nil), 409, "at most 50 tokens")
}

func TestAPasswordReplacedWhileItIsCheckedStartsNoSession(t *testing.T) {
	r := newRig(t)
	checked, err := r.find(t.Context(), "ada")
	must(t, err)
	_, err = r.ChangeUser(t.Context(), "ada", Change{Password: new("a new one")})
	must(t, err)
	session := store.Credential{ID: "late", Kind: store.Session, Digest: []byte{1}, User: checked}
	if err := r.store.AddCredential(t.Context(), session, maxSessions); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("got %v", err)
	}
}

func TestADepartureIsSettledOnceEvenIfItFailsAtFirst(t *testing.T) {
	r := newRig(t)
	r.user("tess", access.Trainee)
	var calls []string
	r.options.Departed = func(_ context.Context, name string) error {
		if calls = append(calls, name); len(calls) == 1 {
			return errors.New("the disk is full")
		}
		return nil
	}
	must(t, r.RemoveUser(t.Context(), "TESS"))
	must(t, r.settleDepartures(t.Context()))
	must(t, r.settleDepartures(t.Context()))
	if !slices.Equal(calls, []string{"tess", "tess"}) {
		t.Errorf("it was called for %q", calls)
	}
}

func (r *rig) joinBy(invitation Invitation, name string) *httptest.ResponseRecorder {
	return r.stranger().try("POST /join", Enrolment{SignIn{name, password}, strings.TrimPrefix(invitation.Link, "/join?key=")})
}

func TestAnInvitationMakesTraineesOfItsClassUpToItsLimit(t *testing.T) {
	r := newRig(t)
	otto := r.user("otto", access.Operator)
	r.user("loner", access.Trainee)
	monday := get[Invitation](otto, "POST /invitations", InvitationRequest{Class: "Monday", MaxUses: 4})
	r.want(r.joinBy(monday, "Ada"), 409, "is taken") // which costs no use
	otto.cookieFrom(r.joinBy(monday, "Tess")).mustBe("Tess")

	counts := together(10, func(i int) *httptest.ResponseRecorder { return r.joinBy(monday, fmt.Sprint("u", i)) })
	if counts[201] != 3 || counts[410] != 7 {
		t.Errorf("ten at once for three places got %v", counts)
	}
	r.want(r.joinBy(monday, "late"), 410, "all the accounts")
	class := get[[]User](otto, "GET /trainees?class=Monday", nil)
	if len(class) != 4 || class[0] != (User{Name: "Tess", Role: access.Trainee, Class: "Monday", Created: r.clock}) {
		t.Errorf("the class is %+v", class)
	}
	if all := get[[]User](otto, "GET /trainees", nil); len(all) != 5 {
		t.Errorf("the trainees are %+v", all)
	}
	list := get[[]Invitation](otto, "GET /invitations", nil)
	if len(list) != 1 || list[0].Uses != 4 || list[0].MadeBy != "otto" || list[0].Link != "" {
		t.Errorf("the invitations are %+v", list)
	}
}

func TestAnInvitationEndsWhenWithdrawnOrExpired(t *testing.T) {
	r := newRig(t)
	ada, terms := r.browser("ada"), InvitationRequest{Class: "Monday"}
	withdrawn, expiring := get[Invitation](ada, "POST /invitations", terms), get[Invitation](ada, "POST /invitations", terms)
	tess := ada.cookieFrom(r.joinBy(withdrawn, "tess"))
	r.want(ada.try("DELETE /invitations/"+withdrawn.ID, nil), 204, "")
	r.want(ada.try("DELETE /invitations/"+withdrawn.ID, nil), 404, "no invitation")
	r.want(r.joinBy(withdrawn, "tom"), 410, "withdrawn")
	r.want(r.joinBy(Invitation{Link: expiring.Link + "x"}, "tom"), 410, "not copied whole")
	tess.mustBe("tess")

	for range maxInvitations - 1 {
		get[Invitation](ada, "POST /invitations", terms)
	}
	r.want(ada.try("POST /invitations", terms), 409, "limit of 200")
	r.pass(7*day - time.Second)
	r.want(r.joinBy(expiring, "tom"), 201, "")
	r.pass(time.Second)
	r.want(r.joinBy(expiring, "tim"), 410, "expired")
	r.want(ada.try("GET /invitations", nil), 200, "[]")
	get[Invitation](ada, "POST /invitations", terms)
}
