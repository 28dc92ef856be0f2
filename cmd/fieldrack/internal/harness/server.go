package harness

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

var greeting = regexp.MustCompile(`Fieldrack is at (https?://\S+)`)

// Server is the program, running. It is stopped when the test ends.
type Server struct {
	Client

	// Dir holds the rack file, so relative ptys too, and Data the database.
	Dir, Data string
	// Output is all that the present process has printed.
	Output *Buffer

	args   []string
	cmd    *exec.Cmd
	exited chan struct{}
}

// Start runs the program on loopback with a new data folder and a rack file. If
// that is empty, the program makes its demo rack.
func Start(t testing.TB, rackFile string, args ...string) *Server {
	t.Helper()
	s := &Server{Client: Client{t: t}, Dir: t.TempDir(), args: args}
	s.Data = filepath.Join(s.Dir, "data")
	t.Cleanup(s.Stop)
	if rackFile == "" {
		s.Launch()
	} else {
		s.Launch("--rack", WriteFile(t, s.Dir, "rack.toml", rackFile))
	}
	return s
}

// Launch starts the program again after Stop or Kill, at the same address and on
// the same data, with no rack file but any in args.
func (s *Server) Launch(args ...string) {
	s.t.Helper()
	_, listen, _ := strings.Cut(s.URL, "://")
	if listen == "" {
		listen = "127.0.0.1:0"
	}
	args = append(append([]string{"--listen", listen, "--data", s.Data}, s.args...), args...)
	cmd, output, exited := Command(s.t, args...), &Buffer{}, make(chan struct{})
	cmd.Stdout, cmd.Stderr = output, output
	if err := cmd.Start(); err != nil {
		s.t.Fatal(err)
	}
	s.cmd, s.Output, s.exited = cmd, output, exited
	go func() {
		_ = cmd.Wait() // Stop looks at the status
		close(exited)
	}()
	waitFor(func() bool { return s.hasExited() || greeting.MatchString(output.String()) })
	match := greeting.FindStringSubmatch(output.String())
	if match == nil {
		s.t.Fatalf("the server did not start:\n%s", output)
	}
	s.URL = match[1]
}

func (s *Server) hasExited() bool {
	select {
	case <-s.exited:
		return true
	default:
		return false
	}
}

// Process returns the running process.
func (s *Server) Process() *os.Process { return s.cmd.Process }

// Stop sends SIGTERM, and fails the test unless the program exits cleanly.
func (s *Server) Stop() {
	s.t.Helper()
	if s.cmd == nil {
		return
	}
	if s.cmd.Process.Signal(syscall.SIGTERM) != nil && !s.hasExited() {
		s.Kill() // Windows has no such signal
		return
	}
	if !waitFor(s.hasExited) {
		s.t.Errorf("the server did not stop:\n%s", s.Output)
	} else if status := s.cmd.ProcessState.ExitCode(); status != 0 {
		s.t.Errorf("the server exited with status %d:\n%s", status, s.Output)
	}
	s.Kill()
}

// Kill ends the program with no warning, as kill -9 does.
func (s *Server) Kill() {
	_ = s.cmd.Process.Kill() // it may have exited
	<-s.exited
	s.cmd = nil
}

// Restart stops the program and launches it again.
func (s *Server) Restart() {
	s.t.Helper()
	s.Stop()
	s.Launch()
}
