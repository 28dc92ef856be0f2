package ports

import "fieldrack/devices"

// Telnet commands, from RFC 854. Each follows an IAC:
//
//	IAC IAC                       the byte FF
//	IAC BRK                       a BREAK
//	IAC WILL|WONT|DO|DONT option  a negotiation
//	IAC SB option … IAC SE        a subnegotiation, in which FF is doubled too
const (
	telnetSE   = 0xF0
	telnetBRK  = 0xF3
	telnetSB   = 0xFA
	telnetWill = 0xFB
	telnetWont = 0xFC
	telnetDo   = 0xFD
	telnetDont = 0xFE
	telnetIAC  = 0xFF
)

// The Telnet options that we agree to.
const (
	optionBinary          = 0
	optionSuppressGoAhead = 3
	optionComPort         = 44
)

// maxSubnegotiation is the length at which one is given up as noise.
const maxSubnegotiation = 256

type telnetState uint8

const (
	inData telnetState = iota
	afterIAC
	afterVerb
	inSubnegotiation
	afterSubnegotiationIAC
)

// telnetEvents is told what a [telnetDecoder] finds, in order.
type telnetEvents interface {
	symbol(devices.Symbol)
	negotiation(verb, option byte)
	subnegotiation(body []byte) // from the option on
}

// telnetDecoder is 8-bit clean whether or not BINARY was agreed, since pyserial does not ask for it.
type telnetDecoder struct {
	state telnetState
	verb  byte
	body  []byte
}

func (d *telnetDecoder) decode(data []byte, events telnetEvents) {
	for _, b := range data {
		switch {
		case d.state == inData && b == telnetIAC:
			d.state = afterIAC
		case d.state == inData:
			events.symbol(devices.Symbol(b))
		case d.state == afterVerb:
			d.state = inData
			events.negotiation(d.verb, b)
		case d.state == inSubnegotiation && b == telnetIAC:
			d.state = afterSubnegotiationIAC
		case d.state == inSubnegotiation, d.state == afterSubnegotiationIAC && b == telnetIAC:
			d.state, d.body = inSubnegotiation, append(d.body, b)
			if len(d.body) > maxSubnegotiation {
				d.state = inData
			}
		case d.state == afterSubnegotiationIAC && b == telnetSE:
			d.state = inData
			events.subnegotiation(d.body)
		default: // any other command also ends a subnegotiation that lost its SE
			d.command(b, events)
		}
	}
}

func (d *telnetDecoder) command(b byte, events telnetEvents) {
	d.state = inData
	switch b {
	case telnetIAC:
		events.symbol(telnetIAC)
	case telnetBRK:
		events.symbol(devices.Break)
	case telnetSB:
		d.state, d.body = inSubnegotiation, d.body[:0]
	case telnetWill, telnetWont, telnetDo, telnetDont:
		d.state, d.verb = afterVerb, b
	}
}

func appendTelnetData(dst []byte, data ...byte) []byte {
	for _, b := range data {
		if b == telnetIAC {
			dst = append(dst, telnetIAC)
		}
		dst = append(dst, b)
	}
	return dst
}

type optionState uint8

const (
	optionOff optionState = iota
	optionAsked
	optionOn
)

// telnetOptions negotiates without loops, in the way of RFC 1143: only a
// request that changes something is answered.
type telnetOptions struct {
	ours, theirs [optionComPort + 1]optionState
}

// ask appends a WILL or a DO.
func (o *telnetOptions) ask(dst []byte, verb, option byte) []byte {
	if verb == telnetWill {
		o.ours[option] = optionAsked
	} else {
		o.theirs[option] = optionAsked
	}
	return append(dst, telnetIAC, verb, option)
}

// answer appends the reply to a negotiation, if it needs one.
func (o *telnetOptions) answer(dst []byte, verb, option byte) []byte {
	states, yes, no := &o.theirs, byte(telnetDo), byte(telnetDont)
	if verb == telnetDo || verb == telnetDont {
		states, yes, no = &o.ours, telnetWill, telnetWont
	}
	wanted := verb == telnetWill || verb == telnetDo
	if option != optionBinary && option != optionSuppressGoAhead && option != optionComPort {
		if wanted {
			dst = append(dst, telnetIAC, no, option)
		}
		return dst
	}
	was := states[option]
	states[option] = optionOff
	if wanted {
		states[option] = optionOn
	}
	switch {
	case wanted && was == optionOff:
		return append(dst, telnetIAC, yes, option)
	case !wanted && was == optionOn:
		return append(dst, telnetIAC, no, option)
	default:
		return dst
	}
}
