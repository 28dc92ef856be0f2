package dveous

import (
	"errors"
	"fmt"
	"slices"

	"fieldrack/devices"
	"fieldrack/devices/internal/dveous/lincslave"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/a53"
	"fieldrack/devices/internal/wire/auxbus"
	"fieldrack/devices/internal/wire/cpl"
	"fieldrack/devices/internal/wire/pbus"
	"fieldrack/devices/internal/wire/smpte"
	"fieldrack/devices/internal/wire/sony"
	"fieldrack/devices/timecode"
)

// Refusals that several protocols share.
var (
	errLocal    = errors.New("the unit is in local, and takes no orders")
	errNoImpact = errors.New("it is acknowledged, but means nothing to an effects unit")
	errBadTime  = errors.New("that time code does not exist")
)

// defaultPreroll is the preroll time until a controller sets one.
var defaultPreroll = timecode.Code{Seconds: 5}

// fieldsPerFrame converts between the machine's positions and time code.
const fieldsPerFrame = 2

// unit is an emulated DVEOUS: one machine, which all of its ports drive.
type unit struct {
	host    devices.Host
	machine *machine.Machine
	pbus    *pbusMemory
	sockets sockets
}

// socket is a connector and what speaks on it now.
type socket struct {
	config  *devices.PortConfig
	adapter devices.Adapter
}

// sockets keeps the connectors in the order of the model's.
type sockets []socket

func (all *sockets) plug(s socket) {
	if i := slices.IndexFunc(*all, func(old socket) bool { return old.config.Connector == s.config.Connector }); i >= 0 {
		(*all)[i] = s
	} else {
		*all = append(*all, s)
	}
}

// noter is an adapter that has something to say on the panel.
type noter interface {
	note() string
}

// wiring is what every adapter works with.
type wiring struct {
	host    devices.Host
	port    devices.Port
	machine *machine.Machine
}

// report tells the port what became of an order: its words, or its refusal.
func (w wiring) report(order fmt.Stringer, refusal error) {
	if refusal != nil {
		w.port.Report(devices.Refused, refusal.Error())
	} else {
		w.port.Report(devices.Obeyed, order.String())
	}
}

func newUnit(host devices.Host) (devices.Device, error) {
	m, err := machine.New(host)
	if err != nil {
		return nil, err
	}
	memory, err := loadPBusMemory(host)
	if err != nil {
		return nil, err
	}
	return &unit{host: host, machine: m, pbus: memory}, nil
}

func (u *unit) Connect(port devices.Port) devices.Adapter {
	s := socket{config: port.Config(), adapter: u.adapterFor(port)}
	u.sockets.plug(s)
	u.host.Changed()
	return s.adapter
}

func (u *unit) adapterFor(port devices.Port) devices.Adapter {
	w := wiring{host: u.host, port: port, machine: u.machine}
	switch port.Config().Protocol {
	case sony.Protocol:
		return newSonyAdapter(w)
	case smpte.Protocol:
		return newSMPTEAdapter(w)
	case pbus.ProtocolI, pbus.ProtocolII:
		return &pbusAdapter{wiring: w, memory: u.pbus}
	case auxbus.Protocol:
		return newAuxBusAdapter(w)
	case cpl.Protocol:
		return newCPLAdapter(w)
	case a53.Protocol:
		return newA53Adapter(w)
	default:
		return lincslave.New(u.host, port, u.machine)
	}
}

func (u *unit) Field() { u.machine.Field() }

func (u *unit) Controls() []devices.Control {
	return append(u.machine.Controls(), u.pbus.controls(u.machine)...)
}

func (u *unit) State() any {
	return State{State: u.machine.State(), Ports: u.portStates(), PBus: &PBusState{u.pbus.snapshot(), actions}}
}

func (u *unit) Status() devices.Status {
	status := u.machine.Status()
	for _, port := range u.portStates() {
		if port.Fault != "" {
			status.Alarms = append(status.Alarms, devices.Alarm{Name: port.Protocol + "-" + port.Connector, Text: port.Fault})
		}
	}
	return status
}

func (u *unit) portStates() []PortState {
	states := make([]PortState, len(u.sockets))
	for i, s := range u.sockets {
		states[i] = PortState{Connector: s.config.Connector, Protocol: s.config.Protocol.Name}
		if adapter, ok := s.adapter.(noter); ok && s.config.Attached {
			states[i].Note = adapter.note()
		}
		if sender, ok := s.adapter.(*auxBusAdapter); ok && s.config.Attached {
			states[i].Fault = sender.fault()
		}
	}
	return states
}
