package sites

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"fieldrack/server/internal/alarms"
	"fieldrack/server/internal/overview"
)

const (
	// maxSilence is how long a site may send no pulse before it is offline. It finds
	// one that hangs, and one that died while the broker was down and so left no will.
	maxSilence = 10 * time.Second
	// maxStall is how long the broker may be silent before nothing is known of any site.
	maxStall = 5 * time.Second
	// A broker that shuts down sends everyone's will. One that comes this soon before
	// we lose the broker ourselves says nothing of its site.
	partingWill = time.Second
)

// witness knows since when the broker has been answering. A site's silence counts
// only during such a time, or a broker that hangs would be blamed on every site.
type witness struct {
	since, last time.Time // of the present run of answers; zero if there is none
	// cutoff is the time since which any site that lives must have been heard.
	cutoff time.Time
}

func (w *witness) answering(now time.Time) bool { return now.Sub(w.last) <= maxStall }

// brokerAnswered is called about once a second while all is well.
func (d *Directory) brokerAnswered() {
	d.mu.Lock()
	defer d.mu.Unlock()
	now, w := d.now(), &d.witness
	if !w.answering(now) {
		w.since = now
	}
	if w.last = now; now.Sub(w.since) > maxSilence {
		w.cutoff = now.Add(-maxSilence)
	}
}

func (d *Directory) brokerLost() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.witness = witness{cutoff: d.witness.cutoff}
	for _, s := range d.sites {
		if s.status != nil && s.status.Reason == lost && d.now().Sub(s.statusAt) < partingWill {
			s.status = nil
		}
	}
}

// presence says whether a site is heard, and if not, why. The caller holds the lock.
func (d *Directory) presence(s *site) (presence overview.Presence, reason string) {
	now, w := d.now(), &d.witness
	switch gone := s.status != nil && !s.status.Online; {
	case gone && s.status.Reason == stopped:
		return overview.Offline, "its server was stopped"
	case gone:
		return overview.Offline, "its connection to the broker was lost"
	case s.heardAt.Before(w.cutoff):
		return overview.Offline, "it has fallen silent"
	case !w.answering(now):
		return overview.Unknown, "the broker is out of reach"
	case s.heardAt.Before(w.since) && now.Sub(s.heardAt) > maxStall:
		return overview.Unknown, "it has not been heard since the broker came back"
	default:
		return overview.Online, ""
	}
}

func (d *Directory) offlineSites() []alarms.Condition {
	d.mu.Lock()
	defer d.mu.Unlock()
	var found []alarms.Condition
	for _, s := range d.sites {
		if presence, reason := d.presence(s); presence == overview.Offline {
			found = append(found, alarms.Condition{
				Key: alarms.Key{Site: s.name, Name: "site-offline"}, Severity: alarms.Critical, Hold: siteHold,
				Text: fmt.Sprintf("Site %s is offline: %s.", s.name, reason),
			})
		}
	}
	return found
}

// Count returns how many other sites have a presence.
func (d *Directory) Count(wanted overview.Presence) (n int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, s := range d.sites {
		if presence, _ := d.presence(s); presence == wanted {
			n++
		}
	}
	return n
}

// Sites returns the other sites for the overview, by name.
func (d *Directory) Sites() []overview.Site {
	d.mu.Lock()
	defer d.mu.Unlock()
	var list []overview.Site
	for _, name := range slices.Sorted(maps.Keys(d.sites)) {
		s := d.sites[name]
		entry := overview.Site{Name: name, Racks: []overview.Rack{}, Alarms: s.alarms}
		entry.Presence, entry.Reason = d.presence(s)
		if !s.heardAt.IsZero() {
			entry.Age = new(d.now().Sub(s.heardAt).Milliseconds())
		}
		for _, rack := range s.orderedRacks() {
			entry.Racks = append(entry.Racks, rack.summary(entry.Age))
		}
		list = append(list, entry)
	}
	return list
}

// orderedRacks returns the racks that can be drawn, in the site's own order.
func (s *site) orderedRacks() []*mirror {
	racks := slices.DeleteFunc(slices.Collect(maps.Values(s.racks)), func(m *mirror) bool { return m.layout == nil })
	place := map[string]int{}
	for i, id := range s.pulse.Racks {
		place[id] = i
	}
	slices.SortFunc(racks, func(a, b *mirror) int { return cmp.Or(place[a.id]-place[b.id], cmp.Compare(a.id, b.id)) })
	return racks
}

func (m *mirror) summary(siteAge *int64) overview.Rack {
	rack := overview.Rack{ID: m.id, Name: m.layout.Name, Path: m.layout.Path, Paused: m.pulse.Paused, Units: []overview.Unit{}}
	for _, u := range m.layout.Units {
		state := m.state(u.ID)
		unit := overview.Unit{
			ID: u.ID, Name: u.Name, Mode: u.Mode, Summary: state.Summary, Link: state.Link, LinkReason: state.LinkReason,
		}
		if silent, heard := m.pulse.Ages[u.ID]; heard && siteAge != nil {
			unit.Age = new(max(silent, 0) + *siteAge)
		}
		rack.Units = append(rack.Units, unit)
	}
	return rack
}
