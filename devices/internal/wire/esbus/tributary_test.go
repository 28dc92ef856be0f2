package esbus

import (
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
	"fieldrack/devices/internal/remote"
)

// parrot is the least of dialects. It answers a message that starts with 22 by
// repeating it, and in the other modes keeps the replies that it hears.
type parrot struct {
	host       devices.Host
	mode       devices.Mode
	tributary  *Tributary
	controller *Controller
	heard      []string
}

var protocol = &devices.Protocol{
	Name: "parrot", Line: Line, Address: AddressParam, Settings: Settings, Commands: Commands,
	NewMonitor: func(config *devices.PortConfig) devices.Monitor {
		return NewMonitor(config, func(_ devices.Direction, message []byte) (string, bool) {
			return hex(message), message[0] == 0x22
		})
	},
}

func hex(data []byte) string { return devices.FormatSymbols(devices.AppendBytes(nil, data...)) }

func (p *parrot) Controls() []devices.Control { return nil }
func (p *parrot) State() any                  { return p.heard }
func (p *parrot) Status() devices.Status      { return devices.Status{} }
func (p *parrot) Command(message []byte)      { p.heard = append(p.heard, "> "+hex(message)) }
func (p *parrot) Reply(message []byte)        { p.heard = append(p.heard, "< "+hex(message)) }
func (p *parrot) Overhear(devices.Symbol)     {}

func (p *parrot) Obey(message []byte) {
	if message[0] == 0x22 {
		p.tributary.Queue(message)
	} else {
		p.Command(message)
	}
}

func (p *parrot) Poll(n int) remote.Exchange {
	if n > 0 {
		return nil
	}
	return p.controller.Query([]byte{0x22, 0x61})
}

func (p *parrot) Connect(port devices.Port) devices.Adapter {
	switch p.mode {
	case devices.Remote:
		p.controller = NewController(port, p.Reply)
		return remote.NewDriver(p.host, port, p)
	case devices.Tap:
		tap := NewTap(p.host, port, p)
		port.Track(tap.State())
		return tap
	default:
		p.tributary = NewTributary(p.host, port, 126, p)
		port.Track(p.tributary.State())
		return p.tributary
	}
}

func addParrot(rig *devicetest.Rig, mode devices.Mode, address int, noBreak bool) *devicetest.Unit {
	protocols := []*devices.Protocol{protocol}
	return rig.Add(&devices.Model{
		Connectors: []devices.Connector{{Name: "bus", Role: devices.Unit, Protocols: protocols, Followed: protocols}},
		Modes: map[devices.Mode]func(devices.Host) (devices.Device, error){
			mode: func(host devices.Host) (devices.Device, error) { return &parrot{host: host, mode: mode}, nil },
		},
	}, devicetest.Setup{Mode: mode, Ports: []devicetest.Port{
		{Connector: "bus", Keys: map[string]any{"address": address}, NoBreak: noBreak},
	}})
}

func expectHeard(t *testing.T, unit *devicetest.Unit, want ...string) {
	t.Helper()
	if got := devicetest.StateOf[[]string](unit); !slices.Equal(got, want) {
		t.Fatalf("heard %q, want %q", got, want)
	}
}

const (
	play = " 02 01 43 BC "
	read = " 02 02 22 61 7B "
)

// Each conversation is with unit 8280, after its first poll, as "sent=answer".
var conversations = map[string][]string{
	"polls follow each other": {"82 81=04", "82 83=", "82 81=04"},
	"blocks follow a select":  {"BREAK 82 80=", play + "=04", play + "=04"},
	"replies wait in order": {
		"BREAK 82 80" + read + "02 02 22 46 96=04 04", "BREAK 82 81=08", "82 80 09=" + read, "04=",
		"BREAK 82 81=08", "82 80 09=02 02 22 46 96", "04 09=05", play + "=04", "BREAK 82 81=04",
	},
	"NAK brings a reply back": {"BREAK 82 80" + read + "09=04" + read, "05 05=", "09=" + read, "09=05"},
	"a bad checksum":          {"BREAK 82 80 02 01 43 BD=05", play + "=", "BREAK 82 81=05", "82 81=04"},
	"a good block mends it":   {"BREAK 82 80 02 01 43 BD=05", "BREAK 82 80" + play + "=04", "BREAK 82 81=04"},
	"the longest block":       {"BREAK 82 80 02 7E" + strings.Repeat(" 00", 126) + " 82=04"},
	"a block too long": {
		"BREAK 82 80 02 7F=05", strings.Repeat("82 81 ", 64) + "=", play + "=", "BREAK 82 80" + play + "=04",
	},
	"a count of 256":       {"BREAK 82 80 02 00=05", strings.Repeat("82 ", 257) + "=", "BREAK 82 80" + play + "=04"},
	"another unit's block": {"BREAK 82 82 02 03 82 81 09 F1 09=", "BREAK 82 81=04"},
	"another unit's group": {"BREAK 82 82 01 82=", "BREAK 82 81=04"},
	"escape":               {"BREAK 82 80 03=04", play + "=", "BREAK 82 80" + play + "=04"},
	"a stray byte":         {"BREAK 82 80 55=", play + "=", "BREAK 82 81=05"},
	"all-call":             {"BREAK 80 80" + read + "09=", "BREAK 82 81=08"},
	"a group's bad block":  {"BREAK 80 80 02 01 43 BD=", read + "=", "BREAK 82 81=05", "82 81=04"},
	"joining a group": {
		"BREAK 81 80" + read + "=", "BREAK 82 81=04", "82 80 01 C0=04", "BREAK 80 82" + read + "=", "BREAK 82 81=04",
		"81 80" + read + "=", "BREAK 82 81=08",
	},
	"leaving groups": {
		"BREAK 82 80 01 80 01 01=04 04", "BREAK 80 82" + read + "=", "BREAK 81 FE" + read + "=",
		"BREAK 82 80 09 09=" + read + "05", "01 00=04", "BREAK 81 FE" + read + "=", "BREAK 82 81=04",
	},
}

// Every conversation runs with and without BREAK, in whole messages and symbol by
// symbol with a snapshot after each.
func TestConversations(t *testing.T) {
	for name, steps := range conversations {
		for _, way := range []string{"whole", "split", "whole without BREAK", "split without BREAK"} {
			t.Run(name+"/"+way, func(t *testing.T) {
				rig, noBreak := devicetest.NewRig(t, devicetest.PAL), strings.HasSuffix(way, "BREAK")
				unit, line := addParrot(rig, devices.Emulate, 0x8280, noBreak), rig.Line("bus")
				for _, step := range append([]string{"BREAK 82 81=07"}, steps...) {
					if noBreak {
						step = strings.ReplaceAll(step, "BREAK", "")
					}
					sent, answer, _ := strings.Cut(step, "=")
					if strings.HasPrefix(way, "whole") {
						line.Exchange(sent, answer)
						continue
					}
					for symbol := range strings.FieldsSeq(sent) {
						line.Send(symbol)
						unit.Resume()
					}
					line.Expect(answer)
				}
			})
		}
	}
}

func TestReasonsForSilence(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	unit, line := addParrot(rig, devices.Emulate, 0x8280, false), rig.Line("bus")
	for _, row := range []struct {
		sent    string
		outcome devices.Outcome
		words   string
	}{
		{"82 81", devices.Refused, "no BREAK"},
		{play, devices.Refused, "not selected"},
		{"BREAK 82 80 82 81", devices.Refused, "no BREAK"},
		{"BREAK 82 82" + play, devices.Ignored, "another address"},
		{"82 81", devices.Refused, "no BREAK"},
		{"BREAK 82 80 02 01 BREAK", devices.Garbled, "BREAK came in the middle"},
		{"82 09", devices.Garbled, "second byte"},
		{"BREAK *82", devices.Garbled, "parity"},
	} {
		line.Exchange(row.sent, "")
		line.ExpectReport(row.outcome, row.words)
	}
	expectHeard(t, unit)
	line.Exchange("BREAK 82 80 02 01 *43 BC", "05")
	line.Exchange("BREAK 82 80 02 05 43 BREAK 82 80"+play, "04")
	expectHeard(t, unit, "> 43")
}

func TestBoundariesWithoutBreak(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	addParrot(rig, devices.Emulate, 0x8280, true)
	line := rig.Line("bus")
	line.Exchange("82 80 02 01", "")
	rig.Pass(90 * time.Millisecond)
	line.Exchange("43 BC", "04")
	rig.Pass(time.Minute)
	line.Exchange(play, "04")

	line.Exchange("02 09 43", "")
	rig.Pass(110 * time.Millisecond)
	line.Exchange("82 80"+play, "04")
	line.ExpectReport(devices.Garbled, "stopped short")

	line.Exchange("02 09 43", "")
	line.Hangup()
	line.Exchange("82 81", "07")
	line.Exchange("82 80 00 82 81", "04") // a BREAK that the port read as 00
}

func TestTheQueueIsBounded(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	addParrot(rig, devices.Emulate, 0x8280, false)
	line := rig.Line("bus")
	line.Exchange("BREAK 82 80"+strings.Repeat(read, 130), strings.Repeat("04 ", 130))
	line.Exchange(strings.Repeat("09 04 ", 129), strings.Repeat(read, 128)+"05")
}

func TestAQueryAllocatesNothing(t *testing.T) {
	rig := devicetest.NewRig(t, devicetest.PAL)
	addParrot(rig, devices.Emulate, 0x8280, false)
	line, query := rig.Line("bus"), devicetest.Symbols(t, "BREAK 82 80"+read+"BREAK 82 81 82 80 09 04")
	if n := testing.AllocsPerRun(100, func() { line.SendSymbols(query); line.Clear() }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func FuzzTributary(f *testing.F) {
	for _, steps := range conversations {
		f.Add(devicetest.FuzzSeed(f, strings.ReplaceAll(strings.Join(steps, " "), "=", " ")), false)
	}
	f.Fuzz(func(t *testing.T, data []byte, noBreak bool) {
		noise := devicetest.FuzzSymbols(data[:min(len(data), 1000)])
		devicetest.CheckMonitor(t, devicetest.Config(t, protocol, nil), noise)
		rig := devicetest.NewRig(t, devicetest.PAL)
		addParrot(rig, devices.Emulate, 0x8280, noBreak)
		addParrot(rig, devices.Tap, 0x8280, noBreak)
		line := rig.Line("bus")
		line.SendSymbols(noise)
		line.Clear()
		if noBreak {
			rig.Pass(110 * time.Millisecond)
		} else {
			line.Send("BREAK")
		}
		line.Exchange("82 80"+play, "04")
	})
}

func TestAddressesThatNoControllerCanSelect(t *testing.T) {
	for _, address := range []int{0x8080, 0x81FE, 0x8281, 0x8300, 0x10080} {
		if _, err := AddressParam.Check(address); err == nil {
			t.Errorf("%X was taken", address)
		}
	}
}
