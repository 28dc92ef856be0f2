package engine

// Watcher is told when devices in a rack change. It is for one goroutine.
type Watcher struct {
	// C holds a token when there is news. Changes that come before it is taken
	// merge into one, so a slow watcher holds up nobody and has no backlog.
	C <-chan struct{}

	rack *Rack
	news chan struct{}
	seen uint64
}

// Watch starts watching the rack. The watcher must be closed.
func (r *Rack) Watch() *Watcher {
	news := make(chan struct{}, 1)
	w := &Watcher{C: news, rack: r, news: news}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.watchers[w] = struct{}{}
	return w
}

// Changed lists the devices that have changed since the last call: at first, all.
func (w *Watcher) Changed() []string {
	w.rack.mu.Lock()
	defer w.rack.mu.Unlock()
	var ids []string
	for _, u := range w.rack.units {
		if u.changedAt > w.seen {
			ids = append(ids, u.spec.ID)
		}
	}
	w.seen = w.rack.revision
	return ids
}

// Close stops the watching.
func (w *Watcher) Close() {
	w.rack.mu.Lock()
	defer w.rack.mu.Unlock()
	delete(w.rack.watchers, w)
}

func (u *unit) touch() {
	u.rack.revision++
	u.changedAt = u.rack.revision
}

func (r *Rack) touchAll() {
	r.revision++
	for _, u := range r.units {
		u.touch()
	}
}

func (r *Rack) announce() {
	if r.announced == r.revision {
		return
	}
	r.announced = r.revision
	for w := range r.watchers {
		select {
		case w.news <- struct{}{}:
		default:
		}
	}
}
