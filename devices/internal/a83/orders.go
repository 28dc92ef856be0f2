package a83

import (
	"errors"
	"slices"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

const (
	// maxOrders is how many commands may wait for the line before controls are refused.
	maxOrders = 256
	// maxDirect is the most bytes of orders that follow one poll.
	maxDirect = 28
)

var errLineBusy = errors.New("too many commands are waiting for the LINC line: try again")

// order is a command that waits for the line.
type order struct {
	To        linc.Mask
	Multicast bool // else it follows the poll of its one slave
	Command   linc.Command
}

// orders is one queue for both kinds of order, so that a slave hears things in
// the sequence in which the operator did them, even within a field.
type orders []order

func (q *orders) multicast(to linc.Mask, command linc.Command) {
	if to != 0 {
		q.add(order{To: to, Multicast: true, Command: command})
	}
}

func (q *orders) direct(address int, command linc.Command) {
	q.add(order{To: linc.Only(address), Command: command})
}

func (q *orders) add(o order) {
	if n := len(*q); n == 0 || !(*q)[n-1].absorb(o) {
		*q = append(*q, o)
	}
}

// absorb folds the next step of a gesture into an order, if one command can say both.
func (o *order) absorb(next order) bool {
	c, n := &o.Command, next.Command
	if o.To != next.To || c.Op != n.Op {
		return false
	}
	switch x, y := c.X+n.X, c.Y+n.Y; {
	case c.Op == linc.SeekWithOfst || c.Op == linc.JoyMove:
		*c = n
	case (c.Op == linc.PotMove || c.Op == linc.BallMove) && c.Pot == n.Pot && max(x, -x, y, -y) <= linc.MaxDelta:
		c.X, c.Y = x, y
	default:
		return false
	}
	return true
}

func (q *orders) dropDirect(address int) {
	*q = slices.DeleteFunc(*q, func(o order) bool { return !o.Multicast && o.To.Has(address) })
}

func (q *orders) holdsMulticast() bool {
	return slices.ContainsFunc(*q, func(o order) bool { return o.Multicast })
}

// takeMulticasts appends the multicasts that nothing stands before.
func (q *orders) takeMulticasts(dst []devices.Symbol) []devices.Symbol {
	var to linc.Mask
	taken := 0
	for _, o := range *q {
		if !o.Multicast {
			break
		}
		if o.To != to {
			dst, to = linc.AppendMulticast(dst, o.To), o.To
		}
		dst, taken = o.Command.Append(dst), taken+1
	}
	*q = slices.Delete(*q, 0, taken)
	return dst
}

// takeDirect appends one slave's orders, up to the first multicast.
func (q *orders) takeDirect(dst []devices.Symbol, address int) []devices.Symbol {
	room := maxDirect
	for i := 0; i < len(*q) && !(*q)[i].Multicast; {
		o := (*q)[i]
		if !o.To.Has(address) {
			i++
			continue
		}
		if room -= o.Command.Length(); room < 0 {
			break
		}
		dst, *q = o.Command.Append(dst), slices.Delete(*q, i, i+1)
	}
	return dst
}
