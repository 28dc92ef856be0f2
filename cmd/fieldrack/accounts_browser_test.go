package main

import (
	"net/http"
	"regexp"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// accountsType fills in the fields of a form, by name, and presses Enter.
func accountsType(page *harness.Page, form string, namesAndTexts ...string) {
	page.Await(`document.readyState === "complete"`)
	for i := 0; i < len(namesAndTexts); i += 2 {
		page.Fill(form+" [name="+namesAndTexts[i]+"]", namesAndTexts[i+1])
	}
	page.Keys(kb.Enter)
}

func TestAccountsViewerSignsInAndIsRefusedBesideAControl(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	accountsRun(t, server, "user", "add", "admin")
	accountsRun(t, server, "user", "add", "wall")
	accountsAwaitStatus(t, &server.Client, "/api/v1/racks", http.StatusUnauthorized)

	page := server.Browse(harness.Tablet, "/racks/edit1/devices/sw")
	accountsType(page, "form", "name", "wall", "password", "a bad guess")
	page.AwaitText(".outcome.failed", "the name or the password is wrong")
	page.Screenshot("accounts-sign-in")
	accountsType(page, "form", "password", accountsPassword)
	page.AwaitElement("#rack.alone[data-ready]")
	if cookies := harness.Eval[string](page, "document.cookie"); cookies != "" {
		t.Errorf("a script can read the cookie %q", cookies)
	}

	page.AwaitElement(harness.Lit("sw", "input-1"))
	page.Tap(harness.Control("sw", "input-5"))
	page.AwaitRefusal("view-only")
	page.Screenshot("accounts-viewer")
	admin := server.With("Authorization", "Bearer "+accountsRun(t, server, "token", "add", "admin"))
	admin.Rack("edit1").Device("sw").Expect("state.input", 1)

	page.Click(`a[href="/account"]`)
	page.AwaitElement("#password")
	accountsType(page, "#password", "current", accountsPassword, "password", "a better one", "again", "a batter one")
	page.AwaitText("#password .outcome", "the two passwords differ")
	accountsType(page, "#password", "again", "a better one")
	page.AwaitText("#password .outcome", "Your password is changed")

	accountsType(page, "#new-token", "label", "<b>wall</b> screen")
	page.AwaitText("#secret code", "frk_")
	page.AwaitText("#tokens", "<b>wall</b> screen")
	page.Screenshot("accounts-account")
	script := server.With("Authorization", "Bearer "+page.Text("#secret code"))
	script.Do(http.MethodGet, "/api/v1/racks", nil, nil)
	page.Tap("#tokens [data-delete]")
	page.Tap("dialog .danger")
	page.AwaitText("#tokens", "There are no tokens")
	script.Refused(http.MethodGet, "/api/v1/racks", nil, http.StatusUnauthorized, "sign in")

	page.Click("#sign-out button")
	page.AwaitText("h1", "Sign in")
	accountsType(page, "form", "name", "wall", "password", "a better one")
	page.AwaitElement("#rack[data-ready]")
}

func TestAccountsAdministratorIsMadeByTheLinkAndKeepsTheUsers(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack, "--host", "rack.example")
	link := regexp.MustCompile(`/setup\?key=\w+`).FindString(server.Output.String())
	page := server.Browse(harness.Desktop, "/")
	page.AwaitText("main", "fieldrack user add")
	page.Visit(link)
	page.Screenshot("accounts-setup")
	accountsType(page, "form", "name", "admin", "password", accountsPassword, "again", accountsPassword)
	page.AwaitElement("#rack[data-ready]")

	page.Click(`nav a[href="/users"]`)
	page.AwaitElement("#new-user")
	accountsType(page, "#new-user", "name", "mcr@site 2", "password", accountsPassword)
	const studio, admin = `[data-user="mcr@site 2"] `, `[data-user="admin"] `
	page.AwaitElement(studio)
	page.Choose(studio+"select", "operator")
	page.AwaitText(".bubble.help:popover-open", "Saved")
	page.Choose(admin+"select", "viewer")
	page.AwaitRefusal("the last administrator")
	page.AwaitText(admin+"select", "administrator")

	script := server.With("Authorization", "Bearer "+accountsRun(t, server, "token", "add", "mcr@site 2", "--label", "tally"))
	script.Rack("edit1").Device("sw").Press("input-2")
	page.Click(studio + "[data-reset]")
	page.Screenshot("accounts-reset")
	accountsType(page, "dialog", "password", "given by admin", "again", "given by admin")
	page.AwaitGone("dialog")
	server.Do(http.MethodPost, "/api/v1/session", map[string]string{"name": "mcr@site 2", "password": "given by admin"}, nil)
	page.Screenshot("accounts-users")

	page.Click(studio + "[data-delete]")
	page.AwaitText("dialog h2", "Remove mcr@site 2?")
	page.Screenshot("remove-user")
	page.Click("dialog .danger")
	page.AwaitGone(studio)
	script.Refused(http.MethodGet, "/api/v1/racks", nil, http.StatusUnauthorized, "sign in")
	page.Visit(link)
	page.AwaitText("main", "made already")
}

func TestAccountsClassJoinsByALinkUntilItIsWithdrawn(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	instructor := server.Browse(harness.Desktop, "/users")
	accountsType(instructor, "form", "name", "admin", "password", accountsPassword, "again", accountsPassword)
	instructor.AwaitText(`a[href="/account"]`, "admin")
	admin := server.With("Authorization", "Bearer "+accountsRun(t, server, "token", "add", "admin"))
	var invitation struct{ ID, Link string }
	admin.Do(http.MethodPost, "/api/v1/invitations", `{"class": "Monday <i>group</i>"}`, &invitation)

	page := server.Browse(harness.Phone, invitation.Link)
	page.AwaitText("h1", "Join Monday <i>group</i>")
	page.Screenshot("accounts-join")
	accountsType(page, "form", "name", "Booth", "password", accountsPassword, "again", accountsPassword)
	page.AwaitText(`a[href="/account"]`, "Booth")
	page.Visit("/account")
	page.AwaitText("#sign-out", "trainee in Monday <i>group</i>")
	page.Screenshot("accounts-phone")

	admin.Do(http.MethodDelete, "/api/v1/invitations/"+invitation.ID, nil, nil)
	page.Visit(invitation.Link)
	page.Await(`location.pathname !== "/join"`)
	instructor.Visit(invitation.Link)
	instructor.AwaitText("main", "withdrawn")
}

func TestAccountsOpenPageAsksToSignInOnceItsRightEnds(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	page := server.Browse(harness.Desktop, "/racks/edit1")
	accountsRun(t, server, "user", "add", "admin")
	page.AwaitText("h1", "Sign in")
	accountsType(page, "form", "name", "admin", "password", accountsPassword)
	page.AwaitElement("#rack[data-ready]")

	accountsRun(t, server, "user", "password", "admin")
	page.AwaitText("h1", "Sign in")
}
