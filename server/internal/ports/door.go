//go:build linux || darwin

package ports

import "sync"

// doors guards every door, and the journal of opens and closes that feeds them.
var doors sync.Mutex

// A doorkeeper is told of clients, with the lock held.
type doorkeeper interface {
	// alert is called at once when a client may be coming or going. It must wake no
	// goroutine: that can cost the thread its turn just when it is needed.
	alert()
	// emptied is called at once when the last client has left. Another may have come since.
	emptied(stillEmpty bool)
	// calmed is called a moment after any coming or going.
	calmed()
}

// A door keeps count of the clients of one terminal. Where the system does not
// report them, a client is taken to be there from its first byte on.
type door struct {
	keeper  doorkeeper
	watch   int    // the journal's name for the terminal; 0 if it is not watched
	warning string // why it is not, where that can be put right
	visits  visits

	// What the keeper has yet to be told.
	arrived, emptied, stirred bool
}

func watchDoor(device string, keeper doorkeeper) *door {
	doors.Lock()
	defer doors.Unlock()
	d := &door{keeper: keeper}
	startWatching(d, device)
	return d
}

// close ends the calls to the keeper.
func (d *door) close() {
	doors.Lock()
	defer doors.Unlock()
	stopWatching(d)
}

// occupied reports whether a client may be there, counting one that came this instant.
func (d *door) occupied() bool {
	doors.Lock()
	defer doors.Unlock()
	if d.visits.clients == 0 {
		readJournal()
	}
	return d.visits.clients > 0 || d.watch == 0
}

// look is called after each read of the terminal, and heard says whether that gave anything.
func (d *door) look(heard bool) visits {
	doors.Lock()
	defer doors.Unlock()
	readJournal()
	if heard && !d.visits.left {
		d.visits.clients = max(d.visits.clients, 1) // somebody wrote it, whatever the count says
		d.visits.wrote = false
	}
	return d.visits
}

// peek returns what has happened since take was last called.
func (d *door) peek() visits { return d.look(false) }

// take is like peek, but also starts afresh.
func (d *door) take() visits {
	doors.Lock()
	defer doors.Unlock()
	readJournal()
	v := d.visits
	d.visits = visits{clients: v.clients}
	return v
}
