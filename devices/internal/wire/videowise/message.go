package videowise

import (
	"fmt"
	"strings"
)

// maxArgs is the number of fields in the longest form.
const maxArgs = 11

// Message is the meaning of a packet.
type Message struct {
	Op   Op
	Args [maxArgs]int // the fields of its form, in order
	Tail []byte       // the rest of its data
}

// With returns the message that has these fields.
func (op Op) With(args ...int) Message {
	m := Message{Op: op}
	copy(m.Args[:], args)
	return m
}

// And returns the message with a tail.
func (m Message) And(tail []byte) Message {
	m.Tail = tail
	return m
}

// NakError is why a command was refused: the data of a [Nak].
type NakError byte

// The reasons.
const (
	ErrBadLength NakError = iota + 1
	ErrBadValue
	ErrNoSuchCamera
	ErrNoSuchMonitor
	ErrNoSuchInput
	ErrEmptyPreset
	ErrEmptyList
	ErrNoAlarm
	ErrBadBaud
)

var reasons = [...]string{
	ErrBadLength:     "the data has the wrong length",
	ErrBadValue:      "a value is out of range",
	ErrNoSuchCamera:  "no such camera",
	ErrNoSuchMonitor: "no such monitor",
	ErrNoSuchInput:   "no such alarm input",
	ErrEmptyPreset:   "that preset is empty",
	ErrEmptyList:     "it has no steps to run",
	ErrNoAlarm:       "no alarm is ringing",
	ErrBadBaud:       "that baud rate is not possible",
}

func (r NakError) Error() string {
	if r == 0 || int(r) >= len(reasons) {
		return fmt.Sprintf("reason %d", byte(r))
	}
	return reasons[r]
}

func (m *Message) appendData(dst []byte) []byte {
	for i, f := range forms[m.Op].fields {
		if f.wide() {
			dst = append(dst, byte(m.Args[i]>>8))
		}
		dst = append(dst, byte(m.Args[i]))
	}
	return append(dst, m.Tail...)
}

// parse reads a packet's data. The tail of the message is a part of it.
func parse(op Op, data []byte) (Message, error) {
	m := Message{Op: op}
	for i, f := range forms[op].fields {
		length := 1
		if f.wide() {
			length = 2
		}
		if len(data) < length {
			return m, ErrBadLength
		}
		if m.Args[i] = int(data[0]); f.low < 0 {
			m.Args[i] = int(int8(data[0]))
		}
		if f.wide() {
			m.Args[i] = m.Args[i]<<8 | int(data[1])
		}
		data = data[length:]
	}
	m.Tail = data
	if m.strayField() >= 0 {
		return m, ErrBadValue
	}
	return m, m.checkTail()
}

// strayField returns the first field that is out of its range, or -1.
func (m *Message) strayField() int {
	for i, f := range forms[m.Op].fields {
		if m.Args[i] < f.low || m.Args[i] > f.high {
			return i
		}
	}
	return -1
}

func (m *Message) checkTail() error {
	length := len(m.Tail)
	fits, sound := true, true
	switch forms[m.Op].tail {
	case noTail:
		fits = length == 0
	case textTail:
		fits = length <= MaxTitle
		for _, c := range m.Tail {
			sound = sound && c >= ' ' && c <= '~'
		}
	case stepsTail:
		fits = length%StepLength == 0 && length <= MaxSteps*StepLength
		for i, b := range m.Tail {
			sound = sound && b > 0 && (i%StepLength > 0 || int(b) <= m.stepField().high)
		}
	case monitorsTail:
		fits = length > 0 && length%MonitorLength == 0 && m.Args[0]-1+length/MonitorLength <= MaxMonitors
	case inputsTail:
		fits = length <= MaxInputs
	}
	switch {
	case !fits:
		return ErrBadLength
	case !sound:
		return ErrBadValue
	default:
		return nil
	}
}

// stepField describes what the steps of a sequence or a tour call up.
func (m *Message) stepField() *field {
	if m.Op.Kind() == Receiver {
		return &presetField
	}
	return &cameraField
}

// Check says, for a person, what is wrong with a message that they made.
func (m *Message) Check() error {
	if i := m.strayField(); i >= 0 {
		f := forms[m.Op].fields[i]
		return fmt.Errorf("%s must be %d to %d, not %d", f.name, f.low, f.high, m.Args[i])
	}
	switch {
	case m.checkTail() == nil:
		return nil
	case forms[m.Op].tail == textTail:
		return fmt.Errorf("a title is at most %d characters of plain ASCII", MaxTitle)
	default:
		return fmt.Errorf("there can be %d steps, each a %s from 1 to %d and a dwell of 1 to %d seconds",
			MaxSteps, m.stepField().name, m.stepField().high, MaxDwell)
	}
}

// String puts the message into words: "Select camera: monitor 1, camera 5".
func (m Message) String() string {
	form := &forms[m.Op]
	if parts := append(m.fieldWords(), m.tailWords()...); len(parts) > 0 {
		return form.title + ": " + strings.Join(parts, ", ")
	}
	return form.title
}

func (m *Message) fieldWords() (parts []string) {
	a := m.Args
	switch m.Op {
	case Nak:
		return []string{NakError(a[0]).Error()}
	case MonitorsAre:
		return nil
	case SetBaud, StorePreset, GoToPreset, ClearPreset, RunTour:
		return []string{fmt.Sprint(a[0])}
	case SetClock:
		return []string{clockWords(a[:])}
	case StatusIs:
		return []string{fmt.Sprintf("%d×%d, %d alarm inputs", a[0], a[1], a[2]), clockWords(a[StatusClock:])}
	case PositionIs:
		return []string{fmt.Sprintf("pan %.2f°, tilt %.2f°, zoom ×%.2f",
			float64(a[0])/100, float64(a[1])/100, float64(a[2])/100)}
	case AnswerAlarm:
		if a[0] == 0 {
			return []string{"the oldest"}
		}
	}
	for i, f := range forms[m.Op].fields {
		parts = append(parts, fmt.Sprintf("%s %d", f.name, a[i]))
	}
	return parts
}

func clockWords(a []int) string {
	return fmt.Sprintf("%04d-%02d-%02d %02d:%02d:%02d", a[0], a[1], a[2], a[3], a[4], a[5])
}

func (m *Message) tailWords() (parts []string) {
	switch t := m.Tail; forms[m.Op].tail {
	case textTail:
		return []string{fmt.Sprintf("%q", t)}
	case stepsTail:
		for ; len(t) >= StepLength; t = t[StepLength:] {
			parts = append(parts, fmt.Sprintf("%s %d for %d s", m.stepField().name, t[0], t[1]))
		}
	case monitorsTail:
		for n := m.Args[0]; len(t) >= MonitorLength; n, t = n+1, t[MonitorLength:] {
			parts = append(parts, fmt.Sprintf("%d shows camera %d", n, t[0]))
		}
	case inputsTail:
		for i, bits := range t {
			if bits&InputRinging != 0 {
				parts = append(parts, fmt.Sprintf("%d is ringing", i+1))
			}
		}
		if parts == nil {
			return []string{"none is ringing"}
		}
	}
	return parts
}
