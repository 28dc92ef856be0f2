package videowise

import (
	"errors"
	"slices"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

// obeyer is a device that takes commands of its own, beside the system's.
type obeyer interface {
	// obey carries a command out, or returns a [wire.NakError]. A query changes nothing.
	obey(wire.Message) error
	// report returns the answer to a command that was obeyed. Its tail is good
	// until the next call.
	report(command wire.Message) wire.Message
}

// takes reports whether a packet is one for this device to act on.
func (l *link) takes(p *wire.Packet) bool {
	switch {
	case p.To.Address != l.self.Address && p.To.Address != l.table.Everyone:
		l.port.Report(devices.Ignored, "it is for another address")
	case p.To.Type != l.self.Type:
		l.port.Report(devices.Ignored, "it is for another type of device")
	case p.From.Address > wire.MaxAddress:
		l.port.Report(devices.Refused, "its sender's address is reserved")
	case !wire.Accepts(l.port.Config(), p.From):
		l.port.Report(devices.Refused, "its sender is not among those accepted")
	case len(l.run.Outbox) >= maxOutbox:
		l.port.Report(devices.Refused, "too many answers are waiting for a quiet line")
	default:
		return true
	}
	return false
}

// serve acts on a packet if it is for this device, and answers its sender.
//
// An unknown code gets silence, not a NAK: it might itself be the NAK of a device
// with another table, and the two would never stop.
func (l *link) serve(p *wire.Packet, device obeyer) {
	if !l.takes(p) {
		return
	}
	m, err := l.table.Parse(p)
	if errors.Is(err, wire.ErrUnknown) {
		l.port.Report(devices.Refused, err.Error())
		return
	}
	if m.Op.Reply() == 0 {
		l.port.Report(devices.Answered, "")
		return
	}
	system := m.Op.Kind() == wire.Any
	if err == nil && system {
		err = l.obeySystem(m)
	} else if err == nil {
		err = device.obey(m)
	}
	switch {
	case err != nil:
		l.port.Report(devices.Refused, err.Error())
	case m.Op.IsQuery():
		l.port.Report(devices.Answered, "")
	default:
		l.port.Report(devices.Obeyed, m.String())
	}
	switch {
	case p.To.Address == l.table.Everyone: // they would all answer at once
	case err != nil:
		reason, _ := errors.AsType[wire.NakError](err)
		l.put(p.From, wire.Nak.With(int(reason)))
	case system:
		l.put(p.From, wire.Ack.With())
	default:
		l.put(p.From, device.report(m))
	}
}

func (l *link) obeySystem(m wire.Message) error {
	if m.Op == wire.Ping {
		l.keepBaud()
		return nil
	}
	baud := m.Args[0]
	if baud > l.host.Settings().Int(maxBaud.Name) || !slices.Contains(wire.Bauds, baud) {
		return wire.ErrBadBaud
	}
	l.run.NextBaud = baud
	return nil
}
