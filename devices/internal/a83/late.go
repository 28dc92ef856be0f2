package a83

import (
	"errors"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

// Off a cable an answer can come after its turn is over. Commands name their
// sender, but a status does not, so a late one would pass for another slave's, or
// for a new slave at an empty address. This file keeps that from happening.

const whyStray = "this status is not the polled slave's, so another is answering late: raise wait_ms"

// latest is how long a slave's last location helps to tell whose a status is. It
// bounds the harm when one slave really has gone to where another stands.
const latest = 500 * time.Millisecond

var errWrongAddress = errors.New("a command gives another address than the one that was polled")

// grace is added to the wait for a slave that is asked for status in every round,
// and so is all but sure to answer. One that lets it run out gets no more, so
// that a silent slave holds up only one round.
func (l *line) grace(address int) time.Duration {
	claim := l.switcher.slaves[address].Claim
	expected := l.switcher.isFieldBased(address) || claim.Sightings > 0 && !claim.Contested
	if !expected || l.medium == devices.Cable || (l.Stalled | l.Garbled).Has(address) {
		return 0
	}
	return max(l.field, l.medium.Jitter())
}

// sender is the slave that was polled, or one that owes an answer and that the
// packet names.
func (l *line) sender(packet linc.Packet) (int, error) {
	switch named := packet.Senders(); {
	case named == 0 || named == linc.Only(l.Turn):
		return l.Turn, nil
	case l.medium != devices.Cable && named.Count() == 1 && named&l.Owing != 0:
		return named.First(), nil
	default:
		return none, errWrongAddress
	}
}

// isStray reports whether a packet is a bare status that is not the polled slave's:
// that slave has had its say, or the location gives it away.
func (l *line) isStray(packet linc.Packet) bool {
	if l.medium == devices.Cable || packet.Senders() != 0 {
		return false
	}
	for reply := range packet.Replies() {
		if !l.Answered && l.switcher.isFieldBased(l.Turn) {
			return l.isAnothers(reply.Status)
		}
	}
	return l.Answered
}

// isAnothers weighs a status that carries on from another slave's location. One
// that would end a silence has to come again and again, or a slave that has gone
// would be kept alive by its neighbour.
func (l *line) isAnothers(status linc.Status) bool {
	others := where(func(address int) bool {
		return address != l.Turn && l.heardLately(address) && l.carriesOn(address, status)
	})
	switch {
	case others == 0:
		return false
	case l.heardLately(l.Turn):
		return others&l.Owing != 0 && !l.carriesOn(l.Turn, status)
	}
	back, now := &l.switcher.slaves[l.Turn].Return, l.host.Field()
	if l.field*time.Duration(now-back.Field) > claimLife+l.slack() {
		back.Sightings = 0
	}
	if back.Field != now {
		back.Sightings, back.Field = back.Sightings+1, now
	}
	return back.Sightings < sightingsToReturn
}

func (l *line) heardLately(address int) bool {
	slave := &l.switcher.slaves[address]
	return slave.Life == live && l.host.Now()-slave.Heard < latest
}

func (l *line) carriesOn(address int, status linc.Status) bool {
	s := l.switcher
	return s.isFieldBased(address) && s.slaves[address].Kind == kindOf(status) &&
		s.slaves[address].Motion.drift(s.motionOf(address, status)) <= driftTolerance
}

// contests reports whether a status heard at an address could be the late answer
// of another slave. If so, that one is waited for again.
func (l *line) contests(address int, said kind) bool {
	rivals := l.Owing &^ linc.Only(address) & where(func(other int) bool {
		slave := &l.switcher.slaves[other]
		return slave.Life == live && slave.Kind == said || slave.Claim.Sightings > 0 && slave.Claim.Kind == said
	})
	l.Stalled &^= rivals
	return l.medium != devices.Cable && rivals != 0
}
