package studer

import (
	"fmt"
	"slices"

	"fieldrack/devices"
	wire "fieldrack/devices/internal/wire/studer"
)

// controls lists what the model's panel has in both emulate and remote mode.
func (p *panel) controls() []devices.Control {
	controls := slices.Concat(p.transportControls(), p.locatorControls(), p.channelControls())
	if p.features.Has(wire.ReversePlay) {
		controls = append(controls, p.key("reverse", "Plays backwards.", func() error { return p.do(p.playItem(-1)) }))
	}
	if p.features.Has(wire.TimeCode) {
		controls = append(controls, p.choice("timer-source",
			"Shows the tape timer, or the time code on the tape.", wire.SetTimerSource, timerSources))
	}
	if p.features.Has(wire.LeaderSensor) {
		controls = append(controls, p.leaderControls()...)
	}
	return controls
}

func (p *panel) transportControls() []devices.Control {
	return []devices.Control{
		p.command("rewind", "Winds back at full speed.", wire.Rewind, 0),
		p.command("forward", "Winds forward at full speed.", wire.Forward, 0),
		p.key("play", "Plays; while recording, it punches out.", p.play),
		p.command("stop", "Stops the tape.", wire.Stop, 0),
		p.key("record", "Punches in on the tracks that are ready, and starts the tape if need be.", p.record),
		devices.Number("shuttle", "Winds faster the further it is turned, and stops the tape when let go.",
			-wheelEnd, wheelEnd, p.turnWheel).SpringsBack(p.releaseWheel),
		p.choice("speed", "Sets the nominal speed, in inches a second.", wire.SetSpeed, speeds),
		devices.Switch("vari", "Plays at the varispeed in place of the nominal speed.",
			func() bool { return p.memory.Vari },
			func(on bool) error { return p.vary(on, p.memory.Varispeed) }),
		devices.Number("varispeed", "Sets the varispeed, in thousandths of the nominal speed.",
			slowestVarispeed, fastestVarispeed, func(speed int) error { return p.vary(p.memory.Vari, speed) }),
		p.toggle("external-reference", "Runs the capstan from the external reference, not its crystal.", wire.SetCapstan),
		p.toggle("lifter", "Defeats the lifters, so that tape is heard while it winds.", wire.SetLifter),
	}
}

func (p *panel) locatorControls() []devices.Control {
	controls := []devices.Control{
		p.command("reset-timer", "Sets the timer to zero where the tape stands.", wire.Preset, 0),
		p.command("locate-zero", "Winds to where the timer reads zero.", wire.Locate, 0),
		p.time("preset", "Sets the timer to a time such as 00:01:02.3, without moving the tape.", wire.Preset),
		p.time("locate", "Winds to a time such as 00:01:02.3.", wire.Locate),
	}
	for n := 1; n <= locators; n++ {
		controls = append(controls,
			p.key(fmt.Sprintf("store-%d", n), fmt.Sprintf("Stores the timer's reading in locator %d.", n),
				func() error { return p.store(n) }),
			p.key(fmt.Sprintf("locate-%d", n), fmt.Sprintf("Winds to the time in locator %d.", n),
				func() error { return p.recall(n) }),
		)
	}
	return controls
}

func (p *panel) channelControls() []devices.Control {
	controls := []devices.Control{
		p.command("all-ready", "Makes every track ready to record.", wire.SetRehearse, wire.AllReady),
		p.command("all-safe", "Makes every track safe.", wire.SetRehearse, wire.AllSafe),
		devices.Switch("rehearse", "Makes a punch-in switch the outputs over, but record nothing.",
			p.reads(wire.Rehearse, wire.Rehearsing), p.setRehearse),
		p.choice("monitor", "Feeds the outputs from the inputs, the record head or the replay head.", wire.SetMonitor, monitors),
		p.choice("auto-input", "In sync, a track goes to input in record; also outside play (A); or when ready (B).",
			wire.SetAutoInput, autoInputs),
		p.toggle("mute", "Silences every output.", wire.SetMute),
	}
	for track := 1; track <= p.tracks(); track++ {
		controls = append(controls, devices.Switch(
			fmt.Sprintf("ready-%d", track), fmt.Sprintf("Makes track %d ready to record, or safe.", track),
			func() bool {
				ready, _ := p.deck.setting(wire.Ready)
				return ready>>(track-1)&1 != 0
			},
			func(on bool) error { return p.setReady(track, on) },
		))
	}
	return controls
}

func (p *panel) leaderControls() []devices.Control {
	return []devices.Control{
		p.toggle("leader-stop", "Stops the tape at the leader, so that it cannot run out.", wire.SetLeaderStop),
		devices.Number("leader-offset", "Sets how many centimetres into the leader the tape stops.", 0, 0xFF,
			func(offset int) error { return p.do(wire.Do(wire.SetLeaderOffset, offset)) }),
		p.command("calibrate", "Tells the sensor that the tape now in front of it is leader.", wire.CalibrateColour, 0),
		devices.HeldKey("start-control", "Plays while it is held, then winds back to where it began.",
			p.pressStart, p.releaseStart),
		p.toggle("vertical-lifter", "Raises the tape clear of the heads.", wire.SetVerticalLifter),
	}
}

// key returns a key that works only while the panel may be used.
func (p *panel) key(name, help string, press func() error) devices.Control {
	return devices.Key(name, help, func() error {
		if err := p.deck.allow(); err != nil {
			return err
		}
		return press()
	})
}

func (p *panel) command(name, help string, keyword wire.Keyword, value int) devices.Control {
	return devices.Key(name, help, func() error { return p.do(wire.Do(keyword, value)) })
}

func (p *panel) toggle(name, help string, keyword wire.Keyword) devices.Control {
	return devices.Switch(name, help, p.reads(wire.Tally(keyword), 1),
		func(on bool) error { return p.do(wire.Do(keyword, bit(on))) })
}

func (p *panel) reads(tally wire.Tally, value int) func() bool {
	return func() bool {
		got, known := p.deck.setting(tally)
		return known && got == value
	}
}

func (p *panel) choice(name, help string, keyword wire.Keyword, n names) devices.Control {
	choices := make([]string, len(n))
	for i, entry := range n {
		choices[i] = entry.name
	}
	return devices.Choice(name, help, choices, func(choice string) error {
		value, _ := n.value(choice)
		return p.do(wire.Do(keyword, value))
	})
}

func (p *panel) time(name, help string, keyword wire.Keyword) devices.Control {
	return devices.Text(name, help, 20, func(text string) error {
		t, err := wire.ParseTenths(text)
		if err != nil {
			return devices.BadInput("%s: %v", name, err)
		}
		return p.do(wire.Do(keyword, int(t)))
	})
}
