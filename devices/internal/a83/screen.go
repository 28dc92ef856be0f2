package a83

import (
	"bytes"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

// screen is the two EL displays and the two small legends. In the Remote Device
// menu, all of it comes from the selected slave.
type screen struct {
	Keys      [linc.Softkeys]linc.Softkey
	Rows      [linc.Displays][linc.Rows]string // with no spaces at the end
	Joystick  string
	Trackball string

	// The cursor of ABA_TTY. The row is numbered as on the line.
	Column, Row int
}

// draw obeys a slave's SOFTKEY, ABA_TTY or legend.
func (s *switcher) draw(address int, reply linc.Reply) (devices.Outcome, string) {
	p := &s.panel
	if p.Menu != deviceMenu || address != p.Selected {
		return devices.Ignored, "the Remote Device menu does not show this slave"
	}
	was, refusal := p.Screen, ""
	switch reply.Op {
	case linc.SetKeys:
		refusal = p.Screen.setKeys(reply)
	case linc.WriteText:
		refusal = p.Screen.write(reply, s.rate.FPS)
	case linc.JoyLegend:
		p.Screen.Joystick = reply.Legend()
	case linc.BallLegend:
		p.Screen.Trackball = reply.Legend()
	}
	if was.Column, was.Row = p.Screen.Column, p.Screen.Row; was != p.Screen {
		s.host.Changed()
	}
	if refusal != "" {
		return devices.Refused, refusal
	}
	return devices.Answered, ""
}

func (s *screen) setKeys(reply linc.Reply) (refusal string) {
	for n, key := range reply.Softkeys() {
		if n < linc.Softkeys {
			s.Keys[n] = key
		} else {
			refusal = "a softkey above 22 was left out"
		}
	}
	return refusal
}

func (s *screen) write(reply linc.Reply, fps int) (refusal string) {
	column, number := reply.Place()
	if column < 0 {
		column = s.Column
	}
	if number < 0 {
		number = s.Row
	}
	display, row, ok := linc.SplitRow(number)
	if !ok {
		return "the rows are 0 to 10 and 64 to 74"
	}
	column = min(column, linc.Columns)
	line := bytes.Repeat([]byte{' '}, linc.Columns)
	copy(line, s.Rows[display][row])
	s.Column, s.Row = column+copy(line[column:], reply.Expand(nil, fps)), number
	s.Rows[display][row] = string(bytes.TrimRight(line, " "))
	return ""
}
