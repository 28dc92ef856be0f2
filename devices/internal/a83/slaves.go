package a83

import (
	"fmt"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

const (
	deadAfter = 8 * time.Second
	// doubtAfter is a silence long enough for a slave to have restarted in. It is
	// then briefed again, as a new one is.
	doubtAfter = 1500 * time.Millisecond

	// A status gives no address, so noise or another slave's late answer can pass
	// for one. An identity is believed once it has come in so many fields, each
	// within claimLife of the one before. It takes more if another slave of that
	// identity owed an answer at the time.
	sightingsNeeded    = 3
	sightingsContested = 20
	sightingsToReturn  = 6 // after a silence, at the very place of another slave
	claimLife          = 300 * time.Millisecond
)

// life is whether there is a slave at an address.
type life string

const (
	absent life = ""
	live   life = "live"
	dead   life = "dead" // it was live, and fell silent
)

// kind is what a slave says that it is.
type kind struct {
	Identity   byte
	FieldBased bool
}

func kindOf(status linc.Status) kind { return kind{status.Identity, status.FieldBased} }

// name is the short description that the displays show.
func (k kind) name() string {
	if k.Identity == linc.DVEOUSIdentity {
		return "DVEOUS"
	}
	return fmt.Sprintf("ID %02X", k.Identity)
}

// slave is what the master has learned about one address.
type slave struct {
	Life    life          `json:",omitzero"`
	Kind    kind          `json:",omitzero"`
	Heard   time.Duration `json:",omitzero"`
	Asked   devices.Field `json:",omitzero"` // for status
	Doubted bool          `json:",omitzero"`
	Claim   claim         `json:",omitzero"`
	Return  claim         `json:",omitzero"` // that it is back from a silence

	Motion motion `json:",omitzero"`
	Shown  motion `json:",omitzero"` // what browsers were last told

	Learning []pendingLearn `json:",omitempty"`
}

// claim is an identity that is not believed yet.
type claim struct {
	Kind      kind
	Sightings int
	Field     devices.Field
	Contested bool
}

// motion is a slave's transport as reported in one field.
type motion struct {
	Location  int
	Direction int
	Field     devices.Field
}

// driftTolerance is the fields by which a status may be off a steady motion.
const driftTolerance = 2

// drift returns how far a later motion is from where this one would have led.
func (m motion) drift(later motion) int {
	fields := later.Location - m.Location - m.Direction*int(later.Field-m.Field)
	return max(fields, -fields)
}

func (s *switcher) motionOf(address int, status linc.Status) motion {
	location := status.Location & (1<<s.memory.Setups[address].LocationBits - 1)
	return motion{location, status.Direction, s.host.Field()}
}

// where returns the addresses that pass a test.
func where(test func(address int) bool) (set linc.Mask) {
	for address := range linc.Addresses {
		if test(address) {
			set |= linc.Only(address)
		}
	}
	return set
}

func (s *switcher) live() linc.Mask {
	return where(func(address int) bool { return s.slaves[address].Life == live })
}

func (s *switcher) isFieldBased(address int) bool {
	return s.slaves[address].Life == live && s.slaves[address].Kind.FieldBased
}

// watchSlaves notices what has not happened in time.
func (s *switcher) watchSlaves() {
	now, standard, slack := s.host.Now(), s.host.Video().Standard, s.line.slack()
	for address := range s.slaves {
		slave := &s.slaves[address]
		if slave.Claim.Sightings > 0 && now-standard.Due(slave.Claim.Field) > claimLife+slack {
			slave.Claim = claim{}
		}
		if slave.Life != live {
			continue
		}
		s.expireLearns(address, now-slack)
		if silence := now - slave.Heard; silence >= deadAfter {
			s.lose(address, dead)
			s.line.port.Report(devices.Unanswered, fmt.Sprintf("slave %d is dead after %v of silence", address, deadAfter))
		} else if silence > doubtAfter+slack && !slave.Doubted {
			slave.Doubted = true
			s.host.Changed()
		}
	}
}

// doubtSlaves is for when the far end may have been replaced.
func (s *switcher) doubtSlaves() {
	for address := range s.live().All() {
		s.slaves[address].Doubted = true
	}
	s.host.Changed()
}

// lose stops counting on a slave.
func (s *switcher) lose(address int, becomes life) {
	s.slaves[address] = slave{Life: becomes, Kind: s.slaves[address].Kind}
	s.orders.dropDirect(address)
	if address == s.panel.Selected {
		s.enterMenu()
	}
	s.host.Changed()
}

// hear takes a sound packet from a slave.
func (s *switcher) hear(address int, packet linc.Packet) {
	slave := &s.slaves[address]
	outcome, words := devices.Answered, ""
	for reply := range packet.Replies() {
		if reply.Op == linc.StatusOp && s.believe(address, reply.Status) {
			outcome, words = devices.Obeyed, fmt.Sprintf("Found %s at address %d", slave.Kind.name(), address)
		}
		if slave.Life != live || reply.Op == linc.StatusOp && kindOf(reply.Status) != slave.Kind {
			continue
		}
		if slave.Heard = s.host.Now(); slave.Doubted {
			slave.Doubted = false
			s.brief(address)
		}
		if result, said := s.takeReply(address, reply); result != devices.Answered {
			outcome, words = result, said
		}
	}
	s.line.port.Report(outcome, words)
}

func (s *switcher) takeReply(address int, reply linc.Reply) (devices.Outcome, string) {
	switch reply.Op {
	case linc.StatusOp:
		s.locate(address, reply.Status)
		return devices.Answered, ""
	case linc.PeriphData:
		return s.takeLearned(address, reply.Data())
	default:
		return s.draw(address, reply)
	}
}

// believe weighs a status, and reports whether it makes known a new slave.
func (s *switcher) believe(address int, status linc.Status) bool {
	known, said, field := &s.slaves[address], kindOf(status), s.host.Field()
	switch {
	case known.Life == live && known.Kind == said:
		known.Claim = claim{}
		return false
	case known.Claim.Sightings == 0 || known.Claim.Kind != said:
		known.Claim = claim{Kind: said, Sightings: 1, Field: field}
	case known.Claim.Field != field:
		known.Claim.Sightings, known.Claim.Field = known.Claim.Sightings+1, field
	}
	needed := sightingsNeeded
	if s.line.contests(address, said) || known.Claim.Contested {
		known.Claim.Contested, needed = true, sightingsContested
	}
	if known.Claim.Sightings < needed {
		return false
	}
	*known = slave{Life: live, Kind: said, Doubted: true}
	return true
}

// brief tells a slave that is new, or may have restarted, what it has missed.
func (s *switcher) brief(address int) {
	if s.panel.Selected == none {
		s.panel.Selected = address
	}
	if address == s.panel.Selected {
		s.enterMenu()
	}
	s.join(address)
	s.host.Changed()
}

// locate keeps a slave's rolling time code. Browsers run it on at play speed, and
// are told only when that goes wrong.
func (s *switcher) locate(address int, status linc.Status) {
	const leastFields = 6
	slave := &s.slaves[address]
	if !status.FieldBased {
		return
	}
	now, shown := s.motionOf(address, status), slave.Shown
	slave.Motion = now

	drift := shown.drift(now)
	astray := drift > driftTolerance && now.Field-shown.Field >= leastFields
	if astray || now.Direction != shown.Direction || now.Direction == 0 && drift != 0 {
		slave.Shown = now
		s.host.Changed()
	}
}
