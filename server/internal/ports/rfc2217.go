package ports

import (
	"encoding/binary"
	"math"
	"slices"

	"fieldrack/devices"
)

// Commands of the COM port option, from RFC 2217:
//
//	IAC SB 44 command value… IAC SE
//
// These are a client's codes. A server's are greater by fromServer.
const (
	comSignature      = 0
	comBaud           = 1 // four bytes, the highest first
	comDataSize       = 2
	comParity         = 3
	comStopSize       = 4
	comControl        = 5
	comLineState      = 6
	comModemState     = 7
	comLineStateMask  = 10
	comModemStateMask = 11
	comPurge          = 12

	fromServer = 100
)

// Values of comControl. Each group begins with the value that asks for its state.
const (
	controlAskFlow        = 0
	controlNoFlow         = 1
	controlAskBreak       = 4
	controlBreakOn        = 5
	controlBreakOff       = 6
	controlAskDTR         = 7
	controlDTROn          = 8
	controlAskRTS         = 10
	controlRTSOn          = 11
	controlAskInboundFlow = 13
	controlNoInboundFlow  = 14
	controlFlowByDCD      = 17
	controlFlowByDSR      = 19
)

// Other values.
const (
	eightDataBits  = 8
	oneStopBit     = 1
	lineStateBreak = 0x10
	modemReady     = 0xB0 // CD, DSR and CTS
)

// comParities names the values of comParity, of which 0 asks for the present one.
var comParities = []devices.Parity{"", devices.NoParity, devices.OddParity, devices.EvenParity, "mark", "space"}

func appendCom(dst []byte, command byte, value ...byte) []byte {
	dst = append(dst, telnetIAC, telnetSB, optionComPort, command)
	return append(appendTelnetData(dst, value...), telnetIAC, telnetSE)
}

func baudValue(baud int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(baud)) }

func parityValue(parity devices.Parity) byte { return byte(max(slices.Index(comParities, parity), 0)) }

// comPort is the part of an RFC 2217 conversation that both ends share.
type comPort struct {
	port    *port
	out     *outbox
	decoder telnetDecoder
	options telnetOptions
	decoded []devices.Symbol
	answers []byte // to the negotiations being read
}

// read decodes data for the end that embeds c. Answers go first, so that they
// are not overtaken by the reply to a command that came after.
func (c *comPort) read(data []byte, end telnetEvents) {
	c.decoded = c.decoded[:0]
	c.decoder.decode(data, end)
	c.flushAnswers()
	c.port.deliver(c.decoded)
}

func (c *comPort) flushAnswers() {
	if len(c.answers) > 0 {
		c.out.put(c.answers) // a peer that has not read the last 64 KiB will not miss them
		c.answers = c.answers[:0]
	}
}

func (c *comPort) pending() bool { return c.out.pending() }

func (c *comPort) symbol(s devices.Symbol) { c.decoded = append(c.decoded, s) }

func (c *comPort) negotiation(verb, option byte) {
	c.answers = c.options.answer(c.answers, verb, option)
}

func (c *comPort) askForBinary() {
	c.answers = c.options.ask(c.answers, telnetWill, optionBinary)
	c.answers = c.options.ask(c.answers, telnetDo, optionBinary)
}

// noteSetting keeps a speed or parity that the far end states, for the hint.
func (c *comPort) noteSetting(command byte, value []byte) {
	switch {
	case command == comBaud && len(value) == 4:
		if baud := binary.BigEndian.Uint32(value); baud != 0 && baud <= math.MaxInt32 {
			c.port.update(func() { c.port.peerLine.Baud = int(baud) })
		}
	case command == comParity && len(value) == 1 && value[0] != 0 && int(value[0]) < len(comParities):
		c.port.update(func() { c.port.peerLine.Parity = comParities[value[0]] })
	}
}

// splitCom takes a subnegotiation apart, and reports whether it is of the COM port option.
func splitCom(body []byte) (command byte, value []byte, ok bool) {
	if len(body) < 2 || body[0] != optionComPort {
		return 0, nil, false
	}
	return body[1], body[2:], true
}
