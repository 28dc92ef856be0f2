package videowise

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/videowise"
)

// MatrixState is what the panel of a matrix shows. What a real unit has not
// reported is zero, null or missing.
type MatrixState struct {
	Address  int       `json:"address"`
	Baud     int       `json:"baud"`
	Cameras  int       `json:"cameras"`
	Monitors []Monitor `json:"monitors"`
	Clock    *Clock    `json:"clock"`

	// Alarms holds the condition of each alarm input, and Contacts whether its
	// contact is closed.
	Alarms   []Condition `json:"alarms"`
	Contacts []bool      `json:"contacts"`
	Ringing  []int       `json:"ringing"` // the inputs that wait for an answer
	// Answered counts the alarms answered since the power came on.
	Answered     int `json:"answered"`
	LastAnswered int `json:"last_answered"` // the input of the last of them

	Titles    map[int]string `json:"titles"`
	Sequences map[int][]Step `json:"sequences"`
	Inputs    map[int]Input  `json:"inputs"`
}

// Monitor is what one output shows.
type Monitor struct {
	Camera   int `json:"camera"`
	Sequence int `json:"sequence"` // the one that is running, or 0
	Alarm    int `json:"alarm"`    // the input that called the camera up, or 0
}

// Condition is where an alarm input stands.
type Condition string

// The conditions.
const (
	Clear    Condition = "clear"
	Ringing  Condition = "ringing"
	Answered Condition = "answered" // but the contact is not back to normal
)

// Contact is what makes an alarm input ring.
type Contact string

// The kinds of contact.
const (
	Off            Contact = "off"
	NormallyOpen   Contact = "normally-open"
	NormallyClosed Contact = "normally-closed"
	ChangeOfState  Contact = "change-of-state"
)

// contacts lists the kinds by their numbers on the bus.
var contacts = []Contact{Off, NormallyOpen, NormallyClosed, ChangeOfState}

// Input is how an alarm input is set up.
type Input struct {
	Contact Contact `json:"contact"`
	Camera  int     `json:"camera"`
	Monitor int     `json:"monitor"`
	Preset  int     `json:"preset"` // where the camera is sent, or 0
}

func inputOf(m wire.Message) Input {
	return Input{Contact: contacts[m.Args[1]], Camera: m.Args[2], Monitor: m.Args[3], Preset: m.Args[4]}
}

func (in Input) message(op wire.Op, number int) wire.Message {
	return op.With(number, slices.Index(contacts, in.Contact), in.Camera, in.Monitor, in.Preset)
}

// showAlarms fills in what follows from the tail of [wire.AlarmsAre].
func (s *MatrixState) showAlarms(tail []byte) {
	s.Alarms, s.Contacts, s.Ringing = make([]Condition, len(tail)), make([]bool, len(tail)), []int{}
	for i, bits := range tail {
		s.Alarms[i], s.Contacts[i] = Clear, bits&wire.InputClosed != 0
		if bits&wire.InputRinging != 0 {
			s.Alarms[i], s.Ringing = Ringing, append(s.Ringing, i+1)
		} else if bits&wire.InputAnswered != 0 {
			s.Alarms[i] = Answered
		}
	}
}

func (s *MatrixState) status() devices.Status {
	status := devices.Status{Summary: "Not heard yet"}
	if len(s.Monitors) > 0 && s.Monitors[0].Camera > 0 {
		status.Summary = fmt.Sprintf("Camera %d on monitor 1", s.Monitors[0].Camera)
		if first := s.Monitors[0]; first.Sequence > 0 && first.Alarm == 0 {
			status.Summary = fmt.Sprintf("Sequence %d on monitor 1", first.Sequence)
		}
	}
	for _, input := range s.Ringing {
		text := fmt.Sprintf("Alarm input %d is ringing", input)
		if title := s.Titles[s.Inputs[input].Camera]; title != "" {
			text += ": " + title
		}
		status.Alarms = append(status.Alarms, devices.Alarm{Name: fmt.Sprintf("alarm-%d", input), Text: text})
	}
	return status
}

// sender takes the command that a control makes.
type sender func(wire.Message) error

func (send sender) checked(m wire.Message) error {
	if err := m.Check(); err != nil {
		return devices.BadInput("%v", err)
	}
	return send(m)
}

// number returns a control that sends a command with one field.
func (send sender) number(name, help string, op wire.Op, high int) devices.Control {
	return devices.Number(name, help, 1, high, func(n int) error { return send(op.With(n)) })
}

// The values of the matrix's controls.
type (
	selection struct{ Monitor, Camera int }
	running   struct{ Monitor, Sequence int }
	titling   struct {
		Camera int
		Text   string
	}
	sequencing struct {
		Sequence int
		Steps    []Step
	}
	inputSetup struct {
		Number int `json:"input"`
		Input
	}
)

// matrixControls returns the controls that an emulated and a remote matrix share.
func matrixControls(send sender) []devices.Control {
	return []devices.Control{
		devices.Data("select", "Puts a camera on a monitor.", func(v selection) error {
			return send.checked(wire.Select.With(v.Monitor, v.Camera))
		}),
		devices.Data("run-sequence", "Runs a sequence on a monitor.", func(v running) error {
			return send.checked(wire.RunSequence.With(v.Monitor, v.Sequence))
		}),
		send.number("hold-sequence", "Stops a monitor's sequence at the present camera.", wire.HoldSequence, wire.MaxMonitors),
		devices.Key("answer", "Answers the alarm that has rung longest.", func() error {
			return send(wire.AnswerAlarm.With(0))
		}),
		send.number("answer-input", "Answers the alarm of one input.", wire.AnswerAlarm, wire.MaxInputs),
		devices.Data("title", "Gives a camera the title that monitors show over it.", func(v titling) error {
			return send.checked(wire.SetTitle.With(v.Camera).And([]byte(v.Text)))
		}),
		devices.Data("sequence", "Stores the cameras of a sequence, and the seconds for each.", func(v sequencing) error {
			return send.checked(wire.StoreSequence.With(v.Sequence).And(appendSteps(nil, v.Steps)))
		}),
		devices.Data("input", "Sets what makes an alarm input ring, and what it calls up.", func(v inputSetup) error {
			if !slices.Contains(contacts, v.Contact) {
				return devices.BadInput("contact must be one of %v, not %.20q", contacts, v.Contact)
			}
			return send.checked(v.message(wire.SetInput, v.Number))
		}),
		devices.Text("clock", "Sets the date and time that monitors show.", len(time.DateTime), func(text string) error {
			text = strings.Replace(strings.TrimSpace(text), "T", " ", 1)
			for _, layout := range []string{time.DateTime, "2006-01-02 15:04"} {
				if t, err := time.Parse(layout, text); err == nil {
					return send.checked(setClockTo(t))
				}
			}
			return devices.BadInput("write the date and time as 1997-03-18 21:30:00, not %q", text)
		}),
	}
}
