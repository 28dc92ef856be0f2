package videowise

import (
	"errors"
	"math"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/pelcod"
	wire "fieldrack/devices/internal/wire/videowise"
)

// The keys of what a receiver stores.
const (
	presetsKey = "presets"
	toursKey   = "tours"
	headKey    = "head"
)

const (
	// runawaySeconds is how long a move lasts without a fresh command, in case
	// its stop is lost.
	runawaySeconds = 15
	noField        = devices.Field(math.MaxInt64)
)

var factoryPresets = []Position{
	{Pan: 0, Tilt: 0, Zoom: 100}, {Pan: 9000, Tilt: -200, Zoom: 160},
	{Pan: 18000, Tilt: 0, Zoom: 100}, {Pan: 27000, Tilt: -200, Zoom: 200},
}

// head is what a receiver comes back to after a power cut.
type head struct {
	Position Position `json:"position"` // where it last came to rest
	Preset   int      `json:"preset"`
	Tour     int      `json:"tour"`
	Aux      uint8    `json:"aux"` // a bit for each output
}

// receiver is an emulated receiver, with the camera that it drives.
type receiver struct {
	host devices.Host
	link *link
	dome *dome

	presets [wire.Presets]Position // an empty one is all zero
	tours   [wire.Tours][]Step
	head    head
	run     struct {
		Travel  Travel
		Runaway devices.Field // when a move is given up
		Cursor  cursor
		Dwell   int // the seconds to stay, once the tour gets to its preset
		Stick   Stick
	}
	tail [wire.MaxSteps * wire.StepLength]byte
}

func newReceiver(host devices.Host) (devices.Device, error) {
	r := &receiver{host: host, head: head{Position: factoryPresets[0], Preset: 1}}
	copy(r.presets[:], factoryPresets)
	r.tours[0] = evenSteps(1, len(factoryPresets), 3)
	if err := load(host, stored{presetsKey, &r.presets}, stored{toursKey, &r.tours}, stored{headKey, &r.head}); err != nil {
		return nil, err
	}
	if err := r.checkMemory(); err != nil {
		return nil, err
	}
	r.run.Travel, r.run.Runaway = restAt(r.head.Position), noField
	host.Track("head", &r.head)
	host.Track("run", &r.run)
	return r, nil
}

func (r *receiver) checkMemory() error {
	commands := []wire.Message{reading{Position: r.head.Position, Preset: r.head.Preset, Tour: r.head.Tour}.message()}
	for _, preset := range r.presets {
		if preset != (Position{}) && !preset.possible() {
			return errors.New("the stored data is damaged: a preset is beyond the camera's reach")
		}
	}
	for i, steps := range r.tours {
		commands = append(commands, wire.StoreTour.With(i+1).And(appendSteps(nil, steps)))
	}
	return checkStored(commands)
}

func (r *receiver) Connect(port devices.Port) devices.Adapter {
	if port.Config().Connector == domeConnector {
		r.dome = newDome(r.host, port)
		return r.dome
	}
	r.link = newLink(r.host, port, wire.Receiver, func(p *wire.Packet) { r.link.serve(p, r) })
	return r.link
}

func (r *receiver) Controls() []devices.Control {
	return receiverControls(r.obey, &r.run.Stick, func(aux int) bool { return r.head.Aux>>(aux-1)&1 != 0 })
}

func (r *receiver) State() any {
	state := r.reading().state(r.link, numberedSteps(r.tours[:]))
	if state.Moving {
		state.Travel = new(r.run.Travel)
	}
	return state
}

func (r *receiver) Status() devices.Status {
	return devices.Status{Summary: r.reading().summary()}
}

func (r *receiver) position() Position { return r.run.Travel.position(r.host) }

func (r *receiver) hasPreset(preset int) bool { return r.presets[preset-1] != Position{} }

func (r *receiver) reading() reading {
	t := &r.run.Travel
	now := reading{
		Position: r.position(), Speeds: Stick{Pan: t.Pan.Speed / degree, Tilt: t.Tilt.Speed / degree, Zoom: sign(t.Zoom.Speed)},
		Preset: r.head.Preset, Tour: r.head.Tour, Aux: uint32(r.head.Aux),
	}
	for i := range r.presets {
		now.Presets |= uint32(bit(r.hasPreset(i+1))) << i
	}
	return now
}

func (r *receiver) report(command wire.Message) wire.Message {
	if tour := command.Args[0]; command.Op.Reply() == wire.TourIs {
		return wire.TourIs.With(tour).And(appendSteps(r.tail[:0], r.tours[tour-1]))
	}
	return r.reading().message()
}

func (r *receiver) obey(command wire.Message) error {
	switch a := command.Args; command.Op {
	case wire.Move, wire.Stop:
		r.steer(Stick{Pan: a[0], Tilt: a[1], Zoom: a[2]})
	case wire.GoToPreset:
		if !r.hasPreset(a[0]) {
			return wire.ErrEmptyPreset
		}
		r.head.Tour = 0
		r.goTo(a[0])
		r.saveHead()
	case wire.StorePreset:
		r.setPreset(a[0], r.position(), pelcod.StorePreset)
	case wire.ClearPreset:
		r.setPreset(a[0], Position{}, pelcod.ClearPreset)
	case wire.StoreTour:
		r.tours[a[0]-1] = stepsOf(command.Tail)
		r.host.Save(toursKey, r.tours)
	case wire.RunTour:
		return r.runTour(a[0])
	case wire.SetAux:
		r.setAux(a[0], a[1] == 1)
	}
	return nil
}

// steer ends any tour. The position is stored once the camera is still.
func (r *receiver) steer(stick Stick) {
	wasTouring := r.head.Tour > 0
	if stick != (Stick{}) || r.run.Travel.moving() {
		r.head.Preset = 0
	}
	r.head.Tour, r.run.Runaway = 0, noField
	r.run.Travel = steered(r.position(), r.host.Field(), stick.Pan, stick.Tilt, stick.Zoom)
	r.dome.move(stick)
	if stick != (Stick{}) {
		r.run.Runaway = fieldIn(r.host, runawaySeconds)
	}
	if wasTouring || !r.run.Travel.moving() {
		r.saveHead()
	}
}

func (r *receiver) goTo(preset int) {
	r.head.Preset, r.run.Runaway = preset, noField
	r.run.Travel = slew(r.position(), r.presets[preset-1], r.host.Field())
	r.dome.command(pelcod.GoToPreset, preset)
	r.host.Changed()
}

func (r *receiver) setPreset(preset int, view Position, command uint16) {
	r.presets[preset-1] = view
	if r.hasPreset(preset) && !r.run.Travel.moving() {
		r.head.Preset = preset
	} else if r.head.Preset == preset {
		r.head.Preset = 0
	}
	r.dome.command(command, preset)
	r.host.Save(presetsKey, r.presets)
	r.saveHead()
}

func (r *receiver) setAux(aux int, on bool) {
	if mask := uint8(1) << (aux - 1); on {
		r.head.Aux |= mask
		r.dome.command(pelcod.AuxOn, aux)
	} else {
		r.head.Aux &^= mask
		r.dome.command(pelcod.AuxOff, aux)
	}
	r.saveHead()
}

func (r *receiver) runTour(tour int) error {
	if _, found := new(cursor).advance(r.tours[tour-1], r.hasPreset); !found {
		return wire.ErrEmptyList
	}
	r.head.Tour, r.run.Cursor = tour, cursor{}
	r.stepTour()
	r.saveHead()
	return nil
}

// stepTour passes over presets that are empty, and ends a tour that has no others.
func (r *receiver) stepTour() {
	step, found := r.run.Cursor.advance(r.tours[r.head.Tour-1], r.hasPreset)
	if !found {
		r.head.Tour = 0
		r.saveHead()
		return
	}
	r.goTo(step.Number)
	r.run.Dwell, r.run.Cursor.Due = step.Dwell, fieldIn(r.host, step.Dwell)
}

// saveHead stores a camera that is on its way to a preset as being there.
func (r *receiver) saveHead() {
	if r.head.Position = r.position(); r.head.Preset > 0 && r.hasPreset(r.head.Preset) {
		r.head.Position = r.presets[r.head.Preset-1]
	}
	r.host.Save(headKey, r.head)
}

// Field implements [devices.Ticker].
func (r *receiver) Field() {
	field := r.host.Field()
	r.link.dropStalled()
	if r.run.Travel.moving() {
		r.run.Cursor.Due = fieldIn(r.host, r.run.Dwell)
		if r.run.Travel.settle(r.host) {
			r.host.Changed()
		}
	}
	switch {
	case field >= r.run.Runaway:
		r.run.Stick = Stick{}
		r.steer(Stick{})
	case r.head.Tour > 0 && field >= r.run.Cursor.Due:
		r.stepTour()
	}
}

// Stop implements [devices.Stopper]. A real dome that is being steered would go
// on turning with nobody left to stop it.
func (r *receiver) Stop() {
	if r.run.Runaway != noField {
		r.dome.halt()
	}
	r.saveHead()
}
