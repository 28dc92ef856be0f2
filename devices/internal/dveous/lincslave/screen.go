package lincslave

import (
	"fmt"
	"strings"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

// screen is everything that a slave can put on the master's panel.
type screen struct {
	Keys     [linc.Softkeys]linc.Softkey
	Rows     [linc.Displays][linc.Rows]string // ASCII, with no spaces at the end
	Joystick string
	Ball     string
}

// print sets a row. What the displays cannot show becomes a question mark.
func (s *screen) print(display, row int, format string, args ...any) {
	text := strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, fmt.Sprintf(format, args...))
	s.Rows[display][row] = strings.TrimRight(text[:min(len(text), linc.Columns)], " ")
}

// menu is the unit's end of the master's Remote Device menu. It keeps what the
// master shows and what it should show, and sends the difference. So nothing
// queues, and a legend that changes twice before a poll is sent once.
type menu struct {
	Open   bool // the master has asked for softkeys
	Choice choice
	Drawn  view
	Stale  bool // Want must be drawn again, whatever the view

	Want, Sent screen
	Behind     bool // Sent may differ from Want
}

// open starts again from the blank displays of a master that has just entered the menu.
func (m *menu) open() {
	m.close()
	m.Open, m.Stale = true, true
	for n := range m.Sent.Keys {
		m.Sent.Keys[n].Value = 1 // like no real legend, so that the whole set is sent
	}
}

func (m *menu) close() {
	m.Choice.Message = ""
	*m = menu{Choice: m.Choice}
}

// appendChanges fills a packet up to limit bytes.
func (m *menu) appendChanges(packet []devices.Symbol, limit, address int) []devices.Symbol {
	if !m.Behind {
		return packet
	}
	packet = m.appendKeys(packet, limit, address)
	legend := func(op linc.ReplyOp, want string, sent *string) {
		if want != *sent && len(packet)+linc.LegendSize <= limit {
			packet, *sent = linc.AppendLegend(packet, op, address, want), want
		}
	}
	legend(linc.JoyLegend, m.Want.Joystick, &m.Sent.Joystick)
	legend(linc.BallLegend, m.Want.Ball, &m.Sent.Ball)
	for display := range linc.Displays {
		for row := range linc.Rows {
			packet = m.appendRow(packet, limit, address, display, row)
		}
	}
	m.Behind = m.Sent != m.Want
	return packet
}

func (m *menu) appendKeys(packet []devices.Symbol, limit, address int) []devices.Symbol {
	var changed []int
	size := 0
	for n, key := range m.Want.Keys {
		if key != m.Sent.Keys[n] && len(packet)+linc.KeysHeader+size+key.Size() <= limit {
			changed, size = append(changed, n), size+key.Size()
		}
	}
	if size > 0 {
		packet = linc.AppendKeysHeader(packet, address, size)
	}
	for _, n := range changed {
		packet, m.Sent.Keys[n] = m.Want.Keys[n].Append(packet, n), m.Want.Keys[n]
	}
	return packet
}

// appendRow sends the stretch of a row that differs, or as much of it as fits.
func (m *menu) appendRow(packet []devices.Symbol, limit, address, display, row int) []devices.Symbol {
	const worthwhile = linc.TextHeader + 4
	sent, room := &m.Sent.Rows[display][row], limit-len(packet)
	if *sent == m.Want.Rows[display][row] || room < worthwhile {
		return packet
	}
	was, want := padded(*sent), padded(m.Want.Rows[display][row])
	from, to := 0, linc.Columns
	for was[from] == want[from] {
		from++
	}
	for was[to-1] == want[to-1] {
		to--
	}
	packet, taken := linc.AppendText(packet, room, address, from, linc.Row(display, row), want[from:to])
	*sent = strings.TrimRight(want[:from+taken]+was[from+taken:], " ")
	return packet
}

func padded(row string) string { return row + strings.Repeat(" ", linc.Columns-len(row)) }
