package ports

import (
	"time"

	"fieldrack/devices"
)

// networkBreak is the least time between the start of a BREAK and its end. Were
// the two sent together, a device server would make one too short to be seen.
const networkBreak = 2 * time.Millisecond

// agreementTime is how long a server may take to agree to the option before we doubt it.
const agreementTime = 2 * time.Second

// comClient is our end when we dial a serial device server.
type comClient struct {
	comPort
	encoded batch
	doHold  func() error // bound once, so that sending does not allocate
	agreed  bool         // the server has taken the option; set under the port's lock
}

func newComClient(p *port, out *outbox) *comClient {
	c := &comClient{comPort: comPort{port: p, out: out}}
	c.doHold = c.holdBreak
	c.askForBinary()
	c.answers = c.options.ask(c.answers, telnetWill, optionComPort)
	c.flushAnswers()
	time.AfterFunc(agreementTime, c.warnUnlessAgreed)
	return c
}

func (c *comClient) holdBreak() error {
	time.Sleep(max(networkBreak, c.port.currentLine().Duration(breakCharacters)))
	return nil
}

func (c *comClient) send(symbols []devices.Symbol) bool {
	b := &c.encoded
	b.clear()
	for _, symbol := range symbols {
		if symbol != devices.Break {
			b.data = appendTelnetData(b.data, symbol.Byte())
			continue
		}
		b.data = appendCom(b.data, comControl, controlBreakOn)
		b.add(c.doHold)
		b.data = appendCom(b.data, comControl, controlBreakOff)
	}
	return c.out.put(b.data, b.actions...)
}

// setLine waits for the server to agree to the option, which then has the line set.
func (c *comClient) setLine(line devices.Line) {
	if !c.agreed {
		return
	}
	c.port.peerLine = devices.Line{} // until the server answers
	data := appendCom(nil, comBaud, baudValue(line.Baud)...)
	data = appendCom(data, comDataSize, eightDataBits)
	data = appendCom(data, comParity, parityValue(line.Parity))
	c.out.put(appendCom(data, comStopSize, oneStopBit))
}

func (c *comClient) receive(data []byte) { c.read(data, c) }

func (c *comClient) negotiation(verb, option byte) {
	c.comPort.negotiation(verb, option)
	switch {
	case option != optionComPort:
	case verb == telnetDo && !c.agreed:
		c.answers = appendCom(c.answers, comControl, controlNoFlow)
		c.answers = appendCom(c.answers, comLineStateMask, lineStateBreak)
		c.flushAnswers()
		c.port.update(func() {
			c.agreed, c.port.warning = true, ""
			c.setLine(c.port.line)
		})
	case verb == telnetDont:
		c.warnUnlessAgreed()
	}
}

func (c *comClient) subnegotiation(body []byte) {
	command, value, ok := splitCom(body)
	switch {
	case !ok || len(value) == 0:
	case command == fromServer+comLineState:
		if value[0]&lineStateBreak != 0 {
			c.symbol(devices.Break)
		}
	default:
		c.noteSetting(command-fromServer, value)
	}
}

// warnUnlessAgreed gives a hint about a server that refused the option, or has kept silent.
func (c *comClient) warnUnlessAgreed() {
	c.port.update(func() {
		if !c.agreed && c.port.out == sender(c) {
			c.port.warning = "the server has not agreed to RFC 2217: turn that on there, or attach with tcp:"
		}
	})
}
