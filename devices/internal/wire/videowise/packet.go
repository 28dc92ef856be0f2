// Package videowise is the bus of Philtech's VideoWise CCTV equipment.
//
// The framing, the addressing and the CRC of a [Packet] are the maker's. We
// found no list of the maker's commands, so those of a [Message] are ours, and a
// [Table] lets a rack file give them other numbers.
package videowise

import "fieldrack/devices"

const (
	// Flag comes before a destination address. As data it is sent twice.
	Flag = 0xFE
	// MaxAddress is the highest address that a device can have. The rest are
	// reserved.
	MaxAddress = 0xEF
	// MaxType is the highest device type, which has four bits.
	MaxType = 0x0F
	// MaxData is the most data bytes in a packet.
	MaxData = 255
)

// The layout of a packet, once the flag and the doubling are taken off. The data
// follows the header, and the CRC of both comes last.
const (
	atDestination = iota
	atSource
	atTypes // the destination's in the high nibble, the source's in the low
	atPrimary
	atSecondary
	atLength
	headerLength
)

// Party identifies a device. Two of different types may share an address.
type Party struct {
	Address byte
	Type    byte
}

// Code is a primary command in the high byte and a secondary one in the low.
type Code uint16

// Packet is one packet on the bus.
type Packet struct {
	To, From Party
	Code     Code
	Data     []byte // at most MaxData
}

// Append appends the packet to dst as it goes on the wire.
func (p *Packet) Append(dst []devices.Symbol) []devices.Symbol {
	header := [headerLength]byte{
		atDestination: p.To.Address,
		atSource:      p.From.Address,
		atTypes:       p.To.Type<<4 | p.From.Type,
		atPrimary:     byte(p.Code >> 8),
		atSecondary:   byte(p.Code),
		atLength:      byte(len(p.Data)),
	}
	dst = devices.AppendBytes(dst, Flag, p.To.Address)
	dst = appendDoubled(dst, header[atSource:]...)
	dst = appendDoubled(dst, p.Data...)
	return appendDoubled(dst, crc(crc(0, header[:]...), p.Data...))
}

func appendDoubled(dst []devices.Symbol, data ...byte) []devices.Symbol {
	for _, b := range data {
		if b == Flag {
			dst = append(dst, Flag)
		}
		dst = append(dst, devices.Symbol(b))
	}
	return dst
}

// polynomial is the manual's CC after the rotation that its routine does last.
// The result is not the Dallas 1-Wire CRC, whatever the manual says.
const polynomial = 0xE6

// crc continues a CRC, which starts at 0, over data. That of a whole packet is 0.
func crc(sum byte, data ...byte) byte {
	for _, b := range data {
		sum ^= b
		for range 8 {
			sum = sum>>1 ^ sum&1*polynomial
		}
	}
	return sum
}

// seal adds the CRC to a packet typed as it goes on the wire. One typed without
// its flag is taken as plain bytes, and gets the flag and the doubling too.
func seal(typed []devices.Symbol) []devices.Symbol {
	if len(typed) == 0 {
		return typed
	}
	if typed[0] != Flag {
		framed := []devices.Symbol{Flag}
		for _, s := range typed {
			framed = appendDoubled(framed, s.Byte())
		}
		typed = framed
	}
	var sum byte
	for i := 1; i < len(typed); i++ {
		sum = crc(sum, typed[i].Byte())
		if typed[i] == Flag {
			i++
		}
	}
	return appendDoubled(typed, sum)
}
