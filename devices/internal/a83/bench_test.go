package a83

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/dveous"
	"fieldrack/devices/internal/wire/linc"
)

// bench is an A83 on a line to which a test adds slaves.
type bench struct {
	*devicetest.Rig
	*devicetest.Unit

	t    testing.TB
	line *devicetest.Line
}

func newBench(t testing.TB, video devices.Video, port devicetest.Port) *bench {
	t.Helper()
	rig := devicetest.NewRig(t, video)
	port.Connector = "linc"
	return &bench{rig, rig.Add(model, devicetest.Setup{Ports: []devicetest.Port{port}}), t, rig.Line("linc")}
}

func onCable(t testing.TB) *bench {
	t.Helper()
	return newBench(t, devicetest.NTSC, devicetest.Port{})
}

func onPty(t testing.TB, waitMS int) *bench {
	t.Helper()
	return newBench(t, devicetest.NTSC, devicetest.Port{Medium: devices.Pty, Keys: map[string]any{"wait_ms": waitMS}})
}

func (b *bench) state() State { return devicetest.StateOf[State](b.Unit) }

// find runs for long enough to find every slave, and forgets the traffic.
func (b *bench) find() {
	b.Pass(1500 * time.Millisecond)
	b.Fields(1)
	b.line.Clear()
}

// traffic runs some fields, and returns what the master has sent since the last look.
func (b *bench) traffic(fields int) string {
	b.Fields(fields)
	return devices.FormatSymbols(b.line.Take())
}

func (b *bench) expectTraffic(fields int, want ...string) {
	b.t.Helper()
	got := b.traffic(fields)
	rest := got
	for _, hex := range want {
		var found bool
		if _, rest, found = strings.Cut(rest, hex); !found {
			b.t.Fatalf("%q is missing from, or out of its order in, %s", hex, got)
		}
	}
}

func (b *bench) expectRefusal(control string, action devices.Action, value any, words string) {
	b.t.Helper()
	if err := b.Try(control, action, value); err == nil || !strings.Contains(err.Error(), words) {
		b.t.Errorf("%s gave %v, want a refusal with %q", control, err, words)
	}
}

func (b *bench) setUp(address int, key string, value any) {
	b.t.Helper()
	b.Set("setup", map[string]any{"address": address, key: value})
}

// enter types a number and presses a key.
func (b *bench) enter(number, key string) {
	b.t.Helper()
	for _, c := range number {
		b.Press(cmp.Or(map[rune]string{'.': "point", '-': "sign"}[c], "digit-"+string(c)))
	}
	b.Press(key)
}

func (b *bench) addDVEOUS(address, rollDelay int) *devicetest.Unit {
	b.t.Helper()
	ports := []devicetest.Port{{Connector: "linc", Keys: map[string]any{"address": address, "roll_delay": rollDelay}}}
	return b.Add(dveous.Models[0], devicetest.Setup{Ports: ports})
}

func positionOf(u *devicetest.Unit) int { return *u.Device().State().(dveous.State).Position }

// stranger is a slave that says only what a test gives it, in hex.
type stranger struct {
	t       testing.TB
	host    devices.Host
	port    devices.Port
	address int
	decoder linc.Decoder

	status string // its answer to a request; none if empty
	asked  bool
	queue  []string
	delay  time.Duration
	late   string
	// babble, if set, is asked for something to say at every control byte.
	babble func(polled bool) []devices.Symbol
}

const (
	recorder  = "04 41 00 00 00" // a field-based slave
	generator = "02 80 42"       // one that is not
)

func (b *bench) addStranger(address int, status string) *stranger {
	s := &stranger{t: b.t, address: address, status: status}
	b.Add(&devices.Model{
		Connectors: []devices.Connector{{Name: "linc", Role: devices.Unit, Protocols: []*devices.Protocol{linc.Protocol}}},
		Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
			devices.Emulate: func(host devices.Host) (devices.Device, error) {
				s.host = host
				return s, nil
			},
		},
	}, devicetest.Setup{})
	return s
}

func (s *stranger) Connect(port devices.Port) devices.Adapter {
	s.port = port
	return s
}

func (*stranger) Controls() []devices.Control { return nil }
func (*stranger) State() any                  { return nil }
func (*stranger) Status() devices.Status      { return devices.Status{} }

// say queues a packet, adding its count.
func (s *stranger) say(hex string) {
	s.queue = append(s.queue, fmt.Sprintf("%02X %s", len(devicetest.Symbols(s.t, hex)), hex))
}

func (s *stranger) Receive(_ devices.Direction, symbols []devices.Symbol) {
	for _, symbol := range symbols {
		event, _ := s.decoder.Feed(symbol)
		ours := event.To.Has(s.address)
		switch {
		case s.babble != nil && symbol.IsMarked():
			if said := s.babble(ours); len(said) > 0 {
				s.port.Send(said)
			}
		case ours && event.Kind == linc.Polled:
			s.answer()
		case ours && event.Command.Op == linc.RequestStatus:
			s.asked = true
		}
	}
}

func (s *stranger) answer() {
	switch {
	case len(s.queue) > 0:
		s.late, s.queue = s.queue[0], s.queue[1:]
	case s.asked && s.status != "":
		s.late, s.asked = s.status, false
	default:
		return
	}
	if s.delay == 0 {
		s.Wake()
	} else {
		s.port.WakeAt(s.host.Now() + s.delay)
	}
}

func (s *stranger) Wake() { s.port.Send(devicetest.Symbols(s.t, s.late)) }
