package machine

import (
	"fmt"
	"strings"

	"fieldrack/devices/internal/smartbox/syntax"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// Answer gives the program the host's answer to an event, and reports whether it
// was waiting for one.
func (m *Machine) Answer(event wire.BoxEvent, answer wire.Payload) bool {
	question := m.Awaiting
	if question.Event != event || !m.Running() {
		return false
	}
	m.Awaiting = wire.Notice{}
	switch keyword := m.top().instruction().Keyword; {
	case keyword == syntax.Prompt:
	case keyword == syntax.Get && answer.Byte(0) == 0:
		m.top().Next, m.Until = m.top().At, m.now()+keyInterval
	case event == wire.BoxTrace:
		m.Held = answer.Byte(0) != 0
	case event == wire.BoxRtc:
		m.pushTime(wire.DecodeClock(answer))
	case event == wire.BoxAsk:
		m.takeTyped(question, answer.Text(0))
	case event == wire.BoxFile && answer.Byte(0) == 0:
		m.Fail(fmt.Errorf("cannot open the file %.40s", question.Text(0)))
	case event == wire.BoxFile:
		m.Open[question.Byte(0)-1] = true
	default:
		m.pushNumber(syntax.Whole(int(answer.Byte(0))))
	}
	return true
}

// takeTyped asks again if the answer is not of the type that was asked for.
func (m *Machine) takeTyped(question wire.Notice, typed string) {
	value, err := syntax.TextValue(typed), workspace.CheckLine(typed)
	switch question.Byte(0) {
	case wire.AskNumber:
		value = syntax.Value{}
		value.Number, err = syntax.ParseNumber(strings.TrimSpace(typed))
	case wire.AskTime:
		value = syntax.Value{}
		value.Number, err = parseTime(strings.TrimSpace(typed))
	}
	if err != nil {
		m.tell(wire.BoxPrint, wire.Texts("Try again: "+err.Error()+wire.NewLine))
		m.ask(question.Event, question.Payload)
		return
	}
	m.push(value)
}

// parseTime reads seconds, minutes:seconds or hours:minutes:seconds, as seconds.
func parseTime(text string) (seconds syntax.Number, err error) {
	for i, part := range strings.Split(text, ":") {
		n, err := syntax.ParseNumber(part)
		if seconds = seconds*60 + n; err != nil || n < 0 || i > 2 || seconds > syntax.MaxNumber {
			return 0, fmt.Errorf("%.20q is not a time such as 1:30", text)
		}
	}
	return seconds, nil
}
