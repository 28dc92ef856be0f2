// Package harness runs the real program for end-to-end tests, and plays its
// users: a script on HTTP, a controller on a port, and a person in a browser.
package harness

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// Patience is how long a test waits for something that should happen. It is
// long, so that a busy machine fails no test.
const Patience = 40 * time.Second

// asProgram is set in the environment of a test binary that is to be the program.
const asProgram = "FIELDRACK_TEST_AS_PROGRAM"

// Main is the whole of TestMain. Tests start their own binary as the program, so
// that it needs no build of its own and the race detector covers it.
func Main(m *testing.M, program func()) {
	if os.Getenv(asProgram) != "" {
		program()
		return
	}
	status := m.Run()
	closeBrowser()
	os.Exit(status)
}

// Command returns the program with these arguments, not yet started. If
// FIELDRACK_BINARY names a build, that is the program, and it runs in an empty folder.
func Command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	if binary := os.Getenv("FIELDRACK_BINARY"); binary != "" {
		cmd := Tether(exec.Command(binary, args...))
		cmd.Dir = t.TempDir()
		return cmd
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := Tether(exec.Command(self, args...))
	cmd.Env = append(os.Environ(), asProgram+"=1", "GORACE=atexit_sleep_ms=0")
	return cmd
}

// Run runs the program to its end, and returns all that it printed and its exit status.
func Run(t testing.TB, stdin string, args ...string) (output string, status int) {
	t.Helper()
	cmd := Command(t, args...)
	var printed Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &printed, &printed
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	overdue := time.AfterFunc(Patience, func() { _ = cmd.Process.Kill() })
	defer overdue.Stop()
	err := cmd.Wait()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return printed.String(), cmd.ProcessState.ExitCode()
}

// WriteFile writes a file in a folder, and returns its path.
func WriteFile(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Eventually waits until a condition holds, and fails the test if it never does.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	if !waitFor(holds) {
		t.Fatalf("gave up waiting until %s", what)
	}
}

func waitFor(holds func() bool) bool {
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

// Missing skips a test whose tool is not installed, and says how to get it. In
// CI, where nothing may be skipped, it fails the test.
func Missing(t testing.TB, tool, remedy string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed: %s", tool, remedy)
	}
	t.Skipf("%s is not installed: %s", tool, remedy)
}

// Buffer collects a process's output while a test reads it.
type Buffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}
