package capture

import (
	"cmp"
	"strings"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
)

// name is a connector, a control or a label of a device.
type name struct{ device, part string }

// socket is a connector's place on a line.
type socket struct {
	name // with a direction after the connector, for one half of a tap

	attach string
	line   string // the attach, or a name of its own if it leads nowhere
	config *devices.PortConfig
	// sends is the way that its own symbols travel, and hears that of the outside's.
	sends, hears devices.Direction
}

// wiring is all that an event can name in a rack. A capture names a line by a
// connector on it, so its events hold nothing of the machine that made it.
type wiring struct {
	sockets          map[name]*socket
	byAttach         map[string]*socket
	controls, labels map[name]bool
}

func newWiring(rack *engine.Rack, spec *rackfile.Rack) (*wiring, error) {
	w := &wiring{
		sockets: map[name]*socket{}, byAttach: map[string]*socket{}, controls: map[name]bool{}, labels: map[name]bool{},
	}
	for _, device := range spec.Devices {
		state, err := rack.Device(device.ID)
		if err != nil {
			return nil, err
		}
		for _, control := range state.Controls {
			w.controls[name{device.ID, control.Name}] = true
		}
		for label := range state.Labels {
			w.labels[name{device.ID, label}] = true
		}
		for _, port := range device.Ports {
			config, err := rack.PortConfig(device.ID, port.Connector)
			if err != nil {
				return nil, err
			}
			w.add(&device, &port, config)
		}
	}
	return w, nil
}

func (w *wiring) add(device *rackfile.Device, port *rackfile.Port, config *devices.PortConfig) {
	role, whole := device.Role(port), name{device.ID, port.Connector}
	s := &socket{
		name: whole, attach: port.Attach.String(), line: cmp.Or(port.Attach.String(), device.ID+" "+port.Connector),
		config: config, sends: role.Direction(), hears: role.Opposite().Direction(),
	}
	if device.Mode == devices.Tap {
		s.hears = port.Direction
	}
	if port.Direction != devices.EitherWay {
		s.part += "/" + string(port.Direction)
	}
	w.sockets[s.name] = s
	if w.sockets[whole] == nil {
		w.sockets[whole] = s
	}
	// Where the rack has a controller on a line, the outside speaks to it.
	if first := w.byAttach[s.attach]; first == nil || role == devices.Controller && device.Mode != devices.Tap {
		w.byAttach[s.attach] = s
	}
}

// passage is symbols that went along a line.
type passage struct {
	at        time.Duration
	direction devices.Direction
	symbols   []devices.Symbol
}

// trace returns where the symbols of an entry went, or nil if it has none.
func (w *wiring) trace(e *engine.Entry) (*socket, passage) {
	s, p := w.sockets[name{e.Device, e.Name}], passage{at: e.At, direction: e.Direction, symbols: e.Symbols}
	switch e.Kind {
	case engine.Arrived:
		s = w.byAttach[e.Name]
		p.direction = s.hears
	case engine.Said:
		p.direction = s.sends
	case engine.Injected:
	default:
		return nil, p
	}
	return s, p
}

// silence is the monitor of a protocol that has none.
type silence struct{}

func (silence) Feed(time.Duration, devices.Direction, []devices.Symbol) []devices.Message { return nil }
func (silence) Flush() []devices.Message                                                  { return nil }

func (s *socket) newMonitor() devices.Monitor {
	if s.config.Protocol.NewMonitor == nil {
		return silence{}
	}
	return s.config.Protocol.NewMonitor(s.config)
}

// maxWords is the most characters that are said of one line's messages.
const maxWords = 200

func inWords(messages []devices.Message) string {
	texts := make([]string, len(messages))
	for i, message := range messages {
		texts[i] = message.Text
	}
	return shorten(printable(strings.Join(texts, "; ")), maxWords)
}

func shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}
