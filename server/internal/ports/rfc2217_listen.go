package ports

import (
	"slices"
	"sync/atomic"

	"fieldrack/devices"
)

// comServer is our end when a client calls us, as it would a serial device
// server. There is no real port behind it, so it agrees to every setting, and
// one that differs from the line's gives only a hint.
type comServer struct {
	comPort
	encoded   []byte
	hideBreak atomic.Bool     // the client has masked BREAK out of its notifications
	greeted   bool            // the modem state has been sent
	modemMask byte            // the modem lines that the client wants to hear of
	settings  map[byte][]byte // what the client last set, by command
	controls  map[byte]byte   // the state of each group of comControl, by the value that asks for it
}

func newComServer(p *port, out *outbox) *comServer {
	s := &comServer{
		comPort:   comPort{port: p, out: out},
		modemMask: 0xFF,
		settings:  map[byte][]byte{},
		controls: map[byte]byte{
			controlAskFlow: controlNoFlow, controlAskBreak: controlBreakOff, controlAskDTR: controlDTROn,
			controlAskRTS: controlRTSOn, controlAskInboundFlow: controlNoInboundFlow,
		},
	}
	s.askForBinary()
	s.flushAnswers()
	return s
}

func (s *comServer) send(symbols []devices.Symbol) bool {
	s.encoded = s.encoded[:0]
	for _, symbol := range symbols {
		if symbol != devices.Break {
			s.encoded = appendTelnetData(s.encoded, symbol.Byte())
		} else if !s.hideBreak.Load() {
			s.encoded = appendCom(s.encoded, fromServer+comLineState, lineStateBreak)
		}
	}
	return s.out.put(s.encoded)
}

func (s *comServer) setLine(devices.Line) {}

func (s *comServer) receive(data []byte) { s.read(data, s) }

func (s *comServer) negotiation(verb, option byte) {
	s.comPort.negotiation(verb, option)
	if option == optionComPort && (verb == telnetWill || verb == telnetDo) && !s.greeted {
		s.greeted = true
		s.answer(comModemState, modemReady) // pyserial cannot read CTS until it has had one
	}
}

func (s *comServer) answer(command byte, value ...byte) {
	s.answers = appendCom(s.answers, fromServer+command, value...)
}

func (s *comServer) subnegotiation(body []byte) {
	command, value, ok := splitCom(body)
	switch {
	case !ok:
	case command == comSignature && len(value) == 0:
		s.answer(command, []byte("Fieldrack")...)
	case command == comModemState:
		s.answer(command, modemReady&s.modemMask)
	case command == comLineState:
		s.answer(command, 0)
	case len(value) == 0:
	case command >= comBaud && command <= comStopSize:
		s.answer(command, s.setting(command, value)...)
	case command == comControl:
		s.answer(command, s.control(value[0]))
	case command == comLineStateMask:
		s.hideBreak.Store(value[0]&lineStateBreak == 0)
		s.answer(command, value[0])
	case command == comModemStateMask:
		s.modemMask = value[0]
		s.answer(command, value[0])
	case command == comPurge: // nothing waits between the socket and the line
		s.answer(command, value[0])
	}
}

// setting takes a value, or zero as a question, and returns the value then in force.
func (s *comServer) setting(command byte, value []byte) []byte {
	if slices.Max(value) != 0 {
		s.settings[command] = slices.Clone(value)
		s.noteSetting(command, value)
	}
	if set, ok := s.settings[command]; ok {
		return set
	}
	switch command {
	case comBaud:
		return baudValue(s.port.currentLine().Baud)
	case comParity:
		return []byte{parityValue(s.port.currentLine().Parity)}
	case comDataSize:
		return []byte{eightDataBits}
	default:
		return []byte{oneStopBit}
	}
}

// control takes a value of comControl, and returns the state of its group.
func (s *comServer) control(value byte) byte {
	group := controlGroup(value)
	if value == controlBreakOn && s.controls[group] != controlBreakOn {
		s.symbol(devices.Break)
	}
	if value != group {
		s.controls[group] = value
	}
	return s.controls[group]
}

func controlGroup(value byte) byte {
	switch {
	case value < controlAskBreak || value == controlFlowByDCD || value == controlFlowByDSR:
		return controlAskFlow
	case value < controlAskDTR:
		return controlAskBreak
	case value < controlAskRTS:
		return controlAskDTR
	case value < controlAskInboundFlow:
		return controlAskRTS
	default:
		return controlAskInboundFlow
	}
}
