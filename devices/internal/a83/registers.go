package a83

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/linc"
)

const (
	registerCount = 100
	// learnTime is how long a slave has to answer PERIPH_LEARN.
	learnTime = 2 * time.Second
	// maxLearning is how many answers one slave may owe.
	maxLearning = 32
)

// register is one effects register.
type register struct {
	Length int             `json:"length"`
	Slaves map[int]Learned `json:"slaves"` // by address
}

// Learned is what a register holds for one slave.
type Learned struct {
	Data   int `json:"data"`
	Offset int `json:"offset"`
}

// pendingLearn is an answer that a slave owes. PERIPH_DATA names no register, so
// answers are matched in order.
type pendingLearn struct {
	Register int
	Offset   int
	Until    time.Duration
}

func registerKey(n int) string { return "register-" + strconv.Itoa(n) }

func (s *switcher) loadRegisters() error {
	for n := range s.registers {
		_, err := s.host.Load(registerKey(n), &s.registers[n])
		if err == nil && s.registers[n] != nil {
			err = s.registers[n].check()
		}
		if err != nil {
			return fmt.Errorf("stored register %d: %w", n, err)
		}
	}
	return nil
}

func (r *register) check() error {
	if r.Slaves == nil {
		return errors.New("it has no table of slaves")
	}
	for address, learned := range r.Slaves {
		if err := errors.Join(checkAddress(address), checkOffset(learned.Offset)); err != nil {
			return err
		}
	}
	return checkLength(r.Length)
}

func checkRegister(n int) error { return checkRange("a register", n, 0, registerCount-1) }

// learn saves the timeline in a register, and asks the slaves for their share.
func (s *switcher) learn(n int) error {
	if err := checkRegister(n); err != nil {
		return err
	}
	if slices.ContainsFunc(s.slaves[:], func(slave slave) bool { return len(slave.Learning) >= maxLearning }) {
		return errLineBusy
	}
	learners := where(s.isFieldBased)
	s.orders.multicast(learners, linc.Command{Op: linc.Learn, Register: n})
	for address := range learners.All() {
		pending := pendingLearn{Register: n, Offset: s.memory.Setups[address].Offset, Until: s.host.Now() + learnTime}
		s.slaves[address].Learning = append(s.slaves[address].Learning, pending)
	}
	s.registers[n] = &register{Length: s.memory.Length, Slaves: map[int]Learned{}}
	s.host.Save(registerKey(n), s.registers[n])
	s.panel.Register, s.panel.Learned = n, n
	return nil
}

func (s *switcher) takeLearned(address, data int) (devices.Outcome, string) {
	slave := &s.slaves[address]
	if len(slave.Learning) == 0 {
		return devices.Refused, "PERIPH_DATA came with no learn waiting for it"
	}
	pending := slave.Learning[0]
	slave.Learning = slave.Learning[1:]
	if data == 0 {
		s.host.Changed()
		return devices.Refused, "the data of PERIPH_DATA must not be zero"
	}
	r := s.registers[pending.Register]
	r.Slaves[address] = Learned{Data: data, Offset: pending.Offset}
	s.host.Save(registerKey(pending.Register), r)
	return devices.Obeyed, fmt.Sprintf("Register %d learned %04X from slave %d", pending.Register, data, address)
}

func (s *switcher) expireLearns(address int, by time.Duration) {
	slave := &s.slaves[address]
	for len(slave.Learning) > 0 && slave.Learning[0].Until <= by {
		s.line.port.Report(devices.Unanswered,
			fmt.Sprintf("slave %d sent no data for register %d", address, slave.Learning[0].Register))
		slave.Learning = slave.Learning[1:]
		s.host.Changed()
	}
}

// recall hands each slave its data back, whether it is known to be live or not,
// and parks at the start of the timeline.
func (s *switcher) recall(n int) error {
	if err := checkRegister(n); err != nil {
		return err
	}
	r, m := s.registers[n], s.memory
	if r == nil {
		return fmt.Errorf("register %d is empty: LEARN it first", n)
	}
	s.halt()
	for _, address := range slices.Sorted(maps.Keys(r.Slaves)) {
		if m.Setups[address].Poll {
			s.orders.multicast(linc.Only(address), linc.Command{Op: linc.Recall, Register: n, Data: r.Slaves[address].Data})
			m.Setups[address].Offset = r.Slaves[address].Offset
		}
	}
	m.Length = r.Length
	s.remember(m)
	s.park(0)
	s.panel.Register, s.panel.Recalled = n, n
	return nil
}
