package ports

import (
	"encoding/binary"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// journal is the one inotify instance that serves all terminals, since a user
// may have as few as 128. It is nil while none is watched. doors guards it.
var journal *inotify

type inotify struct {
	fd      int
	file    *os.File
	watched map[int]*door
	buffer  [4096]byte
}

func startWatching(d *door, device string) {
	if journal == nil {
		fd, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
		if err != nil {
			return
		}
		journal = &inotify{fd: fd, file: os.NewFile(uintptr(fd), "inotify"), watched: map[int]*door{}}
		// inotify merges an event with an equal one just before it, which would count
		// two opens as one. The folder's own report of each comes between them.
		_, _ = unix.InotifyAddWatch(fd, filepath.Dir(device), unix.IN_OPEN|unix.IN_CLOSE)
		go followJournal(journal.file)
	}
	watch, err := unix.InotifyAddWatch(journal.fd, device, unix.IN_OPEN|unix.IN_CLOSE|unix.IN_MODIFY)
	if err != nil {
		stopWatching(d)
		return
	}
	d.watch, journal.watched[watch] = watch, d
}

func stopWatching(d *door) {
	if journal == nil {
		return
	}
	if d.watch != 0 {
		_, _ = unix.InotifyRmWatch(journal.fd, uint32(d.watch))
		delete(journal.watched, d.watch)
	}
	if len(journal.watched) == 0 {
		// Close waits for followJournal, which may be waiting for the lock that we hold.
		go journal.file.Close()
		journal = nil
	}
}

// followJournal reads the journal whenever it has something new, until file is closed.
func followJournal(file *os.File) {
	conn, err := file.SyscallConn()
	if err != nil {
		return
	}
	_ = conn.Read(func(uintptr) bool {
		doors.Lock()
		defer doors.Unlock()
		readJournal()
		return false
	})
}

// readJournal brings every door up to date.
func readJournal() {
	if journal == nil {
		return
	}
	const largestEvent = unix.SizeofInotifyEvent + unix.NAME_MAX + 1
	stirred := false
	for more := true; more; {
		n, _ := unix.Read(journal.fd, journal.buffer[:])
		stirred = journal.record(journal.buffer[:max(n, 0)]) || stirred
		more = n > len(journal.buffer)-largestEvent
	}
	if !stirred {
		return
	}
	for _, d := range journal.watched {
		if d.stirred {
			d.stir(visits{clients: d.visits.clients, left: d.emptied})
			d.stirred, d.emptied = false, false
		}
	}
}

// record reports whether any client came or went. Each event is laid out as
//
//	watch (4)  mask (4)  cookie (4)  length of name (4)  name
func (j *inotify) record(events []byte) (stirred bool) {
	for len(events) >= unix.SizeofInotifyEvent {
		watch, mask := int32(binary.NativeEndian.Uint32(events)), binary.NativeEndian.Uint32(events[4:])
		events = events[unix.SizeofInotifyEvent+binary.NativeEndian.Uint32(events[12:]):]
		if d := j.watched[int(watch)]; d != nil {
			d.record(mask)
			stirred = stirred || d.stirred
		}
	}
	return stirred
}

func (d *door) record(mask uint32) {
	v := &d.visits
	switch {
	case mask&unix.IN_MODIFY != 0:
		v.wrote = true
	case mask&unix.IN_OPEN != 0:
		v.clients++
		d.stirred = true
	case mask&unix.IN_CLOSE != 0 && v.clients > 1:
		v.clients--
		d.stirred = true
	case mask&unix.IN_CLOSE != 0:
		*v = visits{left: true, leaverWrote: v.leaverWrote || v.wrote}
		d.stirred, d.emptied = true, true
	}
}
