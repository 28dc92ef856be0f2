package sendbox

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
)

// portsByProtocol has a port with the usual settings for each protocol.
func portsByProtocol() map[string]*devices.PortConfig {
	found := map[string]*devices.PortConfig{}
	for _, model := range catalog.Models() {
		for _, connector := range model.Connectors {
			for _, protocol := range connector.Protocols {
				port := &devices.PortConfig{Protocol: protocol, Line: protocol.Line, CarriesBreak: true}
				port.Settings, _ = devices.Resolve(protocol.Settings, nil)
				if protocol.Address != nil {
					port.Address, _ = protocol.Address.Default.(int)
				}
				found[protocol.Name] = port
			}
		}
	}
	return found
}

func compose(t *testing.T, protocol, body string) (Message, error) {
	t.Helper()
	var order Order
	if err := json.Unmarshal([]byte(body), &order); err != nil {
		t.Fatal(err)
	}
	return Compose(portsByProtocol()[protocol], order)
}

func TestOrders(t *testing.T) {
	for _, test := range []struct{ protocol, order, hex, words string }{
		{"sony", `{"hex": "20 01 21"}`, "20 01 21", "Play"},
		{"sony", `{"hex": "200121"}`, "20 01 21", "Play"},
		{"sony", `{"hex": "0x20,0x01", "checksum": true}`, "20 01 21", "Play"},
		{"sony", `{"hex": "20h 01h", "checksum": true}`, "20 01 21", "Play"},
		{"sony", `{"hex": "20 01 22"}`, "20 01 22", "checksum error"},
		{"sony", `{"hex": "10 01", "checksum": true, "direction": "from-unit"}`, "10 01 11", "ACK"},
		{"sony", `{"command": "cue up", "values": {"time": "00:00:15:12"}}`, "24 31 12 15 00 00 7C", "Cue up 00:00:15:12"},
		{"esbus", `{"hex": "break 82 80 02 01 43", "checksum": true}`, "BREAK 82 80 02 01 43 BC", "Select 8280"},
		{"esbus", `{"command": "Poll", "address": "0x8282"}`, "BREAK 82 83", "Poll 8282"},
		{"linc", `{"hex": "*03"}`, "*03", "Poll 3"},
	} {
		m, err := compose(t, test.protocol, test.order)
		if err != nil || m.Hex != test.hex || !strings.Contains(m.Text, test.words) {
			t.Errorf("%s: got %+v, %v; want %s, %q", test.order, m, err, test.hex, test.words)
		}
	}
}

func TestBadOrdersNameTheirCause(t *testing.T) {
	for _, test := range []struct{ protocol, order, words string }{
		{"sony", `{}`, "either a command or hex"},
		{"sony", `{"hex": "20", "command": "Play"}`, "either a command or hex"},
		{"sony", `{"hex": " , ", "checksum": true}`, "not 0"},
		{"sony", `{"hex": "` + strings.Repeat("00", 1025) + `"}`, "1 to 1024 symbols"},
		{"sony", `{"hex": "2G"}`, `"2G" is not hex`},
		{"sony", `{"hex": "20", "values": {}}`, "not with hex"},
		{"sony", `{"hex": "20", "direction": "up"}`, "to-unit or from-unit"},
		{"sony", `{"command": "Fly"}`, `no command "Fly"`},
		{"sony", `{"command": "Play", "direction": "from-unit"}`, "that goes from-unit"},
		{"sony", `{"command": "Play", "address": 2}`, "no addresses"},
		{"sony", `{"command": "Load effect", "values": {"register": 100}}`, "register: want a whole number from 0 to 99"},
		{"vs2016", `{"hex": "00 84", "checksum": true}`, "has no checksum"},
		{"esbus", `{"command": "Poll", "address": 1}`, "address: want"},
		{"linc", `{"hex": "BREAK"}`, "has no BREAK"},
	} {
		_, err := compose(t, test.protocol, test.order)
		if !errors.Is(err, devices.ErrBadInput) || !strings.Contains(err.Error(), test.words) {
			t.Errorf("%.60s: got %v, want %q", test.order, err, test.words)
		}
	}
}

// The page picks a command by its name and direction, and has a field for each kind of value but a table.
func TestEveryCommandOnAMenuCanBeSent(t *testing.T) {
	for name, port := range portsByProtocol() {
		seen := map[[2]string]bool{}
		for _, command := range MenuOf(port).Commands {
			key := [2]string{strings.ToLower(command.Name), string(command.Direction)}
			_, err := Compose(port, Order{Command: command.Name, Direction: command.Direction})
			if err != nil || seen[key] {
				t.Errorf("%s, %q: listed before: %v, error: %v", name, command.Name, seen[key], err)
			}
			seen[key] = true
			for _, param := range command.Params {
				if param.Kind == devices.TableKind {
					t.Errorf("%s, %q: %s is a table", name, command.Name, param.Name)
				}
			}
		}
	}
}

func FuzzAnyHexCanBeSealed(f *testing.F) {
	for _, hex := range []string{"00", "BREAK", "*FF", "FF 01", "02 7F", "BREAK 82 80 02"} {
		f.Add(hex)
	}
	ports := portsByProtocol()
	f.Fuzz(func(t *testing.T, hex string) {
		for name, port := range ports {
			m, err := Compose(port, Order{Hex: hex, Checksum: port.Protocol.Seal != nil})
			if err != nil && !errors.Is(err, devices.ErrBadInput) || err == nil && m.Hex == "" {
				t.Errorf("%s: got %+v, %v", name, m, err)
			}
		}
	})
}
