package sites

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/alarms"
)

// Limits on what is kept of other sites. A message that would pass one is ignored.
const (
	maxSites  = 100
	maxTopics = 20_000   // of all sites together
	maxBytes  = 64 << 20 // likewise
	maxAlarms = 500      // of one site
	maxText   = 300      // characters, in any name or sentence
	// maxComplaints is how many ignored messages are logged. The rest are only counted.
	maxComplaints = 20
)

// Directory is the copy of what other sites have published. Its methods may be
// called from any goroutine.
type Directory struct {
	models   []*devices.Model
	now      func() time.Time
	rejected atomic.Uint64

	mu            sync.Mutex // guards the sites and their racks too
	sites         map[string]*site
	topics, bytes int
	layouts       uint64 // the last number given to a layout
	witness       witness
}

type site struct {
	name     string
	sizes    map[topic]int
	status   *statusMessage
	statusAt time.Time
	pulse    pulseMessage
	heardAt  time.Time
	alarms   []alarms.Alarm
	racks    map[string]*mirror
}

func newDirectory(models []*devices.Model, now func() time.Time) *Directory {
	return &Directory{models: models, now: now, sites: map[string]*site{}, witness: witness{cutoff: now().Add(-maxSilence)}}
}

// Rejected counts the messages that were ignored, being unsound or over a limit.
func (d *Directory) Rejected() uint64 { return d.rejected.Load() }

// take keeps one message of another site. If it fails, nothing has changed.
func (d *Directory) take(t topic, payload []byte, retained bool) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	s := d.sites[t.site]
	if len(payload) == 0 {
		if s != nil {
			d.drop(s, t)
		}
		return nil
	}
	if s == nil {
		s = &site{name: t.site, sizes: map[topic]int{}, racks: map[string]*mirror{}}
	}
	if err := d.room(s, t, len(payload)); err != nil {
		return err
	}
	keep := d.keepForSite
	if t.rack != "" {
		keep = d.keepForRack
	}
	if err := keep(s, t, payload, retained); err != nil {
		return err
	}
	if _, known := s.sizes[t]; !known {
		d.topics++
	}
	d.bytes += len(payload) - s.sizes[t]
	d.sites[s.name], s.sizes[t] = s, len(payload)
	if t.subject == sitePulse && !retained {
		d.dropUnlisted(s)
	}
	return nil
}

func (d *Directory) room(s *site, t topic, size int) error {
	before, known := s.sizes[t]
	switch {
	case size > maxPayload:
		return fmt.Errorf("it is over the limit of %d bytes", maxPayload)
	case d.sites[s.name] == nil && len(d.sites) == maxSites:
		return fmt.Errorf("at most %d other sites are followed", maxSites)
	case !known && d.topics == maxTopics, d.bytes+size-before > maxBytes:
		return fmt.Errorf("at most %d topics and %d bytes are kept of other sites", maxTopics, maxBytes)
	}
	return nil
}

// decode forgives keys that it does not know, which a later version may add.
func decode[Message any](payload []byte) (*Message, error) {
	var message *Message
	if err := json.Unmarshal(payload, &message); err != nil {
		return nil, fmt.Errorf("it cannot be read: %.200s", err.Error())
	} else if message == nil {
		return nil, errors.New("it is null")
	}
	return message, nil
}

// clip bounds texts that came from another site.
func clip(texts ...*string) {
	for _, text := range texts {
		*text = fmt.Sprintf("%.*s", maxText, *text)
	}
}

func (d *Directory) keepForSite(s *site, t topic, payload []byte, retained bool) error {
	switch t.subject {
	case siteStatus:
		status, err := decode[statusMessage](payload)
		if err == nil {
			s.status, s.statusAt = status, d.now()
		}
		return err
	case sitePulse:
		pulse, err := decode[pulseMessage](payload)
		if err == nil {
			s.beat(pulse, d.now(), retained)
		}
		return err
	default:
		message, err := decode[alarmsMessage](payload)
		if err == nil {
			s.alarms = soundAlarms(message.Alarms)
		}
		return err
	}
}

// beat dates the site by our own clock. Only a pulse that lay at the broker has to
// be dated by the site's.
func (s *site) beat(pulse *pulseMessage, now time.Time, retained bool) {
	switch {
	case !retained || pulse.Time.After(now):
		s.heardAt = now
	case !pulse.Time.Equal(s.pulse.Time):
		s.heardAt = pulse.Time
	}
	s.pulse = *pulse
}

func soundAlarms(list []alarms.Alarm) []alarms.Alarm {
	list = slices.Clone(list[:min(len(list), maxAlarms)])
	for i := range list {
		a := &list[i]
		clip(&a.Rack, &a.Device, &a.Name, &a.Text, &a.AcknowledgedBy)
		a.Site, a.Detail, a.ClearedAt = "", "", nil
		if a.Severity != alarms.Critical {
			a.Severity = alarms.Warning
		}
		// The zone of a time that could be read may still be one that cannot be written.
		a.Since = soundTime(a.Since)
		if a.AcknowledgedAt != nil {
			a.AcknowledgedAt = new(soundTime(*a.AcknowledgedAt))
		}
	}
	return list
}

func soundTime(t time.Time) time.Time {
	if _, err := t.UTC().MarshalJSON(); err != nil {
		return time.Time{}
	}
	return t.UTC()
}

func (d *Directory) keepForRack(s *site, t topic, payload []byte, retained bool) error {
	rack := s.racks[t.rack]
	if rack == nil {
		rack = newMirror(d, s, t.rack)
	}
	if err := rack.keep(t, payload, retained); err != nil {
		return err
	}
	s.racks[t.rack], rack.topics[t] = rack, true
	rack.announce()
	return nil
}

// drop forgets a topic, and with their last topic, its rack and its site.
func (d *Directory) drop(s *site, t topic) {
	size, known := s.sizes[t]
	if !known {
		return
	}
	d.topics, d.bytes = d.topics-1, d.bytes-size
	delete(s.sizes, t)
	switch rack := s.racks[t.rack]; t.subject {
	case siteStatus:
		s.status = nil
	case sitePulse: // when it was last heard is still true
	case siteAlarms:
		s.alarms = nil
	default:
		if rack.drop(t); len(rack.topics) == 0 {
			close(rack.done)
			delete(s.racks, t.rack)
		}
	}
	if len(s.sizes) == 0 {
		delete(d.sites, s.name)
	}
}

// dropUnlisted forgets racks and units whose clearing we missed, as while the
// broker was out of reach.
func (d *Directory) dropUnlisted(s *site) {
	for id, rack := range s.racks {
		listed := slices.Contains(s.pulse.Racks, id)
		for t := range rack.topics {
			if !listed || t.device != "" && rack.layout != nil && rack.unit(t.device) == nil {
				d.drop(s, t)
			}
		}
	}
}
