package engine

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"fieldrack/devices"
)

// maxRecordSize is the most that a device may save under one key.
const maxRecordSize = 4 << 20

// host is a unit as its device sees it. A device that breaks the contract here
// is made to panic, which stops that device and says why.
type host unit

func (h *host) Video() devices.Video     { return h.rack.video }
func (h *host) Settings() devices.Values { return h.spec.Settings }
func (h *host) Now() time.Duration       { return h.rack.now }
func (h *host) Field() devices.Field     { return h.rack.field }
func (h *host) Changed()                 { (*unit)(h).touch() }

func (h *host) Load(key string, value any) (bool, error) {
	record, found := h.memory.Records[key]
	if !found {
		return false, nil
	}
	if err := json.Unmarshal(record, value); err != nil {
		return true, fmt.Errorf("its stored %q cannot be read: %w", key, err)
	}
	return true, nil
}

func (h *host) Save(key string, value any) {
	record, err := json.Marshal(value)
	if err != nil {
		panic(fmt.Errorf("saving %q: %w", key, err))
	}
	if len(record) > maxRecordSize {
		panic(fmt.Errorf("saving %q: %d bytes is over the limit of %d", key, len(record), maxRecordSize))
	}
	h.store(Change{Key: key, Value: record})
}

func (h *host) Forget(key string) { h.store(Change{Key: key}) }

func (h *host) store(change Change) {
	change.Device, change.Model = h.spec.ID, h.spec.Model.Name
	change.before = h.memory.put(change.Key, change.Label, change.Value)
	if change.Label {
		h.shownLabels = nil
	}
	if change.Label || !bytes.Equal(change.Value, change.before) {
		h.rack.changes = append(h.rack.changes, change)
	}
	h.rack.saved = true
	h.Changed()
}

func (h *host) Track(name string, state any) {
	h.tracked[name] = state
	if kept, found := h.resume[name]; found {
		if err := json.Unmarshal(kept, state); err != nil {
			panic(fmt.Errorf("resuming %q from a snapshot: %w", name, err))
		}
	}
}

func (h *host) Label(name string) string {
	if text, written := h.memory.Labels[name]; written {
		return text
	}
	label, _ := h.declared(name)
	return label.Default
}

func (h *host) declared(name string) (devices.Label, bool) {
	labels := h.spec.Model.Labels
	if i := slices.IndexFunc(labels, func(l devices.Label) bool { return l.Name == name }); i >= 0 {
		return labels[i], true
	}
	return devices.Label{}, false
}

func (h *host) SetLabel(name, text string) {
	text = fmt.Sprintf("%.*s", devices.MaxLabelLength, text)
	h.store(Change{Key: name, Label: true, Value: append([]byte{}, text...)}) // never nil: an empty label is kept
}

func (h *host) SetLink(up bool) {
	if h.link != up {
		h.link = up
		h.Changed()
	}
}

func (h *host) Later() func(error) {
	answer := make(chan error, 1)
	h.later, h.unanswered = answer, append(h.unanswered, answer)
	return func(err error) {
		if i := slices.Index(h.unanswered, answer); i >= 0 {
			h.unanswered = slices.Delete(h.unanswered, i, i+1)
			answer <- err
		}
	}
}
