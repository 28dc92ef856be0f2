// Package cpl is the protocol between a DVEOUS and the converter that lets a
// Grass Valley 3000 control it in Control Point Language.
package cpl

import (
	"encoding/binary"
	"fmt"
	"strings"

	"fieldrack/devices"
)

// A frame is a count, a token, data and a checksum. The count covers token and
// data, and the checksum is the sum of all before it.
//
// The data of a host's SPCL_SET is two bytes that name the aux buses, a
// sub-token, high byte first, and its own data:
//
//	position  ... and last, four bytes of frames in S15.16
//	source    00 00 00 bus  00 00 00 source  00 00
//	load      00 00 00 enable, and last, two bytes of effect number
//
// The data of the unit's is a front and a back source for each of four buses,
// two zeros, an on-air byte for each bus, and the effect number.
const (
	tokenOnline = 0x03
	tokenSet    = 0x08

	pidPosition = 0x036B
	pidLoad     = 0x0376
	pidSideA    = 0x0A52
	pidSideB    = 0x0A53

	pidAt     = 2 // in the data of a host's SPCL_SET
	subDataAt = 4
	busAt     = 3 // in the data of a sub-message
	sourceAt  = 7
	enableAt  = 3
	loadSize  = 6

	onAirAt    = 10 // in the data of the unit's SPCL_SET
	effectAt   = 14
	reportSize = 15
)

const (
	// Buses is the number of aux buses: 1A, 1B, 2A and 2B.
	Buses = 4
	// LastSource is the highest source number.
	LastSource = 64
	// NoEffect is the effect number when none is loaded.
	NoEffect = -1
	// Frame is one frame in the units of a position.
	Frame = 1 << 16
)

// Kind is the type of a message.
type Kind uint8

// The kinds. Online goes both ways, Report comes from the unit, and the rest
// from the host.
const (
	Online Kind = iota
	Report
	Position
	SideA
	SideB
	Load
	Unknown // a sub-token that is not defined, or one with too little data
)

// Bus is what the unit reports of one aux bus.
type Bus struct {
	Front, Back byte
	OnAir       bool
}

// Message is one frame.
type Message struct {
	Kind Kind
	// Value is a position in 65536ths of a frame, a source, an effect number, or
	// the sub-token of an Unknown.
	Value    int
	Aux      int  // of SideA and SideB: 1 or 2
	Disabled bool // a Load whose enable byte is 0
	Buses    [Buses]Bus
}

// Field returns a Position's value, rounded to the nearest field.
func (m Message) Field() int64 {
	const fieldShift = 15
	return (int64(m.Value) + Frame/4) >> fieldShift
}

// Append appends the message's frame to dst.
func (m Message) Append(dst []devices.Symbol) []devices.Symbol {
	start, v := len(dst), m.Value
	dst = append(dst, 0) // the count, which is known only at the end
	switch m.Kind {
	case Online:
		dst = append(dst, tokenOnline)
	case Report:
		dst = m.appendReport(append(dst, tokenSet))
	case Position:
		dst = appendSet(dst, pidPosition, 0, 0, 0, 0, byte(v>>24), byte(v>>16), byte(v>>8), byte(v))
	case SideA, SideB:
		dst = appendSet(dst, pidSideA+int(m.Kind-SideA), 0, 0, 0, byte(m.Aux), 0, 0, 0, byte(v), 0, 0)
	case Load:
		dst = appendSet(dst, pidLoad, 0, 0, 0, flag(!m.Disabled), byte(v>>8), byte(v))
	case Unknown:
		dst = appendSet(dst, v)
	}
	dst[start] = devices.Symbol(len(dst) - start - 1)
	return append(dst, checksum(dst[start:]))
}

func appendSet(dst []devices.Symbol, pid int, data ...byte) []devices.Symbol {
	const aux1, aux2 = 0x01, 0x02
	return devices.AppendBytes(devices.AppendBytes(dst, tokenSet, aux1, aux2, byte(pid>>8), byte(pid)), data...)
}

func (m Message) appendReport(dst []devices.Symbol) []devices.Symbol {
	var data [reportSize]byte
	for i, bus := range m.Buses {
		data[2*i], data[2*i+1], data[onAirAt+i] = bus.Front, bus.Back, flag(bus.OnAir)
	}
	data[effectAt] = byte(m.Value)
	return devices.AppendBytes(dst, data[:]...)
}

func flag(on bool) byte {
	if on {
		return 1
	}
	return 0
}

func checksum[T byte | devices.Symbol](frame []T) devices.Symbol {
	var sum byte
	for _, b := range frame {
		sum += byte(b)
	}
	return devices.Symbol(sum)
}

func parseReport(data []byte) Message {
	m := Message{Kind: Report, Value: int(int8(data[effectAt]))}
	for i := range m.Buses {
		m.Buses[i] = Bus{Front: data[2*i], Back: data[2*i+1], OnAir: data[onAirAt+i] != 0}
	}
	return m
}

func parseSet(data []byte) Message {
	pid, sub := binary.BigEndian.Uint16(data[pidAt:]), data[subDataAt:]
	switch n := len(sub); {
	case pid == pidPosition && n >= 4:
		return Message{Kind: Position, Value: int(int32(binary.BigEndian.Uint32(sub[n-4:])))}
	case (pid == pidSideA || pid == pidSideB) && n > sourceAt:
		return Message{Kind: SideA + Kind(pid-pidSideA), Aux: int(sub[busAt]), Value: int(sub[sourceAt])}
	case pid == pidLoad && n >= 2:
		effect := int(int16(binary.BigEndian.Uint16(sub[n-2:])))
		return Message{Kind: Load, Value: effect, Disabled: n >= loadSize && sub[enableAt] == 0}
	default:
		return Message{Kind: Unknown, Value: int(pid)}
	}
}

// String puts the message into words.
func (m Message) String() string {
	switch m.Kind {
	case Online:
		return "Online"
	case Report:
		words := []string{"Loaded: " + effectWords(m.Value)}
		for i, bus := range m.Buses {
			words = append(words, fmt.Sprintf("%d%c %d/%d", i/2+1, 'A'+i%2, bus.Front, bus.Back))
			if bus.OnAir {
				words[i+1] += " on air"
			}
		}
		return strings.Join(words, ", ")
	case Position:
		return fmt.Sprintf("Effect position: field %d", m.Field())
	case SideA, SideB:
		return fmt.Sprintf("Aux bus %d%c to source %d", m.Aux, 'A'+m.Kind-SideA, m.Value)
	case Load:
		if m.Disabled {
			return "Load " + effectWords(m.Value) + ", not enabled"
		}
		return "Load " + effectWords(m.Value)
	default:
		return fmt.Sprintf("Sub-token %04X, which is undefined or lacks data", m.Value)
	}
}

func effectWords(effect int) string {
	if effect == NoEffect {
		return "no effect"
	}
	return fmt.Sprintf("effect %d", effect)
}
