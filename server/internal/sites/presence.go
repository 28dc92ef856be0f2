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
	// A broker that shuts down sends everyone's will. One that comes this soon before
	// we lose the broker ourselves says nothing of its site.
	partingWill = time.Second
)

func (d *Directory) setConnected(connected bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.connected = connected; connected {
		d.connectedAt = d.now()
		return
	}
	d.lostAt = d.now()
	for _, s := range d.sites {
		if s.status != nil && s.status.Reason == lost && d.lostAt.Sub(s.statusAt) < partingWill && !s.silentAt(d.lostAt) {
			s.status = nil
		}
	}
}

func (s *site) silentAt(t time.Time) bool { return t.Sub(s.heardAt) > maxSilence }

// presence says whether a site is heard, and if not, why. The caller holds the lock.
func (d *Directory) presence(s *site) (presence overview.Presence, reason string) {
	now := d.now()
	switch gone := s.status != nil && !s.status.Online; {
	case gone && s.status.Reason == stopped:
		return overview.Offline, "its server was stopped"
	case gone:
		return overview.Offline, "its connection to the broker was lost"
	case s.silentAt(d.lostAt), d.connected && s.silentAt(now) && now.Sub(d.connectedAt) > maxSilence:
		return overview.Offline, "it has fallen silent"
	case !d.connected:
		return overview.Unknown, "the broker is out of reach"
	case s.silentAt(now):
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
		if silent, heard := m.pulse.Silent[u.ID]; heard && siteAge != nil {
			unit.Age = new(max(silent, 0) + *siteAge)
		}
		rack.Units = append(rack.Units, unit)
	}
	return rack
}

// ageInWords writes a time as the overview does.
func ageInWords(age time.Duration) string {
	switch {
	case age < 2*time.Minute:
		return fmt.Sprintf("%d s", int(age.Seconds()))
	case age < 2*time.Hour:
		return fmt.Sprintf("%d min", int(age.Minutes()))
	case age < 48*time.Hour:
		return fmt.Sprintf("%d h", int(age.Hours()))
	default:
		return fmt.Sprintf("%d days", int(age.Hours()/24))
	}
}
