package main

import (
	"net/http"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"fieldrack/cmd/fieldrack/internal/harness"
)

func TestAlarmForAFullDiskWhileThePortsGoOn(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, watchedRack)
	wire := server.Rack("edit1").Device("sw").Open("rs232")
	limitFiles := func(size uint64) {
		t.Helper()
		limit := &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}
		if err := unix.Prlimit(server.Process().Pid, unix.RLIMIT_FSIZE, limit, nil); err != nil {
			t.Fatal(err)
		}
	}
	limitFiles(1)
	wire.Exchange("00 84", "40 84")
	server.Do(http.MethodPost, acknowledgePath(awaitAlarm(t, server, "storage")), nil, nil)
	wire.Exchange("00 85", "40 85")
	awaitWords(t, server, "/metrics", "fieldrack_storage_failing 1")
	expectHistory(t, server, "q=storage", "local: Acknowledged (storage)", ": Alarm (storage)")

	limitFiles(unix.RLIM_INFINITY)
	awaitNoAlarm(t, server, "storage")
	server.Restart()
	expectHistory(t, server, "q=storage", ": Cleared (storage)", "local: Acknowledged (storage)", ": Alarm (storage)")
	expectHistory(t, server, "device=sw", "rs232: ", "rs232: ")
}

func TestAlarmForLateFieldsAfterTheServerStalls(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, watchedRack)
	unplugReal(server, true)
	awaitAlarm(t, server, "link-down") // so the fields were counted before the stall
	signal := func(signal unix.Signal) {
		t.Helper()
		if err := server.Process().Signal(signal); err != nil {
			t.Fatal(err)
		}
	}
	signal(unix.SIGSTOP)
	time.Sleep(1500 * time.Millisecond) // 90 fields
	signal(unix.SIGCONT)
	awaitAlarm(t, server, "late-fields")
	awaitWords(t, server, "/api/v1/history?kind=alarm&rack=edit1", "Alarm (late-fields)")
}
