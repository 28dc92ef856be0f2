// Package auxbus is the corner of the Grass Valley editor protocol with which a
// DVEOUS sets the crosspoints of a switcher's aux buses.
package auxbus

import (
	"errors"
	"fmt"

	"fieldrack/devices"
)

// The controller sends BREAK and a one-byte address, and the switcher answers
// with one byte. Once it is selected, both send blocks, with no checksum:
//
//	count  effects address  command  crosspoint
//	01     result
const (
	selectAddress = 0x30
	pollAddress   = 0x31
	readyByte     = 0x84
	lineErrorByte = 0x85

	crosspointCount = 3
	resultCount     = 1
	resultAccepted  = 0x80
	resultRejected  = 0x40
)

// Kind is the type of a message.
type Kind uint8

// The kinds: the first three come from the controller, the next four from the
// switcher.
const (
	Select Kind = iota
	Poll
	Crosspoint
	Ready
	LineError
	Accepted
	Rejected
	Other // a block of the editor protocol that has nothing to do with aux buses
)

// Target is what picks an aux bus.
type Target struct {
	Address, Command byte
}

// Message is one message, less the BREAK before an address.
type Message struct {
	Kind   Kind
	Target Target // of a Crosspoint
	Source byte
}

// Append appends the message to dst, with a BREAK before an address if the port
// can carry one.
func (m Message) Append(dst []devices.Symbol, port *devices.PortConfig) []devices.Symbol {
	switch m.Kind {
	case Select, Poll:
		if port.CarriesBreak {
			dst = append(dst, devices.Break)
		}
		return append(dst, selectAddress+devices.Symbol(m.Kind-Select))
	case Crosspoint:
		return devices.AppendBytes(dst, crosspointCount, m.Target.Address, m.Target.Command, m.Source)
	case Ready:
		return append(dst, readyByte)
	case LineError:
		return append(dst, lineErrorByte)
	case Accepted:
		return append(dst, resultCount, resultAccepted)
	case Rejected:
		return append(dst, resultCount, resultRejected)
	default:
		return dst
	}
}

// Words puts a message to or from a model of switcher into words.
func (m Message) Words(switcher Switcher) string {
	if m.Kind != Crosspoint {
		return [...]string{
			Select: "Select the switcher", Poll: "Poll the switcher", Ready: "Ready", LineError: "Line error: select again",
			Accepted: "Accepted", Rejected: "Rejected", Other: "An editor block that is not for an aux bus",
		}[m.Kind]
	}
	for _, bus := range switcher.Buses {
		if bus.Target == m.Target {
			return fmt.Sprintf("%s to crosspoint %d", bus.Name, m.Source)
		}
	}
	return fmt.Sprintf("Effects address %02X, command %02X, data %02X", m.Target.Address, m.Target.Command, m.Source)
}

// What can be wrong with a stream.
var (
	ErrNoise  = errors.New("this byte is not an address, a status or the count of a short block")
	ErrCut    = errors.New("a BREAK came in the middle of a message")
	ErrParity = errors.New("a byte has the wrong parity")
)

// Decoder cuts either side of the line into messages. It takes no count as high
// as the addresses, and so needs no BREAK to know one. The zero value is ready.
type Decoder struct {
	block        [crosspointCount]byte
	count, taken int
}

// Feed takes the next symbol, and reports whether it completed a message.
func (d *Decoder) Feed(s devices.Symbol) (m Message, complete bool, err error) {
	switch {
	case s == devices.Break && d.count == 0:
		return m, false, nil
	case s == devices.Break:
		*d = Decoder{}
		return m, false, ErrCut
	case s.IsMarked():
		*d = Decoder{}
		return m, false, ErrParity
	case d.count > 0:
		return d.continueBlock(s.Byte())
	case s == selectAddress || s == pollAddress:
		return Message{Kind: Select + Kind(s-selectAddress)}, true, nil
	case s == readyByte || s == lineErrorByte:
		return Message{Kind: Ready + Kind(s-readyByte)}, true, nil
	case s == 0 || s > selectAddress:
		return m, false, ErrNoise
	}
	d.count = int(s)
	return m, false, nil
}

func (d *Decoder) continueBlock(b byte) (m Message, complete bool, err error) {
	if d.taken < len(d.block) {
		d.block[d.taken] = b
	}
	if d.taken++; d.taken < d.count {
		return m, false, nil
	}
	switch {
	case d.count == crosspointCount:
		m = Message{Kind: Crosspoint, Target: Target{Address: d.block[0], Command: d.block[1]}, Source: d.block[2]}
	case d.count == resultCount && b == resultAccepted:
		m.Kind = Accepted
	case d.count == resultCount && b == resultRejected:
		m.Kind = Rejected
	default:
		m.Kind = Other
	}
	*d = Decoder{}
	return m, true, nil
}
