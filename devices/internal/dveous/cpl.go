package dveous

import (
	"errors"
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/effect"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/cpl"
)

const (
	// cplSilentFields is how many whole fields without a message end the link.
	// A keep-alive draws reports for as long, so one that is late leaves no gap.
	cplSilentFields = 8
	// cplPositionDelay is how many fields a position takes to reach the picture.
	cplPositionDelay = 7
	// maxCPLOrders is the most orders that can wait for their field.
	maxCPLOrders = 256
)

var (
	errOffline     = errors.New("the link is not established: send SPCL_ONLINE first, and then in every field")
	errCPLUnknown  = errors.New("the sub-token is not one of the four, or has too little data")
	errCPLAux      = errors.New("the aux bus must be 1 or 2, and the source 0 to 64")
	errCPLEffect   = errors.New("the effect number must be -1 to 99")
	errCPLDisabled = errors.New("the enable byte of the load is 0")
	errCPLTooMany  = errors.New("too many orders are waiting for their field")
)

// cplAdapter talks to the converter of a Grass Valley 3000. It does everything
// at the top of a field.
type cplAdapter struct {
	wiring

	decoder cpl.Decoder
	heard   time.Duration
	out     []devices.Symbol

	link struct {
		Up        bool
		Heard     devices.Field
		OweOnline bool
		ReportTo  devices.Field // the last field that is to have an SPCL_SET
		Orders    []cplOrder
	}
}

type cplOrder struct {
	Due     devices.Field
	Message cpl.Message
}

func newCPLAdapter(w wiring) *cplAdapter {
	a := &cplAdapter{wiring: w}
	w.port.Track(&a.link)
	return a
}

func (a *cplAdapter) note() string {
	if a.link.Up {
		return "Online"
	}
	return "Waiting for SPCL_ONLINE"
}

func (a *cplAdapter) Hangup() {
	a.decoder = cpl.Decoder{}
	a.link.OweOnline, a.link.ReportTo = false, 0
	a.setLink(false)
}

func (a *cplAdapter) setLink(up bool) {
	if a.link.Up != up {
		a.link.Up = up
		a.host.Changed()
	}
}

func (a *cplAdapter) Receive(_ devices.Direction, symbols []devices.Symbol) {
	a.lapse()
	a.heard = a.host.Now()
	for _, s := range symbols {
		a.decoder.Feed(s)
		for m, found, err := a.decoder.Next(); found; m, found, err = a.decoder.Next() {
			if err != nil {
				a.port.Report(devices.Garbled, err.Error())
			} else {
				a.take(m)
			}
		}
	}
}

func (a *cplAdapter) lapse() {
	if a.decoder.Held() > 0 && a.host.Now()-a.heard > cpl.Gap(a.port.Config()) {
		a.decoder = cpl.Decoder{}
		a.port.Report(devices.Garbled, "the frame stopped short of its count")
	}
}

func (a *cplAdapter) take(m cpl.Message) {
	a.link.Heard = a.host.Field()
	switch {
	case m.Kind != cpl.Online:
		a.report(m, a.accept(m))
	case a.link.Up:
		a.link.ReportTo = a.link.Heard + cplSilentFields
		a.port.Report(devices.Answered, "")
	default:
		a.link.OweOnline = true
		a.setLink(true)
		a.port.Report(devices.Answered, "")
	}
}

func (a *cplAdapter) accept(m cpl.Message) error {
	isSource := m.Kind == cpl.SideA || m.Kind == cpl.SideB
	switch {
	case !a.link.Up:
		return errOffline
	case m.Kind == cpl.Unknown:
		return errCPLUnknown
	case a.machine.Local():
		return errLocal
	case isSource && (m.Aux < 1 || m.Aux > 2 || m.Value > cpl.LastSource):
		return errCPLAux
	case m.Kind == cpl.Load && (m.Value < cpl.NoEffect || m.Value >= machine.Registers):
		return errCPLEffect
	case m.Disabled:
		return errCPLDisabled
	case len(a.link.Orders) == maxCPLOrders:
		return errCPLTooMany
	}
	order := cplOrder{Due: a.host.Field() + 1, Message: m}
	if m.Kind == cpl.Position {
		order.Due = a.host.Field() + cplPositionDelay
	}
	a.link.Orders = append(a.link.Orders, order)
	if isSource {
		a.reportBy(order.Due)
	}
	return nil
}

// reportBy makes sure of an SPCL_SET in a field, or in the next if the handshake takes that one.
func (a *cplAdapter) reportBy(field devices.Field) {
	if a.link.OweOnline {
		field++
	}
	a.link.ReportTo = max(a.link.ReportTo, field)
}

// Field carries out the orders that are due, and then speaks.
func (a *cplAdapter) Field() {
	a.lapse()
	field := a.host.Field()
	for _, order := range a.link.Orders {
		if order.Due <= field {
			a.obey(order.Message)
		}
	}
	a.link.Orders = slices.DeleteFunc(a.link.Orders, func(order cplOrder) bool { return order.Due <= field })

	if a.link.OweOnline {
		a.link.OweOnline = false
		a.send(cpl.Message{Kind: cpl.Online})
	} else if field <= a.link.ReportTo {
		a.send(cplReport(a.machine))
	}
	if field-a.link.Heard > cplSilentFields {
		a.setLink(false)
	}
}

// obey cannot be refused by the machine: accept has checked the ranges.
func (a *cplAdapter) obey(m cpl.Message) {
	switch {
	case m.Kind == cpl.Position:
		a.machine.Seek(int(m.Field()))
	case m.Kind == cpl.Load && m.Value == cpl.NoEffect:
		a.machine.Clear()
	case m.Kind == cpl.Load:
		_ = a.machine.Recall(m.Value)
	default:
		bus := effect.Channel(2*(m.Aux-1) + int(m.Kind-cpl.SideA))
		_ = a.machine.SetSource(bus, effect.Front, m.Value)
	}
}

func (a *cplAdapter) send(m cpl.Message) {
	a.out = m.Append(a.out[:0])
	a.port.Send(a.out)
}

func cplReport(m *machine.Machine) cpl.Message {
	report := cpl.Message{Kind: cpl.Report, Value: m.Effect()}
	for bus := range effect.Channels {
		sources := m.Sources(bus)
		report.Buses[bus] = cpl.Bus{Front: byte(sources.Front), Back: byte(sources.Back), OnAir: m.OnAir(bus)}
	}
	return report
}
