package traffic

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/ports"
)

// checks are the causes that a verdict can give, the likeliest first. Each
// returns its words, or "" if it does not apply.
var checks = []struct {
	code string
	find func(*inquest, State) string
}{
	{"stopped", (*inquest).stopped},
	{"fault", (*inquest).faults},
	{"down", (*inquest).down},
	{"line", (*inquest).wrongLine},
	{"marks", (*inquest).noMarks},
	{"protocol", (*inquest).otherProtocol},
	{"break", (*inquest).noBreak},
	{"address", (*inquest).otherAddress},
	{"local", (*inquest).local},
	{"refused", (*inquest).refused},
	{"garbled", (*inquest).garbled},
	{"no-client", (*inquest).noClient},
	{"silence", (*inquest).silence},
	{"not-reading", (*inquest).notReading},
	{"paused", (*inquest).paused},
}

func when(holds bool, format string, args ...any) string {
	if !holds {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

func (q *inquest) attachedTo(kinds ...ports.Kind) bool {
	kind, _, _ := strings.Cut(q.port().Attach, ":")
	return slices.Contains(kinds, ports.Kind(kind))
}

func (q *inquest) stopped(State) string {
	return when(q.device.Failure != "", "It must be restarted: %s.", q.device.Failure)
}

func (q *inquest) faults(State) string {
	var found []string
	for _, n := range q.line() {
		if n.Faults == nil {
			continue
		}
		where := "this port"
		if !q.isOurs(n) {
			where = fmt.Sprintf("%s (%s), on the same line", n.device.Name, n.Connector)
		}
		found = append(found, fmt.Sprintf("A fault is set on purpose on %s: %s.", where, describeFaults(n.Faults)))
	}
	return strings.Join(slices.Compact(found), " ")
}

func describeFaults(f *engine.Faults) string {
	return strings.Join(slices.DeleteFunc([]string{
		when(f.Unplugged, "unplugged"),
		when(f.Delay > 0, "replies are %d ms late", f.Delay),
		when(f.Lose > 0, "%d%% of replies are lost", f.Lose),
		when(f.Corrupt > 0, "%d%% of replies are corrupted", f.Corrupt),
		when(f.Noise > 0, "%d%% of requests are corrupted", f.Noise),
		when(f.Split > 0, "replies are split by %d ms", f.Split),
		when(f.Pace, "replies are paced at the baud rate"),
	}, func(words string) bool { return words == "" }), ", ")
}

func (q *inquest) down(State) string {
	port := q.downPort()
	if port == nil || port.Faults != nil && port.Faults.Unplugged {
		return ""
	}
	return fmt.Sprintf("%s: %s.", port.Attach, port.Reason)
}

func (q *inquest) noClient(state State) string {
	port := q.port()
	switch {
	case state == Down:
		return ""
	case q.attachedTo(ports.Pty):
		return when(port.Peer == "", "No program has %s open.", port.Endpoint)
	case q.attachedTo(ports.TCPListen, ports.RFC2217Listen):
		return when(port.Peer == "", "No program is connected to %s.", port.Endpoint)
	case state != Nothing && state != Unanswered:
		return ""
	case port.Attach == "":
		return "Nothing is attached to this connector."
	}
	partner := slices.ContainsFunc(q.line(), func(n neighbour) bool {
		return !q.isOurs(n) && n.device.Mode != devices.Tap && (n.Role == port.Role.Opposite() || q.device.Mode == devices.Tap)
	})
	return when(q.attachedTo(ports.Cable) && !partner, "No other %s is on %s.", port.Role.Opposite(), port.Attach)
}

func (q *inquest) wrongLine(State) string {
	hint := cmp.Or(q.port().Hint, q.ports[len(q.ports)-1].Hint)
	return when(hint != "", "Check the line settings: %s.", hint)
}

func (q *inquest) otherProtocol(state State) string {
	if state != Rejected && state != Unfinished && q.count(devices.Garbled) <= q.count(devices.Answered, devices.Obeyed) {
		return ""
	}
	titles, example := guess(q.all, q.config, q.protocols)
	return when(len(titles) > 0, "The bytes look like %s (“%s”), but this port speaks %s.",
		strings.Join(titles, " or "), example, q.config.Protocol.Title)
}

// allPlain reports whether a unit that is not being obeyed has heard only ordinary bytes.
func (q *inquest) allPlain(state State) bool {
	return (state == Rejected || state == Unfinished || state == Mixed) && q.port().Role == devices.Unit &&
		!slices.ContainsFunc(q.symbols(), func(s devices.Symbol) bool { return !s.IsPlain() })
}

// escapes reports whether BREAK and parity travel as ordinary bytes after FF 00.
func (q *inquest) escapes() bool { return q.attachedTo(ports.Pty, ports.TCP, ports.TCPListen) }

func (q *inquest) noMarks(state State) string {
	return when(q.config.Protocol.NeedsMarks && q.allPlain(state),
		"No control byte has come: they are marked by the opposite parity.%s",
		when(q.escapes(), " On this port, FF 00 goes before each."))
}

func (q *inquest) noBreak(state State) string {
	switch {
	case !q.config.Protocol.NeedsBreak || !q.allPlain(state):
		return ""
	case q.config.CarriesBreak:
		return "No BREAK has come, and the unit heeds an address only after one." +
			when(q.escapes(), " On this port it is FF 00 00.")
	default:
		return when(strings.Contains(devices.FormatSymbols(q.symbols()), "FF 00 00"),
			"FF 00 00 came as three bytes. Set marks = true on this port to make it a BREAK.")
	}
}

func (q *inquest) otherAddress(state State) string {
	const most = 3
	var texts []string
	for _, m := range q.by[devices.Ignored] {
		if text := quote(m); !m.Faulty && len(texts) < most && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	// Where the rack has other units on the line, messages for them are to be expected.
	if len(texts) == 0 || state != Rejected && len(q.line()) > 1 {
		return ""
	}
	text := fmt.Sprintf("%s: ignored, because %s.", strings.Join(texts, ", "), q.latest(devices.Ignored).reason())
	if param, address := q.config.Protocol.Address, q.port().Address; param != nil && address != nil {
		text += fmt.Sprintf(" This port is set to %s.", param.Format(*address)) + q.otherUnits(param)
	}
	return text
}

// otherUnits names the rest of the line's addresses, since the messages may be for one of them.
func (q *inquest) otherUnits(param *devices.Param) string {
	var units []string
	for _, n := range q.line() {
		if !q.isOurs(n) && n.Address != nil && n.device.Mode == devices.Emulate && n.Role == q.port().Role {
			units = append(units, fmt.Sprintf("%s at %s", n.device.ID, param.Format(*n.Address)))
		}
	}
	return when(len(units) > 0, " Also on its line: %s.", strings.Join(units, ", "))
}

func (q *inquest) local(State) string {
	i := slices.IndexFunc(q.device.Alarms, func(alarm devices.Alarm) bool { return alarm.Name == "local" })
	if i < 0 {
		return ""
	}
	return q.device.Alarms[i].Text
}

func (q *inquest) refused(State) string {
	m := q.latest(devices.Refused)
	if m == nil {
		return ""
	}
	return fmt.Sprintf("%s was refused: %s.", quote(m), m.reason())
}

func (q *inquest) garbled(state State) string {
	m := q.latest(devices.Garbled)
	if m == nil {
		return ""
	}
	return fmt.Sprintf("%.60s was garbled: %s.", devices.FormatSymbols(m.Symbols), cmp.Or(m.reason(), m.Text)) +
		when(state == Rejected && q.config.Medium == devices.Serial,
			" Check that the far end is set to %s, and that the pair is not reversed.", q.port().Line)
}

func (q *inquest) silence(state State) string {
	port := q.port()
	switch {
	case state != Nothing && state != Unanswered:
		return ""
	case q.config.Medium == devices.Serial || q.attachedTo(ports.TCP, ports.RFC2217):
		return fmt.Sprintf("The port is open. Check that the far end is on and set to %s, and that its transmit "+
			"wires reach our receive wires.", port.Line)
	case state == Unanswered && port.Address != nil && (port.Peer != "" || len(q.line()) > 1):
		return "Check that the unit is set to the address in the requests."
	default:
		return when(port.Peer != "", "The far end (%s) is connected, but sends nothing.", port.Peer)
	}
}

func (q *inquest) notReading(State) string {
	return when(q.port().Dropped > 0, "%d symbols were lost because the far end was not reading them.", q.port().Dropped)
}

func (q *inquest) paused(state State) string {
	return when(q.rack.Paused && state != Accepted, "The rack is paused, so nothing in it polls or times out.")
}

func quote(m *message) string { return fmt.Sprintf("“%.80s”", m.Text) }
