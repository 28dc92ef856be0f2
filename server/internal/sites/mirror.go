package sites

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/live"
	"fieldrack/server/internal/overview"
	"fieldrack/server/internal/words"
	"fieldrack/web"
)

// stillTrue is the age past which a state is taken to be as true now as when it was
// sent. One that moves is sent again every second, so one that is not, stands still.
const stillTrue = 2 * time.Second

// mirror is the copy of another site's rack, and a [live.Source]. The directory's
// lock guards it: exported methods take the lock, and the rest expect it held.
type mirror struct {
	directory *Directory
	site      *site
	id        string
	news      chan struct{}
	done      chan struct{}

	topics map[topic]bool
	layout *web.Rack // nil until it comes
	source []byte    // the message that it came from
	pulse  rackPulseMessage
	// The rack was at field at fieldAt.
	field   devices.Field
	fieldAt time.Time
	states  map[string]*stateMessage
	panels  map[string]*panel
}

type panel struct {
	labels   map[string]string
	controls []devices.Control
}

func newMirror(d *Directory, s *site, id string) *mirror {
	return &mirror{
		directory: d, site: s, id: id, news: make(chan struct{}, 1), done: make(chan struct{}),
		topics: map[topic]bool{}, states: map[string]*stateMessage{}, panels: map[string]*panel{},
	}
}

func (m *mirror) keep(t topic, payload []byte, retained bool) error {
	switch t.subject {
	case rackLayout:
		return m.keepLayout(payload)
	case rackPulse:
		pulse, err := decode[rackPulseMessage](payload)
		if err == nil {
			m.pulse, m.field, m.fieldAt = *pulse, pulse.Field, m.directory.now()
		}
		return err
	case deviceState:
		return m.keepState(t.device, payload, retained)
	default:
		return m.keepPanel(t.device, payload)
	}
}

func (m *mirror) keepLayout(payload []byte) error {
	if m.layout != nil && bytes.Equal(payload, m.source) {
		return nil
	}
	message, err := decode[layoutMessage](payload)
	if err != nil {
		return err
	}
	layout, err := drawable(message, m.site.name, m.id, m.directory.models)
	if err != nil {
		return err
	}
	m.directory.layouts++
	layout.Layout = m.directory.layouts
	m.layout, m.source = layout, bytes.Clone(payload)
	return nil
}

func (m *mirror) keepState(device string, payload []byte, retained bool) error {
	state, err := decode[stateMessage](payload)
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(state.State, []byte("{")) || state.Link != engine.LinkUp && state.Link != engine.LinkDown {
		return errors.New("its state must be an object, and its link up or down")
	}
	clip(&state.Summary, &state.LinkReason)
	if m.states[device] = state; !retained {
		m.field, m.fieldAt = state.Field, m.directory.now()
	}
	return nil
}

func (m *mirror) keepPanel(device string, payload []byte) error {
	message, err := decode[panelMessage](payload)
	if err != nil {
		return err
	}
	p := &panel{labels: message.Labels}
	for name, text := range p.labels {
		p.labels[name] = fmt.Sprintf("%.*s", devices.MaxLabelLength, text)
	}
	for name, help := range message.Controls {
		clip(&help)
		p.controls = append(p.controls, devices.Control{Param: devices.Param{Name: name, Help: help}})
	}
	m.panels[device] = p
	return nil
}

func (m *mirror) drop(t topic) {
	delete(m.topics, t)
	switch t.subject {
	case rackLayout:
		m.layout = nil
	case deviceState:
		delete(m.states, t.device)
	case devicePanel:
		delete(m.panels, t.device)
	}
	m.announce()
}

func (m *mirror) announce() {
	select {
	case m.news <- struct{}{}:
	default:
	}
}

func (m *mirror) unit(device string) *web.Unit {
	if m.layout != nil {
		if i := slices.IndexFunc(m.layout.Units, func(u web.Unit) bool { return u.ID == device }); i >= 0 {
			return &m.layout.Units[i]
		}
	}
	return nil
}

// unheard stands in for a state that has not come.
var unheard = &stateMessage{
	Summary: "Not heard yet", Link: engine.LinkDown, LinkReason: "its state has not come", State: json.RawMessage("{}"),
}

func (m *mirror) state(device string) *stateMessage {
	if state := m.states[device]; state != nil {
		return state
	}
	return unheard
}

// presentField runs the rack's clock on from the last that was heard of it, for as
// long as its site is online.
func (m *mirror) presentField() devices.Field {
	if presence, _ := m.directory.presence(m.site); presence != overview.Online || m.pulse.Paused || m.fieldAt.IsZero() {
		return m.field
	}
	return m.field + m.layout.Video.Standard.FieldAt(min(max(m.directory.now().Sub(m.fieldAt), 0), maxSilence))
}

func (m *mirror) Header() engine.Header {
	m.directory.mu.Lock()
	defer m.directory.mu.Unlock()
	if m.layout == nil {
		return engine.Header{ID: m.id}
	}
	return engine.Header{
		ID: m.id, Name: m.layout.Name, Standard: m.layout.Video.Standard, DropFrame: m.layout.Video.DropFrame,
		Field: m.presentField(), Paused: m.pulse.Paused, Layout: m.layout.Layout,
	}
}

func (m *mirror) DeviceIDs() (ids []string) {
	m.directory.mu.Lock()
	defer m.directory.mu.Unlock()
	if m.layout != nil {
		for _, unit := range m.layout.Units {
			ids = append(ids, unit.ID)
		}
	}
	return ids
}

func (m *mirror) Device(id string) (engine.DeviceState, error) {
	m.directory.mu.Lock()
	defer m.directory.mu.Unlock()
	unit := m.unit(id)
	if unit == nil {
		return engine.DeviceState{}, engine.NotFound("device", id)
	}
	state := m.state(id)
	device := engine.DeviceState{Field: state.Field, State: state.State, DeviceView: engine.DeviceView{
		ID: id, Name: unit.Name, Model: unit.Model.Name, Mode: unit.Mode, Link: state.Link, LinkReason: state.LinkReason,
	}}
	if now := m.presentField(); now < device.Field || now-device.Field > m.layout.Video.Standard.FieldAt(stillTrue) {
		device.Field = now
	}
	// A panel's script is given no state while its device has a failure.
	if state == unheard {
		device.Failure = state.LinkReason
	} else if state.Stopped {
		device.Failure = "its own site says why"
	}
	if p := m.panels[id]; p != nil {
		device.Labels, device.Controls = p.labels, p.controls
	}
	return device, nil
}

func (m *mirror) Offline() string {
	m.directory.mu.Lock()
	defer m.directory.mu.Unlock()
	presence, reason := m.directory.presence(m.site)
	if presence == overview.Online {
		return ""
	}
	text := fmt.Sprintf("Site %s is offline: %s.", m.site.name, reason)
	if presence == overview.Unknown {
		text = fmt.Sprintf("Site %s is not heard: %s.", m.site.name, reason)
	}
	if !m.site.heardAt.IsZero() {
		text += fmt.Sprintf(" The panels are %s old.", words.Age(m.directory.now().Sub(m.site.heardAt)))
	}
	return text
}

// Watch serves one watcher at a time, which is all that a hub has for a source.
func (m *mirror) Watch() live.Watcher {
	return live.Watcher{News: m.news, Changed: m.DeviceIDs, Close: func() {}}
}

func (m *mirror) Done() <-chan struct{} { return m.done }

func (m *mirror) Holds(_, _ string) bool { return false }

func (m *mirror) Control(context.Context, string, string, string, devices.Action, json.RawMessage) error {
	return &engine.RefusedError{Reason: fmt.Sprintf("this rack is at site %s, and is read-only here", m.site.name)}
}
