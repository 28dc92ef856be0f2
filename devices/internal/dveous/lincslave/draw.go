package lincslave

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"fieldrack/devices/internal/dveous/effect"
	"fieldrack/devices/internal/dveous/machine"
	"fieldrack/devices/internal/wire/linc"
)

const (
	left, right = 0, 1

	trackWidth = 70
	lastRow    = linc.Rows - 1
)

// draw returns the menu as it should now look: the timeline on the left, and the
// page on the right.
func (s *slave) draw() screen {
	out := screen{Joystick: "X Y SIZE", Ball: "ROTATE"}
	for n, key := range s.softkeys() {
		out.Keys[n] = key.Softkey
	}
	s.drawTimeline(&out)
	switch s.Menu.Choice.Page {
	case effectPage:
		s.drawRegisters(&out)
	case keyframePage, picturePage:
		s.drawKeyframes(&out)
	case sourcesPage:
		s.drawSources(&out)
	}
	return out
}

func (s *slave) time(fields int) string {
	return string(linc.Time.Append(nil, fields/fieldsPerFrame, s.machine.Rate().FPS))
}

// marker points at the chosen line of a list.
func marker(chosen bool) string {
	if chosen {
		return ">"
	}
	return " "
}

func (s *slave) drawTimeline(out *screen) {
	m := s.machine
	title := "WORKSPACE"
	if m.Effect() != machine.NoEffect {
		title = fmt.Sprintf("EFFECT %02d  %.32s", m.Effect(), m.Name(m.Effect()))
	}
	out.print(left, 1, " %-48s%29s", title, s.condition())
	for c := range effect.Channels {
		out.print(left, 3+int(c), " %s%s   %s", marker(c == m.Channel()), c, s.trackLine(m.Workspace()[c]))
	}
	if m.Speed() == 0 {
		out.print(left, 7, "%*s^", 7+s.trackColumn(m.Position()), "")
	}
	out.print(left, 8, "%7s%-*s%8s", "", trackWidth-8, s.time(0), s.time(m.Length()))
	out.print(left, lastRow, " %s", s.Menu.Choice.Message)
}

func (s *slave) condition() string {
	var words []string
	if s.machine.Local() {
		words = append(words, "LOCAL")
	}
	if s.machine.Trying() {
		words = append(words, "INSERT OR MODIFY")
	} else if s.machine.Edited() {
		words = append(words, "NOT SAVED")
	}
	return strings.Join(words, "  ")
}

func (s *slave) trackColumn(field int) int {
	return s.machine.Within(field) * (trackWidth - 1) / max(s.machine.Length(), 1)
}

// trackLine draws a keyframe as #, or B if it has a break.
func (s *slave) trackLine(track effect.Track) []byte {
	if len(track) == 0 {
		return nil
	}
	first, last := s.trackColumn(track[0].Field), s.trackColumn(track[len(track)-1].Field)
	line := append(bytes.Repeat([]byte{' '}, first), bytes.Repeat([]byte{'-'}, last-first+1)...)
	for _, k := range track {
		if line[s.trackColumn(k.Field)] = '#'; k.Break {
			line[s.trackColumn(k.Field)] = 'B'
		}
	}
	return line
}

func (s *slave) drawRegisters(out *screen) {
	const perColumn = listed / 2
	entry := func(n int) string {
		text := fmt.Sprintf("%s%02d", marker(n == s.Menu.Choice.Register), n)
		if e := s.machine.Register(n); !e.Empty() {
			text += fmt.Sprintf("  %-20.20s  %s", cmp.Or(s.machine.Name(n), "(no name)"), s.time(e.Length()))
		}
		return text
	}
	for row := range perColumn {
		n := s.firstListed() + row
		out.print(right, row+1, " %-40s%s", entry(n), entry(n+perColumn))
	}
}

func (s *slave) drawKeyframes(out *screen) {
	const lines, layout = 8, " %s%2v  %8s  %6s %6s %6s  %5v %5v %5v  %5s  %-6s %s"
	track := s.machine.Track()
	if len(track) == 0 {
		out.print(right, 1, " Channel %s has no keyframes. INSERT makes the first.", s.machine.Channel())
		return
	}
	out.print(right, 1, layout, " ", "KF", "TIME", "X", "Y", "SIZE", "ROT X", "ROT Y", "ROT Z", "OPAC", "MOTION", "")
	current, _ := s.machine.Current()
	fraction := func(n int) []byte { return linc.Fraction.Append(nil, n, 0) }
	first := current / lines * lines
	for i, k := range track[first:min(first+lines, len(track))] {
		note := ""
		if k.Break {
			note = "BREAK"
		}
		out.print(right, 2+i, layout, marker(first+i == current), first+i+1, s.time(k.Field),
			fraction(k.X), fraction(k.Y), fraction(k.Size), k.RotateX/degree, k.RotateY/degree, k.RotateZ/degree,
			fraction(k.Opacity), strings.ToUpper(string(k.Motion)), note)
	}
}

func (s *slave) drawSources(out *screen) {
	const layout = "  %-8v %6v %6v   %s"
	out.print(right, 1, layout, "AUX BUS", "FRONT", "BACK", "")
	for bus := range effect.Channels {
		sources, tally := s.machine.Sources(bus), ""
		if s.machine.OnAir(bus) {
			tally = "ON AIR"
		}
		out.print(right, 3+int(bus), layout, bus, sources.Front, sources.Back, tally)
	}
}
