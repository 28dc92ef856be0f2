package main

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.bug.st/serial"

	"fieldrack/cmd/fieldrack/internal/harness"
)

func TestBenchNamesTheWrongBaudOnAPty(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	port, err := serial.Open(server.Rack("lab").Device("dve").Endpoint("editor"), &serial.Mode{BaudRate: 9600})
	if err != nil {
		t.Fatal(err)
	}
	defer port.Close()
	harness.Eventually(t, "the baud rate to be named", func() bool {
		causes := benchLook(&server.Client, benchEditor).Verdict.Causes
		return len(causes) > 0 && causes[0].Code == "line" && strings.Contains(causes[0].Text, "9600 baud")
	})
	if _, err := port.Write([]byte{0x20, 0x01, 0x21}); err != nil {
		t.Fatal(err)
	}
	awaitWords(t, server, benchEditor+"/traffic", `"state":"mixed"`, "a real wire would garble it")
}

// BenchmarkBenchAt5000 makes 5,000 exchanges a second on a pty, and gives the time
// to each reply. With a page open it also gives the frames that the page drew.
func BenchmarkBenchAt5000(b *testing.B) {
	for _, load := range []struct {
		name, request string
		replySize     int
	}{{"polls", "\x61\x0C\x01\x6E", 7}, {"commands", "\x20\x00\x20", 3}} {
		for _, watcher := range []string{"nobody", "script", "page"} {
			b.Run(load.name+"/"+watcher, func(b *testing.B) {
				server := harness.Start(b, benchRack)
				wire := server.Rack("lab").Device("dve").Open("editor")
				switch watcher {
				case "script":
					benchLook(&server.Client, benchEditor)
				case "page":
					defer benchWatchPage(b, server)()
				}
				benchExchange(b, wire, []byte(load.request), make([]byte, load.replySize))
				b.ReportMetric(float64(benchLook(&server.Client, benchEditor).Dropped), "dropped")
				b.ReportMetric(benchPeakMemory(server), "peak-MB")
			})
		}
	}
}

func benchExchange(b *testing.B, wire *harness.Wire, request, reply []byte) {
	b.Helper()
	var times []time.Duration
	_ = wire.SetReadDeadline(time.Now().Add(10 * time.Minute))
	for start := time.Now(); b.Loop(); {
		time.Sleep(time.Until(start.Add(time.Duration(len(times)) * time.Second / 5000)))
		sent := time.Now()
		_, _ = wire.Write(request)
		if _, err := io.ReadFull(wire, reply); err != nil {
			b.Fatal(err)
		}
		times = append(times, time.Since(sent))
	}
	slices.Sort(times)
	b.ReportMetric(float64(times[len(times)/2].Microseconds()), "median-µs")
	b.ReportMetric(float64(times[len(times)*99/100].Microseconds()), "p99-µs")
}

func benchWatchPage(b *testing.B, server *harness.Server) (report func()) {
	b.Helper()
	page := server.Browse(harness.Tablet, "/racks/lab/devices/tape")
	benchOpen(page, "dve", "editor", "")
	page.Await(`(window.framesDrawn = 0, (function count() { framesDrawn++; requestAnimationFrame(count) })(), true)`)
	start := time.Now()
	return func() {
		b.ReportMetric(harness.Eval[float64](page, "framesDrawn")/time.Since(start).Seconds(), "frames/s")
		b.ReportMetric(harness.Eval[float64](page, "performance.memory.usedJSHeapSize")/1e6, "page-MB")
	}
}

func benchPeakMemory(server *harness.Server) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", server.Process().Pid))
	kilobytes, _ := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	return kilobytes / 1000
}
