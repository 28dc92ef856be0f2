package capture

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
)

// formatHead writes all that comes before the events. Paths inside dir are
// written relative to it.
func formatHead(spec *rackfile.Rack, start *engine.Snapshot, dir, remark string) string {
	var head strings.Builder
	fmt.Fprintf(&head, "%s %s\n# %s\n\n", title, version, printable(remark))
	for line := range strings.Lines(spec.Format(dir)) {
		if line != "\n" {
			head.WriteString(wordRack + " ")
		}
		head.WriteString(line)
	}
	fmt.Fprintf(&head, "\n%s %s\n", wordStart, formatTime(start.Now))
	for _, device := range spec.Devices {
		formatUnit(&head, &device, start.Units[device.ID])
	}
	head.WriteString("\n# seconds field event\n")
	return head.String()
}

func formatUnit(head *strings.Builder, device *rackfile.Device, unit engine.UnitSnapshot) {
	write := func(word string, rest ...string) {
		fmt.Fprintln(head, strings.Join(append([]string{word, device.ID}, rest...), " "))
	}
	for _, key := range slices.Sorted(maps.Keys(unit.Records)) {
		write(wordSaved, formatName(key), oneLine(unit.Records[key]))
	}
	for _, label := range slices.Sorted(maps.Keys(unit.Labels)) {
		write(wordLabel, formatName(label), quote(unit.Labels[label]))
	}
	for _, key := range slices.Sorted(maps.Keys(unit.Tracked)) {
		write(wordState, formatName(key), oneLine(unit.Tracked[key]))
	}
	if unit.Link {
		write(wordLinked)
	}
	if unit.Failure != "" {
		write(wordStopped, quote(unit.Failure))
	}
	for _, connector := range slices.Sorted(maps.Keys(unit.Ports)) {
		port := unit.Ports[connector]
		write(wordLine, connector, fmt.Sprint(port.Line.Baud), string(port.Line.Parity))
		if port.WakeAt != nil {
			write(wordWake, connector, formatTime(min(max(*port.WakeAt, 0), maxTime)))
		}
	}
}

// oneLine returns "" for what is not JSON.
func oneLine(value json.RawMessage) string {
	var compact bytes.Buffer
	if json.Compact(&compact, value) != nil {
		return ""
	}
	return string(bytes.Runes(compact.Bytes())) // bytes that are not UTF-8 become what a decoder makes of them
}

// scribe turns entries into lines.
type scribe struct {
	*wiring

	standard devices.Standard
	monitors map[string]devices.Monitor // by line
}

func (s *scribe) stamp(at time.Duration, event string) string {
	return fmt.Sprintf("%s %d %s\n", formatTime(at), s.standard.FieldAt(at), event)
}

// line returns "" for a request that the rack cannot have acted on, such as one
// for a control that it lacks. So a replay can take such a name for a slip.
func (s *scribe) line(e *engine.Entry) string {
	event := s.event(e)
	if event == "" {
		return ""
	}
	if on, passed := s.trace(e); on != nil {
		if s.monitors[on.line] == nil {
			s.monitors[on.line] = on.newMonitor()
		}
		if words := inWords(s.monitors[on.line].Feed(passed.at, passed.direction, passed.symbols)); words != "" {
			event += "  # " + words
		}
	}
	return s.stamp(e.At, event)
}

func (s *scribe) event(e *engine.Entry) string {
	target := name{e.Device, e.Name}
	on := s.sockets[target]
	isConnector := on != nil && on.config.Connector == e.Name
	switch {
	case e.Kind == engine.Arrived && s.byAttach[e.Name] != nil && len(e.Symbols) > 0:
		return s.byAttach[e.Name].event(wordIn, devices.FormatSymbols(e.Symbols))
	case e.Kind == engine.Left && s.byAttach[e.Name] != nil:
		return s.byAttach[e.Name].event(wordHangup)
	case e.Kind == engine.Said:
		return target.event(wordOut, devices.FormatSymbols(e.Symbols))
	case e.Kind == engine.Worked && s.controls[target]:
		return controlEvent(target, e.Action, e.Value)
	case e.Kind == engine.Labelled && s.labels[target]:
		return target.event(wordLabel, quote(e.Text))
	case e.Kind == engine.Injected && isConnector && len(e.Symbols) > 0 && len(e.Symbols) <= engine.MaxInjected:
		direction := eitherWay
		if e.Direction == devices.ToUnit || e.Direction == devices.FromUnit {
			direction = string(e.Direction)
		}
		return target.event(wordInject, direction, devices.FormatSymbols(e.Symbols))
	case e.Kind == engine.Faulted && isConnector:
		faults, _ := json.Marshal(e.Faults) // numbers and switches always encode
		return target.event(wordFaults, string(faults))
	default:
		return ""
	}
}

func controlEvent(control name, action devices.Action, value json.RawMessage) string {
	switch text := oneLine(value); {
	case action == devices.Press:
		return control.event(wordPress)
	case action == devices.Down || action == devices.Up:
		return control.event(string(action))
	case action == devices.Set && text != "":
		return control.event(string(action), text)
	default:
		return ""
	}
}

func (n name) event(word string, rest ...string) string {
	return strings.Join(append([]string{word, n.device, formatName(n.part)}, rest...), " ")
}
