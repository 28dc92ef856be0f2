package rackfile

import (
	"fmt"
	"slices"
	"strings"

	"fieldrack/devices"
)

// reader checks a description, from a file or from a [Document].
type reader struct {
	dir    string
	models []*devices.Model
}

var allModes = []devices.Mode{devices.Emulate, devices.Remote, devices.Tap}

func (r reader) rack(t table) (*Rack, error) {
	err := t.checkKeys(rackKeys, func(key string) string { return rightTable(key, r.models...) })
	if err != nil {
		return nil, err
	}
	var rack Rack
	if rack.ID, err = t.id("rack", `Add one at the top, such as id = "edit1".`); err != nil {
		return nil, err
	}
	if rack.Name, err = t.name(rack.ID); err != nil {
		return nil, err
	}
	if rack.Video, err = readVideo(t); err != nil {
		return nil, err
	}
	if rack.Devices, err = r.devices(t); err != nil {
		return nil, err
	}
	// What is stored is the rack spelt out in full, and that must be readable too.
	stored := []byte(rack.Format(""))
	if _, err := locate(stored); err != nil || len(stored) > MaxSize {
		return nil, t.fault("", "the rack is too large to store, once its defaults and paths are spelt out",
			"Split it into several.")
	}
	return &rack, nil
}

func readVideo(t table) (video devices.Video, err error) {
	if video.Standard, err = pick(t, "standard", []devices.Standard{devices.NTSC, devices.PAL}, devices.NTSC); err != nil {
		return video, err
	}
	if video.DropFrame, err = t.flag("drop_frame"); video.DropFrame && video.Standard == devices.PAL {
		return video, t.fault("drop_frame", "drop_frame is for ntsc alone: pal time code drops no frames",
			`Remove drop_frame, or set standard = "ntsc".`)
	}
	return video, err
}

func (r reader) devices(rack table) ([]Device, error) {
	tables, err := rack.tables("device", deviceHeader)
	if err != nil {
		return nil, err
	}
	if len(tables) > MaxDevices {
		return nil, tables[MaxDevices].fault("", fmt.Sprintf("a rack holds at most %d devices", MaxDevices),
			"Move the rest to another rack.")
	}
	var all []Device
	var lines wiring
	for _, t := range tables {
		device, err := r.device(t)
		if err != nil {
			return nil, err
		}
		// Ids that differ only in case would be one file on Windows and macOS.
		if i := slices.IndexFunc(all, func(d Device) bool { return strings.EqualFold(d.ID, device.ID) }); i >= 0 {
			return nil, t.fault("id", fmt.Sprintf("there is already a device %q%s", all[i].ID, tables[i].alsoAt("id")),
				"Give each device an id of its own.")
		}
		if device.Ports, err = r.ports(t, &device, &lines); err != nil {
			return nil, err
		}
		all = append(all, device)
	}
	return all, nil
}

// device reads all of a device but its ports.
func (r reader) device(t table) (d Device, err error) {
	if d.Model, err = r.model(t); err != nil {
		return d, err
	}
	known := slices.Concat(deviceKeys, modelSettings(d.Model))
	if err := t.checkKeys(known, func(key string) string { return r.rightModel(key, d.Model) }); err != nil {
		return d, err
	}
	if d.ID, err = t.id("device", fmt.Sprintf("Add one under %s, such as id = %q.", deviceHeader, d.Model.Name)); err != nil {
		return d, err
	}
	if d.Name, err = t.name(d.Model.Title); err != nil {
		return d, err
	}
	if d.Mode, err = readMode(t, d.Model); err != nil {
		return d, err
	}
	if d.ReadOnly, err = t.flag("read_only"); err != nil {
		return d, err
	}
	if d.ReadOnly && d.Mode != devices.Remote {
		return d, t.fault("read_only", fmt.Sprintf("read_only is for remote mode, and %s is in %s mode", d.ID, d.Mode),
			`Set mode = "remote", or remove read_only.`)
	}
	d.Settings, err = t.settings(d.Model.Settings)
	return d, err
}

func (r reader) model(t table) (*devices.Model, error) {
	if err := t.checkSpelling("model", deviceKeys); err != nil {
		return nil, err
	}
	known := names(r.models, func(m *devices.Model) string { return m.Name })
	name, err := pick(t, "model", known, "")
	if err != nil {
		return nil, err
	}
	return r.models[slices.Index(known, name)], nil
}

func readMode(t table, model *devices.Model) (devices.Mode, error) {
	mode, err := pick(t, "mode", allModes, devices.Emulate)
	if _, has := model.Modes[mode]; has || err != nil {
		return mode, err
	}
	var modes []string
	for _, other := range allModes {
		if _, has := model.Modes[other]; has {
			modes = append(modes, string(other))
		}
	}
	return "", t.fault("mode", fmt.Sprintf("%s has no %s mode", model.Name, mode), "Use "+list(modes, "or")+".")
}
