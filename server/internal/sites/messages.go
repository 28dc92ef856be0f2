package sites

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/alarms"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
)

// The messages below are all that leaves a site. None names a path, a serial port
// or an address of its host.

// maxPayload is the largest message that is sent or taken.
const maxPayload = 1 << 20

// Why a site is offline.
const (
	stopped = "stopped" // it said goodbye
	lost    = "lost"    // the broker sent its last will
)

type statusMessage struct {
	Online bool   `json:"online"`
	Reason string `json:"reason,omitempty"`
}

// pulseMessage dates everything else, which is sent only when it changes.
type pulseMessage struct {
	Time     time.Time `json:"time"`
	Instance string    `json:"instance"` // tells apart two servers that have one name
	Racks    []string  `json:"racks"`
}

type alarmsMessage struct {
	Alarms []alarms.Alarm `json:"alarms"`
}

type layoutMessage struct {
	Name      string           `json:"name"`
	Standard  devices.Standard `json:"standard"`
	DropFrame bool             `json:"drop_frame"`
	Devices   []deviceLayout   `json:"devices"`
}

type deviceLayout struct {
	ID       string         `json:"id"`
	Name     string         `json:"name"`
	Model    string         `json:"model"`
	Mode     devices.Mode   `json:"mode"`
	Settings map[string]any `json:"settings,omitempty"`
	Ports    []portLayout   `json:"ports"`
}

type portLayout struct {
	Connector string            `json:"connector"`
	Protocol  string            `json:"protocol"`
	Address   int               `json:"address"`
	Direction devices.Direction `json:"direction,omitempty"`
	Line      string            `json:"line,omitempty"` // its kind and a number, the same for all that share it
}

type rackPulseMessage struct {
	Field  devices.Field    `json:"field"`
	Paused bool             `json:"paused"`
	Ages   map[string]int64 `json:"age_ms"` // by device, for those that have ever been heard
}

type stateMessage struct {
	Summary    string          `json:"summary"`
	Link       string          `json:"link"`
	LinkReason string          `json:"link_reason,omitempty"`
	Stopped    bool            `json:"stopped,omitempty"`
	Field      devices.Field   `json:"field"`
	State      json.RawMessage `json:"state"`
}

type panelMessage struct {
	Labels   map[string]string `json:"labels"`
	Controls map[string]string `json:"controls"` // each one's help
}

// publicAlarms leaves out those about other sites, which each server raises for itself.
func publicAlarms(standing []alarms.Alarm) alarmsMessage {
	standing = slices.DeleteFunc(standing, func(a alarms.Alarm) bool { return a.Site != "" })
	standing = standing[:min(len(standing), maxAlarms)]
	for i := range standing {
		standing[i].Detail = ""
	}
	return alarmsMessage{Alarms: standing}
}

func publicLayout(spec *rackfile.Rack) layoutMessage {
	layout := layoutMessage{
		Name: spec.Name, Standard: spec.Video.Standard, DropFrame: spec.Video.DropFrame, Devices: []deviceLayout{},
	}
	lines := map[ports.Address]string{{}: ""}
	for _, d := range spec.Devices {
		device := deviceLayout{ID: d.ID, Name: d.Name, Model: d.Model.Name, Mode: d.Mode, Settings: d.Settings}
		for _, p := range d.Ports {
			if _, named := lines[p.Attach]; !named {
				lines[p.Attach] = fmt.Sprint(p.Attach.Kind, " ", len(lines))
			}
			device.Ports = append(device.Ports, portLayout{
				Connector: p.Connector, Protocol: p.Protocol.Name, Address: p.Address, Direction: p.Direction, Line: lines[p.Attach],
			})
		}
		layout.Devices = append(layout.Devices, device)
	}
	return layout
}

func publicState(device *engine.DeviceState) stateMessage {
	state := stateMessage{
		Summary: device.Summary, Link: device.Link, Stopped: device.Failure != "", Field: device.Field, State: device.State,
	}
	down := slices.IndexFunc(device.Ports, func(p engine.PortView) bool { return !p.Up })
	switch {
	case device.Link == engine.LinkUp:
	case state.Stopped:
		state.LinkReason = "the device has stopped"
	case down >= 0:
		state.LinkReason = device.Ports[down].Connector + ": the port is down"
	default:
		state.LinkReason = "nothing is heard from the unit"
	}
	return state
}

func publicPanel(device *engine.DeviceState) panelMessage {
	panel := panelMessage{Labels: device.Labels, Controls: make(map[string]string, len(device.Controls))}
	for i := range device.Controls {
		panel.Controls[device.Controls[i].Name] = device.Controls[i].Help
	}
	return panel
}
