package linc

import (
	"errors"
	"fmt"
	"iter"
	"strconv"

	"fieldrack/devices"
)

// SoftkeyWidth is how many characters a softkey's legend holds.
const SoftkeyWidth = 12

// Format says how a 16-bit number is shown.
type Format byte

// The formats.
const (
	NoNumber Format = 0x00
	Whole    Format = 0x20 // -9999 to 9999
	Fraction Format = 0x40 // thousandths: -32.768 to 32.767
	Time     Format = 0x60 // frames, as minutes, seconds and frames
)

// Each softkey in a [SetKeys] is
//
//	number   0 to 22
//	format   FFFI LLLL: Format, inverse, length of the text
//	text     or, if the length is 0, one byte that names a keyword
//	value    2 bytes, unless the Format is NoNumber
const (
	formatMask   = 0xE0
	inverseBit   = 0x10
	lengthMask   = 0x0F
	eraseKeyword = 0xFF
)

// The faults in a [SetKeys].
var (
	ErrCutSoftkey = errors.New("a softkey runs past the size of its SOFTKEY command")
	ErrBadFormat  = errors.New("a softkey has a number format that is not defined")
)

// Append appends the text of a number, at so many frames a second.
func (f Format) Append(dst []byte, n, fps int) []byte {
	if f != NoNumber && n < 0 {
		dst, n = append(dst, '-'), -n
	}
	switch f {
	case Whole:
		return strconv.AppendInt(dst, int64(n), 10)
	case Fraction:
		dst = strconv.AppendInt(dst, int64(n/1000), 10)
		return appendTwoDigits(append(dst, '.', '0'+byte(n/100%10)), n%100)
	case Time:
		dst = append(appendTwoDigits(dst, n/fps/60), ':')
		return appendTwoDigits(append(appendTwoDigits(dst, n/fps%60), ':'), n%fps)
	default:
		return dst
	}
}

func appendTwoDigits(dst []byte, n int) []byte { return append(dst, '0'+byte(n/10), '0'+byte(n%10)) }

// Softkey is the legend of one softkey. The zero value is an erased one.
type Softkey struct {
	Text    string `json:",omitzero"` // at most SoftkeyWidth characters of ASCII
	Format  Format `json:",omitzero"`
	Value   int    `json:",omitzero"`
	Inverse bool   `json:",omitzero"`
}

// Size returns how many bytes the softkey takes in a [SetKeys].
func (k Softkey) Size() int {
	return 2 + max(len(k.Text), 1) + bitIf(k.Format != NoNumber, 2)
}

// Append appends the legend as that of softkey n. See [AppendKeysHeader].
func (k Softkey) Append(dst []devices.Symbol, n int) []devices.Symbol {
	if k.Text == "" {
		return devices.AppendBytes(dst, byte(n), 0, eraseKeyword)
	}
	dst = devices.AppendBytes(dst, byte(n), byte(k.Format)|byte(bitIf(k.Inverse, inverseBit)|len(k.Text)))
	dst = devices.AppendBytes(dst, []byte(k.Text)...)
	if k.Format != NoNumber {
		dst = appendNumber(dst, k.Value, 2)
	}
	return dst
}

// AppendKeysHeader opens a [SetKeys] whose softkeys will take size bytes.
func AppendKeysHeader(dst []devices.Symbol, address, size int) []devices.Symbol {
	return devices.AppendBytes(dst, byte(SetKeys), byte(KeysHeader+size), byte(address), 0)
}

// Legend lays the softkey out in [SoftkeyWidth] characters: the text to the left
// and the number, which wins if both do not fit, to the right. It is empty for an
// erased softkey.
func (k Softkey) Legend(fps int) string {
	if k.Text == "" {
		return ""
	}
	number := k.Format.Append(nil, k.Value, fps)
	room := SoftkeyWidth - len(number)
	return fmt.Sprintf("%-*.*s%s", room, room, k.Text, number)
}

// Softkeys yields the numbers and legends of a [SetKeys]. A number may be past the
// last softkey.
func (r Reply) Softkeys() iter.Seq2[int, Softkey] {
	return func(yield func(int, Softkey) bool) {
		for rest := r.body; len(rest) > 0; {
			size, _ := softkeySize(rest) // Cut found it sound
			if !yield(int(rest[0]), parseSoftkey(rest[:size])) {
				return
			}
			rest = rest[size:]
		}
	}
}

func softkeySize(data []byte) (int, error) {
	if len(data) < 2 {
		return 0, ErrCutSoftkey
	}
	format := Format(data[1] & formatMask)
	size := 2 + max(int(data[1]&lengthMask), 1) + bitIf(format != NoNumber, 2)
	switch {
	case format > Time:
		return 0, ErrBadFormat
	case size > len(data):
		return 0, ErrCutSoftkey
	default:
		return size, nil
	}
}

func parseSoftkey(data []byte) Softkey {
	k := Softkey{Format: Format(data[1] & formatMask), Inverse: data[1]&inverseBit != 0}
	switch length := int(data[1] & lengthMask); {
	case length > 0:
		k.Text = string(appendPrintable(make([]byte, 0, lengthMask), data[2:2+length]))
	case data[2] == eraseKeyword:
		return Softkey{}
	default:
		k.Text = fmt.Sprintf("<%02X>", data[2]) // Abekas never published its keywords
	}
	if k.Format != NoNumber {
		k.Value = signed(data[len(data)-2:])
	}
	return k
}

// appendPrintable appends text with a space for all that the displays cannot show.
func appendPrintable(dst, text []byte) []byte {
	for _, b := range text {
		if !printable(b) {
			b = ' '
		}
		dst = append(dst, b)
	}
	return dst
}

func printable(b byte) bool { return b >= ' ' && b <= '~' }
