package alarms

import (
	"fmt"
	"maps"
	"time"

	"fieldrack/server/internal/engine"
)

const (
	// linkHold rides out a port that is opening, and a unit's first reply.
	linkHold = 2 * time.Second
	// settling replaces it while the server is new. A first poll that goes before its
	// port has been dialled is lost, and a silent unit is asked only once a second.
	settling = 5 * time.Second

	// window is how far back errors and late fields are counted.
	window = 30 * time.Second
	// A port is in alarm with so many errors in the window, if they are this share
	// of its messages.
	minErrors       = 5
	minErrorPercent = 5
	// errorHold outlasts the time-outs that come before a link is called down, so
	// that one fault raises one alarm.
	errorHold = 4 * time.Second
	// minLateFields is a second's worth in the window.
	minLateFields = 60
)

// Detector finds what is wrong in racks. It is for one goroutine.
type Detector struct {
	began  time.Time
	meters map[Key]*meter
}

// Check returns the conditions of the racks. It must be called often, since rates
// are worked out from one call to the next.
func (d *Detector) Check(now time.Time, racks []engine.RackView) []Condition {
	if d.began.IsZero() {
		d.began = now
	}
	var found []Condition
	for i := range racks {
		rack := &racks[i]
		key := Key{Rack: rack.ID, Name: "late-fields"}
		if late, _ := d.meter(key).read(now, rack.LateFields, 0); late >= minLateFields {
			found = append(found, Condition{
				Key: key, Severity: Warning,
				Text: fmt.Sprintf("%d fields ran late in the last %.0f s: the server is too busy.", late, window.Seconds()),
			})
		}
		for j := range rack.Devices {
			found = d.checkDevice(found, now, rack.ID, &rack.Devices[j])
		}
	}
	// A meter that was not read starts afresh: its port has gone, or its link is down.
	maps.DeleteFunc(d.meters, func(_ Key, m *meter) bool { return !m.readAt.Equal(now) })
	return found
}

func (d *Detector) checkDevice(found []Condition, now time.Time, rack string, device *engine.DeviceView) []Condition {
	key := func(name string) Key { return Key{Rack: rack, Device: device.ID, Name: name} }
	if device.Failure != "" {
		return append(found, Condition{
			Key: key("stopped"), Severity: Critical, Detail: device.Failure,
			Text: "The device has stopped, and must be restarted.",
		})
	}
	for _, alarm := range device.Alarms {
		found = append(found, Condition{Key: key(alarm.Name), Severity: Warning, Text: alarm.Text})
	}
	if device.Link == engine.LinkDown {
		hold := linkHold
		if now.Sub(d.began) < settling {
			hold = settling
		}
		return append(found, Condition{
			Key: key("link-down"), Severity: Critical, Text: "The link is down.", Detail: device.LinkReason, Hold: hold,
		})
	}
	for i := range device.Ports {
		port := &device.Ports[i]
		c, key := &port.Counters, key("error-rate-"+port.Connector)
		bad := c.Garbled + c.Unanswered
		bad, all := d.meter(key).read(now, bad, bad+c.Answered+c.Obeyed+c.Refused+c.Ignored)
		if bad >= minErrors && bad*100 >= all*minErrorPercent {
			found = append(found, Condition{
				Key: key, Severity: Warning, Hold: errorHold, Detail: port.Hint,
				Text: fmt.Sprintf("High error rate on %s: %d of %d messages in the last %.0f s were garbled or unanswered.",
					port.Connector, bad, all, window.Seconds()),
			})
		}
	}
	return found
}

func (d *Detector) meter(key Key) *meter {
	if d.meters == nil {
		d.meters = map[Key]*meter{}
	}
	if d.meters[key] == nil {
		d.meters[key] = &meter{}
	}
	return d.meters[key]
}

type reading struct {
	at       time.Time
	bad, all uint64
}

// meter tells how far two counters have risen within the window.
type meter struct {
	readAt time.Time
	// readings holds one for each change, so an idle port keeps just one. The first
	// is what the counters were when the window began.
	readings []reading
}

func (m *meter) read(now time.Time, bad, all uint64) (newBad, newAll uint64) {
	m.readAt = now
	switch last := len(m.readings) - 1; {
	case last < 0 || bad < m.readings[last].bad || all < m.readings[last].all: // the port is new
		m.readings = []reading{{now, bad, all}}
	case bad != m.readings[last].bad || all != m.readings[last].all:
		m.readings = append(m.readings, reading{now, bad, all})
	}
	for len(m.readings) > 1 && now.Sub(m.readings[1].at) >= window {
		m.readings = m.readings[1:]
	}
	return bad - m.readings[0].bad, all - m.readings[0].all
}

func storageCondition(failure error) Condition {
	return Condition{
		Key: Key{Name: "storage"}, Severity: Critical, Detail: failure.Error(),
		Text: "Storage is failing: changes are held in memory until they can be saved.",
	}
}
