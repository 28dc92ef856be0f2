package ports

import (
	"encoding/binary"
	"path/filepath"
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

const comingAndGoing = unix.IN_OPEN | unix.IN_CLOSE

// journal serves all terminals, since a user may have as few as 128 inotify
// instances. It is nil while none is watched. doors guards it.
var journal *visitLog

// A visitLog is two inotify instances, so that a write wakes nobody but the reader of its pty.
type visitLog struct {
	events  int // opens, writes and closes, in order; nobody waits on it
	bell    int // opens and closes alone
	ring    int // the bell's one watch
	watched map[int]*door
	buffer  [4096]byte
}

func newVisitLog(folder string) *visitLog {
	events, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	if err != nil {
		return nil
	}
	bell, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	if err != nil {
		_ = unix.Close(events)
		return nil
	}
	// inotify merges an event with an equal one just before it, which would count
	// two opens as one. The folder's own report of each comes between them.
	_, _ = unix.InotifyAddWatch(events, folder, comingAndGoing)
	j := &visitLog{events: events, bell: bell, watched: map[int]*door{}}
	// The bell rings for every pty in the folder, so that their reports never pile up.
	ring, err := unix.InotifyAddWatch(bell, folder, comingAndGoing)
	if err != nil {
		j.close()
		return nil
	}
	j.ring = ring
	go j.follow()
	return j
}

func (j *visitLog) close() {
	_ = unix.Close(j.events)
	_ = unix.Close(j.bell)
}

func startWatching(d *door, device string) {
	d.warning = "clients of this pty cannot be told apart, so one may get another's reply: " +
		"raise fs.inotify.max_user_instances and max_user_watches"
	if journal == nil {
		if journal = newVisitLog(filepath.Dir(device)); journal == nil {
			return
		}
	}
	watch, err := unix.InotifyAddWatch(journal.events, device, comingAndGoing|unix.IN_MODIFY)
	if err != nil {
		stopWatching(d)
		return
	}
	d.watch, d.warning, journal.watched[watch] = watch, "", d
}

func stopWatching(d *door) {
	if journal == nil {
		return
	}
	if d.watch != 0 {
		_, _ = unix.InotifyRmWatch(journal.events, uint32(d.watch))
		delete(journal.watched, d.watch)
	}
	if len(journal.watched) == 0 {
		_, _ = unix.InotifyRmWatch(journal.bell, uint32(journal.ring)) // rings it one last time
		journal = nil
	}
}

// follow reads the journal whenever the bell rings, until no door is left.
func (j *visitLog) follow() {
	defer j.close()
	hurry()
	// The bell can ring just before the event is in the journal, so each ring is followed by a second look.
	const forever, secondLook = -1, 2 // milliseconds
	bell := []unix.PollFd{{Fd: int32(j.bell), Events: unix.POLLIN}}
	for timeout := forever; ; {
		ready, _ := unix.Poll(bell, timeout)
		timeout = forever
		if ready != 0 {
			timeout = secondLook
		}
		if !j.catchUp(ready == 0) {
			return
		}
	}
}

// catchUp reads the journal, and reports whether j is still in use.
func (j *visitLog) catchUp(calm bool) bool {
	doors.Lock()
	defer doors.Unlock()
	if !calm {
		// Even the few microseconds that it takes to learn what happened can be too many.
		for _, d := range j.watched {
			if d.visits.clients > 0 {
				d.keeper.alert()
			}
		}
		_, _ = unix.Read(j.bell, j.buffer[:])
	}
	readJournal()
	for _, d := range j.watched {
		if calm && d.stirred {
			d.stirred = false
			d.keeper.calmed()
		}
	}
	return journal == j
}

// hurry gives the calling goroutine a thread that runs as soon as it is woken.
// A client may reopen a pty some 30 µs after closing it, and nothing can make it wait.
func hurry() {
	runtime.LockOSThread() // never unlocked, so that the thread ends with the goroutine

	// The lowest real-time priority is best, where it is allowed. It needs a second
	// core, since Go's runtime sometimes spins while it waits for an ordinary thread.
	realTime := unix.SchedAttr{Policy: unix.SCHED_FIFO, Priority: 1, Flags: unix.SCHED_FLAG_RESET_ON_FORK}
	if runtime.NumCPU() > 1 && unix.SchedSetAttr(0, &realTime, 0) == nil {
		return
	}
	// Since Linux 6.12, anyone may ask for a short time slice, which usually puts a
	// thread ahead of the one that woke it. Earlier kernels ignore the request.
	const shortestSlice = 100 * time.Microsecond
	if attributes, err := unix.SchedGetAttr(0, 0); err == nil {
		attributes.Runtime = uint64(shortestSlice)
		_ = unix.SchedSetAttr(0, attributes, 0)
	}
}

// readJournal brings every door up to date.
func readJournal() {
	if journal == nil {
		return
	}
	const largestEvent = unix.SizeofInotifyEvent + unix.NAME_MAX + 1
	stirred := false
	for more := true; more; {
		n, _ := quickRead(journal.events, journal.buffer[:])
		stirred = journal.record(journal.buffer[:max(n, 0)]) || stirred
		more = n > len(journal.buffer)-largestEvent
	}
	if !stirred {
		return
	}
	for _, d := range journal.watched {
		if d.emptied {
			d.keeper.emptied(d.visits.clients == 0)
		} else if d.arrived {
			d.keeper.alert()
		}
		d.arrived, d.emptied = false, false
	}
}

// record reports whether any client came or went. Each event is laid out as
//
//	watch (4)  mask (4)  cookie (4)  length of name (4)  name
func (j *visitLog) record(events []byte) (stirred bool) {
	for len(events) >= unix.SizeofInotifyEvent {
		watch, mask := int32(binary.NativeEndian.Uint32(events)), binary.NativeEndian.Uint32(events[4:])
		events = events[unix.SizeofInotifyEvent+binary.NativeEndian.Uint32(events[12:]):]
		if d := j.watched[int(watch)]; d != nil {
			d.record(mask)
			stirred = stirred || d.arrived || d.emptied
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
		d.stirred, d.arrived = true, true
	case mask&unix.IN_CLOSE != 0 && v.clients > 1:
		v.clients--
		d.stirred = true
	case mask&unix.IN_CLOSE != 0:
		*v = visits{left: true, leaverWrote: v.leaverWrote || v.wrote}
		d.stirred, d.emptied = true, true
	}
}
