package esbus

import (
	"time"

	"fieldrack/devices"
)

// What can be wrong with a stream.
const (
	faultChecksum    = "the block's checksum is wrong"
	faultParity      = "a byte has the wrong parity: the line is 8 data bits, even parity"
	faultStray       = "a byte is no supervisory character, and is outside any block"
	faultHalfAddress = "an address lacks its second byte, which has bit 7 set"
	faultBreak       = "a BREAK came in the middle of a message"
	faultSilence     = "a message stopped short"
)

type tokenKind uint8

const (
	nothingYet   tokenKind = iota
	breakToken             // a BREAK
	addressToken           // both bytes of an address
	charToken              // a supervisory character that stands alone
	groupToken             // GRP and its byte
	countToken             // the start of a block, of which the rest is to come
	blockToken             // a whole block with a good checksum
	badBlock               // a block with a bad checksum or a parity error
	noise
)

// token is what one symbol completed.
type token struct {
	kind    tokenKind
	address address
	value   byte   // the character, the byte after GRP, or the count
	message []byte // good until the decoder is fed again
	fault   string // of badBlock and noise
	// cut is set if the symbol also ended an unfinished message, and says how.
	cut string
}

// decoder finds the messages in one side of a conversation, whoever they are
// for. The zero value is ready for use.
type decoder struct {
	Held []byte        // the message so far
	Last time.Duration // when symbols last came
}

// lapse notes that symbols have come. It drops a message that had stopped for
// longer than limit before them, and reports whether there was one.
func (d *decoder) lapse(now, limit time.Duration) bool {
	late := now-d.Last > limit
	d.Last = now
	return late && d.drop()
}

func (d *decoder) drop() (held bool) {
	held = len(d.Held) > 0
	d.Held = d.Held[:0]
	return held
}

// read returns what a symbol stands for on a port. Where no BREAK can arrive, a 00
// between messages is one, as a serial port that cannot tell a BREAK reads it.
func (d *decoder) read(s devices.Symbol, config *devices.PortConfig) devices.Symbol {
	if s == 0 && len(d.Held) == 0 && !config.CarriesBreak {
		return devices.Break
	}
	return s
}

func (d *decoder) feed(s devices.Symbol) token {
	switch {
	case s == devices.Break && d.drop():
		return token{kind: breakToken, cut: faultBreak}
	case s == devices.Break:
		return token{kind: breakToken}
	case s.IsMarked():
		inBlock := len(d.Held) > 0 && d.Held[0] == charSTX
		d.drop()
		if inBlock {
			return token{kind: badBlock, fault: faultParity}
		}
		return token{kind: noise, fault: faultParity}
	case len(d.Held) == 0:
		return d.begin(s.Byte())
	case d.Held[0] == charSTX:
		return d.continueBlock(s.Byte())
	}
	first, second := d.Held[0], s.Byte()
	d.drop()
	switch {
	case first == charGRP:
		return token{kind: groupToken, value: second}
	case second&addressBit != 0:
		return token{kind: addressToken, address: address(first)<<8 | address(second)}
	}
	t := d.begin(second)
	t.cut = faultHalfAddress
	return t
}

func (d *decoder) begin(b byte) token {
	switch {
	case b == charGRP || b == charSTX || b&addressBit != 0:
		d.Held = append(d.Held, b)
		return token{}
	case b >= charESC && b <= charTEN:
		return token{kind: charToken, value: b}
	default:
		return token{kind: noise, value: b, fault: faultStray}
	}
}

func (d *decoder) continueBlock(b byte) token {
	const header = 2 // STX and the count
	d.Held = append(d.Held, b)
	block := d.Held
	switch {
	case len(block) == header:
		return token{kind: countToken, value: b}
	case len(block) <= header+messageLength(block[1]):
		return token{}
	}
	d.drop()
	if sum(block[1:]) != 0 {
		return token{kind: badBlock, fault: faultChecksum}
	}
	return token{kind: blockToken, message: block[header : len(block)-1]}
}
