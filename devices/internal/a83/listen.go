package a83

import (
	"errors"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

// calmAfter is how long the line must be free of noise for the alarm to end.
const calmAfter = 2 * time.Second

var errOutOfTurn = errors.New("a slave spoke without being polled")

func (l *line) Receive(_ devices.Direction, symbols []devices.Symbol) {
	if !l.Waiting && l.medium == devices.Cable {
		l.noise(errOutOfTurn)
		return
	}
	for _, symbol := range symbols {
		if !symbol.IsPlain() || len(l.heard) == cap(l.heard) {
			l.sift(true)
		}
		if symbol.IsPlain() {
			l.heard = append(l.heard, symbol.Byte())
		} else {
			l.noise(linc.ErrParity)
		}
	}
	if l.medium == devices.Cable {
		return // Wake comes as soon as everyone has spoken
	}
	l.sift(false)
	switch {
	case len(l.heard) > 0:
		l.waitForRest()
	case l.Waiting && l.Answered:
		l.endTurn()
	}
}

// Hangup expects the next slave on the port to know nothing.
func (l *line) Hangup() {
	l.heard = l.heard[:0]
	l.switcher.doubtSlaves()
}

// waitForRest gives a packet time to finish. While the line is noisy, only live
// slaves in good standing get any, so that a babbler cannot hold up the rounds.
func (l *line) waitForRest() {
	now := l.host.Now()
	if !l.Waiting {
		l.Waiting, l.Since = true, now
		l.port.WakeAt(now + l.wait)
	}
	trusted := !l.Noisy || l.switcher.slaves[l.Turn].Life == live && !l.Garbled.Has(l.Turn)
	if trusted && !l.Spoiled {
		limit := l.Since + l.port.Config().Line.Duration(linc.MaxPacket)
		l.port.WakeAt(min(max(now, l.Since), limit) + l.wait + l.medium.Jitter())
	}
}

// sift takes the packets out of what has been heard, and drops noise a byte at a
// time, so that a good answer is found in the midst of it. Unless this is the last
// chance, it keeps the start of a packet.
func (l *line) sift(last bool) {
	rest := l.heard
	for len(rest) > 0 {
		packet, err := linc.Cut(rest)
		if !last && errors.Is(err, linc.ErrShort) {
			break
		}
		sender := l.Turn
		if err == nil {
			sender, err = l.sender(packet)
		}
		if err != nil {
			l.noise(err)
		}
		if err != nil || l.Spoiled && !l.vouches(sender, packet) {
			rest = rest[1:]
			continue
		}
		rest = rest[len(packet):]
		l.take(sender, packet)
	}
	l.heard = append(l.heard[:0], rest...)
}

func (l *line) take(sender int, packet linc.Packet) {
	if l.isStray(packet) {
		l.Stalled = 0 // one of them is slow, not silent
		l.port.Report(devices.Refused, whyStray)
		return
	}
	l.Owing &^= linc.Only(sender)
	l.Stalled &^= linc.Only(sender)
	l.Answered = l.Answered || sender == l.Turn
	if l.switcher.memory.Setups[sender].Poll {
		l.switcher.hear(sender, packet)
	}
}

// vouches reports whether a packet shows that it is from a live slave, and is not
// noise that happens to have the right shape.
func (l *line) vouches(sender int, packet linc.Packet) bool {
	slave := &l.switcher.slaves[sender]
	for reply := range packet.Replies() {
		if reply.Op != linc.StatusOp || slave.Kind == kindOf(reply.Status) {
			return slave.Life == live
		}
	}
	return false
}

func (l *line) judgeTurn() {
	turn, slave := linc.Only(l.Turn), &l.switcher.slaves[l.Turn]
	switch {
	case l.Answered:
		l.Garbled &^= turn
	case l.Spoiled:
		l.Garbled |= turn
	case slave.Life == live || slave.Claim.Sightings > 0:
		l.Owing, l.Stalled = l.Owing|turn, l.Stalled|turn
	}
}

// noise is reported once in a turn.
func (l *line) noise(err error) {
	if !l.Spoiled {
		l.port.Report(devices.Garbled, err.Error())
	}
	if !l.Noisy {
		l.host.Changed()
	}
	l.Spoiled, l.Noisy, l.LastNoise = true, true, l.host.Now()
	if selected := l.switcher.panel.Selected; selected != none {
		l.Marred = l.Marred || selected == l.Turn || l.medium != devices.Cable && l.Owing.Has(selected)
	}
}

// calm ends the alarm, and has the menu drawn again if noise may have cost a piece of it.
func (l *line) calm() {
	if !l.Noisy || l.host.Now()-l.LastNoise < calmAfter {
		return
	}
	if l.Marred {
		l.switcher.enterMenu()
	}
	l.Noisy, l.Marred = false, false
	l.host.Changed()
}
