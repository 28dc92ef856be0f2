package main

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fieldrack/cmd/fieldrack/internal/harness"
)

const benchRack = `
id = "lab"
name = "Test lab"

[[device]]
id = "dve"
model = "dveous"
port = [
  { connector = "editor", attach = "pty:editor" },
  { connector = "linc", address = 3, attach = "cable:linc" },
]

[[device]]
id = "tape"
model = "studer-a820"
port = [{ connector = "remote", attach = "pty:tape", marks = true }]

[[device]]
id = "a83"
model = "a83"
port = [{ connector = "linc", attach = "cable:linc" }]
`

const (
	benchEditor = "/api/v1/racks/lab/devices/dve/ports/editor"
	benchTape   = "/api/v1/racks/lab/devices/tape/ports/remote"
	benchRows   = "#bench-rows"
)

// benchAwaitRows waits until the page shows so many rows.
func benchAwaitRows(page *harness.Page, n int) {
	page.Await(fmt.Sprintf(`document.querySelectorAll("#bench-rows [role=option]").length === %d`, n))
}

// benchOpen opens the view on a port, as a drill's hint does.
func benchOpen(page *harness.Page, device, connector, drawer string) {
	page.Await(fmt.Sprintf(`import(new URL("bench/bench.js", document.querySelector("script[src$='rack.js']").src))
		.then((bench) => bench.openTraffic(%q, %q, %q)).then(() => true)`, device, connector, drawer))
}

func TestBenchTrafficViewExplainsAController(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	page := server.Browse(harness.Desktop, "/")
	page.Click("#bench-open")
	page.AwaitText("#bench-summary", "Nothing received")
	benchOpen(page, "dve", "editor", "")
	page.AwaitText("#bench-causes", "No program has")

	wire := server.Rack("lab").Device("dve").Open("editor")
	wire.Exchange("20 01 22", "11 12 04 27")
	page.AwaitText("#bench-summary", "Received and rejected")
	page.AwaitText(benchRows, "the checksum is wrong")
	wire.Exchange("24 31 12 15 00 00 7C", "10 01 11")
	for range 25 {
		wire.Exchange("00 11 11", "12 11 F0 06 19")
		wire.Exchange("61 0C 01 6E", "74 04 12 15 00 00 9F")
	}
	page.AwaitText("#bench-row-2", "Cue up 00:00:15:12")
	page.AwaitText("#bench-row-2 .after", " ms")
	page.AwaitText("#bench-row-4 .times", "×25")
	benchAwaitRows(page, 4)
	page.Screenshot("bench-desktop")

	page.Choose("#bench-kind", "trouble")
	benchAwaitRows(page, 1)
	page.Choose("#bench-kind", "all")
	page.Fill("#bench-filter", "cue")
	page.AwaitGone("#bench-row-1")
	page.AwaitElement("#bench-row-2")
	link := harness.Eval[string](page, `document.querySelector("#bench-csv").getAttribute("href")`)
	csv := server.Try(http.MethodGet, link, nil)
	if lines := strings.Split(csv.Body, "\n"); len(lines) != 4 || !strings.Contains(lines[1], "24 31 12 15 00 00 7C,Cue up") {
		t.Errorf("the CSV is %q", csv.Body)
	}
	page.Fill("#bench-filter", " ")
	benchAwaitRows(page, 4)

	page.Await(`(navigator.clipboard.writeText = async (text) => { window.copied = text }, true)`)
	page.Click("#bench-row-2")
	page.Click("#bench-copy")
	page.Await(`window.copied === "24 31 12 15 00 00 7C\n10 01 11"`)
	page.Click("#bench-copy-packed")
	page.Await(`window.copied === "2431121500007C\n100111"`)

	// The count of symbols moves on while the rows are held.
	page.Click("#bench-pause")
	wire.Exchange("20 00 20", "10 01 11")
	page.AwaitText("#bench-counts", "188 in")
	benchAwaitRows(page, 4)
	page.Click("#bench-pause")
	page.AwaitText("#bench-row-5", "Stop")
	page.Click("#bench-clear")
	wire.Exchange("20 01 21", "10 01 11")
	page.AwaitText(benchRows, "Play")
	benchAwaitRows(page, 1)

	server.Do(http.MethodPatch, benchEditor, map[string]string{"protocol": "pbus2"}, nil)
	page.AwaitText(benchRows, "set up anew: Peripheral Bus II")
	page.Await(`document.querySelector("#bench-command").textContent.includes("Learn")`)
	wire.Send("20 01 21")
	page.AwaitText("[data-cause=protocol]", "look like Sony 9-pin")
}

func TestBenchSendBoxOnATablet(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	dve, tape := server.Rack("lab").Device("dve"), server.Rack("lab").Device("tape")
	page := server.Browse(harness.Tablet, "/")
	page.Tap("#bench-open")
	page.AwaitText("#bench-port", "/")
	page.Choose("#bench-port", "dve/editor")
	page.Tap("#bench-show-send")

	page.Await(`document.querySelector('#bench-command [value="Cue up"]')`)
	page.Choose("#bench-command", "Cue up")
	page.Fill("#bench-value-time", "soon")
	page.AwaitElement("#bench-preview[data-tone=bad]")
	page.Fill("#bench-value-time", "00:00:15:12")
	page.AwaitText("#bench-preview", "24 31 12 15 00 00 7C")
	page.Tap("#bench-transmit")
	dve.Await("state.timecode", "00:00:15:12")
	page.AwaitText(benchRows, "10 01 11")

	wire := dve.Open("editor")
	page.Choose("#bench-command", "hex")
	page.Fill("#bench-hex", "0x10,0x01")
	page.Tap("#bench-checksum")
	page.Choose("#bench-direction", "from-unit")
	page.Tap("#bench-transmit")
	wire.Expect("10 01 11")

	page.Choose("#bench-port", "tape/remote")
	page.Choose("#bench-direction", "to-unit")
	page.AwaitElement("#bench-break")
	page.Fill("#bench-hex", "8280 02 01 43"+kb.Enter)
	page.AwaitText("[data-cause=break]", "No BREAK")
	page.Screenshot("bench-tablet")
	page.Keys(kb.Home)
	page.Tap("#bench-break")
	page.AwaitText("#bench-preview", "BREAK 82 80 02 01 43 BC")
	page.Tap("#bench-transmit")
	tape.Await("state.transport", "play")

	benchOpen(page, "dve", "linc", "send")
	page.AwaitElement("#bench-mark")
	page.AwaitText(benchRows, "Request status")
	page.Screenshot("bench-linc")
}

func TestBenchFaultsFromTheBackOfTheRack(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	wire := server.Rack("lab").Device("dve").Open("editor")
	page := server.Browse(harness.Desktop, "/racks/lab#back")
	const connector = "#unit-dve [data-connector=editor] "
	page.Click(connector + "[data-bench=faults]")
	page.AwaitText("#bench-causes", "sends nothing")

	page.Fill("#fault-lose_percent", "200"+kb.Tab)
	page.AwaitRefusal("from 0 to 100")
	page.Await(`document.querySelector("#fault-lose_percent").value === ""`)
	page.Fill("#fault-lose_percent", "100"+kb.Tab)
	page.AwaitText("[data-cause=fault]", "100% of replies are lost")
	page.AwaitText(connector+".condition", "Fault")
	page.AwaitText("#unit-dve .notice", "A fault is set")
	page.AwaitElement("#bench-open[data-faulty=dve]")
	wire.Send("20 01 21")
	page.AwaitText(benchRows, "Play")
	page.Screenshot("bench-faults")

	page.Click("#fault-unplugged")
	page.AwaitText("#bench-summary", "the port is down")
	page.Click("#fault-clear")
	page.AwaitGone("[data-cause=fault]")
	wire.Exchange("00 11 11", "12 11 F0 06 19") // so the ACK of Play never came

	server.Do(http.MethodPut, benchEditor+"/faults", `{"delay_ms": 40}`, nil)
	page.AwaitText("#fault-delay_ms", "40")
}

func TestBenchViewerWatchesButCannotSendOrSetFaults(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	server.Rack("lab").Device("dve").Open("editor").Exchange("20 01 21", "10 01 11")
	accountsRun(t, server, "user", "add", "admin")
	accountsRun(t, server, "user", "add", "wall", "--role", "viewer")
	accountsAwaitStatus(t, &server.Client, benchEditor+"/traffic", http.StatusUnauthorized)

	viewer := server.With("Authorization", "Bearer "+accountsRun(t, server, "token", "add", "wall"))
	viewer.Do(http.MethodGet, benchEditor+"/traffic.csv", nil, nil)
	viewer.Refused(http.MethodPost, benchEditor+"/send", `{"command": "Stop"}`, http.StatusForbidden, "view-only")
	viewer.Refused(http.MethodPut, benchEditor+"/faults", `{"unplugged": true}`, http.StatusForbidden, "view-only")
	viewer.Refused(http.MethodDelete, benchEditor+"/faults", nil, http.StatusForbidden, "view-only")

	page := server.Browse(harness.Tablet, "/racks/lab")
	accountsType(page, "form", "name", "wall", "password", accountsPassword)
	page.AwaitElement("#rack[data-ready]")
	page.Tap("#bench-open")
	page.AwaitText(benchRows, "Play")
	page.AwaitGone("#bench-show-send, #bench-show-faults, #rack-pause")
}

func TestBenchPausesAndStepsTheRack(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	field := func() int64 {
		var header struct{ Field int64 }
		server.Do(http.MethodGet, "/api/v1/racks/lab", nil, &header)
		return header.Field
	}
	page := server.Browse(harness.Phone, "/")
	page.Tap("#rack-pause")
	page.AwaitElement("#rack-step")
	start := field()
	page.Tap("#rack-step")
	harness.Eventually(t, "one field", func() bool { return field() == start+1 })
	page.Tap("#rack-step-second")
	harness.Eventually(t, "one second", func() bool { return field() == start+61 })
	benchOpen(page, "a83", "linc", "faults")
	page.AwaitText(benchRows, "Request status")
	page.Screenshot("bench-phone")
	page.Tap("#rack-pause")
	page.AwaitGone("#rack-step")
	harness.Eventually(t, "the rack to run", func() bool { return field() > start+70 })
}

func TestBenchPageStaysBoundedInAFlood(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	wire := server.Rack("lab").Device("dve").Open("editor")
	page := server.Browse(harness.Tablet, "/")
	benchOpen(page, "dve", "editor", "")
	wire.Exchange("20 7F 9F", "11 12 01 24")
	benchAwaitRows(page, 1)

	page.Click("#bench-pause")
	for range 10 {
		wire.Exchange(strings.Repeat("20 00 20 ", 200), strings.Repeat("10 01 11 ", 200))
	}
	page.Click("#bench-pause")
	page.AwaitText("#bench-counts", "1,850 rows dropped")
	page.AwaitElement("#bench-row-2001")
	for range 2 {
		wire.Exchange(strings.Repeat("20 00 20 ", 200), strings.Repeat("10 01 11 ", 200))
	}
	page.AwaitElement("#bench-row-2401")
	page.Await(`document.querySelector("#bench-rows").childElementCount <= 300`)
	page.Choose("#bench-kind", "trouble")
	page.AwaitText(benchRows, "no such command")
}

func TestBenchOpensOnThePortHeardLastAndGivesAReasonOnce(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, benchRack)
	server.Do(http.MethodPost, benchEditor+"/send", map[string]string{"hex": "20 01 21"}, nil)
	page := server.Browse(harness.Desktop, "/racks/lab")
	server.Do(http.MethodPost, benchTape+"/send", map[string]string{"hex": "BREAK 82 80 11"}, nil)
	page.Click("#bench-open")
	page.Await(`document.querySelector("#bench-port").value === "tape/remote"`)
	page.AwaitText(benchRows+" [data-outcome=garbled] .words", "no supervisory character")
	if why := page.Text(benchRows + " [data-outcome=garbled] em"); !strings.EqualFold(why, "garbled") {
		t.Errorf("below its words the row says %q", why)
	}
}
