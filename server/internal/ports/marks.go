package ports

import "fieldrack/devices"

// Marks are the form in which Linux's PARMRK puts BREAK and parity among bytes:
//
//	FF FF     the byte FF
//	FF 00 x   x with the opposite parity
//	FF 00 00  a BREAK; on a line without BREAK, 00 with the opposite parity
const (
	markEscape = 0xFF
	markFollow = 0x00
)

type markState uint8

const (
	betweenMarks markState = iota
	afterEscape
	afterFollow
)

// byteCodec turns symbols into the bytes of a plain stream, and back. Without
// marks a BREAK is left out and parity is lost.
type byteCodec struct {
	marks   bool
	noBreak bool
	state   markState // of decoding
}

func (c *byteCodec) encode(dst []byte, symbols []devices.Symbol) []byte {
	for _, s := range symbols {
		switch {
		case s == devices.Break && (!c.marks || c.noBreak):
		case !c.marks:
			dst = append(dst, s.Byte())
		case !s.IsPlain():
			dst = append(dst, markEscape, markFollow, s.Byte())
		case s == markEscape:
			dst = append(dst, markEscape, markEscape)
		default:
			dst = append(dst, s.Byte())
		}
	}
	return dst
}

func (c *byteCodec) decode(dst []devices.Symbol, data []byte) []devices.Symbol {
	if !c.marks {
		return devices.AppendBytes(dst, data...)
	}
	for _, b := range data {
		state := c.state
		c.state = betweenMarks
		switch {
		case state == afterFollow && b == 0 && !c.noBreak:
			dst = append(dst, devices.Break)
		case state == afterFollow:
			dst = append(dst, devices.Marked(b))
		case state == afterEscape && b == markFollow:
			c.state = afterFollow
		case state == afterEscape && b != markEscape:
			dst = append(dst, markEscape, devices.Symbol(b)) // the sender did not double its FF
		case state == betweenMarks && b == markEscape:
			c.state = afterEscape
		default:
			dst = append(dst, devices.Symbol(b))
		}
	}
	return dst
}

// byteStream is a conversation in plain bytes or marks: raw TCP, or a pty.
type byteStream struct {
	port    *port
	out     *outbox
	codec   byteCodec
	encoded []byte
	decoded []devices.Symbol
}

func newByteStream(p *port, out *outbox) *byteStream {
	return &byteStream{port: p, out: out, codec: byteCodec{marks: p.config.Marks, noBreak: p.config.NoBreak}}
}

func (s *byteStream) send(symbols []devices.Symbol) bool {
	s.encoded = s.codec.encode(s.encoded[:0], symbols)
	return s.out.put(s.encoded)
}

func (s *byteStream) setLine(devices.Line) {}

func (s *byteStream) pending() bool { return s.out.pending() }

func (s *byteStream) receive(data []byte) {
	s.decoded = s.codec.decode(s.decoded[:0], data)
	s.port.deliver(s.decoded)
}
