package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// process is a child that has printed its first line.
type process struct {
	cmd   *exec.Cmd
	first string
}

func (b *bench) spawn(path string, args ...string) (*process, error) {
	cmd := exec.CommandContext(b.ctx, path, args...)
	cmd.Stderr = os.Stderr
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p, lines := &process{cmd: cmd}, bufio.NewReader(out)
	if p.first, err = lines.ReadString('\n'); err != nil {
		p.stop()
		return nil, fmt.Errorf("%s did not start: %w", path, err)
	}
	go func() { _, _ = io.Copy(io.Discard, lines) }()
	return p, nil
}

// address returns the last word of the first line.
func (p *process) address() string {
	words := strings.Fields(p.first)
	return words[len(words)-1]
}

func (p *process) stop() {
	_ = p.cmd.Process.Signal(syscall.SIGTERM) // it may have ended
	_ = p.cmd.Wait()
}

// cpuTime returns the processor time of all the process's threads so far.
func (p *process) cpuTime() time.Duration {
	const scheduled = 2 // the kind of clock that clock_getcpuclockid returns
	var t unix.Timespec
	_ = unix.ClockGettime(int32(^p.cmd.Process.Pid<<3|scheduled), &t) // zero if it has ended
	return time.Duration(t.Nano())
}

// cores returns the share of one core that the process uses while during runs.
func (p *process) cores(during func()) float64 {
	began, before := time.Now(), p.cpuTime()
	during()
	return ratio(p.cpuTime()-before, time.Since(began))
}

// megabytes returns the process's resident memory.
func (p *process) megabytes() float64 {
	kibibytes, _ := strconv.ParseFloat(procField(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid), `VmRSS:\s*(\d+)`), 64)
	return kibibytes * 1024 / 1e6
}

func procField(file, pattern string) string {
	text, _ := os.ReadFile(file)
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}

func machine() string {
	return fmt.Sprintf("%d cores of %s, Linux %s, %s, load average %s.", runtime.NumCPU(),
		procField("/proc/cpuinfo", `model name\s*: (.*)`), procField("/proc/sys/kernel/osrelease", `([\d.]+)`),
		runtime.Version(), procField("/proc/loadavg", `(\S+)`))
}
