package videowise

import (
	"fmt"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

// ReceiverState is what the panel of a receiver shows. What a real unit has not
// reported is zero, null or missing.
type ReceiverState struct {
	Address  int       `json:"address"`
	Baud     int       `json:"baud"`
	Position *Position `json:"position"`
	Moving   bool      `json:"moving"`
	// Travel is null at rest, and for a real unit, which tells only where it is.
	Travel *Travel `json:"travel"`

	Preset  int            `json:"preset"` // the one it is at or on its way to, or 0
	Tour    int            `json:"tour"`   // the one that is running, or 0
	Aux     []int          `json:"aux"`    // the outputs that are on
	Presets []int          `json:"presets"`
	Tours   map[int][]Step `json:"tours"`
}

// reading is the content of a [wire.PositionIs].
type reading struct {
	Position     Position
	Speeds       Stick
	Preset, Tour int
	Aux, Presets uint32 // a bit for each, from number 1 up
}

func readingOf(m wire.Message) reading {
	a := m.Args
	return reading{
		Position: Position{Pan: a[0], Tilt: a[1], Zoom: a[2]}, Speeds: Stick{Pan: a[3], Tilt: a[4], Zoom: a[5]},
		Preset: a[6], Tour: a[7], Aux: uint32(a[8]), Presets: uint32(a[9])<<16 | uint32(a[10]),
	}
}

func (r reading) message() wire.Message {
	return wire.PositionIs.With(
		r.Position.Pan, r.Position.Tilt, r.Position.Zoom, r.Speeds.Pan, r.Speeds.Tilt, r.Speeds.Zoom,
		r.Preset, r.Tour, int(r.Aux), int(r.Presets>>16), int(uint16(r.Presets)),
	)
}

func (r reading) moving() bool { return r.Speeds != Stick{} }

func (r reading) state(l *link, tours map[int][]Step) *ReceiverState {
	return &ReceiverState{
		Address: l.port.Config().Address, Baud: l.run.Baud, Position: &r.Position, Moving: r.moving(),
		Preset: r.Preset, Tour: r.Tour, Aux: numbersIn(r.Aux), Presets: numbersIn(r.Presets), Tours: tours,
	}
}

func (r reading) summary() string {
	switch {
	case r.Tour > 0:
		return fmt.Sprintf("On tour %d", r.Tour)
	case r.Preset > 0:
		return fmt.Sprintf("Preset %d", r.Preset)
	case r.moving():
		return "Moving"
	default:
		return "Still"
	}
}

func numbersIn(mask uint32) []int {
	numbers := []int{}
	for n := 1; mask != 0; n, mask = n+1, mask>>1 {
		if mask&1 != 0 {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

// Stick is how far a joystick is pushed.
type Stick struct {
	Pan  int `json:"pan"`  // degrees a second to the right
	Tilt int `json:"tilt"` // degrees a second upward
	Zoom int `json:"zoom"` // 1 in, -1 out
}

func (s Stick) message() wire.Message {
	if s == (Stick{}) {
		return wire.Stop.With()
	}
	return wire.Move.With(s.Pan, s.Tilt, s.Zoom)
}

// keySpeed is the degrees a second at which a direction key turns a camera.
const keySpeed = 20

// stickControls returns a joystick and six keys that push the same stick, which
// steer is given whenever it moves.
func stickControls(stick *Stick, steer func(Stick) error) []devices.Control {
	push := func(to Stick) error {
		if to == *stick {
			return nil
		}
		if err := steer(to); err != nil && to != (Stick{}) {
			return err
		}
		*stick = to
		return nil
	}
	key := func(name, help string, axis func(*Stick) *int, value int) devices.Control {
		pushTo := func(value int) error {
			to := *stick
			*axis(&to) = value
			return push(to)
		}
		return devices.HeldKey(name, help, func() error { return pushTo(value) }, func() {
			if *axis(stick) == value {
				_ = pushTo(0) // letting go cannot be refused
			}
		})
	}
	pan, tilt := func(s *Stick) *int { return &s.Pan }, func(s *Stick) *int { return &s.Tilt }
	zoom := func(s *Stick) *int { return &s.Zoom }
	return []devices.Control{
		devices.Data("joystick", "Pans and tilts the camera: the further it is pushed, the faster.",
			func(to struct{ Pan, Tilt int }) error {
				return sender(func(wire.Message) error {
					return push(Stick{Pan: to.Pan, Tilt: to.Tilt, Zoom: stick.Zoom})
				}).checked(wire.Move.With(to.Pan, to.Tilt))
			},
		).SpringsBack(func() { _ = push(Stick{Zoom: stick.Zoom}) }),
		key("pan-left", "Turns the camera left while it is held.", pan, -keySpeed),
		key("pan-right", "Turns the camera right while it is held.", pan, keySpeed),
		key("tilt-up", "Tilts the camera up while it is held.", tilt, keySpeed),
		key("tilt-down", "Tilts the camera down while it is held.", tilt, -keySpeed),
		key("zoom-in", "Zooms the camera in while it is held.", zoom, 1),
		key("zoom-out", "Zooms the camera out while it is held.", zoom, -1),
	}
}

type touring struct {
	Tour  int
	Steps []Step
}

// receiverControls returns the controls that an emulated and a remote receiver share.
func receiverControls(send sender, stick *Stick, auxOn func(aux int) bool) []devices.Control {
	controls := append(stickControls(stick, func(to Stick) error { return send(to.message()) }),
		devices.Key("stop", "Stops the camera, and ends its tour.", func() error { return send(wire.Stop.With()) }),
		send.number("preset", "Sends the camera to a stored view.", wire.GoToPreset, wire.Presets),
		send.number("store-preset", "Stores the present view as a preset.", wire.StorePreset, wire.Presets),
		send.number("clear-preset", "Empties a preset.", wire.ClearPreset, wire.Presets),
		send.number("run-tour", "Sends the camera round the presets of a tour.", wire.RunTour, wire.Tours),
		devices.Data("tour", "Stores the presets of a tour, and the seconds at each.", func(v touring) error {
			return send.checked(wire.StoreTour.With(v.Tour).And(appendSteps(nil, v.Steps)))
		}),
	)
	for aux := 1; aux <= wire.Auxiliaries; aux++ {
		controls = append(controls, devices.Switch(
			fmt.Sprintf("aux-%d", aux), fmt.Sprintf("Switches auxiliary output %d. 1 is the lamp, and 2 the wiper.", aux),
			func() bool { return auxOn(aux) },
			func(on bool) error { return send(wire.SetAux.With(aux, bit(on))) },
		))
	}
	return controls
}
