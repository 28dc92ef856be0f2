package albertlink

import (
	"slices"

	"fieldrack/devices"
)

// Layout lists the fields of a payload in order. Layouts are joined with +.
type Layout string

// The fields.
const (
	oneByte Layout = "b"
	word           = oneByte + oneByte // low byte first
	line    Layout = "s"               // text, CR
	text    Layout = "z"               // text, 00
	body    Layout = "p"               // lines that each end in CR, FF
	block   Layout = "n"               // as many bytes as the reader was told
	counted Layout = "c"               // as many bytes as the word before it says
	names   Layout = "l"               // lines, up to an empty one
	labels  Layout = "t"               // line, text, 00 or 80; and again, up to an empty line
	oldBody Layout = "o"               // 00 if there is no procedure, else its body
	found   Layout = "f"               // 00 ends the payload here
	goAhead        = found
)

// The bytes that end a field.
const (
	cr        = 0x0D
	endOfBody = 0xFF

	HardLabel = 0x00
	SoftLabel = 0x80
)

// Payload holds the fields of a message: its bytes in order, and its texts in
// order. In a list of labels, each label's last byte is among the bytes.
type Payload struct {
	Data  []byte   `json:"data,omitempty"`
	Texts []string `json:"texts,omitempty"`
}

// Bytes returns a payload of bytes alone.
func Bytes(data ...byte) Payload { return Payload{Data: data} }

// Texts returns a payload of texts alone.
func Texts(texts ...string) Payload { return Payload{Texts: texts} }

// With returns p with these texts.
func (p Payload) With(texts ...string) Payload { return Payload{Data: p.Data, Texts: texts} }

// Byte returns byte i, or 0 if there is none.
func (p Payload) Byte(i int) byte {
	if i < len(p.Data) {
		return p.Data[i]
	}
	return 0
}

// Word returns the word that starts at byte i.
func (p Payload) Word(i int) int { return int(p.Byte(i)) | int(p.Byte(i+1))<<8 }

// Text returns text i, or "" if there is none.
func (p Payload) Text(i int) string {
	if i < len(p.Texts) {
		return p.Texts[i]
	}
	return ""
}

// Clone returns a copy that outlives the reader that p came from.
func (p Payload) Clone() Payload {
	return Payload{Data: append([]byte(nil), p.Data...), Texts: append([]string(nil), p.Texts...)}
}

// AppendWord appends n as the line carries a word.
func AppendWord(dst []byte, n int) []byte { return append(dst, byte(n), byte(n>>8)) }

// Append encodes a payload.
func (l Layout) Append(dst []devices.Symbol, p Payload) []devices.Symbol {
	nextByte, nextText := 0, 0
	for i := range len(l) {
		switch field := l[i : i+1]; field {
		case oneByte, found:
			b := p.Byte(nextByte)
			dst, nextByte = devices.AppendBytes(dst, b), nextByte+1
			if field == found && b == 0 {
				return dst
			}
		case block, counted:
			dst = devices.AppendBytes(dst, p.Data[min(nextByte, len(p.Data)):]...)
		case line, text, body:
			dst, nextText = appendText(dst, p.Text(nextText), field.end()), nextText+1
		case oldBody:
			if len(p.Texts) == 0 {
				return append(dst, 0)
			}
			if p.Texts[0] == "" {
				dst = append(dst, cr) // a host takes the first byte for text, whatever it is
			}
			dst = appendText(dst, p.Texts[0], endOfBody)
		case names:
			for _, name := range p.Texts {
				dst = appendText(dst, name, cr)
			}
			dst = append(dst, cr)
		case labels:
			for pair := range slices.Chunk(p.Texts, 2) {
				dst = appendText(appendText(dst, pair[0], cr), pair[1], p.Byte(nextByte))
				nextByte++
			}
			dst = append(dst, cr)
		}
	}
	return dst
}

// end returns the byte that ends a field of text.
func (l Layout) end() byte {
	switch l {
	case text:
		return 0
	case body, oldBody:
		return endOfBody
	default:
		return cr
	}
}
