package main

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"fieldrack/cmd/fieldrack/internal/harness"
)

func expectRun(t *testing.T, status int, words string, args ...string) string {
	t.Helper()
	output, got := harness.Run(t, "", args...)
	if got != status || !strings.Contains(output, words) {
		t.Fatalf("%v exited with %d, want %d and %q in:\n%s", args, got, status, words, output)
	}
	return output
}

func TestWhatWasConfirmedSurvivesKill9(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editSuite)
	switcher := server.Rack("edit1").Device("sw")
	for _, input := range []string{"4", "9", "16"} {
		switcher.Press("input-" + input)
		server.Do(http.MethodPut, switcher.Path+"/labels/input-2", map[string]string{"text": "take " + input}, nil)
		server.Kill()
		server.Launch()
		switcher.Expect("state.input", input)
		if labels := server.Try(http.MethodGet, switcher.Path+"/labels", nil).Body; !strings.Contains(labels, "take "+input) {
			t.Fatalf("the labels are %s", labels)
		}
	}
	switcher.Open("rs232").Exchange("00 A0", "40 8F") // the link that the killed server left was replaced
}

func TestAChangeOverTheWireReachesTheDiskUnasked(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	switcher := server.Rack("edit1").Device("sw")
	switcher.Open("rs232").Exchange("00 8A", "40 8A")
	harness.Eventually(t, "the change is in the database's log", func() bool {
		log, _ := os.ReadFile(filepath.Join(server.Data, "fieldrack.db-wal"))
		return strings.Contains(string(log), `"input":11`)
	})
}

func TestACleanStopRemovesThePtyLinks(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	link := server.Rack("edit1").Device("sw").Endpoint("rs232")
	if !strings.Contains(server.Output.String(), link) {
		t.Errorf("%s was not printed:\n%s", link, server.Output)
	}
	server.Stop()
	if _, err := os.Lstat(link); !os.IsNotExist(err) {
		t.Errorf("the link is still there: %v", err)
	}
}

func TestASecondServerOnTheSameDataIsRefused(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	expectRun(t, 1, "another", "--listen", "127.0.0.1:0", "--data", server.Data)
	server.Rack("edit1").Device("sw").Open("rs232").Exchange("00 B0", "40 BA")
}

func TestARackFileUpdatesItsRackAndLosesNothing(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, editSuite)
	switcher := server.Rack("edit1").Device("sw")
	switcher.Press("input-6")
	relaunch := func(file string) {
		server.Stop()
		server.Launch("--rack", harness.WriteFile(t, server.Dir, "rack.toml", file))
	}
	relaunch(`id = "edit1"`)
	server.Refused(http.MethodGet, switcher.Path, nil, 404, "no device")
	relaunch(switcherRack)
	switcher.Expect("state.input", 6)

	server.Stop()
	wrong := harness.WriteFile(t, server.Dir, "wrong.toml", strings.Replace(switcherRack, "vs2016", "vs2061", 1))
	expectRun(t, 1, "vs2016", "--listen", "127.0.0.1:0", "--data", server.Data, "--rack", wrong)
	server.Launch()
	switcher.Expect("state.input", 6)
}

func TestBackupWhileRunningAndRestore(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, switcherRack)
	switcher, file := server.Rack("edit1").Device("sw"), filepath.Join(server.Dir, "backup.db")
	switcher.Press("input-6")
	expectRun(t, 0, file, "backup", file, "--data", server.Data)
	switcher.Press("input-7")
	expectRun(t, 1, "stop it first", "restore", "--data", server.Data, file)

	server.Stop()
	expectRun(t, 0, "Restored", "restore", "--data", server.Data, file)
	server.Launch()
	switcher.Expect("state.input", 6)
}

func TestCheckReadsWhatNotepadSaves(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	clean := expectRun(t, 0, `model = "dveous"`, "check", harness.WriteFile(t, dir, "clean.toml", editSuite))
	typed := "\uFEFF" + strings.NewReplacer("\n", "\r\n", `"dveous"`, `"DVEOUS"`).Replace(editSuite)
	var wide []byte
	for _, unit := range utf16.Encode([]rune(typed)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, content := range []string{typed, string(wide)} {
		if got := expectRun(t, 0, "", "check", harness.WriteFile(t, dir, "saved.toml", content)); got != clean {
			t.Errorf("it was understood as\n%s", got)
		}
	}

	wrong := harness.WriteFile(t, dir, "wrong.toml", "id = \"a\"\n\nstandrad = \"pal\"\n")
	if output := expectRun(t, 1, "standard", "check", wrong); !regexp.MustCompile(`wrong.toml\D+3\b`).MatchString(output) {
		t.Errorf("the fault names no line: %s", output)
	}
}

func TestTheCommandLine(t *testing.T) {
	t.Parallel()
	expectRun(t, 0, "fieldrack v", "version")
	expectRun(t, 0, "serial", "ports")
	expectRun(t, 0, "check FILE", "--help")
	expectRun(t, 0, "127.0.0.1:8080", "serve", "--help")
	expectRun(t, 2, `no command "chek"`, "chek")
	expectRun(t, 2, "needs FILE", "check")
	expectRun(t, 2, "-lisen", "--lisen", "x")
	expectRun(t, 2, `"extra" was not expected`, "version", "extra")
}
