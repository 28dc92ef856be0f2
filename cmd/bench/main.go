//go:build linux

// Command bench measures the real fieldrack binary, each figure beside its
// baseline in the same run. It uses loopback and ptys only, and stops by itself.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// suite is one group of measurements.
type suite struct {
	name string
	run  func(*bench) error
}

var suites = []suite{
	{"start", (*bench).start}, {"idle", (*bench).idle}, {"reply", (*bench).reply}, {"tick", (*bench).tick},
	{"load", (*bench).load}, {"scale", (*bench).scale}, {"page", (*bench).page},
}

// bench is what the suites share.
type bench struct {
	ctx    context.Context
	dir    string
	binary string
	// period is how long each steady state is watched.
	period time.Duration
	// counts are the numbers of racks that the scale suite runs.
	counts []int
}

func main() {
	log.SetFlags(0)
	echo := flag.String("echo", "", "be the bare echo server, with its pty's link at this `path`")
	only := flag.String("only", "", "run only these `suites`, such as reply,tick")
	period := flag.Duration("period", 10*time.Second, "how long to watch each steady state")
	most := flag.Int("racks", 1000, "the most racks that the scale suite runs")
	flag.Parse()
	if *echo != "" {
		log.Fatal(serveEcho(*echo))
	}
	b := &bench{period: *period, counts: []int{*most / 10, *most}}
	if err := b.runSuites(strings.Split(*only, ",")); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) runSuites(only []string) (err error) {
	var stop func()
	b.ctx, stop = signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.dir, err = os.MkdirTemp("", "fieldrack-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)

	b.binary = filepath.Join(b.dir, "fieldrack")
	build := exec.CommandContext(b.ctx, "go", "build", "-o", b.binary, "fieldrack/cmd/fieldrack")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building: %w\n%s", err, output)
	}

	fmt.Println(machine())
	fmt.Printf("\n| Work | Measured | Baseline | Target | Met |\n|---|---|---|---|---|\n")
	for _, s := range suites {
		if only[0] != "" && !slices.Contains(only, s.name) {
			continue
		}
		if err := s.run(b); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

// report prints one row of the table.
func report(work, measured, baseline, target string, met bool) {
	verdict := map[bool]string{true: "yes", false: "**no**"}[met]
	if target == "" {
		verdict = ""
	}
	fmt.Printf("| %s | %s | %s | %s | %s |\n", work, measured, baseline, target, verdict)
}

// sleep waits, unless the run is interrupted.
func (b *bench) sleep(d time.Duration) {
	select {
	case <-time.After(d):
	case <-b.ctx.Done():
	}
}

// sample is a set of timings.
type sample []time.Duration

func (s sample) quantile(q float64) time.Duration {
	return slices.Sorted(slices.Values(s))[int(q*float64(len(s)-1))]
}

func (s sample) median() time.Duration { return s.quantile(0.5) }

func (s sample) over(limit time.Duration) (n int) {
	for _, d := range s {
		if d > limit {
			n++
		}
	}
	return n
}

func micro(d time.Duration) string { return fmt.Sprintf("%.1f µs", d.Seconds()*1e6) }
func milli(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1e3) }

func ratio(a, b time.Duration) float64 { return float64(a) / float64(b) }
