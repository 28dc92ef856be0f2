package main

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const accountsPassword = "correct horse"

// accountsRun runs a command beside a server, and returns what it printed.
func accountsRun(t *testing.T, server *harness.Server, args ...string) string {
	t.Helper()
	output, status := harness.Run(t, accountsPassword+"\r\n", append(args, "--data", server.Data)...)
	if status != 0 {
		t.Fatalf("%v: status %d: %s", args, status, output)
	}
	return strings.TrimSpace(output)
}

func accountsAwaitStatus(t *testing.T, client *harness.Client, path string, status int) {
	t.Helper()
	harness.Eventually(t, path+" answers "+http.StatusText(status), func() bool {
		return client.Try(http.MethodGet, path, nil).Status == status
	})
}

func TestAccountsCommandsReachARunningServer(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	server.Rack("edit1").Device("sw").Press("input-2")

	accountsRun(t, server, "user", "add", "admin")
	accountsAwaitStatus(t, &server.Client, "/api/v1/racks", http.StatusUnauthorized)
	server.Do(http.MethodPost, "/api/v1/session", map[string]string{"name": "ADMIN", "password": accountsPassword}, nil)

	accountsRun(t, server, "user", "add", "Régie 2", "--role", "operator")
	token := accountsRun(t, server, "token", "add", "régie 2", "--label", "edit controller")
	script := server.With("Authorization", "Bearer "+token)
	script.Rack("edit1").Device("sw").Press("input-3")
	server.Restart()
	script.Rack("edit1").Device("sw").Press("input-4")

	users := accountsRun(t, server, "user", "list")
	if !regexp.MustCompile(`\nadmin +administrator .*\nRégie 2 +operator `).MatchString(users) {
		t.Errorf("the users are listed as\n%s", users)
	}
	tokens := accountsRun(t, server, "token", "list")
	row := regexp.MustCompile(`\n(\w+) +Régie 2 +edit controller `).FindStringSubmatch(tokens)
	if row == nil || strings.Contains(tokens, token) {
		t.Fatalf("the tokens are listed as\n%s", tokens)
	}

	accountsRun(t, server, "user", "role", "Régie 2", "trainee")
	accountsAwaitStatus(t, script, "/api/v1/racks/edit1", http.StatusForbidden)
	accountsRun(t, server, "token", "revoke", row[1])
	accountsAwaitStatus(t, script, "/api/v1/racks", http.StatusUnauthorized)
	accountsRun(t, server, "user", "remove", "Régie 2")
	server.Refused(http.MethodPost, "/api/v1/session", map[string]string{"name": "Régie 2", "password": accountsPassword},
		http.StatusUnauthorized, "the name or the password is wrong")

	files, _ := filepath.Glob(filepath.Join(server.Data, "fieldrack.db*"))
	kept := server.Output.String()
	for _, file := range files {
		content, _ := os.ReadFile(file)
		kept += string(content)
	}
	if !strings.Contains(kept, "$2a$") || strings.Contains(kept, accountsPassword) || strings.Contains(kept, token) {
		t.Error("the database and the log must hold hashes, and no password or token")
	}
}

func TestAccountsCommandsExplainWhatTheyRefuse(t *testing.T) {
	t.Parallel()
	data := filepath.Join(t.TempDir(), "data")
	for _, step := range []struct {
		line, stdin string
		status      int
		says        string
	}{
		{"user list", "", exitFailed, "there is no data folder"},
		{"user add wall --role viewer", accountsPassword, exitFailed, "the first account must be an administrator"},
		{"user list", "", 0, "There are no accounts."},
		{"user add admin", "", exitFailed, "give the password as a line on standard input"},
		{"user add admin", "short\n", exitFailed, "8 to 256 characters"},
		{"user add admin --password x", "", exitUsage, "not defined: -password"},
		{"user add Local", accountsPassword, exitFailed, "choose another"},
		{"user add admin --role boss", accountsPassword, exitFailed, "viewer, trainee, operator or administrator"},
		{"user add admin", accountsPassword, 0, "Added admin as administrator"},
		{"user add ADMIN", accountsPassword, exitFailed, "is taken"},
		{"user add wall", accountsPassword, 0, "Added wall as viewer"},
		{"user password wall", "another password", 0, "Changed the password of wall"},
		{"user password nobody", "", exitFailed, `there is no user "nobody"`},
		{"user remove admin", "", exitFailed, "the last administrator"},
		{"user role admin viewer", "", exitFailed, "the last administrator"},
		{"user role admin", "", exitUsage, "it needs NAME ROLE"},
		{"user rename admin", "", exitUsage, `there is no command "user rename"`},
		{"user --help", "", 0, "user remove NAME"},
		{"token add nobody", "", exitFailed, `there is no user "nobody"`},
		{"token revoke abc", "", exitFailed, `there is no token "abc"`},
		{"token list wall", "", 0, "There are no tokens."},
	} {
		var output strings.Builder
		args := append(strings.Fields(step.line), "--data", data)
		status := run(t.Context(), args, strings.NewReader(step.stdin), &output, &output)
		if status != step.status || !strings.Contains(output.String(), step.says) {
			t.Errorf("%s: status %d, want %d with %q:\n%s", step.line, status, step.status, step.says, &output)
		}
	}
}
