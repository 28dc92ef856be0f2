package accounts

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"

	"fieldrack/server/internal/access"
)

func TestWrongPasswordsAreLimitedByNameWhetherOrNotItExists(t *testing.T) {
	r := newRig(t)
	signedIn := r.user("studio", access.Operator)
	for _, name := range []string{"studio", "nobody"} {
		for i := range 5 {
			r.want(r.from(fmt.Sprint("192.0.2.", i)).signIn(name, "a guess"), 401, "the name or the password is wrong")
		}
		held := r.stranger().signIn(" "+strings.ToUpper(name), password)
		r.want(held, 429, "try again in 30 s")
		if after := held.Header().Get("Retry-After"); after != "30" {
			t.Errorf("Retry-After is %q", after)
		}
	}
	signedIn.mustBe("studio")
	r.browser("admin")
	r.pass(29 * time.Second)
	r.want(r.stranger().signIn("studio", password), 429, "try again in 1 s")
	r.pass(time.Second)
	r.browser("studio")
}

func TestWrongPasswordsAreLimitedByAddressAndRightOnesAreNot(t *testing.T) {
	r := newRig(t)
	for i := range 50 {
		r.want(r.stranger().signIn("admin", password), 200, "")
		r.want(r.stranger().signIn(fmt.Sprint("name", i), "a guess"), 401, "")
	}
	r.want(r.stranger().signIn("admin", password), 429, "try again in 5 s")
	r.want(r.from("192.0.2.2").signIn("admin", password), 200, "")
}

func TestGuessesSentTogetherAreLimitedToo(t *testing.T) {
	r := newRig(t)
	r.hasher.turns = make(chan struct{}, 1)
	counts := together(40, func(int) *httptest.ResponseRecorder { return r.stranger().signIn("admin", "a guess") })
	if counts[401] != 5 || counts[429] != 35 {
		t.Errorf("the statuses were %v, want 5 guesses tried", counts)
	}
}

func TestTheLimiterIsBoundedAndAFloodFreesNobody(t *testing.T) {
	l, now := newLimiter(2, time.Minute), time.Unix(1e9, 0)
	l.fail("admin", now)
	l.fail("admin", now)
	for i := range maxDebtors + 200 {
		l.fail(fmt.Sprint(i), now.Add(time.Second))
	}
	if len(l.paidAt) != maxDebtors || l.wait("admin", now) != time.Minute {
		t.Errorf("it holds %d names, and admin waits %v", len(l.paidAt), l.wait("admin", now))
	}
}

func TestTheQueueForHashingIsBounded(t *testing.T) {
	r := newRig(t)
	r.hasher.waiting.Store(maxWaiting)
	r.want(r.stranger().signIn("admin", password), http.StatusServiceUnavailable, "too many people")
	r.hasher.waiting.Add(-1)
	r.browser("admin")
}

func TestEveryCharacterOfALongPasswordCounts(t *testing.T) {
	r, long := newRig(t), strings.Repeat("é", 255)
	_, err := r.AddUser(t.Context(), "wall", long+"a", access.Viewer)
	must(t, err)
	r.want(r.stranger().signIn("wall", long+"b"), 401, "")
	r.want(r.stranger().signIn("wall", strings.Repeat("e\u0301", 255)+"a"), 200, "") // as another keyboard spells it
	r.want(r.browser("admin").try("PATCH /users/wall", Change{Password: new(long + "ab")}), 400, "8 to 256")
}

func TestChangingOnesPasswordNeedsTheOldOneAndSignsOthersOut(t *testing.T) {
	r := newRig(t)
	here, elsewhere := r.browser("admin"), r.browser("admin")
	r.want(here.try("PUT /session/password", PasswordChange{"a guess", "a new one"}), 403, "current password")
	r.want(here.try("PUT /session/password", PasswordChange{password, "short"}), 400, "8 to 256")
	elsewhere.mustBe("admin")

	here.cookieFrom(here.try("PUT /session/password", PasswordChange{password, "a new one"})).mustBe("admin")
	here.mustBeStranger()
	elsewhere.mustBeStranger()
	r.want(r.stranger().signIn("admin", password), 401, "")
	r.want(r.stranger().signIn("admin", "a new one"), 200, "")
}

func TestASessionEndsAfterThirtyIdleDaysAndATokenDoesNot(t *testing.T) {
	r := newRig(t)
	wall, idle := r.browser("admin"), r.browser("admin")
	script := r.bearer(get[Token](idle, "POST /tokens", nil).Secret)
	must(t, r.age(t.Context()))
	for range 2 {
		r.pass(16 * day)
		wall.mustBe("admin")
		must(t, r.age(t.Context()))
	}
	idle.mustBeStranger()
	must(t, r.age(t.Context()))
	if len(r.grants) != 0 {
		t.Errorf("%d grants are kept that nobody uses", len(r.grants))
	}
	r.pass(31 * day)
	wall.mustBeStranger()
	script.mustBe("admin")
}

func TestTheOldestSessionMakesWayAndSigningInAgainReplacesOne(t *testing.T) {
	r := newRig(t)
	oldest, second := r.user("wall", access.Viewer), r.browser("wall")
	oldest.mustBe("wall")
	for range maxSessions - 1 {
		r.browser("wall")
	}
	oldest.mustBeStranger()
	second.mustBe("wall")
	second.cookieFrom(second.signIn("admin", password)).mustBe("admin")
	second.mustBeStranger()
}

func TestOnlyTheWholeSecretOfTheRightKindIsAccepted(t *testing.T) {
	r := newRig(t)
	browser := r.browser("admin")
	name, session, _ := strings.Cut(browser.value, "=")
	token := get[Token](browser, "POST /tokens", nil).Secret
	for range 2 { // from the store, and then from memory
		for _, wrong := range []string{"", "frk_", token[:15], token[:len(token)-1], token + "a", session} {
			r.bearer(wrong).mustBeStranger()
		}
		client{r, "Cookie", name + "=" + token}.mustBeStranger()
		r.bearer(token).mustBe("admin")
	}
}

func BenchmarkIdentify(b *testing.B) {
	r := newRig(b)
	request := httptest.NewRequest(http.MethodGet, "/", nil)
	request.Header.Set("Cookie", r.browser("admin").value)
	handler := r.Identify(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if access.From(r.Context()).Name != "admin" {
			b.Fatal("the session was not known")
		}
	}))
	for response := httptest.NewRecorder(); b.Loop(); {
		handler.ServeHTTP(response, request)
	}
}

// BenchmarkRecheck is what a change to any account costs with 200 people signed in.
func BenchmarkRecheck(b *testing.B) {
	r := newRig(b)
	for i := range 200 {
		r.user(fmt.Sprint("trainee", i), access.Trainee).mustBe(fmt.Sprint("trainee", i))
	}
	for b.Loop() {
		r.revision.Store(1)
		must(b, r.recheck(b.Context()))
	}
}

func BenchmarkSignIn(b *testing.B) {
	r := newRig(b)
	r.hasher.cost = bcrypt.DefaultCost
	r.user("wall", access.Viewer)
	for b.Loop() {
		r.browser("wall")
	}
}
