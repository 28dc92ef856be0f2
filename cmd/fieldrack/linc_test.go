package main

import (
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"fieldrack/cmd/fieldrack/internal/harness"
)

// lincPtyRack has each end of LINC on a pty of its own. The master's wait is long,
// as a test's slave may have to wait its turn on a busy machine.
const lincPtyRack = `
id = "edit1"

[[device]]
id = "a83"
model = "a83"
port = [{ connector = "linc", attach = "pty:master", wait_ms = 250 }]

[[device]]
id = "dve"
model = "dveous"
port = [{ connector = "linc", attach = "pty:slave" }]
`

// lincAskStatus is two fields with marks: a request to address 0, and a poll for the answer.
const lincAskStatus = "FF0020 FF0000 0A00 FF0041  FF0021 FF0000 FF0041"

func TestLINCSlaveOnAPtyWithMarks(t *testing.T) {
	t.Parallel()
	rack := harness.Start(t, lincPtyRack).Rack("edit1")
	rack.Pause()
	wire := rack.Device("dve").Open("linc")
	wire.Exchange("FF0020 FF0000 04 00FFFF"+lincAskStatus, "04 30 00 FFFF 00")

	wire.Exchange("FF0020 FF0040 00000001 03 FFFF FFFF A6 0D0000 0E03E8"+lincAskStatus, "04 30 0000 00")
	rack.Step(89)
	wire.Exchange(lincAskStatus, "04 30 0000 00")
	rack.Step(1)
	wire.Exchange(lincAskStatus, "04 30 0000 80")
	rack.Step(10)
	wire.Exchange(lincAskStatus, "04 30 000A 80")

	wire.Exchange("FF0020 FF0040 FFFF FFFF FFFF FFFF 1105 0009 0F06 FF0041  FF0021 FF0000 FF0041", "04 06 00 0009")
	rack.Device("dve").Expect("state.effect", 7)
}

// pollOnly spares a test the waits at empty addresses.
func pollOnly(a83 harness.Device, only int) {
	for address := range 32 {
		a83.Set("setup", map[string]any{"address": address, "poll": address == only})
	}
}

// joinPtys is a cable between the rack's two ptys. It lasts until the server stops.
func joinPtys(rack harness.Rack) {
	master, slave := rack.Device("a83").Open("linc"), rack.Device("dve").Open("linc")
	go func() { _, _ = io.Copy(slave, master) }()
	go func() { _, _ = io.Copy(master, slave) }()
}

func TestLINCBetweenTwoPtysAndAcrossARestart(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, lincPtyRack)
	rack := server.Rack("edit1")
	a83, dve := rack.Device("a83"), rack.Device("dve")
	pollOnly(a83, 0)
	joinPtys(rack)
	a83.Await("state.left.1", " EFFECT 01  FLY AROUND")

	a83.Press("digit-4", "key-recall")
	a83.Await("state.left.1", " EFFECT 04  CARD FLIP")
	a83.Set("setup", map[string]int{"address": 0, "offset": -20})
	a83.Set("length", 50)
	a83.Set("learn", 9)
	a83.Await("state.registers.9.slaves.0.data", 6)
	dve.Set("recall", 1)

	server.Restart()
	joinPtys(rack)
	a83.Await("state.slaves.0.live", true)
	a83.Set("recall", 9)
	dve.Await("state.effect", 4)
	a83.Press("play")
	a83.Await("state.position", 50)
	dve.Await("state.motion", "stop")
	a83.Await("state.transports.0.position", 30)
}

func TestLINCExampleSlaveDrawsItsMenuInTheBrowser(t *testing.T) {
	t.Parallel()
	program := filepath.Join(t.TempDir(), "linc-slave")
	const example = "../../docs/examples/linc-slave"
	if output, err := exec.Command("go", "build", "-o", program, example).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	if output, status := harness.Run(t, "", "check", example+"/rack.toml"); status != 0 {
		t.Fatal(output)
	}
	server := harness.Start(t, lincPtyRack)
	a83 := server.Rack("edit1").Device("a83")
	pollOnly(a83, 7)
	slave := exec.Command(program, a83.Endpoint("linc"))
	if err := slave.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = slave.Process.Kill()
		_ = slave.Wait() // it reports the kill
	})

	page := server.Browse(harness.Desktop, "/racks/edit1/devices/a83")
	page.AwaitText(`[data-over="softkey-0"][data-inverse]`, "UP")
	page.AwaitText("[data-status]", "07   ID 42   LIVE")
	page.Click(harness.Control("a83", "softkey-0"))
	page.AwaitText(`[data-display="left"]`, "The count is 1")
	a83.Press("digit-2", "sign", "softkey-12")
	a83.Set("softpot-0", 1)
	page.AwaitText(`[data-over="softkey-12"]`, "COUNT     -1")
}

// BenchmarkLINCPollOnAPty times a poll from its write to the end of the status
// that answers it, with a millisecond of quiet before each.
func BenchmarkLINCPollOnAPty(b *testing.B) {
	wire := harness.Start(b, lincPtyRack).Rack("edit1").Device("dve").Open("linc")
	var times []time.Duration
	for b.Loop() {
		wire.Send("FF0000 0A00 FF0041 FF0020")
		time.Sleep(time.Millisecond)
		start := time.Now()
		wire.Exchange("FF0000", "04 30 0000 00")
		times = append(times, time.Since(start))
	}
	slices.Sort(times)
	inTime, _ := slices.BinarySearch(times, 120*time.Microsecond)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(times[len(times)/2].Microseconds()), "median-µs")
	b.ReportMetric(float64(times[len(times)*99/100].Microseconds()), "p99-µs")
	b.ReportMetric(float64(times[len(times)-1].Microseconds()), "worst-µs")
	b.ReportMetric(100*float64(inTime)/float64(len(times)), "%-within-120µs")
}
