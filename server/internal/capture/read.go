package capture

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/textfile"
)

// reader goes through a capture once. It holds the head, and one line of the rest.
type reader struct {
	lines *textfile.Lines
	line  string // in hand: not blank, and not a comment
	ended bool
	torn  int // the number of a last line that was left out, for want of a line end
}

func (r *reader) fault(err error) error { return fmt.Errorf("line %d: %w", r.lines.Number, err) }

// advance takes the next line in hand, or sets ended.
func (r *reader) advance() error {
	for {
		line, err := r.lines.Next()
		w := words{rest: line}
		switch {
		case errors.Is(err, io.EOF):
			r.line, r.ended = "", true
			return nil
		case err == nil && !w.more():
		case r.lines.Unended && r.line != "" && !isEnd(line):
			r.torn = r.lines.Number // half a reply would read as a wrong one
		case err != nil:
			return err
		default:
			r.line = w.rest
			return nil
		}
	}
}

func isEnd(line string) bool {
	parts := strings.Fields(line)
	return len(parts) >= 3 && strings.EqualFold(parts[2], wordEnd)
}

// keyword returns the first word of the line in hand, and the rest.
func (r *reader) keyword() (string, *words) {
	w := &words{rest: r.line}
	return strings.ToLower(w.word("the first word")), w
}

func (r *reader) readTitle() error {
	if err := r.advance(); err != nil {
		return err
	}
	text, _, _ := strings.Cut(r.line, "#")
	given, found := strings.CutPrefix(strings.ToLower(strings.Join(strings.Fields(text), " ")), title+" ")
	switch {
	case !found:
		return fmt.Errorf("line %d: this is not a capture, which begins with %q", max(r.lines.Number, 1), title+" "+version)
	case given != version:
		return r.fault(fmt.Errorf("the capture is of version %.20q, and this program reads version %s", given, version))
	}
	return r.advance()
}

// readRack reads the rack file that the capture holds. Its attaches only say
// which connectors share a line, and over what medium: none is ever opened.
func (r *reader) readRack(models []*devices.Model) (*rackfile.Rack, error) {
	var file []byte
	first, last := r.lines.Number, 0
	for word, w := r.keyword(); word == wordRack; word, w = r.keyword() {
		// Each line keeps its number, so that faults can be found in the capture.
		if len(file)+r.lines.Number-last+len(w.rest) > rackfile.MaxSize {
			return nil, r.fault(fmt.Errorf("the rack's description is larger than %d bytes", rackfile.MaxSize))
		}
		file = append(file, strings.Repeat("\n", r.lines.Number-last-1)+strings.TrimSpace(w.rest)+"\n"...)
		last = r.lines.Number
		if err := r.advance(); err != nil {
			return nil, err
		}
	}
	if file == nil {
		return nil, fmt.Errorf("line %d: the rack is missing: its lines come first, and each begins with %q", first, wordRack)
	}
	return parseAnywhere(file, models)
}

// standIn names the pty that takes a serial port's place while a rack is read.
const standIn = "stands-in-for-serial-"

var serialAttach = regexp.MustCompile(`(\battach\s*=\s*["'])serial:`)

// parseAnywhere reads a rack whatever this system's serial ports can do. Only
// those of Linux carry LINC's parity, but a capture of one must replay elsewhere.
func parseAnywhere(file []byte, models []*devices.Model) (*rackfile.Rack, error) {
	spec, err := rackfile.Parse(serialAttach.ReplaceAll(file, []byte("${1}pty:"+standIn)), string(filepath.Separator), models)
	if err != nil {
		return nil, err
	}
	for _, device := range spec.Devices {
		for i := range device.Ports {
			port := &device.Ports[i]
			if _, name, found := strings.Cut(port.Attach.Target, standIn); found {
				port.Attach, port.Marks = ports.Address{Kind: ports.Serial, Target: name}, false
			}
		}
	}
	return spec, nil
}

// readStart reads the starting state. With none, every unit is fresh at time 0.
func (r *reader) readStart(spec *rackfile.Rack) (*engine.Snapshot, error) {
	start := &engine.Snapshot{Units: map[string]engine.UnitSnapshot{}}
	for size, items := 0, 0; !r.ended && (r.line[0] < '0' || r.line[0] > '9'); items++ {
		if size += len(r.line); size > maxHead || items == maxItems {
			return nil, r.fault(fmt.Errorf("the starting state is over its limit of %d MB or %d lines", maxHead>>20, maxItems))
		}
		switch word, w := r.keyword(); {
		case word == wordStart:
			start.Now = w.time()
			if err := w.done(); err != nil {
				return nil, r.fault(err)
			}
		case slices.Contains(unitWords, word):
			if err := readUnit(word, w, spec, start); err != nil {
				return nil, r.fault(err)
			}
		default:
			return nil, r.fault(fmt.Errorf("%.40q cannot begin a line here: write a time, or %s, %s",
				word, wordStart, strings.Join(unitWords, ", ")))
		}
		if err := r.advance(); err != nil {
			return nil, err
		}
	}
	return start, nil
}

var unitWords = []string{wordSaved, wordLabel, wordState, wordLinked, wordStopped, wordLine, wordWake}

func readUnit(word string, w *words, spec *rackfile.Rack, start *engine.Snapshot) error {
	id := w.word("the device")
	device := spec.Device(id)
	if device == nil {
		w.failf("the rack has no device %.64q", id)
		return w.err
	}
	unit, found := start.Units[id]
	if !found {
		unit.Records, unit.Labels = map[string]json.RawMessage{}, map[string]string{}
		unit.Tracked, unit.Ports = map[string]json.RawMessage{}, map[string]engine.PortSnapshot{}
	}
	keyed := func(into map[string]json.RawMessage) {
		var value json.RawMessage
		key := w.word("the name")
		w.json("the value", &value)
		into[key] = value
	}
	switch word {
	case wordSaved:
		keyed(unit.Records)
	case wordState:
		keyed(unit.Tracked)
	case wordLabel:
		label := w.word("the label")
		unit.Labels[label] = w.word("its text")
	case wordLinked:
		unit.Link = true
	case wordStopped:
		unit.Failure = w.word("the reason")
	default:
		readPort(word, w, device, unit.Ports)
	}
	start.Units[id] = unit
	return w.done()
}

func readPort(word string, w *words, device *rackfile.Device, into map[string]engine.PortSnapshot) {
	connector := w.word("the connector")
	if device.Model.Connector(connector) == nil {
		w.failf("%s has no connector %.64q", device.ID, connector)
	}
	port := into[connector]
	if word == wordWake {
		port.WakeAt = new(w.time())
	} else {
		port.Line.Baud, _ = strconv.Atoi(w.word("the baud rate")) // what is no number is out of range
		port.Line.Parity = devices.Parity(strings.ToLower(w.word("the parity")))
		if port.Line.Baud < rackfile.MinBaud || port.Line.Baud > rackfile.MaxBaud {
			w.failf("the baud rate must be from %d to %d", rackfile.MinBaud, rackfile.MaxBaud)
		}
		if !slices.Contains([]devices.Parity{devices.NoParity, devices.OddParity, devices.EvenParity}, port.Line.Parity) {
			w.failf("the parity must be none, odd or even")
		}
	}
	into[connector] = port
}
