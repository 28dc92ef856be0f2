package main

import (
	"net/http"
	"testing"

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
