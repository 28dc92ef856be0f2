package studer

import (
	"errors"
	"fmt"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/studer"
)

const (
	panelKey = "panel"
	locators = 5

	// The varispeed, in thousandths of the nominal speed, stays inside the limits of VAPL.
	slowestVarispeed = 649
	fastestVarispeed = 1542
	// wheelEnd is the shuttle wheel's position at its stop.
	wheelEnd = 100
)

var errNotReported = errors.New("the recorder has not reported that yet")

// deck is what a panel works: an emulated recorder, or a real one on the line.
type deck interface {
	// allow returns the reason why the panel may not be used now, if there is one.
	allow() error
	send(...wire.Item) error
	// setting returns a tally, or what it will be once all that was sent is obeyed.
	setting(wire.Tally) (int, bool)
}

// panelMemory is what the panel itself keeps: the protocol has no keyword for these.
type panelMemory struct {
	Locators  [locators]*wire.Tenths `json:"locators"`
	Vari      bool                   `json:"vari"`
	Varispeed int                    `json:"varispeed"`
}

// panel turns what a person does into keywords.
type panel struct {
	*spec

	host   devices.Host
	deck   deck
	memory panelMemory
	// wheelHeld is set while the motion in force is the shuttle wheel's.
	wheelHeld bool
	startHeld bool // the A816's start control
}

func newPanel(s *spec, host devices.Host, d deck) (*panel, error) {
	p := &panel{spec: s, host: host, deck: d, memory: panelMemory{Varispeed: 1000}}
	_, err := host.Load(panelKey, &p.memory)
	host.Track("wheel", &p.wheelHeld)
	host.Track("start", &p.startHeld)
	return p, err
}

func (p *panel) show(s *State) {
	s.Vari, s.Varispeed = new(p.memory.Vari), new(p.memory.Varispeed)
	s.Locators = make([]*Locator, locators)
	for i, t := range p.memory.Locators {
		if t != nil {
			s.Locators[i] = &Locator{Timer: t.String(), Seconds: float64(*t) / 10}
		}
	}
}

// do sends keywords, if the panel may be used.
func (p *panel) do(items ...wire.Item) error {
	if err := p.deck.allow(); err != nil {
		return err
	}
	return p.deck.send(items...)
}

func (p *panel) transport() string { return readings(p.deck.setting).transport() }

// playItem returns play in a direction, at the varispeed if that is on.
func (p *panel) playItem(direction int) wire.Item {
	if direction > 0 && !p.memory.Vari {
		return wire.Do(wire.Play, 0)
	}
	return wire.Do(wire.VariablePlay, direction*p.playRate())
}

func (p *panel) playRate() int {
	if p.memory.Vari {
		return wire.RateOf(p.memory.Varispeed)
	}
	return wire.PlayRate
}

func (p *panel) play() error {
	if p.memory.Vari { // unlike PLAY, VAPL does not punch out
		return p.do(wire.Do(wire.PunchOut, 0), p.playItem(1))
	}
	return p.do(p.playItem(1))
}

// record stands for PLAY and REC together, which one pointer cannot press.
func (p *panel) record() error {
	if ready, known := p.deck.setting(wire.Ready); known && ready == 0 {
		return errAllSafe
	}
	if transport := p.transport(); transport == "play" || transport == "record" {
		return p.do(wire.Do(wire.PunchIn, 0))
	}
	return p.do(p.playItem(1), wire.Do(wire.PunchIn, 0))
}

// vary changes the varispeed, and with it tape that is playing.
func (p *panel) vary(on bool, speed int) error {
	if err := p.deck.allow(); err != nil {
		return err
	}
	before := p.playRate()
	p.memory.Vari, p.memory.Varispeed = on, speed
	p.host.Save(panelKey, p.memory)
	direction := map[string]int{"play": 1, "record": 1, "reverse": -1}[p.transport()]
	if direction == 0 || p.playRate() == before {
		return nil
	}
	return p.do(wire.Do(wire.VariablePlay, direction*p.playRate()))
}

// turnWheel shuttles by the cube of the wheel's position, which is fine near the
// middle and reaches the manual's limit at the stop.
func (p *panel) turnWheel(position int) error {
	speed, _ := p.deck.setting(wire.Speed)
	_, limit := wire.ShuttleLimits(speed)
	rate := int64(limit) * int64(position*position*position) / (wheelEnd * wheelEnd * wheelEnd)
	err := p.do(wire.Do(wire.AudibleFast, int(rate)))
	p.wheelHeld = p.wheelHeld || err == nil
	return err
}

// releaseWheel stops the tape even under a lockout that began while the wheel
// was held: otherwise it would wind on with nobody's hand on it.
func (p *panel) releaseWheel() {
	if p.wheelHeld {
		p.wheelHeld = p.deck.send(wire.Do(wire.Stop, 0)) != nil
	}
}

// dropWheel notes that another motion has taken over from the wheel.
func (p *panel) dropWheel() { p.wheelHeld = false }

func (p *panel) pressStart() error {
	err := p.do(wire.Do(wire.SetStartControl, 1))
	p.startHeld = p.startHeld || err == nil
	return err
}

// releaseStart acts under a lockout as releaseWheel does, and ends only a press
// of the panel's own.
func (p *panel) releaseStart() {
	if p.startHeld {
		p.startHeld = p.deck.send(wire.Do(wire.SetStartControl, 0)) != nil
	}
}

func (p *panel) store(n int) error {
	now, known := p.deck.setting(wire.Timer)
	if !known {
		return errNotReported
	}
	p.memory.Locators[n-1] = new(wire.Tenths(now))
	p.host.Save(panelKey, p.memory)
	return nil
}

func (p *panel) recall(n int) error {
	t := p.memory.Locators[n-1]
	if t == nil {
		return fmt.Errorf("locator %d is empty: store the timer in it first", n)
	}
	return p.do(wire.Do(wire.Locate, int(*t)))
}

func (p *panel) setReady(track int, on bool) error {
	ready, known := p.deck.setting(wire.Ready)
	if !known {
		return errNotReported
	}
	return p.do(wire.Do(wire.SetReady, ready&^(1<<(track-1))|bit(on)<<(track-1)))
}

// setRehearse ends a rehearsal in two steps, because REHS can do so only by
// making every track safe or every track ready.
func (p *panel) setRehearse(on bool) error {
	if on {
		return p.do(wire.Do(wire.SetRehearse, wire.Rehearsing))
	}
	mode, modeKnown := p.deck.setting(wire.Rehearse)
	ready, readyKnown := p.deck.setting(wire.Ready)
	switch {
	case !modeKnown || !readyKnown:
		return errNotReported
	case mode != wire.Rehearsing:
		return p.deck.allow()
	default:
		return p.do(wire.Do(wire.SetRehearse, wire.AllSafe), wire.Do(wire.SetReady, ready))
	}
}
