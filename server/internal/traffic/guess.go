package traffic

import (
	"cmp"
	"slices"

	"fieldrack/devices"
)

const (
	// maxSample bounds the messages that are tried on other protocols.
	maxSample = 64
	// A protocol is named if it reads this share of the symbols, in per cent.
	convincing = 85
	// Fewer symbols than this could be anything.
	leastSample = 2
	maxGuesses  = 3
)

// reading is what one protocol's monitor made of a sample.
type reading struct {
	title    string
	percent  int // of the symbols, in sound messages
	messages int
	example  devices.Message // the longest
}

// guess names the protocols that read some messages better than the port's own
// does, with the words of one message.
func guess(heard []*message, own *devices.PortConfig, protocols []*devices.Protocol) (titles []string, example string) {
	sample := slices.DeleteFunc(slices.Clone(heard), func(m *message) bool { return len(m.Symbols) == 0 })
	sample = sample[max(len(sample)-maxSample, 0):]
	if len(sample) == 0 {
		return nil, ""
	}
	toBeat := max(try(own, sample).percent+1, convincing)
	var readings []reading
	for _, protocol := range protocols {
		r := try(usualConfig(protocol, own), sample)
		if protocol != own.Protocol && r.percent >= toBeat && len(r.example.Symbols) >= leastSample {
			readings = append(readings, r)
		}
	}
	// Of two that read it all, the one that finds longer frames has had less luck.
	better := func(a, b reading) int { return cmp.Or(b.percent-a.percent, a.messages-b.messages) }
	slices.SortStableFunc(readings, better)
	for _, r := range readings {
		if better(r, readings[0]) == 0 && len(titles) < maxGuesses {
			titles, example = append(titles, r.title), readings[0].example.Text
		}
	}
	return titles, example
}

// usualConfig describes a port like the given one, set to another protocol with its defaults.
func usualConfig(protocol *devices.Protocol, like *devices.PortConfig) *devices.PortConfig {
	config := *like
	config.Protocol, config.Line, config.Address = protocol, protocol.Line, 0
	config.Settings, _ = devices.Resolve(protocol.Settings, nil) // with nothing given, nothing is wrong
	if protocol.Address != nil {
		config.Address, _ = protocol.Address.Default.(int)
	}
	return &config
}

func try(config *devices.PortConfig, sample []*message) reading {
	monitor := config.Protocol.NewMonitor(config)
	var found []devices.Message
	total, sound := 0, 0
	for _, m := range sample {
		total += len(m.Symbols)
		found = append(found, monitor.Feed(m.start, cmp.Or(m.Direction, devices.ToUnit), m.Symbols)...)
	}
	r := reading{title: config.Protocol.Title}
	for _, m := range append(found, monitor.Flush()...) {
		if m.Faulty {
			continue
		}
		sound += len(m.Symbols)
		r.messages++
		if len(m.Symbols) > len(r.example.Symbols) {
			r.example = m
		}
	}
	r.percent = 100 * sound / total
	return r
}
