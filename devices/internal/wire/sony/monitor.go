package sony

import (
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/transcript"
)

// monitor cuts a line into frames just as a unit does, so it too needs the time.
type monitor struct {
	devices.Monitor

	port   *devices.PortConfig
	now    time.Duration
	window byte // of the last status request, which its reply does not repeat
}

func newMonitor(port *devices.PortConfig) devices.Monitor {
	mon := &monitor{port: port}
	mon.Monitor = transcript.New(gap(port), mon.newReader)
	return mon
}

func (mon *monitor) Feed(now time.Duration, direction devices.Direction, symbols []devices.Symbol) []devices.Message {
	mon.now = now
	return mon.Monitor.Feed(now, direction, symbols)
}

func (mon *monitor) newReader(direction devices.Direction) transcript.Reader {
	receiver, held := NewReceiver(mon.port, direction), 0
	return func(s devices.Symbol, end transcript.End) {
		held++
		m, fault, ended := receiver.Feed(mon.now, s)
		switch {
		case !ended:
			return
		case fault != 0:
			end(devices.Message{Text: fault.String(), Faulty: true}, 0)
		default:
			if length := headerSize + m.Count + 1; held > length {
				end(devices.Message{Text: "the rest of a bad frame", Faulty: true}, length)
			}
			if m.Code == StatusSense {
				mon.window = m.Data[0]
			}
			end(describe(m, direction, mon.window), 0)
		}
		held = 0
	}
}

func describe(m Message, direction devices.Direction, window byte) devices.Message {
	described := devices.Message{
		Text:    m.String(),
		Routine: m.Defined() && (m.Code.IsQuery() || m.Code.IsReply() && m.Code != Ack && m.Code != Nak),
	}
	if m.Code == StatusData {
		described.Text = "Status: " + statusWords(m, window)
	}
	if direction == devices.EitherWay {
		described.Direction = devices.ToUnit
		if m.Code.IsReply() {
			described.Direction = devices.FromUnit
		}
	}
	return described
}
