// Package sites joins servers through an MQTT broker. Each publishes its shared
// racks and its alarms as retained messages, and keeps a read-only copy of what the
// others publish. Nothing that comes from the broker can act on a rack.
package sites

import (
	"regexp"
	"strings"
)

const root = "fieldrack"

// subject is what a topic tells of.
type subject uint8

const (
	siteStatus subject = iota
	sitePulse
	siteAlarms
	rackLayout
	rackPulse
	deviceState
	devicePanel
)

// patterns holds each subject's topic. A + stands for the site, the rack and the
// device in turn.
var patterns = [...]string{
	siteStatus:  root + "/+/status",
	sitePulse:   root + "/+/pulse",
	siteAlarms:  root + "/+/alarms",
	rackLayout:  root + "/+/racks/+",
	rackPulse:   root + "/+/racks/+/pulse",
	deviceState: root + "/+/racks/+/devices/+",
	devicePanel: root + "/+/racks/+/devices/+/panel",
}

// validName is what a site, a rack or a device may be called. It is safe in a
// topic, a path and a selector.
var validName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$`)

type topic struct {
	subject            subject
	site, rack, device string
}

func (t topic) String() string {
	text := patterns[t.subject]
	for _, name := range []string{t.site, t.rack, t.device} {
		text = strings.Replace(text, "+", name, 1)
	}
	return text
}

func parseTopic(text string) (t topic, ok bool) {
	// fieldrack / SITE / racks / RACK / devices / DEVICE / panel
	const siteLevel, rackLevel, deviceLevel, depth = 1, 3, 5, 7
	levels := strings.SplitN(text, "/", depth+1)
	for level, name := range map[int]*string{siteLevel: &t.site, rackLevel: &t.rack, deviceLevel: &t.device} {
		if level < len(levels) {
			if *name = levels[level]; !validName.MatchString(*name) {
				return topic{}, false
			}
			levels[level] = "+"
		}
	}
	for s, pattern := range patterns {
		if strings.Join(levels, "/") == pattern {
			t.subject = subject(s)
			return t, true
		}
	}
	return topic{}, false
}
