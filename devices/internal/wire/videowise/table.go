package videowise

import (
	"errors"
	"fmt"

	"fieldrack/devices"
)

// ErrUnknown is a packet whose code has no meaning for the devices that it is
// between.
var ErrUnknown = errors.New("the command is not in the table")

// everyoneName is the key of the address that all devices of a type listen to.
const everyoneName = "everyone"

// Table gives the kinds of device their type numbers, and commands their codes.
type Table struct {
	// Everyone is the reserved address that all devices of a type listen to.
	Everyone byte

	types [len(kindNames)]byte
	codes [opCount]Code
}

// tableKeys lists the names that a rack file can give numbers to.
func tableKeys() []string {
	keys := append([]string{everyoneName}, kindNames[Keyboard:]...)
	for _, form := range forms[Ping:] {
		keys = append(keys, form.name)
	}
	return keys
}

// NewTable returns our own numbers, with those in a port's settings in their place.
func NewTable(config *devices.PortConfig) *Table {
	table, err := newTable(config.Settings.Table(codesKey))
	if err != nil {
		table, _ = newTable(nil) // no port is made with settings that checkTable refuses
	}
	return table
}

func checkTable(settings devices.Values) error {
	if _, err := newTable(settings.Table(codesKey)); err != nil {
		return fmt.Errorf("%s: %w", codesKey, err)
	}
	return nil
}

func newTable(given map[string]int) (*Table, error) {
	number := func(name string, ours int) int {
		if n, found := given[name]; found {
			return n
		}
		return ours
	}
	everyone := number(everyoneName, 0xFF)
	if everyone <= MaxAddress || everyone == Flag || everyone > 0xFF {
		return nil, fmt.Errorf("%s must be a reserved address, 0xF0 to 0xFF but not 0xFE", everyoneName)
	}
	t := &Table{Everyone: byte(everyone)}
	for kind := Keyboard; kind <= Receiver; kind++ {
		n := number(kind.String(), int(kind))
		if n > MaxType {
			return nil, fmt.Errorf("%s is a device type, and must be 0 to %d, not %d", kind, MaxType, n)
		}
		t.types[kind] = byte(n)
		if other := t.Kind(byte(n)); other != kind {
			return nil, fmt.Errorf("%s and %s are both type %d: give one of them another", other, kind, n)
		}
	}
	for op := Ping; op < opCount; op++ {
		t.codes[op] = Code(number(forms[op].name, int(forms[op].code)))
		for other := Ping; other < op; other++ {
			if t.codes[other] == t.codes[op] && (other.Kind() == Any || other.Kind() == op.Kind()) {
				return nil, fmt.Errorf("%s and %s are both 0x%04X: give one of them another code",
					forms[other].name, forms[op].name, t.codes[op])
			}
		}
	}
	return t, nil
}

// Party returns the device of a kind at an address.
func (t *Table) Party(kind Kind, address int) Party {
	return Party{Address: byte(address), Type: t.types[kind]}
}

// Kind returns the kind that has a type number, or [Any] if none has.
func (t *Table) Kind(number byte) Kind {
	for kind := Keyboard; kind <= Receiver; kind++ {
		if t.types[kind] == number {
			return kind
		}
	}
	return Any
}

// Name puts a party into words: "matrix 1".
func (t *Table) Name(p Party) string {
	kind := t.Kind(p.Type).String()
	if t.Kind(p.Type) == Any {
		kind = fmt.Sprintf("type %d device", p.Type)
	}
	switch {
	case p.Address == t.Everyone:
		return "every " + kind
	case p.Address > MaxAddress:
		return fmt.Sprintf("%s at reserved address %02X", kind, p.Address)
	default:
		return fmt.Sprintf("%s %d", kind, p.Address)
	}
}

// Append appends a message to dst as it goes on the wire.
func (t *Table) Append(dst []devices.Symbol, to, from Party, m *Message) []devices.Symbol {
	var data [MaxData]byte
	packet := Packet{To: to, From: from, Code: t.codes[m.Op], Data: m.appendData(data[:0])}
	return packet.Append(dst)
}

// Parse finds the meaning of a packet. A command is known by the type that it is
// for, and a report by the type that it is from. The error is [ErrUnknown], or a
// [NakError] with a message whose Op is known.
func (t *Table) Parse(p *Packet) (Message, error) {
	to, from := t.Kind(p.To.Type), t.Kind(p.From.Type)
	for op := Ping; op < opCount; op++ {
		owner := to
		if op.Reply() == 0 {
			owner = from
		}
		if t.codes[op] == p.Code && (op.Kind() == Any || op.Kind() == owner) {
			return parse(op, p.Data)
		}
	}
	return Message{}, ErrUnknown
}
