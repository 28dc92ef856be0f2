package main

import (
	"io"
	"strings"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"fieldrack/cmd/fieldrack/internal/harness"
)

func TestAccountsPasswordIsTypedTwiceAndUnseenAtATerminal(t *testing.T) {
	t.Parallel()
	for second, says := range map[string]string{
		accountsPassword + "\n": "Added admin as administrator",
		"something else\n":      "the two passwords differ",
		"\x03":                  "interrupted", // Ctrl-C
	} {
		cmd := harness.Command(t, "user", "add", "admin", "--data", t.TempDir())
		terminal, err := pty.Start(cmd)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() {
			_ = cmd.Process.Kill()
			_ = cmd.Wait()
			terminal.Close()
		})
		descriptor := int(terminal.Fd())
		echoes := func() bool {
			settings, err := unix.IoctlGetTermios(descriptor, unix.TCGETS)
			return err == nil && settings.Lflag&unix.ECHO != 0
		}
		screen := &harness.Buffer{}
		go func() { _, _ = io.Copy(screen, terminal) }()

		for _, step := range [][2]string{{"Password: ", accountsPassword + "\n"}, {"again: ", second}} {
			harness.Eventually(t, "it asks "+step[0], func() bool {
				return strings.Contains(screen.String(), step[0]) && !echoes()
			})
			_, _ = terminal.WriteString(step[1])
		}
		harness.Eventually(t, "it says "+says, func() bool { return strings.Contains(screen.String(), says) })
		if strings.Contains(screen.String(), accountsPassword) || !echoes() {
			t.Errorf("the password was shown, or the echo was left off:\n%s", screen)
		}
	}
}
