package main

import (
	"errors"
	"fmt"
	"net"
	"os/exec"
	"os/user"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// mosquitto is a broker of one test's own, on loopback. It keeps nothing on disk.
type mosquitto struct {
	t               *testing.T
	program, config string
	port            string
	cmd             *exec.Cmd
}

func mosquittoTool(t *testing.T, name string) string {
	t.Helper()
	for _, place := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(place); err == nil {
			return path
		}
	}
	harness.Missing(t, name, "install the packages mosquitto and mosquitto-clients")
	return ""
}

func runMosquittoTool(t *testing.T, name string, args ...string) {
	t.Helper()
	if output, err := exec.Command(mosquittoTool(t, name), args...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v: %s", name, err, output)
	}
}

// startMosquitto lets anyone in, unless settings say who may come.
func startMosquitto(t *testing.T, settings ...string) *mosquitto {
	t.Helper()
	m := &mosquitto{t: t, program: mosquittoTool(t, "mosquitto")}
	me, userErr := user.Current()
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err := errors.Join(userErr, err); err != nil {
		t.Fatal(err)
	}
	_, m.port, _ = net.SplitHostPort(free.Addr().String())
	free.Close()
	config := fmt.Sprintf("user %s\nlistener %s 127.0.0.1\nallow_anonymous %t\n", me.Username, m.port, settings == nil)
	m.config = harness.WriteFile(t, t.TempDir(), "mosquitto.conf", config+strings.Join(settings, "\n")+"\n")
	t.Cleanup(m.stop)
	m.start()
	return m
}

func (m *mosquitto) address() string { return "127.0.0.1:" + m.port }

func (m *mosquitto) start() {
	m.t.Helper()
	output := &harness.Buffer{}
	m.cmd = harness.Tether(exec.Command(m.program, "-c", m.config))
	m.cmd.Stderr = output
	if err := m.cmd.Start(); err != nil {
		m.t.Fatal(err)
	}
	harness.Eventually(m.t, "the broker runs", func() bool { return strings.Contains(output.String(), " running") })
}

func (m *mosquitto) stop() {
	if m.cmd != nil && m.cmd.Process != nil {
		_ = m.cmd.Process.Kill()
		_ = m.cmd.Wait() // it was killed
	}
	m.cmd = nil
}

// site starts a server that uses the broker.
func (m *mosquitto) site(name, rackFile string) *harness.Server {
	m.t.Helper()
	return harness.Start(m.t, rackFile, "--mqtt", "mqtt://"+m.address(), "--site", name)
}

// retained returns a line of topic and message for all that is retained under a
// filter, as another tool sees it.
func (m *mosquitto) retained(filter string) string {
	m.t.Helper()
	tool := mosquittoTool(m.t, "mosquitto_sub")
	// It ends at the first message that is not retained, or else fails after a second.
	lines, _ := exec.Command(tool, "-h", "127.0.0.1", "-p", m.port, "-v", "-t", filter, "--retained-only", "-W", "1").Output()
	return string(lines)
}

func (m *mosquitto) awaitRetained(filter, words string) {
	m.t.Helper()
	harness.Eventually(m.t, filter+" holds "+words, func() bool { return strings.Contains(m.retained(filter), words) })
}

func (m *mosquitto) publish(topic, message string) {
	m.t.Helper()
	runMosquittoTool(m.t, "mosquitto_pub", "-h", "127.0.0.1", "-p", m.port, "-q", "1", "-r", "-t", topic, "-m", message)
}
