package devicetest

import (
	"encoding/json"
	"fmt"
	"time"

	"fieldrack/devices"
)

// host implements [devices.Host].
type host struct {
	rig      *Rig
	settings devices.Values
	labels   map[string]string
	tracked  map[string]any
	snapshot map[string]json.RawMessage

	// Saved is what the device has stored.
	Saved map[string]json.RawMessage
	// Changes counts the times that browsers would have been told of a change,
	// other than for a control.
	Changes int
	// Link is whether the unit is in touch.
	Link bool
	// Answers holds the result of each control that was answered later.
	Answers []error
}

func (h *host) Video() devices.Video     { return h.rig.video }
func (h *host) Settings() devices.Values { return h.settings }
func (h *host) Now() time.Duration       { return h.rig.now }
func (h *host) Field() devices.Field     { return h.rig.field }
func (h *host) Changed()                 { h.Changes++ }
func (h *host) SetLink(up bool)          { h.Link = up }

func (h *host) Later() func(error) {
	return func(err error) { h.Answers = append(h.Answers, err) }
}

func (h *host) Load(key string, value any) (bool, error) {
	saved, found := h.Saved[key]
	if !found {
		return false, nil
	}
	return true, json.Unmarshal(saved, value)
}

func (h *host) Save(key string, value any) {
	h.Saved[key] = h.encode(value)
	h.Changed()
}

func (h *host) Forget(key string) {
	delete(h.Saved, key)
	h.Changed()
}

func (h *host) Track(name string, state any) {
	h.tracked[name] = state
	if kept, found := h.snapshot[name]; found {
		if err := json.Unmarshal(kept, state); err != nil {
			h.rig.t.Fatalf("resuming %s: %v", name, err)
		}
	}
}

func (h *host) Label(name string) string {
	text, found := h.labels[name]
	if !found {
		h.rig.t.Fatalf("the model declares no label %q", name)
	}
	return text
}

func (h *host) SetLabel(name, text string) {
	h.Label(name)
	h.labels[name] = fmt.Sprintf("%.*s", devices.MaxLabelLength, text)
	h.Changed()
}

func (h *host) encode(value any) json.RawMessage {
	data, err := json.Marshal(value)
	if err != nil {
		h.rig.t.Fatal(err)
	}
	return data
}
