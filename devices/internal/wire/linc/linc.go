// Package linc is Abekas LINC, the multi-drop line on which an A82 or A83
// switcher polls up to 32 slaves once a field.
//
// The master marks its control bytes with the opposite parity, and sends this
// from the top of each field:
//
//	*20..*3F                 clock byte: the field number, modulo 32
//	*40 m3 m2 m1 m0 data…    any number of multicasts, each with its mask
//	*00..*1F data…           a poll of each live address, with any data for it
//	*41                      ETX
//
// The data is a run of [Command] values. A slave that is polled stays silent, or
// sends one packet: a byte count and a run of [Reply] values. Numbers go high
// byte first.
package linc

import (
	"iter"
	"math/bits"
	"strconv"
	"strings"

	"fieldrack/devices"
)

const (
	// Addresses is how many slaves a line can hold, numbered from 0.
	Addresses = 32
	// MaxRollDelay is the most fields that a slave may take to obey a run.
	MaxRollDelay = 8
	// DVEOUSIdentity is our choice: the number that Abekas gave the DVEOUS is unknown.
	DVEOUSIdentity = 0x30
)

// The values of control bytes. Those below Addresses are polls.
const (
	firstClock    = 0x20
	clockMask     = 0x1F
	multicastByte = 0x40
	etxByte       = 0x41

	maskLength = 4
)

// Clock returns the control byte that opens a field.
func Clock(field devices.Field) devices.Symbol {
	return devices.Marked(firstClock | byte(field)&clockMask)
}

// Poll returns the control byte that lets one slave speak.
func Poll(address int) devices.Symbol { return devices.Marked(byte(address)) }

// ETX returns the control byte that closes a field.
func ETX() devices.Symbol { return devices.Marked(etxByte) }

// AppendMulticast appends the opening of a multicast. Commands follow it.
func AppendMulticast(dst []devices.Symbol, to Mask) []devices.Symbol {
	return appendNumber(append(dst, devices.Marked(multicastByte)), int(to), maskLength)
}

// Mask is a set of addresses: bit n stands for address n.
type Mask uint32

// Only returns the set of one address.
func Only(address int) Mask { return 1 << address }

// Has reports whether an address is in the set.
func (m Mask) Has(address int) bool { return m&Only(address) != 0 }

// First returns the lowest address of a set that is not empty.
func (m Mask) First() int { return bits.TrailingZeros32(uint32(m)) }

// Count returns the size of the set.
func (m Mask) Count() int { return bits.OnesCount32(uint32(m)) }

// All yields the addresses in rising order.
func (m Mask) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := m; rest != 0 && yield(rest.First()); {
			rest &= rest - 1
		}
	}
}

// String gives "0, 3, 31", "all" or "nobody".
func (m Mask) String() string {
	switch m.Count() {
	case 0:
		return "nobody"
	case Addresses:
		return "all"
	}
	var names []string
	for address := range m.All() {
		names = append(names, strconv.Itoa(address))
	}
	return strings.Join(names, ", ")
}

// appendNumber appends the low bytes of n, high byte first.
func appendNumber(dst []devices.Symbol, n, length int) []devices.Symbol {
	for shift := 8 * (length - 1); shift >= 0; shift -= 8 {
		dst = append(dst, devices.Symbol(byte(n>>shift)))
	}
	return dst
}

// signed reads a number in two's complement, high byte first.
func signed(data []byte) int {
	n := int(int8(data[0]))
	for _, b := range data[1:] {
		n = n<<8 | int(b)
	}
	return n
}

// word reads 16 bits without a sign.
func word(data []byte) int { return int(data[0])<<8 | int(data[1]) }
