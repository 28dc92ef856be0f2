package ports

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"fieldrack/devices"
)

func TestMarks(t *testing.T) {
	plain, marks, linc := byteCodec{}, byteCodec{marks: true}, byteCodec{marks: true, noBreak: true}
	for _, c := range []struct {
		name                 string
		codec                byteCodec
		sent, wire, received string
	}{
		{"plain", plain, "FF 00 00", "FF 00 00", "FF 00 00"},
		{"plain loses BREAK and parity", plain, "BREAK *03", "03", "03"},
		{"FF", marks, "FF 00 00", "FF FF 00 00", "FF 00 00"},
		{"parity", marks, "*03 *FF", "FF 00 03 FF 00 FF", "*03 *FF"},
		{"BREAK", marks, "BREAK 82", "FF 00 00 82", "BREAK 82"},
		{"control byte 00", linc, "*00 BREAK", "FF 00 00", "*00"},
	} {
		if wire := c.codec.encode(nil, parse(c.sent)); !bytes.Equal(wire, hex(c.wire)) {
			t.Errorf("%s: sent as % X", c.name, wire)
		}
		if got := devices.FormatSymbols(c.codec.decode(nil, hex(c.wire))); got != c.received {
			t.Errorf("%s: received as %s", c.name, got)
		}
	}
	if got := devices.FormatSymbols(marks.decode(nil, hex("FF 20"))); got != "FF 20" {
		t.Errorf("a lone FF is received as %s", got)
	}
}

// FuzzMarks checks that any split decodes the same, and that any noise is recovered from.
func FuzzMarks(f *testing.F) {
	for _, seed := range []string{"FF", "FF 00", "FF FF FF 00 00 FF 00 03 FF 20"} {
		f.Add(hex(seed), uint8(0))
	}
	f.Fuzz(func(t *testing.T, noise []byte, size uint8) {
		stream := slices.Concat(noise, hex("01 FF 00 00 FF FF"))
		whole, split := byteCodec{marks: true}, byteCodec{marks: true}
		var got []devices.Symbol
		for part := range slices.Chunk(stream, int(size)+1) {
			got = split.decode(got, part)
		}
		if !slices.Equal(got, whole.decode(nil, stream)) || !slices.Equal(got[len(got)-2:], parse("BREAK FF")) {
			t.Errorf("decoded %s", devices.FormatSymbols(got))
		}
	})
}

type telnetLog []string

func (l *telnetLog) symbol(s devices.Symbol) { *l = append(*l, s.String()) }

func (l *telnetLog) negotiation(verb, option byte) { *l = append(*l, fmt.Sprint(verb, option)) }

func (l *telnetLog) subnegotiation(body []byte) { *l = append(*l, fmt.Sprintf("[% X]", body)) }

// FuzzTelnet does the same for Telnet, and gives the noise to both ends of RFC 2217.
func FuzzTelnet(f *testing.F) {
	for _, seed := range []string{"FF", "FF FB", "FF FA 2C", "FF FA 2C FF", "FF FD 2C " + com("01 FF FF 00") + com("05 05")} {
		f.Add(hex(seed), uint8(0))
	}
	f.Fuzz(func(t *testing.T, noise []byte, size uint8) {
		stream := slices.Concat(noise, hex("01 "+com("05 06")+"FF FF"))
		var whole, split telnetLog
		new(telnetDecoder).decode(stream, &whole)
		var decoder telnetDecoder
		for part := range slices.Chunk(stream, int(size)+1) {
			decoder.decode(part, &split)
		}
		if !slices.Equal(whole, split) || !slices.Equal(split[len(split)-2:], telnetLog{"[2C 05 06]", "FF"}) {
			t.Errorf("decoded %v, and %v when split", whole, split)
		}

		p := newPort(Config{Line: sonyLine}, &deck{tb: t})
		p.cancel() // so that the handler is not called
		out := newOutbox(&bytes.Buffer{}, nil)
		defer out.stop(func() {})
		newComServer(p, out).receive(stream)
		newComClient(p, out).receive(stream)
	})
}

func TestEndlessSubnegotiationIsGivenUp(t *testing.T) {
	var log telnetLog
	new(telnetDecoder).decode(slices.Concat(hex("FF FA"), make([]byte, 257), hex(play)), &log)
	if !slices.Equal(log, telnetLog{"20", "01", "21"}) {
		t.Errorf("decoded %v", log)
	}
}
