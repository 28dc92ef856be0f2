package videowise

import (
	"errors"
	"fmt"
	"slices"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

const (
	maxEntry = 3 // digits
	// repeatSeconds is how often a held joystick sends its move again, well
	// within the time after which receivers and domes give one up.
	repeatSeconds = 5
)

var errSearching = errors.New("wait for the baud rate search to end")

// KeyboardState is what the panel of a keyboard shows. All that it knows of
// other devices came from the bus.
type KeyboardState struct {
	Address   int    `json:"address"`
	Baud      int    `json:"baud"`
	Matrix    int    `json:"matrix"` // the address of the one that it works
	Entry     string `json:"entry"`  // the digits keyed so far
	Monitor   int    `json:"monitor"`
	Camera    int    `json:"camera"`
	Sequence  int    `json:"sequence"`
	Ringing   []int  `json:"ringing"`
	Message   string `json:"message"` // what came of the last key
	Stick     Stick  `json:"stick"`
	Searching bool   `json:"searching"`
}

// keyboard is the operator's keyboard. Camera n is driven by the receiver at
// address n.
type keyboard struct {
	host devices.Host
	link *link
	run  struct {
		Entry   string
		Message string
		Monitor int
		View    Monitor // what that monitor shows
		Known   bool    // the matrix has been asked what that is
		Ringing []int

		Stick   Stick
		Steered int           // the camera that is moving, which keeps the stick until it stops
		Repeat  devices.Field // when its move is sent again

		Requests []request // the first is the one on the line, if Asked
		Asked    bool
		Search   *search
	}
}

func newKeyboard(host devices.Host) (devices.Device, error) {
	k := &keyboard{host: host}
	k.run.Monitor, k.run.View.Camera = 1, 1
	host.Track("run", &k.run)
	return k, nil
}

func (k *keyboard) Connect(port devices.Port) devices.Adapter {
	k.link = newLink(k.host, port, wire.Keyboard, k.hear)
	k.link.wake = k.wake
	return k.link
}

func (k *keyboard) matrix() wire.Party {
	return k.link.table.Party(wire.Matrix, k.host.Settings().Int("matrix"))
}

func (k *keyboard) State() any {
	return KeyboardState{
		Address: int(k.link.self.Address), Baud: k.link.run.Baud, Matrix: int(k.matrix().Address),
		Entry: k.run.Entry, Monitor: k.run.Monitor, Camera: k.run.View.Camera, Sequence: k.run.View.Sequence,
		Ringing: append([]int{}, k.run.Ringing...), Message: k.run.Message, Stick: k.run.Stick, Searching: k.run.Search != nil,
	}
}

func (k *keyboard) Status() devices.Status {
	if k.run.Search != nil {
		return devices.Status{Summary: "Searching for the highest baud rate"}
	}
	return devices.Status{Summary: fmt.Sprintf("Working monitor %d", k.run.Monitor)}
}

// Field implements [devices.Ticker].
func (k *keyboard) Field() {
	k.link.dropStalled()
	if k.run.Stick != (Stick{}) && k.host.Field() >= k.run.Repeat {
		_ = k.steer(k.run.Stick) // it was accepted before, and no search starts while it is held
	}
	k.watchRequests()
}

// hear believes its matrix whoever that is talking to, so that it keeps up with
// other keyboards.
func (k *keyboard) hear(p *wire.Packet) {
	m, err := k.link.table.Parse(p)
	if err == nil && p.From == k.matrix() && wire.Accepts(k.link.port.Config(), p.From) {
		k.learn(m)
	}
	if err == nil && k.answeredBy(p, m) {
		return
	}
	k.link.serve(p, nil) // a keyboard takes no commands but the system's
}

func (k *keyboard) learn(m wire.Message) {
	switch m.Op {
	case wire.MonitorsAre:
		if view, found := monitorIn(m, k.run.Monitor); found && view != k.run.View {
			k.run.View = view
			k.host.Changed()
		}
	case wire.AlarmsAre:
		var room [wire.MaxInputs]int
		ringing := room[:0]
		for i, bits := range m.Tail {
			if bits&wire.InputRinging != 0 {
				ringing = append(ringing, i+1)
			}
		}
		if !slices.Equal(ringing, k.run.Ringing) {
			k.run.Ringing = append(k.run.Ringing[:0], ringing...)
			k.host.Changed()
		}
	}
}

func (k *keyboard) say(format string, args ...any) {
	k.run.Message = fmt.Sprintf(format, args...)
	k.host.Changed()
}
