package sites

import (
	"context"
	"encoding/json"
	"hash/maphash"
	"sync"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/overview"
)

const (
	// changeInterval is how often changes are sent. Every few times, everything is
	// looked at, changed or not, and the pulse is sent.
	changeInterval = 200 * time.Millisecond
	changesInPulse = 5
	// maxInFlight is how many messages may await the broker's receipt. A slow broker
	// holds up the publisher there, and then gets the newest state and no backlog.
	maxInFlight = 64
)

// digest stands for what a topic is known to hold. Zero matches no message.
type digest uint64

// publisher keeps this site's topics true, for one session.
type publisher struct {
	Options

	instance string
	session  *session
	seed     maphash.Seed
	watchers map[*engine.Rack]*engine.Watcher
	wanted   map[topic]bool // since the last pulse began
	inFlight []mqtt.Token
	err      error // once it is set, nothing more is sent

	mu   sync.Mutex
	held map[topic]digest // by the broker
}

func newPublisher(options Options, instance string, s *session) *publisher {
	return &publisher{
		Options: options, instance: instance, session: s, seed: maphash.MakeSeed(),
		watchers: map[*engine.Rack]*engine.Watcher{}, wanted: map[topic]bool{}, held: map[topic]digest{},
	}
}

func (p *publisher) close() {
	for _, watcher := range p.watchers {
		watcher.Close()
	}
}

// run returns nil when ctx ends. It calls answered each time that the broker has
// taken a pulse.
func (p *publisher) run(ctx context.Context, answered func()) error {
	ticker := time.NewTicker(changeInterval)
	defer ticker.Stop()
	for round := 0; p.err == nil; round++ {
		racks := p.Racks()
		if ctx.Err() != nil { // the racks of a server that is stopping have not been removed
			break
		}
		pulse := round%changesInPulse == 0
		if pulse {
			p.everything(racks)
		} else {
			p.changes()
		}
		p.offer(topic{subject: siteAlarms, site: p.Site}, publicAlarms(p.Alarms()), nil)
		if p.settle(); pulse && p.err == nil {
			answered()
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
		case <-p.session.ended:
			return p.session.cause()
		}
	}
	return p.err
}

func (p *publisher) changes() {
	for rack, watcher := range p.watchers {
		for _, id := range watcher.Changed() {
			p.device(rack, id)
		}
	}
}

func (p *publisher) everything(racks []*engine.Rack) {
	p.wanted = map[topic]bool{{subject: siteAlarms, site: p.Site}: true}
	p.close()
	clear(p.watchers)
	pulse := pulseMessage{Time: time.Now().UTC().Truncate(time.Millisecond), Instance: p.instance, Racks: []string{}}
	for _, rack := range racks {
		p.watchers[rack] = rack.Watch()
		p.watchers[rack].Changed() // all of them, which are about to be read
		p.rack(rack)
		pulse.Racks = append(pulse.Racks, rack.ID())
	}
	p.offer(topic{subject: sitePulse, site: p.Site}, pulse, nil)
	p.offer(topic{subject: siteStatus, site: p.Site}, statusMessage{Online: true}, nil)
	for _, t := range p.unwanted() {
		p.send(t, nil)
	}
}

func (p *publisher) rack(rack *engine.Rack) {
	p.offer(topic{subject: rackLayout, site: p.Site, rack: rack.ID()}, publicLayout(rack.Spec()), nil)
	view := rack.View()
	pulse := rackPulseMessage{Field: view.Field, Paused: view.Paused, Ages: map[string]int64{}}
	for i, device := range view.Devices {
		if age := overview.Age(&view.Devices[i]); age != nil {
			pulse.Ages[device.ID] = *age
		}
	}
	p.offer(topic{subject: rackPulse, site: p.Site, rack: rack.ID()}, pulse, nil)
	for _, device := range view.Devices {
		p.device(rack, device.ID)
	}
}

func (p *publisher) device(rack *engine.Rack, id string) {
	device, err := rack.Device(id)
	if err != nil {
		return // it has just been taken out
	}
	state := publicState(&device)
	undated := state
	undated.Field = 0
	p.offer(topic{devicePanel, p.Site, rack.ID(), id}, publicPanel(&device), nil)
	p.offer(topic{deviceState, p.Site, rack.ID(), id}, undated, state)
}

// offer sends a message unless the broker holds it already. If there is a dated
// form, that is what is sent, though a new date alone is no change.
func (p *publisher) offer(t topic, message, dated any) {
	p.wanted[t] = true
	payload, _ := json.Marshal(message) // every message is plain data
	sum := digest(maphash.Bytes(p.seed, payload))
	p.mu.Lock()
	known := p.held[t] == sum
	p.held[t] = sum
	p.mu.Unlock()
	if known {
		return
	}
	if dated != nil {
		payload, _ = json.Marshal(dated)
	}
	if len(payload) > maxPayload {
		payload = nil // better no state than an old one
	}
	p.send(t, payload)
}

func (p *publisher) unwanted() (topics []topic) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for t := range p.held {
		if !p.wanted[t] {
			topics = append(topics, t)
			delete(p.held, t)
		}
	}
	return topics
}

func (p *publisher) send(t topic, payload []byte) {
	if p.err != nil {
		return
	}
	if p.inFlight = append(p.inFlight, p.session.publish(t, payload)); len(p.inFlight) == maxInFlight {
		p.settle()
	}
}

func (p *publisher) settle() {
	for _, token := range p.inFlight {
		if p.err == nil {
			p.err = p.session.await(token)
		}
	}
	p.inFlight = p.inFlight[:0]
}

// echo takes a message on one of this site's own topics, and sees to it that what
// did not come from this session is put right. It reports whether the message
// comes from another server that has the same name.
func (p *publisher) echo(t topic, payload []byte, retained bool) (clash bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	_, known := p.held[t]
	var status statusMessage
	var pulse pulseMessage
	switch {
	case retained: // left by an earlier run, perhaps for a rack that has gone since
		if !known && len(p.held) < maxTopics {
			p.held[t] = 0
		}
	case !known:
	case len(payload) == 0, t.subject == siteStatus && json.Unmarshal(payload, &status) == nil && !status.Online:
		p.held[t] = 0 // cleared by someone, or the late will of an earlier connection
	case t.subject == sitePulse && json.Unmarshal(payload, &pulse) == nil && pulse.Instance != p.instance:
		for each := range p.held {
			p.held[each] = 0
		}
		return true
	}
	return false
}
