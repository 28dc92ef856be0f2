package alarms

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/history"
	"fieldrack/server/internal/words"
	"fieldrack/store"
)

// checkInterval is how often everything is looked at.
const checkInterval = 500 * time.Millisecond

// Options is what a monitor works with.
type Options struct {
	Racks   func() []*engine.Rack
	Store   *store.Store
	History *history.Recorder
}

// Monitor keeps a board true to a running server, and its steps in the history.
type Monitor struct {
	*Board

	options  Options
	detector Detector
	unsaved  atomic.Bool
	saving   sync.Mutex // so that an older list never replaces a newer
}

// Open returns a monitor with the alarms that stood when the server last ran.
func Open(ctx context.Context, options Options) (*Monitor, error) {
	stored, err := options.Store.Alarms(ctx)
	if err != nil {
		return nil, err
	}
	var standing []Alarm
	for _, record := range stored {
		// One that cannot be read is raised again if it is still true.
		if alarm := (Alarm{}); json.Unmarshal(record, &alarm) == nil {
			standing = append(standing, alarm)
		}
	}
	m := &Monitor{options: options}
	m.Board = NewBoard(standing, m.record)
	return m, nil
}

// Run looks for trouble until ctx ends. More adds what is wrong beyond this
// server's racks and storage.
func (m *Monitor) Run(ctx context.Context, more func() []Condition) {
	ticker := time.NewTicker(checkInterval)
	defer ticker.Stop()
	for {
		now := time.Now()
		var views []engine.RackView
		for _, rack := range m.options.Racks() {
			views = append(views, rack.View())
		}
		found := append(m.detector.Check(now, views), more()...)
		if failure := m.StorageFailure(); failure != nil {
			found = append(found, storageCondition(failure))
		}
		m.Update(now, found)
		m.save()
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}

// StorageFailure returns why the database cannot be written, or nil if it can.
func (m *Monitor) StorageFailure() error {
	return cmp.Or(m.options.Store.Failure(), m.options.History.Failure())
}

func (m *Monitor) record(step Step, alarm Alarm) {
	event := engine.Event{Rack: alarm.Rack, Device: alarm.Device}
	text := ": " + alarm.Text
	switch {
	case step == Acknowledged:
		event.Who = alarm.AcknowledgedBy
	case step == Cleared:
		text = " after " + words.Age(alarm.ClearedAt.Sub(alarm.Since)) + ". It was" + text
	case alarm.Detail != "":
		text += " (" + alarm.Detail + ")"
	}
	event.Text = fmt.Sprintf("%s (%s)%s", step, alarm.Name, text)
	m.options.History.Note(history.Alarm, event)
	m.unsaved.Store(true)
}

func (m *Monitor) save() {
	m.saving.Lock()
	defer m.saving.Unlock()
	if !m.unsaved.Swap(false) {
		return
	}
	var records []json.RawMessage
	for _, alarm := range m.Standing() {
		record, _ := json.Marshal(alarm) // it holds only text, numbers and times of our own
		records = append(records, record)
	}
	m.options.History.KeepAlarms(records)
}

// Routes returns the routes that list and acknowledge this server's alarms.
func (m *Monitor) Routes() []api.Route {
	const path = api.Root + "/alarms"
	return []api.Route{{
		Method: http.MethodGet, Path: path, Need: access.Watch,
		Summary: "This server's alarms, the most urgent first.", Reply: []Alarm{},
		Handle: func(*api.Request) (any, error) { return m.Standing(), nil },
	}, {
		Method: http.MethodPost, Path: path + "/{alarm}/acknowledge", Need: access.Operate, Handle: m.acknowledge,
		Summary: "Acknowledges an alarm, which stands until its cause has gone.", Reply: Alarm{},
	}}
}

func (m *Monitor) acknowledge(r *api.Request) (any, error) {
	id, err := strconv.ParseInt(r.Param("alarm"), 10, 64)
	if err != nil {
		return nil, devices.BadInput("an alarm's id is a number, not %.40q", r.Param("alarm"))
	}
	defer m.save()
	return m.Acknowledge(time.Now(), id, r.Person.Name)
}
