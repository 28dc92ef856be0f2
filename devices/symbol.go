package devices

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Symbol is one thing that a serial line can carry: a byte, a byte sent with
// the opposite parity, or a BREAK. Values below 256 are plain bytes.
type Symbol uint16

const (
	markBit Symbol = 0x100

	// Break is the line held at space for longer than a character.
	Break Symbol = 0x200
)

// Marked returns b sent with the opposite parity. LINC marks its control bytes
// so; to any other protocol it is a parity error.
func Marked(b byte) Symbol { return markBit | Symbol(b) }

// Byte returns the eight data bits. Those of a BREAK are zero.
func (s Symbol) Byte() byte { return byte(s) }

// IsPlain reports whether s is an ordinary byte.
func (s Symbol) IsPlain() bool { return s < markBit }

// IsMarked reports whether s is a byte of the opposite parity.
func (s Symbol) IsMarked() bool { return s&markBit != 0 }

// String gives "2A" for a byte, "*2A" for a marked one, and "BREAK".
func (s Symbol) String() string {
	const digits = "0123456789ABCDEF"
	if s == Break {
		return "BREAK"
	}
	hex := string([]byte{digits[s>>4&0xF], digits[s&0xF]})
	if s.IsMarked() {
		return "*" + hex
	}
	return hex
}

// AppendBytes appends data to dst as plain symbols.
func AppendBytes(dst []Symbol, data ...byte) []Symbol {
	for _, b := range data {
		dst = append(dst, Symbol(b))
	}
	return dst
}

// FormatSymbols writes symbols in the form that [ParseSymbols] reads.
func FormatSymbols(symbols []Symbol) string {
	var text strings.Builder
	for i, s := range symbols {
		if i > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(s.String())
	}
	return text.String()
}

// ParseSymbols reads hex as people type it: "20 01 21", "200121", "0x20,0x01",
// "20h", "$20" or "\x20\x01". BREAK is a break, and a star marks the byte after
// it: "*03".
func ParseSymbols(text string) ([]Symbol, error) {
	words := strings.FieldsFunc(strings.ReplaceAll(text, `\x`, " "), func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune(",;:-[]{}", r)
	})
	var symbols []Symbol
	for _, word := range words {
		var err error
		if symbols, err = appendWord(symbols, word); err != nil {
			return nil, err
		}
	}
	return symbols, nil
}

func appendWord(dst []Symbol, word string) ([]Symbol, error) {
	if strings.EqualFold(word, "BREAK") {
		return append(dst, Break), nil
	}
	digits, marked := strings.CutPrefix(strings.ToLower(word), "*")
	digits = strings.TrimPrefix(strings.TrimPrefix(digits, "0x"), "$")
	digits = strings.TrimSuffix(digits, "h")
	switch {
	case digits == "" || strings.Trim(digits, "0123456789abcdef") != "":
		return nil, fmt.Errorf("%.20q is not hex: write bytes such as 20 01 21, or BREAK", word)
	case marked && len(digits) > 2:
		return nil, fmt.Errorf("%.20q marks more than one byte: give each its own star", word)
	case len(digits) == 1:
		digits = "0" + digits
	case len(digits) == 3 && digits[0] == '0':
		digits = digits[1:] // assemblers write 0FFh
	case len(digits)%2 != 0:
		return nil, fmt.Errorf("%.20q has an odd number of hex digits", word)
	}
	for ; digits != ""; digits = digits[2:] {
		value, _ := strconv.ParseUint(digits[:2], 16, 8) // the digits were checked above
		s := Symbol(value)
		if marked {
			s |= markBit
		}
		dst = append(dst, s)
	}
	return dst, nil
}
